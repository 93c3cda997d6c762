"""Mass, centre of inertia and inertia operator."""

import re
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError, MecaWarning
from meca.mechanics import given_values, principal_axes, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.given_values import Table
from meca.mechanics.limits import with_positive_sizes
from meca.mechanics.notation import Typeset, basis_latex, latex, plain_text, system
from meca.symbolic import checks
from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.linebreaks import PAGE, width
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero

SIZES = (
    "Vérifiez les dimensions : un tube prend d'abord son rayon extérieur, et un trou est plus "
    "petit que le solide."
)


class PrincipalAxis(NamedTuple):
    """A principal moment of inertia and its unit direction."""

    moment: sp.Expr
    direction: Vector


@dataclass(frozen=True)
class Part:
    """One body of a composite, as it was given. A hole has a negative mass and matrix."""

    mass: sp.Expr
    centre: Point
    matrix: sp.ImmutableMatrix
    point: Point
    frame: Frame | None  # None for a point mass, whose matrix is zero in every basis
    hollow: bool = False

    def __neg__(self) -> "Part":
        return replace(self, mass=-self.mass, matrix=-self.matrix, hollow=not self.hollow)

    def matrix_at(self, point: Point, frame: Frame) -> sp.Matrix:
        """Huygens, through the centre, then the change of basis."""
        turn = vectors.rotation(frame, self.frame or frame)
        matrix = turn * self.matrix * turn.T
        if point is self.point:
            return matrix
        return matrix - self._huygens(self.point, frame) + self._huygens(point, frame)

    def _huygens(self, point: Point, frame: Frame) -> sp.Matrix:
        offset = vectors.components(position(point, self.centre), frame).applyfunc(tidy_scalar)
        return huygens_term(self.mass, offset)

    def pinned(self, values: Table) -> "Part":
        """The body where the values put it: at new points, and in another basis, if need be."""
        centre = given_values.pinned_point(self.centre, values)
        is_central = self.point is self.centre
        point = centre if is_central else given_values.pinned_point(self.point, values)
        frame = self.frame and given_values.steady_basis(self.frame, values)
        matrix = substitute(self.matrix_at(self.point, frame), values) if frame else self.matrix
        matrix = sp.ImmutableMatrix(matrix.applyfunc(tidy_scalar))
        return replace(self, centre=centre, matrix=matrix, point=point, frame=frame)

    def symbols(self, frame: Frame) -> set[sp.Expr]:
        """What it depends on, seen from a frame."""
        turn = vectors.rotation(frame, self.frame or frame)
        found = quantities(self.mass, self.matrix, turn)
        for point in (self.centre, self.point):
            found |= given_values.symbols_of(position(frame.origin, point), frame)
        return found

    def unspun(self) -> "Part":
        """The same body in the earliest basis where its matrix is the same.

        A propeller is best described in the basis of its arm, where its own angle never appears.
        """
        part = self
        for frame in vectors.lineage(self.frame)[1:] if self.frame else []:
            turn = vectors.rotation(frame, part.frame)
            if turn == sp.eye(3):
                continue
            if not self.matrix.is_diagonal() or len(set(self.matrix.diagonal())) != 2:
                break
            if (turn * self.matrix * turn.T).applyfunc(expanded) != self.matrix.applyfunc(expanded):
                break
            part = replace(self, frame=frame)
        return part

    def apply(self, vector: Vector) -> Vector:
        """The operator at this part's own point, on a vector."""
        if self.frame is None or self.matrix == self.matrix[0] * sp.eye(3):
            return self.matrix[0] * vector
        return Vector(
            [(sp.Matrix(self.matrix * vectors.components(vector, self.frame)), self.frame)]
        )


