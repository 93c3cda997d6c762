"""What explains the marks: legends, scale bars and read-outs."""

import math
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from meca import french
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import SMALL_TEXT, TEXT
from meca.figures.render.glyphs import glyph, wrapped
from meca.figures.render.layout import ROW, Box, Size, Viewport

_LEGEND = SMALL_TEXT
_READOUT = 29  # pixels between two rows: room for an index, and under it an arrow over a capital


def _words(x: float, y: float, label: str, align: str, colour: str, size: float) -> Mark:
    return Mark("text", None, np.array([[[x, y]]]), colour, size, label=label, side=align)


def scale_bar(box: Box, row: int, length: float, value: float, unit: str) -> list[Mark]:
    """A bar `length` pixels long, and the value that it stands for."""
    x, y = box.left + 12, box.top + box.height - 12 - 22 * row
    end = x + length
    bar = [(x, y - 4), (x, y + 4), (x, y), (end, y), (end, y - 4), (end, y + 4)]
    words = _words(end + 7, y, f"{french.number(value)} {unit}", "l", colours.grey, _LEGEND)
    return [Mark("path", None, np.array([bar]), colours.grey, 1.5), words]


def legend_rows(marks: list[Mark], cell: Box) -> list[list[tuple[Mark, float]]]:
    """The legend's entries with their widths, in as many rows as they need."""
    listed = (m for m in marks if m.kind == "cursor" or (m.kind in ("path", "dot") and not m.side))
    rows: list[list[tuple[Mark, float]]] = []
    for mark in {mark.label: mark for mark in listed if mark.label}.values():
        width = 50 + glyph(mark.label).width * _LEGEND
        if not rows or sum(used for _, used in rows[-1]) + width > cell.width - 20:
            rows.append([])
        rows[-1].append((mark, width))
    return rows


def legend(view: Viewport, rows: list[list[tuple[Mark, float]]]) -> Iterator[Mark]:
    """The strokes of a legend, above its view."""
    for number, row in enumerate(rows):
        total, cell = sum(width for _, width in row) - 14, view.cell
        x = min(view.box.left + (view.box.width - total) / 2, cell.left + cell.width - total - 6)
        x = max(x, cell.left)
        y = cell.top + ROW * (number + len(view.titles)) + 17
        for mark, width in row:
            ends = [(x + 14, y)] if mark.kind == "dot" else [(x, y), (x + 28, y)]
            style = (mark.colour, mark.width, mark.dash, mark.opacity, mark.fill)
            yield Mark("dot" if mark.kind == "dot" else "path", None, np.array([ends]), *style)
            yield _words(x + 35, y, mark.label, "l", colours.ink, _LEGEND)
            x += width


def readouts(marks: list[Mark], panels: Size) -> tuple[Size, list[Mark]]:
    """The page with a strip under the panels, and the strokes of that strip.

    Columns depend on the labels alone, so values do not shift them.
    """
    if not marks:
        return panels, []
    widest = max(glyph(mark.label).width for mark in marks) * TEXT + 125
    rows = math.ceil(len(marks) / max(int(panels.width // widest), 1))
    columns = math.ceil(len(marks) / rows)
    if columns == 1:
        marks = [line for mark in marks for line in _lines(mark, (panels.width - 20) / TEXT)]
        rows = len(marks)
    strokes = []
    for number, mark in enumerate(marks):
        row, column = divmod(number, columns)
        x, y = 16 + column * (panels.width - 16) / columns, panels.height + 20 + row * _READOUT
        strokes.append(_words(x, y, mark.label, "l", mark.colour, TEXT).but(texts=mark.texts))
    return Size(panels.width, panels.height + 9 + rows * _READOUT), strokes


def _lines(mark: Mark, room: float) -> list[Mark]:
    """A read-out as several, if it is longer than `room` ems."""
    *first, last = wrapped(mark.label, room)
    lines = [mark.but(label=line, texts=()) for line in first]
    # A number is given room for more digits, so that the page keeps its height while it changes.
    value = max(glyph(max(mark.texts, key=len, default="")).width, 5)
    if glyph(last).width + 0.35 + value <= room:
        return [*lines, mark.but(label=last)]
    values = zip_longest(*(wrapped(text, room) for text in mark.texts), fillvalue="")
    lines += [mark.but(label=last, texts=())] if last else []
    return lines + [mark.but(label="", texts=texts) for texts in values]
