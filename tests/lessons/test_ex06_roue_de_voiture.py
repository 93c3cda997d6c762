"""The car wheel: its derived answers, its feedback, and its figure."""

import re

import numpy as np
import pytest
from lessons import lesson
from sympy import Eq, atan, atan2, cos, sin, sqrt
from writing import right_entry

import meca
from meca.balancing import Rotor, Weight

WHEEL = Rotor(18, (0.4e-3, -0.25e-3, 0.01), D=3e-4, E=-5e-4)
BEARINGS = (-0.55, -0.25)


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/06_roue_de_voiture")


def on_the_wheel(nb, w, dw):
    """X, Y, Z, L and M of the frame's action, in the fixed basis, worked by hand."""
    c, s, weight = cos(nb.theta), sin(nb.theta), nb.M * nb.g
    X, Y = nb.M * (-nb.b * dw - nb.a * w**2), nb.M * (nb.a * dw - nb.b * w**2)
    U, V = nb.D * w**2 - nb.E * dw, -nb.D * dw - nb.E * w**2
    return [X * c - Y * s, X * s + Y * c + weight, 0, U * c - V * s - nb.c * weight, U * s + V * c]


def balance(nb, *weights):
    """The four conditions, for weights given as (mass, angle, z)."""
    return [
        Eq(sum(m * nb.r * f(angle) * z**power for m, angle, z in weights), -fault)
        for f, power, fault in (
            (cos, 0, nb.M * nb.a),
            (sin, 0, nb.M * nb.b),
            (sin, 1, nb.D),
            (cos, 1, nb.E),
        )
    ]


def rotating_forces(nb, preset):
    """In A and B, as complex numbers, once a preset is applied."""
    values = {**nb.essai.values, **preset}
    weights = [(values[f"m_{k}"] / 1e3, np.radians(values[f"phi_{k}"])) for k in (1, 2)]
    wheel = nb.equipee(*weights[0], *weights[1])
    return [complex(*f(0, values["N"] * np.pi / 30, 0, *wheel)[:2]) for f in nb.reactions]


def test_all_21_questions_are_asked_and_solved(nb):
    numbers = [int(re.search(r"\d+", question._name)[0]) for question in nb.all_questions]
    assert list(dict.fromkeys(numbers)) == list(range(1, 22))
    assert all(question._worked for question in nb.all_questions)


def test_kinetic_and_dynamic_torsors(nb):
    x, y, z, w, dw = nb.R1.x, nb.R1.y, nb.R1.z, nb.theta_p, nb.theta_pp
    momentum, sigma = nb.M * (nb.a * y - nb.b * x), nb.C * z - nb.E * x - nb.D * y
    assert nb.q1.check(meca.Torsor(w * momentum, w * sigma, nb.O))
    rates = [dw * vector + w**2 * z.cross(vector) for vector in (momentum, sigma)]
    assert nb.q2.check(meca.Torsor(*rates, nb.O))


def test_the_action_on_the_frame_is_the_opposite_of_that_on_the_wheel(nb):
    action = on_the_wheel(nb, nb.theta_p, nb.theta_pp)
    assert nb.q3a.check([-component for component in action])
    assert "action réciproque" in nb.q3a.check(action).message
    lever = nb.a * cos(nb.theta) - nb.b * sin(nb.theta)
    assert nb.q3b.check(Eq(nb.C * nb.theta_pp, nb.Cm - nb.M * nb.g * lever))


def test_the_conditions_hold_at_any_point_of_the_axis(nb):
    assert list(nb.equilibree.values()) == [0, -nb.M * nb.g, 0, nb.M * nb.g * nb.c, 0]
    assert nb.q4.check("ae")
    assert nb.q6a.check([nb.D - nb.M * nb.b * nb.z, nb.E - nb.M * nb.a * nb.z])
    assert nb.ecart.is_diagonal()


