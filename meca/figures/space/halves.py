"""The two halves of a joint's symbol, each fixed in its solid and turned to the rest of it."""

from typing import NamedTuple

import numpy as np

from meca.figures.poses import WAYS, Triad, dot, first, triad, unit
from meca.figures.space import joint_shapes as shapes
from meca.figures.space.joint_shapes import HalfShape

_PLAY = 1.1  # how far a joint slides, in sizes, before its guide must grow


class JoinedSolid(NamedTuple):
    """A solid at a joint. `wish` points to the rest of it, by components in its basis."""

    pose: Triad
    wish: np.ndarray
    reach: float = np.inf  # how far that rest is, in sizes


class PlacedHalf(NamedTuple):
    """A shape, and where it stands."""

    shape: HalfShape
    pose: Triad


class JointGeometry(NamedTuple):
    """A joint in numbers. The `outer` solid has the housing, the cup or the plane."""

    kind: str
    centre: np.ndarray
    directions: list[np.ndarray]
    outer: JoinedSolid
    inner: JoinedSolid
    size: float
    left_handed: bool = False


def halves(joint: JointGeometry) -> tuple[list[PlacedHalf], list[PlacedHalf]]:
    """What the outer and the inner solid show; the first of each list has the ports."""
    if joint.kind in ("appui plan", "cylindre-plan", "sphère-plan"):
        return _on_a_plane(joint)
    if joint.kind in ("sphérique", "encastrement"):
        return _without_axis(joint)
    if joint.kind == "sphérique à doigt":
        return _with_a_finger(joint)
    (axis,), outer, inner = joint.directions, joint.outer, joint.inner
    stem = outer.pose.way(outer.wish, axis)
    if joint.kind == "sphère-cylindre":
        pose, low, high = _guide(joint, outer, axis, stem, 1.1)
        return [PlacedHalf(shapes.gutter(low, high), pose)], [_ball(joint, _facing(joint, -stem))]
    housing = shapes.box() if joint.kind == "glissière" else shapes.sleeve()
    housing = shapes.nut(joint.left_handed) if joint.kind == "hélicoïdale" else housing
    across = inner.pose.way(inner.wish, axis)
    if joint.kind == "pivot":
        shaft = PlacedHalf(shapes.stopped_shaft(), triad(joint.centre, axis, across))
    else:
        pose, low, high = _guide(joint, inner, axis, across, 1.7)
        shaft = PlacedHalf(shapes.shaft(low, high), pose)
    return [PlacedHalf(housing, triad(joint.centre, axis, stem))], [shaft]


def _guide(
    joint: JointGeometry,
    solid: JoinedSolid,
    u: np.ndarray,
    v: np.ndarray,
    margin: float,
    *,
    flat: bool = False,
) -> tuple[Triad, np.ndarray, np.ndarray]:
    """The pose and the ends of a line or a plane that stays in its solid and covers the travel."""
    ways = np.stack(np.broadcast_arrays(u, np.cross(u, v) * flat), axis=1)
    travel = dot(ways, (joint.centre - solid.pose.origin)[:, None])
    origin, travel = joint.centre - (travel * ways).sum(axis=1), travel[..., 0] / joint.size
    low, high = np.fmin.reduce(travel), np.fmax.reduce(travel)
    play = np.clip(solid.reach / 2 - 2.5, 0, _PLAY)
    rest = np.clip(0, low - play, high + play)
    low, high = np.minimum(low, rest - play), np.maximum(high, rest + play)
    return triad(origin, u, v), low - margin, high + margin


def _facing(joint: JointGeometry, away: np.ndarray) -> np.ndarray:
    """`away` from the outer solid, in the inner one's basis, and steady while that one rocks."""
    return first(joint.outer.pose.local(away)) + 0.8 * first(joint.inner.pose.local(away))


