"""Answers that are given as Python values."""

import numbers
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Vector

from meca.errors import Unreadable
from meca.symbolic import checks
from meca.symbolic.time import quantities


def wrong_form(answer: Any, wanted: str) -> Unreadable:
    """The complaint about an answer of another nature than the one asked for."""
    kind, remedy = checks.kind_of(answer), ""
    if isinstance(answer, sp.Expr | tuple) and wanted == "un vecteur":
        remedy = " Donnez à chaque terme son vecteur unitaire."
        if isinstance(answer, tuple):
            remedy = " Nommez la base de ces composantes : (a ; b ; c) dans B1."
    elif isinstance(answer, sp.Equality):
        kind, remedy = "une équation", " Isolez ce qui est demandé, et donnez son expression."
    elif isinstance(answer, Vector) and "scalaire" in wanted:
        remedy = " Projetez-le."
    return Unreadable(f"On attend {wanted}, et vous donnez {kind}.{remedy}")


def read_scalar(answer: Any) -> sp.Expr:
    """A finite expression, its derivatives carried out. ``Eq(x, value)`` stands for the value."""
    if isinstance(answer, sp.Equality) and quantities(answer.lhs) == {answer.lhs}:
        answer = answer.rhs
    if not isinstance(answer, numbers.Number | sp.Expr) or isinstance(answer, bool | sp.MatrixBase):
        raise wrong_form(answer, "un scalaire")
    scalar = sp.sympify(answer, strict=True)
    if scalar.has(sp.nan, sp.oo, -sp.oo, sp.zoo) or any(
        abs(number) > 1e300 for number in scalar.atoms(sp.Number)
    ):
        raise Unreadable("Cette valeur est infinie ou indéfinie. Cherchez une division par zéro.")
    if scalar.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs):
        raise Unreadable("Il reste une intégrale, une somme ou une limite. Calculez-la.")
    pending = (d for d in scalar.atoms(sp.Derivative) if not isinstance(d.expr, AppliedUndef))
    return scalar.xreplace({rate: rate.doit() for rate in pending})