def test_the_bearings(nb):
    L, short = nb.L, nb.L - nb.l
    X, Y = nb.XA + nb.XB, nb.YA + nb.YB
    U, V = L * nb.YA + short * nb.YB, -L * nb.XA - short * nb.XB
    x, y, z = nb.R0.x, nb.R0.y, nb.R0.z
    assert nb.q8.check(meca.Torsor(X * x + Y * y + nb.ZA * z, U * x + V * y, nb.O))
    sides = zip([X, Y, nb.ZA, U, V], on_the_wheel(nb, nb.omega, 0), strict=True)
    assert nb.q9.check([Eq(*pair) for pair in sides])


def test_what_the_sensors_give(nb):
    w2, mass = nb.omega**2, nb.S0 / nb.g
    for M in (mass, nb.M):
        centre = [-nb.Ss / (M * w2), -nb.Sc / (M * w2), -nb.T0 / (M * nb.g)]
        assert nb.q10b.check([mass, *centre, nb.Tc / w2, nb.Ts / w2])
    assert nb.q10b.check([nb.M, ..., ..., ..., ..., ...]).kind == "symbol"
    for horizontal in (nb.efforts[nb.XA], nb.efforts[nb.XB]):
        twin = horizontal.xreplace({nb.M: 2 * nb.M, nb.a: nb.a / 2, nb.b: nb.b / 2, nb.c: 0})
        assert (twin - horizontal).expand() == 0
    assert nb.q10a.check("cd")


def test_one_sensor_can_miss_an_unbalance(nb):
    heavy_spot_facing_A = {nb.E: -nb.L * nb.M * nb.a, nb.D: -nb.L * nb.M * nb.b}
    assert not meca.tidy(nb.efforts[nb.YB], heavy_spot_facing_A).has(nb.theta)


def test_one_weight(nb):
    x, y, z = nb.R1.x, nb.R1.y, nb.R1.z
    assert nb.q11.check(nb.r * cos(nb.phi1) * x + nb.r * sin(nb.phi1) * y + nb.z1 * z)
    four = balance(nb, (nb.m1, nb.phi1, nb.z1))
    assert nb.q12.check(four[:2]) and nb.q13.check(four[2:]) and nb.q14.check(four)
    assert nb.q14.check(four[:3]).kind == "missing_equation"
    assert nb.q15a.check(nb.E / (nb.M * nb.a)) and nb.q15a.check(nb.D / (nb.M * nb.b))
    assert not nb.q15a.check(nb.D / (nb.M * nb.a))
    assert nb.q15b.check(Eq(nb.a / nb.b, nb.E / nb.D))
    assert not nb.q15b.check(Eq(nb.a / nb.b, nb.D / nb.E))


def test_two_weights(nb):
    first, second = (nb.m1, nb.phi1), (nb.m2, nb.phi2)
    assert nb.q17.check(balance(nb, (*first, nb.z1), (*second, nb.z2)))
    assert [equation.lhs for equation in nb.meme_plan] == nb.restes
    assert (nb.determinant - nb.r**2 * (nb.z2 - nb.z1)).expand() == 0
    assert nb.q20.check(balance(nb, (*first, nb.h), (*second, -nb.h)))
    assert not nb.q20.check(balance(nb, (*first, -nb.h), (*second, nb.h)))


def test_the_weights_in_closed_form(nb):
    Mh, scale = nb.M * nb.h, 2 * nb.r * nb.h
    p1, s1 = -(Mh * nb.a + nb.E) / scale, -(Mh * nb.b + nb.D) / scale
    p2, s2 = (nb.E - Mh * nb.a) / scale, (nb.D - Mh * nb.b) / scale
    assert nb.q21a.check([p1, s1, p2, s2])
    m1, m2 = sqrt(p1**2 + s1**2), sqrt(p2**2 + s2**2)
    assert nb.q21b.check([m1, atan2(s1, p1), m2, atan2(s2, p2)])
    assert "180°" in nb.q21b.check([m1, atan(s1 / p1), m2, atan(s2 / p2)]).message


