"""Seeded numeric points that respect symbols' assumptions and some equations and inequalities."""

import random
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.symbolic.evaluation import Points
from meca.symbolic.rows import balanced, independent
from meca.symbolic.time import quantities, t

Key = tuple[str, int]  # a name and an order of derivation

ENOUGH = 8
_COUNT = 240
_SMOOTH = (sp.sin, sp.cos, sp.tan, sp.exp, sp.sinh, sp.cosh, sp.tanh)
_POSITIVE = 60  # the first points are all positive, as lengths and masses are


@lru_cache(maxsize=4096)
def _quantities(expression: sp.Basic) -> frozenset[sp.Expr]:
    return frozenset(quantities(expression))


@lru_cache(maxsize=1024)
def key_of(quantity: sp.Expr) -> Key:
    """What identifies a quantity. A student's own ``Symbol("m")`` is the question's m."""
    order = quantity.derivative_count if isinstance(quantity, sp.Derivative) else 0
    base = quantity.expr if order else quantity
    return (base.name if base.is_Symbol or base.args == (t,) else str(base)), int(order)


@lru_cache(maxsize=4096)
def _keys(expression: sp.Basic) -> frozenset[Key]:
    return frozenset(map(key_of, _quantities(expression)))


def named(expressions: Iterable[sp.Basic]) -> dict[Key, sp.Expr]:
    """The quantities of expressions, in a fixed order. The first to bear a name keeps it."""
    found: dict[Key, sp.Expr] = {}
    for expression in expressions:
        for quantity in _quantities(expression):
            found.setdefault(key_of(quantity), quantity)
    return dict(sorted(found.items()))


def replaced(expression: sp.Expr, table: Mapping[Any, Any]) -> sp.Expr:
    """Replace quantities, θ and θ̇ being unrelated."""
    return expression.xreplace({q: q for q in _quantities(expression)} | {**table})


@lru_cache(maxsize=512)
def _uniform(key: Key) -> np.ndarray:
    draw = random.Random(repr(key))
    return np.array([draw.random() for _ in range(2 * _COUNT)]).reshape(2, _COUNT)


