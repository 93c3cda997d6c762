"""The kinematic diagram of a whole system, in its plane or in perspective, and its actions."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.figures.camera import Camera
from meca.figures.lettering import literal
from meca.figures.marks import Mark, each_mark
from meca.figures.named_layout import LABELS, NamedLayout
from meca.figures.palette import colours
from meca.figures.plane_diagrams import PlaneDiagram, is_downwards, page_of
from meca.figures.poses import Positions, dot, first, unit
from meca.figures.space import viewpoints
from meca.figures.space.kinematic_scenes import KinematicScene3D
from meca.figures.system_poses import candidate_poses
from meca.mechanics import vectors
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Load
from meca.mechanics.notation import latex
from meca.mechanics.system import System
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities

_ARROW, _RING = 4.5, 2.4  # in sizes


class SystemDiagram:
    """Draws a system on its own `scene`, for any values. `options` go to the scene."""

    def __init__(self, system: System, **options: Any) -> None:
        if not system.joints:
            raise MecaError("Ce système n'a pas de liaison à dessiner. Donnez-lui ses liaisons.")
        self.system, ground, gravity = system, system._ground, system._gravity
        self._frames = [ground, *system._points]
        held = [frame for frame in system._points if frame in system.mechanism._names]
        self._points = [(frame, point) for frame in held for point in system._points[frame]]
        origins = dict.fromkeys(frame.origin for frame in self._frames)
        self._points += [(ground, point) for point in origins if not point.name.startswith("O_")]
        self.scene: NamedLayout
        page = None if system._plane is None else page_of(ground, system._plane, gravity)
        if page is not None:
            self.scene = PlaneDiagram(ground, page, **options)
            facing = "xyz"[list(vectors.components(page.z, ground)).index(1)]
            self._eyes = [Camera("z", *Camera("z", 0, 0).along(facing))]
        else:
            ups = (a for a, way in zip("xyz", ground, strict=True) if is_downwards(gravity, way))
            up: Any = next(ups, "z")
            self.scene = KinematicScene3D(ground, up=up, **options)
            self._eyes = self.scene._eyes

    @property
    def alt(self) -> str:
        """The diagram in words."""
        facts = (
            f"{joint.kind} en {joint.point.name} entre {joint.solids[0].name} et "
            f"{joint.solids[1].name}"
            for joint in self.system.joints
        )
        return f"Schéma cinématique : {' ; '.join(facts)}."

    def clearest(self, poses: Values) -> Values:
        """Of values that are arrays over some poses, those that are best drawn."""
        points = [*(joint.point for joint in self.system.joints), *(p for _, p in self._points)]
        return viewpoints.clearest_pose(self._frames, points, poses, self._eyes)

    def still(self) -> list[Mark]:
        """The diagram of a statement: a clear pose, with its parameters and its named actions."""
        system, pose = self.system, dict(self.clearest(candidate_poses(self.system)))
        named = [load for load in system._loads if not (load.joint or load.is_weight)]
        parts = [v for load in named for v in (load.torsor.resultant, load.torsor.moment)]
        efforts = sp.Tuple(*(c for vector in parts for c, _ in vectors.terms(vector)))
        for quantity in quantities(efforts) - pose.keys():
            value = substitute(quantity, system.data)
            pose[quantity] = float(value) if value.is_number and value else 1.0
        read = self.scene._in_space(pose)
        marks = self.mechanism(read, LABELS)
        marks += self.scene._framed(list(each_mark(self._actions(named, read))))
        return marks + self.scene._framed(self.gravity(read))

    def mechanism(self, read: Positions, labels: Collection[str]) -> list[Mark]:
        """The joints and the solids, with a dot for each mass."""
        marks = self.scene._named(self.system.mechanism, read, self._points, labels)
        centres = {joint.point for joint in self.system.joints}
        for solid in self.system._whole()._massive:
            for part in solid.inertia._parts:
                if part.mass != 0 and part.centre not in centres:
                    ink = self.scene.colour(solid)
                    marks.append(self.scene.point(read(part.centre).T, size=7, colour=ink))
        return marks

    def gravity(self, read: Positions) -> list[Mark]:
        """The arrow of g, to the right of all that has been drawn."""
        gravity, scene = self.system._gravity, self.scene
        if gravity is None:
            return []
        signs = {q: 1 for c, _ in vectors.terms(gravity) for q in c.free_symbols}
        way = unit(first(read(vectors.substitute_vector(gravity, signs))))
        if abs(scene._page_point(way)) < 0.1:
            return []
        corner = self._corner(right=True)
        return [scene.arrow(corner, 0.12 * self._span * way, r"$\vec{g}$", width=2.2)]

    def basis(self, read: Positions) -> list[Mark]:
        """The ground's basis, to the left of all that has been drawn."""
        scene, ground = self.scene, self.system._ground
        ways = zip(read.pose(ground).basis[0], ground.latex_vecs, strict=True)
        corner, length = self._corner(right=False), 0.1 * self._span
        scene._framed(
            [scene.point(corner + scene._in_page(np.asarray(1.5j * length)))]
        )  # its names
        return [
            scene.axis(corner, length * way, f"${name}$")
            for way, name in ways
            if abs(scene._page_point(way)) > 0.1
        ]

    @property
    def _span(self) -> float:
        return float(np.ptp(self.scene._shown, axis=0).max())

    def _corner(self, right: bool) -> Any:
        """A top corner: above a wide drawing, and beside a tall one."""
        (left, bottom), (end, top) = self.scene._shown
        shift = 0.1 * self._span
        place = complex(end if right else left, top + self.scene._size)
        if end - left > 1.6 * (top - bottom):
            place += complex(-shift if right else shift, shift)
        else:
            place -= complex(-shift / 3 if right else shift / 2, 1.5 * shift)
        return self.scene._in_page(np.asarray(place))

    def aim(self, pose: Positions, motion: Positions) -> None:
        """Take the view that suits a pose, and frame a whole motion with room for arrows."""
        places = [joint.point for joint in self.system.joints] + [p for _, p in self._points]
        self.scene._usual_size(
            [*map(motion, places)], 0.035 if self.scene._dimension == 2 else 0.055
        )
        for read in (pose, motion):
            self.mechanism(read, ())
        low, high = self.scene._shown
        (width, height), margin = high - low, np.full(2, 0.05 * self._span)
        margin[1] += max(0.6 * width - height, 0) / 2
        corners = (complex(*corner) for corner in (low - margin, high + margin))
        self.scene._framed([self.scene.point(self.scene._in_page(np.asarray(c))) for c in corners])

    def place(self, load: Load) -> Point:
        """Where an action is drawn. A couple stands at a joint of the solid that receives it."""
        if load.torsor.point and (load.joint or load.torsor.resultant != 0):
            return load.torsor.point
        ends = {frame_of(body) for body in (load.on, load.by or self.system._ground)}
        held = [j for j in self.system.joints if frame_of(load.on) in map(frame_of, j.solids)]
        held.sort(key=lambda joint: {*map(frame_of, joint.solids)} != ends)
        return held[0].point if held else frame_of(load.on).origin

    def couple(self, at: np.ndarray, axis: np.ndarray, sweep: Any, label: str, ink: str) -> Any:
        """An arc of `sweep` radians about an axis, or an arrow if the axis lies in the page."""
        size = self.scene._size
        if self.scene._dimension == 2 and abs(first(axis)[2]) < 0.5:
            return self.scene.arrow(at.T, _ARROW * size * axis.T, label, colour=ink, dash="--")
        corner = np.append(self.scene._located(self.scene._in_page(np.array(-1 + 1j))), 0)[:3]
        across = unit(corner - dot(corner, axis) * axis)
        plane = across.T, np.cross(axis, across).T
        radius = _RING * size * (1 if self.scene._dimension == 2 else 0.6)
        return self.scene.arc(at.T, radius, -sweep / 2, sweep / 2, label, colour=ink, plane=plane)

    def _actions(self, loads: list[Load], read: Positions) -> Iterator[Any]:
        """Arrows of one length. Couples at one point stand side by side along their axes."""
        size = self.scene._size
        taken: list[Point] = []
        for load in loads:
            point, torsor = self.place(load), load.torsor
            if (force := read(torsor.resultant)).any():
                arrow, label = _ARROW * size * unit(force), label_of(load, torsor.resultant)
                yield self.scene.arrow(read(point).T, arrow.T, label)
            if (moment := read(torsor.moment)).any():
                at = read(point) + (3.2 - 6.4 * taken.count(point)) * size * unit(moment)
                at = at if self.scene._dimension == 3 else read(point)
                yield self.couple(at, unit(moment), 2.2, label_of(load, torsor.moment), colours.ink)
                taken.append(point)


def label_of(load: Load, vector: Vector) -> str:
    """The symbol of an action that is one symbol along a direction; else the action's name."""
    sizes = [-c if c.could_extract_minus_sign() else c for c, _ in vectors.terms(vector)]
    is_plain = len(sizes) == 1 and quantities(sizes[0]) == {sizes[0]}
    return f"${latex(sizes[0])}$" if is_plain else literal(load.name)
