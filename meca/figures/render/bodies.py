"""Cylinders, balls and faces as a camera sees them: their outlines, and the space that they hide.

Coordinates are the camera's: x and y on the page, z towards the eye.
"""

from typing import NamedTuple

import numpy as np

from meca.figures.marks import Mark, stacked
from meca.figures.poses import unit

_HALF_TURN, _HEXAGON = (
    np.column_stack([np.cos(angles), np.sin(angles)])
    for angles in (np.linspace(0, np.pi, 21), np.arange(6) * np.pi / 3)
)
_SAMPLES = 18
_ALONG = np.linspace(0.02, 0.98, _SAMPLES - 12)[:, None]
_CORNERS = 24  # of a silhouette, at most
_DOME = np.array(
    [
        (np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up))
        for up, count in ((0.3, 12), (0.85, 8), (np.pi / 2, 1))
        for around in np.arange(count) * 2 * np.pi / count
    ]
)


class ConvexBody(NamedTuple):
    """A convex thing. Each array starts with the frames, or with 1.

    A plane (a, b, c, d) holds the points where ax + by + cz + d < 0. The body hides those that all
    its `rim` and `front` planes hold.
    """

    rim: np.ndarray  # (frames, planes, 4): along the line of sight, round the silhouette
    front: np.ndarray  # (frames, planes, 4): the surface that faces the eye
    samples: np.ndarray  # (frames, samples, 3): points spread through it
    box: np.ndarray  # (frames, 2, 2): the corners of the silhouette's bounding box


def _planes(normals: np.ndarray, through: np.ndarray) -> np.ndarray:
    offsets = -(normals * through).sum(axis=-1, keepdims=True)
    return np.concatenate([np.broadcast_to(normals, (*offsets.shape[:2], 3)), offsets], axis=-1)


