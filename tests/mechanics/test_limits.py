import pytest
import sympy as sp

import meca
from meca import MecaError, Solid, Torsor, simulate, t

eta, F, N, r, R, rho = meca.parameters("eta F N r R rho", positive=True)
C, e, a = meca.parameters("C e a")
theta, z = meca.variables("theta z")
speed, gain = theta.diff(t), theta.diff(t, 2)
R0 = meca.Frame("0")
R1, R2, O = R0.rotated("1", theta, R0.z), R0.translated("2", z * R0.z), R0.origin
drum = Solid("1", R1, meca.Inertia(0, O, R1, A=1, B=1, C=1))
load = Solid("2", R2, meca.point_mass(10, R2.origin))
motor = Torsor.couple(C * R0.z)
ACTIONS = {"moteur": (motor, drum), "poids": (Torsor.force(-100 * R0.z, R2.origin), load)}
HOIST = meca.energy_theorem(
    [drum, load], R0, ACTIONS, {z: theta / 10}, efficiency=eta, drive="moteur"
)
REST = {theta: 0, speed: 0}
FORMS = [HOIST, HOIST.solve(gain), HOIST.motion(), HOIST[:1] + []]


def test_a_hoist_that_lifts_loses_its_share():
    assert simulate(HOIST, {C: 42, eta: 0.5}, REST, 1)[speed][-1] == pytest.approx(11 / 1.1)


@pytest.mark.parametrize("equations", FORMS)
def test_a_load_that_drives_stops_the_simulation_at_that_instant(equations):
    """It slows down by (10 − 4.5)/1.1 rad/s², so from 2 rad/s it turns back at 0.4 s."""
    with pytest.raises(MecaError, match="t = 0,4 s.*la charge qui mène"):
        simulate(equations, {C: 9, eta: 0.5}, {theta: 0, speed: 2}, [0, 1])


def test_a_brief_braking_between_two_instants_is_seen():
    torque = sp.Piecewise((-5, (t > 0.5) & (t < 0.501)), (42, True))
    with pytest.raises(MecaError, match="t = 0,5 s.*la charge qui mène"):
        simulate(HOIST, {C: torque, eta: 0.5}, REST, [0, 1])


@pytest.mark.parametrize("equations", FORMS)
@pytest.mark.parametrize(("value", "words"), [(80, "vaut 80 .*créerait"), (0, "rien")])
def test_an_efficiency_is_checked_whenever_it_gets_its_value(equations, value, words):
    with pytest.raises(MecaError, match=words):
        simulate(equations, {C: 42, eta: value}, REST, 1)
    with pytest.raises(MecaError, match=words):
        equations.subs({eta: value})


def test_a_torque_is_not_found_for_a_descent_with_the_efficiency_of_a_lift():
    with pytest.raises(MecaError, match="la charge qui mène"):
        HOIST.solve(C).subs({speed: -1, gain: 0, eta: 0.5})


def test_an_unknown_keeps_the_sign_it_was_declared_with():
    with pytest.raises(MecaError, match="N est déclarée positive.*-F"):
        meca.Equations([N + F]).solve(N)
    contact = meca.Equations([N + F - 10]).solve(N)
    assert contact.subs({F: 10}) == {N: 0}
    with pytest.raises(MecaError, match="N est déclarée positive.*2"):
        contact.subs({F: 12})
    with pytest.raises(MecaError, match="t = 2,5 s.*N est déclarée positive"):
        simulate(N + F - 10, {F: 4 * t}, {}, 3, unknowns=N)


@pytest.mark.parametrize(
    "build",
    [
        lambda: meca.tube(a, a + e, 1, O, R0.z, density=rho),
        lambda: meca.tube(a, 2 * a, 1, O, R0.z, mass=1),
        lambda: meca.box(a, -e, 1, O, R0, density=rho),
        lambda: meca.sphere(a, O, R0, density=rho) - meca.sphere(2 * a, O, R0, density=rho),
        lambda: meca.tube(r, R, e, O, R0.z, density=rho).subs({r: 1, R: 2}),
        lambda: (meca.tube(r, R, 1, O, R0.z, density=1) + load.inertia).subs({r: 1, R: 1.1}),
    ],
)
def test_dimensions_that_give_a_negative_mass_are_refused(build):
    with pytest.raises(MecaError, match="rayon|dimensions"):
        build()


def test_swapped_radii_are_seen_when_the_equations_get_their_values():
    ring = Solid("1", R1, meca.tube(r, R, 1, O, R1.z, density=1))
    for equations in (meca.pfd(ring, R0, [motor]), meca.energy_theorem(ring, R0, [motor])):
        assert equations.solve(gain).subs({r: 2, R: 1, C: 15})[gain] == 2 / sp.pi
        with pytest.raises(MecaError, match="rayon extérieur"):
            equations.solve(gain).subs({r: 1, R: 2})
        with pytest.raises(MecaError, match="rayon extérieur"):
            simulate(equations, {r: 1, R: 2, C: 1}, REST, 1)