def _ball(joint: JointGeometry, facing: np.ndarray) -> PlacedHalf:
    stem = joint.inner.pose.way(joint.inner.wish + 0.45 * facing)
    return PlacedHalf(shapes.ball(), triad(joint.centre, joint.inner.pose.way(WAYS[0], stem), stem))


def _on_a_plane(joint: JointGeometry) -> tuple[list[PlacedHalf], list[PlacedHalf]]:
    outer, inner, normal = joint.outer, joint.inner, joint.directions[-1]
    apart = inner.pose.vector(inner.wish) - outer.pose.vector(outer.wish)
    normal = -normal if first(dot(apart, normal)) < -0.5 else normal
    pose, low, high = _guide(joint, outer, outer.pose.way(WAYS[0], normal), -normal, 0.9, flat=True)
    if joint.kind == "sphère-plan":
        top = _ball(joint, _facing(joint, normal))
    elif joint.kind == "appui plan":
        top = PlacedHalf(shapes.pad(), triad(joint.centre, inner.pose.way(WAYS[0], normal), normal))
    else:
        stem = inner.pose.way(_facing(joint, normal), joint.directions[0])
        top = PlacedHalf(shapes.wedge(), triad(joint.centre, joint.directions[0], stem))
    return [PlacedHalf(shapes.floor(low, high, joint.kind), pose)], [top]


def _without_axis(joint: JointGeometry) -> tuple[list[PlacedHalf], list[PlacedHalf]]:
    """The longer solid leaves straight, and the other from the opposite side if it can."""
    outer, inner = joint.outer, joint.inner
    # A solid that goes nowhere, as the ground, has an endless reach, and gives way.
    longer = np.nan_to_num(outer.reach, posinf=0) > np.nan_to_num(inner.reach, posinf=0)
    leader, follower = (outer, inner) if longer else (inner, outer)
    lead = leader.pose.way(leader.wish)
    taken = np.nan_to_num(follower.pose.local(lead)).mean(axis=0)
    follow = follower.pose.way(follower.wish - 2.5 * taken)
    stem, out = (lead, follow) if leader is outer else (follow, lead)
    along = outer.pose.way(np.array([0.5, 1, 0]), stem)
    top = PlacedHalf(shapes.ball(), triad(joint.centre, inner.pose.way(WAYS[0], out), out))
    if joint.kind == "sphérique":
        return [PlacedHalf(shapes.cup(), triad(joint.centre, along, stem))], [top]
    weld = PlacedHalf(shapes.weld(), triad(joint.centre, along, -stem))
    return [PlacedHalf(shapes.bar(), triad(joint.centre, along, stem))], [weld]


def _with_a_finger(joint: JointGeometry) -> tuple[list[PlacedHalf], list[PlacedHalf]]:
    """The slot lies in a plane through the blocked axis: the finger cannot go round that axis."""
    (axis,), outer, inner = joint.directions, joint.outer, joint.inner
    apart = inner.pose.vector(inner.wish) - outer.pose.vector(outer.wish)
    axis = -axis if first(dot(apart, axis)) < -0.5 else axis
    facing = unit(_facing(joint, axis))
    stem = inner.pose.way(facing)
    # Of the ball's directions, the finger is one that stays in a plane of the cup.
    seen = np.nan_to_num(abs(inner.pose.basis @ outer.pose.basis.swapaxes(1, 2))).max(axis=0)
    strays = (seen + abs(first(outer.pose.local(axis)))).min(axis=1)
    finger = inner.pose.way(np.maximum(1 - 9 * strays, 0.1) + 0.05 * abs(inner.wish), stem)
    slot = unit(finger - dot(finger, axis) * axis)
    ball = PlacedHalf(shapes.ball(), triad(joint.centre, finger, stem))
    pin = PlacedHalf(shapes.finger(), triad(joint.centre, stem, finger))
    return [PlacedHalf(shapes.slotted_cup(), triad(joint.centre, slot, -axis))], [ball, pin]
