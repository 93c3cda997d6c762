"""Units as students type them. pint only ever sees one unit's name at a time."""

import math
import re
from collections.abc import Collection
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from meca.french import unaccented
from meca.mechanics.notation import text_latex
from meca.teaching.findings import Unreadable

_PLAIN = str.maketrans("−–‑⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹,º˚μ", "----+0123456789.°°µ")
_FACTOR = re.compile(
    r" ?(?P<join>[.·⋅*×/]?) ?(?P<open>\(?)(?P<name>[^\W\d_]{1,20}|[°%])"
    r"(?:(?:\^|\*\*)?(?P<power>[-+]?[0-9]|[({][-+]?[0-9][)}]))?(?P<close>\)?)"
)
_FRENCH = {
    "turn": "tr trs tour tours",
    "degree": "° deg degré degrés degre degres",
    "percent": "%",
    "hour": "h heure heures",
    "minute": "mn",
    "second": "seconde secondes",
    "gram": "gramme grammes",
    "kilogram": "Kg kilogramme kilogrammes",
    "meter": "mètre mètres",
    "millimeter": "millimètre millimètres",
    "centimeter": "centimètre centimètres",
    "radian": "rd",
    "kilometer": "kilomètre kilomètres",
}
_NAMES = {word: name for name, words in _FRENCH.items() for word in words.split()}
_NAMES |= {unaccented(word): name for word, name in _NAMES.items() if not word.isascii()}
_SPELT = {" par ": "/", " au carre": "^2", " carres": "^2", " carre": "^2", "n-m": "n m"}
RADIAN = sp.Symbol("[rad]", positive=True)
_BASE = [sp.Symbol(f"[{name}]", positive=True) for name in ("kg", "m", "s")]
_JOINED = {"Nm": "N.m", "mNm": "mN.m", "kNm": "kN.m", "Nmm": "N.mm", "kgm": "kg.m", "gmm": "g.mm"}
_JOINED |= {"kgmm": "kg.mm", "rpm": "tr/min", "Hz": "tr/s"}

Dimension = tuple[float, float, float]  # the powers of mass, length and time


class Unit(NamedTuple):
    """A unit's size in SI, its dimension, and the power and size of the angle in it."""

    size: float
    dimension: Dimension
    angles: float = 0
    angle_size: float = 1


# What symbols are declared with. A notebook that wakes does not wait for pint to read these.
_USUAL = {
    "kg": Unit(1, (1, 0, 0)),
    "m": Unit(1, (0, 1, 0)),
    "mm": Unit(1e-3, (0, 1, 0)),
    "s": Unit(1, (0, 0, 1)),
    "rad": Unit(1, (0, 0, 0), 1),
    "N": Unit(1, (1, 1, -2)),
    "J": Unit(1, (1, 2, -2)),
    "W": Unit(1, (1, 2, -3)),
    "Pa": Unit(1, (1, -1, -2)),
}


def _normal(text: str) -> str:
    if len(text) > 80:
        raise Unreadable("Cette unité est trop longue. Écrivez par exemple kg·m² ou rad/s.")
    for words, sign in _SPELT.items():
        text = text.replace(words, sign)
    return " ".join(re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_PLAIN).split())


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _named(name: str) -> Unit:
    if name in _USUAL:
        return _USUAL[name]
    import pint

    if name.endswith("Hz") and name != "Hz":  # a frequency counts turns
        size, dimension, *_ = _named(name.removesuffix("Hz") + "s")
        return Unit(size * math.tau, (0, 0, -dimension[2]), 1, math.tau)
    try:
        size, root = _registry().get_root_units(_registry().get_name(_NAMES.get(name, name)))
        powers: dict[str, Any] = dict(pint.util.to_units_container(root))
    except pint.PintError:
        size, powers = 1, {"unknown": 1}
    if set(powers) - {"gram", "meter", "second", "radian"} or not (powers or name == "%"):
        raise Unreadable(
            f"Je ne connais pas l’unité « {name} » en mécanique. Écrivez par exemple kg, N·m, "
            "rad/s, tr/min ou °."
        )
    mass, length, time, angles = (powers.get(u, 0) for u in ("gram", "meter", "second", "radian"))
    return Unit(size / 1000**mass, (mass, length, time), angles, size if angles else 1)


