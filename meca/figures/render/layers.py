"""Strokes at one instant, as shapes to fill or outline.

``web/canvas.js`` paints the same strokes in the browser; a change here needs its twin there.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from meca.figures.marks import DASHES, Mark
from meca.figures.palette import colours
from meca.figures.render.glyphs import Glyph, glyph

_FAINT = 0.35  # the opacity of an arrow or a dot behind a surface


class Segments(NamedTuple):
    """Segments from point to point, with a gap at each NaN."""

    points: np.ndarray
    closed: bool = False


class Discs(NamedTuple):
    """Dots of one size."""

    centres: np.ndarray
    radius: float


class Words(NamedTuple):
    """A label whose baseline starts at (x, y); with `up`, it reads from bottom to top."""

    glyph: Glyph
    x: float
    y: float
    size: float
    up: bool = False


Shape = Segments | Discs | Words


class Layer(NamedTuple):
    """A shape in the figure's pixels: outlined if it has a width, filled otherwise."""

    shape: Shape
    colour: str
    opacity: float = 1
    width: float = 0
    dashes: tuple[float, ...] = ()


def _at(series: Any, phase: float) -> Any:
    return series[round(phase * (len(series) - 1))]


def _line(shape: Shape, stroke: Mark, width: float) -> Layer:
    return Layer(shape, stroke.colour, stroke.opacity, width, DASHES[stroke.dash])


def in_order(strokes: Sequence[Mark], phase: float) -> list[Mark]:
    """The strokes as they are painted at that phase: those in space by their depth."""
    deep = [stroke for stroke in strokes if stroke.depth is not None]
    ranked = iter(sorted(deep, key=lambda stroke: (stroke.panel, _at(stroke.depth, phase))))
    return [stroke if stroke.depth is None else next(ranked) for stroke in strokes]


def layers(stroke: Mark, phase: float) -> list[Layer]:
    """What one stroke paints at that phase, from below to above."""
    points = _at(stroke.points, phase)
    if stroke.motion is not None:
        x, y, angle = _at(stroke.motion, phase)
        cos, sin = np.cos(angle), np.sin(angle)
        points = points @ np.array([[cos, sin], [-sin, cos]]) + (x, y)
    if stroke.trail:
        points = points[: round(phase * (len(points) - 1)) + 1]
    if not np.isfinite(points).any():
        return []
    gaps = [] if stroke.gaps is None else [g for g in _at(stroke.gaps, phase) if g[0] >= 0]
    if not gaps:
        return _whole(stroke, points, phase)
    faint = stroke.but(opacity=_FAINT * stroke.opacity)
    found = [] if stroke.kind == "path" else _whole(faint, points, phase)
    for part, piece in _in_sight(stroke, points, gaps):
        found += _whole(part, piece, phase)
    return found


def _in_sight(stroke: Mark, points: np.ndarray, gaps: Any) -> Iterator[tuple[Mark, np.ndarray]]:
    """The pieces between the gaps. Only the piece that reaches an arrow's tip has a head."""
    if stroke.closed:
        points = np.vstack([points, points[:1]])
    last = len(points) - (stroke.kind != "dot")
    for start, end in np.minimum([0, *np.ravel(gaps), last], last).reshape(-1, 2):
        if end - start < 1e-3:
            continue
        if stroke.kind == "dot":
            yield stroke, points[round(start) : round(end)]
            continue
        ranks = np.array([start, *range(int(start) + 1, int(np.ceil(end))), end])
        below, above = points[ranks.astype(int)], points[np.ceil(ranks).astype(int)]
        piece = below + (ranks % 1)[:, None] * (above - below)
        yield stroke.but(kind=stroke.kind if end == last else "path", closed=False), piece


def _whole(stroke: Mark, points: np.ndarray, phase: float) -> list[Layer]:
    if stroke.kind == "text":
        return _text(stroke, points[0], _at(stroke.texts, phase) if stroke.texts else "")
    if stroke.kind == "arrow":
        return _arrow(stroke, points)
    if stroke.kind == "dot":
        dots = Discs(points[np.isfinite(points[:, 0])], stroke.width)
        if stroke.fill:
            return [Layer(dots, stroke.colour, stroke.opacity)]
        return [Layer(dots, colours.paper, stroke.opacity), _line(dots, stroke, 2)]
    path = Segments(points, stroke.closed)
    parts = [Layer(path, colours.paper)] if stroke.opaque else []
    parts += [Layer(path, stroke.colour, stroke.fill)] if stroke.fill else []
    return parts + ([_line(path, stroke, stroke.width)] if stroke.width else [])


def _arrow(stroke: Mark, points: np.ndarray) -> list[Layer]:
    tip = points[-1]
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    if not length > 0.5:
        return []
    head = min(7 + 2.2 * stroke.width, length)
    clear = [
        k for k in range(len(points) - 1) if np.linalg.norm(tip - points[k]) >= 0.8 * head
    ] or [0]
    way = tip - points[clear[-1]]
    way = way * head / max(float(np.linalg.norm(way)), 1e-9)
    wing = 0.38 * np.array([-way[1], way[0]])
    shaft = np.vstack([points[: clear[-1] + 1], tip - 0.8 * way])
    corners = np.array([tip, tip - way + wing, tip - way - wing])
    width = min(stroke.width, length / 3)
    return [
        _line(Segments(shaft), stroke, width),
        Layer(Segments(corners, True), stroke.colour, stroke.opacity),
    ]


def _text(stroke: Mark, anchor: np.ndarray, value: str) -> list[Layer]:
    size, shapes = stroke.width, [glyph(text) for text in (stroke.label, value) if text]
    total = size * (sum(shape.width for shape in shapes) + 0.35 * (len(shapes) - 1))
    x, parts = anchor[0] - total * "lcr".index(stroke.side) / 2, []
    for shape in shapes:
        words = Words(shape, x, anchor[1] + 0.35 * size, size)
        parts += [Layer(words, colours.paper, width=3), Layer(words, stroke.colour)]
        x += size * (shape.width + 0.35)
    return parts
