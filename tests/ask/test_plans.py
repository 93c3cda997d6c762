"""The unknowns of a system, along its plan, held to Lagrange's equations or virtual work."""

import pytest
import sympy as sp

import meca
from meca import ask, t
from meca.symbolic import deferred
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


def pushed_pendulum():
    """A weight m g and a horizontal force F, both at the end of an arm of length L."""
    m, g, L, F = meca.parameters("m g L F", positive=True)
    tilt, R0 = meca.parameters("beta"), meca.Frame("0")
    R1 = R0.rotated("1", tilt, R0.z)
    end = R1.point("G", -L * R1.y)
    arm = meca.Solid("1", R1, meca.point_mass(m, end))
    push = {"vent": (meca.Torsor.force(F * R0.x, end), arm)}
    pin = meca.Joint("pivot", R0, arm, R0.origin, axis=R0.z)
    system = meca.System([pin], actions=push, gravity=-g * R0.y, plane=R0.z)
    return system, arm, tilt, sp.atan(F / (m * g))


def test_a_root_is_chosen_in_a_system_and_its_faults_are_followed():
    system, arm, tilt, expected = pushed_pendulum()
    below, pin = tilt < sp.pi / 2, system.joints[0]
    assert system.solve(tilt, below)[tilt] == expected
    balance = ask.moment(system.isolate(arm), pin.point, arm.frame.z)
    for found in (balance.solve(tilt, below), ask.solve(system, tilt, below)):
        assert found[tilt].value == expected
        question = meca.Question(found[tilt], id="tilt")
        faults = question.check(-expected).faults
        assert "action_sign" in faults and "reaction" not in faults  # an angle has no reciprocal
        assert "On isole" in question._worked and r"\arctan" in question._worked


def test_each_solve_is_replayed_once(monkeypatch):
    """Were the solves before it replayed too, the time of a verdict would grow exponentially."""
    F, *forces = meca.parameters("F X_1 X_2 X_3 X_4 X_5 X_6 X_7 X_8", unit="N")
    found = {}
    for force in forces:
        found |= ask.equation(force, F + sum(found)).subs(found).solve(force)
    solves, solve = [], deferred._solve

    def counted(*arguments):
        solves.append(arguments)
        assert len(solves) <= 2 * len(forces)
        return solve(*arguments)

    monkeypatch.setattr(deferred, "_solve", counted)
    assert found[forces[-1]].value == 128 * F
    assert "reaction" in meca.Question(found[forces[-1]]).check("-128 F").faults
    assert len(solves) >= len(forces)
