"""The header of each column, from the one or two rows of titles above the numbers."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from meca.balancing._checks import Floats
from meca.balancing.files.headers import Header, bare_unit, scale
from meca.balancing.files.numerals import is_missing
from meca.balancing.files.text_rows import Row


def read(upper: Row, lower: Row, has_time_base: bool) -> tuple[list[Header], int]:
    """Return the headers, and how many of the two rows they take."""
    lower = [re.sub(r"^#\s*", "", lower[0]), *lower[1:]]
    headers = [Header.parse(cell) for cell in lower]
    both = map(Header.parse, upper + lower)
    timeless = has_time_base and not any(h.is_motion() and not h.loose for h in both)
    if sum(map(bool, upper)) < (1 if timeless else 2):
        return headers, 1
    for names, units in ((upper, lower), (lower, upper)):
        units = _aligned(units, names)
        if _are_units(units, names, timeless):
            return [_with_unit(*cells) for cells in zip_longest(names, units, fillvalue="")], 2
    others = [Header.parse(cell) for cell in upper]
    if not any(h.unit for h in headers) and sum(bool(other.unit) for other in others) >= 2:
        return others, 2
    names = [header.name for header in headers if header.name]
    if len(set(names)) < len(names):  # "Palier A" and "Palier B" above two "Force (N)"
        return [Header.parse(" ".join(pair)) for pair in zip_longest(upper, lower, fillvalue="")], 2
    return headers, 1


def _aligned(units: Row, names: Row) -> Row:
    """Spaces leave no cell for a first column with no unit: put "s" back under "Temps"."""
    kind = scale(bare_unit(units[0]) or "")[0]
    if kind not in ("time", "angle"):
        return units
    named = [k for k, name in enumerate(names) if Header.parse(name).is_named(kind)]
    shift = named[0] if named and named[0] + len(units) <= len(names) else 0
    return [""] * shift + units


def _are_units(units: Row, names: Row, timeless: bool) -> bool:
    """One unit under the name that calls for it is enough, whatever the others are."""
    for name, cell in zip(map(Header.parse, names), units, strict=False):
        kind = scale(bare_unit(cell) or "")[0]
        if kind in ("time", "angle") and name.is_named(kind):
            return True
    is_rank = timeless and units[0] == "n"  # not a newton
    known = sum(bare_unit(cell) is not None for cell in units) - is_rank
    unknown = sum(map(bool, units)) - known - timeless  # a rank may stand in for the time
    return known > max(unknown, 0) and not any(Header(cell).is_motion() for cell in units)


def _with_unit(name: str, cell: str) -> Header:
    header, unit = Header.parse(name), bare_unit(cell) or cell
    if not unit or (header.unit and is_missing(unit)):
        return header
    name = header.written if header.loose and header.unit != unit else header.name
    return Header(name, unit, f"{header.written} ({unit})").prefixed()


def with_labview_units(headers: list[Header], above: list[Row]) -> list[Header]:
    """A .lvm file gives each channel's unit on a labelled row, and calls the time X_Value."""
    stated = {row[0]: row for row in above if row}
    units = dict(enumerate(stated.get("Y_Unit_Label", [])[1:], 1))
    dimension = "".join(stated.get("X_Dimension", [])[1:2]) or "Time"
    for rank, header in enumerate(headers):
        if header.name == "X_Value":
            units[rank] = "s" if Header(dimension).is_named("time") else ""
    return [replace(h, unit=h.unit or units.get(rank, "")) for rank, h in enumerate(headers)]


def settled(headers: list[Header], columns: list[Floats]) -> list[Header]:
    """Give back to its name a last word that only looks like a unit: "F min", "Capteur N"."""

    def is_belied(header: Header, values: Floats) -> bool:
        kind = scale(header.unit)[0]
        if not header.loose or kind not in ("time", "angle") or header.is_named(kind):
            return False
        steps = np.diff(values[np.isfinite(values)])
        fewer, more = sorted([(steps > 0).sum(), (steps < 0).sum()])
        return bool(more <= 2 * fewer)  # a time or an angle mostly moves one way

    def whole(header: Header) -> Header:
        return Header(header.written, "", header.written)

    headers = [whole(h) if is_belied(h, v) else h for h, v in zip(headers, columns, strict=True)]
    names = {header.name for header in headers if not header.unit}
    stems = {re.sub(r"[ _]\w$", "", name) for name in names} - names
    return [whole(h) if h.loose and len(h.unit) == 1 and h.name in stems else h for h in headers]


def distinct(headers: list[Header], copies: set[int]) -> list[Header]:
    """Add its rank to a name that is missing or shared; the original of `copies` keeps its own."""
    names = [header.name for index, header in enumerate(headers) if index not in copies]
    return [
        header
        if header.name and names.count(header.name) == 1 and index not in copies
        else replace(header, name=f"{header.name} colonne {index + 1}".strip())
        for index, header in enumerate(headers)
    ]
