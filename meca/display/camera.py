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