def _body(outline: np.ndarray, front: np.ndarray, samples: np.ndarray) -> ConvexBody:
    corners = outline[:, :: -(-outline.shape[1] // _CORNERS)]
    x, y = corners[..., 0], corners[..., 1]
    edges = np.concatenate([corners[:, 1:], corners[:, :1]], axis=1) - corners
    dx, dy = edges[..., 0], edges[..., 1]
    area, lengths = (x * dy - y * dx).sum(axis=1, keepdims=True), np.hypot(dx, dy)
    longest = lengths.max(axis=1, keepdims=True)
    gain = np.where(lengths > 1e-9 * longest, np.sign(area) / lengths, 0)
    offsets = np.where(gain == 0, -1e30, gain * (y * dx - x * dy))  # a repeated corner is no edge
    offsets = np.where(np.abs(area) > 1e-9 * longest**2, offsets, 1e30)  # edge-on, it hides nothing
    rim = stacked([gain * dy, -gain * dx, np.zeros(1), offsets]).transpose(1, 2, 0)
    box = np.stack([outline[..., :2].min(axis=1), outline[..., :2].max(axis=1)], axis=1)
    return ConvexBody(rim, front, samples, box)


def cylinder(ends: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray, ConvexBody]:
    """The outlines of the side and of the near face, and the body."""
    swap = (ends[:, 1, 2] < ends[:, 0, 2])[:, None, None]
    ends = np.where(swap, ends[:, ::-1], ends)
    far, near = ends[:, :1], ends[:, 1:]
    axis = unit(near - far)
    head_on = np.hypot(axis[..., :1], axis[..., 1:2]) < 1e-9
    u = unit(np.where(head_on, (1, 0, 0), axis[..., [1, 0, 2]] * (1, -1, 0)))
    plane = np.concatenate([u, np.cross(u, axis)], axis=1)  # its second vector faces the eye
    spokes = _HALF_TURN @ plane
    half, facets = radius * spokes, spokes[:, 1::2]
    side = np.concatenate([far + half, (near + half)[:, ::-1]], axis=1)
    face = np.concatenate([near + half, near - half[:, 1:-1]], axis=1)
    silhouette = np.concatenate([far + half[:, ::2], near - half[:, ::2]], axis=1)
    front = [_planes(axis, near), _planes(facets, near + 0.985 * radius * facets)]
    around = 0.9 * radius * (_HEXAGON @ plane)
    along = far + (near - far) * _ALONG
    samples = np.concatenate([along, along[:, :1] + around, along[:, -1:] + around], axis=1)
    return side, face, _body(silhouette, np.concatenate(front, axis=1), samples)


def bowl(ends: np.ndarray, radius: float) -> np.ndarray:
    """The silhouette of a sphere about `ends[0]`, less the cap cut off by a plane at `ends[1]`."""
    mouth = ends[:, 1] - ends[:, 0]
    flat = mouth[:, :1] + 1j * mouth[:, 1:2]
    cosine = (mouth**2).sum(axis=1, keepdims=True) / np.maximum(radius * abs(flat), 1e-300)
    reach = np.pi - np.arccos(np.minimum(cosine, 1))
    edge = -radius * np.exp(1j * (np.angle(flat) + reach * np.linspace(-1, 1, 33)))
    return ends[:, :1] + np.stack([edge.real, edge.imag, 0 * edge.real], axis=-1)


def gutter(ends: np.ndarray, radius: float) -> np.ndarray:
    """The silhouette of the half cylinder from `ends[0]` to `ends[1]` that holds `ends[2]`."""
    across = unit((ends[:, 1:2] - ends[:, :1])[..., [1, 0, 2]] * (1, -1, 0))
    side = (across * (ends[:, 2:] - ends[:, :1])).sum(axis=-1, keepdims=True)
    nearer = (0, 0, radius)  # or the facets that it grazes would hide it
    return ends[:, :2] + np.where(side < 0, -radius, radius) * across + nearer


def face(outline: np.ndarray, mark: Mark) -> ConvexBody:
    """The body of a flat convex outline, or of the ball whose outline it is."""
    centre = outline.mean(axis=1, keepdims=True)
    spokes = outline - centre
    following = np.roll(spokes, -1, axis=1)
    if mark.size:
        front = _planes(_DOME[None], centre + 0.93 * mark.size * _DOME)
    else:
        normal = unit(np.cross(spokes, following).sum(axis=1, keepdims=True))
        front = _planes(np.where(normal[..., 2:] < 0, -normal, normal), centre)
    ranks, shares = np.divmod(np.arange(_SAMPLES) * outline.shape[1] / (_SAMPLES - 2), 1)
    ranks = ranks.astype(int) % outline.shape[1]
    border = spokes[:, ranks] + shares[:, None] * (following - spokes)[:, ranks]
    inwards = np.append(np.full(_SAMPLES - 1, 0.95), 0)[:, None]
    return _body(outline, front, centre + inwards * border)


def convex_parts(outline: np.ndarray) -> list[np.ndarray]:
    """A flat outline as it is, or as triangles if it has a hollow."""
    first = outline[np.isfinite(outline).all(axis=(1, 2)).argmax()]
    if len(first) < 4 or not np.isfinite(first).all():
        return [outline]
    edges = np.roll(first, -1, axis=0) - first
    normal = np.cross(first, edges).sum(axis=0)
    slack = 1e-9 * normal @ normal
    if (np.cross(edges, np.roll(edges, -1, axis=0)) @ normal >= -slack).all():
        return [outline]
    left = [k for k in range(len(first)) if edges[k].any()]
    parts, misses = [], 0
    while len(left) > 2 and misses < len(left):  # cut off a corner that holds no other
        ear = first[left[:3]]
        sides = np.roll(ear, -1, axis=0) - ear
        inside = np.cross(sides, first[left[3:]][:, None] - ear) @ normal >= -slack
        if np.cross(sides[0], sides[1]) @ normal > 0 and not inside.all(axis=1).any():
            parts.append(outline[:, left[:3]])
            del left[1]
            misses = 0
        else:
            left, misses = [*left[1:], left[0]], misses + 1
    return parts or [outline]