def test_the_weights_of_the_sample(nb):
    found = list(nb.masselottes.values())
    assert found == pytest.approx([3.0259, 141.71, 39.447, 148.48], rel=5e-5)
    assert nb.q21c.check(["3 g", "142°", "39,4 g", "148°"])
    assert nb.q21c.check(["3,03 g", "-38,3°", "39,4 g", "-31,5°"]).kind == "half_turn"
    planes = meca.numeric(nb.cotes, [], nb.echantillon)()
    assert planes == pytest.approx([-0.068, -0.068], abs=0.002)


@pytest.mark.parametrize("g", [0, 9.81])
def test_the_figure_plots_the_reactions_of_the_wheel_with_any_weights(nb, g):
    random, angles = np.random.default_rng(6), np.linspace(0, 6, 7)
    for m1, phi1, m2, phi2 in random.random((5, 4)) * [0.06, 6, 0.06, 6]:
        wheel = WHEEL.with_weights([Weight(m1, phi1, 0.2, 0.08), Weight(m2, phi2, 0.2, -0.08)])
        expected = wheel.reactions(BEARINGS, 100, angles, axis="horizontal", g=g)
        drawn = [f(angles, 100, g, *nb.equipee(m1, phi1, m2, phi2)) for f in nb.reactions]
        assert np.array(drawn) == pytest.approx(np.array(expected), abs=1e-8)


def test_what_the_text_says_of_the_figure(nb):
    bare_A, bare_B = rotating_forces(nb, {})
    assert (round(abs(bare_A)), round(abs(bare_B))) == (56, 149)
    assert abs(np.angle(-bare_B / bare_A, deg=True)) < 2
    A, B = rotating_forces(nb, nb.presets["une seule masselotte"])
    assert pytest.approx(0, abs=1e-9) == A + B
    assert round(abs(A)) == 46
    exact = nb.presets["corrigé de la question 21c"]
    assert rotating_forces(nb, exact) == pytest.approx([0, 0], abs=1e-9)
    rounded = {**exact, **nb.presets["arrondir à 5 g"](exact)}
    assert round(abs(rotating_forces(nb, rounded)[1])) == 11


def test_answers_typed_as_on_paper(nb):
    at_A = "{ (XA + XB) x0 + (YA + YB) y0 + ZA z0 ; l XB y0 - l YB x0 }A"
    assert nb.q8.check(at_A).correct
    found = ["S0/g", "-Ss/(Mθ'²)", "-g Sc/(S0 ω²)", "-T0/S0", "Tc/ω²", "Ts/ω²"]
    assert nb.q10b.check(found).correct
    assert nb.q11.check("r(cos phi1 x1 + sin phi1 y1) + z1 z1").correct
    assert nb.q12.check("M(a + ib) + m1 r exp(iφ1) = 0").correct
    first = ["√((Mah + E)² + (Mbh + D)²)/(2rh)", "π + atan2(Mbh + D ; Mah + E)"]
    second = ["√((E - Mah)² + (D - Mbh)²)/(2rh)", "atan2(D - Mbh ; E - Mah)"]
    assert nb.q21b.check(first + second).correct
    assert not nb.q21b.check([first[0], "atan2(Mbh + D ; Mah + E)", *second]).correct


def test_one_equation_may_write_the_speed_as_a_derivative():
    question = lesson("exercices/06_roue_de_voiture").q9
    first, *others = right_entry(question)
    assert "ω²" in first and question.check([first.replace("ω²", "θ'²"), *others]).correct


def test_a_fault_made_in_both_halves_of_a_torsor_is_told_once(nb):
    verdict = nb.q2.check("{M θ''(a y1 - b x1) ; θ''(-E x1 - D y1 + C z0)}O")
    assert verdict.faults == ("bour",) and verdict.message.count("Bour") == 1
