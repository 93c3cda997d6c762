"""A time that an instrument gives by a start and a step, in place of a column."""

import re

import numpy as np
from numpy.typing import NDArray

from meca.balancing._checks import Floats
from meca.balancing._doubts import warn
from meca.balancing.files import block, numerals
from meca.balancing.files.headers import Header, scale
from meca.balancing.files.text_rows import MAX_COLUMNS, Row, count
from meca.errors import MecaError
from meca.french import unaccented

_TIME_BASE = re.compile(
    r"(?P<start>start( time)?|debut|[tx] ?0)"
    r"|(?P<step>[tx]? ?inc(rement)?|pas|step|(d|δ|delta) ?t|delta x"
    r"|(sampl\w+ |time )?interval(le)?)"
)


def take(head: list[Row]) -> tuple[float, float]:
    """Cut out a start and a step, in seconds: lone values in, beside or under their titles."""
    top = [row for row in head if "".join(row).strip()][:40]
    found = {"start": 0.0, "step": 0.0}
    for row, below, after in zip(top, top[1:], top[2:], strict=False):
        for rank, cell in enumerate(row[:MAX_COLUMNS]):
            title, _, text = cell.partition("=")
            header = Header.parse(title)
            key = _TIME_BASE.fullmatch(unaccented(header.name).replace("_", " "))
            if not key:
                continue
            unit, end = header.unit, rank + 1
            if not text and count(row[end : end + 1]):
                text, beside, end = row[end], "".join(row[end + 1 : end + 2]), end + 2
                unit = unit if numerals.is_number(beside) else beside or unit
            elif not text and count(below[rank:end]) and not count(after[rank:end]):
                text, below[rank] = below[rank], ""
            kind, factor = scale(unit.strip() or "s")
            if kind == "time" and numerals.is_number(text):
                if (value := factor * numerals.value(text)) > 0 or key["start"]:
                    found[str(key.lastgroup)] = value
                row[rank:end] = [""] * len(row[rank:end])
    return found["start"], found["step"]


def counted(values: list[Floats], texts: list[str], lines: NDArray[np.int64]) -> Floats:
    """Number the rows. One that may or may not stand for a sample would shift all the next ones."""
    known = np.isfinite(values)
    series = np.flatnonzero(2 * known.sum(axis=1) > known.sum(axis=1).max())
    measured = np.flatnonzero(known.any(axis=0))
    holes = np.flatnonzero(~known[:, : measured.max(initial=0)].any(axis=0))
    columns = [text.split("\n") for text in texts] if holes.size else []
    for row in holes[holes > measured.min(initial=len(lines))]:
        cells = [column[row] for column in columns]
        is_marked = len({cells[k] for k in series}) == 1 and cells[series[0]].strip()
        if cells[:1] == block.REPEATED or not (is_marked or all(map(numerals.is_missing, cells))):
            raise MecaError(
                f"La ligne {lines[row]} interrompt les mesures, dont le temps se calcule en "
                "comptant les lignes. Supprimez-la si aucune mesure ne manque, ou écrivez NaN à la "
                "place de chaque mesure manquante. Ne gardez qu’une acquisition par fichier."
            )
    steps = np.diff(lines[: measured.max(initial=0) + 1])
    if len(series) == 1 and steps.size and steps.max() > steps.min():
        warn(
            f"La ligne {lines[steps.argmax()] + 1} est vide, et le temps se calcule en "
            "comptant les autres. S’il y manque une mesure, écrivez-y NaN : sinon, toute la suite "
            "est décalée d’un pas."
        )
    return np.arange(len(lines), dtype=float)


def goes_by(column: Floats, step: float) -> bool:
    """Tell whether a column grows by that step from row to row."""
    steps = np.diff(column)
    steps = steps[np.isfinite(steps)]
    return bool(np.isclose(steps, step, rtol=0.01, atol=0).sum() > 0.9 * len(steps))
