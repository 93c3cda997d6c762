"""Faulty methods carried out on drawn exercises.

The answers and their labels are model-written. Each is an expression in the variables of its draw,
with the fault, or the kind of verdict, that names it: None if meca does not.
"""

import numpy as np
import pytest
import sympy as sp

import meca
from meca.ask._quantity import plain
from meca.practice.draws import Draw

CASES = {
    125101: [
        ("q1", "['0', 'L sin(ψ+θ) + a cos ψ', 'L cos(ψ+θ) + a sin ψ']", "projection_sign"),
        ("q1", "['0', '-L sin θ + a cos ψ', 'L cos θ + a sin ψ']", "known"),
        ("q2", "'cos(ψ+θ)'", "sine_cosine"),
        ("q3", "'-sin(ψ+θ) x0'", "known"),
    ],
    136201: [
        ("q2", "'cos φ'", "unturned"),
        ("q3", "-q3.expected", "known"),
    ],
    216202: [
        ("q2", "'-L θ′ y2'", "relative_only"),
        ("q3", "'λ′′ z0 - L θ′′ y2 + L θ′² z2'", "cross_product"),
    ],
    225102: [
        ("q1", "'β′ y0'", "relative_only"),
        ("q2", "'-a α′ z1 - L β′ z2'", "other_spin"),
        ("q2", "'a α′ z1 + L (α′+β′) z2'", "cross_product"),
        ("q3", "'-a α′′ z1 - L (α′′+β′′) z2'", "bour"),
        ("q3", "'-a α′′ z1 - a α′² x1 - L (α′′+β′′) z2 - L (α′²+β′²) x2'", "coriolis"),
        ("q3", "'-a α′′ z1 - a α′² x1 - L (α′′+β′′) z2 - L (α′+β′) β′ x2'", "other_spin"),
    ],
    226203: [
        ("q2", "'-L θ′ x1 + a θ′ y1 + L φ′ z2'", "unturned"),
        ("q2", "'-L cos φ θ′ x1 + L φ′ z2'", "bour"),
        ("q3", "meca.derivative(q2.expected, frames[1])", None),
    ],
    235103: [
        ("q2", "'-λ α′ x1 + L sin β α′ y1 + L β′ x3'", "still"),
        ("q2", "'-λ α′ x1 + (λ′ + L cos β α′) y1 + L β′ x3'", "sine_cosine"),
        ("q3", "q3.expected + alpha_p * lambda_p * frames[1].x", None),
    ],
    236204: [
        ("q2", "'λ′ y2 + λ β′ z2'", "relative_only"),
        ("q3", "q3.expected - 2 * beta_p * lambda_p * frames[2].z", None),
    ],
    315104: [
        ("q1", "'3 a / 4 x1'", "unweighted"),
        ("q1", "'(m1 a / 2 + m2 a) x1'", "undivided"),
        ("q3", "sp.diag(0, 1, 1) * a**2 * (m1 / 12 + m2)", "huygens"),
        ("q3", "sp.diag(0, 1, 1) * a**2 * (m1 / 3 + m1 / 4 + m2)", "from_the_end"),
        ("q3", "sp.diag(1, 1, 1) * a**2 * (m1 / 3 + m2)", "other_axes"),
    ],
    316205: [
        ("q2", "I2.matrix(G2, R1)", "huygens"),
        ("q2", "I2.matrix(O, R1) + m2 * b**2 * sp.diag(1, 0, 1) / 4", "from_the_end"),
    ],
    325105: [
        ("q2", "I2.matrix(O, R1).upper_triangular().lower_triangular()", "no_products"),
        ("q2", "I2.matrix(O, R1) + m2 * (b**2 - h**2) / 12 * sp.diag(1, 0, -1)", "other_axes"),
        ("q3", "I1.matrix(G1, R1) + I2.matrix(G2, R1)", "huygens"),
        ("q3", "I2.matrix(O, R1)", "piece"),
    ],
    325106: [
        ("q2", "I2.matrix(O, R1) + m2 * r**2 * sp.eye(3) * 4 / 15", "hollow"),
        ("q2", "I2.matrix(O, R1) - m2 * r**2 * sp.eye(3) * 2 / 5", "point_mass"),
    ],
    326206: [
        ("q1", "'-3 a/4 x1 + h/4 y1 - b/4 z1'", "unweighted"),
        (
            "q3",
            "2 * sp.diag(*whole.matrix(O, R1).diagonal()) - whole.matrix(O, R1)",
            "products_sign",
        ),
    ],
    326207: [
        ("q2", "I2.matrix(O, R1) + m2 * r**2 * sp.diag(0, -1, 1) / 4", "other_axes"),
        ("q2", "2 * I2.matrix(G2, R1) - I2.matrix(O, R1)", "huygens_sign"),
    ],
    335107: [
        ("q1", "'-R m2 / (2 (m1 + m2)) y1 - h/2 z1'", "added_hole"),
        ("q2", "I2.matrix(O, R1) - m2 * h**2 / 12 * sp.diag(1, 1, 0)", "no_length"),
        ("q3", "(I1 + I2).matrix(O, R1)", "added_hole"),
        ("q3", "whole.matrix(O, R1) + (m1 * R**2 - m2 * r**2) * sp.diag(1, 1, 2) / 4", "hollow"),
    ],
    336208: [
        ("q3", "I1.matrix(O, R1) - I2.matrix(G2, R1)", "huygens"),
    ],
    415109: [
        ("q1", "(kinetic.resultant, psi_p * (A + m * L**2) * R0.x)", "fixed_point"),
        ("q1", "(kinetic.resultant, psi_p * A * R0.x)", "point"),
        ("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, R0))", "moving_point"),
    ],
    416210: [
        ("q1", "(kinetic.resultant, (A - m * L**2) * psi_p * R0.y)", "point"),
        ("q2", "(m * L * psi_p.diff() * frames[1].x, dynamic.moment)", "bour"),
    ],
    425110: [
        ("q1", "(kinetic.resultant, kinetic.moment.dot(R0.x) * R0.x)", "no_products"),
        (
            "q2",
            "[meca.derivative(v, frames[1]) for v in (kinetic.resultant, kinetic.moment)]",
            "bour",
        ),
    ],
    426211: [
        ("q1", "(kinetic.resultant, kinetic.moment + m * L**2 * alpha_p * R0.z)", "not_central"),
    ],
    435111: [
        ("q1", "(kinetic.resultant, C * theta_p * frames[2].z + B * psi_p * frames[2].y)", None),
        ("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, frames[2]))", "bour"),
    ],
    436212: [
        ("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, frames[1]))", "bour"),
    ],
    515112: [
        ("q1", "'B θ′′'", "transport"),
        ("q2", "['-L m θ′²', '-g m', '-L m θ′′']", "weight_sign"),
        ("q2", "['L m θ′²', 'g m', '-L m θ′′']", "cross_product"),
    ],
    516213: [
        ("q2", "['L m α′′', 'L m α′²', '-g m']", "reaction"),
    ],
    525113: [
        ("q2", "['D α′′/h', '-D α′²/h']", "weight"),
        ("q2", "['D α′′', '-(D α′² + L g m)']", "no_lever"),
        ("q3", "['L m α′′', 'g m', '-L m α′²']", "action"),
    ],
    526214: [
        ("q2", "['-L g m / h', '0']", "no_products"),
        ("q2", "['(D θ′′ - F θ′² + L g m)/h', '-(D θ′² + F θ′′)/h']", "weight_sign"),
    ],
    535114: [
        ("q1", "'-L g m sin α + (A + m L²) α′′'", "fixed_point"),
        ("q1", "'-L g m + L m cos α λ′′ + (A + m L²) α′′'", "projection"),
        ("q3", "'-L m sin α α′² + L m cos α α′′ + m λ′′'", "solid"),
    ],
    536215: [
        ("q2", "['m g', '-L m α′′', '-L m α′²']", "relative_only"),
        ("q3", "'(M + m) λ′′ + M g'", "weight"),
    ],
    615115: [
        ("q1", "-transport", "inertial_sign"),
        ("q2", "coriolis / 2", "coriolis_factor"),
    ],
    616216: [
        ("q3", "'(g - λ′′) sin α / L'", "inertial_sign"),
    ],
    625116: [
        ("q1", "transport + coriolis", "not_frozen"),
        ("q3", "law.subs(g, 0)", "weight"),
    ],
    636217: [
        ("q2", "-coriolis", "inertial_sign"),
    ],
    716218: [
        ("q1", "[1000 * np.cos(285), 1000 * np.sin(285), ..., ...]", "angle_mode"),
        ("q2", "[6, 105]", "known"),
    ],
    725118: [
        ("q1", "[static.real, static.imag, couple.real, couple.imag]", "swapped"),
        ("q1", "[static.real, static.imag, -couple.imag, -couple.real]", "products_sign"),
        ("q2", "polar(-corrections[0], 80)", "half_turn"),
        ("q2", "polar(-static / 2, 80)", "no_products"),
    ],
    726219: [
        ("q3", "polar((-100 * static - 1j * couple.conjugate()) / 250, 60)", "products_order"),
    ],
    735119: [
        ("q2", "polar((1000 * (-10 + 20j) - 200 * static) / 300, 60)", "products_order"),
        ("q3", "polar((-100 * static + couple) / 300, 60)", "products_sign"),
        ("q3", "polar((-100 * static - couple / 1000) / 300, 60)", "no_products"),
    ],
    736220: [
        ("q2", "polar(-static, 50)", "no_products"),
    ],
    815120: [
        ("q1", "-ratio", "mesh_sign"),
        ("q1", "-1 / ratio", "known"),
        ("q2", "1200 / float(value)", "inverse_teeth"),
    ],
    816221: [
        ("q2", "174", "mesh_sign"),
    ],
    825121: [
        ("q2", "'Z4 / (Z4 - Z1)'", "mesh_sign"),
        ("q2", "'-Z4 / Z1'", "basic_ratio"),
    ],
    826222: [
        ("q2", "'Z1 / (Z1 + Z4)'", "other_held"),
        ("q3", "3000 * 84 / 58", "mesh_sign"),
    ],
    836223: [
        ("q1", "-1 / basic", "known"),
    ],
    916224: [
        ("q1", "'M + J1 R²'", "inverse_ratio"),
        ("q2", "'F R + M R g cos α + (J1/R + M R) x′′'", "sine_cosine"),
        ("q2", "'M R g sin α + (J1/R + M R) x′′'", "action"),
        ("q3", "round(12 + 3 * 9.81 * np.sin(15) + 7 * 1.5, 1)", "angle_mode"),
    ],
    926225: [
        ("q1", "'J1 + (J2 + M R²) r1/r2'", "unsquared_ratio"),
        ("q1", "'J1 + J2 r1²/r2² + M R²'", "no_ratio"),
    ],
    936226: [
        ("q1", "'J1 + J2 k² + M k² p²'", "turn"),
        ("q3", "round(q3.expected / 0.75**2, 3)", "inverse_efficiency"),
    ],
    1010001: [
        ("q1", "'-F (b cos β - c sin β)'", "transport_sign"),
        ("q2", "'(F b cos β - F c sin β) / (a sin α)'", "action"),
        ("q2", "'(F b cos β - F c sin β + q b²) / (a sin α)'", "lever"),
        ("q3", "['F sin β', 'F cos β + q b']", "action"),
    ],
    1020001: [
        ("q3", "'723 N'", "friction_sign"),
        ("q3", "'562,7 N'", "no_friction"),
        ("q3", "'41 N'", "mass_for_weight"),
    ],
    1030002: [
        ("q1", "'-m g r / R'", "reaction"),
        ("q2", "'F (a + b) / a'", "known"),
        ("q3", "'F ≥ m g r (a f - c) / (R (a + b))'", "inverse_friction"),
    ],
    1030004: [
        ("q1", "['M g', 'f_A M g']", "no_friction"),
        ("q1", "['M g / (1 - f_A f_B)', 'f_A M g / (1 - f_A f_B)']", "friction_sign"),
    ],
}
SYMBOLS = {name: sp.Symbol(name, positive=True) for name in "mLABC"}