class Inertia(Typeset):
    """A mass, its centre, and the matrix ``[[A, −F, −E], [−F, B, −D], [−E, −D, C]]``.

    The matrix is given in the basis of `frame`, at `at` or else at the centre. Inertias add, and
    subtract to make holes.

    >>> R0 = Frame("0")
    >>> body = Inertia(2, R0.point("G", 3 * R0.x), R0, A=1, B=1, C=1)
    >>> body.moment_about(R0.origin, R0.z)
    19
    """

    _kind = "une inertie"
    _parts: tuple[Part, ...]
    _values: Table  # those of `subs`, with which it reads points and bases: see `given_values`
    _point: Point | None  # None stands for the centre
    _frame: Frame | None

    def __init__(
        self,
        mass: Any,
        centre: Point,
        frame: Frame,
        *,
        A: Any = 0,
        B: Any = 0,
        C: Any = 0,
        D: Any = 0,
        E: Any = 0,
        F: Any = 0,
        at: Point | None = None,
    ) -> None:
        mass = checks.size(mass, "La masse")
        centre = checks.point(centre, "Le centre d'inertie")
        frame = frame_of(frame, "La base de la matrice d'inertie")
        point = centre if at is None else checks.point(at, "Le point de la matrice d'inertie")
        position(point, centre)
        given = zip("ABCDEF", (A, B, C, D, E, F), strict=True)
        A, B, C, D, E, F = (checks.scalar(value, f"Le terme {name}") for name, value in given)
        matrix = sp.ImmutableMatrix([[A, -F, -E], [-F, B, -D], [-E, -D, C]])
        self._parts = (Part(mass, centre, matrix, point, frame),)
        self._values, self._point, self._frame = {}, point, frame
        self._warn_if_impossible()

    @classmethod
    def _of(
        cls,
        parts: tuple[Part, ...],
        point: Point | None,
        frame: Frame | None,
        values: Table | None = None,
    ) -> "Inertia":
        inertia = cls.__new__(cls)
        inertia._parts, inertia._point, inertia._frame = parts, point, frame
        inertia._values = values or {}
        return inertia

    @property
    def mass(self) -> sp.Expr:
        """The total mass."""
        return self._valued(sp.Add(*(part.mass for part in self._parts)))

    @cached_property
    def centre(self) -> Point:
        """The centre of inertia."""
        first = self._parts[0].centre
        moments = (part.mass * position(first, part.centre) for part in self._parts)
        moment = sum(moments, Vector(0))
        if vectors.is_null(moment):
            return first
        offset = vectors.assemble(
            (self._valued(c / self.mass), u) for c, u in vectors.terms(moment)
        )
        return first.locatenew("G", vectors.tidy_vector(offset))

    def matrix(self, point: Point, frame: Frame) -> sp.ImmutableMatrix:
        """The matrix at any point, in any basis."""
        checks.point(point, "Le point de la matrice d'inertie")
        frame = frame_of(frame, "La base de la matrice d'inertie")
        total = sum((part.matrix_at(point, frame) for part in self._parts), sp.zeros(3))
        return sp.ImmutableMatrix(total.applyfunc(self._valued))

    def at(self, point: Point, frame: Frame | None = None) -> "Inertia":
        """The same inertia, shown at another point and, if given, in another basis."""
        position(checks.point(point, "Le point de la matrice d'inertie"), self._parts[0].centre)
        moved = Inertia._of(
            self._parts, point, frame_of(frame) if frame else self._frame, self._values
        )
        moved.__dict__["centre"] = self.centre
        return moved

    def moment_about(self, point: Point, axis: Vector) -> sp.Expr:
        """The moment of inertia about the line through `point` along `axis`."""
        axis = vectors.direction(axis, "L'axe")
        frame = axis.args[0][1]
        column = vectors.components(axis, frame)
        return self._valued(column.dot(self.matrix(point, frame) * column))

    def principal_axes(self, point: Point | None = None) -> tuple[PrincipalAxis, ...]:
        """Three principal moments and directions, a direct basis, at `point` or the centre."""
        point = self.centre if point is None else point
        frame = self._basis(point)
        if frame is None:
            raise MecaError(
                "En une masse ponctuelle, toute direction est principale et les moments sont nuls. "
                "Donnez un autre point : inertie.principal_axes(O)."
            )
        return tuple(
            PrincipalAxis(moment, Vector([(sp.ImmutableMatrix(column), frame)]))
            for moment, column in principal_axes.diagonalise(self.matrix(point, frame))
        )

    def subs(self, values: Values) -> "Inertia":
        """The inertia with values for some symbols, in later transports too."""
        table = given_values.resolved(values)
        inertia = self._without(quantities(*table.values()))
        parts = tuple(
            replace(part, mass=substitute(part.mass, table), matrix=substitute(part.matrix, table))
            for part in inertia._parts
        )
        known = given_values.followed_by(inertia._values, table)
        valued = Inertia._of(parts, inertia._point, inertia._frame, known)
        for mass in [*(-p.mass if p.hollow else p.mass for p in parts), valued.mass]:
            if mass.is_negative or (mass.is_Mul and with_positive_sizes(mass).is_negative):
                raise MecaError(f"La masse vaut {plain_text(mass)} avec ces valeurs. {SIZES}")
        valued._warn_if_impossible()
        return valued

    def __add__(self, other: "Inertia") -> "Inertia":
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        other = as_inertia(other, "Ce qu'on ajoute à une inertie")
        position(self._parts[0].centre, other._parts[0].centre)
        both = self, other
        torn = given_values.disputed(
            [self._values, other._values], lambda k: both[k]._symbols(both)
        )
        first, second = (inertia._without(torn) for inertia in both)
        point = None if first._point is first._parts[0].centre else first._point
        values = given_values.merged([first._values, second._values])
        parts = first._parts + second._parts
        return Inertia._of(parts, point, first._frame or second._frame, values)

    __radd__ = __add__

    def __sub__(self, hole: "Inertia") -> "Inertia":
        hole = as_inertia(hole, "Ce qu'on retire d'une inertie")
        parts = tuple(-part for part in hole._parts)
        rest = self + Inertia._of(parts, None, hole._frame, hole._values)
        if with_positive_sizes(rest.mass).is_negative or is_zero(rest.mass):
            raise MecaError(
                "La matière retirée pèse au moins autant que le solide. "
                "Écrivez plein - trou, dans cet ordre, et vérifiez les dimensions."
            )
        rest._warn_if_impossible()
        return rest

    def _symbols(self, whole: tuple["Inertia", ...]) -> set[sp.Expr]:
        """What it depends on. The constants that place the moving frame which carries the `whole`
        belong to that frame, and to no piece.
        """
        parts = [part for inertia in whole for part in inertia._parts]
        frames = [frame for part in parts for _, frame in given_values.place(part.centre).args]
        frames += [part.frame for part in parts if part.frame]
        if not frames:
            return quantities(*(part.mass for part in self._parts))
        lineage = max(map(vectors.lineage, frames), key=len)
        moving = (frame for frame in lineage[:-1] if _moves(frame, frame._parent))
        carrier = next(moving, lineage[-1])
        found = set()
        for part in self._parts:
            found |= part.symbols(carrier)
            found |= {q for q in part.symbols(lineage[-1]) if not q.is_Symbol}
        return found

    def _without(self, symbols: set[sp.Expr]) -> "Inertia":
        """The same bodies, placed so that they need no value for these symbols."""
        taken, kept = given_values.split(self._values, symbols)
        if not taken:
            return self
        parts = tuple(part.pinned(taken) for part in self._parts)
        point = parts[0].point if self._point is self._parts[0].point else self._point
        frame = self._frame and given_values.steady_basis(self._frame, taken)
        return Inertia._of(parts, point, frame, kept)

    def _valued(self, scalar: sp.Expr) -> sp.Expr:
        return tidy_scalar(substitute(scalar, self._values))

    def _basis(self, point: Point) -> Frame | None:
        """The basis it was given in; for point masses, the one that places them."""
        offsets = (position(point, part.centre) for part in self._parts)
        frames = [frame for offset in offsets for _, frame in offset.args]
        return self._frame or max(frames, key=lambda f: len(vectors.lineage(f)), default=None)

    def _warn_if_impossible(self) -> None:
        frame = self._frame
        if frame is None or any(part.matrix.free_symbols for part in self._parts):
            return
        point = self._parts[0].point
        fault, where = principal_axes.impossibility(self.matrix(point, frame)), f"En {point.name}"
        if not fault or len(self._parts) > 1:
            fault = principal_axes.impossibility(self.matrix(self.centre, frame))
            where = f"Ramenée au centre d'inertie {self.centre.name} par le théorème de Huygens"
        if fault:
            warnings.warn(
                f"Aucun solide n'a cette matrice d'inertie. {where}, {fault}. Vérifiez le point "
                "où elle est donnée, les unités, et que les trous sont dans la matière.",
                MecaWarning,
                stacklevel=3,
            )

    def __repr__(self) -> str:
        return f"Inertia(mass={self.mass}, centre={self.centre})"

    def _typeset(self) -> str:
        point = self._point or self.centre
        frame = self._basis(point)
        if frame is None:
            return rf"\text{{masse ponctuelle }} {latex(self.mass)} \text{{ en }} {latex(point)}"
        where = rf"_{{{latex(point)},\,{basis_latex(frame)}}}"
        return matrix_latex(self.matrix(point, frame), where)


