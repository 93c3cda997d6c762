"""Deciding at seeded numeric points what ``simplify`` would take too long to prove."""

import cmath
import math
import random
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy as sp

from meca.mechanics.symbols import quantities

TOLERANCE = 1e-10
_TRIALS = 3
_OPERATIONS: dict[type, Callable[[list[Any]], complex]] = {
    sp.Add: sum,
    sp.Mul: math.prod,
    sp.Pow: lambda pair: pair[0] ** pair[1],
    sp.sin: lambda angle: _real(cmath.sin(*angle)),
    sp.cos: lambda angle: _real(cmath.cos(*angle)),
}


def _real(value: complex) -> complex:
    """A real value stays a float: a signed zero beside it would pick the other square root."""
    return value if value.imag else value.real


def sample(expression: sp.Basic, trial: int = 0) -> dict[sp.Expr, sp.Float]:
    """Generic values for the quantities of an expression, the same in every expression.

    Trial 0 is all positive, as lengths and masses are; later trials use both signs.
    """
    return {quantity: _drawn(quantity, trial) for quantity in quantities(expression)}


@lru_cache(maxsize=4096)
def _drawn(quantity: sp.Expr, trial: int) -> sp.Float:
    draw = random.Random(f"{sp.srepr(quantity)}/{trial}")
    flip = quantity.is_negative or (trial and not quantity.is_positive and draw.random() < 0.5)
    return sp.Float(draw.uniform(0.4, 1.4) * (-1 if flip else 1))


def number(expression: sp.Expr, values: Mapping[sp.Expr, float]) -> complex:
    """The value of an expression. The usual operations skip sympy's slow arbitrary precision."""
    if expression in values:
        return values[expression]
    if expression.is_Rational:
        return expression.p / expression.q
    if expression.is_Float:
        return float(expression)
    if expression.func in _OPERATIONS:
        with suppress(ArithmeticError, ValueError):
            return _OPERATIONS[expression.func]([number(a, values) for a in expression.args])
    table = {quantity: sp.Float(values[quantity]) for quantity in quantities(expression)}
    return _real(complex(sp.N(expression.xreplace(table))))


def evaluate(expression: sp.Expr, trial: int = 0) -> tuple[complex, float]:
    """The value at a sample, and the size its terms have before they cancel."""
    values = {quantity: float(value) for quantity, value in sample(expression, trial).items()}

    def visit(node: sp.Expr) -> tuple[complex, float]:
        if not (node.is_Add or node.is_Mul):
            value = number(node, values)
            return complex(value), abs(value)
        value, size = visit(node.args[0])
        for other, other_size in map(visit, node.args[1:]):
            value = value + other if node.is_Add else value * other
            size = size + other_size if node.is_Add else size * other_size
        return value, size

    return visit(expression)


def is_zero(expression: sp.Expr) -> bool:
    """Whether an expression vanishes whatever its symbols are, up to rounding.

    >>> a = sp.Symbol("a")
    >>> is_zero(sp.sin(2 * a) - 2 * sp.sin(a) * sp.cos(a)), is_zero(1e-30 * a)
    (True, False)
    """
    if expression == 0:
        return True
    samples = (evaluate(expression, trial) for trial in range(_TRIALS))
    return all(abs(value) <= TOLERANCE * size for value, size in samples)
