"""A point mass at the end of a chain, seen from the solid that carries it."""

from meca import ask
from meca.mechanics.kinematics import acceleration
from meca.mechanics.notation import latex
from meca.mechanics.rewriting import tidy
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.mechanics.system import System
from meca.practice.chains import Chain, Layout, layout, unit
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise
from meca.practice.reactions import setting
from meca.symbolic.time import t

_PATTERNS = (
    ["RT plane", "RT space", "TR plane"],
    ["RR plane", "RR space", "TRT plane"],
    ["RRT space", "TRR space", "RTR space"],
)


def plan(dice: Dice, level: int) -> Layout:
    """The carrier has one joint, then up to two."""
    return layout(dice, *_PATTERNS[level - 1])


def build(plan: Layout) -> Exercise:
    """The two inertial forces, then the relative motion."""
    chain = Chain(plan)
    frames, P = chain.frames, chain.end
    R0, carrier, last = frames[0], frames[-2], frames[-1]
    c, n = carrier.name, last.name
    m, g = parameters("m g", positive=True)
    chain.units |= {m: "kg", g: "m/s**2"}
    S = Solid(n, last, point_mass(m, P))
    system = System(chain.joints, solids=[S], gravity=-g * chain.up)
    of_transport, of_coriolis = ask.inertial_forces(S, carrier, R0, at=P)
    transport = of_transport.resultant.named(r"$\vec F_{ie}$")
    coriolis = of_coriolis.resultant.named(r"$\vec F_{ic}$")
    way = unit(last, plan.links[-1].axis)
    why = "La glissière parfaite n'exerce aucune force dans sa direction"
    if plan.tip is not None:
        way = unit(last, 3 - plan.tip - plan.links[-1].axis)
        why = (
            f"{n} n'a pas d'autre masse que $P$, et la pivot parfaite n'a pas de moment autour de "
        )
        why += "son axe : elle n'exerce aucune force dans la direction du mouvement relatif"
    rate = chain.variables[-1].diff(t, 2)
    weight = ask.formula(-m * g * chain.up).named(r"$m\,\vec g$")
    shares = [force.dot(way) for force in (weight, transport, coriolis)]
    relative = acceleration(P, last, carrier)
    gain, total = tidy(m * relative.dot(way)), sum(shares[1:], shares[0])
    law = (total / gain.coeff(rate)).named(rate)
    questions = [
        DrawnQuestion(
            r"Calculez la force d'inertie d'entraînement $\vec F_{ie}$ sur $P$.",
            transport,
            dimensions=chain.units,
            hints=[
                rf"$\vec F_{{ie}} = -m\,\vec\Gamma(P \in {c}/0)$.",
                f"Le point coïncidant est fixe dans {c} : figez ${latex(chain.variables[-1])}$.",
            ],
        ),
        DrawnQuestion(
            r"Calculez la force d'inertie de Coriolis $\vec F_{ic}$ sur $P$.",
            coriolis,
            dimensions=chain.units,
            hints=[f"Il faut la rotation de {c} par rapport à 0, et la vitesse de $P$ dans {c}."],
        ),
        DrawnQuestion(
            f"Écrivez le PFD dans le repère {c}, et déduisez-en l'expression de ${latex(rate)}$.",
            law,
            system=system,
            dimensions=chain.units,
            hints=["Ajoutez les deux forces d'inertie au poids.", f"Projetez sur ${latex(way)}$."],
            solution=lambda: [
                rf"Dans {c}, $m\,\vec\Gamma(P \in {n}/{c}) = \vec R({c} \to {n}) + "
                r"m\,\vec g + \vec F_{ie} + \vec F_{ic}$. "
                f"{why}. On projette donc sur ${latex(way)}$.",
                (rf"\vec\Gamma(P \in {n}/{c})", relative),
                *((share._label, share) for share in shares),
                "D'où :",
                (gain, total),
                (rate, law),
            ],
        ),
    ]
    return chain.exercise(
        f"Le solide {n} se réduit à une masse ponctuelle $m$ en $P$. {setting(chain)} Le mouvement "
        f"de {c} est imposé, celui de {n} par rapport à {c} est libre. **On se place dans le "
        f"repère lié à {c}.**",
        questions,
    )
