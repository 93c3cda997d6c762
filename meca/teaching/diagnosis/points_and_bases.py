"""The mistakes of geometry: another point, another basis, Huygens, the products of inertia."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import combinations, permutations, product
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import position
from meca.mechanics.inertia import Inertia, Part
from meca.mechanics.notation import latex
from meca.symbolic import sympy_links
from meca.symbolic.sample_points import Samples
from meca.teaching.diagnosis import bodies, causes
from meca.teaching.diagnosis.terms import Lookalike, Term
from meca.teaching.findings import Cause, Finding, Unreadable

BASIS = Finding(
    "basis",
    "Des composantes justes sont écrites dans la mauvaise base. Vérifiez les indices des vecteurs "
    "unitaires : changer de base demande de projeter.",
)


def _reach(starts: Iterable[Any], neighbours: Callable[[Any], Iterable[Any]], most: int) -> list:
    found = list(dict.fromkeys(starts))
    for node in found:
        found += [n for n in neighbours(node) if n not in found][: max(0, most - len(found))]
    return found


def frames_near(frames: Iterable[ReferenceFrame]) -> list[ReferenceFrame]:
    """These frames, then those built from them or under them, nearest first."""
    return _reach(frames, sympy_links.orientations, 12)


def points_near(points: Iterable[Point]) -> list[Point]:
    """These points, then those that a chain of vectors links to them, nearest first."""
    return _reach(points, sympy_links.offsets, 40)


def frames_of(*written: Vector) -> list[ReferenceFrame]:
    """The bases that vectors are written in."""
    return list(dict.fromkeys(frame for vector in written for _, frame in vector.args))


def turn(target: ReferenceFrame, source: ReferenceFrame) -> sp.Matrix:
    """The unit vectors of `source` in the basis `target`, as columns, not tidied."""
    try:
        return sp.eye(3) if target is source else target.dcm(source)
    except ValueError:
        raise Unreadable(
            f"Rien ne relie la base {source.name} de votre réponse à celles de la question. "
            f"{vectors.RERUN}"
        ) from None


def placements(points: list[Point], frames: list[ReferenceFrame]) -> list[sp.Expr]:
    """The lengths and the projections that place the points and frames around these."""
    offsets = [
        offset for point in points_near(points) for offset in sympy_links.offsets(point).values()
    ]
    frames = frames_near([*frames, *frames_of(*offsets)])
    turns = [
        entry
        for frame in frames
        for matrix in sympy_links.orientations(frame).values()
        for entry in matrix
    ]
    return [c for offset in offsets for c, _ in vectors.terms(offset)] + turns


class Space:
    """Vectors and inertia matrices as numbers in one basis, at sample points."""

    def __init__(self, samples: Samples, basis: ReferenceFrame) -> None:
        self.samples, self.basis = samples, basis
        self._axes: dict[ReferenceFrame, np.ndarray] = {}
        self._directions: dict[tuple, np.ndarray] = {}
        self.offset = cache(lambda start, end: self.vector(position(start, end)).real)

    def matrix(self, matrix: sp.MatrixBase) -> np.ndarray:
        """One matrix a point."""
        return np.array([self.samples.value(e) for e in matrix]).T.reshape(-1, *matrix.shape)

    def axes(self, frame: ReferenceFrame) -> np.ndarray:
        """The unit vectors of a frame, as columns."""
        if frame not in self._axes:
            self._axes[frame] = self.matrix(turn(self.basis, frame)).real
        return self._axes[frame]

    def vector(self, vector: Vector) -> np.ndarray:
        """One row of components a point."""
        columns = (self.axes(frame) @ self.matrix(column) for column, frame in vector.args)
        return sum(columns, np.zeros((len(self.samples), 3, 1)))[:, :, 0]

    def terms(self, written: list[Vector]) -> list[Term]:
        """The terms of a vector, or of a resultant and a moment side by side."""
        found = []
        for block, vector in enumerate(written):
            for coefficient, (frame, index) in vectors.terms(vector):
                key = (frame, index, block, len(written))
                if key not in self._directions:
                    self._directions[key] = np.zeros((len(self.samples), 3 * len(written)))
                    self._directions[key][:, 3 * block : 3 * block + 3] = self.axes(frame)[
                        ..., index
                    ]
                found.append(Term(coefficient, self._directions[key], block))
        return found

    def other_bases(
        self, written: list[Vector], frames: list[ReferenceFrame]
    ) -> Iterator[Lookalike]:
        """The components in one basis put on the unit vectors of another, all or one of them."""
        blocks = [self.vector(vector) for vector in written]
        frames = frames_near(frames)
        for source, target in permutations(frames, 2):
            swap = self.axes(target) @ self.axes(source).mT
            moved = [(swap @ block[..., None])[..., 0] for block in blocks]
            for mixed in (moved, moved[:1] + blocks[1:], blocks[:1] + moved[1:]):
                yield np.hstack(mixed), BASIS
        for target in frames:
            relabelled = [Vector([(column, target) for column, _ in v.args]) for v in written]
            yield np.hstack([self.vector(vector) for vector in relabelled]), BASIS
            for block, vector in enumerate(written):
                for c, (frame, index) in vectors.terms(vector):
                    swing = (self.axes(target) - self.axes(frame))[..., index]
                    mixed = list(blocks)
                    mixed[block] = blocks[block] + self.samples.value(c)[:, None] * swing
                    yield np.hstack(mixed), BASIS

    def other_points(self, resultant: Vector, moment: Vector, point: Point) -> Iterator[Lookalike]:
        """The moment at each other point, and the moment brought from there the wrong way."""
        force, here = self.vector(resultant), self.vector(moment)
        levers = [
            (other, np.cross(self.vector(position(other, point)), force))
            for other in points_near([point])[1:]
        ]
        for _, lever in levers:  # first: it also gives the moment at a mirror-image point
            message = (
                "Le changement de point est fait avec le mauvais signe : "
                r"$\vec{M}_B = \vec{M}_A + \overrightarrow{BA} \wedge \vec{R}$. Pour une vitesse, "
                r"$\vec{R}$ est $\vec{\Omega}$."
            )
            yield here + 2 * lever, Finding("point", message)
        for other, lever in levers:
            message = (
                f"C’est ce qu’on trouve en ${latex(other)}$ : il reste à le transporter en "
                f"${latex(point)}$."
            )
            yield here + lever, Finding("point", message)

    def spans(self, frames: list[ReferenceFrame]) -> Iterator[Vector]:
        """The vectors between the points placed around some frames."""
        origins = (frame.origin for frame in frames if hasattr(frame, "origin"))
        for start, end in combinations(points_near(origins)[:12], 2):
            yield position(start, end)

    def shift(self, mass: sp.Expr, start: Point, end: Point) -> np.ndarray:
        """Huygens' term."""
        d = self.offset(start, end)[..., None]
        return self.samples.value(mass).real[:, None, None] * (d.mT @ d * np.eye(3) - d @ d.mT)

    def central(self, part: Part, flipped: bool = False) -> np.ndarray:
        """A body's matrix at its centre, from the given one with its products `flipped` or not."""
        axes, matrix = self.axes(part.frame or self.basis), self.matrix(part.matrix).real
        matrix = matrix * (2 * np.eye(3) - 1) if flipped else matrix
        return axes @ matrix @ axes.mT - self.shift(part.mass, part.centre, part.point)

    def own_slips(self, parts: list[Part]) -> list[tuple[np.ndarray, Cause]]:
        """What each slip on a body's own matrix adds, when it is made on each of some bodies."""
        found: dict[tuple[Any, Cause], Any] = {}
        for part in parts:
            axes = self.axes(part.frame or self.basis)
            for key, change, cause in bodies.own_slips(part, axes.mT @ self.central(part) @ axes):
                found[key, cause] = found.get((key, cause), 0) + axes @ change @ axes.mT
        return [(change, cause) for (_, cause), change in found.items()]

    def inertia_slips(self, inertia: Inertia, point: Point) -> Iterator[tuple[np.ndarray, Cause]]:
        """What each slip adds to the matrix at a point: made on all the bodies, or on like ones."""
        parts = list(inertia._parts)

        def shifts(group: list[Part], to: Point) -> Any:
            return sum(self.shift(part.mass, part.centre, to) for part in group)

        others = points_near([inertia.centre, *(part.point for part in parts)])
        moves = {x: shifts(parts, x) - shifts(parts, point) for x in others if x is not point}
        for other, change in moves.items():
            clause = f"on donne l’inertie en ${latex(other)}$"
            advice = f"Il manque le terme de Huygens qui la ramène en ${latex(point)}$."
            yield change, Cause("huygens", clause, advice, causes.HUYGENS)
        alike: dict[sp.Expr, list[Part]] = {}
        for part in parts:
            alike.setdefault(part.mass, []).append(part)
        singles = [[part] for group in alike.values() if len(group) > 1 for part in group]
        groups = [*(alike.values() if len(alike) > 1 else ()), *singles]
        for group in (parts, *groups):
            shift = shifts(group, point)
            yield from (((k - 1) * shift, cause) for k, cause in causes.SHIFTS.items())
            square = np.trace(shift, axis1=1, axis2=2)[:, None, None] / 2
            yield square * np.eye(3) - shift, causes.DISTANCE
        for group in groups:
            whole = shifts(group, point) + sum(map(self.central, group))
            yield -whole, causes.NO_HOLE if group[0].hollow else causes.PIECE
            yield from [(-2 * whole, causes.HOLE)] if group[0].hollow else ()
        for group in (parts, *groups):
            yield from self.own_slips(group)
        for other, change in moves.items():
            yield 2 * change, causes.SHIFTS[-1]
            yield change + self.shift(inertia.mass, other, point), causes.SHORTCUT

    def other_inertias(
        self, inertia: Inertia, point: Point, here: np.ndarray
    ) -> Iterator[Lookalike]:
        """The matrices that slips give instead of `here`, the right one."""
        for change, cause in self.inertia_slips(inertia, point):
            yield here + change, causes.alone(cause)


