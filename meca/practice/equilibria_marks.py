"""The diagrams of the statics exercises. Their arguments are the fields of the plans."""

import cmath
from collections.abc import Iterator
from typing import Any

from meca.figures.palette import colours
from meca.figures.panels import Scene
from meca.figures.schematics import KinematicScene
from meca.mechanics.frames import Frame
from meca.mechanics.joints import Joint

_LOAD = colours.gold


def _angle(scene: Scene, centre: complex, start: complex, end: complex, name: str) -> list[Any]:
    """The angle between two directions, whose lengths are its radius."""
    first = cmath.phase(start)
    arc = scene.arc(centre, abs(start), first, first + cmath.phase(end / start), f"${name}$")
    return [scene.guide(centre, centre + 1.3 * start), arc]


def _pivot(scene: KinematicScene, solid: Frame, centre: complex, way: complex = 0) -> list[Any]:
    """A pivot whose ring is on a `solid`. With a `way`, the ground's hatch is on that side."""
    at, foot = solid.point("A", centre.real * solid.x + centre.imag * solid.y), centre + 0.3 * way
    joint = Joint("pivot", solid, solid.translated("1", at), at, axis=solid.z)
    if not way:
        return scene.joint(joint)
    return [scene.support(foot, angle=cmath.phase(1j * way)), scene.joint(joint, to=(foot, None))]


def lever(
    side: int, anchor: int, bend: int, rod: tuple[int, int], load: str, extra: str
) -> Iterator[Any]:
    """The lever, its rod and its loads."""
    R0 = Frame("0")
    scene = KinematicScene(R0, (-5, 5), (-2, 2), size=0.14)
    A, elbow = 1.9 * anchor + 0j, 3.2 * side + 0j
    B, way = elbow + 0.8j * bend, complex(0.75 * rod[0], rod[1])
    way /= abs(way)
    yield scene.pen(1).line(A if anchor != side else 0j, elbow, B, width=6)
    yield scene.pen(1).text((2.85 * side, -0.25 * rod[1]), "1"), _pivot(scene, R0, 0j, -1j)
    yield scene.pen(2).line(A, A + 1.4 * way, width=4), _pivot(scene, R0, A + 1.4 * way, way)
    yield scene.pen(2).text(A + way * (1 + 0.25j), "2"), scene.axes((-4.9, -1.8), 0.6, "0")
    yield _pivot(scene, R0.translated("2", 0), A), scene.text(A - 0.32j * rod[1], "$A$")
    yield scene.text(-0.1 + 0.1j, "$O$", side="nw")
    if rod[0]:
        yield _angle(scene, A, 0.55 * rod[0] + 0j, way, r"\alpha")
    push = {"vertical": -1j, "horizontal": side + 0j}.get(load, 0.6 * side - 0.8j)
    tail = B - push * (load == "vertical" and bend > 0)  # not along the bend
    yield scene.arrow(tail, push, colour=_LOAD)
    yield scene.text(tail + 0.7 * push + 0.3j * side * push, r"$\vec{F}$", colour=_LOAD)
    yield scene.point(B, "$B$", side="nw" if side > 0 else "ne")
    if load == "oblique":
        yield _angle(scene, B, -0.55j, push, r"\beta")
    if extra == "couple":
        yield scene.arc(0j, 0.65, 0.4, 2.2, "$C$", colour=_LOAD)
    if extra == "weight":
        yield scene.point(elbow / 2, "$G$", side="n")
        yield scene.arrow(elbow / 2, -0.7j, r"$m\,\vec{g}$", colour=_LOAD)
    if extra == "spread":
        yield [
            scene.arrow(elbow * k / 9 + 0.35j, -0.3j, colour=_LOAD, width=1.3) for k in range(10)
        ]
        yield scene.line(0.35j, elbow + 0.35j, colour=_LOAD, width=1.3)
        yield scene.text(0.15 * elbow + 0.55j, "$q$", colour=_LOAD)


