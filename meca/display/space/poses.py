"""Where a solid is at each instant. Vectors are arrays shaped (frames or 1, 3), in the ground."""

import math
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.display.marks import coordinates
from meca.display.placing import Placer
from meca.mechanics.frames import Frame
from meca.symbolic.substitution import Values

WAYS = np.vstack([np.eye(3), -np.eye(3)])
"""The six directions of a basis."""


class Pose(NamedTuple):
    """An origin, and a basis shaped (frames or 1, 3, 3) whose rows are its unit vectors."""

    origin: np.ndarray
    basis: np.ndarray

    def local(self, vector: np.ndarray) -> np.ndarray:
        """A vector's components in this basis."""
        return (self.basis @ vector[..., None])[..., 0]

    def vector(self, components: np.ndarray) -> np.ndarray:
        """The vector that has these components in this basis."""
        return (components[..., None, :] @ self.basis)[..., 0, :]

    def way(self, wish: np.ndarray, across: np.ndarray | None = None) -> np.ndarray:
        """The basis's direction nearest to the components `wish`, at right angles to `across`."""
        if across is None:
            return self.vector(WAYS[(WAYS @ wish).argmax()])
        slant = np.nan_to_num(abs(self.local(across) @ WAYS.T)).max(axis=0)
        way = self.vector(WAYS[(WAYS @ wish - 9 * (slant > max(slant.min(), 0.75))).argmax()])
        return unit(way - dot(way, across) * across)


class Reading:
    """The places of things for one set of values, each as (frames or 1, components)."""

    def __init__(self, placer: Placer, values: Values | None) -> None:
        self._placer, self.values = placer, values
        self._known: dict[int, tuple[Any, np.ndarray]] = {}
        self._poses: dict[Frame, Pose] = {}

    def __call__(self, item: Any) -> np.ndarray:
        """A point, a vector, a scalar or a position."""
        if id(item) not in self._known:  # hashing a vector is slower than placing it
            symbolic = isinstance(item, Point | Vector | sp.Expr)
            found = self._placer(item, self.values) if symbolic else coordinates(item, 3)
            self._known[id(item)] = item, found.reshape(len(found), -1).T
        return self._known[id(item)][1]

    def pose(self, frame: Frame) -> Pose:
        """A frame's origin and basis."""
        if frame not in self._poses:
            self._poses[frame] = triad(self(frame.origin), self(frame.x), self(frame.y))
        return self._poses[frame]


def dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The dot product, which keeps its last axis."""
    return (one * other).sum(axis=-1, keepdims=True)


def unit(vector: np.ndarray) -> np.ndarray:
    """The vector of length 1, or else 0."""
    return vector / np.maximum(np.sqrt(dot(vector, vector)), 1e-300)


def first(series: np.ndarray) -> np.ndarray:
    """The value at the first instant that has one, on which a drawing's choices are made."""
    if math.isfinite(sum(series[0].tolist())):
        return series[0]
    return np.nan_to_num(series[np.isfinite(series).all(axis=1).argmax()])


def triad(origin: np.ndarray, u: np.ndarray, v: np.ndarray) -> Pose:
    """The right-handed pose whose first two vectors are given."""
    return Pose(origin, np.stack(np.broadcast_arrays(u, v, np.cross(u, v)), axis=1))
