"""Two values side by side at some states: how far apart they are, and at which share of them."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.checking.lines.figures import Precision
from meca.checking.reading.operations import Operator
from meca.mechanics import vectors
from meca.mechanics.torsors import Torsor
from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import ENOUGH

EXACT = 1e-8
_NEARLY_ALL = 0.98  # a state near a singular position may fail a true line

Block = tuple[list[sp.Expr], list[sp.Expr]]  # the components of two vectors, say


def components(vector: Vector) -> list[sp.Expr]:
    """In the first frame of all."""
    if not vector.args:
        return [sp.S.Zero] * 3
    return vectors.projections(vector, vectors.lineage(vector.args[0][1])[-1])


def blocks(left: Any, right: Any) -> list[Block]:
    """The scalars to compare, grouped by dimension. A bare matrix is in the other one's basis."""
    sides = left, right
    if isinstance(left, Torsor) or isinstance(right, Torsor):
        torsors = [x if isinstance(x, Torsor) else Torsor.couple(Vector(0)) for x in sides]
        point = torsors[0].point or torsors[1].point
        moments = (x.moment_at(point) if point else x.moment for x in torsors)
        return blocks(*(x.resultant for x in torsors)) + blocks(*moments)
    if isinstance(left, Vector) or isinstance(right, Vector):
        first, second = (components(x if isinstance(x, Vector) else Vector(0)) for x in sides)
        return [(first, second)]
    if frame := next((x.frame for x in sides if isinstance(x, Operator)), None):
        left, right = (x.within(frame) if isinstance(x, Operator) else x for x in sides)
    if left.is_Matrix or right.is_Matrix:
        count = max(len(x) for x in (left, right) if x.is_Matrix)
        first, second = (list(x) if x.is_Matrix else [x] * count for x in (left, right))
        return [(first, second)] if len(first) == len(second) else [([sp.S.One], [sp.S.Zero])]
    return [([left], [right])]


class Gap(NamedTuple):
    """Left less right, and the margins on it: one row a state, one column a component."""

    value: np.ndarray
    exact: np.ndarray
    fine: np.ndarray
    coarse: np.ndarray

    def share_within(self, margin: np.ndarray) -> float:
        """Of the states."""
        return float(np.all(abs(self.value) <= margin, axis=1).mean())

    @property
    def is_known(self) -> bool:
        """Whether both sides have a value at enough states."""
        return len(self.value) >= ENOUGH

    @property
    def is_null(self) -> bool:
        """Whether the sides are equal, but for rounding."""
        return self.is_known and self.share_within(self.fine) >= _NEARLY_ALL


def gap(
    pairs: list[Block],
    states: Points,
    precisions: tuple[Precision, Precision] = (Precision(), Precision()),
    whole: bool = False,
) -> Gap:
    """The states where a side has no value are left out, unless they are wanted `whole`."""
    if rounding := max(precision.fine for precision in precisions):
        exact = states
        states = Points(lambda quantity: exact.value(quantity).real, len(states), rounding)
    parts = []
    for pair in pairs:
        sides = [np.array([states.sized(scalar) for scalar in side]) for side in pair]
        value = (sides[0][:, 0] - sides[1][:, 0]).T
        sizes = [side[:, 1].real.max(axis=0)[:, None] + 0 * value.real for side in sides]
        least = EXACT * sum(sizes)
        margins = (
            least
            + sum(precision[k] * size for precision, size in zip(precisions, sizes, strict=True))
            for k in (0, 1)
        )
        parts.append((value, least, *margins))
    found = [np.hstack(columns) for columns in zip(*parts, strict=True)]
    kept = np.isfinite(found[0] + found[1]).all(axis=1) | whole
    return Gap(*(column[kept] for column in found))


def are_equal(left: Any, right: Any, states: Points) -> bool:
    """Whether two values of the same nature are, exactly."""
    return gap(blocks(left, right), states).is_null
