"""What must stay positive for equations to mean what they say: a mass, an efficiency, a power."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero


class Limit(NamedTuple):
    """An expression that may not be negative, nor zero if `strict`; and else, what to say.

    The sentences of `fault` write `shown` in the place of ``{}``.
    """

    expression: sp.Expr
    fault: str
    shown: sp.Expr = sp.S.Zero
    strict: bool = False

    def message(self, shown: sp.Expr | float) -> str:
        """The fault, for this value of `shown`."""
        value = sp.S(shown)
        text = french.number(float(value), 8) if value.is_number else plain_text(value)
        return self.fault.replace("{}", text)


def checked(limits: Iterable[Limit], values: Values | None = None) -> tuple[Limit, ...]:
    """Guard: no limit is known to be broken under the values. Gives those that are still open."""
    left = []
    for limit in limits:
        expression, shown = (substitute(e, values or {}) for e in (limit.expression, limit.shown))
        real = {q: sp.Dummy(real=True) for q in quantities(expression) if not q.is_real}
        known = expression.xreplace(real)
        if known.is_nonpositive and (limit.strict or not is_zero(expression)):
            raise MecaError(limit.message(shown))
        if not expression.is_number:
            left.append(limit._replace(expression=expression, shown=shown))
    return tuple(dict.fromkeys(left))


def declared_signs(unknowns: Iterable[sp.Expr]) -> list[Limit]:
    """Unknowns must have the sign they were declared with: sympy has simplified with it."""
    limits = []
    for unknown in unknowns:
        if unknown.is_nonnegative or unknown.is_nonpositive:
            sign, word = (1, "positive") if unknown.is_nonnegative else (-1, "négative")
            fault = (
                f"L'inconnue {plain_text(unknown)} est déclarée {word}, mais les équations lui "
                "donnent la valeur {}. Vérifiez le sens des actions : un contact se décolle, un "
                "fil se détend. Si elle peut changer de signe, déclarez-la sans signe."
            )
            limits.append(Limit(sign * unknown, fault, unknown))
    return limits


def stated(where: Any) -> list[Limit]:
    """Guard: one inequality or several, which choose between the roots of equations."""
    limits = []
    for condition in where if isinstance(where, list | tuple) else [where]:
        if isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            sides = (plain_text(condition.lhs), condition.rel_op, plain_text(condition.rhs))
            fault = f"La condition {' '.join(sides)} n'est pas satisfaite. Vérifiez les valeurs."
            is_strict = isinstance(condition, sp.Lt | sp.Gt)
            limits.append(Limit(condition.gts - condition.lts, fault, strict=is_strict))
        elif condition is not sp.true:  # as x > 0 is, if x was declared positive
            raise MecaError(
                f"where attend des inégalités qui peuvent être vraies, pas « {condition} ». "
                "Écrivez par exemple where=[alpha > 0, alpha < sp.pi / 2]."
            )
    return limits


def with_positive_sizes(expression: sp.Expr) -> sp.Expr:
    """The expression of some dimensions, where each symbol of unknown sign is taken as positive."""
    unsigned = (q for q in quantities(expression) if q.is_positive is None)
    return expression.xreplace({q: sp.Dummy(positive=True) for q in unsigned})
