"""Which faults give an answer. `changes` has a row for what each adds to the right value."""

import math
from collections.abc import Sequence

import numpy as np

from meca.checking.findings import Cause

Fit = tuple[Cause, ...]
_MOST_PAIRS = 500
_NEAR = 3  # a wrong number is seldom more than so many times larger or smaller than another


def fitting(
    changes: np.ndarray, causes: Sequence[Cause], gap: np.ndarray, margin: np.ndarray
) -> tuple[Fit, ...]:
    """The causes whose change is the gap."""
    table = _in_margins(changes, margin)
    with np.errstate(all="ignore"):
        is_the_gap = np.all(abs(table - _in_margins(gap[None], margin)) <= 1, axis=1)
    ranks = np.flatnonzero(_is_telling(table) & is_the_gap).tolist()
    return tuple(dict.fromkeys((causes[rank],) for rank in ranks))


def adding_up(
    changes: np.ndarray, causes: Sequence[Cause], gap: np.ndarray, margin: np.ndarray
) -> list[tuple[int, int]]:
    """The ranks of two causes, neither of them doubtful, whose changes add up to the gap."""
    table, (target,) = _in_margins(changes, margin), _in_margins(gap[None], margin)
    strong = [k for k in np.flatnonzero(_is_telling(table)).tolist() if not causes[k].doubt]
    table = table[np.array(strong, int)]
    probe = np.cos(np.arange(len(target)))  # one number a change, to sift the pairs
    marks = table @ probe
    near = abs(marks[:, None] + marks - target @ probe) <= len(target)
    directions = table / np.linalg.norm(table, axis=1, keepdims=True)
    found = []
    for i, j in np.argwhere(np.triu(near, 1))[:_MOST_PAIRS].tolist():
        # Two faults on one term can add up to anything: they tell nothing.
        is_one_term = len(target) > 1 and abs(np.vdot(directions[i], directions[j])) > 1 - 1e-9
        if not is_one_term and np.all(abs(table[i] + table[j] - target) <= 1):
            found.append((strong[i], strong[j]))
    return found


def chance(numbers: np.ndarray, number: float, margin: float) -> float:
    """How likely it is that a number of this size, typed at random, matches one of `numbers`.

    >>> [round(chance(x, 20, 0.2), 2) for x in (np.array([10, 20, 30]), np.arange(10, 31))]
    [0.03, 0.19]
    """
    if not number:
        return 0
    with np.errstate(all="ignore"):
        places = np.log(numbers / number)
    count = len(np.unique(places[abs(places) < math.log(_NEAR)].round(4)))
    return count * margin / abs(number) / math.log(_NEAR)


def _in_margins(changes: np.ndarray, margin: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return changes.reshape(len(changes), margin.size) / (margin.ravel() + 1e-150)


def _is_telling(table: np.ndarray) -> np.ndarray:
    """Whether each change has a value, and one that can be told from no change."""
    return np.isfinite(table).all(axis=1) & np.any(abs(table) > 1, axis=1)
