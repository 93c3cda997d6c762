import sys

import pytest
import sympy as sp
from scipy.integrate import quad

from meca.symbolic import integrals
from meca.symbolic.effort import TooLong, within

u, a = sp.symbols("u a", real=True)
HARD = sp.sin(u) ** 5 * sp.exp(u) * u**3 * sp.cos(3 * u) ** 4


def test_a_search_is_stopped_and_the_tracer_put_back():
    tracer = sys.gettrace()
    with pytest.raises(TooLong):
        within(10_000, sp.integrate, HARD, u)
    assert sys.gettrace() is tracer


def test_a_long_integral_is_a_decimal_or_is_refused(monkeypatch):
    monkeypatch.setattr(integrals, "_CALLS", 10_000)
    found = integrals.Domain([integrals.Range(u, sp.S.Zero, sp.S(3))]).integral(a * HARD)
    assert float(found / a) == pytest.approx(quad(sp.lambdify(u, HARD), 0, 3)[0])
    with pytest.raises(NotImplementedError):
        integrals.Domain([integrals.Range(u, sp.S.Zero, a)]).integral(HARD)
