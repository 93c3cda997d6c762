"""A table of numbers from rows of cells: first its block, then its titles and units."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from meca.balancing._checks import Floats
from meca.balancing.files import block, numerals, time_base, titles
from meca.balancing.files.headers import Header
from meca.balancing.files.text_rows import HEAD, MAX_COLUMNS, Row, count, shape
from meca.errors import MecaError
from meca.french import number


@dataclass(frozen=True)
class Table:
    """Columns in the file's own units, NaN where a cell holds no number; no blank rows."""

    preamble: list[str]
    headers: list[Header]
    columns: list[Floats]
    lines: NDArray[np.int64]
    examples: list[str]  # the first cell of each column, for messages
    remarks: tuple[str, ...] = ()  # what was made of the cells around the table

    def repeats(self, index: int, other: int) -> bool:
        """Tell whether a column holds the numbers of another, as far as it goes."""
        known = np.isfinite(self.columns[index])
        return bool(known.any() and (self.columns[index] == self.columns[other])[known].all())


def parse(rows: Iterator[Row], decimal: str | None, may_add_time: bool = True) -> Table:
    """Read the table that rows of cells hold. A start and a step may give it a column of time."""
    written = [row[: MAX_COLUMNS + 1] for row in islice(rows, HEAD)]
    head = [list(row) for row in written]
    first_instant, step = time_base.take(head)
    timed = step > 0
    series = block.series(head, timed)
    under_titles, first = block.start(head, series, timed)
    is_titled = under_titles > 0
    ranks = [rank for rank in range(under_titles) if "".join(written[rank]).strip()][-2:]
    # Damaged rows before the first full one belong to the table, unless a setting follows them.
    bare = [k for k in range(first) if not {*shape(head[k])} & {*series}]
    stated = [k + 1 for k in bare if head[k] != written[k]]
    start = max([under_titles or first, *stated])
    notes = block.notes([head[rank] for rank in ranks], head[start:])
    series = [k for k in series if k not in notes] or series

    headers, top = list[Header](), start
    if is_titled:
        upper, lower = [[], *(_tidy(head[rank], notes) for rank in ranks)][-2:]
        headers, taken = titles.read(upper, lower, timed)
        top = ranks[-taken]
    above = [_tidy(row, set()) for row in written[:top]]
    headers = titles.with_labview_units(_one_each(headers, series[-1] + 1), above)

    body = block.measurements(chain(head[start:], rows), series, written[top:under_titles])
    texts, lines = _gather(body, start + 1, len(headers))
    texts = ["\n" * (len(lines) - 1) if k in notes else text for k, text in enumerate(texts)]
    columns = numerals.columns(texts, [h.name for h in titles.distinct(headers, set())], decimal)
    table = Table(
        [" ".join(filter(None, row)) for row in above if any(row)],
        titles.settled(headers, columns),
        columns,
        lines,
        [text[:40].split("\n")[0] for text in texts],
    )
    if timed and may_add_time:
        table = _with_time(table, first_instant, step, is_titled, texts)
    copies = {
        index
        for index, header in enumerate(table.headers)
        if header.is_motion()
        and (first := table.headers.index(header)) < index
        and table.repeats(index, first)
    }
    return replace(table, headers=titles.distinct(table.headers, copies))


def _tidy(row: Row, notes: set[int]) -> Row:
    cells = (unicodedata.normalize("NFC", cell).strip() for cell in row)
    return ["" if rank in notes else cell for rank, cell in enumerate(cells)]


def _one_each(headers: list[Header], width: int) -> list[Header]:
    """Return a header for each column that has numbers or a title."""
    if headers and len(headers) < width <= MAX_COLUMNS:
        raise MecaError(
            f"L’en-tête annonce {len(headers)} colonnes, mais les lignes en ont {width}. Si la "
            "virgule sépare à la fois les colonnes et les décimales, exportez avec « ; » ; "
            "sinon, donnez un titre à chaque colonne."
        )
    width = max([width, *(rank for rank, h in enumerate(headers, 1) if h.name or h.unit)])
    if width > MAX_COLUMNS:
        raise MecaError(
            f"Le tableau a plus de {MAX_COLUMNS} colonnes. "
            "Mettez une mesure par ligne et une grandeur par colonne."
        )
    return (headers + [Header("")] * width)[:width]


def _with_time(table: Table, start: float, step: float, is_titled: bool, texts: list[str]) -> Table:
    """Find the column that goes by that step, or else add one, in place of the rows' numbers."""
    pairs = list(zip(table.headers, table.columns, strict=True))
    if any(header.is_motion() and np.isfinite(column).any() for header, column in pairs):
        return table
    filled = (column for column in table.columns if np.isfinite(column).mean() > 0.5)
    ranks = next(filled, table.columns[0])
    is_numbered = time_base.goes_by(ranks, 1)
    for index, (header, column) in enumerate(pairs):
        is_rank = is_numbered and column is ranks
        if not header.unit and not is_rank and time_base.goes_by(column, step):
            headers = table.headers.copy()
            headers[index] = replace(header, unit="s")
            return replace(table, headers=headers)
    if not is_titled:
        return table
    samples = ranks if is_numbered else time_base.counted(table.columns, texts, table.lines)
    dropped = int(is_numbered and ranks is table.columns[0])
    remark = f"le temps est calculé : départ à {number(start, 6)} s, pas de {number(step, 6)} s"
    return replace(
        table,
        headers=[Header.parse("Temps (s)"), *table.headers[dropped:]],
        columns=[start + step * samples, *table.columns[dropped:]],
        examples=["", *table.examples[dropped:]],
        remarks=(remark,),
    )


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
