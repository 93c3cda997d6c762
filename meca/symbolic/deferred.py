"""Steps of a calculation that are carried out on numbers, when the formula is evaluated.

A result that was solved for, or given values, can then be derived again with a hundred different
faults, at the cost of one evaluation and of no algebra.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import sympy as sp

from meca.symbolic.evaluation import Points, Sized
from meca.symbolic.substitution import circular, substitute
from meca.symbolic.time import rate, t

_INSTANT = 1e-5  # seconds, for a central difference
Swaps = Mapping[sp.Expr, Sequence[tuple["Switch", sp.Expr]]]


class Switch(sp.Dummy):
    """1 in the variants of a formula that have some fault, and 0 in the others."""


class Deferred(sp.Dummy):
    """The outcome of a step."""

    compute: Callable[["Variants"], np.ndarray]


class Variants(Points):
    """Points where each value has one row a variant, and one column a point.

    `on` gives the variants in which a switch is on. `swaps` gives, for a symbol or a part of a
    formula, what stands in its place when a switch is on.
    """

    def __init__(
        self,
        numbers: Callable[[sp.Expr], np.ndarray],
        count: int,
        on: Callable[[Switch], np.ndarray],
        swaps: Swaps,
        depth: int = 2,
    ) -> None:
        super().__init__(numbers, count)
        self._on, self._swaps, self.depth = on, swaps, depth
        self.unswapped = Variants(numbers, count, on, {}, depth) if swaps else self
        self.solved: dict[object, np.ndarray] = {}

    def given(self, numbers: Callable[[sp.Expr], np.ndarray | None], axes: int = 0) -> "Variants":
        """The same with other numbers for some quantities, which may have more `axes`."""

        def lookup(quantity: sp.Expr) -> np.ndarray:
            found = numbers(quantity)
            return self._numbers(quantity) if found is None else found

        return Variants(lookup, len(self), self._on, self._swaps, self.depth + axes)

    def _evaluate(self, node: sp.Expr) -> Sized:
        if isinstance(node, Switch):
            value = self._on(node)[:, None].astype(float)
        elif isinstance(node, Deferred):
            value = node.compute(self)
        else:
            value = super()._evaluate(node)[0]
        for switch in (x for x in node.args if isinstance(x, Switch)) if node.is_Mul else ():
            value = np.where(self._on(switch)[:, None], value, 0)  # even if the term has no value
        for switch, other in self._swaps.get(node, ()):
            value = np.where(self._on(switch)[:, None], self.unswapped.value(other), value)
        return value, np.ones(1)


def _deferred(compute: Callable[[Variants], np.ndarray]) -> Deferred:
    symbol = Deferred(real=True)
    symbol.compute = compute
    return symbol


def hidden(formula: sp.Expr) -> sp.Expr:
    """A symbol that stands for a formula, which sympy then has no reason to look into."""
    return _deferred(lambda points: points.value(formula))


def under(
    formula: sp.Expr, values: Mapping[sp.Expr, sp.Expr], plain: Mapping[sp.Expr, sp.Expr]
) -> sp.Expr:
    """A formula with `values` for some quantities. `plain` has them without their faults."""
    looping = circular(plain)

    def compute(outer: Variants) -> np.ndarray:
        def numbers(quantity: sp.Expr) -> np.ndarray | None:
            if quantity in looping or (quantity in values and values[quantity].is_number):
                return outer.value(values[quantity])
            if quantity in values:  # whose value may hold another symbol that has one
                rest = ({k: v for k, v in x.items() if k != quantity} for x in (values, plain))
                return outer.value(under(values[quantity], *rest))
            law = substitute(quantity, plain) if isinstance(quantity, sp.Derivative) else quantity
            return None if law == quantity else outer.value(law)

        return outer.given(numbers).value(formula)

    return _deferred(compute) if values and formula != 0 else formula


def drift(formula: sp.Expr) -> sp.Expr:
    """What the time derivative of a formula lacks when sympy takes its steps for constants."""
    if not formula.has(Deferred):
        return sp.S.Zero

    def compute(now: Variants) -> np.ndarray:
        def after(delay: float) -> np.ndarray:
            def numbers(q: sp.Expr) -> np.ndarray | None:
                return now.value(q) + delay * now.value(q.diff(t)) if q.has(t) else None

            return now.given(numbers).value(formula)

        return (after(_INSTANT) - after(-_INSTANT)) / (2 * _INSTANT)

    return _deferred(compute) - rate(formula)


def solved(residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The solution of linear equations; NaN where they leave an unknown free, or disagree."""
    key = object()

    def component(rank: int) -> sp.Expr:
        def compute(points: Variants) -> np.ndarray:
            if key not in points.solved:
                points.solved[key] = _solve(points, residuals, unknowns)
            return points.solved[key][..., rank]

        return _deferred(compute)

    return [component(rank) for rank in range(len(unknowns))]


def _solve(
    points: Variants, residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]
) -> np.ndarray:
    """A x = b is read from the residuals at x = 0, then at each unit vector."""
    shape = (len(unknowns) + 1, *[1] * points.depth)
    probes = {u: row.reshape(shape) for u, row in zip(unknowns, np.eye(shape[0])[1:], strict=True)}
    probed = points.given(probes.get, axes=1)
    rows = np.broadcast_arrays(np.empty(shape), *(probed.value(r).real for r in residuals))[1:]
    table = np.moveaxis(np.stack(rows, axis=-1), 0, -1)
    is_defined = np.isfinite(table).all(axis=(-1, -2))[..., None]
    table = np.nan_to_num(table, posinf=0, neginf=0)
    slopes, constants = table[..., 1:] - table[..., :1], -table[..., :1]
    inverse = np.linalg.pinv(slopes, 1e-11)
    solution = inverse @ constants
    gap = abs(slopes @ solution - constants).max(axis=-2)
    is_consistent = gap <= 1e-7 * abs(constants).max(axis=-2)
    is_fixed = np.diagonal(inverse @ slopes, axis1=-2, axis2=-1) > 1 - 1e-7
    return np.where(is_defined & is_consistent & is_fixed, solution[..., 0], np.nan)
