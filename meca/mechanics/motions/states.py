"""The positions and speeds of a system: assembled if its motion is imposed, else integrated."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from meca.errors import MecaError
from meca.mechanics.mechanisms.assembly import CLOSED, CompiledClosure, Linkage
from meca.mechanics.mechanisms.closure import ClosureCondition
from meca.mechanics.mechanisms.sweeps import sweep
from meca.mechanics.motions.givens import Givens
from meca.mechanics.simulation.integration import Stepper, integrate, solve_linear
from meca.mechanics.simulation.state_form import StateForm, names
from meca.symbolic.compiling import compiled, evaluated
from meca.symbolic.elimination import linear_parts
from meca.symbolic.rows import independent, null_space
from meca.symbolic.time import highest_order, t

_ALONG, _ECHO = sp.Function("#along", real=True)(t), sp.Function("#echo", real=True)(t)
_APART = "Le mécanisme ne s'assemble pas, ou il est à un point mort."
_STOPPED = "Les courbes s'arrêtent là où le mécanisme arrive à un point mort."
_NUDGE, _REGULAR = 0.2, 1e-3  # in radians or sizes; the least singular value, far from a dead point
_EFFORT = 1e-5, 9000  # the relative error of a step, and the most evaluations

Numbers = Mapping[sp.Expr, Any]


class Coordinates:
    """`free` are the variables that the closure leaves free, and `started` those with their speeds.

    Of two variables that are tied, the one that comes first in the initial values is the free one.
    """

    def __init__(self, form: StateForm, givens: Givens) -> None:
        self._form, self._givens = form, givens
        self._positions = [q for q in form.state if not highest_order(q)]
        self._speeds = [q for q in form.state if highest_order(q)]
        ties = [row for row, _ in form.conditions if form.state and row.has(*form.state)]
        self._closing = [row for row in ties if not highest_order(row)]
        self._closures: dict[sp.Expr, CompiledClosure] = {}
        self._latest: dict[tuple[sp.Expr, int], dict[sp.Expr, np.ndarray]] = {}
        self._starts = compiled(list(givens.starts.values()), [*givens.slots.values()])
        rows = [row for row in ties if highest_order(row)]
        entries = [e for row in rows for e in linear_parts(row, self._speeds)]
        self._speed_ties = compiled(entries, form.arguments)

        self._branch: dict[sp.Expr, float] = {}
        self.free = self._independent(self._positions, self._ways())
        state, obstacle = self._assembled({}, t, np.zeros(1))
        if obstacle:
            raise MecaError(f"{obstacle} Changez les dimensions, ou la position de départ.")
        self._branch = dict(zip(form.state, state[0], strict=True))
        slopes = self._speed_table({}, np.zeros(1), state)[0, :, :-1]
        sizes = np.maximum(abs(slopes).max(axis=1, keepdims=True, initial=0), 1e-9)
        self.started = self.free + self._independent(self._speeds, null_space(slopes / sizes))

    def over(self, numbers: Numbers, along: sp.Expr, points: np.ndarray) -> tuple[np.ndarray, str]:
        """The state at each point, one row each, and what stopped the mechanism if anything did."""
        if self.free and along != t:
            raise MecaError(
                f"Le mouvement de {names(self.free)} est libre : il se trace en fonction de t. "
                "Pour une autre abscisse, imposez-le dans data."
            )
        if self.free:
            start, obstacle = self._assembled(numbers, t, np.zeros(1))
            start = self._launched(numbers, np.zeros(1), start)
            return self._integrated(numbers, start[0], points), obstacle
        states, obstacle = self._assembled(numbers, along, points)
        times = points if along == t else np.zeros(len(points))
        return self._launched({**numbers, along: points}, times, states), obstacle

    def _independent(self, columns: Sequence[sp.Expr], ways: np.ndarray) -> list[sp.Expr]:
        """Columns that are enough to tell how far each of the `ways` has been gone."""
        ranked = [q for q in (*self._givens.initial, *columns) if q in columns]
        return [ranked[k] for k in independent(ways[[columns.index(q) for q in ranked]].T)]

    def _ways(self) -> np.ndarray:
        """The changes of position that keep the loops closed at time 0, as columns."""
        if not self._closing:
            return np.eye(len(self._positions))
        closure, slots = self._closure(t), self._slots({})
        linkage = Linkage(closure, [slots[constant] for constant in closure.constants])
        moving, draw = np.array([v != _ALONG for v in closure.variables]), np.random.default_rng(0)
        attempts = (linkage.settle(linkage.scatter(draw) * moving, moving) for _ in range(40))
        state = next((state for state in attempts if state is not None), None)
        if state is None:
            raise MecaError(
                "Le mécanisme ne s'assemble pas avec ces données. Vérifiez les dimensions, et "
                "n'imposez pas plus de mouvements qu'il n'a de mobilités."
            )
        slopes = dict(zip(closure.variables, linkage.evaluate(state)[1].T, strict=True))
        absent = np.zeros(len(closure.residuals))
        return null_space(np.column_stack([slopes.get(q, absent) for q in self._positions]))

    def _closure(self, along: sp.Expr) -> CompiledClosure:
        """The ties between positions, with the abscissa as one more variable, which drives them."""
        if along not in self._closures:
            table = {t: sp.S.Zero, self._givens.slots.get(along, t): _ALONG}
            rows = [row.xreplace(table | {q: q for q in self._positions}) for row in self._closing]
            conditions = [ClosureCondition(row, True) for row in rows]
            if not any(row.has(_ALONG) for row in rows):
                conditions.append(ClosureCondition(_ECHO - _ALONG, False))
            self._closures[along] = CompiledClosure(conditions, {*self._givens.angles})
        return self._closures[along]

    def _slots(self, numbers: Numbers) -> dict[sp.Expr, Any]:
        return dict(zip(self._givens.slots.values(), self._givens.listed(numbers), strict=True))

    def _initial(self, numbers: Numbers) -> dict[sp.Expr, Any]:
        values = self._starts(*self._givens.listed(numbers))
        return dict(zip(self._givens.starts, values, strict=True))

    def _assembled(
        self, numbers: Numbers, along: sp.Expr, points: np.ndarray
    ) -> tuple[np.ndarray, str]:
        """The positions, on the branch of the initial values; the speeds are left at 0."""
        initial = self._initial(numbers)
        found = {variable: initial.get(variable, 0.0) for variable in self.free}
        if self._closing:
            found |= self._followers(numbers, along, points, initial)
        states = np.zeros((len(points), len(self._form.state)))
        for k, quantity in enumerate(self._form.state):
            states[:, k] = found.get(quantity, 0)
        reached = np.isfinite(states).all(axis=1)
        return states, "" if reached.all() else _STOPPED if reached.any() else _APART

    def _followers(
        self, numbers: Numbers, along: sp.Expr, points: np.ndarray, initial: Numbers
    ) -> dict[sp.Expr, np.ndarray]:
        """The positions that the closure decides, followed each way from the stated abscissa."""
        closure, tied = self._closure(along), [q for q in self._positions if q not in self.free]
        values = self._slots(numbers) | {q: initial.get(q, 0.0) for q in self.free}
        before = self._latest.get((along, len(points)))
        found = before and _nudged(closure, values | {_ALONG: points, _ECHO: points}, before)
        if not found:
            near = {q: v for q, v in {**initial, **self._branch}.items() if q in closure.variables}
            origin = numbers.get(along, self._givens.numbers.get(along, 0))
            found = {variable: np.full(len(points), np.nan) for variable in tied}
            for side in filter(np.any, (points >= origin, points < origin)):
                ranks = np.flatnonzero(side)[abs(points[side] - origin).argsort()]
                swept = sweep(closure, _ALONG, [origin, *points[ranks]], values, near, 0, 0)
                for variable in tied:
                    found[variable][ranks] = swept[variable][1:]
        self._latest[along, len(points)] = found
        return found

    def _speed_table(self, numbers: Numbers, times: np.ndarray, states: np.ndarray) -> np.ndarray:
        """For each instant and each tie, the factors of the speeds and then the other terms."""
        table = evaluated(self._speed_ties, times, *states.T, *self._givens.listed(numbers))
        width = len(self._speeds) + 1
        return np.nan_to_num(table.T).reshape(len(times), len(table) // width, width)

    def _launched(self, numbers: Numbers, times: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The states with their speeds: the initial ones, and those that follow from them."""
        if not self._speeds:
            return states
        initial, table = self._initial(numbers), self._speed_table(numbers, times, states)
        tied = np.array([speed not in self.started for speed in self._speeds])
        speeds = np.tile([initial.get(q, 0.0) for q in self._speeds] * ~tied, (len(times), 1))
        gaps = table[..., :-1] @ speeds[..., None] + table[..., -1:]
        speeds[:, tied] = -(np.linalg.pinv(table[..., :-1][..., tied], 1e-9) @ gaps)[..., 0]
        states[:, [self._form.state.index(speed) for speed in self._speeds]] = speeds
        return states

    def _integrated(self, numbers: Numbers, start: np.ndarray, points: np.ndarray) -> np.ndarray:
        """The state at some instants, from `start` at 0; NaN from where it cannot be followed."""
        form, listed, times = self._form, self._givens.listed(numbers), np.append(0, points)
        table = evaluated(form.over_time, np.zeros(1), *start, *listed).reshape(form.shape)
        is_regular = np.linalg.matrix_rank(np.nan_to_num(table[:, :-1])) == len(table)
        solve = solve_linear if is_regular else _least_squares
        stepper = Stepper(form, tuple(form.entries), listed, times, *_EFFORT, live=True)
        states = np.where(times == 0, start[:, None], np.nan)
        with suppress(MecaError):
            integrate(form, listed, times, states, stepper, solve)
        return states.T[1:]


