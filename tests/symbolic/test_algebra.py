import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from sympy import cos, sin

import meca
from meca.symbolic.algebra import factorised
from meca.symbolic.effort import within

a, b, m = meca.parameters("a b m")
theta = meca.variables("theta")
speed = theta.diff(meca.t)
LEAVES = [a, m, speed, sin(a), cos(a), sin(theta), cos(theta), cos(a + theta), sp.S(2), -sp.S.Half]
expressions = st.recursive(
    st.sampled_from(LEAVES),
    lambda part: (
        st.builds(sp.Add, part, part, part)
        | st.builds(sp.Mul, part, part)
        | st.builds(lambda x: x**2, part)
        | st.builds(lambda x: -x, part)
        | st.builds(lambda x: x / (3 + cos(a)), part)
    ),
    max_leaves=9,
)


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(expressions)
def test_tidying_keeps_the_value(expression):
    values = {speed: sp.Float(1.3), theta: sp.Float(-0.4), a: sp.Float(0.9), m: sp.Float(2.2)}
    expected = float(expression.xreplace(values))
    assert float(meca.tidy(expression).xreplace(values)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("messy", "tidy"),
    [
        (m * sin(a) ** 2 + m * cos(a) ** 2, m),
        (m - m * sin(a) ** 2, m * cos(a) ** 2),
        (sin(a) * cos(b) - cos(a) * sin(b), sin(a - b)),
        (sin(b) * cos(a) + cos(b) * sin(a), sin(a + b)),
        (cos(a) * cos(b) - sin(a) * sin(b), cos(a + b)),
        (cos(a + b) * cos(a) + sin(a + b) * sin(a), cos(b)),
        ((sin(a) ** 2 + cos(a) ** 2) ** 2, 1),
        (cos(a) + sin(a) ** 2 / cos(a), 1 / cos(a)),
        (m * a**2 + 2 * m * a * speed + m * speed**2, m * (a + speed) ** 2),
        ((a**2 - b**2) / (a - b), a + b),
        ((0.1 + m) * (0.2 + m) - m**2 - 0.3 * m - 0.02, 0),
    ],
)
def test_identities_are_folded(messy, tidy):
    assert meca.tidy(messy) == tidy


def test_a_value_leaves_the_derivatives_and_a_law_gives_them():
    assert meca.tidy(speed * cos(theta), {theta: 0}) == speed
    assert meca.tidy(speed.diff(meca.t), {speed: a}) == speed.diff(meca.t)
    assert meca.tidy(speed.diff(meca.t) * theta, {theta: a * meca.t**2, a: 3}) == 18 * meca.t**2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: meca.tidy(a, {"a": 1}), "sans guillemets"),
        (lambda: meca.tidy(a, [1]), "dictionnaire"),
        (lambda: meca.tidy(a, {a: float("nan")}), "réel et fini"),
        (lambda: meca.tidy(1 / a, {a: 0}), "division par zéro"),
        (lambda: meca.tidy("a + b"), "pas un texte"),
        (lambda: meca.parameters("a$b"), "ne peut pas nommer"),
        (lambda: meca.parameters(""), "Donnez les noms"),
        (lambda: meca.variables("t"), "celui du temps"),
        (lambda: meca.numeric(a * speed, [a]), "manque une valeur pour θ̇"),
        (lambda: meca.numeric(a, [a])(1, 2), "attend 1 valeur"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


def test_names_that_collide_with_sympy_or_python_are_plain_symbols():
    E, I, lam = meca.parameters("E I lambda")
    assert meca.numeric(E * I + lam * speed, [E, I, lam, speed])(2, 3, 4, 5) == 26


def test_a_swap_or_a_rescaling_is_applied_once():
    assert meca.tidy(a - 2 * b + m, {a: b, b: a, m: 3 * m}) == b - 2 * a + 3 * m


def test_numeric_knows_the_usual_functions():
    steps = sp.Piecewise((1, a < 0), (2, (a > 1) & (a < 3)), (3, True))
    functions = [steps, sp.Max(a, 1), abs(a), sp.sign(a), sp.atan2(a, 1), sp.Heaviside(a), sp.E]
    expected = [[float(f.subs(a, value)) for value in (-1, 0.5, 2)] for f in functions]
    assert meca.numeric(functions, [a])([-1, 0.5, 2]).tolist() == list(map(pytest.approx, expected))


def test_factoring_does_not_get_lost_in_an_unlucky_guess():
    """With sympy's own settings, about one call in twenty on this sum takes seconds or a minute."""
    A, B, C, D, E, F, h, r = (sp.Symbol(name) for name in "ABCDEFhr")
    prime = A * B * C**2 * r**2 + A * C * a * r - A * D * h * r - A * E * a * r + A * F * h * r
    prime += B * (C**2 + D**2) * h * r + (C - E) * a * h + (F - D) * r**2
    for _ in range(40):
        product = within(2_000_000, factorised, sp.expand(m * prime))
        assert product == m * sp.expand(prime)