class Samples(Points):
    """Points where the `laws` hold and the `bounds` are true, and expressions' values there.

    `context` gives the symbols their assumptions. Values lie between 0.3 and 3, in the unit that
    suits the quantity: 500 for the t of exp(−0.002 t). With `wide`, the quantities that are in no
    function span six decades, so that a small term cannot hide in the tolerance of a large one.
    With `far`, all of them roam, to find where |L − 8R| or an angle of several turns changes sign.
    Laws are solved for the quantities in `prefer` where possible.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> points = Samples([a, b], [sp.Eq(a**2 + b**2, 4)])
    >>> bool(np.allclose(points.value(sp.sqrt(4 - b**2)), points.value(a)))
    True
    """

    def __init__(
        self,
        context: Sequence[sp.Basic],
        laws: Sequence[sp.Eq] = (),
        bounds: Sequence[Any] = (),
        *,
        wide: bool = False,
        far: bool = False,
        rounding: float = 0,
        prefer: Iterable[Key] = (),
    ) -> None:
        everything = [*context, *laws, *bounds]
        self._named = named(everything)
        self._scales = _scales(everything)
        self._wide = set(self._named) - set(self._scales) if wide else set()
        # Newton's method loses its way where a law mixes values that are too far apart.
        self._decades = dict.fromkeys(self._named, 4.0) | dict.fromkeys(named(laws), 1.5)
        self._is_far = far
        self._prefer = set(prefer)
        for staged in (True, False):
            super().__init__(self._drawn, _COUNT, rounding)
            self._values: dict[Key, np.ndarray] = {}
            self._impose(laws, staged)
            for bound in bounds:
                self.keep(self.holds(bound))
            if len(self) >= ENOUGH:
                break

    @property
    def positive(self) -> np.ndarray:
        """Which points have no negative value that was drawn freely."""
        return self._kept < _POSITIVE

    def keep(self, mask: np.ndarray) -> None:
        """Drop the other points."""
        self._kept = self._kept[mask]
        self._values = {key: values[mask] for key, values in self._values.items()}
        self._known = {}

    def _drawn(self, quantity: sp.Expr) -> np.ndarray:
        key = key_of(quantity)
        if key not in self._values:
            model = self._named.setdefault(key, quantity)
            size, side = _uniform(key)[:, self._kept]
            size = self._magnitudes(key, size)
            sign = _sign(model) or np.where(self.positive | (side < 0.5), 1, -1)
            if model.is_integer:
                size = np.ceil(3 * size)
                size = 2 * size - bool(model.is_odd) if model.is_even or model.is_odd else size
            self._values[key] = sign * size
        return self._values[key]

    def _magnitudes(self, key: Key, draws: np.ndarray) -> np.ndarray:
        if self._is_far:  # half of them within two turns, and half over the decades
            decades = self._decades.get(key, 0) * (4 * draws - 3)
            return np.where(draws < 0.5, 8 * np.pi * draws, 10**decades)
        if key in self._wide:
            return 10 ** (6 * draws - 3)
        return (0.3 + 2.7 * draws) * self._scales.get(key, 1)

    def _impose(self, laws: Sequence[sp.Eq], staged: bool) -> None:
        """Positions first, then speeds, then accelerations; or else everything at once."""
        stages: dict[int, list[sp.Eq]] = {}
        for law in laws:
            order = max((order for _, order in named([law])), default=0)
            stages.setdefault(order if staged else 0, []).append(law)
        settled: set[Key] = set()
        for _, stage in sorted(stages.items()):
            free = [key for key in named(stage) if key not in settled]
            settled.update(free)
            alone = {key_of(law.lhs) for law in stage if quantities(law.lhs) == {law.lhs}}
            free.sort(
                key=lambda key: (
                    -key[1],
                    key not in self._prefer,
                    key not in alone,
                    bool(_sign(self._named[key])),
                    self._named[key].is_Symbol,
                )
            )
            residuals = [law.lhs - law.rhs for law in stage]
            if free and len(self):
                with np.errstate(all="ignore"):
                    self._solve(residuals, self._pivots(residuals, free) if staged else free)
            self.keep(self.vanish(residuals, 1e-12))
        for key, values in list(self._values.items()):
            if sign := _sign(self._named[key]):
                values = sign * self._values[key]
                self.keep(values > 0 if self._named[key].is_nonzero else values >= 0)

    def _slopes(self, residuals: list[sp.Expr], keys: list[Key]) -> np.ndarray:
        columns = np.zeros((len(keys), len(residuals), len(self)))
        for column, key in zip(columns, keys, strict=True):
            centre, known = self._drawn(self._named[key]), self._known
            step = 1e-5 * abs(centre) + 1e-9
            rows = [k for k, residual in enumerate(residuals) if key in _keys(residual)]
            unmoved = {node: value for node, value in known.items() if key not in _keys(node)}
            for sign in (1, -1):
                self._values[key], self._known = centre + sign * step, dict(unmoved)
                for k in rows:
                    column[k] += sign * self.value(residuals[k]).real
            column /= 2 * step
            self._values[key], self._known = centre, known
        return np.nan_to_num(columns.T, posinf=0, neginf=0)

    def _pivots(self, residuals: list[sp.Expr], free: list[Key]) -> list[Key]:
        """The first quantities that are enough to satisfy the laws."""
        slopes = balanced(self._slopes(residuals, free)[:15].swapaxes(1, 2))
        return [free[column] for column in independent(slopes.swapaxes(1, 2))]

    def _solve(self, residuals: list[sp.Expr], keys: list[Key]) -> None:
        """Newton's method, at all the points together."""
        for tried in range(30 if keys else 0):
            if self.vanish(residuals, 1e-14).mean() > (0.9 if tried < 8 else 0.5):
                break
            gaps = np.nan_to_num([self.value(r).real for r in residuals], posinf=0, neginf=0)
            steps = np.einsum("nkr,rn->kn", np.linalg.pinv(self._slopes(residuals, keys)), gaps)
            for key, step in zip(keys, steps, strict=True):
                moved = self._values[key] - step
                self._values[key] = np.where(abs(moved) < 1e-8 * abs(step), 0, moved)
            self._known = {}
        for key in keys:  # rounding leaves 1e-15 for a zero, which no relative test would accept
            found = self._values[key]
            if (tiny := (abs(found) < 1e-9) & (found != 0)).any():
                self._values[key], self._known = np.where(tiny, 0, found), {}
                zero = tiny & self.vanish(residuals, 1e-12)
                self._values[key], self._known = np.where(zero, 0, found), {}

    def require_points(self) -> None:
        """Guard: there are enough points to judge by."""
        if len(self) < ENOUGH:
            raise MecaError(
                "Aucune valeur des symboles ne respecte les contraintes de cette question tout en "
                "donnant un sens à la réponse attendue. Vérifiez constraints=… et les symboles "
                "déclarés positifs."
            )


def _scales(expressions: Iterable[sp.Basic]) -> dict[Key, float]:
    """For each quantity that stands in a function, the value that brings its argument near 1.

    The first expression to hold it decides, so that an answer cannot choose where it is tried.
    """
    scales: dict[Key, float] = {}
    for expression in expressions:
        rates: dict[Key, float] = {}
        for call in expression.atoms(sp.Function):
            for term in () if isinstance(call, AppliedUndef) else _terms_inside(call):
                keys, rate = _keys(term), 1.0
                if keys and call.func in _SMOOTH:
                    factors = (factor for factor in sp.Mul.make_args(term) if factor.is_number)
                    rate = abs(complex(sp.Mul(*factors))) ** (1 / len(keys))
                rates |= {key: max(rate, rates.get(key, 0)) for key in keys}
        for key, rate in rates.items():
            scales.setdefault(key, 1 if 0.2 < rate < 5 or not 0 < rate < np.inf else 1 / rate)
    return scales


def _terms_inside(call: sp.Function) -> list[sp.Basic]:
    return list(sp.Add.make_args(call.args[0]) if call.func in _SMOOTH else call.args)


def _sign(quantity: sp.Expr) -> int:
    if isinstance(quantity, sp.Derivative):
        return 0
    return 1 if quantity.is_nonnegative else -1 if quantity.is_nonpositive else 0
