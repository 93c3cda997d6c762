import numpy as np
import pytest
import sympy as sp

import meca
from meca import simulate, t

x, y, theta = meca.variables("x y theta")
v, w, speed = (q.diff(t) for q in (x, y, theta))
REST = {x: np.sin(1), y: -np.cos(1), v: 0, w: 0}
POWERS = v * v.diff(t) + w * w.diff(t) + 10 * w  # of a unit mass that falls


def test_a_balance_of_powers_starts_from_rest_and_turns_back():
    motion = simulate([POWERS, x**2 + y**2 - 1], {}, REST, 3)
    swing = simulate(speed.diff(t) + 10 * sp.sin(theta), {}, {theta: 1, speed: 0}, 3)
    assert motion[x] == pytest.approx(np.sin(swing[theta]), abs=1e-5)
    assert repr(motion).partition(" : ")[2].count(",") == 4  # x, y and their derivatives alone


@pytest.mark.parametrize(
    ("rows", "values", "start"),
    [([POWERS], {x: 2 * y}, {y: 0, w: 0}), ([POWERS, v - 2 * w], {}, dict.fromkeys(REST, 0))],
)
def test_the_tie_may_be_a_value_or_a_rolling_condition(rows, values, start):
    assert simulate(rows, values, start, 1)[y][-1] == pytest.approx(-10 / 5 / 2)


def test_two_mobilities_at_rest_are_refused_with_the_instant():
    with pytest.raises(meca.MecaError, match="t = 0 s.*une seule mobilité"):
        simulate([POWERS, v.diff(t) - 1], {}, REST, 1)
