import sys

import mpmath
import pytest
import sympy as sp

from meca.symbolic import integrals
from meca.symbolic.integrals import Range

x, y = sp.symbols("x y", real=True)
TRIANGLE = [Range(x, sp.S(0), y), Range(y, sp.S(0), sp.S(1))]


def test_without_scipy_a_smooth_density_is_integrated_and_a_step_is_not_guessed(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    expected = mpmath.quad(lambda v: mpmath.quad(lambda u: mpmath.cos(u * u * v), [0, v]), [0, 1])
    found = integrals._decimal(sp.cos(x * x * y), TRIANGLE)
    assert float(found) == pytest.approx(float(expected), rel=1e-9)
    with pytest.raises(ModuleNotFoundError):
        integrals._decimal(sp.Heaviside(x - 0.3), TRIANGLE)
