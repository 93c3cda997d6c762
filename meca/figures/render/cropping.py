"""A drawing's scenes cut down to what is drawn in them, which spares room on a narrow page."""

import copy

import numpy as np

from meca.figures.panels import Panel, Plot
from meca.figures.render.composition import Picture
from meca.figures.render.layers import Segments, Shape, Words, layers
from meca.figures.render.layout import Viewport

_MARGIN = 10  # pixels


def cropped(picture: Picture) -> dict[Panel, Panel]:
    """For each panel of a still picture, one whose limits hold no more than its ink."""
    shapes = (layer.shape for stroke in picture.strokes for layer in layers(stroke, 0))
    ink = np.concatenate([np.empty((0, 2)), *map(_corners, shapes)])
    return {view.panel: _cropped(view, ink) for view in picture.views}


def _corners(shape: Shape) -> np.ndarray:
    if isinstance(shape, Words):
        extent = np.array([(0, -shape.glyph.top), (shape.glyph.width, -shape.glyph.bottom)])
        return shape.size * extent + (shape.x, shape.y)
    return shape.points if isinstance(shape, Segments) else shape.centres


def _cropped(view: Viewport, ink: np.ndarray) -> Panel:
    start = np.array(view.box[:2])
    end = start + view.box[2:]
    own = ink[((start <= ink) & (ink <= end)).all(axis=1)]
    if isinstance(view.panel, Plot) or not len(own):
        return view.panel
    corners = np.clip([own.min(axis=0) - _MARGIN, own.max(axis=0) + _MARGIN], start, end)
    (left, top), (right, bottom) = view.units(corners).tolist()
    scene = copy.copy(view.panel)
    scene._xlim, scene._ylim = (left, right), (bottom, top)
    return scene
