"""From marks to a picture: strokes in pixels, which matplotlib and the canvas paint alike."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from meca import french
from meca.display.marks import Mark, each_mark
from meca.display.palette import colours
from meca.display.panels import TEXT, Panel, Plot
from meca.display.render import layout, scales
from meca.display.render.glyphs import glyph
from meca.display.render.layout import ROW, WIDTH, Box, View
from meca.errors import MecaError

_SIDES = {"c": (0, 0), "n": (0, -1), "s": (0, 1), "e": (1, 0), "w": (-1, 0)}
_SIDES |= {"ne": (1, -1), "nw": (-1, -1), "se": (1, 1), "sw": (-1, 1)}
_REACH = 0.33  # the longest scaled arrow, as a share of its scene's smaller side
_FAR = 1e5  # pixels; canvases give up on lines that run much further off the page
_LEGEND = 15.0
_LEADING = 1.4  # ems between lines: room for an arrow over a capital

Memory = dict[Any, Any]
"""The scales in use, by (panel, axis or unit), and the last strokes: most marks do not change."""
_PLACED = "strokes"


@dataclass(frozen=True)
class Picture:
    """A whole period of a figure.

    A stroke is a path, arrow, dot or text mark whose points are pixels, and whose `panel` is the
    index of the view that clips it, or None. A text's `side` is l, c or r: its alignment.
    """

    height: float
    views: tuple[View, ...]
    strokes: tuple[Mark, ...]


def compose(drawn: Any, cells: dict[Panel, Box], frames: int, memory: Memory) -> Picture:
    """Lay out what a figure's function returned, updating the scales in `memory`."""
    marks = [_checked(mark, cells, frames) for mark in each_mark(drawn)]
    views, strokes = [], []
    known, memory[_PLACED] = memory.get(_PLACED, {}), {}
    for index, (panel, cell) in enumerate(cells.items()):
        own = [mark for mark in marks if mark.panel is panel]
        legend = _legend_rows(own, cell)
        view = _view(panel, cell, marks, len(legend), memory)
        views.append(view)
        gains, bars = _arrow_scales(view, own, memory)
        placed = []
        for mark in own:
            key = mark.content, view.box, view.xlim, view.ylim, gains.get(mark.unit)
            if key not in known:
                known[key] = [_finished(stroke) for stroke in _strokes(mark, view, index, gains)]
            memory[_PLACED][key] = known[key]
            placed += known[key]
        strokes += sorted(placed, key=lambda stroke: stroke.kind == "text")
        strokes += [*bars, *_legend(view, legend)]
    bottom = max(cell.top + cell.height for cell in cells.values())
    height, readouts = _readouts([mark for mark in marks if mark.kind == "readout"], bottom)
    return Picture(height, tuple(views), (*strokes, *readouts))


def _checked(mark: Mark, cells: dict[Panel, Box], frames: int) -> Mark:
    if mark.kind != "readout" and mark.panel not in cells:
        raise MecaError(
            "Un tracé appartient à un panneau absent de la figure. Ajoutez-le à la liste."
        )
    lengths = {
        len(mark.points),
        len(mark.texts) or 1,
        1 if mark.motion is None else len(mark.motion),
    }
    if not lengths <= {1, frames}:
        raise MecaError(
            f"Un tracé mobile a {max(lengths - {1, frames})} positions pour {frames} instant(s). "
            "Calculez-le à partir de la phase, premier argument d'une figure animée (period=...), "
            "ou employez curve ou dots pour une suite de points."
        )
    return mark


def _finished(stroke: Mark) -> Mark:
    """Infinities become gaps, and a stroke that does not move is kept once."""
    points = stroke.points
    if not np.abs(points).max(initial=0) <= _FAR:
        finite = np.isfinite(points).all(axis=-1, keepdims=True)
        points = np.where(finite, np.clip(points, -_FAR, _FAR), np.nan)
    if len(points) > 1 and np.abs(points - points[0]).max(initial=0) < 0.01:
        points = points[:1]
    return replace(stroke, points=points)


