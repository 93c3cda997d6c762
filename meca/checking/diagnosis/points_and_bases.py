"""The mistakes of geometry: another point, another basis."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import permutations
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector

from meca.checking.diagnosis.terms import Addend, Lookalike
from meca.checking.findings import Finding
from meca.errors import Unreadable
from meca.mechanics import vectors
from meca.mechanics.frames import position
from meca.mechanics.notation import latex
from meca.symbolic import sympy_links
from meca.symbolic.sample_points import Samples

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
    """Vectors as numbers in one basis, at sample points."""

    def __init__(self, samples: Samples, basis: ReferenceFrame) -> None:
        self.samples, self.basis = samples, basis
        self._axes: dict[ReferenceFrame, np.ndarray] = {}
        self._directions: dict[tuple, np.ndarray] = {}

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

    def terms(self, written: list[Vector]) -> list[Addend]:
        """The terms of a vector, or of a resultant and a moment side by side."""
        found = []
        for block, vector in enumerate(written):
            for coefficient, unit in vectors.terms(vector):
                found.append(Addend(coefficient, self.direction(block, unit, len(written)), block))
        return found

    def direction(self, block: int, unit: vectors.Unit, blocks: int) -> np.ndarray:
        """A unit vector, in one of some blocks of three components."""
        key = (unit, block, blocks)
        if key not in self._directions:
            self._directions[key] = np.zeros((len(self.samples), 3 * blocks))
            self._directions[key][:, 3 * block : 3 * block + 3] = self.axes(unit[0])[..., unit[1]]
        return self._directions[key]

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

    def other_points(
        self, resultant: Vector, moment: Vector, point: Point, known: Collection[Point]
    ) -> Iterator[Lookalike]:
        """The moment at each other point, and the moment brought from there the wrong way.

        Only the `known` points are named: another one may exist in a solution alone.
        """
        force, here = self.vector(resultant), self.vector(moment)
        levers = [
            (other, np.cross(self.vector(position(other, point)), force))
            for other in sorted(points_near([point])[1:], key=lambda other: other not in known)
        ]
        for _, lever in levers:  # first: it also gives the moment at a mirror-image point
            message = (
                "Le changement de point est fait avec le mauvais signe : "
                r"$\vec{M}_B = \vec{M}_A + \overrightarrow{BA} \wedge \vec{R}$. Pour une vitesse, "
                r"$\vec{R}$ est $\vec{\Omega}$."
            )
            yield here + 2 * lever, Finding("point", message)
        for other, lever in levers:
            where = f"${latex(other)}$" if other in known else "un autre point"
            advice = f"il reste à le transporter en ${latex(point)}$"
            yield here + lever, Finding("point", f"C’est ce qu’on trouve en {where} : {advice}.")
