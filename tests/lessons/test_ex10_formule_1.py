"""Exercise 10: a racing car in a turn."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/10_formule_1")


def test_a_right_copy_is_accepted_throughout(nb):
    L, d, R, rho, V, beta_p, theta1_p = nb.L, nb.d, nb.R, nb.rho, nb.V, nb.beta_p, nb.theta1_p
    answers = {
        nb.q1: beta_p * nb.z0 + theta1_p * nb.u1,
        nb.q2: "b",
        nb.q3a: (beta_p * nb.z0, 0),
        nb.q3b: "c",
        nb.q4a: (theta1_p * nb.u1, 0),
        nb.q4b: "a",
        nb.q5: None,
        nb.q6: -nb.b * beta_p * nb.u1 + (nb.a * beta_p + R * theta1_p) * nb.v1,
        nb.q7: None,
        nb.q8: rho * beta_p,
        nb.q9: [-(rho + d) * V / (R * rho), -(rho - d) * V / (R * rho)],
        nb.q10: "d",
        nb.q11a: ["250 m", "-62,75 rad/s", "-62,25 rad/s"],
        nb.q11b: None,
        nb.q11c: ["11,8 m/s", "14,5 m/s", "13,5 m/s", "10,5 m/s"],
        nb.q12a: [L / (rho - d), L / (rho + d)],
        nb.q12b: "be",
    }
    assert_all_accepted(nb, answers)


def test_three_numerical_applications_share_one_heading(nb):
    assert nb.q11a._worked.count("Application numérique") == 1


def test_usual_mistakes_are_named(nb):
    outer, inner = nb.arriere.values()
    for question, answer, kind in [
        (nb.q1, nb.theta1_p * nb.u1, "known"),
        (nb.q4a, (nb.theta1_p * nb.S.x, 0), "basis"),
        (nb.q6, 0, "known"),
        (nb.q6, nb.glissement_1 + 2 * nb.b * nb.beta_p * nb.u1, "term_sign"),
        (nb.q9, [inner, outer], "swapped"),
        (nb.q9, [-outer, -inner], "known"),
        (nb.q11a, [250, -62.25, -62.75], "swapped"),
        (nb.q11a, [250, -31.375, -31.125], "known"),
        (nb.q12a, nb.tangentes[::-1], "swapped"),
    ]:
        assert question.check(answer).kind == kind, (question, question.check(answer))
    assert not nb.q11a.check([250, -62.5, -62.5]).correct


def test_each_wheel_follows_its_own_track_and_unrolls_its_length(nb):
    step = 1e-6
    for radius, speed in np.random.default_rng(10).uniform((4, 2), (250, 25), (10, 2)):
        hubs = radius + np.array([-1 + 3.6j, 1 + 3.6j, 1, -1])
        moved = hubs * (np.exp(1j * step * speed / radius) - np.exp(-1j * step * speed / radius))
        velocities = moved / (2 * step)
        steering, spins, slips = nb.roues(radius, speed)
        assert [1, 1j] @ nb.champ(speed, radius) == pytest.approx(velocities)
        assert -0.4 * spins * 1j * np.exp(1j * steering) == pytest.approx(velocities)
        assert not slips.any()


def test_parallel_wheels_slip_sideways_and_a_rigid_axle_lengthways(nb):
    steering, _, slips = nb.roues(8, 12, parallel=True)
    own = slips * np.exp(-1j * steering)
    assert own.imag == pytest.approx(0, abs=1e-9)
    assert own[0].real * own[1].real < 0 and not own[2:].any()
    assert nb.roues(8, 12, rigid=True)[2] == pytest.approx([0, 0, 1.5j, -1.5j])
    assert nb.roues(250, 25, rigid=True)[2] == pytest.approx([0, 0, 0.1j, -0.1j])


def test_the_plane_figures_are_drawn_in_the_solution(nb):
    page = nb.q1.check("?")._repr_markdown_()
    assert '<img src="data:image/svg+xml' in page
    assert page.count("rotation de") == 3


def test_numbers_in_the_prose(nb):
    outer, inner = nb.arriere_en_courbe.values()
    assert (nb.rayon_courbe, outer, inner) == pytest.approx((250, -62.75, -62.25))
    assert round(100 * (outer / inner - 1), 1) == 0.8
    assert np.round(np.degrees(nb.braquages(250)), 3).tolist() == [0.828, 0.822]
    assert np.round(np.degrees(nb.braquages(8)), 1).tolist() == [27.2, 21.8]
    assert round((nb.normes_en_epingle[0] - nb.normes_en_epingle[3]) / 1.5, 2) == 0.87
    assert sp.simplify(nb.jeantaud - 2 * nb.d / nb.L) == 0


@pytest.mark.parametrize(
    ("question", "typed", "right"),
    [
        ("q1", "β' z0 + θ1' u1", True),
        ("q1", "β' zS + θ'1 (cos ψ1 xS + sin ψ1 yS)", True),
        ("q1", "β' z0 + θ1' xS", False),
        ("q4a", ["θ1' u1", "0", "A1"], True),
        ("q4a", ["θ1' u1", "Rθ1' v1", "I1"], True),
        ("q4a", ["θ1' u1", "0", "I1"], False),
        ("q11a", ["250", "-62,75", "-62,25"], True),
        ("q11a", ["0,25 km", "-599,2 tr/min", "-594,4 tr/min"], True),
        ("q11a", ["250", "-63", "-62"], False),
    ],
)
def test_answers_typed_as_on_paper(nb, question, typed, right):
    verdict = getattr(nb, question).check(typed)
    assert verdict.kind != "form" and verdict.correct == right, verdict.message
