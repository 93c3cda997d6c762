"""Exercise 5: a quadrotor's take-off, and the gyroscopic couple when it rolls."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson
from scipy.spatial.transform import Rotation

import meca
from meca import t


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/05_drone")


def test_a_right_copy_is_accepted_throughout(nb):
    x1, y1, z1, Izz, d = nb.R1.x, nb.R1.y, nb.R1.z, nb.Izz, nb.d
    one = nb.Ixx + nb.m * d**2
    whole = nb.IS1 + 2 * one
    second, fourth = (
        [one * nb.alpha_pp * x1, Izz * spin.diff(t) * z1, -Izz * nb.alpha_p * spin * y1]
        for spin in (nb.beta2_p, nb.beta4_p)
    )
    gyroscopic = second[2] + fourth[2]
    answers = {
        nb.q1_equation: sp.Eq(4 * nb.F - nb.M * nb.g, nb.M * nb.z_pp),
        nb.q1_poussee: "0,6 N",
        nb.q2a: "3070 tr/min",
        nb.q2b: [643, 227],
        nb.q3: "b",
        nb.q4: nb.mh * nb.L**2 / 6 * sp.diag(1, 1, 2),
        nb.q5: one * nb.alpha_p * x1 + Izz * nb.beta2_p * z1,
        nb.q6: second[0] + second[1] + second[2],
        nb.q7: second,
        nb.q8: nb.IS1 * nb.alpha_pp * x1,
        nb.q9a: fourth[0] + fourth[1] + fourth[2],
        nb.q9b: whole * nb.alpha_pp * x1 + second[1] + fourth[1] + gyroscopic,
        nb.q9c: gyroscopic,
        nb.q10: d * (nb.F4 - nb.F2) / whole,
        nb.q11a: "d",
        nb.q11b: [nb.gamma * t, nb.gamma * t**2 / 2],
        nb.q12a: [24.9, "4,99 rad/s", "0,05 N·m"],
        nb.q12b: [0.24, 0.21],
        nb.q12c: "ce",
    }
    assert_all_accepted(nb, answers)


def test_answers_typed_as_on_paper(nb):
    for question, typed, kind in [
        (nb.q1_equation, "M z'' z0 = 4F z0 - Mg z0", "correct"),
        (nb.q1_equation, "M z'' = 4 k ω² - Mg", "correct"),
        (nb.q1_equation, "M z'' = F - Mg", "known"),
        (nb.q1_poussee, "0,24 kg × 10 m/s² / 4", "correct"),
        (nb.q2a, "3,2.10^2 rad/s", "correct"),
        (nb.q4, "diag(mh L²/6 ; mh L²/6 ; mh L²/3)", "correct"),
        (nb.q4, "diag(1/6 mh L² ; 1/6 mh L² ; 1/3 mh L²)", "correct"),
        (nb.q5, "(Iyy + md²)α' x0 + Izz β2' z2", "correct"),
        (nb.q11b, ["α'' t", "½γt²"], "correct"),
        (nb.q12b, ["0,24 Nm", "21 %"], "correct"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_usual_mistakes_are_named(nb):
    for question, answer, kind in [
        (nb.q1_poussee, 2.4, "known"),
        (nb.q2b, [557, 227], "method"),
        (nb.q4, nb.mh * nb.L**2 / 2 * sp.diag(1, 1, 2), "known"),
        (nb.q5, nb.Ixx * nb.alpha_p * nb.R1.x + nb.Izz * nb.beta2_p * nb.R1.z, "point"),
        (nb.q6, nb.roulis + nb.lacet, "missing_term"),
        (nb.q6, nb.roulis + nb.lacet - nb.gyroscopique, "term_sign"),
        (nb.q10, -nb.acceleration_roulis, "sign"),
        (nb.q11b, [nb.gamma * t, nb.gamma * t**2], "factor"),
    ]:
        assert question.check(answer).kind == kind, question


def test_take_off(nb):
    assert (nb.F0, nb.k) == pytest.approx((0.6, 5.80e-6), rel=1e-3)
    speeds = nb.omega_stationnaire, nb.omega_haut, nb.omega_bas
    assert speeds == pytest.approx((322, 643, 227), abs=0.5)


def test_the_trial(nb):
    assert (nb.acceleration_essai, nb.vitesse_essai) == pytest.approx((24.907, 4.9907), rel=2e-5)
    assert nb.norme_gyroscopique == pytest.approx(0.0499, abs=5e-5)
    assert nb.moment_essai == pytest.approx(0.24)
    assert round(100 * nb.part_gyroscopique) == 21


def test_three_point_masses_have_the_same_dynamic_moment(nb):
    mass, radius, arm, step = 0.04, 0.05, 0.2, 1e-4
    roll, spin = 0.3 + 2 * t + 4 * t**2, 1 + 9 * t - 3 * t**2

    def cloud(time):
        angles = float(spin.subs(t, time)) + 2 * np.pi * np.arange(3) / 3
        places = np.c_[radius * np.cos(angles), radius * np.sin(angles) - arm, np.zeros(3)]
        return Rotation.from_euler("x", float(roll.subs(t, time))).apply(places)

    accelerations = (cloud(step) - 2 * cloud(0) + cloud(-step)) / step**2
    expected = mass / 3 * np.cross(cloud(0), accelerations).sum(axis=0)
    values = {nb.m: mass, nb.d: arm, nb.Ixx: mass * radius**2 / 2, nb.Izz: mass * radius**2}
    values |= {nb.alpha: roll, nb.beta2: spin}
    assert meca.numeric(nb.delta_E2, [t], values, frame=nb.R0)(0) == pytest.approx(expected, 1e-4)


def test_the_figure_agrees_with_the_trial(nb):
    def ratio(way="même sens", inertia=10):
        values = {"speed_2": 400, "speed_4": 600, "inertia": inertia, "way": way}
        marks = list(nb.figure._draw(np.linspace(0, 1, 9), **values))
        return float(marks[-1].texts[0].split()[0].replace(",", "."))

    assert nb.moment_liaison(4.9907, 400, 600, 10e-6) == pytest.approx(-0.0499, abs=5e-5)
    assert ratio() == 21
    assert ratio(inertia=20) == pytest.approx(2 * ratio(), abs=1)
    assert ratio("sens contraires") == pytest.approx(ratio() / 5, abs=0.1)
