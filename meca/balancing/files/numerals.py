"""Numbers as people and spreadsheets type them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtError

OTHER_MARK = {",": ".", ".": ","}
_TIDY = str.maketrans("−–－．", "---.", " \u00a0\u202f\u2009'’\"")
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_ACCOUNTING = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_INNER_GAP = re.compile(r"\d[ \u00a0\u202f\u2009]+(?!\d{3}(?!\d))[-+\d]")
_MISSING = re.compile(r"(?i)|[-+]?(nan|inf|infinity)|n/?a|null|none|-+|—|\?|#[^ ]+[!?A]")
# "1,234" may hold a thousands separator; "0,234", "1,23" and "1234,567" cannot.
_GROUPED = {m: re.compile(rf"(?m)^[-+]?[1-9]\d{{0,2}}(?:[{m}]\d{{3}})+$") for m in ",."}
_HUNDREDS = re.compile(r"(?m)^[-+]?[1-9]\d\d$")
_DECIMAL = {
    m: re.compile(rf"(?m)^(?![-+]?[1-9]\d{{0,2}}[{m}]\d{{3}}$)[-+]?[\d{o}]*[{m}]\d+(?:[eE].*)?$")
    for m, o in OTHER_MARK.items()
}


def _tidy(text: str) -> str:
    """Drop the spaces that group thousands; those between two numbers leave a cell unreadable."""
    if any(space in text for space in " \u00a0\u202f\u2009"):
        text = _INNER_GAP.sub("¶", text)
    return text.translate(_TIDY)


def is_number(cell: str) -> bool:
    """Tell whether a cell holds one number, whichever its decimal mark."""
    tidy = _tidy(cell.strip())
    return bool(_NUMBER.fullmatch(tidy) or _ACCOUNTING.fullmatch(tidy))


def is_missing(cell: str) -> bool:
    """Tell whether a cell is empty, or marks a missing value."""
    return bool(_MISSING.fullmatch(cell.strip()))


def value(cell: str, thousands: str | None = None) -> float:
    """Read one cell, or return NaN. Unless it is named, a lone mark is the decimal one.

    >>> value("−1 234,5"), value("1,234.5"), value("1,234"), value("1,234", thousands=",")
    (-1234.5, 1234.5, 1.234, 1234.0)
    """
    cell = _tidy(cell.strip())
    if negative := _ACCOUNTING.fullmatch(cell):
        cell = f"-{negative[1] or negative[2]}"
    if "," in cell and "." in cell:
        thousands = "," if cell.index(",") < cell.index(".") else "."
    if thousands and _GROUPED[thousands].match(cell.split(OTHER_MARK[thousands])[0]):
        cell = cell.replace(thousands, "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def read_numbers(text: str) -> list[float]:
    """Return the numbers typed between semicolons, or an empty list if one is unreadable.

    >>> read_numbers("−400 ; 1 250,5"), read_numbers("80 ; a")
    ([-400.0, 1250.5], [])
    """
    values = [value(part) for part in text.split(";")]
    return values if all(map(math.isfinite, values)) else []


def columns(texts: Sequence[str], names: Sequence[str], decimal: str | None) -> list[Floats]:
    """Read columns, each given as its cells joined by line feeds; NaN where there is no number."""
    texts = [_tidy(text) for text in texts]
    proven = [{m for m in ",." if m in text and _DECIMAL[m].search(text)} for text in texts]
    in_file = set().union(*proven)
    result = []
    for text, name, own in zip(texts, names, proven, strict=True):
        thousands = OTHER_MARK[decimal] if decimal else None
        for mark, other in OTHER_MARK.items():
            if decimal or mark in own or mark not in text:
                continue
            doubtful = other in (own or in_file) or _HUNDREDS.search(text)
            if doubtful and (found := _GROUPED[mark].search(text)):
                raise DoubtError(
                    f"Dans la colonne « {name} », « {found[0]} » est ambigu.",
                    "decimal",
                    f'Ajoutez decimal="{other}" si « {mark} » y sépare les milliers, ou '
                    f'decimal="{mark}" s’il annonce les décimales.',
                )
        values = _column(text, thousands)
        values[np.abs(values) > 1e30] = np.nan  # instruments write 9.9E37 when they overload
        result.append(values)
    return result


def _column(text: str, thousands: str | None) -> Floats:
    if not (thousands and thousands in text):
        try:
            return np.array(text.replace(",", ".").split("\n"), dtype=float)
        except ValueError:
            pass
    return np.array([value(cell, thousands) for cell in text.split("\n")])
