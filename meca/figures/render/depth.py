"""Marks in space as a camera sees them: flat, ranked by depth, and cut where they are hidden.

Surfaces are painted first, far ones first. Lines, arrows and dots follow, less the stretches that
an opaque surface hides. An arrow drawn to a scale is not a thing in space, and is never hidden.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from meca.figures.camera import Camera
from meca.figures.marks import Mark, stacked
from meca.figures.render import bodies
from meca.figures.render.bodies import ConvexBody
from meca.figures.render.hiding import BodyArrays
from meca.figures.render.layout import Viewport
from meca.figures.render.recall import Recall

_LAYERS = {"path": 1, "arrow": 2, "dot": 3, "text": 4}


class _MarkParts(NamedTuple):
    """A mark's parts: what it fills, with the bodies of that, and what it traces, with vertices."""

    fills: list[Mark]
    bodies: list[ConvexBody]
    traces: list[tuple[Mark, np.ndarray]]


def flattened(marks: list[Mark], view: Viewport, recall: Recall) -> list[Mark]:
    """A scene's marks, each with its `depth` and its `gaps`."""
    camera, size = view.camera, view.panel._extent  # type: ignore[attr-defined]
    assert camera
    marks = _pierced(marks, recall)
    eye = camera.azimuth, camera.elevation  # much quicker to hash than the camera
    keys = [(mark.content, eye) for mark in marks]
    seen = [recall(key, _seen, mark, camera) for key, mark in zip(keys, marks, strict=True)]
    surfaces = [parts for parts in seen if parts.fills]
    surface_key = tuple(key for key, parts in zip(keys, seen, strict=True) if parts.fills)
    fills, opaque = recall(surface_key, _surfaces, surfaces, size)
    pixel = 1 / view.zoom[0]
    traces = [
        ((key, rank, opaque, pixel), trace)
        for key, parts in zip(keys, seen, strict=True)
        for rank, trace in enumerate(parts.traces)
    ]
    return [*fills, *recall.each(traces, _traces, opaque, size, pixel)]


def _vertices(mark: Mark, camera: Camera) -> np.ndarray:
    """(frames, vertices, 3) in the camera's coordinates."""
    if mark.space is not None:
        points = camera.sees(mark.space)
    else:
        points = np.concatenate([mark.points, 0 * mark.points[..., :1]], axis=-1)
    if mark.place is None or mark.motion is None:
        return points
    flat = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * mark.motion[:, 2:])
    turned = stacked([flat.real, flat.imag, points[..., 2]]).transpose(1, 2, 0)
    return turned + camera.sees(mark.place)[:, None]


def _seen(mark: Mark, camera: Camera) -> _MarkParts:
    vertices = _vertices(mark, camera)
    if mark.place is None:
        flat = mark.but(points=vertices[..., :2], space=None)
    else:
        flat = mark.panel._projected(mark, camera).but(space=None, place=None)
    if mark.kind in ("bowl", "gutter"):
        edge = (bodies.bowl if mark.kind == "bowl" else bodies.gutter)(vertices, mark.size)
        return _MarkParts([], [], [(flat.but(kind="path", points=edge[..., :2]), edge)])
    if mark.kind == "cylinder":
        side, face, body = bodies.cylinder(vertices, mark.size)
        shapes = [
            (flat.but(kind="path", points=outline[..., :2], closed=True, fill=fill), outline)
            for outline, fill in ((side, 0.3), (face, 0.12))
        ]
        solid = [body]
    elif mark.closed and (mark.fill or mark.opaque) and vertices.shape[1] > 2:
        parts = bodies.convex_parts(vertices) if mark.opaque else [vertices]
        shapes, solid = [(flat, vertices)], [bodies.face(part, mark) for part in parts]
    else:
        return _MarkParts([], [], [(flat, vertices)])
    if mark.opaque:
        return _MarkParts([shape for shape, _ in shapes], solid, [])
    edges = [(shape.but(fill=0), outline) for shape, outline in shapes]
    return _MarkParts([shape.but(width=0, label="") for shape, _ in shapes], solid, edges)


