"""Units, as authors declare them, students type them and instruments write them.

The usual symbols are in a table, so that a notebook wakes without loading pint. pint is asked
about any other word, one at a time.
"""

import math
import re
from collections.abc import Collection, Iterator
from functools import cache
from itertools import islice, product
from typing import Any, NamedTuple

from meca.errors import Unreadable
from meca.french import unaccented

Dimension = tuple[float, float, float]  # the powers of mass, length and time

NUMBER, MASS, LENGTH, TIME = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)
FORCE, MOMENT, INERTIA = (1, 1, -2), (1, 2, -2), (1, 2, 0)
RATE, ACCELERATION = (0, 0, -1), (0, 1, -2)


class Unit(NamedTuple):
    """A unit's size in SI, its dimension, and the power and size of the angle in it."""

    size: float
    dimension: Dimension
    angles: float = 0
    angle_size: float = 1
    amperes: float = 0

    def times(self, other: "Unit", power: int) -> "Unit":
        """This unit multiplied by a power of another."""
        pairs = zip(self.dimension, other.dimension, strict=True)
        mass, length, time = (mine + power * theirs for mine, theirs in pairs)
        return Unit(
            self.size * other.size**power,
            (mass, length, time),
            self.angles + power * other.angles,
            self.angle_size * other.angle_size**power,
            self.amperes + power * other.amperes,
        )


_PREFIXES = {"": 1, "G": 1e9, "M": 1e6, "k": 1e3, "K": 1e3, "h": 100, "da": 10}
_PREFIXES |= {"d": 0.1, "c": 0.01, "m": 1e-3, "µ": 1e-6}
PREFIX_WORDS = {"micro": "µ", "milli": "m", "centi": "c", "deci": "d", "deca": "da", "deka": "da"}
PREFIX_WORDS |= {"hecto": "h", "kilo": "k", "mega": "M"}
PREFIX_WORDS |= {"mikro": "µ", "zenti": "c", "chilo": "k", "quilo": "k"}
_PREFIXED = {
    "g": Unit(1e-3, MASS),
    "m": Unit(1, LENGTH),
    "s": Unit(1, TIME),
    "N": Unit(1, FORCE),
    "J": Unit(1, MOMENT),
    "W": Unit(1, (1, 2, -3)),
    "Pa": Unit(1, (1, -1, -2)),
    "bar": Unit(1e5, (1, -1, -2)),
    "L": Unit(1e-3, (0, 3, 0)),
    "rad": Unit(1, NUMBER, 1),
    "Hz": Unit(math.tau, RATE, 1, math.tau),  # a frequency counts turns
    "V": Unit(1, (1, 2, -3), amperes=-1),
    "A": Unit(1, NUMBER, amperes=1),
}
_SYMBOLS = {
    prefix + name: unit._replace(size=factor * unit.size)
    for prefix, factor in _PREFIXES.items()
    for name, unit in _PREFIXED.items()
} | {
    "°": Unit(math.pi / 180, NUMBER, 1, math.pi / 180),
    "tr": Unit(math.tau, NUMBER, 1, math.tau),
    "%": Unit(0.01, NUMBER),
    "dents": Unit(1, NUMBER),
    "min": Unit(60, TIME),
    "h": Unit(3600, TIME),
    "t": Unit(1000, MASS),
    "ns": Unit(1e-9, TIME),
    "kgf": Unit(9.80665, FORCE),
    "lb": Unit(0.45359237, MASS),
    "oz": Unit(0.45359237 / 16, MASS),
    "in": Unit(0.0254, LENGTH),
    "ft": Unit(0.3048, LENGTH),
}
_WORDS = {
    "tr": "trs tour tours rev turn turns",
    "tr/min": "rpm RPM tpm min-1",
    "km/h": "kmh",
    "°": "deg degré degrés degree degrees",
    "rad": "rd rads radian radians",
    "h": "heure heures",
    "min": "mn mins",
    "s": "sec seconde secondes second seconds",
    "µs": "us",
    "ms": "milliseconde millisecondes",
    "g": "gr gramme grammes gram grams gramm grammi grammo grammos gramo gramos grama gramas",
    "kg": "kgs kilo kilos kilogramme kilogrammes",
    "m": "mètre mètres meter meters metro metros metri",
    "µm": "micron microns",
    "mm": "millimètre millimètres",
    "cm": "centimètre centimètres",
    "km": "kilomètre kilomètres",
    "N": "newton newtons",
    "V": "volt volts",
    "lb": "lbs lbm lbmass pound pounds livre livres pfund libra libras libbre",
    "oz": "ounce ounces ouncemass once onces unze unzen",
    "in": "inch inches pouce pouces zoll pulgada pulgadas pollici",
    "ft": "foot feet pied pieds fuss",
}
_SYNONYMS = {
    spelling: symbol
    for symbol, words in _WORDS.items()
    for word in words.split()
    for spelling in (word, word if word.isascii() else unaccented(word))
}
# What a word may also mean, when its usual sense has the wrong dimension.
_SECOND_SENSES = {"t": "tr", "T": "tr", "nm": "N·m", "knm": "kN·m"}
_SECOND_SENSES |= {name.lower(): name for name in ("N", "daN", "kN", "J", "kJ", "W", "kW", "Hz")}
_LIKE_NAMES = ("t", "T", "rd", "gr", "mn")  # alone in a title, they are not taken for those units
_JOINABLE = [
    prefix + name for prefix in ("", "k", "K", "da", "c", "m", "M") for name in "gmsNJW"
] + ["rad", "tr", "min", "h", "Pa"]

