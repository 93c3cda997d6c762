"""Wrong answers that look right to a careless judge, and right ones written with paper habits."""

import math
import random

import pytest
import sympy as sp
from sympy import cos, exp, pi, sin, sqrt

import meca
from meca import Question, Torsor, t
from meca.mechanics.symbols import DECLARED

L, R, a, c, d, e, ell, p, h = meca.parameters("L R a c d e ell p h", positive=True, unit="m")
m, M, g, F = meca.parameters("m M g F", positive=True, unit=["kg", "kg", "m/s²", "N"])
f, n = meca.parameters("f n", positive=True, unit="1")
A, B, C = meca.parameters("A B C", unit="kg·m²")
theta, x = meca.variables("theta x", unit=["rad", "m"])
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", L * R1.x)
rate = theta.diff(t)


UNITS = dict(DECLARED)


@pytest.fixture(autouse=True)
def units_of_this_module(monkeypatch):
    """Other modules declare the same symbols, and the latest declaration counts."""
    for symbol, units in UNITS.items():
        monkeypatch.setitem(DECLARED, symbol, units)


def kind(expected, typed, **options):
    return Question(expected, **options).check(typed).kind


def cases(*groups):
    return [(expected, typed) for expected, *texts in groups for typed in texts]


WRONG = cases(
    (m * L**2 / 3, "sin(10^20)", "cos(10^20 θ)", "10^20 (cos²θ + sin²θ - 1)", "mL²/3 + sin(10^20)"),
    (L * R1.y, "sin(10^20)(x0+y0+z0)", "10^19 (x1 - cos θ x0 - sin θ y0)"),
    (sp.S.Zero, "sin(10^20)"),
    (sp.diag(A, B), "sin(10^20) (1, 1 ; 1, 1)"),
    (Torsor.force(F * R0.x, O), "{sin(10^20)(x0+y0+z0) ; 0}O"),
    (100 * exp(-0.002 * t), "100", "100 exp(0,001 t)", "100 exp(-0,003 t)", "100 - 0,2 t"),
    (100 * (1 - exp(-0.005 * t)), "0,5 t"),
    (0.05 * sin(0.02 * t), "0,001 t"),
    (L * exp(-t / 10**12), "L"),
    (L * (1 - exp(-200 * t)), "L"),
    (L * exp(-0.002 * t) * sin(314.16 * t), "L sin(314,16 t)"),
    (L * sqrt(2 + 2 * cos(theta)), "2L cos(θ/2)", "2,0 L cos(θ/2)"),
    (L * sqrt(2 + 2 * cos(theta)) * R1.x, "2L cos(θ/2) x1"),
    (abs(L - 8 * R), "8R - L"),
    (abs(L - 500 * R), "500R - L"),
    (sp.diag(abs(L - 20 * R), L), "diag(20R - L ; L)"),
    (sp.Max(L, 30 * R), "30 R"),
    (sp.Eq(x, abs(L - 20 * R)), "x = 20R - L"),
    (sp.Eq(x.diff(t), 100 * exp(-0.002 * t)), "x' = 100"),
    (x < abs(L - 20 * R), "x < 20R - L"),
    (L * n, "Lⁿ"),
    (L * a, "Lâ"),
    (M * g * (a + c) / d, "F d = M g (a+c)/d", "2F = M g (a+c)/d", "-F = M g (a+c)/d"),
    (m * L**2 / 3, "mL²/2 = mL²/3"),
)
RIGHT = cases(
    (100 * exp(-t / 300), "100 exp(-0,00333 t)"),
    (L * sin(100 * pi * t), "L sin(314,16 t)", "L sin(314,2 t)"),
    (L * sqrt(2 + 2 * cos(theta)), "2L |cos(θ/2)|"),
    (L * sqrt(2 - 2 * cos(theta)), "2L |sin(θ/2)|"),
    (abs(L - 8 * R), "√((8R - L)²)"),
    (sp.tanh(x / L), "(exp(2x/L) - 1)/(exp(2x/L) + 1)"),
    (sp.atan(a / L), "π/2 - arctan(L/a)", "arcsin(a/√(a² + L²))"),
    (sp.S.Zero, "cos²θ + sin²θ - 1"),
    (L**n, "Lⁿ", "L⁽n)"),
    (n**f / L**2, "nᶠ L⁻2", "n^f L⁽⁻²⁾"),
    (ell / (2 * e), "l/2e", "f = l/2e"),
    (ell * e / 2, "l/2e"),
    (f >= ell / (2 * e), "f ≥ l/2e"),
    (sp.Eq(f, ell / (2 * e)), "f = l/2e"),
    (p / (2 * pi), "p/2π", "p/2pi"),
    (p * rate / (2 * pi), "p/2π θ'", "p/2πθ'", "pθ'/2π"),
    (sqrt(g / L) / (2 * pi), "1/2π √(g/L)"),
    (m * R**2 / (8 * L), "mR²/8L", r"m R^2/8L"),
    (m * R**2 / (8 * L) * R1.x, "mR²/8L x1"),
    ([m * R / 2, m * R**2 / (8 * L)], "u1 = mR/2 ; u2 = mR²/8L"),
    (sqrt(2 * g * h), "√2gh"),
    (sqrt(g / L), "√g/L"),
    (rate * R0.z, "θ' z", "θ' k", "θ' z01", "θ' z⃗", "Ω = θ' z_10"),
    (a * R1.y, "(0 ; a ; 0) dans B1", "(0, a, 0)_B1", "a (0 ; 1 ; 0) dans la base 1"),
    (a * R1.y, "(0 ; a ; 0) dans (x1, y1, z1)", "(0;a;0)R1", "a y1 = V"),
    (
        Torsor(rate * R0.z, L * rate * R1.y, G),
        "Ω = θ' z0 ; V = Lθ' y1",
        "V(G∈1/0) = Lθ' y1 ; Ω(1/0) = θ' z0",
        "Ω = θ' z0 ; V(O) = 0",
        "{Ω = θ' z0 ; V_O = 0}",
    ),
    (
        sp.Matrix([[A, -C, 0], [-C, B + m * L**2, 0], [0, 0, C]]),
        "(A -C 0 ; -C B + mL² 0 ; 0 0 C)",
        "A -C 0\n-C B+mL² 0\n0 0 C",
        "[[A -C 0] [-C B+mL² 0] [0 0 C]]",
        "I = [A  -C  0 ; -C  B + m L²  0 ; 0  0  C]",
    ),
    (m * L * rate**2 * R1.x, "Fie + Fic = m L θ'² x1", "F_ie+F_ic = m L θ'² x1"),
    (M * g * (a + c) / d, "M g (a+c)/d = F", "F d = M g (a+c) donc F = M g (a+c)/d"),
    (g, "g = x''", "x'' = g"),
    (-m * R * rate**2, "m x'' = -m R θ'²"),
    (m * L**2 / 3, "mL²/12 + mL²/4 = mL²/3", "I(O,S) = mL²/3", "z0·I(O,1)z0 = mL²/3"),
    (a / L, "tan θ = a/L"),
)
UNSOLVED = cases(
    (
        M * g * (a + c) / d,
        "F d = M g (a+c)",
        "Fd = Mg(a+c)",
        "F d - M g (a+c) = 0",
        "Q d = Mg(a+c)",
    ),
    (M * g * (a + c) / d, "M g (a+c) = F d", "F = F/2 + M g (a+c)/(2d)"),
    (-g / R * sin(theta), "R θ'' = -g sin θ", "Rθ'' + g sin θ = 0"),
    (sqrt(g / L), "w0² = g/L"),
    (m * g * L / 2, "2 Ep = m g L"),
    (g * R0.z, "m Γ(G) = m g z0"),
)