def other_products(matrix: np.ndarray) -> Iterator[Lookalike]:
    """The matrix with its products of inertia reversed or left out, or a moment out of place."""
    yield matrix * (2 * np.eye(3) - 1), causes.alone(causes.PRODUCT_SIGN)
    yield matrix * np.eye(3), causes.alone(causes.NO_PRODUCTS)
    for row, column in combinations(range(3), 2):
        signs = np.ones((3, 3))
        signs[row, column] = signs[column, row] = -1
        yield matrix * signs, causes.alone(causes.PRODUCT_SIGN)
    for order in product(range(3), repeat=3):
        moved = matrix.copy()
        moved[:, range(3), range(3)] = matrix[:, order, order]
        yield moved, causes.alone(causes.AXES)


def is_huygens_term(gap: np.ndarray, margin: np.ndarray) -> bool:
    """Whether matrices are ± m (d² − d dᵀ), whose eigenvalues are 0 and twice the same."""
    if not np.all(np.isfinite(gap)) or np.any(abs(gap - gap.mT) > margin):
        return False
    low, middle, high = np.sort(abs(np.linalg.eigvalsh(gap.real)), axis=1).T
    room = np.minimum(margin.max(axis=(1, 2)), 0.02 * high) + 1e-9 * margin.max(axis=(1, 2))
    trace = abs(np.trace(gap.real, axis1=1, axis2=2))
    return bool(np.all((low <= room) & (high - middle <= room) & (trace >= high)))
