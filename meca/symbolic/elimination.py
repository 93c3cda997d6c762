"""Gaussian elimination whose pivots are chosen, and tested for zero, numerically."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

import sympy as sp
from sympy.core.relational import Relational

from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.sample_points import replaced
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero


def hide(expressions: Sequence[sp.Expr]) -> tuple[list[sp.Expr], dict[sp.Expr, sp.Symbol]]:
    """Replace θ, θ̇ and θ̈ by independent symbols; also return the table that was used."""
    found = quantities(*expressions)
    moving = sp.ordered(quantity for quantity in found if not quantity.is_Symbol)
    table = {quantity: sp.Symbol(f"<{quantity}>", real=True) for quantity in moving}
    return [expression.xreplace(table) for expression in expressions], table


def is_linear(expressions: Sequence[sp.Expr], unknowns: Sequence[sp.Expr]) -> bool:
    """Whether the expressions are of the first degree in all the unknowns together."""
    tests = (test for expression in expressions for test in expression.atoms(Relational))
    slopes = (slope(expression, u) for expression in expressions for u in unknowns)
    return all(quantities(part).isdisjoint(unknowns) for part in chain(tests, slopes))


def linear_parts(row: sp.Expr, unknowns: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The factor of each unknown in a row of the first degree, then its other terms."""
    rest = replaced(row, dict.fromkeys(unknowns, sp.S.Zero))
    return [*(slope(row, unknown) for unknown in unknowns), rest]


def eliminate(
    expressions: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], *, tidy: bool = True
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    """Solve ``expression = 0`` for as many unknowns as can be, each of the first degree.

    Return their values, which may hold the unknowns left free, and the equations left over.
    Turn `tidy` off if the values are to be tidied later, after a substitution.

    >>> x, y, a = sp.symbols("x y a")
    >>> eliminate([x - a, x + y], [x])
    ({x: a}, [a + y])
    """
    rows = [expanded(expression) for expression in expressions]
    pivots: dict[sp.Symbol, sp.Expr] = {}
    while choice := _pivot(rows, [u for u in unknowns if u not in pivots]):
        index, unknown = choice
        pivot = rows.pop(index)
        rows = [_without(row, pivot, unknown) for row in rows]
        pivots = {u: _without(row, pivot, unknown) for u, row in pivots.items()} | {unknown: pivot}
    values = {u: -row.xreplace({u: 0}) / slope(row, u) for u, row in pivots.items()}
    if tidy:
        values = {unknown: tidy_scalar(value) for unknown, value in values.items()}
    return values, [row for row in rows if not is_zero(row)]


def slope(row: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """The derivative along any quantity, θ and θ̇ being unrelated."""
    return sp.Add(*(_term_slope(term, unknown) for term in sp.Add.make_args(row)))


@lru_cache(maxsize=8192)
def _term_slope(term: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """That of a term of the first degree is read off, where ``diff`` is slow."""
    holders = [factor for factor in sp.Mul.make_args(term) if factor.has(unknown)]
    if not holders:
        return sp.S.Zero
    if holders == [unknown]:
        return term.xreplace({unknown: sp.S.One})
    (hidden,), table = hide([term])
    found = hidden.diff(table.get(unknown, unknown))
    return found.xreplace({symbol: quantity for quantity, symbol in table.items()})


def _pivot(rows: list[sp.Expr], unknowns: list[sp.Symbol]) -> tuple[int, sp.Symbol] | None:
    """The plainest coefficient in the shortest equation: no needless division by a cosine."""
    options = []
    for index, row in enumerate(rows):
        present = [unknown for unknown in unknowns if row.has(unknown)]
        for unknown in present:
            factor = slope(row, unknown)
            cost = (factor.has(sp.sin, sp.cos), len(present), sp.count_ops(factor), len(row.args))
            options.append((cost, index, unknowns.index(unknown), factor))
    for _, index, place, factor in sorted(options, key=lambda option: option[:3]):
        if not is_zero(factor):
            return index, unknowns[place]
    return None


def _without(row: sp.Expr, pivot: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    if not row.has(unknown):
        return row
    above, below = sp.fraction(tidy_scalar(slope(row, unknown) / slope(pivot, unknown)))
    gone = {unknown: sp.S.Zero}
    return expanded(below * row.xreplace(gone) - above * pivot.xreplace(gone))
