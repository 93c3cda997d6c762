"""Kinematic diagrams in space, placed from the joints, frames and points of the calculations."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from sympy.physics.vector import Point

from meca import french
from meca.errors import MecaError
from meca.figures import joint_layout
from meca.figures.joint_layout import LINE, DrawnSymbol, JointLayout, Site, Terminal, is_fixed
from meca.figures.lettering import literal
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import Limits
from meca.figures.poses import Positions, first, triad, unit
from meca.figures.space import arrangement, joint_shapes, naming
from meca.figures.space.arrangement import Unplaced
from meca.figures.space.halves import JoinedSolid, JointGeometry, PlacedHalf, halves
from meca.figures.space.scenes import Scene3D
from meca.figures.space.wiring import wires
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.symbolic import checks
from meca.symbolic.substitution import Values

_EDGE = 1.8
_LABELS = ("numbers", "points", "axes", "angles")


class KinematicScene3D(JointLayout, Scene3D):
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

    _sliding_inside = (*joint_layout.BALLS, "appui plan")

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
        super().__init__(ground, *limits, **options)
        self._names = self._frame._letters
        self._framing, self._shown = xlim is None, np.empty((0, 2))
        self._shrinks = size is None
        self._aiming = self._framing and "azimuth" not in options
        self._usual = None if self._framing else 0.06 * self._extent
        if size is not None:
            self._usual = float(checks.size(size, "La taille", zero=False))
        self._chosen: WeakKeyDictionary[Mechanism, dict] = WeakKeyDictionary()

    def place(self, item: Any, values: Values | None = None) -> np.ndarray:
        """A point or a vector as the (x, y, z) that any mark accepts."""
        return self._positions(values).components(item)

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
        read = self._positions(values)
        sites = self._sites(mechanism, read)
        labels = [labels] if isinstance(labels, str) else labels
        if not isinstance(labels, Collection) or any(word not in _LABELS for word in labels):
            raise MecaError(f"labels est une liste, à prendre parmi {french.listing(_LABELS)}.")
        points = points if isinstance(points, list | tuple) else [points]
        points = [checks.point(point, "Chaque point à placer") for point in points]
        chosen = self._chosen.setdefault(mechanism, {})
        graph = nx.Graph([tuple(map(frame_of, site.joint.solids)) for site in sites])
        root = self._frame if self._frame in graph else mechanism._ground
        depths = nx.shortest_path_length(graph, root)
        sites = self._spread(sites, points, read, depths, chosen)
        held = {frame: [site.centre for site in sites if frame in site.frames] for frame in depths}
        wired = []
        for point in points:
            at, holders = read(point), [frame for frame in depths if is_fixed(point, frame)]
            gaps = [np.linalg.norm(first(at - p)) for frame in holders for p in held[frame]]
            owner = _owner(holders, sites)
            if owner not in (None, self._frame) and min(gaps) > 2.3 * self._size:
                held[owner].append(at)
                wired.append((owner, at))
        marks, anchors = self._laid_out(sites, wired, read)
        for joint, centre, *_ in sites:
            if first(centre - read(joint.point)).any() and joint.kind != "glissière":
                axis = read(joint.point).T, centre.T
                marks.append(self.guide(*axis, colour=colours.grey, dash="-."))

        symbols = {site.joint: site.centre for site in sites}
        namer = naming.Namer(self, read, self._inks, symbols, self._size, chosen)
        if "axes" in labels:
            namer.ask_axes(self._frame)
        if "angles" in labels:
            marks += namer.parameters(self._frame, held, -self._down)
        marks += namer.axes()
        named = [*(joint.point for joint in symbols), *points] if "points" in labels else points
        names = list(namer.points(named, marks))
        if "numbers" in labels:
            for frame, name in mechanism._names.items():
                gap = 1.2 if frame is self._frame else 0.2
                names.append(
                    namer.name(literal(name), anchors[frame], gap, self.colour(frame), marks)
                )
        return self._framed(marks + names)

    def _alone(self, site: Site, points: list, read: Positions) -> list[Mark]:
        self._size = self._usual_size([site.centre, *(at for _, at in points)], 0.2)
        return self._framed(super()._alone(site, points, read))

    def _spread(
        self, sites: list[Site], points: list, read: Positions, depths: dict, chosen: dict
    ) -> list[Site]:
        """Where the symbols stand apart. This sets their size too, and the first view."""
        joints = [site.joint for site in sites]
        spots = [self._unplaced(joint, read, depths) for joint in joints]
        size = self._usual_size([*(spot.centre for spot in spots), *map(read, points)], 0.07)
        self._size = size = arrangement.fitting_size(spots, size) if self._shrinks else size
        centres = arrangement.centres(spots, size, chosen)
        if self._aiming and not len(self._shown):
            directions = [read(direction) for joint in joints for direction in joint._directions]
            self._camera = arrangement.clearest_view(self._camera, centres, directions, size)
        middle = np.mean([first(centre) for centre in centres], axis=0)
        spread = []
        for (joint, _, frames, _), spot, centre in zip(sites, spots, centres, strict=True):
            if arrangement.concurrent(spots, spot, size):
                frames = sorted(frames, key=depths.__getitem__)
            spread.append(Site(joint, centre, frames, unit((first(centre) - middle).round(12))))
        return spread

    def _usual_size(self, places: list[np.ndarray], share: float) -> float:
        """Set by the first drawing, so that it holds still while a slider moves."""
        if self._usual is None:
            every = np.concatenate(places)
            span = np.linalg.norm(np.fmax.reduce(every) - np.fmin.reduce(every))
            self._usual = share * float(span) if span > 1e-12 else 1.0
        return self._usual

    def _framed(self, marks: list[Mark]) -> list[Mark]:
        """Without limits of its own, the scene grows to show the marks."""
        if self._framing:
            flat = [m.points + (0 if m.motion is None else m.motion[:, None, :2]) for m in marks]
            every = np.concatenate([points.reshape(-1, 2) for points in flat])
            every = every[np.isfinite(every).all(axis=1)]
            if len(every):
                margin = 1.2 * self._size
                every = np.vstack([self._shown, every - margin, every + margin])
                self._shown = np.array([every.min(axis=0), every.max(axis=0)])
                left, bottom, right, top = self._shown.ravel().tolist()
                self._xlim, self._ylim = (left, right), (bottom, top)
        return marks

    def _unplaced(self, joint: Joint, read: Positions, depths: dict[Frame, int]) -> Unplaced:
        near, far = sorted(map(frame_of, joint.solids), key=depths.__getitem__)
        ways = []
        if joint.kind == "pivot" or joint.kind in joint_layout.SLEEVES:
            way = read(joint._directions[0])
            if joint.kind == "glissière":
                way = read.pose(near).way(-self._down, way)
            hanging = near is self._frame or first(way) @ self._down < -0.9
            ways = [-way, way] if hanging else [way, -way]
        return Unplaced(joint.kind, read(joint.point), ways, depths[near] + depths[far])

    def _lines(self, frame: Frame, read: Positions, ends: list[Terminal], avoided: list) -> list:
        return wires(read.pose(frame), ends, avoided, self._size)

    def _symbol(self, site: Site, read: Positions, rests: list) -> DrawnSymbol:
        """A solid that has no rest leaves up or down, or else outwards."""
        joint, centre, frames, outwards = site
        size, below = self._size, self._frame if self._frame in frames else frames[0]
        solids = []
        for frame, rest in zip(frames, rests, strict=True):
            pose, wish = read.pose(frame), self._down * (1 if frame is below else -1)
            wish, reach = wish + 0.5 * outwards - 0.1 * self._camera.rows[0], np.inf
            if rest is not None:
                local = first(pose.local(rest))
                wish, reach = unit(local) + 0.01 * wish, float(np.linalg.norm(local)) / size
            solids.append(JoinedSolid(pose, wish, reach))
        left, directions = read.is_left_handed(joint), [*map(read, joint._directions)]
        shapes = halves(
            JointGeometry(joint.kind, centre, directions, solids[0], solids[1], size, left)
        )
        marks, terminals = [], []
        for frame, rest, solid, parts in zip(frames, rests, solids, shapes, strict=True):
            shape, pose = parts[0]
            ports = [(pose.origin + size * pose.vector(p), pose.vector(w)) for p, w in shape.ports]
            if rest is None and frame is self._frame:
                ports = [max(ports, key=lambda port: first(port[1]) @ solid.wish)]
                at, way = ports[0]
                along = solid.pose.way(abs(np.cross(first(way), self._camera.rows[2])), way)
                parts.append(PlacedHalf(joint_shapes.hatch(), triad(at, along, way)))
            marks += [m for part in parts for m in self._primitives(part, self.colour(frame), size)]
            terminals.append(Terminal(centre, ports))
        if left:
            ink = self.colour(frames[0])
            marks.append(naming.beside(self, centre, size, joint_layout.LEFT_HAND, "n", ink))
        return marks, terminals

    def _primitives(self, half: PlacedHalf, ink: str, size: float) -> Iterator[Mark]:
        for kind, local, radius in half.shape.primitives:
            points = half.pose.origin[:, None] + size * local @ half.pose.basis
            if kind == "ball":
                yield self.circle(points[:, 0].T, radius * size, colour=ink, opaque=True)
            elif kind in ("cylinder", "bowl", "gutter"):
                width, solid = LINE if kind == "bowl" else _EDGE, kind == "cylinder"
                yield self._mark(kind, points, ink, width, opaque=solid, size=radius * size)
            elif kind in ("face", "facet", "bead"):
                width, fill = _EDGE * (kind != "facet"), 1 if kind == "bead" else 0.2
                yield self._mark("path", points, ink, width, fill=fill, opaque=True, closed=True)
            else:
                yield self._mark("path", points, ink, LINE if kind == "line" else _EDGE)


def _owner(holders: list[Frame], sites: list[Site]) -> Frame | None:
    """Of the solids that hold a point, the one to wire. On an axis it is that of the shaft."""
    housings = [site.frames[0] for site in sites if {*site.frames} <= {*holders}]
    return next((frame for frame in holders if frame not in housings), None)
