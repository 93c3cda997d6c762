"""Torsors: a resultant and a field of moments."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import given_values, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.given_values import Table
from meca.mechanics.notation import Typeset, basis_latex, latex, stack
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.linebreaks import PAGE, width, wrap
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities


class Axis(NamedTuple):
    """A line, as a point and a direction."""

    point: Point
    direction: Vector


@dataclass(frozen=True, eq=False)
class Torsor(Typeset):
    """A resultant, and a moment at a point. Two torsors are equal when their fields are.

    >>> R0 = Frame("0")
    >>> push = Torsor.force(3 * R0.y, R0.point("A", 2 * R0.x))
    >>> push.moment_at(R0.origin)
    6*0.z
    >>> push.at(R0.origin) == push
    True
    """

    resultant: Vector
    moment: Vector
    point: Point | None = None
    _basis: Frame | None = field(default=None, repr=False, kw_only=True)
    # Those of `subs`, with which it reads points and bases: see `given_values`.
    _values: Table = field(default_factory=dict, repr=False, kw_only=True)
    # The joint unknowns inside, each with its joint, so that a PFD can eliminate them.
    _unknowns: tuple[tuple[sp.Symbol, Any], ...] = field(default=(), repr=False, kw_only=True)

    _kind = "un torseur"

    def __post_init__(self) -> None:
        object.__setattr__(self, "resultant", checks.vector(self.resultant, "La résultante"))
        object.__setattr__(self, "moment", checks.vector(self.moment, "Le moment"))
        if self.point is not None or self.resultant.args:
            checks.point(self.point, "Le point de réduction du torseur")

    @classmethod
    def force(cls, force: Vector, point: Point) -> "Torsor":
        """A force whose line goes through `point` (un glisseur)."""
        return cls(checks.vector(force, "La force"), Vector(0), point)

    @classmethod
    def couple(cls, moment: Vector) -> "Torsor":
        """A moment that is the same at every point."""
        return cls(Vector(0), checks.vector(moment, "Le couple"))

    def moment_at(self, point: Point) -> Vector:
        """The moment at B from the moment at A: M(B) = M(A) + BA ∧ R."""
        checks.point(point, "Le point de réduction")
        if point is self.point or not self.resultant.args:
            return self.moment
        lever = vectors.wedge(position(point, self.point), self.resultant)
        return self._settled(self.moment + lever)

    def at(self, point: Point) -> "Torsor":
        """The same torsor, reduced at another point."""
        return replace(self, moment=self.moment_at(point), point=point)

    def express(self, frame: Frame) -> "Torsor":
        """The same torsor in one basis; it then shows as three rows of two components."""
        return replace(self, _basis=frame_of(frame, "La base"))._with(self.resultant, self.moment)

    def components(self, frame: Frame, at: Point | None = None) -> sp.ImmutableMatrix:
        """The 3×2 matrix: resultant in the first column, moment in the second."""
        moved = (self if at is None else self.at(at)).express(frame)
        columns = (vectors.components(v, moved._basis) for v in (moved.resultant, moved.moment))
        return sp.ImmutableMatrix.hstack(*columns)

    def comoment(self, other: "Torsor") -> sp.Expr:
        """R₁·M₂ + R₂·M₁ with both moments at one point, any point."""
        first, second = self._together(other)
        total = vectors.dot(first.resultant, second.moment)
        return first._valued(total + vectors.dot(second.resultant, first.moment))

    @property
    def automoment(self) -> sp.Expr:
        """The scalar invariant R·M. The vector invariant is the resultant."""
        return self._valued(vectors.dot(self.resultant, self.moment))

    @property
    def pitch(self) -> sp.Expr:
        """R·M / R²: on the central axis the moment is the pitch times the resultant."""
        return tidy_scalar(self.automoment / self._squared_resultant())

    def central_axis(self, name: str = "H") -> Axis:
        """The line where the moment is along the resultant, through its nearest point `name`."""
        offset = vectors.wedge(self.resultant, self.moment) / self._squared_resultant()
        foot = checks.point(self.point, "Le point du torseur")
        return Axis(foot.locatenew(name, self._settled(offset)), self.resultant)

    def subs(self, values: Values) -> "Torsor":
        """The torsor with values for some symbols, in later transports and projections too."""
        table = given_values.resolved(values)
        torsor = self._without(quantities(*table.values()))
        known = given_values.followed_by(torsor._values, table)
        left = tuple(item for item in self._unknowns if item[0] not in values)
        return replace(torsor, _values=known, _unknowns=left)._with(torsor.resultant, torsor.moment)

    def __add__(self, other: "Torsor") -> "Torsor":
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        first, second = self._together(other)
        return first._with(first.resultant + second.resultant, first.moment + second.moment)

    __radd__ = __add__

    def __sub__(self, other: "Torsor") -> "Torsor":
        return self + -as_torsor(other, "Ce qu'on retranche d'un torseur")

    def __neg__(self) -> "Torsor":
        return self * -1

    def __mul__(self, factor: Any) -> "Torsor":
        factor = checks.scalar(factor, "Le facteur d'un torseur")
        torsor = self._without(quantities(factor))
        return torsor._with(factor * torsor.resultant, factor * torsor.moment)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "Torsor":
        return self * (1 / checks.scalar(divisor, "Le diviseur d'un torseur"))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Torsor):
            return NotImplemented
        first, second = self._together(other)
        gaps = (first.resultant - second.resultant, first.moment - second.moment)
        return all(vectors.is_null(given_values.pinned(gap, first._values)) for gap in gaps)

    def _together(self, other: Any) -> tuple["Torsor", "Torsor"]:
        """Both torsors at one point; the first carries what both know."""
        first, second = agreed([self, as_torsor(other, "Ce qu'on combine avec un torseur")])
        point = first.point or second.point
        first = replace(
            first,
            point=point,
            _basis=first._basis if first._basis is second._basis else None,
            _unknowns=first._unknowns + second._unknowns,
        )
        return first, second if point is None else second.at(point)

    def _symbols(self) -> set[sp.Expr]:
        """What it depends on, through its point and its bases too."""
        arrows = [self.resultant, self.moment]
        if self.resultant.args:
            arrows.append(given_values.place(self.point))
        return set().union(*map(given_values.symbols_of, arrows))

    def _without(self, symbols: set[sp.Expr]) -> "Torsor":
        """The same field of moments, written so that it needs no value for these symbols."""
        taken, kept = given_values.split(self._values, symbols)
        if not taken:
            return self
        resultant, moment = (given_values.pinned(v, taken) for v in (self.resultant, self.moment))
        if resultant.args:
            place = given_values.place(self.point)
            moment += vectors.wedge(given_values.pinned(place, taken) - place, resultant)
        return replace(self, _values=kept)._with(resultant, moment)

    def _moved(self, point: Point, moment: Vector) -> "Torsor":
        return replace(self, moment=self._settled(moment), point=point)

    def _with(self, resultant: Vector, moment: Vector) -> "Torsor":
        return replace(self, resultant=self._settled(resultant), moment=self._settled(moment))

    def _settled(self, vector: Vector) -> Vector:
        if self._basis is not None:
            vector = vectors.express(vector, self._basis)
        if self._values:
            vector = vectors.substitute_vector(vector, self._values)
        return vectors.tidy_vector(vector) if self._basis is None else vector

    def _valued(self, scalar: sp.Expr) -> sp.Expr:
        return tidy_scalar(substitute(scalar, self._values))

    def _squared_resultant(self) -> sp.Expr:
        if vectors.is_null(self.resultant):
            raise MecaError(
                "Ce torseur a une résultante nulle : c'est un couple, qui n'a ni axe central "
                "ni pas. Son moment, le même partout, se lit dans .moment."
            )
        return self._valued(vectors.dot(self.resultant, self.resultant))

    def _typeset(self) -> str:
        where = r"\forall P" if self.point is None else latex(self.point)
        if self._basis is not None:
            table = self.components(self._basis).tolist()
            rows = stack([" & ".join(map(latex, row)) for row in table])
            if width(rows) < PAGE - 12:
                where += r",\," + basis_latex(self._basis)
                return rf"\left\{{\begin{{array}}{{cc}} {rows} \end{{array}}\right\}}_{{{where}}}"
        rows = stack([wrap(latex(v), indent=9) for v in (self.resultant, self.moment)])
        return rf"\left\{{\begin{{array}}{{c}} {rows} \end{{array}}\right\}}_{{{where}}}"


def agreed(torsors: Iterable[Torsor]) -> list[Torsor]:
    """The same torsors, all with the same values, so that their elements can be combined."""
    listed = list(torsors)
    torn = given_values.disputed([T._values for T in listed], lambda k: listed[k]._symbols())
    freed = [torsor._without(torn) for torsor in listed]
    values = given_values.merged(torsor._values for torsor in freed)
    return [T if T._values == values else replace(T, _values=values) for T in freed]


def as_torsor(value: Any, what: str) -> Torsor:
    """Guard: a torsor."""
    if not isinstance(value, Torsor):
        raise MecaError(
            f"{what} doit être un torseur, pas {checks.kind_of(value)}. Employez "
            "Torsor.force(F, A), Torsor.couple(C), ou liaison.action pour une liaison."
        )
    return value