def _pierced(marks: list[Mark], recall: Recall) -> list[Mark]:
    """An opaque cylinder that runs through a wider one is two: one behind it, one in front."""
    solid = [mark for mark in marks if mark.kind == "cylinder" and mark.opaque]
    cuts = recall(tuple(mark.content for mark in solid), _pieces, solid)
    pieces = dict(zip(solid, cuts, strict=True))
    return [piece for mark in marks for piece in pieces.get(mark, [mark])]


def _pieces(solid: list[Mark]) -> list[list[Mark]]:
    pieces = [[thin] for thin in solid]
    for thin, parts in zip(solid, pieces, strict=True):
        for wide in solid:
            if wide.size > thin.size:
                parts[:] = [piece for part in parts for piece in _outside(part, wide)]
    return pieces


def _outside(thin: Mark, wide: Mark) -> list[Mark]:
    assert thin.space is not None and wide.space is not None
    start, run = thin.space[:, :1], thin.space[:, 1:] - thin.space[:, :1]
    axis = wide.space[:, 1:] - wide.space[:, :1]
    shares = ((wide.space - start) * axis).sum(axis=-1) / (run * axis).sum(axis=-1)
    if not ((shares.max(axis=1) > 0) & (shares.min(axis=1) < 1)).all():
        return [thin]
    if not (((start + shares[..., None] * run - wide.space) ** 2).sum(-1) < wide.size**2).all():
        return [thin]
    low, high = np.sort(shares.clip(0, 1), axis=1).T
    spans = [stacked([np.zeros(1), low]).T, stacked([high, np.ones(1)]).T]
    return [thin.but(space=start + s[..., None] * run) for s in spans if np.ptp(s, axis=1).any()]


def _nearness(vertices: np.ndarray, size: float) -> np.ndarray:
    """For each frame, a number between 0 and 0.8 that grows towards the eye."""
    z = vertices[..., 2]
    middle = np.fmax.reduce(z, -1, initial=-1e300) + np.fmin.reduce(z, -1, initial=1e300)
    return (0.4 + 0.25 * np.arctan(middle / (4 * size))).round(5)


def _surfaces(surfaces: list[_MarkParts], size: float) -> tuple[list[Mark], BodyArrays | None]:
    """The fills with their depths, and the opaque bodies."""
    if not surfaces:
        return [], None
    slack = 1e-4 * size
    crowd = BodyArrays([body for parts in surfaces for body in parts.bodies], slack)
    owners = np.array([k for k, parts in enumerate(surfaces) for _ in parts.bodies])
    firsts = np.searchsorted(owners, range(len(surfaces)))
    depths = crowd.in_order(owners, _nearness(crowd.samples[firsts], size))
    fills = [
        fill.but(depth=depth)
        for parts, depth in zip(surfaces, depths, strict=True)
        for fill in parts.fills
    ]
    opaque = [body for parts in surfaces if parts.fills[0].opaque for body in parts.bodies]
    hiding = crowd if len(opaque) == len(owners) else BodyArrays(opaque, slack) if opaque else None
    return fills, hiding


def _traces(
    traces: list[tuple[Mark, np.ndarray]], opaque: BodyArrays | None, size: float, pixel: float
) -> list[Mark]:
    """The marks with their depths and gaps. Those of one shape are worked out together."""
    alike, marks = defaultdict(list), [mark for mark, _ in traces]
    for k, (mark, vertices) in enumerate(traces):
        hideable = mark.kind != "text" and bool(mark.width) and not (mark.unit or mark.pinned)
        alike[vertices.shape, hideable, mark.closed, mark.kind == "dot"].append(k)
    for (shape, hideable, closed, dots), ranks in alike.items():
        lines = np.array([traces[k][1] for k in ranks])
        depths, gaps = _nearness(lines, size), None
        if opaque and hideable and shape[1]:
            lines = np.concatenate([lines, lines[:, :, :1]], axis=2) if closed else lines
            # A line's round end would overlap the outline of what hides it.
            margins = np.array([0 if dots else 0.35 * marks[k].width * pixel for k in ranks])
            gaps = opaque.gaps(lines, margins, dots=dots)
        for row, k in enumerate(ranks):
            depth = _LAYERS[marks[k].kind] + depths[row]
            marks[k] = marks[k].but(depth=depth, gaps=gaps and gaps[row])
    return marks
