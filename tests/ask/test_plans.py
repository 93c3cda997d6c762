"""The unknowns of a system, along its plan, held to Lagrange's equations or virtual work."""

import pytest

import meca
from meca import ask, t
from meca.symbolic.zero_test import is_zero
from tests.mechanics.test_strategy import Cm, linkage, moving_loop, open_chain, theta


def test_the_drives_of_an_open_chain():
    system, drives, lagrange = open_chain(0, 2)
    found = ask.solve(system, list(drives.values()))
    assert all(is_zero(found[drive].value - lagrange(q)) for q, drive in drives.items())


def test_coupled_accelerations():
    system, drives, lagrange = open_chain(1, 2)
    found = {u: q.value for u, q in ask.solve(system, [q.diff(t, 2) for q in drives]).items()}
    assert all(is_zero(lagrange(q).xreplace(found) - drive) for q, drive in drives.items())


@pytest.mark.parametrize(("seed", "loops"), [(0, 1), (2, 2)])
def test_a_closed_linkage(seed, loops):
    system, torque = linkage(seed, loops)
    found = ask.solve(system, Cm)[Cm]
    assert float(found.value) == pytest.approx(torque)
    assert meca.Question(found).check(-torque).kind == "sign"


def test_a_moving_loop():
    system, ((mass, travel, law, fall),) = moving_loop(0)
    torque = ask.solve(system, Cm)[Cm].value.subs(travel, law).doit()
    assert is_zero(torque - mass * (law.diff(t, 2) + fall) * law.diff(theta))


def test_only_a_system_has_a_plan():
    with pytest.raises(meca.MecaError, match="un système"):
        ask.solve(meca.Frame("0"), Cm)