def read_unit(text: str) -> Unit:
    """A product of units with small whole powers. All that follows a slash divides.

    >>> read_unit("kg·m²").dimension, read_unit("m.s-2") == read_unit("m/s²")
    ((1, 2, 0), True)
    """
    text = re.sub(r"^1(?= ?/|$)", "", _normal(text))
    size, dimension, angles, angle_size = 1.0, (0.0, 0.0, 0.0), 0.0, 1.0
    position, side = 0, 1
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise Unreadable("Je ne lis pas cette unité. Écrivez par exemple kg·m², m/s² ou N.m.")
        position, side = match.end(), -1 if match["join"] == "/" else side
        power = int((match["power"] or "1").strip("(){}"))
        if match["name"] in _JOINED:  # the power of kgm² is the metre's alone
            spelt = _JOINED[match["name"]]
            unit, power = (
                (read_unit(f"{spelt}{power}"), 1) if "." in spelt else (read_unit(spelt), power)
            )
        else:
            unit = _named(match["name"])
        power *= side
        try:
            size, angle_size = size * unit.size**power, angle_size * unit.angle_size**power
        except OverflowError:
            size = math.inf
        mass, length, time = (a + power * b for a, b in zip(dimension, unit.dimension, strict=True))
        dimension, angles = (mass, length, time), angles + power * unit.angles
    if not 1e-60 < size < 1e60:
        raise Unreadable("Cette unité est démesurée. Employez une unité usuelle.")
    mass, length, time = (int(p) if p == int(p) else p for p in dimension)
    return Unit(size, (mass, length, time), angles, angle_size)


def conversion(typed: str, asked: str) -> float | None:
    """What one `typed` is worth in `asked`; None if they measure different things.

    A hertz is a turn a second, s⁻¹ counts what the question counts, and g is the acceleration of
    gravity where an acceleration is asked for.

    >>> round(conversion("Hz", "tr/min"), 9), conversion("kg", "N")
    (60.0, None)
    """
    source, target = read_unit(typed), read_unit(asked)
    if typed == "g" and target.dimension == (0, 1, -2):
        return 9.81 / target.size
    if source.dimension != target.dimension:
        return None
    if source.angles == target.angles:
        return source.size / target.size
    if not any(target.dimension) or (source.angles and target.angles):
        return None
    if not source.angles:
        return source.size * target.angle_size / target.size
    return source.size / (source.angle_size if "Hz" in typed else 1) / target.size


def end_of_unit(text: str, start: int, others: Collection[str]) -> int:
    """Where the unit that starts at a place ends, short of any of the `others` words."""
    end, opened = start, 0
    while (match := _FACTOR.match(text, end)) and match["name"] not in others:
        if end == start and (match["open"] or match["join"] not in ("", "/")):
            break
        opened += bool(match["open"])
        if match["close"] and not opened:
            return match.start("close")
        end, opened = match.end(), opened - bool(match["close"])
        if match["name"] == "°" and text[end : end + 1] == " ":
            break  # cos 60° N
        end += text.startswith(("newton-m", "Newton-m"), match.start("name"))
    return end


def unit_symbol(text: str) -> sp.Symbol:
    """A symbol that stands for a unit in a calculation."""
    read_unit(text)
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


def split_unit(value: sp.Expr) -> tuple[sp.Expr, str] | None:
    """The number and the unit of a calculation; None if it has symbols, or terms that differ."""
    found = units_in(value)
    if len(found) < len(value.free_symbols):
        return None
    if not found:
        return value, ""
    if len(found) == 1 and (number := value.xreplace({found[0]: 1})) * found[0] == value:
        return sp.sympify(number), found[0].name[1:-1]
    number, rest = sp.factor_terms(in_si(value)).as_independent(*_BASE, RADIAN, as_Add=False)
    powers = rest.as_powers_dict() if rest != 1 else {}
    if not all(base.is_Symbol and n.is_Integer and abs(n) < 10 for base, n in powers.items()):
        return None
    named = ((base.name[1:-1], powers[base]) for base in [*_BASE, RADIAN] if base in powers)
    return number, "·".join(name if n == 1 else f"{name}^{n}" for name, n in named)


def with_unit(formula: str, unit: str) -> str:
    """A typeset value followed by its unit."""
    parts = re.split(r"\^[({]?([-+]?\d)[)}]?|(?<=[a-z])(-?\d)", unit)
    shown = "".join(f"{{}}^{{{x}}}" if k % 3 else text_latex(x) for k, x in enumerate(parts) if x)
    return formula + ("" if unit in ("", "°") else r"\ ") + shown
