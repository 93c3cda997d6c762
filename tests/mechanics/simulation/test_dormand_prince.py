"""Motions as a browser integrates them, against closed forms."""

import sys

import numpy as np
import pytest
import sympy as sp

import meca
from meca import t
from meca.mechanics.simulation import integration
from meca.mechanics.simulation.dormand_prince import DormandPrince

x, y = meca.variables("x y")
TIMES = np.linspace(0, 10, 1001)


@pytest.fixture
def without_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.integrate", None)
    integration._method.cache_clear()
    assert integration._method() is DormandPrince
    yield
    integration._method.cache_clear()


def test_a_forced_and_coupled_motion_follows_its_closed_form(without_scipy):
    equations = [
        sp.Eq(x.diff(t, 2) + y.diff(t, 2) + 9 * x, 8 * sp.cos(t) + 4 * y),
        sp.Eq(y.diff(t, 2) + 2 * y.diff(t), 0),
    ]
    motion = meca.simulate(equations, {}, {x: 2, x.diff(t): 0, y: 1, y.diff(t): -2}, TIMES)
    assert motion[y] == pytest.approx(np.exp(-2 * TIMES), abs=1e-6)
    assert motion[x] == pytest.approx(np.cos(TIMES) + np.cos(3 * TIMES), abs=1e-6)


def test_a_motion_that_diverges_is_refused(without_scipy):
    with pytest.raises(meca.MecaError, match="diverge"):
        meca.simulate(sp.Eq(x.diff(t), x**2), {}, {x: 1}, TIMES)


def test_the_state_between_two_steps_is_as_good_as_at_their_ends():
    def slope(_, state):
        return [state[1], -state[0]]

    solver = DormandPrince(slope, 0, np.array([0, 1]), 6, rtol=1e-8, atol=1e-8, max_step=6)
    steps = 0
    while solver.status == "running":
        start, steps = solver.t, steps + 1
        solver.step()
        times = np.linspace(start, solver.t, 5)
        assert solver.dense_output()(times)[0] == pytest.approx(np.sin(times), abs=1e-7)
    assert solver.t == 6 and steps < 100
