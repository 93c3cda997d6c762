"""Exercise 8: the Geneva drive of a jar-capping machine."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson

import meca

TURN = np.radians(np.linspace(0, 360, 36001))


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/08_capsuleuse")


def slip(nb):
    return nb.R * nb.alpha_p * sp.cos(nb.alpha - nb.beta) + nb.r * (nb.alpha_p - nb.beta_p)


def test_a_right_copy_is_accepted_throughout(nb):
    L, R, r, lam, R1, R2, z = nb.L, nb.R, nb.r, nb.lam, nb.R1, nb.R2, nb.R0.z
    alpha, beta, alpha_p, beta_p = nb.alpha, nb.beta, nb.alpha_p, nb.beta_p
    square = R**2 + L**2 - 2 * R * L * sp.sin(alpha)
    normal = lam * beta_p + R * alpha_p * sp.sin(alpha - beta)
    answers = {
        nb.q1a: "acd",
        nb.q1b: [-sp.sin(alpha), sp.cos(alpha), sp.cos(beta), sp.sin(beta)],
        nb.q2: [R * sp.cos(alpha) / (L - R * sp.sin(alpha)), sp.sqrt(square)],
        nb.q3a: "c",
        nb.q3b: alpha_p * R * (R - L * sp.sin(alpha)) / square,
        nb.q3c: "352,5 tr/min",
        nb.erreur_1: "b",
        nb.q4: (alpha_p * z, -alpha_p * (R * R1.x + r * R2.x)),
        nb.q5: (beta_p * z, beta_p * (lam * R2.y - r * R2.x)),
        nb.q6: slip(nb) * R2.x + normal * R2.y,
        nb.q7a: "b",
        nb.q7b: sp.Eq(normal, 0),
        nb.erreur_2: -nb.lam_p + r * (alpha_p - beta_p),
        nb.q8: None,
        nb.q9: "c",
        nb.q10: "d",
        nb.q11a: -(r * nb.gamma_p + slip(nb)) * R2.x - normal * R2.y,
        nb.q11b: -slip(nb) / r,
        nb.q12: "385 tr/min",
        nb.q13: ["102,5 mm", "24,14 tr/min"],
    }
    assert_all_accepted(nb, answers)


def test_forms_that_use_the_closure_are_accepted(nb):
    spin = nb.alpha_p - nb.beta_p
    for question, answer in [
        (nb.q5, meca.Torsor(nb.beta_p * nb.R0.z, 0, nb.B)),
        (nb.q6, (nb.r * spin - nb.lam_p) * nb.R2.x),
        (nb.q11a, -(nb.r * nb.gamma_p + slip(nb)) * nb.R2.x),
        (nb.q11b, nb.lam_p / nb.r - spin),
    ]:
        assert question.check(answer).correct, question


def test_usual_mistakes_are_named(nb):
    R2, z = nb.R2, nb.R0.z
    differentiated = nb.lam_p * R2.x + nb.beta_p * (nb.lam * R2.y - nb.r * R2.x)
    for question, answer, kind in [
        (nb.q2, [nb.tangente, nb.longueur**2], "homogeneity"),
        (nb.q3b, nb.tangente.diff(meca.t), "known"),
        (nb.q3b, -nb.vitesse_croix, "sign"),
        (nb.q3c, "4,93 tr/min", "known"),
        (nb.q4, (nb.alpha_p * z, -nb.R * nb.alpha_p * nb.R1.x), "point"),
        (nb.q5, (nb.beta_p * z, differentiated), "known"),
        (nb.q6, -nb.vitesse_21, "known"),
        (nb.q7b, sp.Eq(slip(nb), 0), "known"),
        (nb.erreur_2, nb.lam_p, "known"),
        (nb.q11a, (slip(nb) - nb.r * nb.gamma_p) * R2.x, "known"),
        (nb.q11b, nb.alpha_p - slip(nb) / nb.r, "known"),
        (nb.q12, abs(nb.etat(TURN, 10, 141, 16)[2]).max(), "known"),
    ]:
        assert question.check(answer).kind == kind, (question, question.check(answer))
    assert not nb.q3b.check(nb.beta_p).correct
    assert not nb.q11b.check(nb.gamma_p).correct


@pytest.mark.parametrize("crank", [141, 145 / np.sqrt(2)])
def test_the_speeds_match_finite_differences(nb, crank):
    slot = 145 + 1j * crank * np.exp(1j * TURN)
    beta = np.angle(slot)
    roller = beta + abs(slot) / 8 - TURN  # it unrolls its rim along the slot's flank
    rates = [10 * np.gradient(angle, TURN, edge_order=2) for angle in (beta, roller)]
    assert np.allclose(nb.etat(TURN, 10, crank, 8), [beta, *rates], atol=0.01)


@pytest.mark.parametrize("count", [3, 4, 5, 6])
def test_the_drawn_cross_takes_the_roller_in_a_slot_and_steps_onto_itself(nb, count):
    crank = 145 * np.sin(np.pi / count)
    cross, _ = nb.outlines(crank)
    assert np.allclose(cross * np.exp(2j * np.pi / count), np.roll(cross, -len(cross) // count))
    angles = TURN[::100]
    turned = nb.indexed(angles, 10, crank)[0]
    assert turned[0] - turned[-1] == pytest.approx(2 * np.pi / count)
    pin = (145 + 1j * crank * np.exp(1j * angles)) * np.exp(-1j * turned)
    assert abs(pin[:, None] - cross).min() == pytest.approx(8, abs=0.05)


def test_the_plane_figures_are_drawn_in_the_solution(nb):
    page = nb.q1b.check("?")._repr_markdown_()
    assert '<img src="data:image/svg+xml' in page
    assert page.count("rotation de") == 2


def test_numbers_in_the_prose(nb):
    def peak(crank, rpm=10):
        return nb.indexed(TURN, rpm, crank)[1].max()

    four, three = 145 / np.sqrt(2), 145 * np.sin(np.pi / 3)
    assert [round(peak(141), 1), round(peak(four), 2)] == [352.5, 24.14]
    assert np.round(nb.trop_vite[[0, -1]], 1).tolist() == [86.2, 93.8]
    assert 28 < nb.pointe_tableur < 29
    assert 85 < np.degrees(TURN[nb.galet_enonce.argmax()]) < 90
    assert round(5000 / nb.galet_enonce.max()) == 13
    assert peak(120.8) < 50 < peak(120.9)
    assert peak(four, 20.7) < 50 < peak(four, 20.8)
    assert peak(three, 7.7) < 50 < peak(three, 7.8)
    for crank, travel, seconds in [(four, 90, 1.5), (141, 153, 0.45)]:
        turned, speed, _ = nb.indexed(TURN, 10, crank)
        assert round(np.degrees(np.ptp(turned))) == travel
        assert round(6 * np.mean(speed > 0), 2) == seconds


@pytest.mark.parametrize(
    ("question", "typed", "right"),
    [
        ("q3c", "3,5e2", True),
        ("q3c", "36,9 rad/s", True),
        ("q3c", "352 tours par minute", True),
        ("q3c", "-352,5", False),
        ("q4", ["α' z0", "-Rα' x1 - rα' x2", "I"], True),
        ("q4", ["α' z1", "0", "O"], True),
        ("q4", ["α' z0", "-Rα' x1", "A"], True),
        ("q4", ["α' z0", "-Rα' x1", "I"], False),
        ("q4", ["α' z0", "α' z0 ∧ (R y1 + r y2)", "I"], True),
        ("q6", "(R α' cos(α-β) + r(α'-β')) x2 + (λβ' + Rα' sin(α-β)) y2", True),
        ("q6", "(R α' cos(α-β) + r(α'-β')) x2", True),
        ("q6", "λβ' y2 + r(α'-β') x2 + Rα' x1", True),
        ("q6", "(r(α'-β') - λ') x2", True),
        ("q6", "(R α' cos(α-β) + r(α'-β')) x2 + 2(λβ' + Rα' sin(α-β)) y2", False),
        ("q6", "(R α' cos(α-β) + r(α'-β')) x2 - (λβ' + Rα' sin(α-β)) y2", False),
        ("q6", "(R α' cos(α-β) + r(α'-β')) x2 + λβ' y2", False),
        ("q7b", ["λβ' + Rα' sin(α-β) = 0"], True),
        ("q7b", ["β' = Rα' sin(β-α)/λ"], True),
        ("q7b", ["β'/α' = -(R/λ) sin(α-β)"], True),
        ("q7b", ["λβ' = Rα' sin(α-β)"], False),
        ("q7b", ["λ(λβ' + Rα' sin(α-β)) = 0"], True),
        ("q11a", "-(rγ' + R α' cos(α-β) + r(α'-β')) x2 - (λβ' + Rα' sin(α-β)) y2", True),
        ("q11a", "-(rγ' + R α' cos(α-β) + r(α'-β')) x2", True),
        ("q11a", "-r(γ'+α'-β') x2 - Rα' x1 - λβ' y2", True),
        ("q11a", "-(rγ' + R α' cos(α-β) + r(α'-β')) x2 + (λβ' + Rα' sin(α-β)) y2", False),
        ("q11a", "-(rγ' + R α' cos(α-β) + r(α'-β')) x2 - 3(λβ' + Rα' sin(α-β)) y2", False),
        ("q11a", "0", False),
        ("q12", "385", True),
        ("q12", "40 rad/s", True),
        ("q12", "3,8e2", True),
        ("q12", "362", False),
    ],
)
def test_answers_typed_as_on_paper(nb, question, typed, right):
    verdict = getattr(nb, question).check(typed)
    assert verdict.kind != "form" and verdict.correct == right, verdict.message
