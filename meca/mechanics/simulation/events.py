"""Where the equations change abruptly, in time or with the state.

An integrator sees the equations at the ends of its steps only, and strides over a bump or a pulse
that lies between them. So each step is checked against what the formulas are made of.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from meca.symbolic.compiling import compiled, evaluated
from meca.symbolic.time import quantities, t

Path = Callable[[float | np.ndarray], np.ndarray]  # the state along a step, a column an instant

_GENTLE = AppliedUndef, sp.Piecewise, sp.sin, sp.cos
_ZOOM = np.linspace(0, 1, 33)
_ENDS = np.array([0, 1e-6, 1 - 1e-6, 1])  # of a step, each with a neighbour that gives the slope


class Shapes(NamedTuple):
    """What may be abrupt in some formulas. `values` gives the rows that the masks sort."""

    values: Callable
    signs: np.ndarray  # the formulas switch where it changes sign
    wholes: np.ndarray  # they switch where it passes a whole number
    curves: np.ndarray  # a switch or a peak may lie where it turns back
    arguments: np.ndarray  # a peak may also lie where it is zero
    peaks: np.ndarray  # an exponential or a power, which may be narrow at any height
    fronts: np.ndarray  # another function, such as tanh, whose size is about 1
    angles: np.ndarray  # of a sine in a curve, which turns back twice a turn


@lru_cache(maxsize=64)
def shapes_of(formulas: tuple[sp.Expr, ...], arguments: tuple[sp.Expr, ...]) -> Shapes | None:
    """None if nothing in the formulas can be abrupt."""
    nodes = sp.Tuple(*formulas).atoms(Relational, sp.Function, sp.Max, sp.Min, sp.Pow)
    found = {pair for node in nodes if node.has(t) for pair in _watched(node)}
    for kind, inner in list(found):
        if kind in ("signs", "wholes", "arguments", "curves"):
            found |= {("curves", inner)}
            found |= {("angles", wave.args[0]) for wave in inner.atoms(sp.sin, sp.cos)}
        if kind in ("signs", "arguments") and inner.is_Mul:
            found |= {("arguments", factor.as_base_exp()[0]) for factor in inner.args}
    rows = [(kind, e) for kind, e in found if e.has(t) and quantities(e) <= {*arguments}]
    if not rows:
        return None
    kinds, expressions = zip(*sorted(rows, key=sp.default_sort_key), strict=True)
    masks = (np.array(kinds) == kind for kind in Shapes._fields[1:])
    return Shapes(compiled(expressions, arguments), *masks)


def _watched(node: sp.Basic) -> list[tuple[str, sp.Expr]]:
    """The expressions that tell where one function is abrupt, each with its field of `Shapes`."""
    first = node.args[0]
    if isinstance(node, Relational | sp.Max | sp.Min):
        return [("signs", a - b) for a, b in combinations(node.args, 2)]
    if isinstance(node, sp.Heaviside | sp.sign | sp.Abs):
        return [("signs", first)]
    if isinstance(node, sp.floor | sp.ceiling | sp.frac):
        return [("wholes", first)]
    if isinstance(node, sp.Mod):
        return [("wholes", first / node.args[1])]
    if node.is_Pow:
        if node.exp.is_Number and 0 < node.exp <= 8:
            return []
        return [("peaks", node), ("curves", first), ("arguments", node.exp)]
    if isinstance(node, _GENTLE):
        return []
    kind = "peaks" if isinstance(node, sp.exp) else "fronts"
    return [(kind, node), *(("arguments", argument) for argument in node.args)]


class Event(NamedTuple):
    """An instant within a step. The step holds up to a switch; up to a peak, it is taken again."""

    time: float
    is_switch: bool


class Watch:
    """Finds what a step has passed over. A switch counts once it is passed by more than `noise`."""

    def __init__(self, shapes: Shapes, size: int, numbers: list[float], noise: float) -> None:
        self._shapes, self._size, self._numbers, self._noise = shapes, size, numbers, noise

    def begin(self, time: float, state: np.ndarray) -> None:
        """Note the range that each switch stays in while the formulas do not change."""
        now = self._along(lambda _: state[:, None], np.array([time]))
        signs, wholes = self._shapes.signs[:, None], self._shapes.wholes[:, None]
        low = np.select([wholes, signs & (now >= 0)], [np.floor(now), 0], -np.inf)
        high = np.select([wholes, signs & (now <= 0)], [np.floor(now) + 1, 0], np.inf)
        self._low, self._high = low - self._noise, high + self._noise
        columns = self._low[:, 0], self._high[:, 0], self._shapes.curves, self._shapes.angles
        self._rows = list(zip(*(column.tolist() for column in columns), strict=True))

    def first(self, path: Path, start: float, end: float) -> Event | None:
        """The first event of a step, if it has any."""
        # Steps shrink without end before a large jump, so one that is this near is stepped across.
        ahead = end + 1e-12 * abs(end)
        near = 1e-6 * (end - start)
        table = self._along(path, np.array([start, start + near, end - near, end, ahead]))
        if self._is_quiet(table):
            return None
        angles = table[self._shapes.angles]
        if (quarters := abs(angles[:, 3] - angles[:, 0]).max(initial=0) / (np.pi / 2)) > 1:
            return Event(start + 0.9 * (end - start) / quarters, False)
        switch = None
        if self._switched(table)[-1]:
            end, after = self._change(path, start, ahead, self._switched)
            switch, table = Event(after, True), self._along(path, start + (end - start) * _ENDS)
        for time in sorted(self._suspects(path, start, end, table)):
            there = self._along(path, np.array([time]))
            if self._switched(there)[0]:
                return Event(self._change(path, start, time, self._switched)[1], True)
            if self._stands_out(there, table[:, [0, 3]]):
                return Event(time, False)
        return switch

    def _along(self, path: Path, times: np.ndarray) -> np.ndarray:
        states = path(times)[: self._size]
        table = evaluated(self._shapes.values, times, *states, *self._numbers)
        return np.maximum(np.minimum(table, 1e100), -1e100)

    def _is_quiet(self, table: np.ndarray) -> bool:
        """A first look, which clears most steps: on so few numbers, numpy is slower than a loop."""
        for values, row in zip(table.tolist(), self._rows, strict=True):
            (first, second, late, last, ahead), (low, high, is_curve, is_angle) = values, row
            if ahead < low or ahead > high or first * last < 0:
                return False
            if is_curve and (second - first) * (late - last) > 0:
                return False
            if is_angle and abs(last - first) > 1:
                return False
        return True

    def _switched(self, table: np.ndarray) -> np.ndarray:
        return ((table < self._low) | (table > self._high)).any(0)

    def _stands_out(self, there: np.ndarray, ends: np.ndarray) -> bool:
        """Whether a function has a value there that neither end of the step lets one guess."""
        sizes = np.maximum(abs(np.hstack([there, ends])).max(1), self._shapes.fronts)
        unlike = abs(there - ends).min(1) > 0.1 * sizes
        return bool(unlike[self._shapes.peaks | self._shapes.fronts].any())

    def _suspects(self, path: Path, start: float, end: float, table: np.ndarray) -> Iterator[float]:
        """The instants at which a curve turns back, or an argument is zero."""
        rises, falls = table[:, 1] - table[:, 0], table[:, 2] - table[:, 3]
        is_clear = np.minimum(abs(rises), abs(falls)) > 1e-13 * abs(table[:, 0])
        for row in np.flatnonzero(self._shapes.curves & is_clear & (rises * falls > 0)):
            yield self._summit(path, start, end, row, np.sign(rises[row]))
        for row in np.flatnonzero(self._shapes.arguments & (table[:, 0] * table[:, 3] < 0)):

            def crossed(rows: np.ndarray, row: np.intp = row) -> np.ndarray:
                return rows[row] * table[row, 3] > 0

            yield self._change(path, start, end, crossed)[1]

    def _summit(self, path: Path, start: float, end: float, row: np.intp, sign: float) -> float:
        for _ in range(6):
            times = start + (end - start) * _ZOOM
            best = int((sign * self._along(path, times)[row]).argmax())
            start, end = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
        return times[best]

    def _change(self, path: Path, start: float, end: float, test: Callable) -> tuple[float, float]:
        """Two instants as close as can be, on either side of the first where `test` holds."""
        for _ in range(10):
            times = np.linspace(start, end, len(_ZOOM))
            holds = test(self._along(path, times))
            holds[0], holds[-1] = False, True
            start, end = times[holds.argmax() - 1], times[holds.argmax()]
            if end - start <= 1e-14 * abs(end):
                break
        return start, end
