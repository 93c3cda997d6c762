"""Principal moments of an inertia matrix, and what they must obey."""

import numpy as np
import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.zero_test import is_zero

_ROUNDED_DATA = 1e-3  # of the largest moment: a thin plate given to four figures must pass


def diagonalise(matrix: sp.MatrixBase) -> list[tuple[sp.Expr, sp.Matrix]]:
    """Moments and unit columns that make a direct basis.

    The order is that of the basis where one of its vectors is principal already, and by
    increasing moment otherwise.
    """
    coupled = [k for k in range(3) if not is_zero(matrix[(k + 1) % 3, (k + 2) % 3])]
    basis = [sp.eye(3)[:, k] for k in range(3)]
    moments = list(matrix.diagonal())
    if len(coupled) == 1:
        i, j = (coupled[0] + 1) % 3, (coupled[0] + 2) % 3
        gap, product = tidy_scalar(matrix[i, i] - matrix[j, j]), matrix[i, j]
        mean = (matrix[i, i] + matrix[j, j]) / 2
        if is_zero(gap):
            angle, half = sp.pi / 4, product
        else:
            slope = tidy_scalar(2 * product / gap)
            angle, half = sp.atan(slope) / 2, gap * sp.sqrt(1 + slope**2) / 2
        cos, sin = sp.cos(angle), sp.sin(angle)
        basis[i], basis[j] = cos * basis[i] + sin * basis[j], cos * basis[j] - sin * basis[i]
        moments[i], moments[j] = mean + half, mean - half
    elif coupled:
        if matrix.free_symbols:
            raise MecaError(
                "Avec plusieurs produits d'inertie non nuls, les axes principaux n'ont pas "
                "d'expression littérale utile. Donnez des valeurs : inertie.subs({...})."
            )
        values, columns = np.linalg.eigh(np.array(matrix, dtype=float))
        columns *= np.sign(columns[np.abs(columns).argmax(axis=0), range(3)])
        columns[:, 2] = np.cross(columns[:, 0], columns[:, 1])
        moments, basis = list(map(sp.Float, values)), [sp.Matrix(column) for column in columns.T]
    return list(zip(moments, basis, strict=True))


def impossibility(matrix: sp.MatrixBase) -> str | None:
    """Why no solid has this numeric matrix, in French; None if one can, or if it is symbolic."""
    if matrix.free_symbols:
        return None
    small, middle, large = np.linalg.eigvalsh(np.array(matrix, dtype=float))
    margin = _ROUNDED_DATA * max(abs(small), abs(large))
    if small < -margin:
        return f"elle a un moment principal négatif ({french.number(small)})"
    if large > small + middle + margin:
        return (
            f"un moment principal ({french.number(large)}) dépasse la somme des deux autres "
            f"({french.number(small + middle)}), contre l'inégalité triangulaire"
        )
    return None
