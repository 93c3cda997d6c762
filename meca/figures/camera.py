"""From where a scene in space is seen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Camera:
    """An eye far away: `azimuth` degrees about the `up` axis, `elevation` above the horizon.

    >>> Camera("z", 0, 0).sees(np.array([5, 2, 3])).tolist()
    [2.0, 3.0, 5.0]
    """

    up: str
    azimuth: float
    elevation: float

    @cached_property
    def rows(self) -> np.ndarray:
        """The unit vectors to the right, up the page, and towards the eye."""
        around, above = np.radians([self.azimuth, self.elevation])
        cos, sin, level, rise = np.cos(around), np.sin(around), np.cos(above), np.sin(above)
        rows = [[-sin, cos, 0], [-rise * cos, -rise * sin, level], [level * cos, level * sin, rise]]
        return np.roll(rows, "zxy".index(self.up), axis=1)

    def sees(self, points: np.ndarray) -> np.ndarray:
        """Points, components last, as their place on the page and their nearness."""
        return points @ self.rows.T

    def along(self, axis: str) -> tuple[float, float]:
        """The azimuth and elevation from which an axis points at the reader."""
        return ((-90, 90), (0, 0), (90, 0))[("xyz".index(axis) - "xyz".index(self.up)) % 3]

    def views(self, names: str) -> list[tuple[str, tuple[float, float]]]:
        """The view along each axis, by its letter in `names`, where a space leaves one out.

        Two of x, y and z settle the third, since a basis is right-handed.
        """
        pairs = zip(names, "xyz", strict=False)
        views = {name: self.along(axis) for name, axis in pairs if name != " "}
        if len(views) == 2 and views.keys() < set("xyz"):
            [third], blank = set("xyz") - views.keys(), names.ljust(3).index(" ")
            around, above = self.along("xyz"[blank])
            behind = (around, -above) if above else (around + 180, 0)
            direct = names.ljust(3).replace(" ", third) in "xyzxy"
            views[third] = (around, above) if direct else behind
        return sorted(views.items()) if views.keys() == set("xyz") else list(views.items())
