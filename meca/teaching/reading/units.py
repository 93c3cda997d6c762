"""Numbers and units as students type them. pint only ever sees one unit's name at a time."""

import math
import re
from functools import cache
from typing import Any, NamedTuple

from meca.teaching.findings import Unreadable

_PLAIN = str.maketrans("−–‑⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹,º˚μ", "----+0123456789.°°µ")
_DIGITS = r"(?:\d{1,3}(?: \d{3})+(?!\d)|\d+)(?:\.(?!10 ?\^)(?:\d{3}(?: \d{1,3})+|\d*))?|\.\d+"
_POWER = r"10 ?(?:\^|\*\*) ?[({]?(?P<%s>[-+]?\d{1,3})(?!\d)[)}]?"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_POWER % 'alone'}|(?P<digits>{_DIGITS})"
    rf"(?:[eE](?P<e>[-+]?\d{{1,3}})(?!\d)| ?[×x*·⋅. ] ?{_POWER % 'power'}"
    rf"| ?/ ?(?P<below>{_DIGITS}))?) ?(?P<unit>.*)",
    re.ASCII,
)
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
}
_NAMES = {word: name for name, words in _FRENCH.items() for word in words.split()}
_JOINED = {"Nm": "N.m", "mNm": "mN.m", "kNm": "kN.m", "Nmm": "N.mm", "kgm": "kg.m", "gmm": "g.mm"}
_JOINED |= {"kgmm": "kg.mm", "rpm": "tr/min", "Hz": "tr/s"}

Dimension = tuple[float, float, float]  # the powers of mass, length and time


class Unit(NamedTuple):
    """A unit's size in SI, its dimension, and the power and size of the angle in it."""

    size: float
    dimension: Dimension
    angles: float = 0
    angle_size: float = 1


def _normal(text: str) -> str:
    if len(text) > 80:
        raise Unreadable("Ce texte est trop long. Donnez un nombre, puis son unité.")
    return " ".join(re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_PLAIN).split())


def read_number(text: str) -> tuple[float, str]:
    """The number that starts a text, and the unit after it.

    >>> read_number("−2,3×10^-3 kg"), read_number("60 000 tr/min")
    ((-0.0023, 'kg'), (60000.0, 'tr/min'))
    """
    match = _NUMBER.fullmatch(_normal(text))
    if not match or not re.match(r"$|[^\W\d_]|[°%/]", match["unit"]):
        raise Unreadable(
            "Je ne lis pas ce texte comme un nombre. Écrivez un seul nombre, puis son unité ; "
            "un calcul s’écrit sans guillemets."
        )
    power = match["alone"] or match["e"] or match["power"] or "0"
    value = float(f"{match['sign']}{match['digits'] or 1}e{power}".replace(" ", ""))
    below = float((match["below"] or "1").replace(" ", ""))
    if not below or not math.isfinite(value):
        raise Unreadable("Ce nombre n’est pas fini. Vérifiez son exposant ou son diviseur.")
    return value / below, match["unit"]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _named(name: str) -> Unit:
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
