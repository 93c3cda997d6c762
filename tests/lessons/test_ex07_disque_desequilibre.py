"""The tilted, off-centre disc: its derived answers, its feedback, and its figure."""

from itertools import product

import numpy as np
import pytest
from lessons import lesson
from sympy import cos, sin

import meca
from meca.balancing import Rotor

MASS, RADIUS, SPAN = 5, 0.15, 0.5


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/07_disque_desequilibre")


def moments(nb):
    across = nb.m * (3 * nb.R**2 + nb.H**2) / 12
    return nb.m * (nb.R**2 / 2 + nb.e**2), across, across + nb.m * nb.e**2


def constants(nb, developed):
    """J, P and K, with the letters A and B or with their values."""
    A, B = moments(nb)[:2] if developed else (nb.A, nb.B)
    c, s = cos(nb.alpha), sin(nb.alpha)
    return A * c**2 + B * s**2, (B - A) * s * c, (B - A) * s * c + nb.m * nb.e * nb.L / 2 * c


def cloud(e, alpha, H):
    """Eight equal masses with the disc's second moments, as a rotor along (y₁, z₁, x₁) from C."""
    corners = np.array(list(product((-1, 1), repeat=3))) * [H / 12**0.5, RADIUS / 2, RADIUS / 2]
    u, v, z = (corners - [0, e, 0]).T
    x, y = u * np.cos(alpha) + v * np.sin(alpha), v * np.cos(alpha) - u * np.sin(alpha)
    centre = (y.mean(), z.mean(), x.mean())
    return Rotor(MASS, centre, D=MASS * (z * x).mean(), E=MASS * (y * x).mean())


def test_the_matrix(nb):
    A, B, C = moments(nb)
    shift = nb.m * nb.e**2
    assert nb.q1.check([[A, 0, 0], [0, B, 0], [0, 0, C]])
    assert nb.q1.check([[A - shift, 0, 0], [0, B, 0], [0, 0, B]]).kind == "huygens"
    thick = nb.m * (3 * nb.R**2 + 4 * nb.H**2) / 12
    assert "épaisseur" in nb.q1.check([[A, 0, 0], [0, thick, 0], [0, 0, thick + shift]]).message


@pytest.mark.parametrize("developed", [False, True])
def test_torsors_and_energy_worked_by_hand(nb, developed):
    J, P, K = constants(nb, developed)
    x, y, z, w, dw = nb.R1.x, nb.R1.y, nb.R1.z, nb.theta_p, nb.theta_pp
    unbalance = nb.m * nb.e * cos(nb.alpha)
    assert nb.q2.check(meca.Torsor(-unbalance * w * z, w * (J * x + P * y), nb.PC))
    other_way = meca.Torsor(-unbalance * w * z, w * (J * x - P * y), nb.PC)
    assert "autre sens" in nb.q2.check(other_way).message
    resultant = unbalance * (w**2 * y - dw * z)
    assert nb.q3.check([resultant, J * dw * x + K * (dw * y + w**2 * z)])
    assert nb.q3.check(meca.Torsor(resultant, J * dw * x + K * (dw * y + w**2 * z), nb.PA))
    left_at_C = [resultant, J * dw * x + P * (dw * y + w**2 * z)]
    assert "transporter en $A$" in nb.q3.check(left_at_C).message
    assert nb.q4.check(J * w**2 / 2)
    assert nb.q4.check(J * w**2).kind == "factor"


@pytest.mark.parametrize("developed", [False, True])
def test_reactions_and_torque_worked_by_hand(nb, developed):
    K, w2, weight = constants(nb, developed)[2], nb.omega**2, nb.m * nb.g
    c, s, pull = cos(nb.theta), sin(nb.theta), nb.m * nb.e * cos(nb.alpha) * w2
    YB = (weight * (nb.L / 2 - nb.e * sin(nb.alpha)) + K * w2 * c) / nb.L
    ZB = K * w2 * s / nb.L
    right = [0, weight + pull * c - YB, pull * s - ZB, YB, ZB]
    assert nb.q5a.check(right)
    assert nb.q5a.check([*right[:4], -ZB]).kind == "sign"
    assert nb.q5b.check(weight * nb.e * cos(nb.alpha) * s)
    assert nb.q5b.check(0).kind == "known"


def test_answers_typed_as_on_paper(nb):
    for question, typed, kind in [
        (nb.q2, "{-m e θ' cos α z1 ; θ'(A cos α x1' + B sin α y1')}C", "correct"),
        (nb.q2, "{-m e θ' cos α z1 ; J θ' x1 + P θ' y1}C", "symbol"),
        (nb.q3, "{m e cos α (θ'² y1 - θ'' z1) ; J θ'' x1 + P(θ'' y1 + θ'² z1)}C", "correct"),
        (nb.q3, "{m e cos α (θ'² y1 - θ'' z1) ; J θ'' x1 + P(θ'' y1 + θ'² z1)}A", "point"),
        (nb.q3, "{m e cos α (θ'² y1 - θ'' z1) ; J θ'' x1 + K(θ'' y1 + θ'² z1)}A", "symbol"),
        (nb.q4, "½ J θ'²", "correct"),
        (nb.q5a, ["0", "", "(m e cos α - K/L) ω² sin ωt", "", "K θ'² sin(θ)/L"], "incomplete"),
        (nb.q5b, "mge cos α sin ωt", "correct"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_the_abridged_rotor_of_the_solutions_is_the_rotor(nb):
    assert nb.abrege_C.subs(nb.abreviations) == nb.dynamique_C


def test_the_figure_agrees_with_a_cloud_of_masses(nb):
    random, angles = np.random.default_rng(7), np.linspace(0, 6, 7)
    for e, alpha, H in random.uniform([0, -0.35, 0.01], [0.01, 0.35, 0.3], (5, 3)):
        # This rotor's vertical is its second axis: the disc's θ = 0 is a quarter turn further.
        A, B = cloud(e, alpha, H).reactions(
            (-SPAN / 2, SPAN / 2), 60, angles + np.pi / 2, axis="horizontal"
        )
        expected = np.array([A[2], A[1], -A[0], B[1], -B[0]])
        assert nb.resultats(angles, 60, e, alpha, H)[:5] == pytest.approx(expected, abs=1e-9)


def test_what_the_text_says_of_the_figure(nb):
    def horizontal(e, tilt, H):
        return nb.resultats(np.pi / 2, 60, e / 1e3, np.radians(tilt), H / 1e3)[[2, 4]]

    assert horizontal(5.75, 15, 30)[1] < 0 < horizontal(5.85, 15, 30)[1]
    assert horizontal(0, 15, 259.5)[1] < 0 < horizontal(0, 15, 260.5)[1]
    assert horizontal(0, 15, 30).sum() == pytest.approx(0, abs=1e-9)
    assert np.ptp(horizontal(6, 0, 30)) == pytest.approx(0, abs=1e-9)
    assert not horizontal(0, 0, 30).any()
    assert nb.q5c.check("ace")


def test_every_solution_can_be_shown(nb):
    assert len(nb.all_questions) == 7
    for question in nb.all_questions:
        assert "Réponse" in question._worked
