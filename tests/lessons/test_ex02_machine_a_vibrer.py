"""Exercise 2: a cart shaken by an eccentric rotor."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson

import meca
from meca import t


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/02_machine_a_vibrer")


def turn(nb, rpm):
    """Travel, acceleration over g, torque, ground force and a bearing's X and Y, over one turn."""
    speed = rpm * np.pi / 30
    return nb.etat(np.linspace(0, 2 * np.pi, 721) / speed, speed, 400, 0.01)


def test_a_right_copy_is_accepted_throughout(nb):
    M1, M2, c, g, omega, R0, R2 = nb.M1, nb.M2, nb.c, nb.g, nb.omega, nb.R0, nb.R2
    cos, sin, total = sp.cos(omega * t), sp.sin(omega * t), M1 + M2
    own = nb.rho3 * nb.h3 * nb.d3**4 + 2 * nb.rho1 * (nb.h2 * nb.d2**4 + nb.h1 * nb.d1**4)
    X, Y = -M1 * M2 * c * omega**2 * cos / (2 * total), M2 * (g - c * omega**2 * sin) / 2
    answers = {
        nb.q1_vitesse: (nb.x_p - c * omega * sin) * R0.x + c * omega * cos * R0.y,
        nb.q1_acceleration: nb.x_pp * R0.x - c * omega**2 * R2.x,
        nb.q2a: "c",
        nb.q2b: sp.pi * (own / 32 + nb.rho1 * nb.h1 * nb.d1**2 * nb.e**2 / 2),
        nb.q3a: "abe",
        nb.q3b: [
            sp.Eq(total * nb.x_pp, M2 * c * omega**2 * cos),
            sp.Eq(nb.Y01, total * g - M2 * c * omega**2 * sin),
        ],
        nb.q3c: M2 * c * (1 - cos) / total,
        nb.q4: M2 * g * c * cos - (M2 * c * omega) ** 2 * sp.sin(2 * omega * t) / (2 * total),
        nb.q5: [meca.Torsor(X * R0.x + Y * R0.y, 0, point) for point in (nb.A1, nb.A2)],
    }
    assert_all_accepted(nb, answers)


def test_answers_typed_as_on_paper(nb):
    for question, typed, kind in [
        (nb.q1_vitesse, "ẋ x1 + c α' y2", "correct"),
        (nb.q3c, "2 M2 c sin²(ωt/2)/(M1+M2)", "correct"),
        (nb.q4, "Cm = M2 c cos α (g - M2 c ω² sin α/(M1+M2))", "correct"),
        (nb.q4, "M2 c (g cos α - x'' sin α)", "known"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_usual_mistakes_are_named(nb):
    cos = sp.cos(nb.omega * t)
    blocked = nb.M2 * (nb.g * nb.R0.y - nb.c * nb.omega**2 * nb.R2.x) / 2
    for question, answer, kind in [
        (nb.q1_acceleration, nb.x_pp * nb.R0.x + nb.c * nb.omega**2 * nb.R2.x, "term_sign"),
        (nb.q2a, "b", "choice"),
        (nb.q2b, nb.assemblage.moment_about(nb.A, nb.R2.z).subs(nb.e, 0), "huygens"),
        (nb.q3c, -nb.M2 * nb.c * cos / (nb.M1 + nb.M2), "missing_term"),
        (nb.q4, nb.M2 * nb.g * nb.c * cos, "missing_term"),
        (nb.q5, [meca.Torsor.force(blocked, point) for point in (nb.A1, nb.A2)], "missing_term"),
    ]:
        assert question.check(answer).kind == kind, question
    assert "fixed_point" in nb.q4.check(nb.M2 * nb.g * nb.c * cos).faults


def test_an_unfinished_answer_is_not_called_right(nb):
    for question, answer in [
        (nb.q4, nb.couple_brut),
        (nb.q5, [palier.action.subs(nb.efforts_bruts) for palier in (nb.palier_1, nb.palier_2)]),
    ]:
        message = question.check(answer).message
        assert "inachevé" in message and "juste" not in message


def test_the_motor_supplies_the_change_of_energy(nb):
    height = nb.c * sp.sin(nb.alpha)
    cart, centre = nb.loi.diff(t), (nb.loi + nb.c * sp.cos(nb.alpha)).diff(t)
    energy = nb.M1 * cart**2 / 2 + nb.M2 * ((centre**2 + height.diff(t) ** 2) / 2 + nb.g * height)
    assert sp.simplify(energy.diff(t) - nb.couple * nb.omega) == 0


def test_the_five_cylinders_have_a_diagonal_matrix(nb):
    assert nb.assemblage.matrix(nb.A, nb.R2).is_diagonal()


def test_the_graph_that_the_solution_offers_is_drawn(nb):
    assert 'alt="Graphe des liaisons' in nb.q3a._worked
    assert "glissière entre 0 et 1" in nb.q3a._worked and "moteur sur 1 et 2" in nb.q3a._worked


def test_numbers_in_the_prose(nb):
    def sign_changes(rpm):
        return np.count_nonzero(np.diff(turn(nb, rpm)[2] > 0))

    slow, fast = turn(nb, 600), turn(nb, 1200)
    assert [round(1e3 * np.ptp(state[0]), 2) for state in (slow, fast)] == [0.95, 0.95]
    assert fast[1].max() == pytest.approx(4 * slow[1].max())
    assert (sign_changes(100), sign_changes(2000)) == (2, 4)
    assert fast[2][:-1].mean() == pytest.approx(0, abs=1e-9)
    assert turn(nb, 1365)[3].min() > 0 > turn(nb, 1375)[3].min()
