"""Recognising a standard joint in a space of kinematic torsors."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.joints import KINDS, Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms.assembled_positions import Pose, same_span
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.rows import SINGULAR, column_space, null_space

_BY_COUNT = {(len(k.rotations), len(k.translations)): k.names[0] for k in reversed(KINDS)}
_CONTACTS = ("sphérique à doigt", "sphère-cylindre", "cylindre-plan", "sphère-plan")


class _Shape(NamedTuple):
    """A standard joint as numbers. Its centres P are the solutions of ``lever @ P = offset``."""

    kind: str
    directions: dict[str, np.ndarray]
    pitch: float
    lever: np.ndarray
    offset: np.ndarray

    def has_centre(self, centre: np.ndarray) -> bool:
        return _small(self.lever @ centre - self.offset)


def _small(values: Any) -> bool:
    return bool(np.all(np.abs(values) < 10 * SINGULAR))


def _recognise(twists: np.ndarray) -> _Shape | None:
    spins, slides = column_space(twists[:3]), column_space(twists[3:] @ null_space(twists[:3]))
    kind = _BY_COUNT.get((spins.shape[1], slides.shape[1]))
    if kind is None:
        return None
    directions, pitch, aligned = {}, 0.0, True
    if kind in ("pivot", "pivot glissant"):
        directions["axis"] = spins[:, 0]
        aligned = _small(np.cross(spins[:, 0], slides.T))
    elif slides.shape[1] == 1:
        directions["axis"] = slides[:, 0]
    elif slides.shape[1] == 2:
        normal = directions["normal"] = np.cross(*slides.T)
        aligned = _small(normal - spins @ (spins.T @ normal))
        if aligned and kind == "cylindre-plan":
            directions["axis"] = np.cross(normal, np.cross(*spins.T))
    elif kind == "sphérique à doigt":
        directions["axis"] = np.cross(*spins.T)
    if kind == "pivot":
        pitch = twists[:3, 0] @ twists[3:, 0] / (twists[:3, 0] @ twists[:3, 0])
        kind, pitch = (kind, 0.0) if _small(pitch) else ("hélicoïdale", pitch)
    # At a centre, what is left of each velocity lies along the free translations.
    blocked = np.eye(3) - slides @ slides.T
    lever = np.reshape([blocked @ np.cross(w, np.eye(3)).T for w in twists[:3].T], (-1, 3))
    offset = (blocked @ (pitch * twists[:3] - twists[3:])).T.ravel()
    shape = _Shape(kind, directions, 2 * np.pi * pitch, lever, offset)
    return shape if aligned and shape.has_centre(_nearest_centre(shape)) else None


def _nearest_centre(shape: _Shape) -> np.ndarray:
    return np.linalg.lstsq(shape.lever, shape.offset, rcond=SINGULAR)[0]


def standard_joint(
    first: Body, second: Body, pose: Pose, motions: Callable[[Pose], np.ndarray]
) -> Joint:
    """The joint whose torsors are `motions`, in this pose and in one nearby."""
    nudge = np.sum([np.cos(k) * way for k, way in enumerate(pose.ways())], axis=0) / 5
    poses = [pose, pose.shifted(nudge, settled=True) if pose.ways() else pose]
    spaces = [motions(each) for each in poses]
    shapes = [shape for shape in map(_recognise, spaces) if shape is not None]
    between = f"entre {first.name} et {second.name}"
    if len(shapes) < 2 or shapes[0].kind != shapes[1].kind:
        turns = column_space(spaces[0][:3]).shape[1]
        raise MecaError(
            f"Aucune liaison normalisée n'équivaut aux liaisons {between}, qui laissent "
            f"{turns} rotation(s) et {spaces[0].shape[1] - turns} translation(s). "
            "Gardez-les séparées."
        )
    kind, sides = shapes[0].kind, [frame_of(first), frame_of(second)]
    wandering = MecaError(
        f"Aucune liaison normalisée n'équivaut aux liaisons {between} : à chaque instant le "
        f"torseur est celui d'une liaison {kind}, mais son centre ou sa direction se déplace "
        "sur les solides. Gardez les liaisons séparées."
    )
    if kind not in _CONTACTS:
        for side in sides:
            if not same_span(*(_seen(side, p, s) for p, s in zip(poses, spaces, strict=True))):
                raise wandering
    search = _Search(poses, shapes, sides)
    options: dict[str, Any] = {role: search.direction(role) for role in shapes[0].directions}
    if kind == "hélicoïdale":
        options["pitch"] = search.pitch()
    centre = search.centre()
    if centre is None or any(option is None for option in options.values()):
        raise MecaError(
            f"Le torseur {between} est celui d'une liaison {kind}, mais ses éléments ne "
            "s'expriment pas simplement avec les points et les axes du mécanisme. "
            "Donnez des valeurs à tous les symboles avec mecanisme.subs({...})."
        )
    if kind in _CONTACTS:
        carried = [] if kind == "sphérique à doigt" else options.values()
        if not all(map(search.is_carried, carried)):
            raise wandering
        if kind != "cylindre-plan" and not search.holds(centre):
            raise wandering
    return Joint(kind, first, second, centre, **options)


def _seen(frame: Frame, pose: Pose, twists: np.ndarray) -> np.ndarray:
    """Twists at the origin of a frame, in its basis."""
    origin, basis = pose.point(frame.origin) / pose.size, pose.basis(frame)
    velocities = twists[3:] + np.cross(twists[:3].T, origin).T
    return np.vstack([basis.T @ twists[:3], basis.T @ velocities])


class _Search:
    """Finds, among the mechanism's own points and vectors, those that fit a shape in each pose."""

    def __init__(self, poses: list[Pose], shapes: list[_Shape], sides: list[Frame]) -> None:
        self.cases, self.sides = list(zip(poses, shapes, strict=True)), sides
        self.pose, self.shape = self.cases[0]
        self.geometry = self.pose.geometry
        joints = sorted(self.geometry.joints, key=lambda joint: -len(joint._type.rotations))
        self.lines = [(joint.point, d) for joint in joints for d in joint._directions]
        origins = [frame.origin for frame in self.geometry.frames]
        self.points = list(dict.fromkeys([*(joint.point for joint in joints), *origins]))
        self.numeric = not self.geometry.quantities

    def direction(self, role: str) -> Vector | None:
        for vector in self._vectors():
            if all(_along(pose.vector(vector), s.directions[role]) for pose, s in self.cases):
                return vectors.tidy_vector(vector)
        return self._written(self.shape.directions[role]) if self.numeric else None

    def pitch(self) -> sp.Expr | None:
        for pitch in (joint._pitch for joint in self.geometry.joints if joint._pitch is not None):
            if _small(self.pose.scalar(pitch) / self.pose.size - self.shape.pitch):
                return pitch
        return sp.Float(self.shape.pitch * self.pose.size) if self.numeric else None

    def centre(self) -> Point | None:
        name = next(n for n in ("I", "J", "K", "Ieq") if all(p.name != n for p in self.points))
        origin = self.geometry.ground.origin
        named = [point for point in self.points if self._fits(position(origin, point))]
        if named:
            return max(named, key=self.holds)
        for offset in filter(self._fits, self._crossings()):
            return origin.locatenew(name, vectors.tidy_vector(offset))
        offset = self._written(_nearest_centre(self.shape) * self.pose.size)
        return origin.locatenew(name, offset) if self.numeric else None

    def is_carried(self, vector: Vector) -> bool:
        """Whether a direction is at rest in one of the two solids."""
        return any(self._is_still(vector, side, 1.0) for side in self.sides)

    def holds(self, point: Point) -> bool:
        """Whether a point is at rest in one of the two solids."""
        size = self.pose.size
        return any(self._is_still(position(s.origin, point), s, size) for s in self.sides)

    def _is_still(self, vector: Vector, side: Frame, size: float) -> bool:
        before, after = (pose.basis(side).T @ pose.vector(vector) for pose, _ in self.cases)
        return _small((after - before) / size)

    def _fits(self, offset: Vector) -> bool:
        return all(shape.has_centre(pose.vector(offset) / pose.size) for pose, shape in self.cases)

    def _vectors(self) -> Iterator[Vector]:
        own = [direction for _, direction in self.lines]
        yield from own
        yield from (unit for f in [*self.sides, *self.geometry.frames] for unit in (f.x, f.y, f.z))
        chords = [position(*pair) for pair in combinations(self.points, 2)]
        yield from chords
        yield from (vectors.wedge(*pair) for pair in combinations(own + chords, 2))

    def _crossings(self) -> Iterator[Vector]:
        """From the ground's origin to where each joint's line comes closest to another's."""
        for (start, u), (other, v) in permutations(self.lines, 2):
            if not _along(self.pose.vector(u), self.pose.vector(v)):
                gap, cosine = position(start, other), vectors.dot(u, v)
                reach = (vectors.dot(gap, u) - cosine * vectors.dot(gap, v)) / (1 - cosine**2)
                yield position(self.geometry.ground.origin, start) + tidy_scalar(reach) * u

    def _written(self, numbers: Iterable[float]) -> Vector:
        root = vectors.lineage(self.geometry.ground)[-1]
        return vectors.assemble((sp.Float(round(x, 12)), (root, k)) for k, x in enumerate(numbers))


def _along(vector: np.ndarray, unit: np.ndarray) -> bool:
    norm = np.linalg.norm(vector)
    return bool(norm > 1e-9) and _small(np.cross(vector / norm, unit))
