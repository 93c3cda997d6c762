"""The way from one point of a torsor to another."""

import re

from sympy.physics.vector import Point

from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor, as_torsor
from meca.steps._lines import MathLine, total, wedge, written
from meca.steps._sheet import Sheet, coincide
from meca.steps._working import Working
from meca.symbolic import checks

_ALIASES = {"σ": "sigma", "δ": "delta"}
# By the letter of the moment: those of the torsor and of its resultant.
_FIELDS = {
    "V": ("V", r"\vec{\Omega}"),
    "sigma": ("C", r"\vec{R}_{c}"),
    "delta": ("D", r"\vec{R}_{d}"),
}
_SIGNS = {"/": "/", "->": r" \to ", "→": r" \to ", "+": "+"}


def transport(torsor: Torsor, point: Point, *, field: str = "M", name: str = "") -> Working:
    """The way to ``torsor.at(point)``.

    `field` is the letter of the moment: "M", "V", "sigma" or "delta" also set those of the
    resultant and the torsor. `name` says whose it is, as "1/0" or "0 -> 1".

    >>> from meca import Frame
    >>> R0 = Frame("0")
    >>> transport(Torsor.force(3 * R0.y, R0.point("A", 2 * R0.x)), R0.origin).result.moment
    6*0.z
    """
    torsor = as_torsor(torsor, "Ce qu'on transporte")
    checks.point(point, "Le point de réduction")
    field = checks.name(field, "La lettre du moment (field)")
    owner = "" if name == "" else owner_latex(checks.name(name, "Le nom du torseur"))
    sheet = Sheet()
    labels = Labels(sheet, torsor, _ALIASES.get(field, field), owner)
    sheet.write("On connaît", labels.whole, written(torsor))
    moved = labels.moved(point)
    sheet.state("Ainsi", labels.whole, moved)
    return sheet.finish(moved)


def owner_latex(name: str) -> str:
    """The LaTeX of "1/0" or "0 -> 1", each name in it staying a name."""
    pieces = (piece.strip() for piece in re.split(r"(/|->|→|\+)", name))
    return "".join(_SIGNS.get(piece) or name_latex(piece) for piece in pieces if piece)


class Labels:
    """The names of a torsor, of its resultant and of its moments."""

    def __init__(self, sheet: Sheet, torsor: Torsor, field: str, owner: str) -> None:
        self.sheet, self.torsor, self.field, self.owner = sheet, torsor, field, owner
        letter, resultant = _FIELDS.get(field, ("T", r"\vec{R}"))
        whose = f"({owner})" if owner else ""
        self.whole = MathLine(rf"\{{\mathcal{{{letter}}}{whose}\}}", lambda: torsor)
        self.resultant = MathLine(resultant + whose, lambda: torsor.resultant)

    def moment(self, point: Point) -> MathLine:
        """M(A, 0 → 1), or V(A ∈ 1/0)."""
        whose = (r" \in " if self.field == "V" else ", ") + self.owner if self.owner else ""
        text = rf"\vec{{{name_latex(self.field)}}}({self.sheet.name(point)}{whose})"
        return MathLine(text, lambda: self.torsor.moment_at(point))

    def moved(self, point: Point) -> Torsor:
        """Write the transport to `point`, and return the torsor there."""
        sheet, torsor, start = self.sheet, self.torsor, self.torsor.point
        if start is None or not torsor.resultant.args:
            sheet.write("Sa résultante est nulle : son moment est le même en tout point.")
            return torsor.at(point)
        A, B = sheet.math(start, point)
        if coincide(start, point):
            sheet.write(f"Il est déjà réduit en {B}.")
            return torsor.at(point)
        name = self.moment(point)
        formula = wedge(sheet.between(point, start), self.resultant)
        why = f"Son moment est nul en {A}. En {B}, la formule de Varignon se réduit à :"
        if torsor.moment.args:
            formula = total(self.moment(start), formula)
            why = f"De {A} à {B}, seul son moment change (formule de Varignon) :"
        sheet.write(why, name, formula)
        lever = wedge(sheet.position(point, start), written(torsor.resultant))
        moment = sheet.evaluate(name, written(torsor.moment), lever).value
        moved = torsor._moved(point, moment)
        if torsor._values and latex(moved.moment) != latex(moment):
            sheet.write("Avec les valeurs données :", name, written(moved.moment))
        return moved
