"""Time, and the quantities that vary with it."""

from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

t = sp.Symbol("t")
"""Time, the same symbol as in ``sympy.physics.mechanics``."""

_REAL_TIME = sp.Dummy("t", real=True)  # lets sympy differentiate |t| and max(t, 1)


def quantities(*expressions: sp.Basic) -> set[sp.Expr]:
    """What needs a value before the expressions have one; θ, θ̇ and θ̈ count separately."""
    found = set()
    walk = sp.preorder_traversal(expressions)
    for node in walk:
        if isinstance(node, sp.Symbol | AppliedUndef | sp.Derivative):
            found.add(node)
            walk.skip()
    return found


def variable_of(quantity: sp.Expr) -> tuple[sp.Expr, int]:
    """(θ, 2) for θ̈."""
    if isinstance(quantity, sp.Derivative):
        return quantity.expr, int(quantity.derivative_count)
    return quantity, 0


def highest_order(expression: sp.Basic) -> int:
    """2 for m θ̈ + c θ̇, and 0 where there is no derivative."""
    return max((rate.derivative_count for rate in expression.atoms(sp.Derivative)), default=0)


def carried_out(expression: sp.Expr) -> sp.Expr:
    """Turn d(β − η)/dt, which sympy's ``subs`` leaves, into β̇ − η̇."""
    pending = (d for d in expression.atoms(sp.Derivative) if not isinstance(d.expr, AppliedUndef))
    return expression.xreplace({derivative: derivative.doit() for derivative in pending})


def rate(expression: sp.Expr) -> sp.Expr:
    """d/dt of a scalar; sums and products are split here, where ``diff`` is slow on them."""
    if not expression.has(t):
        return sp.S.Zero
    if expression.is_Add:
        return sp.Add(*map(rate, expression.args))
    if expression.is_Mul:
        factors = expression.args
        return sp.Add(
            *(sp.Mul(*factors[:i], rate(f), *factors[i + 1 :]) for i, f in enumerate(factors))
        )
    return _factor_rate(expression)


@lru_cache(maxsize=1024)
def _factor_rate(factor: sp.Expr) -> sp.Expr:
    if not factor.has(sp.Abs, sp.Max, sp.Min, sp.sign):
        return factor.diff(t)
    return factor.xreplace({t: _REAL_TIME}).diff(_REAL_TIME).xreplace({_REAL_TIME: t})


def with_rates(law: sp.Eq, order: int = 2) -> list[sp.Eq]:
    """A law that holds at every instant, then its derivatives, until one is of that `order`.

    >>> x = sp.Function("x")(t)
    >>> [law.rhs for law in with_rates(sp.Eq(x, 3 * t))]
    [3*t, 3, 0]
    """
    laws = [law]
    for _ in range(highest_order(law), order):
        if laws[-1].has(t):
            laws.append(sp.Eq(*map(rate, laws[-1].args), evaluate=False))
    return laws
