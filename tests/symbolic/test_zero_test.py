"""Switches that the seeded points do not reach, and the identities that hold across them."""

import pytest
import sympy as sp

from meca.symbolic.zero_test import is_zero

a, b = sp.symbols("a b", real=True)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (sp.Max(0, a - 50), False),
        (sp.Min(a, 50) - a, False),
        (abs(a - 50) + a - 50, False),
        (sp.sign(a - 50) + 1, False),
        (sp.Heaviside(a - 50) * sp.Heaviside(b - 70), False),
        (sp.Max(a, b) + sp.Min(a, b) - a - b, True),
        (abs(a - 50) * sp.sign(a - 50) - a + 50, True),
        (sp.Max(0, a - 50) - (a - 50) * sp.Heaviside(a - 50), True),
        (b * sp.Piecewise((a, a > 50), (1, True)) - sp.Piecewise((a * b, a > 50), (b, True)), True),
    ],
)
def test_both_sides_of_a_switch_count(expression, expected):
    assert is_zero(expression) is expected