_PLAIN = str.maketrans("−–‑⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹,º˚μ", "----+0123456789.°°µ")
_SPELT = {" par ": "/", " a la ": "/", " a l'": "/", "n-m": "n m"}
_SPELT |= {" au carre": "^2", " carres": "^2", " carre": "^2"}
_FACTOR = re.compile(
    r" ?(?P<join>[.·⋅*×/]?) ?(?P<open>\(?)(?P<name>[^\W\d_]{1,20}|[°%])"
    r"(?:(?:\^|\*\*)?(?P<power>[-+]?[0-9]|[({][-+]?[0-9][)}]))?(?P<close>\)?)"
)
_MOST_MEANINGS = 16


def read_unit(text: str) -> Unit:
    """A product of units with small whole powers. All that follows a slash divides.

    >>> read_unit("kg·m²").dimension, read_unit("m.s-2") == read_unit("m/s²")
    ((1, 2, 0), True)
    """
    total, side = Unit(1.0, NUMBER), 1
    for factor in _factors(_normal(text)):
        side = -1 if factor["join"] == "/" else side
        name, power = factor["name"], int((factor["power"] or "1").strip("(){}"))
        pieces = [name] if name in _SYMBOLS or name in _SYNONYMS else next(_cuts(name), [name])
        try:
            for piece in pieces[:-1]:  # the power of kgm² is the metre's alone
                total = total.times(_named(piece), side)
            total = total.times(_named(pieces[-1]), side * power)
        except OverflowError:
            total = total._replace(size=math.inf)
    if not 1e-60 < total.size < 1e60:
        raise Unreadable("Cette unité est démesurée. Employez une unité usuelle.")
    return total


def meanings(text: str) -> list[str]:
    """A text if it is a unit, then each other unit that it may stand for, spelt out.

    >>> meanings("ms⁻¹"), meanings("t/min")
    (['ms⁻¹', 'm·s^-1'], ['t/min', 'tr/min'])
    """
    options = []
    for factor in _factors(_normal(text)):
        name, (start, end) = factor["name"], factor.span("name")
        before, after = factor.string[factor.start() : start], factor.string[end : factor.end()]
        senses = [name, *map("·".join, _cuts(name)), _SECOND_SENSES.get(name, name)]
        options.append([before + sense + after for sense in dict.fromkeys(senses)])
    found: dict[Unit, str] = {}
    errors = []
    for spelling in (text, *map("".join, islice(product(*options), 1, _MOST_MEANINGS))):
        try:
            found.setdefault(read_unit(spelling), spelling)
        except Unreadable as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return list(found.values())


def conversion(typed: str, asked: str) -> float | None:
    """What one `typed` is worth in `asked`; None if they measure different things.

    A hertz is a turn a second, s⁻¹ counts what the question counts, a pitch in mm is in mm/tr,
    and g is the acceleration of gravity where an acceleration is asked for.

    >>> round(conversion("Hz", "tr/min"), 9), conversion("mm/tr", "mm"), conversion("kg", "N")
    (60.0, 1.0, None)
    """
    source, target = read_unit(typed), read_unit(asked)
    if typed == "g" and target.dimension == ACCELERATION:
        return 9.81 / target.size
    if (source.dimension, source.amperes) != (target.dimension, target.amperes):
        return None
    if source.angles == target.angles:
        return source.size / target.size
    if not any(target.dimension) or (source.angles and target.angles):
        return None
    if not source.angles:
        return source.size * target.angle_size / target.size
    is_per_turn = source.angles < 0 and math.isclose(source.angle_size, math.tau**source.angles)
    counts_turns = is_per_turn or "Hz" in typed or math.isclose(target.size, 1 / 60)
    return source.size / (source.angle_size if counts_turns else 1) / target.size


def si_size(text: str) -> float:
    """What a number in that unit is multiplied by to be in SI units, where a hertz is 1/s.

    >>> si_size("g·mm"), round(si_size("km/h"), 4), si_size("Hz"), si_size("")
    (1e-06, 0.2778, 1.0, 1.0)
    """
    unit = read_unit(text)
    return unit.size / unit.angle_size if "Hz" in text else unit.size


