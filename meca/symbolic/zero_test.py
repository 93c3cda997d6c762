"""Deciding at seeded numeric points what ``simplify`` would take too long to prove."""

import random
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from meca.symbolic.evaluation import Points

TOLERANCE = 1e-10
_TRIALS = 3
_SWITCHES = sp.Max, sp.Min, sp.Heaviside, sp.Abs, sp.sign


@lru_cache(maxsize=4096)
def _drawn(quantity: sp.Expr) -> np.ndarray:
    values = []
    for trial in range(_TRIALS):
        draw = random.Random(f"{sp.srepr(quantity)}/{trial}")
        flip = quantity.is_negative or (trial and not quantity.is_positive and draw.random() < 0.5)
        values.append(draw.uniform(0.4, 1.4) * (-1 if flip else 1))
    return np.array(values)


def generic_points() -> Points:
    """Unremarkable values, the same in every expression; the first point is all positive."""
    return Points(_drawn, _TRIALS)


def is_zero(expression: sp.Expr) -> bool:
    """Whether an expression vanishes whatever its symbols are, up to rounding.

    >>> a = sp.Symbol("a")
    >>> is_zero(sp.sin(2 * a) - 2 * sp.sin(a) * sp.cos(a)), is_zero(1e-30 * a)
    (True, False)
    """
    if expression == 0:
        return True
    if not generic_points().vanish([expression], TOLERANCE).all():
        return False
    return not expression.has(sp.Piecewise, *_SWITCHES) or all(map(is_zero, _sides(expression)))


def _sides(expression: sp.Expr) -> Iterator[sp.Expr]:
    """The expression on either side of a switch, which the points may never reach: t > 2."""
    cases = expression.replace(sp.Abs, lambda u: u * sp.sign(u))
    cases = cases.replace(sp.sign, lambda u: 2 * sp.Heaviside(u) - 1)
    cases = cases.rewrite(_SWITCHES, sp.Piecewise)
    gaps = {test: test.lhs - test.rhs for test in sp.ordered(cases.atoms(Relational))}
    for first in islice(gaps.values(), 1):
        for side in (1, -1):
            signs = {first: side, -first: -side}
            yield cases.xreplace({x: x.func(signs[g], 0) for x, g in gaps.items() if g in signs})
