"""In a diagram whose pose and view are chosen, no two directions fall on one line."""

from itertools import combinations

import numpy as np
import pytest
from machines import MACHINES

from meca.figures.marks import each_mark
from meca.figures.system_diagrams import SystemDiagram
from meca.practice.chains import Chain, layout
from meca.practice.dice import Dice
from meca.practice.draws import Draw, number_of

PATTERNS = [f"{kinds} space" for kinds in ("RR", "RT", "TR", "RRR", "RRT", "RTR", "TRR", "RTT")]


def angle(one, other):
    cosine = abs(one @ other) / np.linalg.norm(one) / np.linalg.norm(other)
    return np.degrees(np.arccos(min(cosine, 1)))


def assert_clear(marks):
    """Read from the marks alone: the axes' arrows, and the long legs of the solids' lines."""
    legs = []
    for mark in each_mark(marks):
        is_axis = (
            mark.kind == "arrow" and mark.label.startswith(r"$\vec") and "{g}" not in mark.label
        )
        is_solid = mark.kind == "path" and mark.width == 3 and not mark.closed
        if (is_axis or is_solid) and mark.space is not None and mark.space.shape[1] <= 4:
            legs += zip(
                np.diff(mark.space[0], axis=0), np.diff(mark.points[0], axis=0), strict=True
            )
    legs = [(true, seen) for true, seen in legs if np.linalg.norm(true) > 1e-6]
    assert len(legs) > 5
    for true, seen in legs:
        assert np.linalg.norm(seen) > 0.4 * np.linalg.norm(true)
    for (true_1, seen_1), (true_2, seen_2) in combinations(legs, 2):
        if (apart := angle(true_1, true_2)) > 0.01:
            assert angle(seen_1, seen_2) > (20 if apart > 89.99 else 8)


DRAWS = [number_of(s, level, k) for s in (2, 4, 5, 6) for level in (1, 2, 3) for k in (7, 8)]


@pytest.mark.parametrize("number", [515535, 220005, *DRAWS])
def test_a_draw(number):
    assert_clear(Draw(number)._exercise.marks())


@pytest.mark.parametrize("seed", range(40))
def test_a_random_chain(seed):
    assert_clear(Chain(layout(Dice(seed), *PATTERNS, "RRR plane")).marks())


@pytest.mark.parametrize("name", ["turbine", "governor", "shaft", "spatial engine"])
def test_a_system(name):
    assert_clear(SystemDiagram(MACHINES[name]()).still())
