"""The quick routes from expressions to numbers, against sympy's own evaluation."""

import numpy as np
import pytest
import sympy as sp

from meca.symbolic.compiling import compiled
from meca.symbolic.evaluation import Points

a, b, unused = sp.symbols("a b unused", real=True)
LONG = sum(sp.sin(k * a + b) ** 2 * sp.sqrt(a + k) for k in range(1, 30))
REAL = [sp.S(3) / 4, b, sp.pi * a / b, 0.5 * sp.cos(a) ** -2, sp.atan2(b, a) + abs(b), LONG]


def number(expression, values):
    return Points(lambda symbol: np.array([values[symbol]]), 1).value(expression)[0]


@pytest.mark.parametrize("expression", [*REAL, sp.sqrt(b), 1 / sp.sqrt(sp.sin(b)), b**a, sp.I * a])
def test_a_number_is_what_sympy_finds(expression):
    values = {a: 0.7, b: -1.3}
    assert number(expression, values) == pytest.approx(complex(expression.subs(values).n()))


def test_a_division_by_zero_is_not_a_finite_number():
    assert not np.isfinite(number(1 / (a - b), {a: 1.0, b: 1.0}))


@pytest.mark.parametrize("arrays", [True, False])
@pytest.mark.parametrize("expression", REAL)
def test_a_compiled_function_takes_every_argument_in_order(expression, arrays):
    function = compiled([expression, a], [b, unused, a], arrays=arrays)
    expected = float(expression.subs({a: 0.7, b: -1.3}))
    assert function(-1.3, 99.0, 0.7) == pytest.approx([expected, 0.7])


def test_a_branch_that_is_not_taken_is_not_computed():
    guarded = sp.Piecewise((sp.sqrt(b) * LONG + sp.sqrt(b), b > 0), (2, True))
    assert compiled([guarded], [a, b], arrays=False)(0.7, -1.3) == [2]


@pytest.mark.parametrize(
    "formula",
    [
        sp.Max(a, b, 1),
        sp.Min(a, 1),
        sp.floor(a + b),
        sp.Piecewise((a, (a > 0) & (b < 2)), (b, True)),
    ],
)
def test_a_table_of_values_goes_with_a_row_of_them(formula):
    columns = {a: np.array([[0.5, -1.5], [2.5, 3.5], [-0.5, 1.5]]), b: np.array([1.25, 2.25])}
    expected = [
        [float(formula.subs({a: x, b: y})) for x, y in zip(row, columns[b], strict=True)]
        for row in columns[a]
    ]
    assert Points(columns.get, 2).value(formula).real.tolist() == expected
