"""The printing shaft: its derived answers, its feedback, and its figure."""

import numpy as np
import pytest
import sympy as sp
from lessons import lesson
from sympy import Eq, cos, sin

import meca
from meca.balancing import Rotor, Weight

SHAFT = Rotor(1.95, (0.15e-3, 0.07e-3, 34.6e-3), D=30.9729e-6, E=57.1705e-6)
PLANES, RADIUS, BEARINGS = (0.15, 0.21), 0.035, (-0.08, 0.08)


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/04_arbre_impression")


def rotating_parts(nb, m1, alpha1, m2, alpha2):
    """At the figure's default speed, for grams and degrees."""
    rotor = nb.corrige(m1 / 1e3, np.radians(alpha1), m2 / 1e3, np.radians(alpha2))
    turn = np.array([0, np.pi / 2])
    return np.array([np.hypot(*f(turn, 2200 * np.pi / 30, *rotor)[0]) for f in nb.reactions])


def test_kinematics_dynamics_and_six_equations_worked_by_hand(nb):
    m, a, b, D, E, w, dw = nb.m, nb.a, nb.b, nb.D, nb.E, nb.theta_p, nb.theta_pp
    x, y, z = nb.R1.x, nb.R1.y, nb.R1.z
    gamma = -(b * dw + a * w**2) * x + (a * dw - b * w**2) * y
    delta = (D * w**2 - E * dw) * x - (D * dw + E * w**2) * y + nb.C * dw * z
    assert nb.q1.check([w * (a * y - b * x), gamma])
    assert nb.q2.check(meca.Torsor(m * gamma, delta, nb.O))
    left = [vector.dot(u) for vector in (m * gamma, delta) for u in (x, y, z)]
    right = [nb.X01 + nb.Xe, nb.Y01 + nb.Ye, nb.Z01 + nb.Ze, nb.L01 + nb.Le, nb.M01 + nb.Me, nb.Ne]
    six = [Eq(*sides) for sides in zip(left, right, strict=True)]
    assert nb.q3.check(six[::-1])
    assert nb.q3.check(six[:5]).kind == "missing_equation"


def test_the_resultant_seen_from_the_frame(nb):
    X, Y = (-nb.m * k * nb.omega0**2 - e for k, e in ((nb.a, nb.Xe), (nb.b, nb.Ye)))
    for angle in (nb.theta, nb.omega0 * meca.t):
        c, s = cos(angle), sin(angle)
        assert nb.q4a.check([X * c - Y * s, X * s + Y * c, -nb.Ze])
    assert not nb.q4a.check([X, Y, -nb.Ze])


def test_products_of_inertia_are_moved_to_the_origin(nb):
    assert nb.produits[nb.D] == pytest.approx(30.9729, abs=1e-4)
    assert nb.produits[nb.E] == pytest.approx(57.1705, abs=1e-4)
    assert nb.q6a.check([31, 57.2, 3.92])
    assert "Huygens" in nb.q6a.check([26.25, 47.05, 3.9]).message
    assert nb.q6a.check([21.53, 36.93, 3.88]).faults == ("huygens_sign",)
    assert "mauvais signe" in nb.q6a.check([-21.53, -36.93, -3.88]).message


def test_the_four_balancing_equations(nb):
    def pair(f, static, product):
        u1, u2 = nb.m1 * nb.r * f(nb.alpha1), nb.m2 * nb.r * f(nb.alpha2)
        return [Eq(u1 + u2, -nb.m * static), Eq(nb.h1 * u1 + nb.h2 * u2, -product)]

    assert nb.q7.check(pair(cos, nb.a, nb.E) + pair(sin, nb.b, nb.D))
    assert not nb.q7.check(pair(cos, nb.a, nb.D) + pair(sin, nb.b, nb.E))


