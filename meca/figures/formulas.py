"""Formulas in a notebook."""

import math
import numbers
from typing import Any

import sympy as sp
from IPython import get_ipython
from IPython.display import display
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.figures import session
from meca.mechanics.notation import Typeset, latex, text_latex
from meca.symbolic.linebreaks import wrap
from meca.symbolic.vector_sides import allow_in_equations


def show(*members: Any, unit: str = "", digits: int = 4) -> None:
    r"""Display members joined by equals signs. A string is the author's own LaTeX.

    With a `unit`, the last member is shown as a decimal number of `digits` figures.

    >>> show("m_1", 2.30481, unit="g")  # doctest: +ELLIPSIS
    {...m_1 = 2{,}305\\ \\text{g}...}
    """
    *first, last = members
    if unit and isinstance(last, numbers.Real) and not math.isfinite(last):
        raise MecaError(f"Le résultat à afficher vaut {last}. Vérifiez les valeurs du calcul.")
    if unit and isinstance(last, numbers.Real | sp.Expr | sp.MatrixBase):
        last = sp.N(last)
    formula = " = ".join(m if isinstance(m, str) else latex(m, digits) for m in (*first, last))
    if unit:
        formula += ("" if unit == "°" else r"\ ") + text_latex(unit)
    display({"text/latex": _displayed(formula), "text/plain": formula}, raw=True)


def _displayed(formula: str) -> str:
    return rf"$\displaystyle {wrap(formula)}$"


def _is_mathematical(value: Any) -> bool:
    if isinstance(value, Typeset):
        return True
    if isinstance(value, dict):
        return bool(value) and all(map(_is_mathematical, [*value, *value.values()]))
    if isinstance(value, list | tuple):
        return any(not isinstance(item, int | float) for item in value) and all(
            map(_is_mathematical, value)
        )
    return isinstance(value, sp.Expr | sp.Equality | sp.MatrixBase | Vector | Point | int | float)


def _format(value: Any) -> str | None:
    return _displayed(latex(value)) if _is_mathematical(value) else None


def init_notebook(*, figures: str | None = None) -> None:
    """Show sympy's results in blackboard notation, and meca's warnings without their source line.

    This is the only call that changes the session. ``figures="simple"`` draws live figures with
    plain ipywidgets, and ``"still"`` as pictures, where the canvas widget cannot load.

    >>> init_notebook()
    """
    session.start(figures)
    allow_in_equations()
    if shell := get_ipython():
        formatter = shell.display_formatter.formatters["text/latex"]
        for kind in (sp.Expr, sp.Equality, sp.MatrixBase, Vector, Point, list, tuple, dict):
            formatter.for_type(kind, _format)
