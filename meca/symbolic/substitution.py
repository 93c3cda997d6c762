"""Giving values to symbols."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.symbolic import checks
from meca.symbolic.time import carried_out, quantities, rate, t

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
    for _ in range(1 if circular(active) else len(table) + 1):
        rates = {d: _rate(d, table) for d in expression.atoms(sp.Derivative)}
        replaced = expression.xreplace(table | rates | same)
        if replaced.has(sp.nan, sp.zoo):
            raise MecaError("Ces valeurs mènent à une division par zéro. Vérifiez-les.")
        if replaced == expression:
            return replaced
        expression = replaced
    return expression


def circular(table: Values) -> list[sp.Expr]:
    """The symbols whose values lead back to themselves, or to such a symbol."""
    left = {key: quantities(value) for key, value in table.items() if not value.is_number}
    while free := [key for key, inside in left.items() if not inside & left.keys()]:
        left = {key: inside for key, inside in left.items() if key not in free}
    return list(left)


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


def _rate(derivative: sp.Derivative, table: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    if derivative in table:
        return table[derivative]
    order = derivative.derivative_count
    for lower in reversed(range(order)):
        law = table.get(derivative.expr.diff(t, lower))
        if law is not None and law.has(t):
            for _ in range(lower, order):
                law = rate(law)
            return law
    return derivative