def test_the_weights(nb):
    found = list(nb.masselottes.values())
    assert found == pytest.approx([2.3048, 151.52, 8.0668, 218.29], rel=5e-5)
    assert nb.q8.check(["2,3 g", "151,5°", "8,07 g", "-141,7°"])
    assert nb.q8.check(["2,3 g", "-28,5°", "8,07 g", "38,3°"]).kind == "half_turn"
    at_G = Rotor(SHAFT.mass, SHAFT.centre, D=26.25e-6, E=47.05e-6).balance(PLANES, RADIUS)
    careless = [value for w in at_G for value in (1e3 * w.mass, np.degrees(w.angle))]
    assert nb.q8.check(careless).kind == "huygens"


def test_the_figure_plots_the_reactions_of_the_shaft_with_any_weights(nb):
    random, angles = np.random.default_rng(4), np.linspace(0, 6, 7)
    for m1, alpha1, m2, alpha2 in random.random((5, 4)) * [0.012, 6, 0.012, 6]:
        weights = [Weight(m1, alpha1, RADIUS, PLANES[0]), Weight(m2, alpha2, RADIUS, PLANES[1])]
        expected = SHAFT.with_weights(weights).reactions(BEARINGS, 200, angles, axis="horizontal")
        drawn = [f(angles, 200, *nb.corrige(m1, alpha1, m2, alpha2)) for f in nb.reactions]
        assert np.array(drawn) == pytest.approx(np.array(expected), abs=1e-3)


def test_what_the_text_says_of_the_figure(nb):
    m1, alpha1, m2, alpha2 = nb.masselottes.values()
    bare = rotating_parts(nb, 0, 0, 0, 0)
    assert round(bare[1]) == 30
    assert rotating_parts(nb, m1, alpha1, m2, alpha2) == pytest.approx([0, 0], abs=1e-9)
    assert round(rotating_parts(nb, 0, 0, m2, alpha2)[1]) == 6
    assert rotating_parts(nb, m1, alpha1 + 180, m2, alpha2 + 180) == pytest.approx(2 * bare)
    assert nb.essai.values["m_1"] == nb.essai.values["m_2"] == 0


def test_the_conditions_that_the_choices_expect(nb):
    conditions = {nb.a: 0, nb.b: 0, nb.D: 0, nb.E: 0}
    inertial = nb.dynamique_1.subs(nb.regime).components(nb.R1)
    assert inertial.free_symbols == {*conditions, nb.m, nb.omega0}
    assert inertial.subs(conditions) == sp.zeros(3, 2)
    assert nb.q4b.check("bde") and nb.q5.check("bc") and nb.q6b.check("ad")


def test_every_solution_can_be_shown(nb):
    assert len(nb.all_questions) == 10
    for question in nb.all_questions:
        assert "Réponse" in question._worked


def test_answers_typed_as_on_paper(nb):
    R_x = "-(m a ω0² + Xe) cos ω0t + (m b ω0² + Ye) sin ω0t"
    R_y = "-(m a θ'² + Xe) sin θ - (m b θ'² + Ye) cos θ"
    assert nb.q4a.check([R_x, R_y, "-Ze"]).correct
    static = "m(a x1 + b y1) + m1 r u1 + m2 r u2 = 0"
    assert nb.q7.check([static, "E x1 + D y1 + r(m1 h1 u1 + m2 h2 u2) = 0"]).correct
    assert not nb.q7.check([static, "D x1 + E y1 + r(m1 h1 u1 + m2 h2 u2) = 0"]).correct
    assert nb.q8.check(["2,3", "2,64 rad", "0,0081 kg", "218"]).correct


def test_the_arrows_on_the_head_are_the_turning_forces_without_the_weight(nb):
    shown = [mark.texts[0] for mark in nb.essai._marks if mark.kind == "readout"]
    expected = [np.hypot(*f[:2]) for f in SHAFT.reactions(BEARINGS, 2200 * np.pi / 30, 0, g=0)]
    sizes = [float(text.split()[0].replace(",", ".")) for text in shown]
    assert sizes == pytest.approx(expected, abs=0.06)
