"""A formula with something else in the place of its letters: numbers, or the names of results."""

import math
import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from meca.mechanics.notation import _Printer, brackets, latex
from meca.steps._lines import MathLine


def filled(formula: sp.Expr, lines: Mapping[sp.Expr, MathLine]) -> MathLine:
    r"""The formula, not worked out, with a line for each of some quantities.

    >>> from meca.steps._lines import written
    >>> m, a = sp.symbols("m a")
    >>> print(filled(m * a**2, {m: written(sp.S(2)), a: written(sp.S(-3))}).latex)
    2 \times (-3)^{2}
    """
    letters = {q: q if q.is_Symbol else sp.Dummy(f"z{k}") for k, q in enumerate(lines)}
    printer = _Filler({letters[quantity]: line for quantity, line in lines.items()})
    shown = formula.xreplace(letters)
    powers = (
        power for power in shown.atoms(sp.Pow) if power.exp != -1 and abs(power.exp) != sp.S.Half
    )
    printer.tight = sp.Tuple(*powers, *shown.atoms(sp.Function)).free_symbols
    text = printer.doprint(shown)
    value = {quantity: line.value for quantity, line in lines.items()}
    return MathLine(text, lambda: formula.xreplace(value), "formula")


class _Filler(_Printer):
    def __init__(self, lines: Mapping[sp.Expr, MathLine]) -> None:
        super().__init__(digits=4)
        self.lines = lines
        self.tight: set[sp.Basic] = set()  # under a power or a function, where a product is unclear

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if (line := self.lines.get(symbol)) is None:
            return super()._print_Symbol(symbol)
        is_plain = line.operation == "name" or re.fullmatch(r"(\d|\{,\}|\\,)+", line.latex)
        is_loose = symbol in self.tight or line.value.is_Add or line.latex[0] == "-"
        return brackets(line.latex) if is_loose and not is_plain else line.latex

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        """An angle is in degrees if that makes a round number."""
        line = self.lines.get(call.args[0])
        if call.func in (sp.sin, sp.cos, sp.tan) and line and line.value.is_number:
            degrees = round(math.degrees(line.value), 6)
            if degrees == round(degrees, 1):
                return self._power("\\" + call.func.__name__, exp) + f"({latex(degrees)}°)"
        return super()._print_Function(call, exp)

    def _factors(self, factors: Any, alone: bool = True) -> str:
        """A number before a bracket or a fraction takes its sign of multiplication."""
        text = super()._factors(factors, alone)
        return re.sub(r"(?<=\d)(\\,| )(?=\(|\\left\(|\\frac)", r" \\times ", text)