@pytest.mark.parametrize(("expected", "typed"), WRONG, ids=str)
def test_a_wrong_answer_is_not_accepted(expected, typed):
    assert kind(expected, typed) != "correct"


@pytest.mark.parametrize(("expected", "typed"), RIGHT, ids=str)
def test_a_right_answer_is_accepted(expected, typed):
    verdict = Question(expected).check(typed)
    assert verdict.correct, verdict.message


@pytest.mark.parametrize(("expected", "typed"), UNSOLVED, ids=str)
def test_a_true_equation_is_told_that_it_is_not_solved(expected, typed):
    verdict = Question(expected).check(typed)
    assert verdict.kind == "form" and "est vraie" in verdict.message


def test_a_false_equation_is_judged_by_its_solution():
    assert kind(M * g * (a + c) / d, "F d = -M g (a+c)") == "sign"


def test_a_value_named_after_another_symbol_is_not_taken_for_the_one_asked():
    assert kind({F: m * g, x: L}, ["x = m g", "L"]) == "form"


@pytest.mark.parametrize("typed", ["f/2n", "sin θ/2", "3/2π", "1/2π R²", "4/3πR³", "θ' y01"])
def test_what_stays_ambiguous_is_asked_about(typed):
    assert kind(f, typed) == "form"


def test_an_axis_needs_its_index_unless_all_the_bases_share_it():
    assert kind(L * R0.y, "L y") == kind(L * R0.y, "L j") == "form"


