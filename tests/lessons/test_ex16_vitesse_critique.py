"""Exercise 16, against the motion of the centre of mass integrated in time."""

import numpy as np
import pytest
from lessons import assert_all_accepted, lesson
from scipy.integrate import solve_ivp

MASS, OFFSET, STIFFNESS = 4, 1e-4, 4e4


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/16_vitesse_critique")


def integrated(times, speed=0.0, gain=0.0, damping=0.05):
    """C in mm, and the disc's angle. The state is that of G, so no inertial term is written."""

    def arm(time):
        return OFFSET * np.exp(1j * (speed * time + gain * time**2 / 2))

    def slope(time, state):
        centre, velocity = state[0] - arm(time), state[1] - 1j * (speed + gain * time) * arm(time)
        return state[1], -(STIFFNESS * centre + 800 * damping * velocity) / MASS

    start = [OFFSET + 0j, 1j * speed * OFFSET]
    path = solve_ivp(slope, (0, times[-1]), start, "DOP853", times, rtol=1e-7, atol=1e-12).y[0]
    return 1e3 * (path - arm(times)), arm(times) / OFFSET


def settled(rpm, damping=0.05):
    centre, turn = integrated(np.array([0.12 / damping]), rpm * np.pi / 30, damping=damping)
    return (centre / turn)[0]


def test_a_right_copy_typed_as_on_paper(nb):
    answers = {
        nb.q1: "x'' x0 + y'' y0 - e ω² x1",
        nb.q2: ["m x'' + c x' + k x = m e ω² cos ωt", "m y'' + c y' + k y = m e ω² sin θ"],
        nb.q3: "955",
        nb.q4: ["e r²/√((1 - r²)² + (2ζr)²)", "2ζr/(1 - r²)"],
        nb.q5: ["1", "0,111 mm"],
        nb.q6: "c",
        nb.q7: "1/√((1 - r²)² + 4ζ²r²)",
        nb.q8: "288",
        nb.q9: "ac",
    }
    assert_all_accepted(nb, answers)


def test_usual_mistakes_are_named(nb):
    for question, typed, kind in [
        (nb.q1, "x'' x0 + y'' y0 + e ω² x1", "term_sign"),
        (nb.q3, "100", "factor"),
        (nb.q4, ["e r²/√((1 - r²)² + (2ζr)²)", "2ζr/(r² - 1)"], "known"),
    ]:
        assert question.check(typed).kind == kind, typed


@pytest.mark.parametrize(("rpm", "damping"), [(500, 0.2), (955, 0.05), (1400, 0.5), (3000, 0.05)])
def test_the_whirl_is_where_the_motion_settles(nb, rpm, damping):
    assert nb.whirl(rpm, damping)[0] == pytest.approx(settled(rpm, damping), rel=1e-3)


def test_numbers_in_the_prose(nb):
    assert abs(settled(9000, 0.2) + 0.1) < 0.005
    assert round(40 * abs(settled(3000)), 1) == 4.4
    rigid = MASS * OFFSET * (288 * np.pi / 30) ** 2
    assert 40 * abs(settled(288)) / rigid == pytest.approx(1.1, abs=0.002)
    assert 48 * 210e9 * np.pi * 0.01**4 / 64 / 0.5**3 == pytest.approx(STIFFNESS, rel=0.02)


def test_a_quick_start_passes_where_a_slow_one_touches(nb):
    peaks = []
    for duration in 0.2, 1:
        speeds, path = nb.demarrage(duration, 0.05)
        times = np.linspace(0, duration, len(path))
        assert path == pytest.approx(
            integrated(times, gain=2000 * np.pi / 30 / duration)[0], abs=2e-3
        )
        assert speeds[abs(path).argmax()] > 1000
        peaks.append(abs(path).max())
    assert peaks[0] < 0.6 < peaks[1] < 1


def test_the_unbalance_left_out_is_named(nb):
    free = ["m x'' + c x' + k x = 0", "m y'' + c y' + k y = 0"]
    assert "non de $C$" in nb.q2.check(free).message
    assert "croît" in nb.q4.check(["e/√((1 - r²)² + 4ζ²r²)", "2ζr/(1 - r²)"]).message
