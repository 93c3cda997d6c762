"""Many linear systems at once, any of which may have too many equations or too few."""

from contextlib import suppress

import numpy as np

_SINGULAR = 1e-7


def solved_together(table: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Solve each (rows, unknowns + 1) block of a table, whose last column is the right-hand side.

    Gives the solutions, which of their values are undetermined, and which blocks have none.

    >>> found, vague, false = solved_together(np.array([[[1.0, 0, 0, 2], [0, 1, 1, 3]]]))
    >>> float(found[0, 0].round(9)), vague.tolist(), false.tolist()
    (2.0, [[False, True, True]], [False])
    """
    columns = _sizes(table[..., :-1], axis=(0, 1))
    rows = _sizes(table[..., :-1] / columns, axis=(0, 2))[:, None]
    matrix, sides = table[..., :-1] / columns / rows, table[..., -1:] / rows
    inverse, is_vague = _inverted(matrix)
    found = inverse @ sides
    found[abs(found) < 1e-11 * abs(found).max(initial=0)] = 0
    gaps = abs(matrix @ found - sides).max(axis=(1, 2), initial=0)
    return found[..., 0] / columns, is_vague, gaps > 1e-4 * abs(sides).max(initial=0) + 1e-12


def _sizes(matrices: np.ndarray, axis: tuple[int, int]) -> np.ndarray:
    """The largest entry of each row or column. Rounding noise is not worth a scale."""
    largest = abs(matrices).max(axis=axis, initial=0)
    return np.where(largest > 1e-13 * largest.max(initial=0), largest, 1)


def _inverted(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pseudo-inverses, and the unknowns that each null space holds."""
    with suppress(np.linalg.LinAlgError):  # the usual case, square and regular, is far quicker
        inverses = np.linalg.inv(matrices)
        if abs(inverses).max(initial=0) < 0.01 / _SINGULAR:
            return inverses, np.zeros(inverses.shape[:2], bool)
    left, sizes, right = np.linalg.svd(matrices, full_matrices=False)
    kept = (sizes > _SINGULAR)[..., None] * right
    inverses = (kept / np.maximum(sizes, _SINGULAR)[..., None]).swapaxes(1, 2) @ left.swapaxes(1, 2)
    return inverses, (kept**2).sum(axis=1) < 1 - 1e-8
