"""Three-dimensional scenes, in orthographic projection."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from meca.display.marks import Mark, components_last, coordinates
from meca.display.palette import colours
from meca.display.panels import Limits, Scene, unit_label
from meca.errors import MecaError

_HALF_TURN = np.linspace(0, np.pi, 21)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _rows(position: Any) -> np.ndarray:
    """A position as (frames or 1, 3)."""
    return coordinates(position, 3).reshape(3, -1).T


class Scene3D(Scene):
    """A scene whose positions are ``(x, y, z)``. Marks are painted in order: far ones first.

    The eye stands at `azimuth` degrees about the `up` axis, from the axis that follows it (x when
    z is up), and `elevation` degrees above the horizon. The limits are those of the projection.

    >>> Scene3D((-1, 1), (-1, 1), azimuth=0, elevation=0).point((5, 2, 3)).points.tolist()
    [[[2.0, 3.0]]]
    """

    _dimension = 3

    def __init__(
        self,
        xlim: Limits,
        ylim: Limits,
        *,
        up: Literal["x", "y", "z"] = "z",
        azimuth: float = 30,
        elevation: float = 20,
        **options: Any,
    ) -> None:
        super().__init__(xlim, ylim, **options)
        if up not in ("x", "y", "z"):
            raise MecaError('up nomme l\'axe vertical : "x", "y" ou "z".')
        around, above = np.radians([azimuth, elevation])
        eye = [np.cos(above) * np.cos(around), np.cos(above) * np.sin(around), np.sin(above)]
        right = [-np.sin(around), np.cos(around), 0]
        rows = np.roll([right, np.cross(eye, right), eye], "zxy".index(up), axis=1)
        self._page, self._eye = rows[:2], rows[2]

    def _flat(self, position: Any) -> np.ndarray:
        return components_last(coordinates(position, 3)) @ self._page.T

    def _in_page(self, points: np.ndarray) -> Any:
        return np.moveaxis(np.stack([points.real, points.imag], axis=-1) @ self._page, -1, 0)

    def _across(self, axis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Two unit vectors across an axis, the first in the plane of the page."""
        first = np.cross(axis, self._eye)
        head_on = np.linalg.norm(first, axis=-1, keepdims=True) < 1e-9
        first = _unit(np.where(head_on, self._page[0], first))
        return first, np.cross(axis, first)

    @staticmethod
    def _ring(centre: np.ndarray, u: np.ndarray, v: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """Points shaped (3, frames, vertices)."""
        return (
            centre.T[..., None] + u.T[..., None] * np.cos(angles) + v.T[..., None] * np.sin(angles)
        )

    def circle(self, centre: Any, radius: float, *, normal: Any = None, **style: Any) -> Mark:
        """A circle across `normal`; without one it faces the reader, as a ball does."""
        if normal is None:
            return super().circle(centre, radius, **style)
        u, v = self._across(_unit(_rows(normal)))
        angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
        return self.polygon(
            self._ring(np.zeros((1, 3)), radius * u, radius * v, angles), at=centre, **style
        )

    def cylinder(
        self,
        start: Any,
        end: Any,
        radius: float,
        *,
        colour: str = colours.blue,
        opaque: bool = True,
        width: float = 1.8,
    ) -> list[Mark]:
        """A cylinder between the centres of its two faces."""
        first, last = np.broadcast_arrays(_rows(start), _rows(end))
        swap = ((last - first) @ self._eye < 0)[:, None]
        far, near = np.where(swap, last, first), np.where(swap, first, last)
        u, v = (radius * unit for unit in self._across(_unit(near - far)))
        v = (
            v
            * -np.sign(np.sum(((near - far) @ self._page.T) * (v @ self._page.T), axis=1) + 1e-30)[
                :, None
            ]
        )
        back, front = self._ring(far, u, v, _HALF_TURN), self._ring(near, u, v, _HALF_TURN)
        side = np.concatenate([back, front[..., ::-1]], axis=-1)
        face = np.concatenate([front, self._ring(near, -u, -v, _HALF_TURN[1:-1])], axis=-1)
        style: dict[str, Any] = {"colour": colour, "opaque": opaque, "width": width}
        return [self.polygon(side, fill=0.3, **style), self.polygon(face, fill=0.12, **style)]

    def arc(
        self,
        centre: Any,
        radius: float,
        start: Any,
        end: Any,
        label: str = "",
        *,
        colour: str = colours.ink,
        plane: Sequence[Any] = ((1, 0, 0), (0, 1, 0)),
    ) -> list[Mark]:
        """A curved arrow between two angles, counted from the first vector of `plane`."""
        first, last = (np.atleast_1d(np.asarray(angle, dtype=float)) for angle in (start, end))
        angles = first[:, None] + (last - first)[:, None] * np.linspace(0, 1, 17)
        u, v = (radius * _unit(_rows(vector)) for vector in plane)
        return self._curved(self._ring(_rows(centre), u, v, angles), centre, label, colour)

    def axes(
        self,
        origin: Any,
        length: float,
        index: str,
        *,
        angle: Any = 0,
        names: str = "xyz",
        colour: str = colours.grey,
    ) -> list[Mark]:
        """The unit vectors of basis `index`, turned by `angle` about z; a space skips one."""
        cos, sin = length * np.cos(angle), length * np.sin(angle)
        directions = [(cos, sin, 0), (-sin, cos, 0), (0, 0, length)]
        return [
            self.arrow(origin, direction, unit_label(name, index), colour=colour, width=1.6)
            for name, direction in zip(names, directions, strict=False)
            if name != " "
        ]
