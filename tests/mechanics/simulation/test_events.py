"""A short push from rest must give the speed that its area says."""

import numpy as np
import pytest
import sympy as sp

import meca
from meca import simulate, t

k, T = meca.parameters("k T")
x, y, z = meca.variables("x y z")
v, w, rise = x.diff(t), y.diff(t), z.diff(t)
ROOT_PI = np.sqrt(np.pi)


def gate(condition):
    return sp.Piecewise((1, condition), (0, True))


def pulses(u):
    """Shapes about u = 0, each with its area."""
    return {
        "gate": (gate((u > 0) & (u < 1)), 1),
        "square": (gate(u**2 < 1), 2),
        "triangle": (sp.Max(0, 1 - abs(u)), 1),
        "half disc": (sp.Piecewise((sp.sqrt(1 - u**2), abs(u) < 1), (0, True)), np.pi / 2),
        "bell": (sp.exp(-(u**2)), ROOT_PI),
        "quotient": (1 / (1 + u**2) ** 2, np.pi / 2),
        "two fronts": (sp.tanh(u) - sp.tanh(u - 2), 4),
        "decay": (sp.Piecewise((sp.exp(-u), u > 0), (0, True)), 1),
    }


@pytest.mark.parametrize("name", pulses(t))
@pytest.mark.parametrize("u", [1000 * t - 3330, 50 * x - 3330], ids=["time", "place"])
def test_a_pulse_of_a_millisecond_in_ten_seconds(name, u):
    shape, area = pulses(u)[name]
    laws = [v.diff(t), rise.diff(t) - k]
    motion = simulate(laws, {k: 1000 * shape}, {x: 0, v: 20, z: 0, rise: 0}, [0, 10])
    assert motion[rise][-1] == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize(
    ("push", "gain"),
    [
        (100 * gate(sp.Mod(t + 0.333, 1) < 0.005), 5),
        (100 * gate(t + 0.4 - sp.floor(t + 0.4) > 0.999), 1),
        (gate(sp.sin(8 * sp.pi * t) > np.cos(0.01)), 10 * 0.01 / np.pi),
        (1000 * sp.exp(-(((sp.Mod(t, 1) - 0.77) / 0.001) ** 2)), 10 * ROOT_PI),
        (sp.exp(-((sp.sin(t - 0.5) / 0.001) ** 2)), 4e-3 * ROOT_PI),
        (1e9 * gate((t > 9.1) & (t < 9.100001)), 1000),
    ],
)
def test_periodic_and_violent_pulses(push, gain):
    motion = simulate(v.diff(t) - push, {}, {x: 0, v: 0}, 10)
    assert motion[v][-1] == pytest.approx(gain, rel=1e-4)


def test_a_small_patch_that_is_only_clipped():
    """At 1 m/s along both axes, the chord is 0.8 √2 cm off the centre of a disc of 1.2 cm."""
    patch = gate((x - 5.016) ** 2 + (y - 5) ** 2 < 0.012**2)
    start = {x: 0, v: 1, y: 0, w: 1, z: 0}
    motion = simulate([v.diff(t), w.diff(t), rise - patch], {}, start, 10)
    assert motion[z][-1] == pytest.approx(2 * np.sqrt(0.012**2 - 0.016**2 / 2) / 2**0.5, rel=1e-4)


def test_a_rough_strip_takes_its_work_and_a_tap_frees_a_stuck_block():
    strip = meca.Friction(T, v, 10, 2 * gate((x > 33.3) & (x < 33.4)))
    crossed = simulate(v.diff(t) - T, {}, {x: 0, v: 10}, 10, friction=strip)
    assert crossed[v][-1] ** 2 == pytest.approx(100 - 2 * 20 * 0.1)
    tap, floor = 1001 * gate(sp.Mod(t + 2.2, 6) < 0.001), meca.Friction(T, v, 10, 0.1)
    moved = simulate(v.diff(t) - T - tap, {}, {x: 0, v: 0}, [0, 8], friction=floor)
    assert moved[x][-1] == pytest.approx(0.5 + 0.0005, rel=1e-4)


def test_a_switch_that_the_motion_settles_on_does_not_stall_it():
    law = v.diff(t) + 20 * v + v * abs(v) + sp.tanh(100 * v) + 400 * x
    assert simulate(law, {}, {x: 1, v: 0}, 100)[x][-1] == pytest.approx(0, abs=1e-9)
