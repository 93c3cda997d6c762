"""Which velocity, acceleration, inertia, energy or torsor an expected answer is, or holds."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import permutations, product
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia
from meca.mechanics.moving_frames import DynamicSplit
from meca.mechanics.solids import Solid
from meca.mechanics.torsors import Torsor
from meca.symbolic.algebra import monomials
from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import Samples, named
from meca.teaching.diagnosis import causes
from meca.teaching.diagnosis.motion import Change, Motion
from meca.teaching.diagnosis.points_and_bases import points_near
from meca.teaching.diagnosis.scene import Scene, symbols_of
from meca.teaching.diagnosis.terms import Form

View = tuple[Any, ...]  # the columns taken, and the frame and axis they are projected on
_HALVES = (slice(0, 3), slice(3, 6))


def _seen(motion: Motion, value: np.ndarray, view: View) -> np.ndarray:
    columns, frame, index = view
    if frame is None:
        return value[:, columns]
    return (value[:, columns] * motion.axes(frame)[..., index]).sum(axis=1, keepdims=True)


class Recognition:
    """The slips of mechanics that `form` allows. `basis` is that of its components, if any.

    They are given at the `rows` of `samples`, which may be other points than the form's.
    """

    def __init__(
        self, scene: Scene, form: Form, basis: Frame | None, samples: Samples, rows: slice
    ) -> None:
        self.scene, self.form, self.basis = scene, form, basis
        self.samples, self.rows = samples, rows
        self.present = set(named(term.coefficient for term in form.terms).values())
        self.is_whole = False  # whether the answer is such a quantity, and nothing more

    def changes(self) -> Iterator[Change]:
        """What each slip adds to the expected value."""
        frames = self.scene.every(Frame)
        roots = dict.fromkeys(vectors.lineage(frame)[-1] for frame in frames)
        if not self.present or self.form.width not in (1, 3, 6, 9):
            return
        for basis in [self.basis] if self.basis else list(roots)[:2]:
            if isinstance(basis, Frame):
                with suppress(MecaError):  # points or frames that nothing links
                    yield from self._in_family(basis, frames)

    def _motion(self, samples: Samples, rows: slice, basis: Frame) -> Motion:
        given, count = self._rates, len(range(len(samples))[rows])
        return Motion(Points(lambda q: samples.value(given.get(q, q)).real[rows], count), basis)

    @cached_property
    def _rates(self) -> dict[Any, Any]:
        return self.scene.rates_given(self.present)

    def _in_family(self, basis: Frame, frames: list[Frame]) -> Iterator[Change]:
        free = self._motion(self.form.samples, slice(None), basis)
        there = self._motion(self.samples, self.rows, basis)
        lines = (vectors.lineage(frame) for frame in [basis, *frames])
        frames = list(dict.fromkeys(f for x in lines if x[-1] is free.root for f in x))[:8]
        linked = set(points_near([frame.origin for frame in frames]))
        named_points = [*(x.point for x in self.scene.every(Torsor)), *self.scene.every(Point)]
        named_points += [frame.origin for frame in frames]
        points = [point for point in dict.fromkeys(named_points) if point in linked][:12]
        axes = [(None, 0)] if self.form.width > 1 else self._axes(frames)
        if not any(isinstance(quantity, sp.Derivative) for quantity in self.present):
            yield from self._inertias(free, there, points, frames, linked)
            yield from self._unit_product(free, frames)
        if self.is_whole or self.form.width == 9:
            return
        if self.present & self.scene.masses or self.present & self.scene.sizes:
            yield from self._inertial_forces(free, there)
            yield from self._kinetics(free, there, points[:6], axes)
        if not self.is_whole and not self.present & self.scene.masses:
            yield from self._kinematics(free, there, points, frames, axes)

    @staticmethod
    def _axes(frames: list[Frame]) -> list[Any]:
        return list(dict.fromkeys(vectors._oldest(unit)[1] for unit in product(frames, range(3))))

    def _is(self, value: np.ndarray) -> bool:
        margin = 1e-7 * self.form.size.sum(axis=1, keepdims=True)
        return value.shape == self.form.value.shape and bool(
            np.all(abs(value - self.form.value) <= margin)
        )

    def _inertias(
        self, free: Motion, there: Motion, points: list[Point], frames: list[Frame], linked: set
    ) -> Iterator[Change]:
        """Where the answer is a matrix of inertia, one of its moments, or a centre."""

        def seen(motion: Motion, value: np.ndarray, frame: Frame, index: int | None) -> np.ndarray:
            axes = motion.axes(frame)
            value = axes.mT @ value @ axes if value.ndim == 3 else axes.mT @ value[..., None]
            if index is None:
                return value.reshape(len(value), -1)
            return value[:, index, [index % value.shape[2]]]

        views = list(product(frames, range(3) if self.form.width == 1 else [None]))
        for inertia in self.scene.every(Inertia)[:12]:
            parts = inertia._parts
            if inertia.centre not in linked or not inertia.mass.free_symbols & self.present:
                continue
            for point in points:
                matrix: Any = sum(
                    free.central(p) + free.shift(p.mass, p.centre, point) for p in parts
                )
                for view in views:
                    slips: Iterator[Change]
                    if self._is(seen(free, matrix, *view)):
                        slips = ((x, (why,)) for x, why in there.inertia_slips(inertia, point))
                    elif parts[1:] and self._is(
                        seen(free, free.offset(point, inertia.centre), *view)
                    ):
                        slips = there.centre_slips(inertia, point)
                    else:
                        continue
                    self.is_whole = True
                    yield from ((seen(there, change, *view), why) for change, why in slips)
                    yield from self._other_coefficient()
                    return

    def _other_coefficient(self) -> Iterator[Change]:
        """Where all that an inertia holds is a mass and one length."""
        if len(self.present) == 2 and len(self.present & self.scene.masses) == 1:
            for right, wrong in permutations((1, 1 / 2, 1 / 3, 1 / 4, 1 / 12, 2 / 5), 2):
                change = (wrong / right - 1) * self.form.value[self.rows]
                yield change, (causes.FORMULA._replace(weak=True),)

    def _unit_product(self, free: Motion, frames: list[Frame]) -> Iterator[Change]:
        units = [free.axes(frame)[..., index] for frame, index in self._axes(frames)]
        is_axis = any(self._is(unit) or self._is(-unit) for unit in units)
        pairs = product(units, units) if self.form.width == 3 and not is_axis else ()
        if any(self._is(np.cross(u, v)) for u, v in pairs):
            yield -2 * self.form.value[self.rows], (causes.CROSS,)

    def _inertial_forces(self, free: Motion, there: Motion) -> Iterator[Change]:
        for split in self.scene.every(DynamicSplit) if self.form.width == 3 else ():
            forces = [-torsor.resultant for torsor in split]
            relative, carried, coriolis = (there.vector(force) for force in forces)
            for rank, force in ((1, carried), (2, coriolis)):
                if self._is(free.vector(forces[rank])):
                    yield -2 * force, (causes.INERTIAL_SIGN._replace(weak=False),)
            if self._is(free.vector(forces[1])):
                yield coriolis + relative, (causes.NOT_FROZEN,)
                yield coriolis, (causes.NOT_FROZEN,)

    def _kinematics(
        self, free: Motion, there: Motion, points: list[Point], frames: list[Frame], axes: list[Any]
    ) -> Iterator[Change]:
        wanted, margin = (
            self.form.value.real[:, -3:],
            1e-7 * self.form.size.sum(axis=1, keepdims=True),
        )

        def candidates() -> Iterator[tuple[np.ndarray, Callable[..., Iterator[Change]], tuple]]:
            for point in points:
                if self.form.width < 6:
                    yield free.place(point)[2], there.acceleration_slips, (point,)
                for frame, reference in product(frames, frames if self.basis else [free.root]):
                    value = free.field(point, frame) - free.field(point, reference)
                    slips = there.twist_slips if self.form.width == 6 else there.velocity_slips
                    if self.form.width < 6 or self._turns_as(free, frame, reference):
                        yield value, slips, (point, frame, reference)
            for frame, reference in product(frames, frames) if self.form.width == 3 else ():
                yield free.spin(frame) - free.spin(reference), there.spin_slips, (frame, reference)
            for vector in self.scene.every(Vector)[:12] if self.form.width == 3 else ():
                if all(frame in frames for _, frame in vector.args):
                    yield free.derivative(vector), there.derivative_slips, (vector,)

        found = []
        for value, slips, arguments in candidates():
            for view in ((slice(None), *axis) for axis in axes):
                if np.all(abs(_seen(free, value, view) - wanted) <= margin):
                    found.append((slips, arguments, view))
        # The same vector is often the velocity of many points, in many motions: take the plainest.
        found.sort(key=lambda item: len(item[1]) == 3 and item[1][2] is not free.root)
        for slips, arguments, view in found[:3]:
            self.is_whole = True
            for change, why in slips(*arguments):
                change = _seen(there, change, view)
                yield np.pad(change, ((0, 0), (self.form.width - change.shape[1], 0))), why

    def _turns_as(self, free: Motion, frame: Frame, reference: Frame) -> bool:
        gap = free.spin(frame) - free.spin(reference) - self.form.value[:, :3]
        return bool(np.all(abs(gap) <= 1e-7 * self.form.size.sum(axis=1, keepdims=True)))

    def _kinetics(
        self, free: Motion, there: Motion, points: list[Point], axes: list[Any]
    ) -> Iterator[Change]:
        def counts(solid: Solid) -> bool:
            own = symbols_of(x for part in solid.inertia._parts for x in (part.mass, part.matrix))
            return bool(own & self.present) and vectors.lineage(solid.frame)[-1] is free.root

        systems = [system for system in self.scene.systems if all(map(counts, system))][:5]
        singles = tuple(system[0] for system in systems if len(system) == 1)
        systems += [singles] if len(singles) > 1 and singles not in systems else []
        views = [(half, *axis) for half in _HALVES for axis in axes]
        views = [(slice(None), None, 0)] if self.form.width == 6 else views
        found = []
        for system, point, order in product(systems, points, (2, 1)):
            value = free.torsor(system, point, order)
            tried = [v for v in views if v[0] != _HALVES[0] or point is points[0]]
            shares = self._shares([_seen(free, value, view) for view in tried])
            found += [
                (*s, system, point, order, v) for s, v in zip(shares, tried, strict=True) if s
            ]
        for system in systems if self.form.width == 1 else ():
            energy = sum(free.energies(system))
            if np.allclose(energy, self.form.value, rtol=1e-7, atol=0):
                self.is_whole = True
                yield from there.energy_slips(system)
        most = max((item[0] for item in found), default=0)
        for share, scale, system, point, order, view in [x for x in found if x[0] == most][:3]:
            self.is_whole |= share == 1 and abs(scale - 1) < 1e-6
            for change, why in there.torsor_slips(system, point, order):
                yield scale * _seen(there, change, view), why

    @cached_property
    def _terms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The weight of each row, the values of the monomials, and the matrix that fits them."""
        form = self.form
        weights = np.nan_to_num(1 / (form.size.sum(axis=1, keepdims=True) + 1e-300))
        terms = (
            x._replace(coefficient=m) for x in form.terms for m in monomials(x.coefficient, 120)
        )
        columns = np.nan_to_num([(form.total([x]).real * weights).ravel() for x in terms]).T
        norms = np.linalg.norm(columns, axis=0) + 1e-300
        return weights, columns, np.linalg.pinv(columns / norms, 1e-10) / norms[:, None]

    def _shares(self, values: list[np.ndarray]) -> Iterator[tuple[float, float] | None]:
        """If a multiple of a value is some of the form's terms: their share, and the multiple."""
        weights, columns, fitting = self._terms
        targets = np.array([(value * weights).ravel() for value in values]).T
        fits = fitting @ targets
        gaps, sizes = (np.linalg.norm(x, axis=0) for x in (columns @ fits - targets, targets))
        for fit, gap, size in zip(fits.T, gaps, sizes, strict=True):
            used = fit[abs(fit) > 1e-5] if gap < 1e-6 * size else fit[:0]
            alike = len(used) and np.ptp(used) < 1e-5
            yield (len(used) / len(fit), 1 / used[0]) if alike else None
