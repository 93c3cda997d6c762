"""Seeded states of a whole problem: values of all its quantities that satisfy all its laws.

`Samples` solves a question's few constraints for chosen quantities. Here the laws are many, may
repeat one another, and hold data of any size, so every quantity gives way a little.
"""

import zlib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import ENOUGH, Key, key_of, named

_DRAWN, _TRIED, _COUNT = 3000, 300, 120  # then left by the bounds; then by the positions
_MOST_STEPS = 25
_RANK = 1e-8


class States(Points):
    """Points where the `laws` and the `bounds` are true, and some quantities have `values`.

    The laws are solved first for the `unknowns`, and for a left-hand side that stands alone. No
    point is left if they contradict one another.

    >>> x, y = sp.symbols("x y", real=True)
    >>> states = States([sp.Eq(x**2 + y**2, 25)], [y > 0], {x: 3})
    >>> bool(np.allclose(states.value(y), 4))
    True
    """

    def __init__(
        self,
        laws: Sequence[sp.Eq],
        bounds: Sequence[Any] = (),
        values: Mapping[sp.Expr, Any] | None = None,
        unknowns: Collection[sp.Expr] = (),
    ) -> None:
        super().__init__(self._column, _DRAWN)
        self._laws, self._bounds = [law.lhs - law.rhs for law in laws], list(bounds)
        self._named = named([*laws, *bounds, *unknowns])
        lone = (law for law in laws if law.lhs in self._named.values())
        self._alone = {key_of(law.lhs): law.rhs for law in lone}
        waves = sp.Tuple(*laws).atoms(sp.sin, sp.cos, sp.tan)
        self._angles = named(waves).keys() & named(bounds).keys()  # which must not skip a turn
        self._given = {key_of(q): float(value) for q, value in (values or {}).items()}
        self._unknowns = set(map(key_of, unknowns))
        self._positive = {key for key, quantity in self._named.items() if quantity.is_positive}
        signs = (bound.gts for bound in bounds if bound.lts == 0)
        self._positive |= {key_of(q) for q in signs if q in self._named.values()}
        self._columns: dict[Key, np.ndarray] = {}
        with np.errstate(all="ignore"):
            for bound in bounds:  # which makes it likely that they still hold in the end
                if self.holds(bound).sum() >= _TRIED:
                    self._keep(self.holds(bound))
            self._keep(np.arange(len(self)) < (_TRIED if bounds else _COUNT))
            self._impose()

    @property
    def exist(self) -> bool:
        """Whether there are enough to judge by."""
        return len(self) >= ENOUGH

    def is_constant(self, expression: sp.Expr) -> bool:
        """Whether the laws and the values leave it one value."""
        values, sizes = self.sized(expression)
        return bool(np.all(abs(values - values[0]) <= 1e-7 * sizes))

    def with_other_unknowns(self) -> Points:
        """The same states, with other values for the unknowns that the laws leave undetermined."""
        keys = sorted(self._unknowns - self._given.keys())
        if not (keys and self._laws):
            return self
        with np.errstate(all="ignore"):
            slopes = self._linearised(self._laws, keys)[2]
            push = np.cos(np.arange(1, len(keys) + 1))
            shifts = push - _inverse(slopes, np.ones(len(keys))) @ slopes @ push
        shifts = np.where(abs(shifts) < 1e-6, 0, shifts)
        moved = {key: self._columns[key] + shifts[:, k] for k, key in enumerate(keys)}
        return self._points(moved)

    def _column(self, quantity: sp.Expr) -> np.ndarray:
        """Half the values are near 1, and half are spread out: more so if they must match data."""
        key = key_of(quantity)
        if key in self._given:
            return np.full(len(self), self._given[key])
        if key not in self._columns:
            draws = np.random.default_rng(zlib.crc32(repr(key).encode())).random((2, _DRAWN))
            size, side = draws[:, self._kept]
            spread = 10 ** (5 * size - 2) if self._given else 10 ** (3 * size - 1.5)
            size = np.where(self._kept % 2, spread, 0.2 + 3 * size)
            is_positive = key in self._positive or quantity.is_positive
            self._columns[key] = size if is_positive else np.where(side < 0.5, size, -size)
        return self._columns[key]

    def _keep(self, mask: np.ndarray) -> None:
        self._kept, self._known = self._kept[mask], {}
        self._columns = {key: column[mask] for key, column in self._columns.items()}

    def _impose(self) -> None:
        """Positions, speeds, then accelerations and actions. Each stage tries to spare the last."""
        stages: dict[int, list[sp.Expr]] = {}
        for law in self._laws:
            keys = named([law])
            orders = (2 if key in self._unknowns else key[1] for key in keys)
            stages.setdefault(max(orders, default=0), []).append(law)
        done: list[sp.Expr] = []
        for order, laws in sorted((stages or {0: []}).items()):
            settled = named(done).keys() - self._given.keys()
            new = named(laws).keys() - settled - self._given.keys()
            weights = {key: self._weight(key) for key in sorted(new)}
            self._start([key for key in self._alone if key in new])
            columns, solved = self._solved(laws, weights)
            if solved.sum() < len(self) / 3 and settled:
                weights |= {key: self._weight(key) / 10 for key in sorted(settled)}
                columns, solved = self._solved(done + laws, weights)
            self._columns |= columns
            self._keep(solved)
            done += laws
            later = named(law for rank in stages if rank > order for law in stages[rank])
            pending = later.keys() - named(done).keys() - self._given.keys()
            ready = [bound for bound in self._bounds if pending.isdisjoint(named([bound]))]
            for bound in ready:
                self._keep(self.holds(bound))
            if len(ready) == len(self._bounds):
                self._keep(np.arange(len(self)) < _COUNT)
            if not len(self):
                return

    def _start(self, keys: list[Key]) -> None:
        """Give some quantities the values of their formulas, which is most of the way."""
        for key in keys:
            found, drawn = self.value(self._alone[key]), self._column(self._named[key])
            is_fit = np.isfinite(found) & (found.imag == 0)
            is_fit &= (found.real > 0) | (key not in self._positive)
            self._columns[key], self._known = np.where(is_fit, found.real, drawn), {}

    def _weight(self, key: Key) -> float:
        """How readily a quantity gives way: a size or a mass hardly does."""
        if key in self._unknowns or key in self._alone:
            return 1
        if not self._named[key].is_Symbol:
            return 0.1
        return 0.003 if key in self._positive else 0.01

    def _linearised(
        self, laws: list[sp.Expr], keys: list[Key], values: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """At each point: the laws' gaps, their sizes, and their slopes along the `keys`."""
        values = self._values(keys) if values is None else values
        count, steps = len(keys), 1e-5 * abs(values) + 1e-10
        moves = np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])
        tried = {key: values[:, k] + moves[:, [k]] * steps[:, k] for k, key in enumerate(keys)}
        points = self._points(tried)
        shape = len(moves), len(self)
        found = np.array([[np.broadcast_to(x, shape) for x in points.sized(law)] for law in laws])
        gaps = np.where(abs(found[:, 0].imag) <= 1e-12 * abs(found[:, 1]), found[:, 0].real, np.nan)
        slopes = (gaps[:, 1 : count + 1] - gaps[:, count + 1 :]).transpose(2, 0, 1)
        slopes = np.nan_to_num(slopes / (2 * steps[:, None]), posinf=0, neginf=0)
        return gaps[:, 0].T, found[:, 1, 0].real.T, slopes

    def _values(self, keys: list[Key]) -> np.ndarray:
        return np.reshape([self._column(self._named[key]) for key in keys], (-1, len(self))).T

    def _solved(
        self, laws: list[sp.Expr], weights: dict[Key, float]
    ) -> tuple[dict[Key, np.ndarray], np.ndarray]:
        """Newton's method at all the points together: the new values, and where they are right."""
        keys = list(weights)
        if not laws:
            return {}, np.ones(len(self), bool)
        is_angle = [key in self._angles for key in keys]
        values, stays_positive = self._values(keys), [key in self._positive for key in keys]
        shares = [0.0]
        for tried in range(_MOST_STEPS):
            gaps, sizes, slopes = self._linearised(laws, keys, values)
            margins = 1e-11 * sizes + 1e-15 * abs(slopes).sum(axis=2)
            solved = np.all(abs(gaps) <= margins, axis=1)
            if not keys:
                return {}, solved
            inverse = _inverse(slopes, np.array([*weights.values()]))
            steps = np.einsum("nkr,nr->nk", inverse, np.nan_to_num(gaps))
            moved = values - steps / np.max(abs(steps) * is_angle, axis=1, initial=1, keepdims=True)
            values = np.where(stays_positive & (moved <= 0), values / 3, moved)
            shares.append(solved.mean())
            if shares[-1] > 0.9 or (tried > 6 and shares[-3] + 0.05 > shares[-1] > 0.4):
                break
        noise = 1e-11 * np.einsum("nkr,nr->nk", abs(inverse), np.nan_to_num(sizes)) + 1e-20
        values = np.where(abs(values) < noise, 0, values)  # no relative test accepts 1e-17 for 0
        columns = dict(zip(keys, values.T, strict=True))
        solved = self._points(columns).vanish(laws, 1e-10) & np.all(abs(values) < 1e9, axis=1)
        return columns, solved & np.all((values > 1e-9) | ~np.array(stays_positive), axis=1)

    def _points(self, columns: Mapping[Key, np.ndarray]) -> Points:
        """The same points, with other values for some quantities."""
        return Points(lambda q: columns.get(key_of(q), self._column(q)), len(self))


def _inverse(slopes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The smallest weighted moves that close each gap, whatever the units of rows and columns."""
    rows = np.linalg.norm(slopes, axis=2, keepdims=True)
    rows = np.where((rows > 0) & np.isfinite(rows), rows, np.inf)
    columns = np.linalg.norm(slopes / rows, axis=1, keepdims=True) / weights
    columns = np.where(columns > 1e-9, columns, np.inf)
    inverse = np.linalg.pinv(slopes / rows / columns, rcond=_RANK)
    return inverse / columns.transpose(0, 2, 1) / rows.transpose(0, 2, 1)