def block(side: int, push: str) -> Iterator[Any]:
    """The block on its slope."""
    scene, tilt = Scene((-4, 4), (-1.3, 2.3)), 0.42 * side
    along = cmath.rect(1, tilt)
    crate, foot, K = scene.pen(1, angle=tilt), -2.7 * side * along, 1.1j * along
    yield scene.ground(-2.7 * along, 2.7 * along), crate.rectangle((0, 0.7), 2, 1.4)
    yield _angle(scene, foot, 1.1 * side + 0j, side * along, r"\alpha")
    yield crate.point(0j, "$O$", side="nw"), crate.point(0.6j, "$G$", side="w")
    yield crate.point(1.1j, "$K$", side="w" if side > 0 else "e"), crate.text((0.75, 0.3), "1")
    turn = {"along": tilt, "horizontal": 0, "oblique": tilt + 0.4 * side}[push]
    force = cmath.rect(1.7 * side, turn)
    yield scene.arrow(K, force, r"$\vec{F}$", colour=_LOAD), scene.gravity((3.6 * side, 2))
    if push == "oblique":
        yield _angle(scene, K, 1.25 * side * along, force, r"\beta")
    yield scene.axes((2 * side, -1), 0.7, "0")
    yield scene.pen(1).axes((-2.6 * side, 0.8), 0.7, "1", angle=tilt)


def brake(side: int, rise: int, rope: int) -> Iterator[Any]:
    """The drum, its load and the lever."""
    R0 = Frame("0")
    scene = KinematicScene(R0, (-4, 4), (-2, 2), size=0.12)
    A, B, D = complex(-1.8 * side, 1 + 0.6 * rise), 2.4 * side + 1j, 0.5 * rope + 0j
    yield scene.pen(2).circle(0j, 0.97), scene.pen(2).circle(0j, 0.5, fill=0)
    yield scene.pen(1).line(A, A.real + 1j, B, width=6), scene.pen(1).text((1.3 * side, 1.25), "1")
    yield _pivot(scene, R0, A, 1j * rise), scene.text(A - 0.3 * side, "$A$")
    yield _pivot(scene, R0, 0j, -1j), scene.text(0.27j, "$O$")
    yield scene.line(D, D - 1.4j), scene.rectangle(D - 1.65j, 0.5, 0.5, colour=_LOAD, label="$m$")
    yield scene.point(D, "$D$", side="e" if rope > 0 else "w"), scene.point(1j, "$I$", side="n")
    yield scene.point(B, "$B$", side="n"), scene.arrow(B, -0.9j, r"$\vec{F}$", colour=_LOAD)
    yield scene.pen(2).text((-0.55 * rope, -0.5), "2"), scene.axes((-3.8, -1.7), 0.6, "0")


def ladder(side: int, from_wall: bool, is_heavy: bool) -> Iterator[Any]:
    """The ladder between the ground and the wall."""
    scene = Scene((-4, 4), (-0.3, 3.5))
    A, B, outside = 1.9 * side + 0j, 3j, "ne" if side > 0 else "nw"
    yield scene.ground(*(0j, 3 * side + 0j)[::side]), scene.ground(*(3.4j, 0j)[::side])
    yield scene.pen(1).line(A, B, width=6), scene.axes((-2 * side, 0.3), 0.7, "0")
    yield scene.point(A, "$A$", side=outside), scene.point(B, "$B$", side=outside)
    corner = (B, -0.6j, A - B) if from_wall else (A, -0.6 * side + 0j, B - A)
    yield _angle(scene, *corner, r"\alpha")
    for share, name, mass in [(0.66, "P", "M"), (0.5, "G", "m")][: 1 + is_heavy]:
        place = A + share * (B - A)
        yield scene.point(place, f"${name}$", side=outside)
        yield scene.arrow(place, -0.8j, rf"${mass}\,\vec{{g}}$", colour=_LOAD)
