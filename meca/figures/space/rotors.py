"""A rotor in its bearings, seen in space."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from meca.errors import MecaError
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import Drag, unit_label
from meca.figures.space.scenes import Scene3D

BEARINGS = colours.red, colours.green


class RotorScene(Scene3D):
    """A shaft along z in two bearings. A vertical axis has z up; a horizontal one has y up.

    `bearings` are their two abscissas, `radius` that of the largest part, and `span` the ends of
    the shaft if it goes past them. `names` are the letters of the fixed basis.

    >>> scene = RotorScene((-0.2, 0.2), 0.1)
    >>> scene.rotor(0.5, discs=[(0, 0.1, 0.02)], forces=[(3, 4, 0), (3, 4, 0)])[-1].size
    5.0
    """

    def __init__(
        self,
        bearings: tuple[float, float],
        radius: float,
        *,
        axis: Literal["vertical", "horizontal"] = "vertical",
        span: tuple[float, float] | None = None,
        names: str = "xyz",
        title: str = "",
        width: float = 1,
        scales: Mapping[str, float] | None = None,
    ) -> None:
        if axis not in ("vertical", "horizontal"):
            raise MecaError('axis vaut "vertical" ou "horizontal".')
        low, high = min(*bearings, *(span or ())), max(*bearings, *(span or ()))
        self._bearings, self._names = bearings, names
        self._size, self._vertical = max(high - low, 2 * radius), axis == "vertical"
        self._body = lru_cache(maxsize=1)(self._draw_body)
        self._ends = low - 0.07 * self._size, high + 0.07 * self._size
        along = 0.9 * low - 0.3 * self._size, 0.9 * high + 0.3 * self._size
        half = max(1.3 * radius, 0.5 * self._size)
        options: dict[str, Any] = {"title": title, "width": width, "scales": scales}
        if self._vertical:
            super().__init__((-half, half), along, azimuth=30, elevation=24, **options)
        else:
            super().__init__(along, (-half, half), up="y", azimuth=-66, elevation=14, **options)

    @staticmethod
    def place(radius: Any, angle: Any, z: Any) -> tuple[Any, Any, Any]:
        """The position at cylindrical coordinates."""
        return radius * np.cos(angle), radius * np.sin(angle), z

    def rotor(
        self,
        angle: Any,
        *,
        discs: Sequence[tuple[float, float, float]] = (),
        forces: Sequence[Any] = (),
        loci: bool = True,
        index: str = "1",
        colour: str = colours.blue,
    ) -> list[Any]:
        """The shaft turned by `angle`, with discs (z, radius, thickness).

        `forces` are those of bearings A and B on the rotor, in newtons, in the fixed basis;
        `loci` draws the paths of their tips.
        """
        marks: list[Any] = [self._body(tuple(map(tuple, discs)), colour)]
        if discs:
            z, radius, thickness = max(discs)
            spoke = self.place(1.2 * radius, angle, 0)
            name = "" if self._names[0] == " " else unit_label(self._names[0], index)
            marks.append(
                self.arrow((0, 0, z + thickness / 2), spoke, name, colour=colour, width=1.8)
            )
        for z, force, name, tint in zip(self._bearings, forces, "AB", BEARINGS, strict=False):
            label = rf"$\vec{{F}}_{name}$"
            arrow = self.arrow((0, 0, z), force, label, unit="N", colour=tint, width=4)
            marks += [self._locus(arrow) if loci else None, arrow]
        return marks

    def mass(
        self,
        radius: float,
        angle: Any,
        z: float,
        label: str = "",
        *,
        size: float = 7,
        colour: str = colours.purple,
        hollow: bool = False,
        drag: Drag = (),
    ) -> list[Mark]:
        """A mass, or a hole, tied to the axis by a thin line; `angle` includes the rotor's own."""
        position = self.place(radius, angle, z)
        return [
            self.line((0, 0, z), position, colour=colour, width=1.2, dash=":"),
            self.point(
                position, label, side="nw", colour=colour, size=size, hollow=hollow, drag=drag
            ),
        ]

    def _draw_body(self, discs: tuple[tuple[float, ...], ...], colour: str) -> tuple[Any, ...]:
        """All that looks the same at every angle."""
        size = self._size
        bearings = zip(self._bearings, BEARINGS, strict=True)
        parts = [(z, 0.05 * size, 0.06 * size, tint) for z, tint in bearings]
        parts += [(z, radius, max(length, 0.004 * size), colour) for z, radius, length in discs]
        marks: list[Any] = [self._support(z) for z in self._bearings]
        for z, radius, length, tint in sorted(parts):
            faces = (0, 0, z - length / 2), (0, 0, z + length / 2)
            marks.append(self.cylinder(*faces, radius, colour=tint))
        shaft = self.line(*((0, 0, z) for z in self._ends), colour=colour, width=6)
        return *marks, shaft, self._fixed_basis()

    def _support(self, z: float) -> list[Any]:
        """A short post from a bearing to the ground, and the bearing's name."""
        size, centre = self._size, np.array([0, 0, z])
        way = -self._camera.rows[0] if self._vertical else self._down
        foot, half = centre + 0.09 * size * way, np.array([0, 0, 0.045 * size])
        half *= -1 if self._vertical else 1
        # At an end of the shaft, the name stands clear of the circle that the force sweeps.
        end = min(self._ends, key=lambda end: abs(end - z))
        beyond = (0, 0, end + 0.07 * size * np.sign(end - z))
        place = beyond if abs(end - z) < 0.1 * size else foot + 0.09 * size * way
        index = int(z != self._bearings[0])
        return [
            self.line((0, 0, z), foot, colour=colours.grey, width=3),
            self.ground(foot - half, foot + half),
            self.text(place, ("$A$", "$B$")[index], colour=BEARINGS[index]),
        ]

    def _locus(self, arrow: Mark) -> Mark:
        """The dotted path of an arrow's tip, on the arrow's scale; its first vertex anchors it."""
        assert arrow.space is not None
        space = np.vstack([arrow.space[0, 0], np.full(3, np.nan), arrow.space[:, 1]])[None]
        return self._projected(arrow.but(kind="path", space=space, label="", width=1.5, dash=":"))

    def _fixed_basis(self) -> list[Mark]:
        assert self._xlim and self._ylim
        corner = complex(self._xlim[0], self._ylim[1]) + self._size * (
            -0.02 - 0.36j if self._vertical else 0.06 - 0.16j
        )
        origin, length = self._in_page(np.asarray(corner)), 0.11 * self._size
        # x runs into the page, where it would be too short to read at the others' length.
        first = self.axes(origin, 1.8 * length, "0", names=self._names[0])
        others = self.axes(origin, length, "0", names=" " + self._names[1:])
        return [arrow.but(pinned=True) for arrow in first + others]
