"""Deciding at seeded numeric points what ``simplify`` would take too long to prove."""

import random
from functools import lru_cache

import numpy as np
import sympy as sp

from meca.symbolic.evaluation import Points

TOLERANCE = 1e-10
_TRIALS = 3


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
    return expression == 0 or bool(generic_points().vanish([expression], TOLERANCE).all())
