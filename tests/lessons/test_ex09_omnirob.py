"""Exercise 9: a robot on four Mecanum wheels."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson

import meca
from meca import t

RPM = 30 / np.pi


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/09_omnirob")


def test_a_right_copy_is_accepted_throughout(nb):
    R, ell, lam, x, y = nb.R, nb.ell, nb.lam, nb.R3.x, nb.R3.y
    Vx, Vy, omega, wm, k, h = nb.Vx, nb.Vy, nb.omega, nb.wm, lam + ell, nb.r / sp.sqrt(2)
    a, b, c, d = nb.moteurs
    answers = {
        nb.q1: "c",
        nb.q2: h * nb.w1a * (sp.cos(nb.theta2a) * x + y),
        nb.q3: R * a * y,
        nb.q4: (Vx - lam * omega) * x + (Vy + ell * omega) * y,
        nb.q5: (nb.Vx_p - omega * Vy - lam * nb.omega_p - ell * omega**2) * x
        + (nb.Vy_p + omega * Vx + ell * nb.omega_p - lam * omega**2) * y,
        nb.q6a: [lam * omega - h * nb.w1a, -R * a - h * nb.w1a - ell * omega],
        nb.q6b: [[0, -h, lam], [-R, -h, -ell], [0, 0, 1]],
        nb.q7: [R * (a - b + c - d) / 4, -R * (a + b + c + d) / 4, R * (b + c - a - d) / (4 * k)],
        nb.q8: [
            (Vx - Vy - k * omega) / R,
            (-Vx - Vy + k * omega) / R,
            (Vx - Vy + k * omega) / R,
            (-Vx - Vy - k * omega) / R,
        ],
        nb.q9a: [0, 0, wm, -R * wm / 2],
        nb.q9b: [-wm, wm, -wm, R * wm / k],
        nb.q9c: (nb.V * (sp.cos(nb.phi) + sp.sin(nb.phi)) - k * omega) / R,
        nb.q10a: sp.Eq(a + b, c + d),
        nb.q10b: "acd",
    }
    assert_all_accepted(nb, answers)


def test_the_direct_model_may_use_three_motors_but_not_its_own_unknowns(nb):
    a, b, c, d = nb.moteurs
    shorter = [nb.R * (a - d) / 2, -nb.R * (a + b) / 2, nb.R * (c - a) / (2 * (nb.lam + nb.ell))]
    assert nb.q7.check(shorter).correct
    assert not nb.q7.check([nb.Vx, nb.Vy, nb.omega]).correct


def test_the_rim_and_the_chassis_share_their_basis_once_its_angle_is_zero(nb):
    assert nb.q3.check(nb.R * nb.w2a * nb.R2.y).correct


def test_usual_mistakes_are_named(nb):
    x, y, h = nb.R3.x, nb.R3.y, nb.r * nb.w1a / sp.sqrt(2)
    rates = (nb.Vx_p - nb.lam * nb.omega_p) * x + (nb.Vy_p + nb.ell * nb.omega_p) * y
    for question, answer, kind in [
        (nb.q2, h * (x + y), "small_angle"),
        (nb.q2, h * (y - sp.cos(nb.theta2a) * x), "known"),
        (nb.q3, -nb.R * nb.w2a * y, "sign"),
        (nb.q4, nb.Vx * x + nb.Vy * y, "point"),
        (nb.q4, 0, "known"),
        (nb.q4, (nb.Vx + nb.lam * nb.omega) * x + (nb.Vy - nb.ell * nb.omega) * y, "point"),
        (nb.q6b, nb.jacobienne_a.T, "known"),
        (nb.q5, rates, "missing_term"),
        (nb.q5, rates - nb.omega**2 * (nb.ell * x + nb.lam * y), "known"),
        (nb.q6b, nb.jacobienne_a[:, [1, 0, 2]], "known"),
        (nb.q9c, (nb.V - (nb.lam + nb.ell) * nb.omega) / nb.R, "method"),
    ]:
        assert question.check(answer).kind == kind, (question, question.check(answer))


def test_a_wrong_speed_is_followed_into_the_jacobian(nb):
    nb.q6a.check(["λω - r ω1a/√2", "R ω2a - r ω1a/√2 - ℓω"])
    verdict = nb.q6b.check([["0", "-r/√2", "λ"], ["R", "-r/√2", "-ℓ"], ["0", "0", "1"]])
    assert nb.q6a.check(nb.par_la_roue_a).correct
    assert "earlier" in verdict.faults


def test_four_contacts_make_a_plane_joint_with_one_too_many(nb):
    support = nb.appuis()
    assert (support.equivalent(nb.R0, nb.R3).kind, support.hyperstatism) == ("appui plan", 1)


def test_the_acceleration_is_the_second_derivative_of_the_position(nb):
    velocity = meca.velocity(nb.O3, nb.R3, nb.R0)
    laws = {nb.Vx: velocity.dot(nb.R3.x), nb.Vy: velocity.dot(nb.R3.y), nb.omega: nb.phi.diff(t)}
    for axis in (nb.R0.x, nb.R0.y):
        place = meca.position(nb.R0.origin, nb.I1a).dot(axis)
        assert meca.tidy(nb.acceleration_30.dot(axis) - place.diff(t, 2), laws) == 0


def test_no_drawn_roller_slips_along_its_axis_on_the_drawn_path(nb):
    time, step = 1.3, 1e-6
    for vx, vy, spin in np.random.default_rng(9).uniform(-1, 1, (10, 3)):
        speeds = nb.modele_inverse(vx, vy, spin)
        assert nb.modele_direct(*speeds) == pytest.approx([vx, vy, spin])
        before, after = (
            nb.trajet(instant, vx + 1j * vy, spin) + nb.hubs * np.exp(1j * spin * instant)
            for instant in (time - step, time + step)
        )
        rims = (after - before) / (2 * step) * np.exp(-1j * spin * time) + 0.2j * speeds
        assert (rims * np.exp(-1j * nb.slants)).real == pytest.approx(0, abs=1e-7)


def test_motors_at_odds_only_make_the_rollers_slip(nb):
    assert nb.modele_direct(-1, -1, 1, 1) == pytest.approx(0)
    assert abs(nb.glissements(-1, -1, 1, 1)) == pytest.approx(0.2 / np.sqrt(2))
    slipping = [name for name, w in nb.recipes.items() if abs(nb.glissements(*w)).max() > 1e-9]
    assert slipping == ["en désaccord"]


def test_numbers_in_the_prose(nb):
    def motors(speed, degrees):
        order = speed * np.exp(1j * np.radians(degrees))
        return np.round(abs(nb.modele_inverse(order.real, order.imag, 0)) * RPM, 1).tolist()

    assert round(100 * nb.ondulation, 2) == 14.07
    assert motors(0.4, 90) == motors(0.4, 0) == [19.1] * 4
    assert motors(0.4, 45) == [0, 27.0, 0, 27.0]
    assert max(motors(0.29, 45)) < 20 < max(motors(0.30, 45))
    assert np.sign(nb.modele_inverse(1, 0, 0)).tolist() == [1, -1, 1, -1]


@pytest.mark.parametrize(
    ("question", "typed", "right"),
    [
        ("q2", "(√2/2) r ω1a (cos θ2a x3 + y3)", True),
        ("q2", "r w1a (cos αa y3 - sin αa cos θ2a x3)", True),
        ("q2", "r θ1a' (cos(θ2a) x3 + y3)/√2", True),
        ("q2", "0,707 r ω_1a (cos θ_2a x3 + y3)", True),
        ("q2", "r ω1a (cos αa y3 + sin αa cos θ2a x3)", False),
        ("q3", "R ω2a y3", True),
        ("q3", "R θ2a' y3", True),
        ("q3", "Rw2a y2", True),
        ("q3", "-R θ2a' y3", False),
        ("q3", "0", False),
        ("q4", "(VRX - λω) x3 + (VRY + ℓω) y3", True),
        ("q4", "(V_RX - lambda φ') x3 + (V_RY + l phi') y3", True),
        ("q4", "(VRX - ℓω) x3 + (VRY + λω) y3", False),
        ("q9a", ["0", "0", "ωm", "-Rωm/2"], True),
        ("q9a", ["0", "0", "ω2b", "-R wm/2"], True),
        ("q9a", ["0", "0", "ωm", "Rωm/2"], False),
        ("q9c", "(V(cos φ + sin φ) - (λ+l)φ')/R", True),
        ("q9c", "(√2 V sin(φ+π/4) - (λ+l)ω)/R", True),
        ("q9c", "(VRX-VRY-(λ+l)ω)/R", False),
    ],
)
def test_answers_typed_as_on_paper(nb, question, typed, right):
    verdict = getattr(nb, question).check(typed)
    assert verdict.kind != "form" and verdict.correct == right, verdict.message


def test_a_motor_turned_backwards_is_not_blamed_on_a_force(nb):
    verdict = nb.q9b.check(["ω_m", "ω_m", "-ω_m", "R ω_m/(λ + ℓ)"])
    assert verdict.kind == "sign" and "force" not in verdict.message
