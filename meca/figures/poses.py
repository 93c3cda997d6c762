"""Where things are at each instant, as arrays shaped (frames or 1, components), in the ground."""

import cmath
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.errors import MecaError
from meca.figures.marks import coordinates
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, position
from meca.mechanics.joints import Joint
from meca.mechanics.notation import plain_text
from meca.mechanics.rewriting import numeric
from meca.symbolic.substitution import Values
from meca.symbolic.time import quantities

WAYS = np.vstack([np.eye(3), -np.eye(3)])
"""The six directions of a basis."""


class Triad(NamedTuple):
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


class Positions:
    """The places of things for one set of values, on some `rows` of the ground's basis.

    `compiled` keeps their formulas from one drawing to the next.
    """

    def __init__(
        self, ground: Frame, rows: Sequence[int], compiled: dict[Any, Any], values: Values | None
    ) -> None:
        self._ground, self._rows, self._compiled = ground, rows, compiled
        self._values = values or {}
        self._known: dict[int, tuple[Any, np.ndarray]] = {}
        self._poses: dict[Frame, Triad] = {}

    def __call__(self, item: Any) -> np.ndarray:
        """A point, a vector, a scalar or a position, as (frames or 1, components)."""
        if id(item) not in self._known:  # hashing a vector is slower than placing it
            found = self.components(item)
            self._known[id(item)] = item, found.reshape(len(found), -1).T
        return self._known[id(item)][1]

    def components(self, item: Any) -> np.ndarray:
        """The same, with its components first, as any mark accepts it."""
        if isinstance(item, Point | Vector | sp.Expr):
            return self._evaluated(item, self._values)
        return coordinates(item, len(self._rows))

    def _evaluated(self, item: Any, values: Values) -> np.ndarray:
        key = item if isinstance(item, Point | sp.Expr) else tuple(vectors.terms(item))
        if key not in self._compiled:
            column = self._column(item)
            needed = list(sp.ordered(quantities(sp.Tuple(*column))))
            self._compiled[key] = needed, numeric(column, needed)
        needed, function = self._compiled[key]
        unset = [q for q in needed if q not in values or getattr(values[q], "free_symbols", None)]
        if unset:
            raise MecaError(
                f"Pour dessiner, il manque la valeur numérique de "
                f"{french.listing(map(plain_text, unset))}. Complétez le dictionnaire des valeurs."
            )
        return function(*(values[quantity] for quantity in needed))

    def _column(self, item: Any) -> list[sp.Expr]:
        if isinstance(item, sp.Expr):
            return [item]
        vector = position(self._ground.origin, item) if isinstance(item, Point) else item
        projected = vectors.projections(vector, self._ground)
        return [projected[row] for row in self._rows]

    def pose(self, frame: Frame) -> Triad:
        """A frame's origin and basis, in space."""
        if frame not in self._poses:
            self._poses[frame] = triad(self(frame.origin), self(frame.x), self(frame.y))
        return self._poses[frame]

    def is_left_handed(self, joint: Joint) -> bool:
        """Whether its pitch is negative. A symbol with no value and no sign is positive."""
        if joint._pitch is None:
            return False
        signs = {q: -1 if q.is_nonpositive else 1 for q in quantities(joint._pitch)}
        given = {q: v for q, v in self._values.items() if not getattr(v, "free_symbols", None)}
        return bool((self._evaluated(joint._pitch, signs | given) < 0).any())


def dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The dot product, which keeps its last axis."""
    return (one * other).sum(axis=-1, keepdims=True)


def unit(vector: np.ndarray) -> np.ndarray:
    """The vector of length 1, or else 0."""
    return vector / np.maximum(np.sqrt(dot(vector, vector)), 1e-300)


def first(series: np.ndarray) -> np.ndarray:
    """The value at the first instant that has one, on which a drawing's choices are made."""
    if cmath.isfinite(sum(series[:1].ravel().tolist())):
        return series[0]
    return np.nan_to_num(series[np.isfinite(series).reshape(len(series), -1).all(1).argmax()])


def triad(origin: np.ndarray, u: np.ndarray, v: np.ndarray) -> Triad:
    """The right-handed pose whose first two vectors are given."""
    return Triad(origin, np.stack(np.broadcast_arrays(u, v, np.cross(u, v)), axis=1))
