"""Find the block of numbers among rows of cells, and the headers above it."""

import re
import statistics
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from meca.balancing._checks import Floats
from meca.balancing.files import margins, numerals
from meca.balancing.files.headers import Header, bare_unit, scale
from meca.balancing.files.text_rows import HEAD, MAX_COLUMNS, Row, count
from meca.errors import MecaError


@dataclass(frozen=True)
class Table:
    """Columns in the file's own units, NaN where a cell holds no number; no blank rows."""

    preamble: list[str]
    headers: list[Header]
    columns: list[Floats]
    lines: NDArray[np.int64]
    examples: list[str]  # the first cell of each column, for messages
    remarks: list[str]  # what was made of the cells around the table

    def repeats(self, index: int, other: int) -> bool:
        """Tell whether a column holds the numbers of another, as far as it goes."""
        known = np.isfinite(self.columns[index])
        return bool(known.any() and (self.columns[index] == self.columns[other])[known].all())


def _start(head: list[Row]) -> int:
    """Return the index of the first row of data, damaged rows included."""
    counts = [count(row) for row in head]
    if max(counts, default=0) < 2:
        raise MecaError(
            "Aucun tableau de nombres n’a été trouvé au début du fichier. Il faut au moins deux "
            "colonnes (angle ou temps, puis les capteurs), séparées par « ; », « , » ou une "
            "tabulation, et des cellules sans unité."
        )
    usual = statistics.median_low(found for found in counts if found >= 2)
    full = [index for index, found in enumerate(counts) if found >= usual]
    first = next((index for index in full if any(counts[index + 1 : index + 2])), full[0])
    for index in reversed(range(first)):
        words = [cell for cell in head[index] if not numerals.is_missing(cell)]
        if _is_heading(words, usual) and not _is_comment(head[index], usual):
            return index + 1
    return first


def _is_heading(words: Row, width: int) -> bool:
    """Titles are words, except that channels may go by their numbers after the time's title."""
    if not count(words):
        return len(words) >= 2
    numbered = all(re.fullmatch(r"\d\d?", word.strip()) for word in words[1:])
    return numbered and len(words) == width and Header.parse(words[0]).is_motion()


def _is_comment(row: Row, width: int) -> bool:
    return row[0].startswith("#") and len(row) < width


def _are_units(units: Row, names: Row) -> bool:
    """One unit under the name that calls for it is enough, whatever the others are."""
    for name, cell in zip(map(Header.parse, names), units, strict=False):
        kind = scale(bare_unit(cell) or "")[0]
        if kind in ("time", "angle") and name.is_named(kind):
            return True
    known = sum(bare_unit(cell) is not None for cell in units)
    titled = any(Header(cell).is_motion() for cell in units)
    return bool(names) and 2 * known > sum(map(bool, units)) and not titled


def _with_unit(name: str, cell: str) -> Header:
    header, unit = Header.parse(name), bare_unit(cell) or cell
    if not unit:
        return header
    name = header.written if header.loose and header.unit != unit else header.name
    return Header(name, unit, f"{header.written} ({unit})").prefixed()


def _headers(above: list[Row], width: int) -> tuple[list[Header], int]:
    """Return the headers, and how many of the rows above the numbers they take."""
    if not above or not _is_heading([cell for cell in above[-1] if cell], width):
        return [], 0
    lower = [re.sub(r"^#\s*", "", above[-1][0]), *above[-1][1:]]
    upper = above[-2] if len(above) > 1 and sum(map(bool, above[-2])) >= 2 else []
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    for names, units in ((upper, lower), (lower, upper)):
        if _are_units(units, names):
            return [_with_unit(*cells) for cells in zip_longest(names, units, fillvalue="")], 2
    headers = [Header.parse(cell) for cell in lower]
    names = [header.name for header in headers if header.name]
    if upper and not any(header.unit for header in headers):
        others = [Header.parse(cell) for cell in upper]
        if sum(bool(other.unit) for other in others) >= 2:
            return others, 2
    if upper and len(set(names)) < len(names):  # "Palier A" and "Palier B" above two "Force (N)"
        return [Header.parse(f"{top} {bottom}") for top, bottom in pairs], 2
    return headers, 1


