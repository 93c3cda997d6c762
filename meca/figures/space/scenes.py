"""Three-dimensional scenes, in orthographic projection."""

from typing import Any, Literal

import numpy as np

from meca.errors import MecaError
from meca.figures.camera import Camera
from meca.figures.marks import Mark, stacked
from meca.figures.palette import colours
from meca.figures.panels import Limits, Scene, ring

_TURN = np.linspace(0, 2 * np.pi, 48, endpoint=False)


class Scene3D(Scene):
    """A scene whose positions are ``(x, y, z)``. The reader turns it; depth sorts its marks.

    The eye stands at `azimuth` degrees about the `up` axis, from the axis that follows it (x when
    z is up), and `elevation` degrees above the horizon. The limits are those of that view.

    >>> Scene3D((-1, 1), (-1, 1), azimuth=0, elevation=0).point((5, 2, 3)).points.tolist()
    [[[2.0, 3.0]]]
    """

    _dimension = 3
    _names = "xyz"  # on the buttons of the views along the axes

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
        self._camera = Camera(up, float(azimuth), float(elevation))
        self._down = -np.eye(3)["xyz".index(up)]

    def _mark(self, kind: Any, points: np.ndarray, *style: Any, **fields: Any) -> Mark:
        flat = self._camera.sees(points)[..., :2]
        return Mark(kind, self, flat, *style, **fields).but(space=points)

    def _carried(self, shape: Mark, place: np.ndarray, angle: np.ndarray) -> Mark:
        flat = self._camera.sees(place)[:, :2]
        return super()._carried(shape, flat, angle).but(place=place)

    def _projected(self, mark: Mark, camera: Camera | None = None) -> Mark:
        """The mark, with the `points` and `motion` that a camera sees."""
        camera = camera or self._camera
        points = mark.points if mark.space is None else camera.sees(mark.space)[..., :2]
        if mark.place is None or mark.motion is None:
            return mark.but(points=points)
        motion = stacked([*camera.sees(mark.place).T[:2], mark.motion[:, 2]]).T
        return mark.but(points=points, motion=motion)

    def _facing(self, outline: np.ndarray, centre: Any, style: dict[str, Any]) -> Mark:
        return self.polygon(self._in_page(outline), at=centre, **style).but(space=None)

    def _in_page(self, points: np.ndarray) -> Any:
        flat = np.stack([points.real, points.imag], axis=-1)
        return np.moveaxis(flat @ self._camera.rows[:2], -1, 0)

    def _page_point(self, position: Any) -> np.ndarray:
        return np.asarray(self._camera.sees(self._located(position)) @ [1, 1j, 0])

    def circle(self, centre: Any, radius: float, *, normal: Any = None, **style: Any) -> Mark:
        """A circle across `normal`; without one it faces the reader, as a ball does."""
        if normal is None:
            return super().circle(centre, radius, **style).but(size=float(radius))
        axis = self._direction(normal)
        # One helper for the whole period, so that a vertex does not leap round the circle.
        helpers = np.array([*np.eye(3), (0.6, 0.48, 0.64), (-0.6, 0.48, 0.64)])
        helper = helpers[np.nan_to_num(abs(axis @ helpers.T)).max(0).argmin()]
        u = self._direction(np.cross(axis, helper).T)
        outline = radius * ring(u, np.cross(axis, u), _TURN)
        return self.polygon(np.moveaxis(outline, -1, 0), at=centre, **style)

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
        ends = self._vertices(start, end)
        return [self._mark("cylinder", ends, colour, width, opaque=opaque, size=float(radius))]
