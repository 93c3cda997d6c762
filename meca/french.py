"""Numbers and lists as they are written in French."""

import math
import re
import unicodedata
from collections.abc import Iterable

THIN_SPACE = "\u202f"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def scientific(value: float, digits: int = 4) -> tuple[str, int]:
    """Round a finite number; return its digits and its power of ten, 0 if it reads well without.

    >>> scientific(0.000057171), scientific(2006172.8), scientific(874.26, 3)
    (('5.717', -5), ('2.006', 6), ('874', 0))
    """
    mantissa, power = f"{value + 0.0:.{digits - 1}e}".split("e")
    exponent = int(power)
    if -3 <= exponent < 6:
        mantissa, exponent = f"{value + 0.0:.{max(digits - 1 - exponent, 0)}f}", 0
    return mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa, exponent


def number(value: float, digits: int = 4) -> str:
    """Write a number with a decimal comma and a true minus sign.

    >>> number(-2.30481), number(5.7e-5), number(float("nan"))
    ('−2,305', '5,7 × 10⁻⁵', '—')
    """
    if not math.isfinite(value):
        return "—"
    mantissa, exponent = scientific(value, digits)
    if abs(float(mantissa)) >= 10_000 and "." not in mantissa:
        mantissa = f"{int(mantissa):,}".replace(",", THIN_SPACE)
    text = mantissa.replace(".", ",").replace("-", "−")
    return f"{text} × 10{str(exponent).translate(_SUPERSCRIPTS)}" if exponent else text


format_number = number  # its public name


def typeset(markdown: str) -> str:
    """Curly apostrophes and unbreakable spaces, outside formulas, code and tags.

    >>> typeset("d'où $f'x$ :")
    "d’où $f'x$\\xa0:"
    """
    parts = re.split(r"(\$\$.*?\$\$|\$[^$]*\$|`[^`]*`|<[^>\n]*>|\]\([^)]*\))", markdown, flags=re.S)
    for k in range(0, len(parts), 2):
        curly = re.sub(r"(?<=[^\W\d_])'", "’", parts[k])
        parts[k] = re.sub(r" (?=[:;?!](?:\s|\*|$))", "\u00a0", curly)
    return "".join(parts)


def listing(items: Iterable[object], last: str = "et") -> str:
    """Join names as in a sentence.

    >>> listing(["X", "Y", "Z"])
    'X, Y et Z'
    """
    *most, final = [str(item) for item in items] or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def unaccented(text: str) -> str:
    """Drop case, accents and extra spaces.

    >>> unaccented("  Durée  Écoulée")
    'duree ecoulee'
    """
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("˚", "°").casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def after_colon(sentence: str) -> str:
    """A sentence as it reads after a colon."""
    return sentence[:1].lower() + sentence[1:]
