"""Linear equations as rows of numbers, one column an unknown: their ranks, and which to take."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

_BREADTH = 60  # the unfinished plans that the search keeps, at each length
_SMALL = 1e-7  # in a row of norm 1
SINGULAR = 1e-6  # a singular value below this counts as zero; a double root is found to 1e-8


class PartialPlan(NamedTuple):
    """Some choices, by their ranks. The most promising draft sorts first."""

    width: int  # how many unknowns it brings in; 0 once it is finished
    left: int  # how many of those that are wanted it lacks
    effort: float
    unknowns: bytes
    plan: list[int]


def nonzero(values: np.ndarray) -> np.ndarray:
    """Which entries are more than a rounding error."""
    return np.abs(values) > _SMALL


def held_columns(rows: np.ndarray) -> np.ndarray:
    """Which unknowns some row holds."""
    return np.asarray(nonzero(rows).any(axis=0))


def normalised(rows: np.ndarray) -> np.ndarray:
    """Without their rounding errors, and of norm 1 with a positive first entry unless null."""
    rows = np.where(nonzero(rows), rows, 0)
    is_first = np.cumsum(rows != 0, axis=-1) == 1
    signs = np.sign((rows * is_first).sum(axis=-1, keepdims=True))
    return signs * rows / (np.linalg.norm(rows, axis=-1, keepdims=True) + 1e-300)


def balanced(matrices: np.ndarray) -> np.ndarray:
    """With rows, then columns, of norm 1, so that their ranks do not depend on units."""
    for axis in (-1, -2):
        matrices = matrices / (np.linalg.norm(matrices, axis=axis, keepdims=True) + 1e-300)
    return matrices


def independent(matrices: np.ndarray, tolerance: float = SINGULAR) -> list[int]:
    """The first columns that span the others, in one matrix or in most of several."""
    chosen: list[int] = []
    for column in range(matrices.shape[-1] if matrices.size else 0):
        ranks = np.linalg.matrix_rank(matrices[..., [*chosen, column]], tolerance)
        if np.median(ranks) > len(chosen):
            chosen.append(column)
    return chosen


def column_space(matrix: np.ndarray) -> np.ndarray:
    """Orthonormal columns with the same span as those of a matrix with entries of order 1."""
    columns, sizes, _ = np.linalg.svd(matrix, full_matrices=False)
    return columns[:, sizes > SINGULAR]


def null_space(matrix: np.ndarray) -> np.ndarray:
    """Orthonormal columns that a matrix with entries of order 1 sends to zero."""
    _, sizes, rows = np.linalg.svd(matrix)
    return rows[int(np.sum(sizes > SINGULAR)) :].T


def span(rows: Sequence[np.ndarray] | np.ndarray, size: int) -> np.ndarray:
    """Orthonormal rows with the same combinations."""
    return column_space(np.reshape(rows, (len(rows), size)).T).T


def determined(known: np.ndarray) -> np.ndarray:
    """Which unknowns these orthonormal rows give."""
    return np.linalg.norm(np.eye(known.shape[1]) - known.T @ known, axis=0) < 10 * _SMALL


def fewest(
    rows: np.ndarray, efforts: np.ndarray, groups: np.ndarray, given: np.ndarray, count: int
) -> list[int] | None:
    """The ranks of the fewest rows that, with those `given`, determine the first `count` unknowns.

    Plans grow by one row at a time. Those that bring in the fewest unknowns are kept, then those
    of least effort, in which each further group costs 1. None if rounding hides every plan.
    """
    used = (np.arange(rows.shape[1]) < count) | held_columns(rows) | held_columns(given)
    rows, given, size = rows[:, used], given[:, used], used.sum()
    holds = nonzero(rows - rows @ given.T @ given)

    def longer(plan: list[int]) -> Iterator[PartialPlan]:
        known = span([*given, *rows[plan]], size)
        free = np.eye(size) - known.T @ known
        missing = span(free[:count], size)
        met = holds[plan].any(axis=0) | held_columns(missing) | (np.arange(size) < count)
        able = np.flatnonzero(holds @ (met & ~determined(known)))
        able = able[np.linalg.norm(rows[able] @ free, axis=1) > 100 * _SMALL]
        astray = np.linalg.norm(rows[able] @ (free - missing.T @ missing), axis=1)
        left, holding = len(missing) - (astray < 10 * _SMALL), holds[able] | met
        width = holding.sum(axis=1) * (left > 0)
        elsewhere = (groups[able, None] != groups[plan]).all(axis=1)
        effort = efforts[plan].sum() + efforts[able] + len({*groups[plan]}) + elsewhere
        for k in np.lexsort((effort, left, width))[: _BREADTH // 4 if plan else _BREADTH]:
            yield PartialPlan(
                int(width[k]),
                int(left[k]),
                float(effort[k]),
                holding[k].tobytes(),
                [*plan, able[k]],
            )

    drafts = list(longer([]))
    while drafts and drafts[0].left:
        kept: dict[tuple[bytes, int], list[int]] = {}
        for draft in drafts:
            kept.setdefault((draft.unknowns, draft.left), draft.plan)
        drafts = sorted(draft for plan in [*kept.values()][:_BREADTH] for draft in longer(plan))
    return _pruned(drafts[0].plan, rows, given, count) if drafts else None


def _pruned(plan: list[int], rows: np.ndarray, given: np.ndarray, count: int) -> list[int]:
    """Without the equations that turn out to be needless."""
    for choice in list(plan):
        others = [k for k in plan if k != choice]
        if determined(span([*given, *rows[others]], rows.shape[1]))[:count].all():
            plan = others
    return plan
