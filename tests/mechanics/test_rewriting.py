import pytest
import sympy as sp

import meca
from meca import numeric, t

m, g, k, omega = meca.parameters("m g k omega")
theta, x = meca.variables("theta x")
speed = theta.diff(t)


@pytest.mark.parametrize(
    ("value", "argument", "values", "expected"),
    [
        (m * g, m, {m: 1, g: 10}, 50),
        (k, m, {k: m * g, m: 1, g: 10}, 50),
        (k, m, {k: 2 * m, m: k / 2}, 10),
        (theta * speed, theta, {theta: 1, speed: 3}, 15),
        (theta * speed, speed, {theta: 2, speed: 3}, 10),
        (theta * speed, theta, {theta: omega * t, omega: 3}, 15),
        (theta * speed, speed, {theta: omega * t, omega: 3, t: 2}, 30),
        (theta + speed, omega, {theta: omega * t, omega: 3, t: 2}, 15),
        (speed, t, {theta: t**2, t: 1}, 10),
        (x.diff(t), speed, {x: 2 * theta, theta: 3 * t}, 10),
        (theta * t, theta, {t: 2}, 10),
        (sp.Derivative(k * theta, t), speed, {k: 2}, 10),
    ],
)
def test_an_argument_wins_over_a_value(value, argument, values, expected):
    assert numeric(value, [argument], values)(5) == expected


def test_an_argument_is_named_once():
    with pytest.raises(meca.MecaError, match="m figure deux fois"):
        numeric(m, [m, m])


def test_values_reach_inside_an_unevaluated_derivative():
    assert meca.tidy(sp.Derivative(k * theta, t), {k: 2}) == 2 * speed
