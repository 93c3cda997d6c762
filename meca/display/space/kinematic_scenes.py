"""Kinematic diagrams in space, placed from the joints, frames and points of the calculations."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from sympy.physics.vector import Point, Vector

from meca import french
from meca.display import placing
from meca.display.lettering import SolidColours, literal
from meca.display.marks import Mark
from meca.display.palette import colours
from meca.display.panels import Limits
from meca.display.space import arrangement, joint_shapes, naming
from meca.display.space.arrangement import Spot
from meca.display.space.halves import Half, Side, Site, halves
from meca.display.space.poses import Reading, first, triad, unit
from meca.display.space.scenes import Scene3D
from meca.display.space.wiring import Stop, wires
from meca.errors import MecaError
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.solids import is_fixed
from meca.symbolic import checks
from meca.symbolic.substitution import Values

_EDGE = 1.8
_LABELS = ("numbers", "points", "axes", "angles")
_is_fixed = lru_cache(maxsize=256)(is_fixed)


class _Drawn(NamedTuple):
    marks: list[Mark]
    stops: list[Stop]  # of the first and the second solid


class KinematicScene3D(Scene3D, placing.SolidLines):
    """A `Scene3D` in the basis of the `ground`, with the standard joints in perspective.

    Each method takes the `values` of the symbols, as numbers or as arrays over a live figure's
    phase. Without limits, the scene frames the joints and mechanisms that it draws. `size` is about
    the radius of a ball joint; without it, symbols shrink or move so as not to overlap.

    >>> from meca import variables
    >>> R0, theta = Frame("0"), variables("theta")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> door = Mechanism([Joint("pivot", R0, R1, R0.origin, axis=R0.z)])
    >>> marks = KinematicScene3D(R0).mechanism(door, {theta: 0.5}, labels=["numbers", "points"])
    >>> sorted(mark.label for mark in marks if mark.label)
    ['$O$', '0', '1']
    """

    def __init__(
        self,
        ground: Body,
        xlim: Limits | None = None,
        ylim: Limits | None = None,
        *,
        size: float | None = None,
        **options: Any,
    ) -> None:
        if (xlim is None) != (ylim is None):
            raise MecaError("Donnez les deux limites de la scène, xlim et ylim, ou aucune.")
        limits: Any = ((-1, 1), (-1, 1)) if xlim is None else (xlim, ylim)
        super().__init__(*limits, **options)
        self._frame = frame_of(ground, "Le bâti")
        self._names = self._frame._letters
        self._framing, self._shown = xlim is None, np.empty((0, 2))
        self._shrinks = size is None
        self._aiming = self._framing and "azimuth" not in options
        self._size = None if self._framing else 0.06 * self._extent
        if size is not None:
            self._size = float(checks.size(size, "La taille", zero=False))
        self._inks = SolidColours(self._frame)
        self._placer = placing.Placer(self._frame, carried=(*placing.BALLS, "appui plan"))
        self._chosen: WeakKeyDictionary[Mechanism, dict] = WeakKeyDictionary()

    def place(self, item: Any, values: Values | None = None) -> np.ndarray:
        """A point or a vector as the (x, y, z) that any mark accepts."""
        if isinstance(item, Point | Vector):
            return self._placer(item, values)
        return self._located(item).T

    def joint(
        self,
        joint: Joint,
        values: Values | None = None,
        *,
        to: tuple[Any, Any] = (None, None),
        swap: bool = False,
    ) -> list[Mark]:
        """A joint's symbol, of which each half moves with its solid.

        `to` gives a point to wire each of its two solids to; the ground, without one, is hatched.
        The first solid has the housing, cup or plane, except that a sleeve or a ball goes to the
        solid that carries the centre. `swap` exchanges them.
        """
        placing.check_joint(joint, to)
        read = Reading(self._placer, values)
        centre, targets = read(joint.point), [None if p is None else read(p) for p in to]
        size = self._usual_size([centre, *(at for at in targets if at is not None)], 0.2)
        swap = swap != self._placer.is_swapped(joint)
        marks, stops = self._symbol(joint, read, centre, targets, swap, size)
        for solid, stop, at in zip(joint.solids, stops, targets, strict=True):
            if at is not None:
                ends = [stop, Stop(at, [(at, 0 * at)])]
                lines = wires(read.pose(frame_of(solid)), ends, [centre], size)
                marks.append(self.link(solid, [corner.T for corner in lines[0]]))
        return self._framed(marks, size)

    def mechanism(
        self,
        mechanism: Mechanism,
        values: Values | None = None,
        *,
        points: Sequence[Point] = (),
        labels: Collection[str] = _LABELS,
    ) -> list[Mark]:
        """The whole diagram: symbols, solids, and the `labels` asked for, by default all.

        `points` are more points to name, each wired to the solid in which it is fixed.
        """
        placing.check_mechanism(mechanism)
        labels = [labels] if isinstance(labels, str) else labels
        if not isinstance(labels, Collection) or any(word not in _LABELS for word in labels):
            raise MecaError(f"labels est une liste, à prendre parmi {french.listing(_LABELS)}.")
        points = points if isinstance(points, list | tuple) else [points]
        points = [checks.point(point, "Chaque point à placer") for point in points]
        read, joints = Reading(self._placer, values), mechanism.joints
        chosen = self._chosen.setdefault(mechanism, {})
        ends = [(frame_of(joint.solids[0]), frame_of(joint.solids[1])) for joint in joints]
        graph = nx.Graph(ends)
        root = self._frame if self._frame in graph else mechanism._ground
        depths = nx.shortest_path_length(graph, root)
        spots = [self._spot(joint, read, depths) for joint in joints]
        size = self._usual_size([*(spot.centre for spot in spots), *map(read, points)], 0.07)
        size = arrangement.fitting_size(spots, size) if self._shrinks else size
        centres = arrangement.centres(spots, size, chosen)
        if self._aiming and not len(self._shown):
            directions = [read(direction) for joint in joints for direction in joint._directions]
            self._camera = arrangement.clearest_view(self._camera, centres, directions, size)

        held = {
            f: [at for at, pair in zip(centres, ends, strict=True) if f in pair] for f in depths
        }
        stops: dict[Frame, list[Stop]] = {frame: [] for frame in depths}
        moving = [frame for frame in depths if frame is not self._frame]
        for point in points:
            at, owner = read(point), next((f for f in moving if _is_fixed(point, f)), None)
            if owner and all(np.linalg.norm(first(at - c)) > 2.3 * size for c in held[owner]):
                held[owner].append(at)
                stops[owner].append(Stop(at, [(at, 0 * at)]))
        middle = np.mean([first(centre) for centre in centres], axis=0)
        marks: list[Mark] = []
        for joint, pair, spot, centre in zip(joints, ends, spots, centres, strict=True):
            targets = [None if f is self._frame else _rest(centre, held[f]) for f in pair]
            swap = self._placer.is_swapped(joint)
            if arrangement.concurrent(spots, spot, size):
                swap = depths[pair[0]] > depths[pair[1]]
            outwards = unit((first(centre) - middle).round(12))
            drawn = self._symbol(joint, read, centre, targets, swap, size, outwards)
            marks += drawn.marks
            if first(centre - spot.centre).any() and joint.kind != "glissière":
                marks.append(self.guide(spot.centre.T, centre.T, colour=colours.grey, dash="-."))
            for frame, stop in zip(pair, drawn.stops, strict=True):
                stops[frame].append(stop)
        anchors = {f: [at for stop in stops[f] for at, _ in stop.ports] for f in depths}
        for frame in moving:
            for corners in wires(read.pose(frame), stops[frame], centres, size):
                marks.append(self.link(frame, [corner.T for corner in corners]))
                middles = [(a + b) / 2 for a, b in zip(corners, corners[1:], strict=False)]
                anchors[frame] = middles + anchors[frame]

        symbols = dict(zip(joints, centres, strict=True))
        namer = naming.Namer(self, read, self._inks, symbols, size, chosen)
        if "axes" in labels:
            namer.ask_axes(self._frame)
        if "angles" in labels:
            marks += namer.parameters(self._frame, held, -self._down)
        marks += namer.axes()
        named = [*(joint.point for joint in joints), *points] if "points" in labels else points
        names = list(namer.points(named, marks))
        if "numbers" in labels:
            for frame, name in mechanism._names.items():
                gap = 1.2 if frame is self._frame else 0.2
                names.append(
                    namer.name(literal(name), anchors[frame], gap, self.colour(frame), marks)
                )
        return self._framed(marks + names, size)

    def _usual_size(self, places: list[np.ndarray], share: float) -> float:
        """Set by the first drawing, so that it holds still while a slider moves."""
        if self._size is None:
            every = np.concatenate(places)
            span = np.linalg.norm(np.fmax.reduce(every) - np.fmin.reduce(every))
            self._size = share * float(span) if span > 1e-12 else 1.0
        return self._size

    def _framed(self, marks: list[Mark], size: float) -> list[Mark]:
        """Without limits of its own, the scene grows to show the marks."""
        if self._framing:
            flat = [m.points + (0 if m.motion is None else m.motion[:, None, :2]) for m in marks]
            every = np.concatenate([points.reshape(-1, 2) for points in flat])
            every = every[np.isfinite(every).all(axis=1)]
            if len(every):
                every = np.vstack([self._shown, every - 1.2 * size, every + 1.2 * size])
                self._shown = np.array([every.min(axis=0), every.max(axis=0)])
                left, bottom, right, top = self._shown.ravel().tolist()
                self._xlim, self._ylim = (left, right), (bottom, top)
        return marks

    def _spot(self, joint: Joint, read: Reading, depths: dict[Frame, int]) -> Spot:
        near, far = sorted(map(frame_of, joint.solids), key=depths.__getitem__)
        ways = []
        if joint.kind == "pivot" or joint.kind in placing.SLEEVES:
            way = read(joint._directions[0])
            if joint.kind == "glissière":
                way = read.pose(near).way(-self._down, way)
            hanging = near is self._frame or first(way) @ self._down < -0.9
            ways = [-way, way] if hanging else [way, -way]
        return Spot(joint.kind, read(joint.point), ways, depths[near] + depths[far])

    def _symbol(
        self,
        joint: Joint,
        read: Reading,
        centre: np.ndarray,
        targets: list,
        swap: bool,
        size: float,
        outwards: Any = 0,
    ) -> _Drawn:
        """A solid with no target leaves up or down, or else `outwards`."""
        order = [1, 0] if swap else [0, 1]  # the outer solid first
        frames = [frame_of(solid) for solid in joint.solids]
        below = 1 if frames[1] is self._frame else 0 if frames[0] is self._frame else order[0]
        sides = []
        for k in order:
            pose, wish = read.pose(frames[k]), self._down * (1 if k == below else -1)
            wish, reach = wish + 0.5 * outwards - 0.1 * self._camera.rows[0], np.inf
            if targets[k] is not None:
                rest = first(pose.local(targets[k] - centre))
                wish, reach = unit(rest) + 0.01 * wish, float(np.linalg.norm(rest)) / size
            sides.append(Side(pose, wish, reach))
        left, directions = self._placer.is_left_handed(joint, read.values), joint._directions
        site = Site(joint.kind, centre, [*map(read, directions)], sides[0], sides[1], size, left)
        marks, stops = [], []
        for k, side, parts in zip(order, sides, halves(site), strict=True):
            shape, pose = parts[0]
            ports = [(pose.origin + size * pose.vector(p), pose.vector(w)) for p, w in shape.ports]
            if targets[k] is None and frames[k] is self._frame:
                ports = [max(ports, key=lambda port: first(port[1]) @ side.wish)]
                at, way = ports[0]
                along = side.pose.way(abs(np.cross(first(way), self._camera.rows[2])), way)
                parts.append(Half(joint_shapes.hatch(), triad(at, along, way)))
            marks += [m for part in parts for m in self._pieces(part, self.colour(frames[k]), size)]
            stops.append(Stop(centre, ports))
        if left:
            ink = self.colour(frames[order[0]])
            marks.append(naming.beside(self, centre, size, placing.LEFT_HAND, "n", ink))
        return _Drawn(marks, [stops[k] for k in order])

    def _pieces(self, half: Half, ink: str, size: float) -> Iterator[Mark]:
        for kind, local, radius in half.shape.pieces:
            points = half.pose.origin[:, None] + size * local @ half.pose.basis
            if kind == "ball":
                yield self.circle(points[:, 0].T, radius * size, colour=ink, opaque=True)
            elif kind in ("cylinder", "bowl", "gutter"):
                width, solid = placing.LINE if kind == "bowl" else _EDGE, kind == "cylinder"
                yield self._mark(kind, points, ink, width, opaque=solid, size=radius * size)
            elif kind in ("face", "facet", "bead"):
                width, fill = _EDGE * (kind != "facet"), 1 if kind == "bead" else 0.2
                yield self._mark("path", points, ink, width, fill=fill, opaque=True, closed=True)
            else:
                yield self._mark("path", points, ink, placing.LINE if kind == "line" else _EDGE)


def _rest(centre: np.ndarray, places: list[np.ndarray]) -> np.ndarray | None:
    """Where the rest of a solid lies: at its nearest other place, leaning to those beyond."""
    others = [place for place in places if place is not centre]
    if not others:
        return None
    nearest = min(others, key=lambda place: np.linalg.norm(first(place - centre)))
    return nearest + 0.2 * sum(place - nearest for place in others) / len(others)
