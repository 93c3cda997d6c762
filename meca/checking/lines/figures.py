"""What the numbers of a member are worth: their unit, and how far they may have been rounded."""

import math
import re
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Vector

from meca.checking.judging.numbers import in_unit
from meca.checking.judging.options import ROUNDED
from meca.checking.reading import measures, operations
from meca.checking.reading.text import Text
from meca.mechanics import vectors

_NUMBER = re.compile(r"(?<![\w^{,'])(?<!\^\{[-+])(?<!\^[-+])\d+(?: \d{3})*(?:[,.](?!10 ?\^)\d+)?")
_POWER_OF_TEN = re.compile(r"[×x*.·] ?10 ?\^\{?\(?[-+]?\d+|(?<=\d)[eE][-+]?\d+")
_SLACK = 0.003  # what rounding on the way may add to a result
# What a number without its unit may have to be multiplied by: mm, cm, °, tr/min, km/h…
USUAL_SIZES = [10.0**n for n in (-9, -6, -3, -2, 3, 6)]
USUAL_SIZES += [math.pi / 180, math.pi / 30, 1 / 3.6]
PURE_SIZES = [math.pi / 180, 0.01]  # for what has no dimension


class Precision(NamedTuple):
    """Relative gaps: within `fine` a member is right, and beyond `coarse` it is wrong."""

    fine: float = 0
    coarse: float = 0


def numbers_in(text: Text) -> list[str]:
    """The numbers that were typed, but for indices, exponents and powers of ten."""
    found = _NUMBER.findall(_POWER_OF_TEN.sub("", text.plain))
    return [number.replace(" ", "").replace(",", ".") for number in found]


def units_of(value: Any) -> list[str]:
    """The units that were typed in a value."""
    found = (unit for c in operations.coefficients(value) for unit in measures.units_in(c))
    return sorted({unit.name[1:-1] for unit in found})


def size_of(unit: str) -> float:
    """That of a unit, in SI units."""
    return 1 / float(in_unit(sp.S.One, unit))


def in_si(value: Any) -> Any:
    """A scalar or a vector without its units."""
    table = {measures.unit_symbol(unit): sp.Float(size_of(unit)) for unit in units_of(value)}
    if isinstance(value, Vector):
        return vectors.assemble((c.xreplace(table), unit) for c, unit in vectors.terms(value))
    return value.xreplace(table) if isinstance(value, sp.Expr) else value


def is_numerical(value: Any) -> bool:
    """Whether a scalar holds nothing but numbers and units."""
    return isinstance(value, sp.Expr) and not value.is_Matrix and bool(in_si(value).is_number)


def precision(text: Text, value: Any, is_homogeneous: bool, tolerance: Any) -> Precision:
    """A formula is exact, with its 12 and its 0,5. A measure is as precise as its digits."""
    typed = numbers_in(text)
    allowed = tolerance if isinstance(tolerance, float) else ROUNDED
    is_number = is_numerical(value)
    if is_number and len(typed) == 1 and not value.atoms(sp.Function, sp.NumberSymbol):
        if not float(typed[0]) or (re.fullmatch(r"\d", typed[0]) and not units_of(value)):
            return Precision()
        rounding = _rounding(typed[0])
        fine = min(_SLACK, allowed) + rounding * (_figures(typed[0]) > 1)
        return Precision(fine, rounding + 2 * allowed)
    has_terms = any(c.is_Add or c.has(sp.Add) for c in operations.coefficients(value))
    least = 100 if is_homogeneous and has_terms else 10
    measured = [x for x in typed if x != "0.5" and ("." in x or float(x) >= least)]
    if not (measured or units_of(value)):
        return Precision()
    rounding = min(0.1, sum(_rounding(x) for x in measured if _figures(x) > 1))
    fine = max(ROUNDED / 2, rounding) if len(measured) == 1 else ROUNDED / 2
    return Precision(fine, rounding + 2 * allowed)


def _figures(number: str) -> int:
    """Significant ones. Those of 1000 are taken as two."""
    digits = number.replace(".", "").lstrip("0")
    return len(digits) if "." in number else max(len(digits.rstrip("0")), min(2, len(digits)))


def _rounding(number: str) -> float:
    """Half the last figure, relative to the number."""
    size = float(number)
    return 0.5 * 10.0 ** (math.floor(math.log10(size)) + 1 - _figures(number)) / size