def _view(panel: Panel, cell: Box, marks: list[Mark], legend_rows: int, memory: Memory) -> View:
    if not isinstance(panel, Plot):
        return layout.scene_view(panel, cell, legend_rows)
    data = [m for m in marks if m.kind in ("path", "dot") or m.side == "level"]
    twins = [m for m in data if isinstance(m.panel, Plot) and panel._shares_ordinate(m.panel)]
    for axis, smallest in enumerate((panel._xlim, panel._ylim)):
        shown = twins if axis else [mark for mark in data if mark.panel is panel]
        values = np.concatenate([[], *(mark.points[..., axis].ravel() for mark in shown)])
        following = scales.frame_for(values, smallest, memory.get((panel, axis)))
        memory[panel, axis] = following if panel._rescale or not smallest else smallest
    return layout.plot_view(panel, cell, legend_rows, memory[panel, 0], memory[panel, 1])


def _arrow_scales(
    view: View, marks: list[Mark], memory: Memory
) -> tuple[dict[str, float], list[Mark]]:
    """For each unit, the factor on its arrows; and the scale bars."""
    box, gains, bars = view.box, {}, []
    reach = _REACH * min(box.width, box.height)
    for row, unit in enumerate(dict.fromkeys(mark.unit for mark in marks if mark.unit)):
        longest = max(mark.size for mark in marks if mark.unit == unit)
        smallest = getattr(view.panel, "_scales", {}).get(unit)
        full = scales.arrow_scale(longest, smallest, memory.get((view.panel, unit)))
        memory[view.panel, unit] = full
        gains[unit] = reach / view.zoom[0] / full
        x, y = box.left + 12, box.top + box.height - 12 - 22 * row
        end = x + reach / 2
        bar = [(x, y - 4), (x, y + 4), (x, y), (end, y), (end, y - 4), (end, y + 4)]
        bars.append(Mark("path", None, np.array([bar]), colours.grey, 1.5))
        bars.append(
            _words(end + 7, y, f"{french.number(full / 2)} {unit}", "l", colours.grey, _LEGEND)
        )
    return gains, bars


def _words(x: float, y: float, label: str, align: str, colour: str, size: float) -> Mark:
    return Mark("text", None, np.array([[[x, y]]]), colour, size, label=label, side=align)


def _strokes(mark: Mark, view: View, index: int, gains: dict[str, float]) -> Iterator[Mark]:
    points, box = mark.points, view.box
    if mark.unit:
        points = points[:, :1] + (points - points[:, :1]) * gains[mark.unit]
    pixels = view.pixels(points)
    stroke = replace(mark, panel=index, points=pixels, label="")
    if mark.kind == "cursor":
        along = 0 if mark.side == "level" else 1
        pixels[:, :, along] = box[along], box[along] + box[along + 2]
        yield replace(stroke, kind="path")
    elif mark.motion is not None:
        motion = np.column_stack([view.pixels(mark.motion[:, :2]), -mark.motion[:, 2]])
        yield replace(stroke, points=points * view.zoom, motion=motion)
    elif mark.kind != "text" and mark.width:
        yield stroke
    if mark.kind == "text":
        yield from _label(mark, pixels[:, 0], 0 if mark.side == "c" else 5, mark.width)
    elif mark.label and mark.kind == "dot" and mark.side:
        yield from _label(mark, _inside(pixels[:, 0], box), mark.width + 2, TEXT)
    elif mark.label and mark.kind == "arrow":
        yield from _tip_label(mark, pixels, box)


def _inside(pixels: np.ndarray, box: Box) -> np.ndarray:
    """A point that has left its panel takes its name with it."""
    offset = pixels - box[:2]
    return np.where(
        ((offset > -1) & (offset < np.add(box[2:], 1))).all(axis=1)[:, None], pixels, np.nan
    )


