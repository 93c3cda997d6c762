"""Exercise 11: a slider (RT) and a bar (RR) on a wheel that rolls without slipping."""

import numpy as np
import pytest
from lessons import lesson

import meca
from meca import t

STEP = 1e-4


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/11_roulement_sans_glissement")


@pytest.fixture(scope="module")
def copy(nb):
    """The answers as a student writes them, term by term."""
    R, L, lam, i0, k0, i1, j1, i2, j2 = nb.R, nb.L, nb.lam, nb.i0, nb.k0, nb.i1, nb.j1, nb.i2, nb.j2
    w, dw, v, dv, p, dp = nb.theta_p, nb.theta_pp, nb.lam_p, nb.lam_pp, nb.phi_p, nb.phi_pp
    slider = v * i1 + w * (lam * j1 - R * i0)
    bar = L * p * j2 + w * (L * j2 - R * i0)
    return {
        nb.q13: slider,
        nb.q14: meca.Torsor(w * k0, slider, nb.B_RT),
        nb.q15: dv * i1 + v * w * j1 + dw * (lam * j1 - R * i0) + w * (v * j1 - lam * w * i1),
        nb.q16: bar,
        nb.q17: meca.Torsor((p + w) * k0, bar, nb.B_RR),
        nb.q18: L * dp * j2 - L * p * (p + w) * i2 + dw * (L * j2 - R * i0) - L * w * (p + w) * i2,
    }


def test_a_right_copy_is_accepted_throughout(nb, copy):
    assert list(copy) == nb.all_questions
    for question, answer in copy.items():
        verdict = question.check(answer)
        assert verdict.correct, verdict.message
        assert "Corrigé" in verdict._repr_markdown_()
    assert nb.q15.check(meca.express(copy[nb.q15], nb.R0)).correct
    assert nb.q17.check(copy[nb.q17].at(nb.I)).correct


@pytest.mark.parametrize("seed", range(3))
def test_results_follow_the_position_of_B(nb, seed):
    rng = np.random.default_rng(seed)
    theta, lam, phi = (np.polynomial.Polynomial(rng.uniform(-2, 2, 3)) for _ in range(3))
    laws = {nb.theta: theta, nb.lam: lam, nb.phi: phi}
    state = {q.diff(t, n): f.deriv(n)(0) for q, f in laws.items() for n in range(3)}
    state |= {nb.R: 0.3, nb.L: 0.7}
    times = STEP * np.array([-1, 0, 1])
    hub = -0.3 * theta(times) + 0.3j
    for arm, derived in [
        (lam(times) * np.exp(1j * theta(times)), (nb.V_RT, nb.Gamma_RT)),
        (0.7 * np.exp(1j * (theta + phi)(times)), (nb.V_RR, nb.Gamma_RR)),
    ]:
        before, here, after = hub + arm
        rates = (after - before) / (2 * STEP), (after - 2 * here + before) / STEP**2
        for vector, z in zip(derived, rates, strict=True):
            value = meca.numeric(vector, list(state), frame=nb.R0)(*state.values())
            assert value == pytest.approx([z.real, z.imag, 0], abs=1e-5)


def test_usual_mistakes_are_named(nb, copy):
    drift = nb.R * nb.theta_p * nb.i0
    for question, answer, words in [
        (nb.q13, copy[nb.q13] + drift, "centre serait fixe"),
        (nb.q13, copy[nb.q13] + 2 * drift, "De quel côté"),
        (nb.q14, meca.Torsor(0, copy[nb.q13], nb.B_RT), "tourne avec elle"),
        (
            nb.q15,
            copy[nb.q15] - nb.lam_p * nb.theta_p * nb.j1,
            "le 2 de l’accélération de Coriolis",
        ),
        (nb.q16, nb.L * nb.phi_p * nb.j2 - drift, "à partir de la"),
        (nb.q17, meca.Torsor(nb.phi_p * nb.k0, copy[nb.q16], nb.B_RR), "à partir de la"),
        (nb.q18, copy[nb.q18] + 2 * nb.L * nb.theta_p * nb.phi_p * nb.i2, "Coriolis"),
    ]:
        verdict = question.check(answer)
        assert not verdict.correct and words in verdict.message


def test_the_rolling_condition_must_be_used(nb, copy):
    unfinished = copy[nb.q13] + (nb.R * nb.theta_p + nb.x.diff(t)) * nb.i0
    assert nb.q13.check(unfinished).kind == "symbol"


def test_the_sliders_law_has_the_rates_that_are_drawn(nb):
    times = 0.4 + STEP * np.array([-1, 0, 1])
    place, speed, acceleration = nb.coulisse(nb.omega * times, 15, 10, 3)
    assert speed[1] == pytest.approx((place[2] - place[0]) / (2 * STEP), rel=1e-5)
    assert acceleration[1] == pytest.approx((speed[2] - speed[0]) / (2 * STEP), rel=1e-5)


def test_the_bar_translates_or_stops_on_top_as_explained(nb):
    fixed = {nb.R: nb.rayon, nb.theta_p: nb.omega}
    velocity = meca.numeric(nb.V_RR, [nb.theta, nb.L, nb.phi, nb.phi_p], fixed, frame=nb.R0)
    upright = velocity(1.2, *nb.pivote(1.2, 25, -1)[:3])
    assert upright == pytest.approx([0.3 * np.pi, 0, 0])
    assert velocity(0, *nb.pivote(0, 15, -3)[:3]) == pytest.approx([0, 0, 0])


@pytest.mark.parametrize(
    ("question", "typed", "right"),
    [
        ("q13", "λ' i1 + λθ' j1 - Rθ' i0", True),
        ("q13", "λ' i2 + θ'(λ j2 - R i0)", True),
        ("q13", "λ' i1 + λθ' j1 + x' i0", False),
        ("q13", "λ' i1 + θ' k0 ∧ (R j0 + λ i1)", True),
        ("q13", "λ' i1 + λ(θ'+φ') j1 - Rθ' i0", False),
        ("q14", ["θ' k0", "λ' i1 + λθ' j1 - Rθ' i0", "B"], True),
        ("q14", ["θ' k1", "λ' i1", "I"], True),
        ("q14", ["θ' k0", "λ' i1 - Rθ' i0", "A"], True),
        ("q14", ["θ' k0", "0", "I"], False),
        ("q17", ["(θ'+phi') k0", "L(θ'+φ') j2 - Rθ' i0", "B"], True),
        ("q17", ["(θ'+φ') k2", "-Rθ' i0", "A"], True),
        ("q17", ["(θ'+φ') k0", "0", "I"], False),
    ],
)
def test_answers_typed_as_on_paper(nb, question, typed, right):
    verdict = getattr(nb, question).check(typed)
    assert verdict.kind != "form" and verdict.correct == right, verdict.message