def polar(unbalance, radius):
    return [abs(unbalance) / radius, np.angle(unbalance, deg=True) % 360]


def variables_of(number):
    """The questions of a draw, and the plain values, symbols and speeds around them."""
    questions = Draw(number).questions
    found = {name: plain(value) for name, value in questions[-1]._around.items()}
    found |= {f"q{rank}": question for rank, question in enumerate(questions, 1)}
    if chain := found.get("chain"):
        found |= {f"{x.func}_p": x.diff(meca.t) for x in chain.variables}
    return {**SYMBOLS, "meca": meca, "sp": sp, "np": np, "polar": polar} | found


@pytest.mark.slow
@pytest.mark.parametrize("number", CASES)
def test_a_faulty_method_is_refused_and_named(number):
    variables = variables_of(number)
    for name, expression, named in CASES[number]:
        question = variables[name]
        verdict = question.check(eval(expression, dict(variables)))
        question._standing = []  # the next case does not follow from this one
        assert verdict.kind not in ("correct", "form"), expression
        if named:
            assert named in (*verdict.faults, verdict.kind), expression
        else:
            assert not verdict.faults, expression


@pytest.mark.parametrize(
    ("number", "first", "wrong", "second", "following"),
    [
        (610001, 1, "m λ′′ y0", 3, "(g - λ′′) sin ψ / L"),
        (820001, 2, "Z4 / (Z4 - Z1)", 3, "1004"),
        (910001, 1, "J1 + M p²", 2, "(F + M g) p / (2π) + (J1 + M p²) 2π x′′ / p"),
        (916224, 1, "M + J1", 2, "F R + M R g sin α + (M + J1) R x′′"),
        (1030002, 1, "m g", 2, "F (a + b) / a + c m g / a"),
    ],
)
def test_a_mistake_is_carried_into_a_later_question(number, first, wrong, second, following):
    questions = Draw(number).questions
    questions[first - 1].check(wrong)
    assert "earlier" in questions[second - 1].check(following).faults