def si_unit(text: str) -> str:
    """The SI unit of what a unit measures. A pitch stays a length for one turn.

    >>> [si_unit(unit) for unit in ("g·mm²", "tr/min", "daN·m", "kJ", "°", "%", "mm/tr")]
    ['kg·m^2', 'rad/s', 'N·m', 'J', 'rad', '', 'm/tr']
    """
    if si_size(text) == 1:
        return text
    angle = "tr" if math.isclose(read_unit(text).angle_size, 1 / math.tau) else "rad"
    unit = read_unit(text)._replace(size=1, angle_size=1)
    usual = ["Hz"] * ("Hz" in text) + ["J"] * ("J" in text or "W" in text)
    for name in (*usual, "N", "N·m", "N/m", f"N·m/{angle}", "W", "Pa", "V"):
        if read_unit(name)._replace(size=1, angle_size=1) == unit:
            return name
    names = ("kg", "m", "s", angle, "A")
    powers = dict(zip(names, (*unit.dimension, unit.angles, unit.amperes), strict=True))
    factors = {x: x if abs(n) == 1 else f"{x}^{abs(n):g}" for x, n in powers.items() if n}
    above = "·".join(factors[name] for name in factors if powers[name] > 0)
    below = "".join(f"/{factors[name]}" for name in factors if powers[name] < 0)
    return (above or "1") + below if below else above


def size_among(text: str, symbols: tuple[str, ...]) -> float | None:
    """The size in SI of a unit written in a file, or None if it is none of those expected there.

    Case and accents are free, and a prefix may be spelt out. pint is not asked: it would take
    too many names of columns for units.

    >>> size_among("Déca newtons", ("N",)), size_among("KG", ("g", "kg")), size_among("h", ("s",))
    (10.0, 1.0, None)
    """
    if text in symbols:  # MN is not mN
        return read_unit(text).size
    sizes = _sizes(symbols)
    key = re.sub("[ ^]", "", unaccented(text)).replace("·", ".").replace("−", "-")
    for word, prefix in PREFIX_WORDS.items():
        if key.startswith(word) and (size := sizes.get(key.removeprefix(word).lstrip("-_"))):
            return _PREFIXES[prefix] * size
    return sizes.get(key)


@cache
def _sizes(symbols: tuple[str, ...]) -> dict[str, float]:
    """Each spelling of these symbols, in lower case. Of two symbols, the first keeps a spelling."""

    def words(symbol: str) -> list[str]:
        return [word for word, sense in (_SYNONYMS | _SECOND_SENSES).items() if sense == symbol]

    sizes: dict[str, float] = {}
    for symbol in symbols:
        spellings = [symbol, *(word for word in words(symbol) if word not in _LIKE_NAMES)]
        if quotient := re.fullmatch(r"(.+)/(\D+)(\d?)", symbol):
            above, below, power = quotient.groups()
            for a, b in product([above, *words(above)], [below, *words(below)]):
                spellings += [f"{a}/{b}{power}", f"{a}.{b}-{power or 1}", f"{a}{b}-{power or 1}"]
        sizes = dict.fromkeys(map(unaccented, spellings), read_unit(symbol).size) | sizes
    return sizes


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


def _normal(text: str) -> str:
    if len(text) > 80:
        raise Unreadable("Cette unité est trop longue. Écrivez par exemple kg·m² ou rad/s.")
    for words, sign in _SPELT.items():
        text = text.replace(words, sign)
    text = " ".join(re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_PLAIN).split())
    return re.sub(r"^1(?= ?/|$)", "", text)


def _factors(text: str) -> Iterator[re.Match[str]]:
    position = 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise Unreadable("Je ne lis pas cette unité. Écrivez par exemple kg·m², m/s² ou N.m.")
        position = match.end()
        yield match


def _cuts(word: str) -> Iterator[list[str]]:
    """A word as two, then three, symbols of unlike dimensions: daNm is daN·m, mm is not m·m."""

    def ways(rest: str, count: int) -> Iterator[list[str]]:
        if count == 1:
            yield from [[rest]] if rest in _JOINABLE else []
            return
        for first in (symbol for symbol in _JOINABLE if rest.startswith(symbol)):
            yield from ([first, *others] for others in ways(rest[len(first) :], count - 1))

    for pieces in (*ways(word, 2), *ways(word, 3)):
        if len({_SYMBOLS[piece].dimension for piece in pieces}) == len(pieces):
            yield pieces


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _named(name: str) -> Unit:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    if name in _SYNONYMS:
        return read_unit(_SYNONYMS[name])
    import pint

    try:
        size, root = _registry().get_root_units(_registry().get_name(name))
        powers: dict[str, Any] = dict(pint.util.to_units_container(root))
    except pint.PintError:
        size, powers = 1, {}
    if not powers or set(powers) - {"gram", "meter", "second", "radian"}:
        raise Unreadable(
            f"Je ne connais pas l’unité « {name} » en mécanique. Écrivez par exemple kg, N·m, "
            "rad/s, tr/min ou °."
        )
    mass, length, time, angles = (powers.get(u, 0) for u in ("gram", "meter", "second", "radian"))
    return Unit(size / 1000**mass, (mass, length, time), angles, size if angles else 1)
