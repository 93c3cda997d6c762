"""Values that hold throughout a motion, with their numbers set aside so that work can be reused."""

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.symbolic.substitution import Values, checked_values
from meca.symbolic.time import quantities, rate, t, variable_of

Laws = tuple[tuple[sp.Expr, sp.Expr], ...]  # each quantity, with a law that holds no decimal


def slot(index: int) -> sp.Symbol:
    """The symbol that stands for one number. No user can name a symbol so."""
    return sp.Symbol(f"#{index}", real=True)


def separate(values: Values) -> tuple[Laws, list[float]]:
    """Split values into their form and their numbers.

    >>> separate({sp.Symbol("a"): 2, sp.Symbol("b"): 0.5 * t})
    (((a, #0), (b, #1*t)), [2.0, 0.5])
    """
    numbers: list[float] = []

    def blank(node: sp.Basic, whole: bool = False) -> sp.Basic:
        if node.is_Float or (whole and node.is_number):
            numbers.append(float(node))
            return slot(len(numbers) - 1)
        return node.func(*map(blank, node.args)) if node.has(sp.Float) else node

    table = checked_values(values)
    if t in table:
        raise MecaError("Le temps t ne reçoit pas de valeur : donnez les instants dans times.")
    return tuple((key, blank(law, whole=True)) for key, law in table.items()), numbers


def imposed(expression: sp.Expr, laws: Laws, _path: tuple[sp.Expr, ...] = ()) -> sp.Expr:
    """The expression under the laws. Here θ = 1 holds at every instant, so θ̇ is zero."""
    table, found = dict(laws), {}
    for quantity in quantities(expression):
        if quantity in _path:
            raise MecaError(
                f"La valeur de {plain_text(quantity)} dépend d'elle-même. Retirez-la des valeurs, "
                "et écrivez cette relation parmi les équations."
            )
        variable, order = variable_of(quantity)
        path = (*_path, quantity)
        if quantity in table:
            found[quantity] = imposed(table[quantity], laws, path)
        elif order and not isinstance(variable, AppliedUndef):
            found[quantity] = imposed(quantity.doit(), laws, path)
        elif any(variable.diff(t, lower) in table for lower in range(order)):
            below = imposed(variable.diff(t, order - 1), laws, path)
            found[quantity] = imposed(rate(below), laws, path)
    return expression.xreplace(found)