def _least_squares(_: StateForm, matrix: np.ndarray, side: np.ndarray, time: float) -> np.ndarray:
    """A slider may leave some actions undetermined, and the motion still be known."""
    return np.linalg.lstsq(matrix, side, 1e-10)[0]


def _nudged(closure: CompiledClosure, values: Numbers, before: Numbers) -> dict[sp.Expr, Any]:
    """All the positions at once, from those for the slider's last value; nothing if it went far.

    This is several times quicker than following the branch again.
    """
    linkage = Linkage(closure, [values[constant] for constant in closure.constants])
    columns = np.broadcast_arrays(*({**values, **before}[q] for q in closure.variables))
    start = np.column_stack(columns) / linkage.units
    states, moving = start.copy(), np.array([q in before for q in closure.variables])
    for _ in range(6):
        gaps, slopes = linkage.evaluate(states)
        across = slopes[..., moving].swapaxes(1, 2)
        square = across @ slopes[..., moving]
        if not abs(states - start).max() < _NUDGE or not np.isfinite(square).all():
            break
        if np.linalg.eigvalsh(square).min() < _REGULAR**2:
            break
        if abs(gaps).max() < CLOSED:
            found = zip(closure.variables, (states * linkage.units).T, strict=True)
            return {q: column for q, column in found if q in before}
        states[:, moving] -= np.linalg.solve(square, across @ gaps[..., None])[..., 0]
    return {}
