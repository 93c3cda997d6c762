"""Kinematic diagrams in space, placed from the joints, frames and points of the calculations."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from meca.errors import MecaError
from meca.figures import joint_layout
from meca.figures.joint_layout import LINE, DrawnSymbol, Site, Terminal
from meca.figures.marks import Mark
from meca.figures.named_layout import NamedLayout
from meca.figures.panels import Limits
from meca.figures.poses import Positions, first, triad, unit
from meca.figures.space import arrangement, joint_shapes, naming, viewpoints
from meca.figures.space.arrangement import Unplaced
from meca.figures.space.halves import JoinedSolid, JointGeometry, PlacedHalf, halves
from meca.figures.space.scenes import Scene3D
from meca.figures.space.wiring import wires
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.symbolic import checks
from meca.symbolic.substitution import Values

_EDGE = 1.8


class KinematicScene3D(NamedLayout, Scene3D):
    """A `Scene3D` in the basis of the `ground`, with the standard joints in perspective.

    Each method takes the `values` of the symbols, as numbers or as arrays over a live figure's
    phase. Without limits, the scene frames the joints and mechanisms that it draws. `size` is about
    the radius of a ball joint; without it, symbols shrink or move so as not to overlap.

    >>> from meca import Mechanism, variables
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
        self._framing = xlim is None
        self._shrinks = size is None
        self._aiming = self._framing and "azimuth" not in options
        self._eyes = viewpoints.cameras(self._camera.up, options.get("elevation"))
        self._usual = None if self._framing else 0.06 * self._extent
        if size is not None:
            self._usual = float(checks.size(size, "La taille", zero=False))

    def place(self, item: Any, values: Values | None = None) -> np.ndarray:
        """A point or a vector as the (x, y, z) that any mark accepts."""
        return self._positions(values).components(item)

    @property
    def _up(self) -> np.ndarray:
        return 0.1 * self._camera.rows[0] - self._down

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
            units = viewpoints.unit_vectors(depths, read)
            places = [*map(read, points)]
            self._camera = viewpoints.clearest_view(self._eyes, units, centres, places, size)
        middle = np.mean([first(centre) for centre in centres], axis=0)
        spread = []
        for (joint, _, frames, _), spot, centre in zip(sites, spots, centres, strict=True):
            if arrangement.concurrent(spots, spot, size):
                frames = sorted(frames, key=depths.__getitem__)
            spread.append(Site(joint, centre, frames, unit((first(centre) - middle).round(12))))
        return spread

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
            if joint.kind == "sphère-cylindre":  # the gutter stands behind its ball
                wish = wish - 0.3 * self._camera.rows[2]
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
