"""What matplotlib paints: the PNG stills of stored notebooks and of sheets.

No live figure imports this module.
"""

import io
import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from meca.figures.render.backgrounds import background
from meca.figures.render.composition import Picture
from meca.figures.render.glyphs import EM, Glyph
from meca.figures.render.layers import Discs, Layer, Segments, Shape, in_order, layers

_DENSITY = 1.5  # pixels of the stored picture per pixel of the figure
_CIRCLE = Path.unit_circle()
_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "Z": Path.CLOSEPOLY}


def as_path(shape: Shape) -> Path:
    """A shape as matplotlib knows it, in the figure's pixels."""
    if isinstance(shape, Segments):
        points = shape.points
        return Path(np.vstack([points, points[:1]]), closed=True) if shape.closed else Path(points)
    if isinstance(shape, Discs):
        rims = shape.centres[:, None] + shape.radius * np.asarray(_CIRCLE.vertices)
        return Path(rims.reshape(-1, 2), np.tile(np.asarray(_CIRCLE.codes), len(rims)))
    placing = Affine2D().scale(shape.size).rotate_deg(-90 * shape.up).translate(shape.x, shape.y)
    return _label(shape.glyph).transformed(placing)


@lru_cache(maxsize=1024)
def _label(label: Glyph) -> Path:
    placed = (
        _letter(path).transformed(Affine2D().scale(scale / EM).translate(x, y))
        for path, x, y, scale in label.letters
    )
    return Path.make_compound_path(*placed)


@lru_cache(maxsize=1024)
def _letter(path: str) -> Path:
    vertices, codes = [], []
    for command, numbers in re.findall("([A-Z])([^A-Z]*)", path):
        points = np.array(numbers.split() or (0, 0), float).reshape(-1, 2)
        vertices += list(points)
        codes += [_CODES[command]] * len(points)
    return Path(vertices, codes)


def _paint(
    renderer: RendererAgg, found: Iterable[Layer], page: Affine2D, clip: Bbox | None = None
) -> None:
    """Straight onto the renderer: an artist for each layer would take longer than the painting."""
    pen = renderer.new_gc()
    pen.set_capstyle("round")
    pen.set_snap(False)
    pen.set_clip_rectangle(clip)
    for layer in found:
        colour = to_rgba(layer.colour, layer.opacity)
        pen.set_foreground(colour)
        pen.set_linewidth(layer.width)
        pen.set_dashes(0, layer.dashes or None)
        renderer.draw_path(pen, as_path(layer.shape), page, None if layer.width else colour)


def still_png(picture: Picture, phase: float) -> bytes:
    """The picture at one instant. At 72 dots per inch, a point of line width is a pixel."""
    width, height = (int(length * _DENSITY) for length in picture.size)
    renderer = RendererAgg(width, height, 72 * _DENSITY)
    page = Affine2D().scale(_DENSITY, -_DENSITY).translate(0, height)
    boxes = (Bbox.from_bounds(*view.box).padded(2) for view in picture.views)
    clips = [Bbox(page.transform([[b.x0, b.y1], [b.x1, b.y0]])) for b in boxes]
    _paint(renderer, background(picture.size, picture.backdrop), page)
    for stroke in in_order(picture.strokes, phase):
        clip = None if stroke.panel is None else clips[stroke.panel]
        _paint(renderer, layers(stroke, phase), page, clip)
    stream = io.BytesIO()
    _few_colours(np.asarray(renderer.buffer_rgba())).save(stream, "png", compress_level=3)
    return stream.getvalue()


def _few_colours(rgba: np.ndarray) -> Image.Image:
    """A palette keeps stored notebooks light. Its last entry is the page's white, left exact."""
    pixels = rgba.view(np.uint32).ravel()
    inked = np.flatnonzero(pixels != 0xFFFFFFFF)
    indices, palette = np.full(len(pixels), 255, np.uint8), []
    if len(inked):
        ink = Image.frombuffer("RGBA", (len(inked), 1), pixels[inked].tobytes()).convert("RGB")
        reduced = ink.quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        indices[inked], palette = np.asarray(reduced)[0], reduced.getpalette() or []
    result = Image.fromarray(indices.reshape(rgba.shape[:2]))
    result.putpalette([*(palette + [0] * 765)[:765], 255, 255, 255])
    return result
