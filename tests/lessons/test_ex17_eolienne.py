"""The yaw torque, against a point mass that is moved with numpy."""

import numpy as np
import pytest
from clouds import rate
from lessons import assert_all_accepted, lesson

from meca import t

SPIN = 3 * np.pi


@pytest.fixture(scope="module")
def n():
    return lesson("exercices/17_eolienne")


def ice_torque(time, yaw=lambda time: 0, spin=SPIN):
    def place(s):
        flat = (1.5 + 2.5j * np.cos(spin * s)) * np.exp(1j * yaw(s))
        return np.array([flat.real, flat.imag, 2.5 * np.sin(spin * s)])

    return 5 * np.cross(place(time), rate(lambda s: rate(place, s), time))[2]


def peak(rpm):
    return max(abs(ice_torque(s, spin=rpm * np.pi / 30)) for s in np.linspace(0, 60 / rpm, 9))


def test_the_torque_while_it_yaws(n):
    yaw, time = np.polynomial.Polynomial([0.2, 0.7, 0.4]), 0.31
    state = {n.psi.diff(t, k): yaw.deriv(k)(time) for k in (1, 2)} | {n.theta: SPIN * time}
    found = n.couple.value.xreplace(n.eolienne.data | state)
    assert float(found) == pytest.approx(ice_torque(time, yaw) + 0.8 * (90 + 210 + 120 * 1.5**2))


def test_the_figure_and_what_is_said_of_it(n):
    (figure,) = n.all_figures
    generator, torque, *_ = (mark.points[0, :, 1] for mark in figure._marks if mark.curve)
    assert torque == pytest.approx([ice_torque(s) for s in np.linspace(0, 2 / 3, 97)], abs=0.01)
    assert np.ptp(generator) / 2 == pytest.approx(123, abs=0.5)
    figure.update(m=0, psi_dot=10, liaison="M 1→2")
    _, torque, gyroscopic, _ = (mark.points[0, :, 1] for mark in figure._marks if mark.curve)
    figure._act([{"reset": True}])
    assert not torque.any()
    assert gyroscopic == pytest.approx(660, abs=3)


def test_a_students_answers(n):
    ice = "m ((a² + r² cos²θ) ψ'' - 2 r² Ω ψ' sin θ cos θ - a r Ω² cos θ)"
    assert peak(70) == pytest.approx(1008, abs=1)
    assert peak(80) > 1200
    answers = {
        n.q1: "0 – 1 : pivot en O d’axe z0 ; 1 – 2 : pivot en G d’axe x1",
        n.q2: "0 → 1 ; pesanteur → 1 ; pesanteur → 2 ; pesanteur → 3 ; motoréducteur (0 → 1) ; "
        "vent → 2",
        n.q3: "{1 + 2} : moment en O selon z0",
        n.q4: "(B + M2 a²) ψ''",
        n.q5: "a ψ' y1 + r Ω z2 - r ψ' cos θ x1",
        n.q6: ice,
        n.q7: f"(J + B + M2 a²) ψ'' + {ice}",
        n.q8: peak(90),
        n.q9: 90 * np.sqrt(1200 / peak(90)),
        n.q10: "c",
    }
    assert_all_accepted(n, answers)
