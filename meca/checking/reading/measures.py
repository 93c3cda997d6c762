"""Calculations on numbers with units, in which each unit stands as a symbol."""

import re
from dataclasses import dataclass

import sympy as sp

from meca.mechanics.notation import text_latex
from meca.units import NUMBER, read_unit

RADIAN = sp.Symbol("[rad]", positive=True)
_ARCS = (sp.asin, sp.acos, sp.atan, sp.atan2, sp.arg)
_BASE = [sp.Symbol(f"[{name}]", positive=True) for name in ("kg", "m", "s")]


@dataclass(frozen=True)
class Measure:
    """A number, and the unit that was typed with it, if any."""

    number: float
    unit: str


def unit_symbol(text: str) -> sp.Symbol:
    """A symbol that stands for a unit in a calculation."""
    return sp.Symbol(f"[{text}]", positive=True)


def units_in(value: sp.Expr) -> list[sp.Symbol]:
    """The unit symbols of a calculation."""
    return [symbol for symbol in value.free_symbols if symbol.name.startswith("[")]


def in_si(value: sp.Expr) -> sp.Expr:
    """A calculation in kg, m, s and rad."""
    table = {}
    for symbol in units_in(value):
        unit = read_unit(symbol.name[1:-1])
        powers = zip([*_BASE, RADIAN], [*unit.dimension, unit.angles], strict=True)
        table[symbol] = sp.Mul(unit.size, *(base ** sp.nsimplify(n) for base, n in powers))
    return value.xreplace(table)


def split_unit(value: sp.Expr, asked: str = "") -> tuple[sp.Expr, str] | None:
    """The number and the unit of a calculation; None if it has symbols, or terms that differ.

    Beside degrees, or where they are `asked` for, an arc or a fraction of π is in radians.
    """
    typed = [read_unit(unit.name[1:-1]) for unit in units_in(value)]
    if asked == "°" or any(unit.angles and unit.dimension == NUMBER for unit in typed):
        value = _with_radians(value)
    found = units_in(value)
    if len(found) < len(value.free_symbols):
        return None
    if not found:
        return value, ""
    number, rest = sp.factor_terms(value).as_independent(*found, as_Add=False)
    if rest in found:
        return number, rest.name[1:-1]
    number, rest = sp.factor_terms(in_si(value)).as_independent(*_BASE, RADIAN, as_Add=False)
    powers = rest.as_powers_dict() if rest != 1 else {}
    if not all(base.is_Symbol and n.is_Integer and abs(n) < 10 for base, n in powers.items()):
        return None
    named = ((base.name[1:-1], powers[base]) for base in [*_BASE, RADIAN] if base in powers)
    return number, "·".join(name if n == 1 else f"{name}^{n}" for name, n in named)


def _with_radians(value: sp.Expr) -> sp.Expr:
    def is_an_arc(term: sp.Expr) -> bool:
        factor, rest = term.as_coeff_Mul()
        return factor.is_Rational and (rest is sp.pi or isinstance(rest, _ARCS))

    terms = sp.Add.make_args(value)
    if not any(map(is_an_arc, terms)):
        return value
    bare = [term for term in terms if not is_an_arc(term) and not units_in(term)]
    radians = sp.Add(*filter(is_an_arc, terms))
    rest = value - radians - sp.Add(*bare)
    return rest + unit_symbol("°") * (sp.Add(*bare) + radians * 180 / sp.pi)


def with_unit(formula: str, unit: str) -> str:
    """A typeset value followed by its unit."""
    parts = re.split(r"\^[({]?([-+]?\d)[)}]?|(?<=[a-z])(-?\d)", unit)
    shown = "".join(f"{{}}^{{{x}}}" if k % 3 else text_latex(x) for k, x in enumerate(parts) if x)
    return formula + ("" if unit in ("", "°") else r"\ ") + shown
