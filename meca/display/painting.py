"""What matplotlib paints: the background of a live figure, and the whole still picture."""

import io
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from meca import french
from meca.display.glyphs import FONT, MATPLOTLIB, glyph
from meca.display.layers import layers
from meca.display.layout import WIDTH, View
from meca.display.palette import colours
from meca.display.panels import TEXT, Plot
from meca.display.pictures import Picture

_DENSITY = 1.5  # pixels of the stored picture per pixel of the figure


def _font(size: float, weight: str = "normal") -> Any:
    font = FONT.copy()
    font.set_size(size)
    font.set_weight(weight)
    return font


@lru_cache(maxsize=1)  # a figure that is shown needs it twice: as SVG, and under its still
def _page(height: float, views: tuple[View, ...]) -> Figure:
    """At 72 dots per inch, so that a point is a pixel."""
    figure = Figure(figsize=(WIDTH / 72, height / 72), dpi=72, facecolor=colours.paper)
    return paint_background(figure, height, views)


def paint_background(figure: Figure, height: float, views: Iterable[View]) -> Figure:
    """Add titles, axes and grids to a matplotlib figure."""
    for view in views:
        if view.panel._title:
            glyph(view.panel._title)  # a French error for a bad formula
            x, y = (view.box.left + view.box.width / 2) / WIDTH, 1 - (view.cell.top + 20) / height
            font = _font(TEXT - 1, "bold")
            figure.text(
                x, y, view.panel._title, ha="center", color=colours.ink, fontproperties=font
            )
        if isinstance(view.panel, Plot):
            _axes(figure, view, view.panel, height)
    return figure


def _axes(figure: Figure, view: View, plot: Plot, height: float) -> None:
    left, top, across, down = view.box
    axes = figure.add_axes((left / WIDTH, 1 - (top + down) / height, across / WIDTH, down / height))
    axes.set(xlim=view.xlim, ylim=view.ylim, facecolor="none")
    axes.grid(True, color=colours.pale, linewidth=1)
    axes.tick_params(labelsize=15, colors=colours.grey, labelcolor=colours.ink, length=4)
    for spine in axes.spines.values():
        spine.set(color=colours.grey, linewidth=1)
    pairs = (
        (axes.xaxis, plot._xlabel, view.xlim, across / 70),
        (axes.yaxis, plot._ylabel, view.ylim, down / 32),
    )
    for axis, label, limits, room in pairs:
        glyph(label)
        axis.set_label_text(label, color=colours.ink, fontproperties=_font(TEXT - 1))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
        span = limits[1] - limits[0]
        if "°" in label and span % 90 == 0:
            steps = (15, 30, 45, 90, 180, 360, span)
            axis.set_major_locator(
                MultipleLocator(next(s for s in steps if span / s <= max(room, 1)))
            )
        else:
            axis.set_major_locator(MaxNLocator(int(np.clip(room, 2, 8)), steps=[1, 2, 2.5, 5, 10]))
    if view.ylim[0] < 0 < view.ylim[1]:
        axes.axhline(0, color=colours.grey, linewidth=1)


def _tick(value: float) -> str:
    return french.number(value, 5).replace(" × ", "·").replace("\u202f", "\u2009")


def background_svg(height: float, views: tuple[View, ...]) -> bytes:
    """Titles, axes and grids, as vectors that stay sharp on any screen."""
    stream = io.BytesIO()
    with MATPLOTLIB:
        FigureCanvasSVG(_page(height, views)).print_svg(stream, metadata={"Date": None})
    return stream.getvalue()


def _paint_strokes(renderer: RendererAgg, picture: Picture, phase: float) -> None:
    """Straight onto the pixels: an artist for each stroke would take longer than the painting."""
    page = Affine2D().scale(_DENSITY, -_DENSITY).translate(0, renderer.height)
    boxes = (Bbox.from_bounds(*view.box).padded(2) for view in picture.views)
    clips = [Bbox(page.transform([[b.x0, b.y1], [b.x1, b.y0]])) for b in boxes]
    pen = renderer.new_gc()
    pen.set_capstyle("round")
    pen.set_snap(False)
    for stroke in picture.strokes:
        pen.set_clip_rectangle(None if stroke.panel is None else clips[stroke.panel])
        for layer in layers(stroke, phase):
            colour = to_rgba(layer.colour, layer.opacity)
            pen.set_foreground(colour)
            pen.set_linewidth(layer.width)
            pen.set_dashes(0, layer.dashes or None)
            renderer.draw_path(pen, layer.path, page, None if layer.width else colour)


def still_png(picture: Picture, phase: float) -> bytes:
    """The picture at one instant."""
    with MATPLOTLIB:
        figure = _page(picture.height, picture.views)
        figure.set_dpi(72 * _DENSITY)
        renderer = RendererAgg(int(WIDTH * _DENSITY), int(picture.height * _DENSITY), figure.dpi)
        figure.draw(renderer)
        _paint_strokes(renderer, picture, phase)
        image = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
    stream = io.BytesIO()
    _few_colours(image).save(stream, "png")
    return stream.getvalue()


def _few_colours(image: Image.Image) -> Image.Image:
    """A palette keeps stored notebooks light. Its whitest entry must stay the page's white."""
    reduced = image.quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    indices = np.array(reduced)
    indices[np.asarray(image.convert("L")) == 255] = 255
    result = Image.fromarray(indices)
    result.putpalette([*((reduced.getpalette() or []) + [0] * 765)[:765], 255, 255, 255])
    return result
