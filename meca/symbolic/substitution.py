"""Giving values to symbols, now or again after each later transport."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.symbolic import checks
from meca.symbolic.time import carried_out, quantities, t

Values = Mapping[Any, Any]


def substitute(expression: Any, values: Values, kept: Iterable[sp.Expr] = ()) -> Any:
    """Substitute in a sympy expression or matrix, without ever zeroing a derivative unasked.

    A law (θ = ω t) carries over to the derivatives. A value (θ = 0) holds at one instant and
    leaves θ̇ as it is, where sympy's own ``subs`` would make it zero. The quantities that are
    `kept` stay as they are, inside the values too.

    >>> theta = sp.Function("theta")(t)
    >>> substitute(sp.cos(theta) * theta.diff(t), {theta: 0})
    Derivative(theta(t), t)
    >>> substitute(theta.diff(t), {theta: 3 * t})
    3
    """
    table = checked_values(values)
    same = {quantity: quantity for quantity in kept}
    expression = carried_out(expression) if table else expression
    active = {key: value for key, value in table.items() if key not in same}
    # A value may hold a symbol that has a value too; a swap or a rescaling is applied once.
    for _ in range(1 if _circular(active) else len(table) + 1):
        rates = {rate: _rate(rate, table) for rate in expression.atoms(sp.Derivative)}
        replaced = expression.xreplace(table | rates | same)
        if replaced.has(sp.nan, sp.zoo):
            raise MecaError("Ces valeurs mènent à une division par zéro. Vérifiez-les.")
        if replaced == expression:
            return replaced
        expression = replaced
    return expression


def _circular(table: Values) -> list[sp.Expr]:
    """The symbols whose values lead back to themselves, or to such a symbol."""
    left = {key: quantities(value) for key, value in table.items() if not value.is_number}
    while free := [key for key, inside in left.items() if not inside & left.keys()]:
        left = {key: inside for key, inside in left.items() if key not in free}
    return list(left)


def remembered(tables: tuple[Values, ...], values: Values) -> tuple[Values, ...]:
    """Add values to those that a torsor or an inertia applies again after each transport."""
    table = checked_values(values)
    if circular := _circular(table):
        raise MecaError(
            f"La valeur de {circular[0]} dépend d'elle-même. Passez par un nouveau symbole."
        )
    return *without_symbols_of(tables, table.values()), table


def substitute_in_turn(expression: sp.Expr, tables: tuple[Values, ...]) -> sp.Expr:
    """Apply remembered values, oldest first."""
    for values in tables:
        expression = substitute(expression, values)
    return expression


def without_symbols_of(
    tables: tuple[Values, ...], expressions: Iterable[sp.Basic]
) -> tuple[Values, ...]:
    """Remembered values, less those of the symbols that another operand brings."""
    if not tables:
        return ()
    kept = set().union(*map(quantities, expressions))
    left = ({k: v for k, v in table.items() if k not in kept} for table in tables)
    return tuple(filter(None, left))


def conflicting_symbols(first: tuple[Values, ...], second: tuple[Values, ...]) -> list[sp.Expr]:
    """The symbols that two operands remember with different values."""
    pairs = ((a, b) for a in first for b in second)
    return [key for a, b in pairs for key in a if key in b and a[key] != b[key]]


def checked_values(values: Values) -> dict[sp.Expr, sp.Expr]:
    """A substitution table whose keys are quantities and whose values are finite scalars."""
    if not isinstance(values, Mapping):
        raise MecaError("Les valeurs se donnent dans un dictionnaire : {m: 2, g: 9.81}.")
    for key in values:
        if not isinstance(key, sp.Symbol | AppliedUndef | sp.Derivative):
            raise MecaError(
                f"« {key} » n'est pas un symbole. Écrivez le symbole lui-même, "
                "sans guillemets : {m: 2}."
            )
    return {key: checks.scalar(value, f"La valeur de {key}") for key, value in values.items()}


def _rate(rate: sp.Derivative, table: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    if rate in table:
        return table[rate]
    order = rate.derivative_count
    for lower in reversed(range(order)):
        law = table.get(rate.expr.diff(t, lower))
        if law is not None and law.has(t):
            return law.diff(t, order - lower)
    return rate