def parse(rows: Iterator[Row], decimal: str | None) -> Table:
    """Read the table that rows of cells hold."""
    head = list(islice(rows, HEAD))
    _check_width(_usual_width(head))
    head, rows, clock = margins.with_clock(head, rows)
    head, rows, notes = margins.without_notes(head, rows, _start(head))
    start = _start(head)
    usual = _usual_width(head[start:])
    above = [[unicodedata.normalize("NFC", c).strip() for c in row] for row in head[:start]]
    above = [row for row in above if any(row)]
    headers, taken = _headers(above, max(map(count, head[start : start + 20]), default=0))
    preamble = [" ".join(filter(None, row)) for row in above[: len(above) - taken]]
    if headers and usual > len(headers):
        raise MecaError(
            f"L’en-tête annonce {len(headers)} colonnes, mais les lignes en ont {usual}. Si la "
            "virgule sépare à la fois les colonnes et les décimales, exportez avec « ; » ; "
            "sinon, donnez un titre à chaque colonne."
        )
    width = max([usual, *(rank for rank, h in enumerate(headers, 1) if h.name or h.unit)])
    _check_width(width)
    headers = (headers + [Header("")] * width)[:width]
    texts, lines = _gather(chain(head[start:], rows), start + 1, width)
    columns = numerals.columns(texts, [h.name for h in _distinct(headers, set())], decimal)
    examples = [text[:40].split("\n")[0] for text in texts]
    table = Table(preamble, _settled(headers, columns), columns, lines, examples, clock + notes)
    copies = {
        index
        for index, header in enumerate(table.headers)
        if header.is_motion()
        and (first := table.headers.index(header)) < index
        and table.repeats(index, first)
    }
    return replace(table, headers=_distinct(table.headers, copies))


def _usual_width(rows: list[Row]) -> int:
    """Return the rank of the last number of a typical row."""
    widths = [
        next(rank for rank in range(len(row), 0, -1) if numerals.is_number(row[rank - 1]))
        for row in rows
        if count(row[:8]) >= 2 or count(row) >= 2
    ]
    return statistics.median_low(widths or [0])


def _check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise MecaError(
            f"Le tableau a plus de {MAX_COLUMNS} colonnes. "
            "Mettez une mesure par ligne et une grandeur par colonne."
        )


def _settled(headers: list[Header], columns: list[Floats]) -> list[Header]:
    """Give back to its name a last word that only looks like a unit: "F min", "Capteur N"."""

    def belied(header: Header, values: Floats) -> bool:
        kind = scale(header.unit)[0]
        if kind not in ("time", "angle") or header.is_named(kind):
            return False
        steps = np.diff(values[np.isfinite(values)])
        fewer, more = sorted([(steps > 0).sum(), (steps < 0).sum()])
        return more <= 2 * fewer  # a time or an angle mostly moves one way

    def whole(header: Header) -> Header:
        return Header(header.written, "", header.written)

    headers = [
        whole(header) if header.loose and belied(header, values) else header
        for header, values in zip(headers, columns, strict=True)
    ]
    stems = {re.sub(r"[ _]\w$", "", h.name) for h in headers if not h.unit} - {
        h.name for h in headers if not h.unit
    }
    return [whole(h) if h.loose and len(h.unit) == 1 and h.name in stems else h for h in headers]


def _distinct(headers: list[Header], copies: set[int]) -> list[Header]:
    names = [header.name for index, header in enumerate(headers) if index not in copies]
    return [
        header
        if header.name and names.count(header.name) == 1 and index not in copies
        else replace(header, name=f"{header.name} colonne {index + 1}".strip())
        for index, header in enumerate(headers)
    ]


def _gather(rows: Iterator[Row], line: int, width: int) -> tuple[list[str], NDArray[np.int64]]:
    """Join each column's cells in one string: far lighter than a Python object per cell."""
    pieces: list[list[str]] = [[] for _ in range(width)]
    lines, blank = [], [""] * width
    numbered = ((rank, row) for rank, row in enumerate(rows, line) if "".join(row).strip())
    while chunk := list(islice(numbered, 5000)):
        lines.append(np.array([rank for rank, _ in chunk]))
        # A row whose numbers run on past the last column is shifted or merged: none is trusted.
        even = (
            row
            if len(row) == width
            else blank
            if count(row[width : width + 1])
            else (row + blank)[:width]
            for _, row in chunk
        )
        for piece, cells in zip(pieces, zip(*even, strict=True), strict=True):
            text = "\n".join(cells)
            if text.count("\n") >= len(cells):
                _check_quotes(cells, [rank for rank, _ in chunk])
                text = "\n".join(cell.replace("\n", "¶") for cell in cells)
            piece.append(text)
    return ["\n".join(piece) for piece in pieces], np.concatenate(lines)


def _check_quotes(cells: tuple[str, ...], lines: list[int]) -> None:
    for cell, line in zip(cells, lines, strict=True):
        if re.search(r"\n[-+]?\d[\d.,]*[;,\t|][-+ ]?\d", cell):
            raise MecaError(
                f"Ligne {line}, un guillemet n’est pas refermé et avale les lignes suivantes. "
                "Retirez-le du fichier."
            )
