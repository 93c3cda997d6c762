"""What matplotlib paints: the background of a live figure, and the whole still picture."""

import io
from collections.abc import Iterable

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_rgba
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from meca.figures.render.backgrounds import background
from meca.figures.render.composition import Picture
from meca.figures.render.layers import Layer, in_order, layers
from meca.figures.render.layout import WIDTH, Viewport

_DENSITY = 1.5  # pixels of the stored picture per pixel of the figure


def _paint(
    renderer: RendererBase, found: Iterable[Layer], page: Affine2D, clip: Bbox | None = None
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
        renderer.draw_path(pen, layer.path, page, None if layer.width else colour)


def background_svg(height: float, views: tuple[Viewport, ...]) -> bytes:
    """Titles, axes and grids, as vectors that stay sharp on any screen."""
    stream = io.StringIO()
    renderer = RendererSVG(WIDTH, height, stream, metadata={"Date": None})
    _paint(renderer, background(height, views), Affine2D().scale(1, -1).translate(0, height))
    renderer.finalize()
    return stream.getvalue().encode()


def _paint_all(renderer: RendererBase, picture: Picture, phase: float, density: float) -> None:
    page = Affine2D().scale(density, -density).translate(0, int(picture.height * density))
    boxes = (Bbox.from_bounds(*view.box).padded(2) for view in picture.views)
    clips = [Bbox(page.transform([[b.x0, b.y1], [b.x1, b.y0]])) for b in boxes]
    _paint(renderer, background(picture.height, picture.backdrop), page)
    for stroke in in_order(picture.strokes, phase):
        clip = None if stroke.panel is None else clips[stroke.panel]
        _paint(renderer, layers(stroke, phase), page, clip)


def still_svg(picture: Picture, phase: float) -> bytes:
    """The picture at one instant, as vectors."""
    stream = io.StringIO()
    renderer = RendererSVG(WIDTH, int(picture.height), stream, metadata={"Date": None})
    _paint_all(renderer, picture, phase, 1)
    renderer.finalize()
    return stream.getvalue().encode()


def still_png(picture: Picture, phase: float, density: float = _DENSITY) -> bytes:
    """The picture at one instant. At 72 dots per inch, a point of line width is a pixel."""
    renderer = RendererAgg(int(WIDTH * density), int(picture.height * density), 72 * density)
    _paint_all(renderer, picture, phase, density)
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
