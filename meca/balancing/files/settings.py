"""What an instrument states outside its columns: a time base, and LabVIEW's units."""

import re
from dataclasses import replace

from meca.balancing.files import numerals
from meca.balancing.files.headers import Header, scale
from meca.balancing.files.text_rows import MAX_COLUMNS, Row, count
from meca.french import unaccented

_TIME_BASE = re.compile(
    r"(?P<start>start( time)?|debut|[tx] ?0)"
    r"|(?P<step>[tx]? ?inc(rement)?|pas|step|(d|δ|delta) ?t|delta x"
    r"|(sampl\w+ |time )?interval(le)?)"
)


def take_time_base(head: list[Row]) -> tuple[float, float]:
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
                found[str(key.lastgroup)] = factor * numerals.value(text)
                row[rank:end] = [""] * len(row[rank:end])
    return found["start"], found["step"]


def with_labview_units(headers: list[Header], above: list[Row]) -> list[Header]:
    """A .lvm file gives each channel's unit on a labelled row, and calls the time X_Value."""
    stated = {row[0]: row for row in above if row}
    units = dict(enumerate(stated.get("Y_Unit_Label", [])[1:], 1))
    dimension = "".join(stated.get("X_Dimension", [])[1:2]) or "Time"
    for rank, header in enumerate(headers):
        if header.name == "X_Value":
            units[rank] = "s" if Header(dimension).is_named("time") else ""
    return [replace(h, unit=h.unit or units.get(rank, "")) for rank, h in enumerate(headers)]
