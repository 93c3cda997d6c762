"""Projections, scalar products and cross products between turned bases."""

from typing import Any, NamedTuple

from sympy.physics.vector import Vector

from meca import ask
from meca.checking.findings import Finding
from meca.checking.reading.entries import Group, has_text
from meca.mechanics.frames import Frame
from meca.mechanics.notation import latex
from meca.mechanics.rewriting import express
from meca.mechanics.vectors import components, cross
from meca.practice.chains import Chain, Layout, layout, unit
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, arrow

_PATTERNS = (["R plane"], ["RR plane", "RR space", "RR space"], ["RRR space"])
_READING = (
    "Sur une figure plane, l'angle est petit et positif : un vecteur se projette en cosinus sur "
    "son voisin, et en sinus sur l'autre axe, avec le signe que montre le dessin."
)
_REVERSED = (
    "C'est l'opposé du résultat : le produit vectoriel est pris à l'envers, ou une projection a le "
    "mauvais signe."
)
_SKIPPED = (
    "Chaque angle part de la base précédente, et non de la base 0 : il manque une projection."
)

Unit = tuple[int, int]  # a basis, and one of its axes


class _ByHand(DrawnQuestion):
    """The field can multiply vectors, but here that is the student's task."""

    def _judge(self, answer: Any) -> Finding:
        finding = super()._judge(answer)
        if finding.kind != "correct" or not self._answer or not has_text(answer):
            return finding
        shape = self._answer.shape
        boxes = [(shape, answer)]
        if isinstance(shape, Group) and isinstance(answer, list):
            boxes = [(part, item) for (_, part), item in zip(shape.parts, answer, strict=True)]
        typed = "".join(part.read(item, self._vocabulary).latex for part, item in boxes)
        if r"\wedge" in typed or (r"\vec" in typed and not isinstance(self.expected, Vector)):
            return Finding("form", "Il reste un produit de vecteurs : effectuez-le vous-même.")
        return finding


class ProjectionPlan(NamedTuple):
    """The chain, and the two unit vectors of each product."""

    layout: Layout
    dot: tuple[Unit, Unit]
    cross: tuple[Unit, Unit]


def plan(dice: Dice, level: int) -> ProjectionPlan:
    """As many rotations as the level."""
    chain = layout(dice, *_PATTERNS[level - 1])
    return ProjectionPlan(
        chain, _pair(dice, chain, 0), _pair(dice, chain, dice.pick([0, level // 3]))
    )


def _pair(dice: Dice, chain: Layout, low: int) -> tuple[Unit, Unit]:
    """A vector of basis `low` and one of the last basis, whose angle varies."""
    pairs = []
    for axis in range(3):
        reached = {axis}
        for link in reversed(chain.links[low:]):
            reached |= {0, 1, 2} - {link.axis} if reached - {link.axis} else set()
        if len(reached) > 1:
            pairs += [((low, k), (len(chain.links), axis)) for k in sorted(reached)]
    first, second = dice.pick(pairs)
    return dice.pick([(first, second), (second, first)])


def _descent(vector: Vector, frames: list[Frame]) -> list[Vector]:
    """A vector, then the same with one basis fewer each time, down to the first of `frames`."""
    forms = [vector]
    for frame, parent in zip(frames[:0:-1], frames[-2::-1], strict=True):
        held = Vector([term for term in forms[-1].args if term[1] is frame])
        forms.append(forms[-1] - held + express(held, parent))
    return forms


def _lowered_once(vector: Vector, frames: list[Frame]) -> list[Any]:
    """Its components, if the basis just under each of its terms is taken for the first of all."""
    below = dict(zip(frames, [frames[0], *frames], strict=False))
    columns = [components(Vector([term]), below[term[1]]) for term in vector.args]
    return list(sum(columns[1:], columns[0]))


def _lowered(pair: tuple[Unit, Unit], frames: list[Frame], sign: str) -> list[Any]:
    (low, _), (high, axis) = sorted(pair)
    forms = _descent(unit(frames[high], axis), frames[low:])
    factors = [
        rf"\left({latex(forms[-1])}\right)" if rank == high else latex(unit(frames[rank], k))
        for rank, k in pair
    ]
    text = f"On ramène ${latex(forms[0])}$ dans la base {low}, une figure plane à la fois :"
    return [text, tuple(dict.fromkeys(map(latex, forms))), f" {sign} ".join(factors)]


def build(plan: ProjectionPlan) -> Exercise:
    """A position in the ground's basis, a scalar product and a cross product."""
    chain = Chain(plan.layout)
    frames, P = chain.frames, chain.end
    R0, O = frames[0], frames[0].origin
    OP = ask.position(O, P)
    u, v, p, q = (unit(frames[rank], axis) for rank, axis in (*plan.dot, *plan.cross))
    dot, wedge = rf"{latex(u)} \cdot {latex(v)}", rf"{latex(p)} \wedge {latex(q)}"
    base = frames[min(plan.cross)[0]]
    scalar = ask.formula(u).dot(v).named(f"${dot}$")
    product = ask.formula(express(cross(p, q), base)).named(f"${wedge}$")

    def worked(pair: tuple[Unit, Unit], sign: str, name: str, rule: str, value: Any) -> list[Any]:
        *lowering, expanded = _lowered(pair, frames, sign)
        return [*lowering, rule, (name, expanded, value)]

    orthonormal = "Dans une base orthonormée, il ne reste que la composante sur le même vecteur :"
    direct = (
        r"Dans une base directe, $\vec x \wedge \vec y = \vec z$, $\vec y \wedge \vec z = \vec x$ "
        r"et $\vec z \wedge \vec x = \vec y$ ; l'ordre inverse change le signe :"
    )
    questions: list[DrawnQuestion] = [
        _ByHand(
            f"Donnez les composantes de ${arrow(O, P)}$ dans la base 0.",
            {rf"${arrow(O, P)} \cdot {latex(e)}$": OP.dot(e) for e in (R0.x, R0.y, R0.z)},
            dimensions=chain.units,
            mistakes=[(_lowered_once(OP.value, frames), _SKIPPED)],
            hints=[
                "Écrivez la relation de Chasles, puis descendez d'une base à la fois.",
                _READING,
            ],
            solution=lambda: [
                "La relation de Chasles, puis chaque figure plane, de la dernière à la première :",
                *((arrow(O, P), form) for form in dict.fromkeys(_descent(OP.value, frames))),
            ],
        ),
        _ByHand(
            f"Calculez ${dot}$.",
            scalar,
            hints=["Ramenez les deux vecteurs dans une même base.", _READING],
            solution=lambda: worked(plan.dot, r"\cdot", dot, orthonormal, scalar),
        ),
        _ByHand(
            f"Calculez ${wedge}$, dans les bases de votre choix.",
            product,
            hints=["Projetez un seul des deux vecteurs, sans changer leur ordre.", direct],
            mistakes=[(-product.value, _REVERSED)],
            solution=lambda: worked(plan.cross, r"\wedge", wedge, direct, product),
        ),
    ]
    return chain.exercise("", questions)