def _label(mark: Mark, anchors: np.ndarray, gap: float, size: float) -> Iterator[Mark]:
    if mark.side not in _SIDES:
        raise MecaError(f"side vaut « {mark.side} ». Choisissez {french.listing(_SIDES, 'ou')}.")
    dx, dy = _SIDES[mark.side]
    gap *= 0.75 if dx and dy else 1
    lines = mark.label.split("\n")
    for row, line in enumerate(lines):
        shift = dy * (gap + 0.62 * size) + _LEADING * size * (row + (dy - 1) * (len(lines) - 1) / 2)
        texts = mark.texts if row == len(lines) - 1 else ()
        points = (anchors + (dx * gap, shift))[:, None]
        yield Mark("text", None, points, mark.colour, size, label=line, side="clr"[dx], texts=texts)


def _tip_label(mark: Mark, pixels: np.ndarray, box: Box) -> Iterator[Mark]:
    """A name beyond the tip, which goes when the arrow is too short to see."""
    shaft = pixels[:, -1] - pixels[:, -2]
    length = np.linalg.norm(shaft, axis=1, keepdims=True)
    tips = _inside(np.where(length > 5, pixels[:, -1], np.nan), box)
    if mark.side:
        yield from _label(mark, tips, 6, TEXT)
    else:
        half = np.array([glyph(mark.label).width * TEXT / 2 + 5, 0.6 * TEXT + 4])
        way = shaft / np.maximum(length, 1e-9)
        tips += way * np.maximum(24 - length, 0) * bool(mark.unit)  # clear of what it acts on
        yield from _label(replace(mark, side="c"), tips + np.clip(1.3 * way, -1, 1) * half, 0, TEXT)


def _legend_rows(marks: list[Mark], cell: Box) -> list[list[tuple[Mark, float]]]:
    """The legend's entries with their widths, in as many rows as they need."""
    listed = (m for m in marks if m.kind in ("path", "cursor") or (m.kind == "dot" and not m.side))
    rows: list[list[tuple[Mark, float]]] = []
    for mark in {mark.label: mark for mark in listed if mark.label}.values():
        width = 50 + glyph(mark.label).width * _LEGEND
        if not rows or sum(used for _, used in rows[-1]) + width > cell.width - 20:
            rows.append([])
        rows[-1].append((mark, width))
    return rows


def _legend(view: View, rows: list[list[tuple[Mark, float]]]) -> Iterator[Mark]:
    for number, row in enumerate(rows):
        total, cell = sum(width for _, width in row) - 14, view.cell
        x = min(view.box.left + (view.box.width - total) / 2, cell.left + cell.width - total - 6)
        y = cell.top + ROW * (number + bool(view.panel._title)) + 17
        for mark, width in row:
            ends = [(x + 14, y)] if mark.kind == "dot" else [(x, y), (x + 28, y)]
            style = (mark.colour, mark.width, mark.dash, mark.opacity, mark.fill)
            yield Mark("dot" if mark.kind == "dot" else "path", None, np.array([ends]), *style)
            yield _words(x + 35, y, mark.label, "l", colours.ink, _LEGEND)
            x += width


def _readouts(marks: list[Mark], top: float) -> tuple[float, list[Mark]]:
    """A strip under the panels. Columns depend on the labels alone, so values do not shift it."""
    if not marks:
        return top, []
    widest = max(glyph(mark.label).width for mark in marks) * TEXT + 125
    rows = math.ceil(len(marks) / max(int(WIDTH // widest), 1))
    columns = math.ceil(len(marks) / rows)
    strokes = []
    for number, mark in enumerate(marks):
        row, column = divmod(number, columns)
        words = _words(
            16 + column * (WIDTH - 16) / columns,
            top + 20 + row * ROW,
            mark.label,
            "l",
            mark.colour,
            TEXT,
        )
        strokes.append(replace(words, texts=mark.texts))
    return top + 12 + rows * ROW, strokes
