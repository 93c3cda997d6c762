"""One flat mark as strokes in pixels: its shape, then its name."""

from collections.abc import Iterator

import numpy as np

from meca import french
from meca.errors import MecaError
from meca.figures.marks import Mark
from meca.figures.panels import SMALL_TEXT, TEXT, Plot
from meca.figures.render.glyphs import glyph
from meca.figures.render.layout import Box, Viewport
from meca.figures.tables import is_series

_SIDES = {"c": (0, 0), "n": (0, -1), "s": (0, 1), "e": (1, 0), "w": (-1, 0)}
_SIDES |= {"ne": (1, -1), "nw": (-1, -1), "se": (1, 1), "sw": (-1, 1)}
_FAR = 1e5  # pixels; canvases give up on lines that run much further off the page
_LEADING = 1.55  # ems between lines: room for an arrow over a capital


def strokes(mark: Mark, view: Viewport, index: int, gain: float) -> list[Mark]:
    """The strokes of a mark in view number `index`; `gain` scales a mark that has a unit."""
    return [_finished(stroke) for stroke in _strokes(mark, view, index, gain)]


def scaled(mark: Mark, gain: float) -> np.ndarray:
    """A mark's points, in its panel's units."""
    points = mark.points
    return points[:, :1] + (points - points[:, :1]) * gain if mark.unit else points


def _finished(stroke: Mark) -> Mark:
    """Infinities become gaps, and a stroke that does not move is kept once."""
    points = stroke.points
    if not np.abs(points).max(initial=0) <= _FAR:
        finite = np.isfinite(points).all(axis=-1, keepdims=True)
        points = np.where(finite, np.clip(points, -_FAR, _FAR), np.nan)
    if len(points) > 1 and np.abs(points - points[0]).max(initial=0) < 0.01:
        points = points[:1]
    return stroke if points is stroke.points else stroke.but(points=points)


def _strokes(mark: Mark, view: Viewport, index: int, gain: float) -> Iterator[Mark]:
    points, box = scaled(mark, gain), view.box
    pixels = view.pixels(points)
    readable = isinstance(mark.panel, Plot) and is_series(mark)
    stroke = mark.but(
        panel=index, points=pixels, label="", reading=mark.label if readable else None
    )
    if mark.kind == "cursor":
        along = 0 if mark.side == "level" else 1
        pixels[:, :, along] = box[along], box[along] + box[along + 2]
        yield stroke.but(kind="path")
    elif mark.motion is not None:
        motion = np.column_stack([view.pixels(mark.motion[:, :2]), -mark.motion[:, 2]])
        yield stroke.but(points=points * view.zoom, motion=motion)
        if mark.label:
            turned = (points * view.zoom) @ [1, 1j] * np.exp(1j * motion[:, 2:])
            pixels = np.stack([turned.real, turned.imag], axis=-1) + motion[:, None, :2]
    elif mark.kind != "text" and (mark.width or (mark.kind == "path" and mark.fill)):
        yield stroke
    if mark.kind == "text":
        yield from _label(
            mark, pixels[:, 0], 0 if mark.side == "c" else 5, max(mark.width, SMALL_TEXT)
        )
    elif mark.label and mark.kind == "dot" and mark.side:
        gap = mark.width + (6 if mark.drag else 2)  # a handle has a ring round it
        yield from _label(mark, _inside(pixels[:, 0], box), gap, TEXT)
    elif mark.label and mark.kind == "arrow":
        yield from _tip_label(mark, pixels, box)
    elif mark.label and mark.kind == "path" and mark.side and pixels.size:
        yield from _shape_label(mark, pixels)


def _inside(pixels: np.ndarray, box: Box) -> np.ndarray:
    """A point that has left its panel takes its name with it."""
    left, top, width, height = box
    within = (pixels > (left - 1, top - 1)) & (pixels < (left + width + 1, top + height + 1))
    return np.where(within[:, :1] & within[:, 1:], pixels, np.nan)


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
    length = np.hypot(shaft[:, :1], shaft[:, 1:])
    tips = _inside(np.where(length > 5, pixels[:, -1], np.nan), box)
    ring = 7 * bool(mark.drag)
    if mark.side:
        yield from _label(mark, tips, 6 + ring, TEXT)
    else:
        way = shaft / np.maximum(length, 1e-9)
        tips += way * np.maximum(24 - length, 0) * bool(mark.unit)  # clear of what it acts on
        yield from _beyond(mark, tips + ring * way, way)


def _beyond(mark: Mark, anchors: np.ndarray, way: np.ndarray) -> Iterator[Mark]:
    half = np.array([glyph(mark.label).width * TEXT / 2 + 5, 0.6 * TEXT + 4])
    return _label(
        mark.but(side="c"), anchors + np.maximum(np.minimum(1.3 * way, 1), -1) * half, 0, TEXT
    )


def _shape_label(mark: Mark, pixels: np.ndarray) -> Iterator[Mark]:
    """A name at the middle of a line, or on one side of a shape."""
    if mark.closed:
        low, high = np.fmin.reduce(pixels, axis=1), np.fmax.reduce(pixels, axis=1)
        anchors = (low + high + (high - low) * _SIDES.get(mark.side, 0)) / 2
        return _label(mark, anchors, 4, TEXT)
    middle = max(pixels.shape[1] // 2, 1)
    start, end = pixels[:, middle - 1], pixels[:, middle % pixels.shape[1]]
    if mark.side != "beside":
        return _label(mark, (start + end) / 2, 3 + mark.width / 2, TEXT)
    left = (end - start)[:, ::-1] * (1, -1)
    way = left / np.maximum(np.linalg.norm(left, axis=1, keepdims=True), 1e-9)
    return _beyond(mark, (start + end) / 2, way)
