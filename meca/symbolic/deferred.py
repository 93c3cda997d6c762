"""Steps of a calculation that are carried out on numbers, when the formula is evaluated.

A result that was solved for, or given values, can then be derived again with a hundred different
faults, at the cost of one evaluation and of no algebra.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from meca.symbolic.evaluation import Points, Sized
from meca.symbolic.substitution import circular, substitute
from meca.symbolic.time import quantities, rate, t

_INSTANT = 1e-5  # seconds, for a central difference
_STAGES = [*np.linspace(0.1, 1, 10), 1, 1, 1, 1]  # the share of a fault, at each step of Newton's
Swaps = Mapping[sp.Expr, Sequence[tuple["Switch", sp.Expr]]]


class Switch(sp.Dummy):
    """1 in the variants of a formula that have some fault, and 0 in the others."""


class Deferred(sp.Dummy):
    """The outcome of a step, which depends on no other quantities than its `inputs`."""

    compute: Callable[["Variants"], np.ndarray]
    inputs: Callable[[], set[sp.Expr]]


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

    def _evaluate(self, node: sp.Expr) -> Sized:
        if isinstance(node, Switch):
            value = self._on(node)[:, None].astype(float)
        elif isinstance(node, Deferred):
            value = self._outcome(node)
        else:
            value = super()._evaluate(node)[0]
        for switch in (x for x in node.args if isinstance(x, Switch)) if node.is_Mul else ():
            value = np.where(self._on(switch)[:, None], value, 0)  # even if the term has no value
        for switch, other in self._swaps.get(node, ()):
            value = np.where(self._on(switch)[:, None], self.unswapped.value(other), value)
        return value, np.ones(1)

    def _outcome(self, step: Deferred) -> np.ndarray:
        return step.compute(self)


class _Given(Variants):
    """The same variants with other `numbers` for the quantities that `changes` picks.

    Those numbers may have more `axes`. A step that depends on none of them is carried out once,
    by the outer variants: otherwise each solve of a plan would redo all those before it.
    """

    def __init__(
        self,
        outer: Variants,
        changes: Callable[[sp.Expr], bool],
        numbers: Callable[[sp.Expr], np.ndarray],
        axes: int = 0,
    ) -> None:
        lookup = cache(lambda q: numbers(q) if changes(q) else outer._numbers(q))
        super().__init__(lookup, len(outer), outer._on, outer._swaps, outer.depth + axes)
        self._outer, self._changes = outer, changes

    def _outcome(self, step: Deferred) -> np.ndarray:
        is_changed = any(map(self._changes, step.inputs()))
        return step.compute(self) if is_changed else self._outer.value(step)


def _deferred(
    compute: Callable[[Variants], np.ndarray], inputs: Callable[[], set[sp.Expr]]
) -> Deferred:
    symbol = Deferred(real=True)
    symbol.compute, symbol.inputs = compute, cache(inputs)
    return symbol


def _inputs(*formulas: sp.Expr) -> set[sp.Expr]:
    held = (q for q in quantities(*formulas) if not isinstance(q, Switch))
    return set().union(*(q.inputs() if isinstance(q, Deferred) else {q} for q in held))


def hidden(formula: sp.Expr) -> sp.Expr:
    """A symbol that stands for a formula, which sympy then has no reason to look into."""
    return _deferred(lambda points: points.value(formula), lambda: _inputs(formula))


def under(
    formula: sp.Expr, values: Mapping[sp.Expr, sp.Expr], plain: Mapping[sp.Expr, sp.Expr]
) -> sp.Expr:
    """A formula with `values` for some quantities. `plain` has them without their faults."""
    looping = circular(plain)

    @cache
    def law(quantity: sp.Expr) -> sp.Expr:
        return substitute(quantity, plain) if isinstance(quantity, sp.Derivative) else quantity

    def changes(quantity: sp.Expr) -> bool:
        return quantity in values or law(quantity) != quantity

    @cache
    def value_of(quantity: sp.Expr) -> sp.Expr:
        if quantity not in values:
            return law(quantity)
        if quantity in looping or values[quantity].is_number:
            return values[quantity]
        rest = ({k: v for k, v in x.items() if k != quantity} for x in (values, plain))
        return under(values[quantity], *rest)  # which may hold another symbol that has a value

    def compute(outer: Variants) -> np.ndarray:
        return _Given(outer, changes, lambda q: outer.value(value_of(q))).value(formula)

    def inputs() -> set[sp.Expr]:
        held = (_inputs(formula) - values.keys()) | _inputs(*values.values())
        return held | _inputs(*map(law, held))

    return _deferred(compute, inputs) if values and formula != 0 else formula


def drift(formula: sp.Expr) -> sp.Expr:
    """What the time derivative of a formula lacks when sympy takes its steps for constants."""
    if not formula.has(Deferred):
        return sp.S.Zero

    def compute(now: Variants) -> np.ndarray:
        def after(delay: float) -> np.ndarray:
            def numbers(q: sp.Expr) -> np.ndarray:
                return now.value(q) + delay * now.value(q.diff(t))

            return _Given(now, lambda q: q.has(t), numbers).value(formula)

        return (after(_INSTANT) - after(-_INSTANT)) / (2 * _INSTANT)

    def inputs() -> set[sp.Expr]:
        held = _inputs(formula)
        return held | _inputs(*(quantity.diff(t) for quantity in held))

    return _deferred(compute, inputs) - rate(formula)


class Root(NamedTuple):
    """The values that solve some `residuals`, which have no fault."""

    values: Mapping[sp.Expr, sp.Expr]
    residuals: Sequence[sp.Expr]


def solved(
    residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr], root: Root | None = None
) -> list[sp.Expr]:
    """The solution of equations; NaN where they leave an unknown free, or disagree.

    They must be linear, unless the `root` of the right equations says which branch to follow.
    """
    key = object()

    @cache
    def inputs() -> set[sp.Expr]:
        return _inputs(*residuals, *(root.values.values() if root else ())) - {*unknowns}

    def component(rank: int) -> sp.Expr:
        def compute(points: Variants) -> np.ndarray:
            if key not in points.solved:
                points.solved[key] = _solve(points, residuals, unknowns, root)
            return points.solved[key][..., rank]

        return _deferred(compute, inputs)

    return [component(rank) for rank in range(len(unknowns))]


def _solve(
    points: Variants, residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr], root: Root | None
) -> np.ndarray:
    if root:
        return _followed(points, residuals, unknowns, root)
    origin = np.zeros(len(unknowns))
    probed = _probed(points, unknowns, origin, origin + 1)
    step, is_valid = _linear_root(map(probed.value, residuals), len(unknowns), points.depth)
    return np.where(is_valid, step, np.nan)


def _followed(
    points: Variants, residuals: Sequence[sp.Expr], unknowns: Sequence[sp.Expr], root: Root
) -> np.ndarray:
    """Newton's method, while the right equations turn into the faulty ones little by little."""
    starts = (points.unswapped.value(root.values.get(u, sp.S.One)).real for u in unknowns)
    found = np.stack(np.broadcast_arrays(*starts), axis=-1)
    right = root.residuals if len(root.residuals) == len(residuals) else residuals
    for share in _STAGES:
        nudges = 1e-6 * (abs(found) + 1e-3)
        probed = _probed(points, unknowns, found, nudges)
        rows = [
            share * probed.value(row) + (1 - share) * probed.unswapped.value(old)
            for row, old in zip(residuals, right, strict=True)
        ]
        step, is_valid = _linear_root(rows, len(unknowns), points.depth, least=1)
        found = found + step * nudges
    return np.where(is_valid & (abs(step) < 0.01).all(axis=-1, keepdims=True), found, np.nan)


