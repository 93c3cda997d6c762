"""Exercise 3: a reel turner, whose given inertia matrix is impossible."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson

import meca


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/03_retourneur")


def half_turn(nb, duration):
    """Static torque, torque by each reading, and the frame's Y and Z."""
    return nb.etat(*nb.lois(np.linspace(0, duration, 97), duration), 6.5, 0.35)


def test_a_right_copy_is_accepted_throughout(nb):
    axial = nb.MB * (nb.De**2 + nb.Di**2) / 8
    across = axial / 2 + nb.MB * nb.h**2 / 12
    weights = (nb.MR * nb.yR + nb.MB * nb.yB) * nb.g * sp.cos(nb.theta)
    answers = {
        nb.q1_matrice: sp.diag(across, across, axial),
        nb.q1_axe: "0,852 kg·m²",
        nb.q2: 1.2,
        nb.q3: "adef",
        nb.q4: nb.J * nb.theta_pp + weights,
        nb.q5: -0.53,
        nb.q6: 2.08,
    }
    assert_all_accepted(nb, answers)
    assert nb.q4.check((nb.A + across + nb.MB * nb.yB**2) * nb.theta_pp + weights).correct


def test_answers_typed_as_on_paper(nb):
    for question, typed, kind in [
        (nb.q1_axe, "0,85", "correct"),
        (nb.q4, "Cm = (A + JB) θ'' + g cos θ (MR yR + MB yB)", "correct"),
        (nb.q4, "J θ''", "missing_term"),
        (nb.q5, "−0,53 kg.m²", "correct"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_usual_mistakes_are_named(nb):
    axial = nb.MB * (nb.De**2 - nb.Di**2) / 8
    across = axial / 2 + nb.MB * nb.h**2 / 12
    for question, answer, kind in [
        (nb.q1_matrice, sp.diag(across, across, axial), "known"),
        (nb.q1_axe, 0.0553, "huygens"),
        (nb.q1_axe, 0.896, "method"),
        (nb.q2, 2.08, "known"),
        (nb.q4, nb.couple.subs(sp.cos(nb.theta), sp.sin(nb.theta)), "sine_cosine"),
        (nb.q5, 1.23, "huygens"),
        (nb.q6, 1.2, "huygens"),
    ]:
        assert question.check(answer).kind == kind, question


def test_whoever_adds_huygens_term_is_not_told_that_they_subtracted_it(nb):
    verdict = nb.q5.check(0.35 + 22 * 0.2**2)
    assert verdict.faults == ("huygens_sign",)
    diagnosis, _, advice = verdict.message.partition("a le mauvais signe")
    assert "retranch" not in diagnosis and "on le retranche en y revenant" in advice


def test_the_reel(nb):
    expected = np.diag([0.055293, 0.055293, 0.10018])
    assert np.array(nb.matrice_chiffree, dtype=float) == pytest.approx(expected, rel=5e-5)
    assert nb.inertie_bobine == pytest.approx(0.85154, abs=5e-6)


def test_the_torque_by_both_readings(nb):
    assert (nb.total_en_O, nb.total_en_G) == pytest.approx((1.2015, 2.0815), abs=5e-5)
    for torque, inertia in ((nb.couple_en_O, 1.2015), (nb.couple_en_G, 2.0815)):
        value = meca.numeric(torque, [nb.theta, nb.theta_pp], nb.donnees)(0.7, 3)
        assert value == pytest.approx(3 * inertia + 6.675 * 9.81 * np.cos(0.7), rel=1e-5)


def test_only_the_reading_at_the_centre_is_possible(nb, recwarn):
    assert [warning.category for warning in nb.alertes] == [meca.MecaWarning]
    assert nb.moment_central == pytest.approx(0.35 - 0.88)
    nb.lu_en_G.inertia.subs(nb.donnees)
    assert not recwarn


def test_the_frame_accelerates_the_centres(nb):
    time = np.linspace(0, 1.2, 2001)
    motion = nb.lois(time, 1.2)
    moment = 6.675 * np.exp(1j * motion[0])  # sum of m OG, as y + i z
    expected = np.gradient(np.gradient(moment, time), time) + 28.5j * 9.81
    *_, Y, Z = nb.etat(*motion, 6.5, 0.35)
    assert (Y + 1j * Z)[2:-2] == pytest.approx(expected[2:-2], abs=0.01)


def test_numbers_in_the_prose(nb):
    def gap(duration):
        _, at_O, at_G, *_ = half_turn(nb, duration)
        return round(100 * (at_G.max() / at_O.max() - 1))

    assert round(100 * 6.5 * 0.35**2 / nb.inertie_bobine) == 94
    assert round(100 * (nb.total_en_G / nb.total_en_O - 1)) == 73
    assert (gap(4), gap(0.7)) == (1, 32)
    assert half_turn(nb, 0.965)[4][48] < 0 < half_turn(nb, 0.975)[4][48]
