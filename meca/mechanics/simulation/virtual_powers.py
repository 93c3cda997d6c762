"""A balance of powers, in a form that still says something at rest.

Σ Qᵢ q̇ᵢ = 0 reads 0 = 0 when nothing moves. If constraints A q̇ = 0 leave one mobility, it means
that Q does no work in the only motion allowed: Q = Aᵀ μ, for some multipliers μ.
"""

import numpy as np
import sympy as sp

from meca.symbolic.algebra import monomials
from meca.symbolic.rows import independent
from meca.symbolic.time import highest_order, quantities, rate, t, variable_of
from meca.symbolic.zero_test import generic_points

Factors = dict[sp.Expr, sp.Expr]  # speed → what it is multiplied by


def in_forces(
    rows: list[sp.Expr], laws: dict[sp.Expr, sp.Expr], actions: tuple[sp.Expr, ...]
) -> tuple[list[list[sp.Expr]], tuple[sp.Dummy, ...]]:
    """What stands for each row, and the multipliers that this brings in."""
    powers = {row: _factors(row) for row in rows if highest_order(row) == 2}
    powers = {row: forces for row, forces in powers.items() if forces}
    if len(powers) != 1:
        return [[row] for row in rows], ()
    ((power, forces),) = powers.items()
    ties = [_tie(row) for row in rows if not quantities(row) & {*actions}]
    moving = {speed.expr for factors in (forces, *ties) for speed in factors}
    ties += [_tie(key - law) for key, law in laws.items() if variable_of(key)[0] in moving]
    ties = [tie for tie in ties if tie]
    speeds = list(sp.ordered(set(forces).union(*ties)))
    columns = [[tie.get(speed, sp.S.Zero) for tie in ties] for speed in speeds]
    points = generic_points()
    numbers = np.array([[points.value(entry)[0] for entry in column] for column in columns])
    if len(independent(numbers, 1e-9)) != len(speeds) - 1:
        return [[row] for row in rows], ()
    multipliers = tuple(sp.Dummy(real=True) for _ in ties)
    balances = [
        forces.get(speed, sp.S.Zero) - sp.Add(*map(sp.Mul, column, multipliers))
        for speed, column in zip(speeds, columns, strict=True)
    ]
    return [balances if row == power else [row] for row in rows], multipliers


def _factors(row: sp.Expr) -> Factors:
    """The row as a sum of speeds, each times a factor; nothing if a term holds no speed."""
    speeds = {q for q in quantities(row) if variable_of(q)[1] == 1}
    if row.xreplace(dict.fromkeys(speeds, sp.S.Zero)) != 0:
        return {}
    factors: Factors = {}
    for term in monomials(row, 10_000):
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
        speed = next((q for q, n in powers if q in speeds and (n - 1).is_nonnegative), None)
        if speed is None:
            return {}
        factors[speed] = factors.get(speed, sp.S.Zero) + term / speed
    return factors


def _tie(row: sp.Expr) -> Factors:
    """The factors of a constraint on the speeds, or on the positions, in which time has no part."""
    if highest_order(row) == 2 or not row.has(t):
        return {}
    factors = _factors(row if highest_order(row) else rate(row))
    return {} if any(map(highest_order, factors.values())) else factors
