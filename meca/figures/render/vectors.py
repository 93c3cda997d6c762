"""Layers as SVG: the background of a live figure, and the stills of a running notebook."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from meca.figures.render.backgrounds import background
from meca.figures.render.composition import Picture
from meca.figures.render.glyphs import EM, Glyph
from meca.figures.render.layers import Discs, Layer, Segments, Words, in_order, layers
from meca.figures.render.layout import Size, Viewport


def background_svg(size: Size, views: tuple[Viewport, ...]) -> bytes:
    """Titles, axes and grids, which stay sharp on any screen."""
    drawing = _Drawing()
    drawing.add(background(size, views))
    return drawing.finished(size)


def still_svg(picture: Picture, phase: float) -> bytes:
    """The picture at one instant."""
    drawing = _Drawing()
    drawing.add(background(picture.size, picture.backdrop))
    for panel, strokes in groupby(in_order(picture.strokes, phase), lambda stroke: stroke.panel):
        found = (layer for stroke in strokes for layer in layers(stroke, phase))
        drawing.add(found, None if panel is None else picture.views[panel])
    return drawing.finished(picture.size)


class _Drawing:
    """Elements from below to above. A letter, a label or a frame is written once, then named."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], str] = {}
        self._body: list[str] = []

    def add(self, found: Iterable[Layer], within: Viewport | None = None) -> None:
        clip = ""
        if within:
            left, top, width, height = within.box
            frame = f"M{left - 2:g} {top - 2:g}h{width + 4:g}v{height + 4:g}h{-width - 4:g}Z"
            name = self._named("clipPath", f'<path d="{frame}"/>')
            clip = f' clip-path="url(#{name})"'
        self._body += [f"<g{clip}>", *map(self._element, found), "</g>"]

    def finished(self, size: Size) -> bytes:
        width, height = (f"{length:g}" for length in size)
        named = (f'<{tag} id="{n}">{inner}</{tag}>' for (tag, inner), n in self._names.items())
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
            'stroke-linecap="round" stroke-linejoin="round">'
            f"<defs>{''.join(named)}</defs>{''.join(self._body)}</svg>"
        ).encode()

    def _named(self, tag: str, inner: str) -> str:
        return self._names.setdefault((tag, inner), f"n{len(self._names)}")

    def _label(self, label: Glyph) -> str:
        uses = []
        for path, x, y, scale in label.letters:
            name = self._named("g", f'<path d="{path}"/>')
            place = f"translate({x * EM:.0f} {y * EM:.0f})" + f"scale({scale:.3g})" * (scale != 1)
            uses.append(f'<use xlink:href="#{name}" transform="{place}"/>')
        return self._named("g", "".join(uses))

    def _element(self, layer: Layer) -> str:
        shape = layer.shape
        if isinstance(shape, Words):
            gain = shape.size / EM
            place = f"translate({shape.x:.1f} {shape.y:.1f})scale({gain:g})"
            place += "rotate(-90)" * shape.up
            style = _style(layer._replace(width=layer.width / gain))
            return f'<use xlink:href="#{self._label(shape.glyph)}" transform="{place}" {style}/>'
        path = _discs(shape) if isinstance(shape, Discs) else _lines(shape)
        return f'<path d="{path}" {_style(layer)}/>'


def _style(layer: Layer) -> str:
    style = f'fill="{layer.colour}"'
    if layer.width:
        style = f'fill="none" stroke="{layer.colour}" stroke-width="{layer.width:.3g}"'
    if layer.dashes:
        style += f' stroke-dasharray="{" ".join(map(str, layer.dashes))}"'
    return style if layer.opacity == 1 else f'{style} opacity="{layer.opacity:.3g}"'


def _lines(lines: Segments) -> str:
    seen = np.isfinite(lines.points).all(axis=1)
    joined = np.concatenate([[False], seen[:-1]])[seen]
    steps = zip(joined.tolist(), lines.points[seen].tolist(), strict=True)
    path = "".join(f"{'L' if join else 'M'}{x:.1f} {y:.1f}" for join, (x, y) in steps)
    return path + "Z" * (lines.closed and bool(path))


def _discs(discs: Discs) -> str:
    r = discs.radius
    rim = f"a{r:g} {r:g} 0 1 0 {2 * r:g} 0a{r:g} {r:g} 0 1 0 {-2 * r:g} 0Z"
    return "".join(f"M{x - r:.1f} {y:.1f}{rim}" for x, y in discs.centres.tolist())
