"""Exercise 1: a gear rolling in a cradle."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson
from scipy.special import ellipk

import meca


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/01_mesure_inertie")


def readouts(figure, **values):
    defaults = {name: control.value for name, control in figure._controls.items()}
    marks = list(figure._draw(np.linspace(0, 1, 321), **(defaults | values)))
    return [mark.texts[0] for mark in marks[-2:]]


def test_a_right_copy_is_accepted_throughout(nb):
    R, r, M, I2, g, T, N, alpha = nb.R, nb.r, nb.M, nb.I2, nb.g, nb.T, nb.N, nb.alpha
    x1, z1, y0, rate, rate2 = nb.R1.x, nb.R1.z, nb.R0.y, nb.alpha_p, nb.alpha_pp
    answers = {
        nb.q1_C: (R - r) * rate * x1,
        nb.q1_J: ((R - r) * rate + r * nb.beta_p) * x1,
        nb.q2: sp.Eq(r * nb.beta_p, -(R - r) * rate),
        nb.q3: "3935 g",
        nb.q4: (R - r) * (rate2 * x1 - rate**2 * z1),
        nb.q5: -I2 * (R - r) / r * rate2 * y0,
        nb.q6: [
            meca.Torsor(M * g * nb.R0.z, 0, nb.C),
            meca.Torsor(T * x1 - N * z1, r * T * y0, nb.C),
        ],
        nb.q7: [
            sp.Eq(T - M * g * sp.sin(alpha), M * (R - r) * rate2),
            sp.Eq(N - M * g * sp.cos(alpha), M * (R - r) * rate**2),
            sp.Eq(r * T, I2 * nb.beta_pp),
        ],
        nb.q8: sp.Eq((M * r**2 + I2) * (R - r) * rate2, -M * g * r**2 * sp.sin(alpha)),
        nb.q9_pulsation: g / (R - r) / (1 + I2 / (M * r**2)),
        nb.q9_loi: nb.alpha0 * sp.cos(nb.omega0 * meca.t),
        nb.q10: "0,0274 kg·m²",
        nb.q11: [5.14e-5, 0.02736],
        nb.q12: "8,9°",
    }
    assert_all_accepted(nb, answers)


def test_answers_typed_as_on_paper(nb):
    for question, typed, kind in [
        (nb.q1_C, "-r β' x1", "correct"),
        (nb.q2, "((R-r)α' + rβ') x1 = 0", "correct"),
        (nb.q3, "3,9 kg", "correct"),
        (nb.q3, "3,8 kg", "known"),
        (nb.q6, ["{Mg z0 ; -Mg(R-r) sin α y0}O", "{T x1 - N z1 ; 0}J"], "correct"),
        (nb.q7, ["Mg z0 + T x1 - N z1 = M(R-r)(α'' x1 - α'² z1)", "rT = I2 β''"], "correct"),
        (nb.q8, "(M + I2/r²)(R-r)α'' + Mg α = 0", "small_angle"),
        (nb.q9_loi, "α(t) = α0 cos(w0 t)", "correct"),
        (nb.q11, ["51 kg.mm²", "27,36 g.m²"], "correct"),
        (nb.q12, "0,156 rad", "correct"),
        (nb.q12, "α0 ≤ 8,9°", "correct"),
        (nb.q9_pulsation, "ω0² = M g r²/((I2 + M r²)(R-r))", "correct"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_usual_mistakes_are_named(nb):
    R, r, M, g, x1 = nb.R, nb.r, nb.M, nb.g, nb.R1.x
    for question, answer, kind in [
        (nb.q1_J, R * nb.alpha_p * x1, "known"),
        (nb.q1_J, 0, "known"),
        (nb.q4, (R - r) * nb.alpha_pp * x1, "missing_term"),
        (nb.q7, list(nb.equations_planes)[:2], "missing_equation"),
        (nb.q8, sp.Eq((R - r) * nb.alpha_pp, -g * sp.sin(nb.alpha)), "missing_term"),
        (nb.q9_pulsation, sp.sqrt(M * g / (R - r) / (M + nb.I2 / r**2)), "homogeneity"),
        (nb.q9_loi, nb.alpha0 * sp.sin(nb.omega0 * meca.t), "known"),
        (nb.q12, "8,5°", "known"),
    ]:
        assert question.check(answer).kind == kind, question
    assert not nb.q11.check([5.14e-5, 0.027415]).correct  # the cylinders were not taken off


def test_the_measure(nb):
    assert nb.masse == pytest.approx(3.9346, abs=5e-5)
    assert nb.inertie_piece == pytest.approx(0.027415, abs=5e-7)
    assert nb.inertie_roue == pytest.approx(0.027364, abs=5e-7)
    assert nb.angle_limite == pytest.approx(8.92, abs=5e-3)


def test_the_equation_of_motion_keeps_the_energy(nb):
    arm = nb.R - nb.r
    speed = arm * nb.alpha_p
    energy = (nb.M + nb.I2 / nb.r**2) * speed**2 / 2 - nb.M * nb.g * arm * sp.cos(nb.alpha)
    assert sp.expand(energy.diff(meca.t) - speed * nb.mouvement.lhs) == 0


def test_the_figure_repeats_the_measure_and_slips_at_the_limit(nb):
    bench = {"inertia": 27.4, "friction": 0.15}
    period, contact = readouts(nb.figure, **bench, start=5)
    assert period.startswith("4,06") and "roule" in contact
    assert "roule" in readouts(nb.figure, **bench, start=8.9)[1]
    assert "glisse" in readouts(nb.figure, **bench, start=9)[1]
    assert not readouts(nb.figure)[0].startswith("4,0")


def test_numbers_in_the_prose(nb):
    def lengthening(degrees):
        return 2 / np.pi * ellipk(np.sin(np.radians(degrees) / 2) ** 2)

    def measured(period):
        return float(nb.formule_I2.subs({**nb.mesures, nb.tau: period})) / nb.inertie_piece

    assert round(100 * (1 - 3.617 / nb.masse)) == 8
    assert round(100 * nb.inertie_cylindres / nb.inertie_piece, 1) == 0.2
    assert round(1e3 * nb.masse * 0.018**2, 1) == 1.3
    assert round(measured(4.07), 3) == 1.005
    assert round(lengthening(nb.angle_limite), 4) == 1.0015
    assert round(lengthening(35), 3) == 1.024
    assert round(measured(4.06 * lengthening(35)), 2) == 1.05


def test_a_wrong_equation_is_followed_through_two_solvings(nb):
    nb.q2.check("R α' + r β' = 0")
    verdict = nb.q8.check("(M(R-r) + I2 R/r²)α'' + Mg sin α = 0")
    assert nb.q2.check("(R-r)α' = -rβ'").correct
    assert verdict.faults == ("earlier", "relative_angle")


def test_a_number_that_is_a_known_mistake_is_followed(nb):
    assert nb.q3.check("3,776").kind == "known"
    verdict = nb.q10.check(0.027415 * 3.776 / 3.9346)  # I₂ is in proportion to M
    assert nb.q3.check("M = 3,935 kg").correct
    assert verdict.faults == ("earlier",)