def _probed(
    points: Variants, unknowns: Sequence[sp.Expr], start: np.ndarray, nudges: np.ndarray
) -> Variants:
    """With one more axis: the unknowns at `start`, then each nudged in turn."""
    moves = np.eye(len(unknowns) + 1)[1:].reshape(len(unknowns), -1, *[1] * points.depth)
    probes = {u: start[..., k] + nudges[..., k] * moves[k] for k, u in enumerate(unknowns)}
    return _Given(points, probes.__contains__, probes.__getitem__, axes=1)


def _linear_root(
    rows: Iterable[np.ndarray], count: int, depth: int, least: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """How many nudges of `count` unknowns make the rows zero, and where that is their one solution.

    Rows may disagree by rounding, on the scale of the answer or of `least` nudges.
    """
    blank = np.zeros((count + 1, *[1] * depth))  # gives the probes' axis to rows that lack it
    table = np.moveaxis(np.stack(np.broadcast_arrays(blank, *rows), axis=-1).real, 0, -1)
    is_defined = np.isfinite(table).all(axis=(-1, -2))[..., None]
    table = np.nan_to_num(table, posinf=0, neginf=0)
    slopes, constants = table[..., 1:] - table[..., :1], -table[..., :1]
    inverse = np.linalg.pinv(slopes, 1e-11)
    solution = inverse @ constants
    gap = abs(slopes @ solution - constants).max(axis=-2)
    scale = abs(constants).max(axis=-2) + least * abs(slopes).max(axis=(-1, -2))[..., None]
    is_fixed = np.diagonal(inverse @ slopes, axis1=-2, axis2=-1) > 1 - 1e-7
    return solution[..., 0], is_defined & (gap <= 1e-7 * scale) & is_fixed
