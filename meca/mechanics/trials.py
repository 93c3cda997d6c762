"""What someone else's choice of equations gives, found on the planner's rows of numbers."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Projection
from meca.mechanics.kinematics import Body, kinematic_torsor
from meca.mechanics.strategy import Planner, Step, landmarks
from meca.symbolic.rows import determined, held_columns, nonzero, normalised, null_space, span

RESULTANT, MOMENT, ENERGY, TWO_FORCES = "résultante", "moment", "énergie", "deux forces"


class Theorem(NamedTuple):
    """A step as a student states it. Solids under two forces give all their equations at once."""

    solids: tuple[Body, ...]
    theorem: str
    point: Point | None = None
    direction: Vector | None = None


def speeds_between(first: Body, second: Body) -> set[sp.Expr]:
    """The speeds that the motion of one solid relative to another is written with."""
    motion = kinematic_torsor(second, first)
    halves = (motion.resultant, motion.moment)
    return sp.Tuple(*(x for half in halves for x, _ in vectors.terms(half))).atoms(sp.Derivative)


def shares_a_speed(planner: Planner) -> bool:
    """Whether joints that could move apart are made to move together, as by an angle k θ."""
    free, frames = planner.free_motions, [frame_of(body) for body in planner.bodies]
    ends = [[*map(frame_of, joint.solids)] for joint in planner.joints]
    signs = np.array([[(frame is b) - (frame is a) for frame in frames] for a, b in ends])
    relative = signs @ np.tensordot(np.sqrt(np.arange(len(free)) + 2), free, 1)
    moving = nonzero(relative).any(axis=1)
    # Each joint keeps its own motion, times any number, provided that every loop stays closed.
    loops = null_space(signs.T).T
    closures = np.einsum("lj,js->lsj", loops, relative)[:, :, moving]
    rows = normalised(closures.reshape(6 * len(loops), moving.sum()))
    return null_space(rows).shape[1] > len(free)


class Trial:
    """The rows of any theorem. `is_geared` says that the motions are tied, as by gears.

    If the forces that tie them are not in the system, all that is known of them is that they do
    no work. A row then has more columns: how its own motion differs from a possible one.
    """

    def __init__(self, planner: Planner, is_geared: bool) -> None:
        self.planner, self._is_geared = planner, is_geared
        self._size = len(planner.unknowns)

    def holds(self, step: Theorem) -> tuple[list[sp.Expr], bool]:
        """The unknowns in a step's equations, and whether the force of a transmission is there."""
        held = held_columns(self._rows(step))
        return self.planner.named(held[: self._size]), bool(held[self._size :].any())

    def gives(self, steps: Sequence[Theorem]) -> list[sp.Expr]:
        """The unknowns that some steps determine, with the closure and the hypotheses."""
        known = np.pad(self.planner.known, [(0, 0), (0, self._width - self._size)])
        rows = np.vstack([known, *map(self._rows, steps)])
        return self.planner.named(determined(span(rows, self._width))[: self._size])

    def works(self, steps: Sequence[Theorem | Step]) -> bool:
        """Whether they give all that is wanted."""
        theorems = [Theorem(s.solids, s.theorem, s.point, s.direction) for s in steps]
        return set(self.planner.wanted) <= set(self.gives(theorems))

    def tied_to(self, unknown: sp.Expr) -> list[sp.Expr]:
        """An unknown, and those that the closure or the hypotheses relate to it."""
        known = self.planner.known
        related = nonzero(known.T @ known[:, self.planner.unknowns.index(unknown)])
        return list(dict.fromkeys([unknown, *self.planner.named(related)]))

    def leaves_the_plane(self, step: Theorem) -> bool:
        """Whether a projection is none of those of a plane problem."""
        projected = step.direction is not None
        return projected and self.planner.axis(Projection(step.direction, step.point)) is None

    def has_two_forces(self, step: Theorem) -> bool:
        """Whether nothing acts on the isolated solids but a force at each of two points."""
        return bool(self.planner.two_forces(self.planner.isolate(step.solids)))

    @property
    def _width(self) -> int:
        return self._size + self._hides_forces * self.planner.twists.size

    @cached_property
    def _every_axis(self) -> np.ndarray:
        """The six projections of a torsor, or the three of a plane problem."""
        planner, origin = self.planner, self.planner.whole._ground.origin
        units = landmarks(planner.whole).units
        axes = (planner.axis(Projection(unit, at)) for unit in units for at in (None, origin))
        return span([axis[:, 0] for axis in axes if axis is not None], 6)

    @cached_property
    def _possible(self) -> np.ndarray:
        """The motions that the ties allow, as orthonormal rows."""
        motions = np.vstack([self.planner.free_motions, self.planner.twists[None]])
        return span(normalised(motions.reshape(len(motions), -1)), motions[0].size)

    @cached_property
    def _hides_forces(self) -> bool:
        """Whether the joints, and the unknown actions that do no work, leave too many motions."""
        if not self._is_geared:
            return False
        planner = self.planner
        blocks = np.array([planner.balance([body]) for body in planner.bodies])
        idle = ~held_columns(self._possible @ blocks.reshape(-1, self._size))
        ends = {frame_of(body) for joint in planner.joints for body in joint.solids}
        jointed = blocks[[frame_of(body) in ends for body in planner.bodies]]
        rows = (self._every_axis @ jointed * idle).reshape(-1, self._size)
        return len(rows) - len(span(rows, self._size)) > planner.mobility()

    def _rows(self, step: Theorem) -> np.ndarray:
        """Each equation is a power: that of "actions − dynamic torsor" in some motion."""
        planner, frames = self.planner, set(map(frame_of, step.solids))
        inside = np.array([frame_of(body) in frames for body in planner.bodies])
        with_joints = not (step.theorem == ENERGY and self._is_geared and inside.all())
        residuals = np.array([planner.residual([body], with_joints) for body in planner.bodies])
        rows = []
        for motion in self._motions(step):
            field = inside[:, None, None] * motion
            power = (field * residuals).sum(axis=(0, 1))
            row = (power[1:] - power[0]) / planner.scale
            if self._hides_forces:
                own = field[:, :, 0].ravel()
                row = np.concatenate([row, own - own @ self._possible.T @ self._possible])
            rows.append(row)
        return normalised(np.reshape(rows, (len(rows), self._width)))

    def _motions(self, step: Theorem) -> list[np.ndarray]:
        if step.theorem == ENERGY:
            return [self.planner.twists[:, :, None]]
        if step.theorem == TWO_FORCES:
            return list(self._every_axis[:, :, None]) if self.has_two_forces(step) else []
        axis = self.planner.axis(Projection(step.direction, step.point))
        return [] if axis is None else [axis]
