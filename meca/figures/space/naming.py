"""What a diagram writes unasked: axes, angles, travels, and the names of things."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from meca.figures.lettering import SolidColours
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import Scene
from meca.figures.poses import Positions, dot, first
from meca.figures.turns import Turn, angle_latex, plain_turn
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex
from meca.symbolic.time import t

_SIDES = {"nw": -1 + 1j, "ne": 1 + 1j, "n": 1j, "w": -1, "e": 1, "sw": -1 - 1j, "se": 1 - 1j}
_SIDES |= {"s": -1j}
_AXIS, _ARC = 4.6, 3.1  # in sizes


@lru_cache(maxsize=256)
def _travel(frame: Frame) -> tuple[sp.Expr, Any] | None:
    """The one varying term of the offset of a frame that slides from its parent."""
    if frame._parent is None:
        return None
    terms = vectors.terms(position(frame._parent.origin, frame.origin))
    varying = [(length, unit) for length, unit in terms if length.has(t)]
    if len(varying) != 1 or len(latex(varying[0][0])) > 20:
        return None
    return varying[0][0], vectors.assemble([(sp.S.One, varying[0][1])])


class Namer:
    """Writes on a diagram whose joints have their symbols at `centres`.

    `chosen` keeps the side of each name from one drawing to the next.
    """

    def __init__(
        self,
        scene: Scene,
        read: Positions,
        inks: SolidColours,
        centres: dict[Joint, np.ndarray],
        size: float,
        chosen: dict[Any, Any],
    ) -> None:
        self._scene, self._read, self._inks = scene, read, inks
        self._centres, self._size, self._chosen = centres, size, chosen
        self._lines: dict[Any, tuple[Frame, int, list[tuple[np.ndarray, float]]]] = {}
        self._ink: np.ndarray | None = None  # points of the page that a name keeps away from
        self._is_flat = scene._dimension == 2

    def _is_end_on(self, frame: Frame, k: int) -> bool:
        """Whether a unit vector is the normal of a plane drawing."""
        return self._is_flat and abs(first(self._read.pose(frame).basis)[k, 2]) > 1 - 1e-9

    def ask_axes(self, ground: Frame) -> None:
        """Ask for the ground's basis, and the joints' directions that belong to another."""
        for k in range(3):
            self._ask(self._read(ground.origin), ground, k, _AXIS + 1)
        for joint, centre in self._centres.items():
            for direction in joint._directions:
                (_, (frame, k)), *others = vectors.terms(direction)
                if not others and not vectors.aliases((frame, k), ground):
                    self._ask(centre, frame, k, _AXIS)

    def _ask(self, at: np.ndarray, frame: Frame, k: int, length: float) -> None:
        """One arrow serves all that is asked along one line, under any of the vector's names."""
        if self._is_end_on(frame, k):
            return
        moment = first(np.cross(at, self._read.pose(frame).basis[:, k])) / self._size
        key = vectors._oldest((frame, k)), *moment.round(3)
        self._lines.setdefault(key, (frame, k, []))[2].append((at, length))

    def axes(self, points: Sequence[np.ndarray]) -> Iterator[Mark]:
        """The vectors asked for, each long enough to clear the symbols and the `points` on it."""
        for frame, k, asked in self._lines.values():
            way, origin = self._read.pose(frame).basis[:, k], asked[0][0]
            starts = [dot(at - origin, way) for at, _ in asked]
            ends = [s + self._size * length for s, (_, length) in zip(starts, asked, strict=True)]
            for centre in self._centres.values():
                if not (abs(np.cross(centre - origin, way)) > self._size).any():
                    ends.append(dot(centre - origin, way) + _AXIS * self._size)
            for point in points:
                if not (abs(np.cross(point - origin, way)) > self._size / 10).any():
                    ends.append(dot(point - origin, way) + 2.5 * self._size)
            start = np.fmin.reduce(np.concatenate(starts))
            length = np.fmax.reduce(np.concatenate(ends)) - start
            name, ink = f"${frame.latex_vecs[k]}$", self._inks[frame]
            yield self._scene.axis(
                (origin + start * way).T, (length * way).T, name, colour=ink, width=1.3
            )

    def parameters(
        self, ground: Frame, held: dict[Frame, list[np.ndarray]], up: np.ndarray
    ) -> Iterator[Mark]:
        """What defines each frame between the ground and the solids, which hold these places."""
        known = vectors.lineage(ground)
        used: list[np.ndarray] = []
        lines = (f for frame in held for f in vectors.lineage(frame)[::-1] if f not in known)
        for frame in dict.fromkeys(lines):
            turn = plain_turn(frame)
            if turn and (not self._is_flat or self._is_end_on(frame, turn.axis)):
                at, pose = self._vertex(turn), self._read.pose(frame)
                arms = [abs(first(pose.local(place - at))) for place in held.get(frame, [])]
                reach = np.max([np.zeros(3), *arms], axis=0) / self._size
                k, other = (turn.axis + 1) % 3, (turn.axis + 2) % 3
                rank = sum(abs(first(at - place)).max() < self._size for place in used)
                used.append(at)
                yield from self._angle(
                    at, turn, other if reach[other] > reach[k] + 0.1 else k, rank
                )
            yield from self._slide(frame, up)

    def _vertex(self, turn: Turn) -> np.ndarray:
        """Where an angle is drawn: at its pivot's symbol, or else at its frame's origin."""
        pose = self._read.pose(turn.frame)
        for joint, centre in self._centres.items():
            if frame_of(joint.solids[1]) is turn.frame and joint.point is turn.frame.origin:
                offset = np.delete(first(pose.local(centre - pose.origin)), turn.axis)
                if abs(offset).max() < 1e-6 * self._size:
                    return centre
        return pose.origin

    def _angle(self, at: np.ndarray, turn: Turn, k: int, rank: int) -> list[Mark]:
        """The angle from vector `k` of the parent's basis to that of the frame's."""
        for frame in (turn.parent, turn.frame):
            self._ask(at, frame, k, _AXIS + 0.7 * rank)
        units = self._read.pose(turn.parent).basis
        plane = units[:, k].T, np.cross(units[:, turn.axis], units[:, k]).T
        angle = self._read(turn.angle)
        angle = angle[:, 0] - 2 * np.pi * np.round(first(angle) / (2 * np.pi))
        radius, name = (_ARC + 0.7 * rank) * self._size, f"${angle_latex(turn.angle)}$"
        end, ink = np.fmod(angle, 2 * np.pi + 1e-9), self._inks[turn.frame]
        return self._scene.arc(at.T, radius, 0, end, name, colour=ink, plane=plane)

    def _slide(self, frame: Frame, up: np.ndarray) -> Iterator[Mark]:
        """The distance that a frame has slid, beside its path."""
        if found := _travel(frame):
            way, pose, ink = self._read(found[1]), self._read.pose(frame), self._inks[frame]
            start, end = pose.origin - self._read(found[0]) * way, pose.origin
            clear = 2.2 if self._is_flat else 3.2  # in space, past the end of a shaft
            shift = clear * self._size * pose.way(up, way)
            for point in (start, end):
                yield self._scene.guide(point.T, (point + 1.15 * shift).T, colour=ink)
            yield self._scene.arrow((start + shift).T, (end - start).T, colour=ink, width=1.3)
            middle = (start + end) / 2 + 1.3 * shift
            yield self._scene.text(middle.T, f"${latex(found[0])}$", colour=ink)

    def points(self, points: Sequence[Any], drawn: list[Mark]) -> Iterator[Mark]:
        """A dot and a name for each place; of two names, a frame's own origin gives way."""
        places: list[np.ndarray] = []
        for point in sorted(points, key=lambda point: point.name.startswith("O_")):
            at = self._read(point)
            if all((abs(at - place) > 1e-4 * self._size).any() for place in places):
                places.append(at)
                inside = any(abs(first(at - c)).max() < self._size for c in self._centres.values())
                if not (inside and self._is_flat):  # a dot would make a pivot a pivot glissant
                    yield self._scene.point(at.T, size=3)
                yield self.name(f"${latex(point)}$", [at], 1 if inside else 0.2, colours.ink, drawn)

    def name(
        self, label: str, anchors: list[np.ndarray], gap: float, ink: str, drawn: list[Mark]
    ) -> Mark:
        """A name, `gap` sizes from one of the anchors, where the first view has least ink."""
        key = label, ink, len(anchors)
        if key not in self._chosen:
            self._chosen[key] = self._clearest(anchors, gap, drawn)
        index, side = self._chosen[key]
        return beside(self._scene, anchors[index], gap * self._size, label, side, ink)

    def _clearest(
        self, anchors: list[np.ndarray], gap: float, drawn: list[Mark]
    ) -> tuple[int, str]:
        if self._ink is None:
            inked = np.concatenate([[], *map(_inked, drawn)])
            self._ink = inked[np.isfinite(inked)]
        ways = np.array([way / abs(way) for way in _SIDES.values()])
        starts = np.array([self._scene._page_point(first(anchor)) for anchor in anchors])
        places = starts[:, None] + (gap + 0.6) * self._size * ways
        room = abs(places[..., None] - self._ink).min(axis=-1, initial=np.inf) / self._size
        index, side = divmod(int(np.minimum(room, 0.6 + gap).round(2).argmax()), len(ways))
        self._ink = np.append(self._ink, places[index, side])
        return index, list(_SIDES)[side]


def beside(scene: Scene, at: np.ndarray, gap: float, label: str, side: str, ink: str) -> Mark:
    """A name on an unseen square that faces the reader, and so keeps its gap from every side."""
    span = 2 * gap / abs(_SIDES[side])
    return scene.rectangle(at.T, span, span, label=label, side=side, colour=ink, fill=0, width=0)


def _inked(mark: Mark) -> np.ndarray:
    """Points of the page along a mark, at the first instant."""
    points = mark.points[0] @ [1, 1j]
    points = points if mark.motion is None else points + complex(*mark.motion[0, :2])
    if mark.kind == "arrow":  # its name lies beyond the tip
        points = np.append(points, points[-1] + 0.2 * (points[-1] - points[-2]))
    along = (points[:-1, None] + np.diff(points)[:, None] * np.linspace(0, 1, 24)).ravel()
    around = mark.size * 1j ** np.arange(4) if mark.kind == "cylinder" else np.zeros(1)
    return (np.append(points, along)[:, None] + around).ravel()
