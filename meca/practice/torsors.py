"""The kinetic and dynamic torsors of the last solid of a chain."""

from typing import Any, NamedTuple

from sympy.physics.vector import Point

from meca import ask
from meca.mechanics.inertia import Inertia, matrix_latex
from meca.mechanics.notation import latex
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.practice.chains import Chain, Layout, layout
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise

_PATTERNS = (["R plane", "TR plane"], ["R space", "RT plane", "RR plane"], ["RR space"])


class SolidPlan(NamedTuple):
    """`terms` names A to F in the matrix, 0 for none. It is given at G, or else at O."""

    layout: Layout
    terms: str
    at_centre: bool = True


def plan(dice: Dice, level: int) -> SolidPlan:
    """A principal basis; then products of inertia, or a second joint; then two crossed axes."""
    chain = layout(dice, *_PATTERNS[level - 1])
    if level == 2 and len(chain.links) == 1:
        return SolidPlan(chain, "ABCDEF", at_centre=False)
    return SolidPlan(chain, dice.pick(["ABC000", revolution(chain)]))


def revolution(chain: Layout) -> str:
    """The terms of a solid of revolution, about its arm or else along its slide."""
    return ("ABB000", "ABA000", "AAC000")[chain.links[-1].axis if chain.tip is None else chain.tip]


def last_solid(chain: Chain, plan: SolidPlan, centre: Point) -> tuple[Solid, str]:
    """The solid at the end of the chain, and the sentence that gives its inertia."""
    frame, m = chain.frames[-1], parameters("m", positive=True)
    terms: dict[str, Any] = {
        place: parameters(name, positive=place in "ABC")
        for place, name in zip("ABCDEF", plan.terms, strict=True)
        if name != "0"
    }
    chain.units |= {m: "kg"} | dict.fromkeys(terms.values(), "kg*m**2")
    point = centre if plan.at_centre else chain.frames[0].origin
    inertia = Inertia(m, centre, frame, at=point, **terms)
    return Solid(frame.name, frame, inertia), (
        f"Le solide {frame.name} a pour masse $m$ et pour centre d'inertie $G$. Dans sa base, "
        f"$I({latex(point)}, {frame.name}) = {matrix_latex(inertia.matrix(point, frame))}$."
    )


def build(plan: SolidPlan) -> Exercise:
    """Both torsors, at the centre of the last joint in a plane, and at G in space."""
    chain = Chain(plan.layout, "G", "HK")
    frames, G = chain.frames, chain.end
    R0, n = frames[0], frames[-1].name
    S, inertia_words = last_solid(chain, plan, G)
    is_crossed = len({link.axis for link in plan.layout.links if link.turns}) > 1
    pivot = [joint.point for joint in chain.joints if joint.kind == "pivot"][-1]
    point = G if is_crossed else pivot
    kinetic, dynamic = ask.kinetic_torsor(S, R0, point), ask.dynamic_torsor(S, R0, point)
    given = "G" if plan.at_centre else "O"
    questions = [
        DrawnQuestion(
            rf"Calculez le torseur cinétique $\{{\mathcal C({n}/0)\}}$ en ${point.name}$.",
            kinetic,
            dimensions=chain.units,
            hints=[
                rf"La résultante est $m\,\vec V(G \in {n}/0)$.",
                rf"En ${given}$, le moment cinétique est $I({given}, {n})\,\vec\Omega({n}/0)$, "
                rf"avec $\vec\Omega$ écrit dans la base {n}. Changez de point s'il le faut.",
            ],
        ),
        DrawnQuestion(
            rf"Calculez le torseur dynamique $\{{\mathcal D({n}/0)\}}$ en ${point.name}$.",
            dynamic,
            dimensions=chain.units,
            hints=[
                rf"La résultante est $m\,\vec\Gamma(G \in {n}/0)$.",
                f"En ${given}$, le moment dynamique est la dérivée du moment cinétique dans 0. "
                "Les vecteurs unitaires se dérivent aussi.",
            ],
        ),
    ]
    return chain.exercise(inertia_words, questions)
