"""The velocity and the acceleration of the end of a chain."""

from meca import ask
from meca.practice.chains import Chain, Layout, layout
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise

_PATTERNS = (
    ["R plane", "RT plane", "TR plane", "TR space"],
    ["RR plane", "RR space", "RR space", "TRT plane"],
    ["RRT space", "TRR space", "RTR space", "RRT plane", "RTR plane"],
)


def plan(dice: Dice, level: int) -> Layout:
    """One pivot, then two, then three joints."""
    return layout(dice, *_PATTERNS[level - 1])


def build(plan: Layout) -> Exercise:
    """Ω, V and Γ."""
    chain = Chain(plan)
    frames, P = chain.frames, chain.end
    R0, last, n = frames[0], frames[-1], frames[-1].name
    questions = [
        DrawnQuestion(
            rf"Donnez le vecteur rotation $\vec\Omega({n}/0)$.",
            ask.angular_velocity(last, R0),
            dimensions=chain.units,
            hints=["Chaque figure plane donne un vecteur rotation. Une glissière n'en donne pas."],
        ),
        DrawnQuestion(
            rf"Calculez la vitesse $\vec V(P \in {n}/0)$, sans la projeter.",
            ask.velocity(P, last, R0),
            dimensions=chain.units,
            hints=[
                r"Dérivez $\overrightarrow{OP}$ dans 0, terme à terme.",
                r"Si $\vec u$ est fixe dans $i$, sa dérivée est $\vec\Omega(i/0) \wedge \vec u$.",
            ],
        ),
        DrawnQuestion(
            rf"Calculez l'accélération $\vec\Gamma(P \in {n}/0)$.",
            ask.acceleration(P, last, R0),
            dimensions=chain.units,
            hints=[
                "Dérivez la vitesse dans 0 : chaque facteur variable, puis le vecteur unitaire."
            ],
        ),
    ]
    return chain.exercise("", questions)
