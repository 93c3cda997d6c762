"""Planar kinematic diagrams, placed from the joints, frames and points of the calculations."""

from typing import Any

import numpy as np
from sympy.physics.vector import Vector

from meca import french
from meca.errors import MecaError
from meca.figures import joint_layout, joint_symbols
from meca.figures.joint_layout import LINE, DrawnSymbol, JointLayout, Site, Terminal
from meca.figures.joint_symbols import Symbol
from meca.figures.marks import Mark
from meca.figures.panels import Limits
from meca.figures.poses import Positions, first
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.symbolic import checks
from meca.symbolic.substitution import Values

_PLANES = ("xy", "yz", "zx", "yx", "zy", "xz")


class KinematicScene(JointLayout):
    """A scene that looks at a `plane` of the `ground`: its first axis to the right, its second up.

    Each method takes the `values` of the symbols, as numbers or as arrays over a live figure's
    phase; `Mechanism.sweep` gives them. `size` is about the radius of a pivot's circle.

    >>> from meca import variables
    >>> R0, theta = Frame("0"), variables("theta")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> scene = KinematicScene(R0, (-2, 2), (-2, 2))
    >>> complex(scene.place(R1.point("A", 2 * R1.y), {theta: 0}))
    2j
    """

    def __init__(
        self,
        ground: Body,
        xlim: Limits,
        ylim: Limits,
        *,
        plane: str = "xy",
        size: float | None = None,
        **options: Any,
    ) -> None:
        if plane not in _PLANES:
            raise MecaError(f"plane vaut « {plane} ». Choisissez {french.listing(_PLANES, 'ou')}.")
        self._rows = ["xyz".index(letter) for letter in plane]
        super().__init__(ground, xlim, ylim, **options)
        default = 0.045 * min(np.ptp(xlim), np.ptp(ylim))
        self._size = float(checks.size(default if size is None else size, "La taille", zero=False))

    def place(self, item: Any, values: Values | None = None) -> Any:
        """A point or a vector on the page, as complex numbers that any mark accepts."""
        return self._page_point(self._positions(values).components(item))

    def support(self, point: Any, values: Values | None = None, *, angle: Any = 0) -> list[Mark]:
        """The hatch that marks the ground, under a point or turned by `angle`."""
        feet = np.linspace(-0.7, 1.1, 5)
        hatch = np.column_stack([feet, feet - 0.45 - 0.55j, feet * np.nan]).ravel()
        style = {"at": self.place(point, values), "angle": angle, "closed": False}
        style["colour"] = self.colour(self._frame)
        return [
            self.polygon(self._size * hatch, width=1.5, **style),
            self.polygon(self._size * np.array([-1.1, 1.1 + 0j]), width=LINE, **style),
        ]

    def mechanism(self, mechanism: Mechanism, values: Values | None = None) -> list[Mark]:
        """The whole diagram: every symbol, and each solid as straight lines between its joints."""
        read = self._positions(values)
        return self._laid_out(self._sites(mechanism, read), [], read)[0]

    def wheel(
        self,
        solid: Body,
        centre: Any,
        radius: float,
        values: Values | None = None,
        *,
        axis: Vector | None = None,
        internal: bool = False,
        teeth: int | None = None,
        offset: float = 0,
    ) -> list[Mark]:
        """A gear wheel of pitch `radius`: face on, or edge on if its `axis` lies in the page.

        Face on, it is a pitch circle with a spot that turns. With `teeth` it has an outline, with
        a tooth on the solid's first axis, or `offset` of a pitch further round.
        """
        radius = float(checks.size(radius, "Le rayon primitif", zero=False))
        at, size, ink = self.place(centre, values), self._size, self.colour(solid)
        along = 0 if axis is None else self.place(vectors.direction(axis, "L'axe"), values)
        if _in_page(along):
            rim = np.array([-0.6, 0.6, np.nan]) * size + 1j * radius
            web = np.array([0, 1j * radius])
            if internal:  # the web goes round the wheels inside, and comes back onto the rim
                web = np.array([2, 2 + 0.8j, 0.8j, 0]) * size + 1j * radius * np.array([0, 1, 1, 1])
            outline = np.concatenate([rim, web, [np.nan], rim.conj(), web.conj()])
            turn = _angle(along)
            return [self.polygon(outline, at=at, angle=turn, colour=ink, closed=False, width=LINE)]
        frame = frame_of(solid)
        turn = _angle(self.place((frame.x, frame.y, frame.z)[self._rows[0]], values))
        style: dict[str, Any] = {"at": at, "angle": turn, "colour": ink}
        ring = np.exp(2j * np.pi * np.linspace(0, 1, 73))
        if teeth is None:
            marks = [self.polygon(radius * ring, fill=0, dash="-.", **style)]
            spot = radius
        else:
            if not (isinstance(teeth, int | np.integer) and teeth > 2):
                raise MecaError(
                    f"teeth vaut {teeth}. Donnez un nombre entier de dents, au moins 3."
                )
            module = 2 * radius / teeth * (-1 if internal else 1)
            pitches = np.arange(teeth)[:, None] + offset + np.array([-0.36, -0.12, 0.12, 0.36])
            reach = radius + module * np.array([-1, 0.85, 0.85, -1])
            outline = (reach * np.exp(2j * np.pi * pitches / teeth)).ravel()
            marks = [self.polygon(outline, fill=0 if internal else 0.15, width=1.5, **style)]
            if internal:
                marks.append(self.polygon((radius - 4 * module) * ring, fill=0, **style))
            spot = radius - 2.5 * module
        return [*marks, self.point(at + spot * np.exp(1j * turn), colour=ink)]

    def _lines(self, frame: Frame, read: Positions, ends: list[Terminal], avoided: list) -> list:
        """Straight from port to port; three of them or more make a polygon."""
        corners = [at for end in ends for at, _ in end.ports]
        return [[*corners, corners[0]] if len(corners) > 2 else corners]

    def _view(self, joint: Joint, read: Positions, away: Any) -> tuple[Symbol, Any, bool]:
        """The symbol, where its x axis points, and whether it may be turned half round."""
        seen = [self._page_point(read(direction).T) for direction in joint._directions]
        side, end = joint_symbols.SIDE[joint.kind], joint_symbols.END[joint.kind]
        if read.is_left_handed(joint):
            side, end = joint_symbols.LEFT_HANDED
        if joint.kind == "cylindre-plan":
            if not _in_page(seen[1]):
                return joint_symbols.FROM_ABOVE, seen[0], True
            return side if _in_page(seen[0]) else end, -1j * seen[1], False
        if not seen or joint.kind == "sphérique à doigt" or not _in_page(seen[0]):
            return end, 1 if away is None else 1j * away, False
        if joint._type.role == "normale":
            return side, -1j * seen[0], joint.kind == "appui plan" and away is not None
        return side, seen[0], True

    def _symbol(self, site: Site, read: Positions, rests: list) -> DrawnSymbol:
        joint, centre = site.joint, self._page_point(site.centre.T)
        aims = [None if rest is None else self._page_point(rest.T) for rest in rests]
        symbol, heading, reversible = self._view(joint, read, aims[0])
        turn = _angle(heading)
        if reversible:  # the housing's stem points to the rest of its solid, or else down
            wish = -1j - 0.01 if aims[0] is None else complex(first(aims[0]))
            turn = turn + np.pi * ((wish / first(np.exp(1j * turn))).imag > 1e-9 * abs(wish))
        scale = self._size * np.exp(1j * turn)
        layers: list[list[Mark]] = []
        ports, hatches = [], []
        for part, solid, aim in zip(symbol[:2], site.frames, aims, strict=True):
            wish = -1j if aim is None else complex(first(aim))
            port = min(part.ports, key=lambda p: abs(p * first(scale) - wish))
            ports.append(centre + port * scale)
            grounded = aim is None and solid is self._frame
            if grounded and len(part.ports) > 1 and joint.kind in joint_layout.SLEEVES:
                hatches += self._rail(centre, complex(first(port * scale)))
            elif grounded:
                stem = port * scale if port else -1.8j * self._size
                hatches += [self.link(solid, [ports[-1], centre + stem])]
                hatches += self.support(centre + stem, angle=_angle(1j * stem))
            style = {"at": centre, "angle": turn, "colour": self.colour(solid), "width": LINE}
            layers.append(
                [
                    self.polygon(self._size * points, closed=shut, opaque=shut, fill=fill, **style)
                    for points, shut, fill in part.strokes
                ]
            )
        marks = [*hatches, *layers[1 - symbol.front], *layers[symbol.front]]
        if read.is_left_handed(joint):
            place, ink = centre + 1.8j * scale, self.colour(site.frames[1])
            marks.append(self.text(place, joint_layout.LEFT_HAND, colour=ink, size=14))
        return marks, [Terminal.at(self._located(port)) for port in ports]

    def _rail(self, centres: np.ndarray, overhang: complex) -> list[Mark]:
        """The ground's shaft stays still, and is as long as the sleeve's travel."""
        visited = centres[np.isfinite(centres)]
        if not (visited.size and overhang):
            return []
        travel = (visited / overhang).real
        start, end = visited[travel.argmin()] - overhang, visited[travel.argmax()] + 1.3 * overhang
        hatch = self.support(end, angle=np.angle(1j * overhang))
        return [self.link(self._frame, [start, end]), *hatch]


def _in_page(unit: Any) -> bool:
    """Whether a unit vector lies closer to the page than to the line of sight."""
    return bool(abs(first(np.atleast_1d(unit))) > 0.7)


def _angle(way: Any) -> Any:
    """Without jumps of a turn, since the browser interpolates between instants."""
    angles = np.angle(np.atleast_1d(way))
    if len(angles) == 1:
        return angles
    return np.where(np.isnan(angles), np.nan, np.unwrap(np.nan_to_num(angles)))
