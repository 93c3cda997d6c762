"""Relations between variables that hold at every instant, so that their derivatives hold too."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from meca.symbolic.elimination import is_linear, slope
from meca.symbolic.evaluation import Points
from meca.symbolic.rows import balanced, independent
from meca.symbolic.sample_points import Samples
from meca.symbolic.time import highest_order, quantities, t, variable_of, with_rates


class Extended(NamedTuple):
    """A system with its constraints' derivatives, and the `followers` that these determine.

    The constraints hold at the `points`. One that cannot be solved is not among the `rows`.
    """

    rows: list[sp.Expr]
    followers: list[sp.Expr]
    points: Points


def extensions(
    balances: Sequence[sp.Expr], others: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]
) -> Iterator[Extended]:
    """Ways to differentiate the constraints among `others`: the unknowns lead, then they follow."""
    everything = [*balances, *others]
    orders = _orders(sp.Tuple(*everything, *unknowns))
    depth = max(orders.values(), default=0)
    constraints = _constraints(others, unknowns, orders)
    if not constraints:
        return
    tied = set().union(*map(_orders, constraints))
    met = [v for row in everything for v in reversed(list(sp.ordered(_orders(row)))) if v in tied]
    variables = list(dict.fromkeys(met))[::-1]  # the first to be met is the last to follow
    rates = (with_rates(sp.Eq(row, 0, evaluate=False), depth) for row in constraints)
    chains = [{highest_order(law): law.lhs for law in chain} for chain in rates]
    laws = [row for chain in chains for order, row in chain.items() if order < depth]
    points = Samples(everything, [sp.Eq(row, 0, evaluate=False) for row in laws])
    if not len(points) or _binds_constants(constraints, points):
        return
    asked = {variable_of(unknown)[0] for unknown in unknowns}
    for lead in (True, False):
        variables.sort(key=lambda v: (v in asked, orders[v] > 0) if lead else (v not in asked,))
        rows = [row for row in everything if row not in constraints]
        followers: list[sp.Expr] = []
        for order in range(depth + 1):
            level = [chain[order] for chain in chains if order in chain]
            columns = [variable.diff(t, order) for variable in variables]
            slopes = _slopes(level, columns, points)
            level = [level[k] for k in independent(slopes.transpose(0, 2, 1))]
            chosen = [columns[k] for k in independent(slopes)]
            if not order:  # positions on several branches stay in the result
                chosen = [v for v in chosen if not any(_orders(slope(row, v)) for row in level)]
                level = [row for row in level if quantities(row) & {*chosen, *unknowns}]
                chosen = [chosen[k] for k in independent(_slopes(level, chosen, points))]
            rows, followers = rows + level, followers + chosen
        yield Extended(rows, followers, points)


def _orders(expression: sp.Basic) -> dict[sp.Expr, int]:
    """Each variable, with its highest order of derivation."""
    found = (variable_of(q) for q in quantities(expression) if not q.is_Symbol)
    return dict(sorted(found, key=lambda pair: pair[1]))


def _constraints(
    rows: Sequence[sp.Expr], unknowns: Sequence[sp.Expr], orders: dict[sp.Expr, int]
) -> list[sp.Expr]:
    """The rows that tie variables to each other or to time, and those on the same variables.

    An unknown symbol is an action, which varies: its row cannot be differentiated. Nor is
    N = m g cos θ a constraint where N was merely left out of the unknowns.
    """
    highest = {variable.diff(t, order) for variable, order in orders.items() if order}
    sought = {unknown for unknown in unknowns if unknown.is_Symbol or unknown in highest}
    able = [
        row
        for row in rows
        if _orders(row)
        and highest_order(row) < max(orders.values())
        and not quantities(row) & sought
        and is_linear([row], list(row.atoms(sp.Derivative)))
    ]
    ties = [row for row in able if len(_orders(row)) > 1 or t in quantities(row)]
    tied = set().union(*map(_orders, ties))
    return [row for row in able if tied & _orders(row).keys()]


def _binds_constants(constraints: list[sp.Expr], points: Points) -> bool:
    """Whether the constraints ask something of the constants, as x = a beside x = b does."""
    found = list(sp.ordered(quantities(*constraints)))
    slopes = _slopes(constraints, sorted(found, key=lambda q: bool(q.is_Symbol)), points)
    return max(independent(slopes), default=0) >= sum(not q.is_Symbol for q in found)


def _slopes(rows: list[sp.Expr], columns: list[sp.Expr], points: Points) -> np.ndarray:
    """The Jacobian at a few points, its rows and columns scaled to order 1."""
    slopes = np.zeros((len(points), len(rows), len(columns)))
    for i, j in np.ndindex(slopes.shape[1:]):
        value, size = points.sized(slope(rows[i], columns[j]))
        slopes[:, i, j] = np.where(abs(value) > 1e-9 * size, value.real, 0)
    return balanced(slopes[:15])
