"""What matplotlib paints: the background of a live figure, and the whole still picture.

``canvas.js`` paints the same strokes in the browser; a change here needs its twin there.
"""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from PIL import Image

from meca import french
from meca.display.glyphs import EM, FONT, MATPLOTLIB, glyph
from meca.display.layout import WIDTH, View
from meca.display.marks import DASHES, Mark
from meca.display.palette import colours
from meca.display.panels import TEXT, Plot
from meca.display.pictures import Picture

_DENSITY = 1.5  # pixels of the stored picture per pixel of the figure


def _font(size: float, weight: str = "normal") -> Any:
    font = FONT.copy()
    font.set_size(size)
    font.set_weight(weight)
    return font


def _page(height: float) -> Figure:
    """At 72 dots per inch, so that a point is a pixel."""
    return Figure(figsize=(WIDTH / 72, height / 72), dpi=72, facecolor=colours.paper)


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


def background_svg(height: float, views: Iterable[View]) -> bytes:
    """Titles, axes and grids, as vectors that stay sharp on any screen."""
    stream = io.BytesIO()
    with MATPLOTLIB:
        paint_background(_page(height), height, views).savefig(
            stream, format="svg", bbox_inches=None, metadata={"Date": None}
        )
    return stream.getvalue()


def paint_strokes(figure: Figure, picture: Picture, phase: float) -> list[PathPatch]:
    """Add the strokes at one instant to a matplotlib figure."""
    page = Affine2D().scale(1 / WIDTH, -1 / picture.height).translate(0, 1) + figure.transFigure
    boxes = (Bbox.from_bounds(*view.box).padded(2) for view in picture.views)
    clips = [TransformedBbox(Bbox([[b.x0, b.y1], [b.x1, b.y0]]), page) for b in boxes]
    patches = []
    for stroke in picture.strokes:
        for patch in _patches(stroke, phase):
            patch.set_transform(page)
            figure.add_artist(patch)
            patch.set_clip_box(None if stroke.panel is None else clips[stroke.panel])
            patches.append(patch)
    return patches


def still_png(picture: Picture, phase: float) -> bytes:
    """The picture at one instant."""
    with MATPLOTLIB:
        figure = paint_background(_page(picture.height), picture.height, picture.views)
        paint_strokes(figure, picture, phase)
        figure.set_dpi(72 * _DENSITY)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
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


def _at(series: Any, phase: float) -> Any:
    return series[round(phase * (len(series) - 1))]


def _path(points: np.ndarray, closed: bool = False) -> Path:
    return Path(np.vstack([points, points[:1]]), closed=True) if closed else Path(points)


def _patch(path: Path, **style: Any) -> PathPatch:
    return PathPatch(path, zorder=3, capstyle="round", joinstyle="round", snap=False, **style)


def _line(path: Path, stroke: Mark, width: float) -> PathPatch:
    dashes = (0, [length / width for length in DASHES[stroke.dash]]) if stroke.dash != "-" else "-"
    return _patch(path, fill=False, ec=stroke.colour, lw=width, ls=dashes, alpha=stroke.opacity)


def _area(path: Path, colour: str, opacity: float = 1) -> PathPatch:
    return _patch(path, fc=colour, lw=0, alpha=opacity)


def _patches(stroke: Mark, phase: float) -> list[PathPatch]:
    points = _at(stroke.points, phase)
    if stroke.motion is not None:
        x, y, angle = _at(stroke.motion, phase)
        points = Affine2D().rotate(angle).translate(x, y).transform(points)
    if stroke.trail:
        points = points[: round(phase * (len(points) - 1)) + 1]
    if not np.isfinite(points).any():
        return []
    if stroke.kind == "text":
        return _text(stroke, points[0], _at(stroke.texts, phase) if stroke.texts else "")
    if stroke.kind == "arrow":
        return _arrow(stroke, points)
    if stroke.kind == "dot":
        seen = points[np.isfinite(points[:, 0])]
        path = Path.make_compound_path(*(Path.circle(point, stroke.width) for point in seen))
        if stroke.fill:
            return [_area(path, stroke.colour, stroke.opacity)]
        return [_area(path, colours.paper), _line(path, stroke, 2)]
    path = _path(points, stroke.closed)
    patches = [_area(path, colours.paper)] if stroke.opaque else []
    patches += [_area(path, stroke.colour, stroke.fill)] if stroke.fill else []
    return patches + ([_line(path, stroke, stroke.width)] if stroke.width else [])


def _arrow(stroke: Mark, points: np.ndarray) -> list[PathPatch]:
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
        _line(Path(shaft), stroke, width),
        _area(_path(corners, True), stroke.colour, stroke.opacity),
    ]


def _text(stroke: Mark, anchor: np.ndarray, value: str) -> list[PathPatch]:
    size, shapes = stroke.width, [glyph(text) for text in (stroke.label, value) if text]
    total = size * (sum(shape.width for shape in shapes) + 0.35 * (len(shapes) - 1))
    x, patches = anchor[0] - total * "lcr".index(stroke.side) / 2, []
    for shape in shapes:
        placing = Affine2D().scale(size / EM, -size / EM).translate(x, anchor[1] + 0.35 * size)
        path = shape.path.transformed(placing)
        patches += [_patch(path, fill=False, ec=colours.paper, lw=3), _area(path, stroke.colour)]
        x += size * (shape.width + 0.35)
    return patches
