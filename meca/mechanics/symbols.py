"""Constants, functions of time, and giving them values."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import dynamicsymbols

from meca.errors import MecaError
from meca.mechanics import checks

t: sp.Symbol = dynamicsymbols._t
"""Time, the same symbol as in ``sympy.physics.mechanics``."""

Values = Mapping[Any, Any]

_NAME = re.compile(r"[^\W\d_][^\W_]*'*([_^][^\W_]+)*'*")


def _names(text: str) -> list[str]:
    names = text.replace(",", " ").split() if isinstance(text, str) else []
    if not names:
        raise MecaError('Donnez les noms dans un seul texte, séparés par des espaces : "m g x_G".')
    for name in names:
        if not _NAME.fullmatch(name):
            raise MecaError(
                f"« {name} » ne peut pas nommer un symbole. "
                "Employez des lettres et des chiffres, avec _ devant un indice : x_G, theta_1."
            )
        if name == "t":
            raise MecaError("Le nom t est celui du temps. Employez meca.t, ou un autre nom.")
    return names


def parameters(names: str, *, positive: bool = False) -> Any:
    """Real constants: one symbol for one name, a tuple for several.

    >>> m, E = parameters("m E")
    >>> (m * E).diff(t)
    0
    """
    assumptions = {"positive": True} if positive else {"real": True}
    made = tuple(sp.Symbol(name, **assumptions) for name in _names(names))
    return made[0] if len(made) == 1 else made


def variables(names: str) -> Any:
    """Real functions of time: one for one name, a tuple for several.

    >>> variables("theta").diff(t)
    Derivative(theta(t), t)
    """
    made = tuple(sp.Function(name, real=True)(t) for name in _names(names))
    return made[0] if len(made) == 1 else made


def quantities(expression: sp.Basic) -> set[sp.Expr]:
    """What needs a value before `expression` has one; θ, θ̇ and θ̈ count separately."""
    found = set()
    walk = sp.preorder_traversal(expression)
    for node in walk:
        if isinstance(node, sp.Symbol | AppliedUndef | sp.Derivative):
            found.add(node)
            walk.skip()
    return found


def substitute(expression: Any, values: Values) -> Any:
    """Substitute in a sympy expression or matrix, without ever zeroing a derivative unasked.

    A law (θ = ω t) carries over to the derivatives. A value (θ = 0) holds at one instant and
    leaves θ̇ as it is, where sympy's own ``subs`` would make it zero.

    >>> theta = variables("theta")
    >>> substitute(sp.cos(theta) * theta.diff(t), {theta: 0})
    Derivative(theta(t), t)
    >>> substitute(theta.diff(t), {theta: 3 * t})
    3
    """
    table = checked_values(values)
    # A value may hold a symbol that has a value too; a swap or a rescaling is applied once.
    for _ in range(1 if _circular(table) else len(table) + 1):
        rates = {rate: _rate(rate, table) for rate in expression.atoms(sp.Derivative)}
        replaced = expression.xreplace(table | rates)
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
    return *sparing(tables, table.values()), table


def substitute_in_turn(expression: sp.Expr, tables: tuple[Values, ...]) -> sp.Expr:
    """Apply remembered values, oldest first."""
    for values in tables:
        expression = substitute(expression, values)
    return expression


def sparing(tables: tuple[Values, ...], expressions: Iterable[sp.Basic]) -> tuple[Values, ...]:
    """Remembered values, less those of the symbols that another operand brings."""
    if not tables:
        return ()
    kept = set().union(*map(quantities, expressions))
    left = ({k: v for k, v in table.items() if k not in kept} for table in tables)
    return tuple(filter(None, left))


def disputed(first: tuple[Values, ...], second: tuple[Values, ...]) -> list[sp.Expr]:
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