def test_the_reading_that_was_kept_is_shown():
    question = Question(ell / (2 * e))
    shown = question._answer.shape.read("l/2e", question._vocabulary).latex
    assert shown == r"\frac{\ell}{2\,e}"


@pytest.mark.parametrize(
    ("expected", "unit", "typed", "verdict"),
    [
        (0.0042, "kg.m²", "4,2.10⁻3", "correct"),
        (0.0042, "kg.m²", "4,2*10⁽-3)", "correct"),
        (4.2e-12, "m", "4,2×10⁻¹2 m", "correct"),
        (3.2, "m/s", "3,2 ms⁻¹", "correct"),
        (3.2, "m/s²", "3,2 m.s⁻2", "correct"),
        (3.2, "s", "3200 ms", "correct"),
        (12.5, "N.m", "1,25 daNm", "correct"),
        (12.5, "N.m", "12,5 mN", "correct"),
        (12.5, "N", "12500 mN", "correct"),
        (12.5, "N·s/m", "12,5 Ns/m", "correct"),
        (314.16, "rad/s", "3000 t/min", "correct"),
        (314.16, "rad/s", "314 rads/s", "correct"),
        (314.16, "rad/s", "314 rads-1", "correct"),
        (19.62, "N", "2 kg × 9,81 ms⁻²", "correct"),
        (5, "m²", "5 mm", "unit"),
        (12.57, "mm", "12,6 mm/tr", "correct"),
        (12.57, "mm", "79 mm/tr", "factor"),
        (12.57, "mm/tr", "2 mm/rad", "correct"),
        (12.57, "mm/tr", "12,6 mm", "correct"),
        (233.13, "°", "180° + arctan(4/3)", "correct"),
        (233.13, "°", "π + arctan(4/3)", "correct"),
        (233.13, "°", "180 + arctan(4/3) × 180/π", "correct"),
        (4.0689, "rad", "180° + arctan(4/3)", "correct"),
        (3670, "N", "3,67 kN vers l'est", "correct"),
        (3670, "N", "F = 3,67 kN à droite, selon x0", "correct"),
        (352.5, "tr/min", "352 tr/min > 50 tr/min, donc non", "correct"),
        (352.5, "tr/min", "36,9 rad/s, soit 352 tr/min", "correct"),
        (3670, "N", "3,67 kN = F", "correct"),
        (3670, "N", "4,1 kN vers l'est", "unknown"),
        (3670, "N", "3,67 kN ou 4 kN", "form"),
        (3670, "N", "3,67 kN fois deux", "form"),
        (3670, "N", "3670 bidules", "form"),
        (3670, "N", "2F = 7,34 kN", "form"),
        (3670, "N", "F d = 700 N.m", "form"),
        (math.degrees(math.atan(0.157)), "°", "tan θ = 0,157", "form"),
        (50, "mm", "e ≥ 5 cm", "correct"),
    ],
)
def test_a_number_as_it_is_typed(expected, unit, typed, verdict):
    assert kind(expected, typed, unit=unit) == verdict


def test_a_limit_is_given_as_an_inequality_the_right_way_round():
    texts = ("e ≥ 5 cm", "5 cm ≤ e", "≥ 50 mm", "50 mm", "e ≤ 5 cm")
    found = [kind(50, typed, unit="mm", limit="min") for typed in texts]
    assert found == ["correct"] * 4 + ["direction"]


def test_no_text_is_right_for_two_different_answers():
    answers = [m * L**2 / 3, m * L**2 / 2, L * cos(theta), L, sp.S.Zero, L * exp(-0.002 * t)]
    questions = [Question(answer) for answer in answers]
    nothings = ["sin(10^20)", "cos(10^17 θ)", "(cos²θ + sin²θ - 1)", "(√(L²) - L)", "tan(10^18)"]
    sizes = ["1", "10^9", "10^20", "1,0×10^15", "10^-20", "exp(40 L)", "m L²"]
    starts = ["0", "L", "mL²/3", "0,5 m L²", "L cos θ"]
    draw, accepted = random.Random(0), 0
    for _ in range(60):
        text = f"{draw.choice(starts)} + {draw.choice(sizes)} × {draw.choice(nothings)}"
        right = [q._answer.accepts(q._answer.read(text, q._vocabulary)) for q in questions]
        assert sum(right) <= 1, text
        accepted += sum(right)
    assert accepted
