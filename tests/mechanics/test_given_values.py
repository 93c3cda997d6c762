"""An object that `subs` gave values is held to the one that is built from those numbers."""

from itertools import product

import pytest
import sympy as sp

import meca
from meca import Solid, Torsor, steps, t
from meca.symbolic.zero_test import is_zero

F, L, a, b, m, alpha, C = meca.parameters("F L a b m alpha C")
theta, phi = meca.variables("theta phi")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, B = R0.origin, R0.point("B", b * R0.y)
CASES = [{}, {a: 1}, {a: 2, alpha: sp.pi / 2}, {alpha: 0, a: b}]


def same(first, second):
    return all(map(is_zero, first - second))


def load(values):
    arm = R0.rotated("a", alpha.subs(values), R0.z)
    return Torsor(F * arm.y, C * arm.x, arm.point("A", a.subs(values) * arm.x))


def blade(values):
    arm = R1.rotated("p", alpha.subs(values), R1.x)
    length = a.subs(values)
    return meca.rod(length, arm.point("G", length / 2 * arm.y), arm.y, mass=m)


LOAD, BLADE = load({}), blade({})


@pytest.mark.parametrize(("one", "other"), list(product(CASES, CASES[1:])))
def test_two_torsors_keep_their_own_values(one, other):
    first, second, built = LOAD.subs(one), LOAD.subs(other), (load(one), load(other))
    assert same((first + second).components(R0, B), sum(built).components(R0, B))
    assert is_zero(first.comoment(second) - built[0].comoment(built[1]))
    assert (first == second) == (one == other)
    assert second == built[1]


@pytest.mark.parametrize(("one", "other"), [CASES[:2], CASES[1:3], CASES[:1:-1], CASES[2::-2]])
def test_two_inertias_keep_their_own_values(one, other):
    pieces, built = [BLADE.subs(one), BLADE.subs(other)], blade(one) + blade(other)
    assert same(sum(pieces).matrix(B, R0), built.matrix(B, R0))
    assert same(steps.huygens(sum(pieces), O, R1).result, built.matrix(O, R1))
    assert same(meca.position(sum(pieces).centre, built.centre).to_matrix(R0), sp.zeros(3, 1))
    whole = Solid("1", R1, built)
    expected = meca.dynamic_torsor(whole, R0, O)
    apart = [Solid(name, R1, piece) for name, piece in zip("12", pieces, strict=True)]
    for system in (apart, Solid("1", R1, sum(pieces))):
        assert meca.dynamic_torsor(system, R0) == expected
        assert is_zero(meca.kinetic_energy(system, R0) - meca.kinetic_energy(whole, R0))
    written = steps.pfd(apart, R0, [], at=O, frame=R0).result
    assert same(sp.Matrix([eq.lhs for eq in written]), sp.Matrix([*expected.components(R0).T]))


def test_a_later_symbol_is_not_the_one_that_had_a_value():
    assert a * LOAD.subs({a: 2}) == a * load({a: 2})
    assert LOAD.subs({a: b}).subs({b: 2 * a}) == load({a: 2 * a})
    assert same(BLADE.subs({a: b}).subs({b: 2 * a}).matrix(O, R1), blade({a: 2 * a}).matrix(O, R1))


def test_equilibrium_under_one_load_at_two_places():
    weight = Torsor.force(-F * R0.y, R0.point("A", a * R0.x))
    pivot = meca.Joint("pivot", R0, R1, O, axis=R0.z)
    actions = [weight.subs({a: 1}), weight.subs({a: 2}), pivot.action, Torsor.couple(C * R0.z)]
    assert meca.pfs(actions).solve(C)[C] == steps.pfs(actions).result.solve(C)[C] == 3 * F


def test_a_power_is_taken_where_the_values_put_the_force():
    push = Torsor.force(F * R1.y, R1.point("A", a * R1.x))
    assert meca.power(push.subs({a: 2}), R1, R0) == 2 * F * theta.diff(t)
    assert meca.power(push.subs({theta: 3 * t}).subs({t: 0}), R1, R0) == 3 * F * a


def test_the_pieces_of_a_solid_share_the_dimensions_that_place_its_frame():
    R2 = R1.rotated("2", phi, R0.z, at=R1.point("A", L * R1.x))
    tip = meca.point_mass(m, R2.point("P", a * R2.x)).subs({m: 1, a: 0.5, L: 2})
    forearm = Solid("2", R2, tip + meca.point_mass(3, R2.origin))
    energy = meca.tidy(meca.kinetic_energy(forearm, R0), {theta: t, phi: 0, phi.diff(t): 0})
    assert float(energy) == pytest.approx((2.5**2 + 3 * 2**2) / 2)
