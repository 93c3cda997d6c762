"""What a wrong formula, or the right one on the wrong axes, makes of a body's own matrix."""

import re
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np
import sympy as sp

from meca.mechanics.inertia import Part
from meca.teaching.diagnosis import causes
from meca.teaching.findings import Cause

# By the number of axes along which a dimension spreads the mass: a length, a radius, a ball's.
_FACTORS = {
    1: {0: causes.NO_LENGTH, 4: causes.FROM_THE_END, 1 / 4: causes.FORMULA, 12: causes.FORMULA},
    2: {0: causes.NO_RADIUS, 2: causes.HOLLOW, 4: causes.DIAMETER, 1 / 2: causes.FORMULA},
    3: {5 / 3: causes.HOLLOW, 4: causes.DIAMETER, 5 / 4: causes.FORMULA, 5 / 2: causes.FORMULA},
}


def is_across(symbol: sp.Symbol) -> bool:
    """Whether a body's dimension is named as a radius or a diameter is."""
    return bool(re.fullmatch(r"[dDrR](_\w+)?", symbol.name))


def own_slips(part: Part, central: np.ndarray) -> Iterator[tuple[Any, np.ndarray, Cause]]:
    """What each slip adds to the matrix at the centre, in the body's basis, under a key of its own.

    The dimensions are read from the matrix, so that one of numbers serves as well.
    """
    moments = np.diagonal(central, axis1=1, axis2=2)
    spread = moments.sum(axis=1, keepdims=True) / 2 - moments  # ∫x² dm, ∫y² dm, ∫z² dm

    def change(new: np.ndarray) -> np.ndarray:
        return (new.sum(axis=1, keepdims=True) - new)[..., None] * np.eye(3) - central

    if part.mass != 0:
        yield "point", -central, causes.POINT_MASS
    if not part.matrix.is_diagonal() or part.point is not part.centre or not spread.any():
        return
    for order in list(permutations(range(3)))[1:]:
        yield order, change(spread[:, order]), causes.AXES
    sizes = part.matrix.free_symbols - part.mass.free_symbols
    if any(entry.is_Symbol for entry in part.matrix):
        return  # given by its moments, not by a shape
    room = 1e-9 * abs(spread).sum(axis=1, keepdims=True)
    alike = {tuple(np.all(abs(spread - spread[:, [k]]) <= room, axis=0)) for k in range(3)}
    is_round = not sizes or any(map(is_across, part.matrix.free_symbols))
    for axes in sorted(alike):
        count = sum(axes) if is_round else 1
        for factor, cause in _FACTORS[count].items():
            if np.any(abs(new := np.where(axes, factor * spread, spread)) > room):
                yield (axes, factor), change(new), cause
