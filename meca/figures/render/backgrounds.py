"""What stays behind a figure's marks: titles, frames, grids, ticks and axis labels."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from meca import french
from meca.figures.palette import colours
from meca.figures.panels import SMALL_TEXT, TEXT, Limits, Plot
from meca.figures.render.glyphs import glyph
from meca.figures.render.layers import Layer, Segments, Words
from meca.figures.render.layout import TITLE, Size, Viewport

_TICK, _LABEL = SMALL_TEXT, TEXT - 1
_BOLD = 0.7  # pixels: the outline that thickens a title


@lru_cache(maxsize=2)  # a figure that is shown needs it twice: alone, and under its still
def background(size: Size, views: tuple[Viewport, ...]) -> tuple[Layer, ...]:
    """The layers, from the paper up."""
    paper = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size
    found = [Layer(Segments(paper, closed=True), colours.paper)]
    for view in views:
        for line, x, y in view.titles:
            title = _words(line, x, y, TITLE)
            found += [title, title._replace(width=_BOLD)]
        if isinstance(view.panel, Plot):
            found += _axes(view, view.panel)
    return tuple(found)


def ticks(limits: Limits, label: str, room: float) -> np.ndarray:
    """At most about `room` round values; right angles for an axis in degrees.

    >>> ticks((0, 360), "θ (°)", 5).tolist(), ticks((-1, 4), "x", 3).tolist()
    ([0.0, 90.0, 180.0, 270.0, 360.0], [0.0, 2.0, 4.0])
    """
    low, high = limits
    span = high - low
    if ("°" in label and span % 90 == 0) or (not label and (low, high) == (0, 360)):
        step = next(s for s in (15, 30, 45, 90, 180, 360, span) if span / s <= max(room, 1))
    else:
        least = span / int(np.clip(room, 2, 8)) * (1 - 1e-9)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(m * power for m in (1, 2, 2.5, 5, 10) if m * power >= least)
        if math.floor(high / step + 1e-9) <= math.ceil(low / step - 1e-9):  # one gives no scale
            step = power * max(m for m in (0.5, 1, 2, 2.5, 5) if m * power < 0.9 * step)
    values = step * np.arange(math.floor(low / step), high / step + 1)
    values = np.where(np.abs(values) < 1e-9 * span, 0, values)
    return values[np.abs(values - (low + high) / 2) <= span * (0.5 + 1e-9)]


def _words(
    text: str, x: float, y: float, size: float, align: float = 0.5, *, up: bool = False
) -> Layer:
    """Text on the baseline through (x, y); with `up`, it reads from bottom to top."""
    shape = glyph(text)
    back = align * size * shape.width
    start = (x, y + back) if up else (x - back, y)
    return Layer(Words(shape, *start, size, up), colours.ink)


def _segments(ends: Sequence[tuple[float, ...]], colour: str) -> Layer:
    apart = np.reshape([(*segment, np.nan, np.nan) for segment in ends], (-1, 2))
    return Layer(Segments(np.floor(apart) + 0.5), colour, width=1)  # crisp on the middles of pixels


def _axes(view: Viewport, plot: Plot) -> Iterator[Layer]:
    left, top, across, down = view.box
    right, bottom = left + across, top + down
    xs = {
        view.pixels(np.array([x, 0]))[0]: _tick(x)
        for x in ticks(view.xlim, plot._xlabel, across / 70)
    }
    ys = {
        view.pixels(np.array([0, y]))[1]: _tick(y)
        for y in ticks(view.ylim, plot._ylabel, down / 32)
    }
    yield _segments(
        [(x, top, x, bottom) for x in xs] + [(left, y, right, y) for y in ys], colours.pale
    )
    levels = [top, bottom, *(y for y, text in ys.items() if text == "0")]
    frame = [(left, y, right, y) for y in levels] + [(x, top, x, bottom) for x in (left, right)]
    frame += [(x, bottom, x, bottom + 4) for x in xs] + [(left - 4, y, left, y) for y in ys]
    yield _segments(frame, colours.grey)
    yield from (_words(text, x, bottom + 20, _TICK) for x, text in xs.items())
    yield from (_words(text, left - 8, y + 0.36 * _TICK, _TICK, 1) for y, text in ys.items())
    widest = _TICK * max((glyph(text).width for text in ys.values()), default=0)
    if plot._xlabel:
        last = view.cell.left + view.cell.width - _LABEL * glyph(plot._xlabel).width / 2
        yield _words(plot._xlabel, min(left + across / 2, last), bottom + 41, _LABEL)
    if plot._ylabel:
        x = max(left - widest - 18, view.cell.left + _LABEL)
        yield _words(plot._ylabel, x, top + down / 2, _LABEL, up=True)


def _tick(value: float) -> str:
    return french.number(value, 5).replace(" × ", "·")
