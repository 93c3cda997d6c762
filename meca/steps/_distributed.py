"""The way to the torsor of a distributed action."""

from typing import Any

from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.distributed import Spread
from meca.mechanics.notation import brackets, latex
from meca.mechanics.torsors import Torsor
from meca.steps._lines import MathLine, wedge, written
from meca.steps._sheet import Sheet
from meca.steps._torsors import Labels, owner_latex
from meca.steps._working import Working
from meca.symbolic import checks

_ELEMENTS = (("de longueur", r"\ell"), ("de surface", "S"), ("de volume", "V"))


def distributed_action(
    density: Vector,
    point: Point,
    *ranges: tuple[Any, Any, Any],
    at: Point | None = None,
    name: str = "",
) -> Working:
    """The way to ``meca.distributed_action``. `name` says whose action it is, as "0 -> 1".

    >>> from meca import Frame, parameters
    >>> R0, x = Frame("0"), parameters("x")
    >>> distributed_action(3 * R0.y, R0.point("P", x * R0.x), (x, 0, 2)).result.moment
    6*0.z
    """
    spread, sheet = Spread(density, point, ranges, at), Sheet()
    result = Torsor(spread.sum(spread.density), spread.sum(spread.moment), spread.at)
    owner = "" if name == "" else owner_latex(checks.name(name, "Le nom de l'action"))
    labels, (words, letter) = Labels(sheet, result, "M", owner), _ELEMENTS[len(ranges) - 1]
    A, P = sheet.name(spread.at), sheet.name(point)
    steps = r"\,".join(rf"\mathrm d{latex(q)}" for q in spread.parameters)
    size = brackets(latex(spread.element)) if spread.element.is_Add else latex(spread.element)
    element = steps if spread.element == 1 else rf"{size}\,{steps}"
    local = MathLine(rf"\vec{{q}}({P})", lambda: spread.density)
    sheet.write(
        rf"**Action locale.** Autour de ${P}$, l'élément {words} $\mathrm d{letter} = {element}$ "
        rf"reçoit la force ${local.latex}\,\mathrm d{letter}$, où",
        local,
        written(spread.density),
    )
    signs = "".join(rf"\int_{{{latex(r.low)}}}^{{{latex(r.high)}}}" for r in spread.ranges[::-1])

    def summed(name: MathLine, term: MathLine, text: str) -> None:
        """The definition, the same with its bounds and on fixed unit vectors, then the value."""
        whole = vectors.tidy_vector(term.value)
        fixed = spread.projected(whole * spread.element)
        inside = brackets(latex(fixed)) if len(vectors.terms(fixed)) > 1 else latex(fixed)
        inside = brackets(inside) if inside[0] == "-" else inside
        if latex(spread.projected(whole)) != latex(whole):
            text += ", en projetant d'abord sur des vecteurs qui ne dépendent pas du point"
        formulas = rf"\int {term.latex}\,\mathrm d{letter}", rf"{signs} {inside}\,{steps}"
        lines = (
            MathLine(formula, lambda: spread.sum(whole), "integral", (term, spread))
            for formula in formulas[: 1 + bool(fixed.args)]
        )
        sheet.write(f"{text} :", name, *lines, written(name.value))

    summed(labels.resultant, local, "**Résultante.** On somme ces forces")
    product = wedge(sheet.between(spread.at, point), local)
    sheet.write(
        f"**Moment en ${A}$.** Chaque force a son propre bras de levier :",
        product,
        wedge(written(spread.lever), written(spread.density)),
        written(spread.moment),
    )
    summed(labels.moment(spread.at), product, "On somme ces moments")
    sheet.write("Ainsi", labels.whole, written(result))
    return sheet.finish(result)