def _moves(frame: Frame, parent: Frame) -> bool:
    slide = vectors.derivative(position(parent.origin, frame.origin), parent)
    return bool(vectors.spin(frame, parent).args) or not vectors.is_null(slide)


def huygens_term(mass: sp.Expr, offset: sp.MatrixBase) -> sp.Matrix:
    """The inertia matrix of a point mass, from the column of its position."""
    return mass * (offset.dot(offset) * sp.eye(3) - offset * offset.T)


def matrix_latex(matrix: sp.MatrixBase, where: str = "") -> str:
    """An inertia matrix and its index; one too wide for the page is listed term by term."""
    if width(latex(matrix)) < PAGE - 11:
        return latex(matrix) + where
    entries = [*matrix.diagonal(), -matrix[1, 2], -matrix[0, 2], -matrix[0, 1]]
    letters = r"\begin{pmatrix} A & -F & -E \\ -F & B & -D \\ -E & -D & C \end{pmatrix}"
    prime = "'" * any(symbol.name in set("ABCDEF") for symbol in matrix.free_symbols)
    letters = re.sub("[A-F]", rf"\g<0>{prime}", letters)
    pairs = zip("ABCDEF", map(tidy_scalar, entries), strict=True)
    table = system([(letter + prime, latex(entry)) for letter, entry in pairs], indent=8)
    return rf"\begin{{array}}{{l}} {letters}{where} \text{{ avec}} \\[6pt] {table} \end{{array}}"


def as_inertia(value: Any, what: str) -> Inertia:
    """Guard: an inertia."""
    if not isinstance(value, Inertia):
        raise MecaError(
            f"{what} doit être une inertie, pas {checks.kind_of(value)}. "
            "Employez meca.Inertia(...), meca.point_mass(...), meca.cylinder(...)…"
        )
    return value
