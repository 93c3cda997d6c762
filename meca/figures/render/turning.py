"""The frame of a scene in space, once the reader has turned it."""

from dataclasses import replace

import numpy as np

from meca.figures.camera import Camera
from meca.figures.marks import Mark
from meca.figures.render.layout import Viewport

_MARGIN = 30  # pixels: room for a name


def cloud(marks: list[Mark], home: Viewport) -> np.ndarray:
    """Points that span what the first view shows, for a turned view to keep in sight."""
    assert home.camera
    found = [np.empty((0, 3))]
    for mark in marks:
        if mark.pinned:
            continue
        points = np.zeros((1, 1, 3)) if mark.space is None else mark.space
        points = points[:, :1] if mark.unit else points
        points = points if mark.place is None else points + mark.place[:, None]
        if mark.kind == "cylinder":
            axis = points[:, 1:] - points[:, :1]
            across = np.cross(axis, np.vstack([np.eye(3), 1 - 2 * np.eye(3)]))
            across *= mark.size / np.linalg.norm(across, axis=-1, keepdims=True)
            points = points[:, :, None] + np.concatenate([across, -across], axis=1)[:, None]
        elif mark.space is None:
            points = points + np.abs(mark.points).max() * np.vstack([np.eye(3), -np.eye(3)])
        found.append(points.reshape(-1, 3))
    points = np.concatenate(found)
    low, high = np.transpose([home.xlim, home.ylim])
    flat = home.camera.sees(points)[:, :2]
    return points[((low <= flat) & (flat <= high)).all(axis=1)]


def turned(home: Viewport, camera: Camera, points: np.ndarray) -> Viewport:
    """The view that keeps the middle of the points in place, and backs away if they leave it."""
    assert home.camera
    if not len(points):
        return replace(home, camera=camera)
    low, high = np.transpose([home.xlim, home.ylim])
    before, now = (eye.sees(points)[:, :2] for eye in (home.camera, camera))
    clearance = np.minimum(before.min(axis=0) - low, high - before.max(axis=0))
    margin = np.minimum(clearance, _MARGIN / home.zoom[0])
    pivot = (points.min(axis=0) + points.max(axis=0)) / 2
    first, last = now.min(axis=0) - margin, now.max(axis=0) + margin
    half = (high - low) / 2 * max(((last - first) / (high - low)).max(), 1)
    middle = (low + high) / 2 + (camera.sees(pivot) - home.camera.sees(pivot))[:2]
    middle = np.minimum(np.maximum(middle, last - half), first + half)
    xlim, ylim = zip((middle - half).tolist(), (middle + half).tolist(), strict=True)
    return replace(home, xlim=xlim, ylim=ylim, camera=camera)


def repinned(marks: list[Mark], home: Viewport, view: Viewport) -> list[Mark]:
    """The marks, of which the pinned ones keep their size and, as far as they fit, their place."""
    assert view.camera
    arms = {m: m.space - m.space[:, :1] for m in marks if m.pinned and m.space is not None}
    if not arms:
        return marks
    starts = {mark: home.pixels(mark.points[:, :1]) for mark in arms}
    ends = [starts[m] + view.camera.sees(arm)[..., :2] * home.zoom for m, arm in arms.items()]
    nudge = np.maximum(np.add(view.box[:2], 8) - np.min([e.min(axis=(0, 1)) for e in ends], 0), 0)
    moved = {
        mark: view.units(starts[mark] + nudge) @ view.camera.rows[:2]
        + arm * home.zoom[0] / view.zoom[0]
        for mark, arm in arms.items()
    }
    return [mark.but(space=moved[mark]) if mark in moved else mark for mark in marks]
