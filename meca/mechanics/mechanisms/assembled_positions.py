"""A mechanism in one assembled position, where its joints' torsors are columns of numbers."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.joints import Joint
from meca.mechanics.mechanisms.assembly import CompiledClosure, Linkage, is_variable
from meca.mechanics.mechanisms.closure import ClosureCondition, conditions
from meca.mechanics.torsors import Torsor
from meca.symbolic.elimination import slope
from meca.symbolic.evaluation import Points
from meca.symbolic.rows import column_space, null_space
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities

_WANTED, _TRIES = 8, 160  # assembled positions, and attempts to find them


class Geometry:
    """The frames, points and closure of some joints, with the values given for their symbols."""

    def __init__(self, joints: Sequence[Joint], ground: Frame, values: Values) -> None:
        self.joints, self.ground, self.values = joints, ground, values
        self.frames = list(dict.fromkeys(frame_of(s) for joint in joints for s in joint.solids))
        points = [f.origin for f in self.frames] + [j.point for j in joints]
        points += [j._other_point for j in joints if j._other_point is not None]
        arrows = [position(ground.origin, point) for point in points]
        for joint in joints:
            arrows += [*joint._directions, joint._other_axis or Vector(0)]
            arrows += [unit for unit, _ in _columns(joint.action, joint.unknowns)]
        bases = {*self.frames, *(frame for arrow in arrows for _, frame in arrow.args)}
        turns = {f for base in bases for f in vectors.lineage(base)[:-1]}
        self.angles = self._quantities(vectors.rotation(f._parent, f) for f in turns)
        scalars = [c for arrow in arrows for c, _ in vectors.terms(arrow)]
        scalars += [joint._pitch for joint in joints if joint._pitch is not None]
        self.quantities = list(sp.ordered(self.angles | self._quantities(scalars)))
        self.variables = [quantity for quantity in self.quantities if is_variable(quantity)]

    def valued(self, expression: sp.Expr) -> sp.Expr:
        """An expression or a matrix, with the given values."""
        return substitute(expression, self.values) if self.values else expression

    def _quantities(self, expressions: Iterable[sp.Expr]) -> set[sp.Expr]:
        return quantities(*map(self.valued, expressions))

    def conditions(self, basis: Frame) -> list[ClosureCondition]:
        """The geometric closure of every loop."""
        found = (condition for joint in self.joints for condition in conditions(joint, basis))
        return [ClosureCondition(self.valued(residual), is_length) for residual, is_length in found]

    @cached_property
    def closure(self) -> CompiledClosure:
        """The compiled closure."""
        return CompiledClosure(self.conditions(self.ground), self.angles)

    @cached_property
    def poses(self) -> list["Pose"]:
        """A few unremarkable positions that do assemble, with seeded values for the constants."""
        self.check()
        if not self._samples:
            raise MecaError(
                "Le mécanisme ne s'assemble pas : la fermeture géométrique n'a pas de solution. "
                "Vérifiez les dimensions et le sens des axes ; si elles doivent satisfaire une "
                "relation, imposez-la avec mecanisme.subs({...})."
            )
        return self._samples

    @cached_property
    def _samples(self) -> list["Pose"]:
        return list(islice(self._assemblies(), _WANTED))

    def _assemblies(self) -> Iterator["Pose"]:
        draw, closure = np.random.default_rng(1), self.closure
        for attempt in range(_TRIES):
            # Symbols may stand beside numbers in any unit, so later attempts range more widely.
            size = 1 if attempt < _TRIES / 4 else 10 ** draw.uniform(-3, 3)
            numbers = {
                q: draw.uniform(0.3, 1.4)
                * (1 if q in self.angles else size)
                * (-1 if q.is_negative else 1)
                for q in self.quantities
            }
            linkage = Linkage(closure, [numbers[constant] for constant in closure.constants])
            state = linkage.settle(linkage.scatter(draw), np.ones(len(closure.variables), bool))
            if state is not None:
                pose = Pose(self, linkage, state, numbers)
                if np.isfinite([pose.point(joint.point) for joint in self.joints]).all():
                    yield pose

    def check(self) -> None:
        """Refuse a parametrisation that pulls a joint apart: its ranks would mean nothing."""
        if self._broken is not None:
            raise pulled_apart(self._broken)

    @cached_property
    def _broken(self) -> Joint | None:
        if not self._samples:
            return None
        pose = self._samples[0]
        moves = [(pose.shifted(-1e-6 * way), pose.shifted(1e-6 * way)) for way in pose.ways()]
        if all(pose.has_same_joints(pose.shifted(0.1 * way)) for way in pose.ways()):
            return None  # then the variables play no part in the ranks
        for joint in self.joints:
            allowed = column_space(pose.twists(joint))
            for before, after in moves:
                first, second = (pose.motion(frame_of(s), before, after) for s in joint.solids)
                twist = (second - first) / 2e-6
                excess = twist - allowed @ (allowed.T @ twist)
                if np.abs(excess).max() > 1e-5 * max(1, np.abs(twist).max()):
                    return joint
        return None


def pulled_apart(joint: Joint) -> MecaError:
    first, second = (solid.name for solid in joint.solids)
    return MecaError(
        f"Le paramétrage ne respecte pas la liaison {joint.kind} en {joint.point.name} entre "
        f"{first} et {second}. Si elle ferme une boucle, donnez son centre sur l'autre solide avec "
        "meets=B, et son axe s'il y change de nom : meets=(B, R3.z). Sinon, vérifiez son centre, "
        "son axe et les deux repères."
    )


def _columns(torsor: Torsor, symbols: Sequence[sp.Symbol]) -> list[tuple[Vector, Vector]]:
    def part(vector: Vector, symbol: sp.Symbol) -> Vector:
        terms = vectors.terms(vector)
        return vectors.assemble((slope(c, symbol), unit) for c, unit in terms if c.has(symbol))

    return [(part(torsor.resultant, symbol), part(torsor.moment, symbol)) for symbol in symbols]


class Pose:
    """Numbers for every symbol. Torsors are taken at the ground's origin, in units of `size`."""

    def __init__(
        self, geometry: Geometry, linkage: Linkage, state: np.ndarray, numbers: Values
    ) -> None:
        self.geometry, self.linkage, self.state = geometry, linkage, state
        closed = zip(linkage.closure.variables, state * linkage.units, strict=True)
        self.numbers = {q: float(value) for q, value in (*numbers.items(), *closed)}
        self._point = Points(lambda quantity: np.array([self.numbers[quantity]]), 1)
        self._bases: dict[Frame, np.ndarray] = {}

    def scalar(self, expression: sp.Expr) -> float:
        """The value of an expression; NaN if it is not real here."""
        value = complex(self._point.value(self.geometry.valued(expression))[0])
        return value.real if abs(value.imag) < 1e-12 else np.nan

    def basis(self, frame: Frame) -> np.ndarray:
        """The unit vectors of a frame, as columns, in the basis that all derive from."""
        if frame._parent is None:
            return np.eye(3)
        if frame not in self._bases:
            turn = [self.scalar(entry) for entry in vectors.rotation(frame._parent, frame).flat()]
            self._bases[frame] = self.basis(frame._parent) @ np.reshape(turn, (3, 3))
        return self._bases[frame]

    def vector(self, vector: Vector) -> np.ndarray:
        """The components of a vector."""
        parts = (self.scalar(c) * self.basis(f)[:, k] for c, (f, k) in vectors.terms(vector))
        return sum(parts, np.zeros(3))

    def point(self, point: Point) -> np.ndarray:
        """The coordinates of a point."""
        return self.vector(position(self.geometry.ground.origin, point))

    @cached_property
    def size(self) -> float:
        """A length typical of the mechanism."""
        joints = self.geometry.joints
        lengths = [float(np.linalg.norm(self.point(joint.point))) for joint in joints]
        lengths += [abs(self.scalar(j._pitch)) for j in joints if j._pitch is not None]
        return max(lengths) if max(lengths) > 1e-9 * self.linkage.size else self.linkage.size

    def twists(self, joint: Joint) -> np.ndarray:
        """One unit column (Ω, V) for each freedom of a joint."""
        return self._screws(joint.kinematic, joint.freedoms)

    def wrenches(self, joint: Joint) -> np.ndarray:
        """One unit column (R, M) for each unknown of a joint."""
        return self._screws(joint.action, joint.unknowns)

    def _screws(self, torsor: Torsor, symbols: Sequence[sp.Symbol]) -> np.ndarray:
        (x, y, z), screws = self.point(torsor.point), np.zeros((6, len(symbols)))
        for k, (resultant, moment) in enumerate(_columns(torsor, symbols)):
            screws[:, k] = *self.vector(resultant), *self.vector(moment)
        screws[3:] += np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]) @ screws[:3]
        screws[3:] /= self.size
        return screws / np.linalg.norm(screws, axis=0)

    def ways(self) -> list[np.ndarray]:
        """Independent changes of all the variables that keep the loops closed, to first order."""
        variables, closed = self.geometry.variables, self.linkage.closure.variables
        slopes = np.zeros((len(self.linkage.closure.residuals), len(variables)))
        slopes[:, [variables.index(v) for v in closed]] = self.linkage.evaluate(self.state)[1]
        return list(null_space(slopes).T)

    def shifted(self, change: np.ndarray, *, settled: bool = False) -> "Pose":
        """The pose after a change of the variables, assembled again if asked and possible."""
        linkage, steps = self.linkage, dict(zip(self.geometry.variables, change, strict=True))
        state = self.state + np.array([steps[v] for v in linkage.closure.variables])
        numbers = dict(self.numbers)
        for variable, step in steps.items():
            numbers[variable] += step * (1 if variable in self.geometry.angles else self.size)
        found = linkage.settle(state, np.ones(len(state), bool)) if settled else state
        if found is None:
            return self
        moved = Pose(self.geometry, linkage, found, numbers)
        moved.size = self.size
        return moved

    def motion(self, frame: Frame, before: "Pose", after: "Pose") -> np.ndarray:
        """The small displacement of a frame between two poses on either side of this one."""
        skew = (after.basis(frame) - before.basis(frame)) @ self.basis(frame).T
        turn = np.array([skew[2, 1], skew[0, 2], skew[1, 0]])
        step = after.point(frame.origin) - before.point(frame.origin)
        return np.concatenate([turn, (step + np.cross(self.point(frame.origin), turn)) / self.size])

    def has_same_joints(self, other: "Pose") -> bool:
        """Whether every joint allows the same motions in both poses."""
        joints = self.geometry.joints
        return all(same_span(self.twists(joint), other.twists(joint)) for joint in joints)


def same_span(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two sets of independent columns span one space."""
    return first.shape[1] == second.shape[1] == column_space(np.hstack([first, second])).shape[1]
