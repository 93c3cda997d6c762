"""A whole kinematic diagram, which frames itself and names what it shows."""

from collections.abc import Collection, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from sympy.physics.vector import Point

from meca import french
from meca.errors import MecaError
from meca.figures.joint_layout import JointLayout, Site, is_fixed
from meca.figures.lettering import literal
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import Limits
from meca.figures.poses import Positions, first
from meca.figures.space import naming
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.symbolic import checks
from meca.symbolic.substitution import Values

LABELS = ("numbers", "points", "axes", "angles")


class NamedLayout(JointLayout):
    """A layout that sets its symbols apart, and adds numbers, points, axes and angles."""

    _size: float

    def __init__(self, ground: Body, xlim: Limits, ylim: Limits, **options: Any) -> None:
        super().__init__(ground, xlim, ylim, **options)
        self._framing, self._shown = True, np.empty((0, 2))
        self._usual: float | None = None
        self._chosen: WeakKeyDictionary[Mechanism, dict] = WeakKeyDictionary()
        self._in_space = self._positions

    @property
    def _up(self) -> np.ndarray:
        """Up the page and a little to the right, in space."""
        raise NotImplementedError

    def _spread(
        self, sites: list[Site], points: list, read: Positions, depths: dict, chosen: dict
    ) -> list[Site]:
        """Where the symbols stand apart. This sets their size too."""
        raise NotImplementedError

    def mechanism(
        self,
        mechanism: Mechanism,
        values: Values | None = None,
        *,
        points: Sequence[Point] = (),
        labels: Collection[str] = LABELS,
    ) -> list[Mark]:
        """The whole diagram: symbols, solids, and the `labels` asked for, by default all.

        `points` are more points to name, each wired to the solid in which it is fixed.
        """
        labels = [labels] if isinstance(labels, str) else labels
        if not isinstance(labels, Collection) or any(word not in LABELS for word in labels):
            raise MecaError(f"labels est une liste, à prendre parmi {french.listing(LABELS)}.")
        points = points if isinstance(points, list | tuple) else [points]
        placed = [(None, checks.point(point, "Chaque point à placer")) for point in points]
        return self._named(mechanism, self._in_space(values), placed, labels)

    def _named(
        self,
        mechanism: Mechanism,
        read: Positions,
        placed: Sequence[tuple[Frame | None, Point]],
        labels: Collection[str],
    ) -> list[Mark]:
        """The diagram, with points that go to the solid given, or else to one that holds them."""
        sites, points = self._sites(mechanism, read), [point for _, point in placed]
        chosen = self._chosen.setdefault(mechanism, {})
        graph = nx.Graph([tuple(map(frame_of, site.joint.solids)) for site in sites])
        root = self._frame if self._frame in graph else mechanism._ground
        depths = nx.shortest_path_length(graph, root)
        sites = self._spread(sites, points, read, depths, chosen)
        held = {frame: [site.centre for site in sites if frame in site.frames] for frame in depths}
        wired = []
        for solid, point in placed:
            at, candidates = read(point), depths if solid is None else [solid]
            holders = [frame for frame in candidates if is_fixed(point, frame)]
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
            marks += namer.parameters(self._frame, held, self._up)
        if self._dimension == 2:  # they run under the solids, and out at their far ends
            marks[:0] = namer.axes([at for _, at in wired])
        else:
            marks += namer.axes([])
        named = [*(joint.point for joint in symbols), *points] if "points" in labels else points
        names = list(namer.points(named, marks))
        if "numbers" in labels:
            for frame, name in mechanism._names.items():
                gap = 1.2 if frame is self._frame else 0.2
                names.append(
                    namer.name(literal(name), anchors[frame], gap, self.colour(frame), marks)
                )
        return self._framed(marks + names)

    def _usual_size(self, places: list[np.ndarray], share: float) -> float:
        """Set by the first drawing, so that it holds still while a slider moves."""
        if self._usual is None:
            every = np.concatenate(places)
            span = np.linalg.norm(np.fmax.reduce(every) - np.fmin.reduce(every))
            self._usual = share * float(span) if span > 1e-12 else 1.0
        return self._usual

    def _framed(self, marks: list[Mark]) -> list[Mark]:
        """Without limits of its own, the scene grows to show the marks."""
        if self._framing and marks:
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


def _owner(holders: list[Frame], sites: list[Site]) -> Frame | None:
    """Of the solids that hold a point, the one to wire. On an axis it is that of the shaft."""
    housings = [site.frames[0] for site in sites if {*site.frames} <= {*holders}]
    return next((frame for frame in holders if frame not in housings), None)
