"""The whole diagram of a plane problem, seen along its normal."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.figures import joint_layout
from meca.figures.joint_layout import DrawnSymbol, Site, Terminal, is_fixed
from meca.figures.marks import Mark
from meca.figures.named_layout import NamedLayout
from meca.figures.poses import Positions, dot, first, unit
from meca.figures.schematics import KinematicScene, _angle
from meca.figures.space import arrangement
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, position
from meca.mechanics.joints import Joint
from meca.symbolic.time import t


class PlaneDiagram(NamedLayout, KinematicScene):  # type: ignore[misc]
    """The `page` is a frame fixed in the ground, with x to the right and y up."""

    _up = np.array([0.1, 1, 0])

    def __init__(self, ground: Frame, page: Frame, **options: Any) -> None:
        super().__init__(ground, (-1, 1), (-1, 1), **options)
        self._positions = partial(Positions, page, (0, 1), {})
        self._in_space = partial(Positions, page, (0, 1, 2), {})

    def _spread(
        self, sites: list[Site], points: list, read: Positions, depths: dict, chosen: dict
    ) -> list[Site]:
        spots = []
        for site in sites:
            depth = sum(depths[frame] for frame in site.frames)
            flat, ways = site.centre * [1, 1, 0], self._ways(site, sites, read)
            spots.append(arrangement.Unplaced(site.joint.kind, flat, ways, depth))
        usual = self._usual_size([*(spot.centre for spot in spots), *map(read, points)], 0.045)
        self._size = arrangement.fitting_size(spots, usual)
        centres = arrangement.centres(spots, 1.35 * self._size, chosen)  # plane shafts are longer
        pairs = zip(sites, spots, centres, strict=True)
        return [site._replace(centre=site.centre + at - spot.centre) for site, spot, at in pairs]

    def _ways(self, site: Site, sites: list[Site], read: Positions) -> list[np.ndarray]:
        """Along an axis that lies in the page: towards the rest of its solids, if they have any."""
        slides = site.joint.kind == "pivot" or site.joint.kind in joint_layout.SLEEVES
        if not slides or abs(first(axis := read(site.joint._directions[0]))[2]) > 0.5:
            return []
        moving = [frame for frame in site.frames if frame is not self._frame]
        places = [other.centre for other in sites if {*other.frames} & {*moving}]
        places += [read(frame.origin) for frame in moving]
        lean = max((first(dot(place - site.centre, axis)).item() for place in places), key=abs)
        return [np.sign(lean) * axis] if abs(lean) > 1e-9 else [axis, -axis]

    def _symbol(self, site: Site, read: Positions, rests: list) -> DrawnSymbol:
        spokes = [_spoke(site.joint, frame) for frame in site.frames]
        if any(spoke is not None for spoke in spokes):
            drawn = map(partial(self._touching, site, read), site.frames, spokes)
            marks, ends = zip(*drawn, strict=True)
            return [mark for some in marks for mark in some], list(ends)
        symbol, terminals = super()._symbol(site, read, rests)
        return symbol, [end._replace(centre=site.centre[:, :2]) for end in terminals]

    def _touching(
        self, site: Site, read: Positions, frame: Frame, spoke: Vector | None
    ) -> tuple[list[Mark], Terminal]:
        """One side of a rolling contact: a wheel with a radius that turns, or else its track."""
        ink, contact = self.colour(frame), self._page_point(site.centre.T)
        if spoke is not None:
            hub, radius = site.centre - read(spoke), float(np.linalg.norm(first(read(spoke))))
            turn = _angle(self._page_point(read(frame.x).T) + self._page_point(read(frame.y).T))
            ray = self.polygon(np.array([0j, radius]), at=hub.T, angle=turn, colour=ink, width=1)
            disc = self.circle(hub.T, radius, colour=ink, fill=0.08, width=joint_layout.LINE)
            return [disc, ray], Terminal.at(hub[:, :2])
        rolling = next(s for f in site.frames if (s := _spoke(site.joint, f)) is not None)
        along = 1j * self._page_point(unit(read(rolling)).T) * 4 * self._size
        marks = [self.link(frame, [contact - along, contact + along])]
        if frame is self._frame:
            way, visited = complex(first(along)), contact[np.isfinite(contact)]
            travel = (visited / way).real
            marks = self.ground(visited[travel.argmin()] - way, visited[travel.argmax()] + way)
        return marks, Terminal.at(site.centre[:, :2])

    def _lines(self, frame: Frame, read: Positions, ends: list[Terminal], avoided: list) -> list:
        """A sleeve is reached round its side. More corners go round their middle, uncrossed."""
        corners = [at[:, :2] for end in ends for at, _ in end.ports]
        for end, other in zip(ends, corners[::-1], strict=True) if len(ends) == 2 else ():
            stem, run = end.ports[0][0][:, :2] - end.centre[:, :2], other - end.centre[:, :2]
            if first(stem).any() and abs(first(dot(unit(stem), unit(run)))) < 1e-6:
                return [[corners[0], other + stem, corners[1]]]
        middle = np.mean([first(corner) for corner in corners], axis=0)
        corners.sort(key=lambda corner: np.arctan2(*(first(corner) - middle)))
        return super()._lines(frame, read, [*map(Terminal.at, corners)], avoided)


@lru_cache(maxsize=64)
def _spoke(joint: Joint, frame: Frame) -> Vector | None:
    """From a wheel's centre to its contact, if that is a constant length along the normal."""
    if joint.kind not in ("sphère-plan", "cylindre-plan") or is_fixed(joint.point, frame):
        return None
    for length, way in vectors.terms(position(frame.origin, joint.point)):
        spoke = vectors.assemble([(length, way)])
        is_normal = vectors.is_null(vectors.wedge(spoke, joint._directions[-1]))
        rest = position(frame.origin, joint.point) - spoke
        if is_normal and not length.has(t) and vectors.is_null(vectors.derivative(rest, frame)):
            return spoke
    return None


def page_of(ground: Frame, normal: Vector, gravity: Vector | None) -> Frame | None:
    """The frame that faces the reader, with gravity downwards; None if the normal is oblique."""
    for k, facing in enumerate(ground):
        if vectors.is_null(vectors.wedge(normal, facing)):
            up = list(ground)[(k + 2) % 3]
            for way in (up, -up, vectors.wedge(up, facing), vectors.wedge(facing, up)):
                if is_downwards(gravity, way):
                    up = way
            right = vectors.wedge(up, facing)
            columns = [vectors.components(way, ground) for way in (right, up, facing)]
            return ground.orientnew("page", "DCM", sp.Matrix.hstack(*columns))
    return None


def is_downwards(gravity: Vector | None, up: Vector) -> bool:
    """Whether gravity is opposed to a direction, its symbols being positive."""
    if gravity is None:
        return False
    along = vectors.dot(gravity, up)
    is_vertical = vectors.is_null(vectors.wedge(gravity, up))
    return is_vertical and along.could_extract_minus_sign()
