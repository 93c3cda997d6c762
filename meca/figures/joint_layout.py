"""The layout of a kinematic diagram: which solid has which half of a symbol, and what it joins.

The scene in a plane and the scene in space each give it their symbols, and their style of line.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from meca.errors import MecaError
from meca.figures.lettering import SolidColours
from meca.figures.marks import Mark
from meca.figures.panels import Limits, Scene
from meca.figures.poses import Positions, first
from meca.mechanics import solids
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.symbolic import checks
from meca.symbolic.substitution import Values

SLEEVES = ("glissière", "pivot glissant", "hélicoïdale")
BALLS = ("sphère-cylindre", "cylindre-plan", "sphère-plan")
LINE = 3.0
LEFT_HAND = "à gauche"
is_fixed = lru_cache(maxsize=256)(solids.is_fixed)


class Site(NamedTuple):
    """Where a joint's symbol stands. The first of its `frames` has the housing, cup or plane."""

    joint: Joint
    centre: np.ndarray
    frames: list[Frame]
    outwards: Any = 0  # in space, the way out of the mechanism


class Terminal(NamedTuple):
    """What a solid must reach: a symbol, or a point. A port is a place and a way out of it."""

    centre: np.ndarray
    ports: list[tuple[np.ndarray, np.ndarray]]

    @classmethod
    def at(cls, place: np.ndarray) -> "Terminal":
        """A bare point, which a line may leave in any direction."""
        return cls(place, [(place, 0 * place)])


DrawnSymbol = tuple[list[Mark], list[Terminal]]


class JointLayout(Scene):
    """A scene that draws joints, and the solids between them."""

    _rows: Sequence[int] = (0, 1, 2)  # the ground's axes that are drawn
    _sliding_inside: Sequence[str] = BALLS  # the joints whose inner half follows the centre

    def __init__(self, ground: Body, xlim: Limits, ylim: Limits, **options: Any) -> None:
        super().__init__(xlim, ylim, **options)
        self._frame = frame_of(ground, "Le bâti")
        self._inks = SolidColours(self._frame)
        self._positions = partial(Positions, self._frame, self._rows, {})

    def _symbol(self, site: Site, read: Positions, rests: list) -> DrawnSymbol:
        """A symbol whose halves face the `rests` of their solids, and the terminal of each."""
        raise NotImplementedError

    def _lines(self, frame: Frame, read: Positions, ends: list[Terminal], avoided: list) -> list:
        """The corners of each of the lines that join a solid's terminals."""
        raise NotImplementedError

    def colour(self, solid: Body) -> str:
        """The colour of a solid: that of its frame's number."""
        return self._inks[frame_of(solid, "Le solide")]

    def link(self, solid: Body, points: Any, values: Values | None = None) -> Mark:
        """A solid's line through points or positions. In a plane, list it before the joints."""
        if not isinstance(points, list | tuple) or len(points) < 2:
            raise MecaError("Un trait passe par une liste de points : scene.link(R1, [O, A], ...).")
        places = map(self._positions(values).components, points)
        return self.line(*places, colour=self.colour(solid), width=LINE)

    def joint(
        self,
        joint: Joint,
        values: Values | None = None,
        *,
        to: tuple[Any, Any] = (None, None),
        swap: bool = False,
    ) -> list[Mark]:
        """A joint's symbol, turned as its axis lies.

        `to` gives a point to wire each of its two solids to; the ground, without one, is hatched.
        The first solid has the housing, cup or plane, except that a sleeve or a ball goes to the
        solid that carries the centre. `swap` exchanges them.
        """
        if not isinstance(joint, Joint) or not isinstance(to, tuple | list) or len(to) != 2:
            raise MecaError(
                "Donnez une liaison, et au besoin un point par solide : "
                "scene.joint(pivot, valeurs, to=(None, A))."
            )
        read = self._positions(values)
        wanted = zip(map(frame_of, joint.solids), to, strict=True)
        points = [(frame, read(point)) for frame, point in wanted if point is not None]
        site = Site(joint, read(joint.point), self._outer_first(joint)[:: -1 if swap else 1])
        return self._alone(site, points, read)

    def _alone(self, site: Site, points: list, read: Positions) -> list[Mark]:
        """One joint is laid out as a mechanism is."""
        return self._laid_out([site], points, read)[0]

    def _sites(self, mechanism: Mechanism, read: Positions) -> list[Site]:
        """Each symbol at the centre of its joint."""
        if not isinstance(mechanism, Mechanism):
            raise MecaError(
                f"Il faut ici un mécanisme, pas {checks.kind_of(mechanism)}. "
                "Réunissez les liaisons avec meca.Mechanism([...])."
            )
        return [Site(j, read(j.point), self._outer_first(j)) for j in mechanism.joints]

    def _outer_first(self, joint: Joint) -> list[Frame]:
        frames = [frame_of(solid) for solid in joint.solids]
        if joint.kind in SLEEVES:
            frames.sort(key=lambda frame: not is_fixed(joint.point, frame))
        elif joint.kind in self._sliding_inside:
            frames.sort(key=lambda frame: is_fixed(joint.point, frame))
        return frames

    def _laid_out(
        self, sites: list[Site], points: list[tuple[Frame, np.ndarray]], read: Positions
    ) -> tuple[list[Mark], dict[Frame, list[np.ndarray]]]:
        """The lines and the symbols; and for each solid, places on it where its name could stand.

        A solid joins its symbols and its `points`. The ground, if it has no point, is hatched.
        """
        ends: dict[Frame, list[Terminal]] = {frame: [] for site in sites for frame in site.frames}
        symbols = {}
        for site in sites:
            rests = []
            for frame in site.frames:
                joined = [s for s in sites if frame in s.frames and frame is not self._frame]
                places = [s.centre for s in joined if s is not site]
                rests.append(_rest(site.centre, places + [at for f, at in points if f is frame]))
            symbols[site.joint], terminals = self._symbol(site, read, rests)
            for frame, terminal in zip(site.frames, terminals, strict=True):
                ends[frame].append(terminal)
        for frame, at in points:
            ends[frame].append(Terminal.at(at))
        marks, anchors, centres = [], {}, [site.centre for site in sites]
        for frame, terminals in ends.items():
            anchors[frame] = [at for terminal in terminals for at, _ in terminal.ports]
            if len(terminals) > 1 and (frame is not self._frame or frame in dict(points)):
                for corners in self._lines(frame, read, terminals, centres):
                    marks.append(self.link(frame, [corner.T for corner in corners]))
                    anchors[frame][:0] = [(a + b) / 2 for a, b in pairwise(corners)]
        for joint in sorted(symbols, key=lambda joint: joint.kind == "pivot"):  # pivots on top
            marks += symbols[joint]
        return marks, anchors


def _rest(centre: np.ndarray, places: list[np.ndarray]) -> np.ndarray | None:
    """From a centre to the rest of a solid: to its nearest place, leaning to those beyond."""
    if not places:
        return None
    nearest = min(places, key=lambda place: np.linalg.norm(first(place - centre)))
    return nearest + 0.2 * sum(place - nearest for place in places) / len(places) - centre
