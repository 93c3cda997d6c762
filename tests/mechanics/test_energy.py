import numpy as np
import pytest
import sympy as sp
from clouds import Chain, rate

import meca
from meca import Joint, Solid, Torsor, t
from meca.mechanics.energy import energy_theorem, equivalent_inertia
from meca.symbolic.zero_test import is_zero

J, M, m, p, g, C, F, R, L, eta, b = meca.parameters("J M m p g C F R L eta b", positive=True)
theta, phi, x = meca.variables("theta phi x")
speed, acceleration = theta.diff(t), theta.diff(t, 2)
R0 = meca.Frame("0")
O, R1, R2 = R0.origin, R0.rotated("1", theta, R0.z), R0.translated("2", x * R0.z)
screw = Solid("1", R1, meca.Inertia(0, O, R1, A=J, B=J, C=J))
table = Solid("2", R2, meca.point_mass(M, R2.origin))
lead = p / (2 * sp.pi)
LAW = {x: lead * theta}
motor, weight = Torsor.couple(C * R0.z), Torsor.force(-M * g * R0.z, R2.origin)
pivot, guide = Joint("pivot", R0, screw, O, axis=R0.z), Joint("glissière", R0, R2, O, axis=R0.z)
thread = Joint("hélicoïdale", table, screw, O, axis=R0.z, pitch=-p)
ACTIONS = {"moteur": (motor, screw), "pesanteur": weight, "vis": thread, "palier": pivot}


def lift(values=LAW, actions=ACTIONS, **options):
    return energy_theorem([screw, table], R0, actions, values, **options)


def solved(equations, unknown):
    return equations.solve([unknown])[unknown]


@pytest.mark.parametrize("variable", [theta, speed])
@pytest.mark.parametrize(
    "values", [LAW, {x.diff(t): lead * speed}, {x: phi * p, phi: theta / 2 / sp.pi}]
)
def test_a_screw_and_its_mass(variable, values):
    assert equivalent_inertia([screw, table], R0, variable, values) == J + M * lead**2


def test_an_equivalent_mass_one_solid_and_a_speed_with_its_own_name():
    assert equivalent_inertia((screw, table), R0, x, {theta: x / lead}) == M + J / lead**2
    assert equivalent_inertia(screw, R0, theta) == equivalent_inertia([screw], R0, speed, {}) == J
    for omega in (meca.parameters("omega"), meca.variables("omega")):
        values = {speed: omega, x.diff(t): R * omega}
        assert equivalent_inertia([screw, table], R0, omega, values) == J + M * R**2


def test_an_inertia_that_depends_on_position():
    stroke = R * sp.cos(theta) + sp.sqrt(L**2 - (R * sp.sin(theta)) ** 2)
    found = equivalent_inertia([screw, table], R0, theta, {x: stroke})
    slope = rate(lambda a: np.cos(a) + np.sqrt(9 - np.sin(a) ** 2), 0.7)
    numbers = {J: 2, M: 5, R: 1, L: 3, theta: 0.7}
    assert float(meca.tidy(found, numbers)) == pytest.approx(2 + 5 * slope**2)
    at_once = equivalent_inertia([screw, table], R0, theta, {x: stroke, **numbers})
    assert float(at_once) == pytest.approx(2 + 5 * slope**2)


def test_the_theorem_agrees_with_the_pfd_of_each_solid():
    of_screw = meca.pfd(screw, R0, [pivot.action, thread.action, motor], at=O, frame=R0)
    of_table = meca.pfd(table, R0, [guide.action, -thread.action, weight], at=O, frame=R0)
    expected = solved((of_screw + of_table).subs(LAW), acceleration)
    assert is_zero(solved(lift(), acceleration) - expected)
    assert lift()[0] == sp.Eq((J + M * lead**2) * acceleration, C - M * g * lead)


def test_it_can_be_simulated_from_rest():
    numbers = {J: 0.01, M: 20, p: 0.02, g: 9.81, C: 1}
    motion = meca.simulate(lift(), numbers, {theta: 0, speed: 0}, 2)
    k = 0.01 / np.pi
    assert motion[speed][-1] == pytest.approx(2 * (1 - 196.2 * k) / (0.01 + 20 * k * k))


def test_a_speed_with_its_own_name_cancels_and_its_rate_does_not():
    omega = meca.variables("omega")
    (free,), (driven,) = (energy_theorem(screw, R0, a, {speed: omega}) for a in ([], motor))
    assert (free.lhs, driven.lhs, driven.rhs) == (J * omega.diff(t), J * omega.diff(t), C)


@pytest.mark.slow
def test_a_slider_crank_against_the_pfd_of_its_three_solids():
    rod = R0.rotated("2", phi, R0.z, at=R1.point("A", R * R1.x))
    R3, G = R0.translated("3", x * R0.x), rod.point("G", L / 2 * rod.x)
    bar = Solid("2", rod, meca.rod(L, G, rod.x, mass=m))
    piston = Solid("3", R3, meca.point_mass(M, R3.origin))
    pin = Joint("pivot", screw, bar, rod.origin, axis=R0.z, frame=R0)
    wrist = Joint("pivot", bar, piston, R3.origin, axis=R0.z, frame=R0)
    bore = Joint("glissière", R0, piston, R3.origin, axis=R0.x)
    gas, own = Torsor.force(-F * R0.x, R3.origin), Torsor.force(-m * g * R0.y, G)
    tilt = -sp.asin(R * sp.sin(theta) / L)
    laws = {phi: tilt, x: R * sp.cos(theta) + L * sp.cos(tilt)}
    actions = [pivot, pin, wrist, bore, (motor, screw), (gas, piston), own]
    torque = solved(energy_theorem([screw, bar, piston], R0, actions, laws), C)
    state = {
        theta: 0.7,
        speed: 3,
        acceleration: -2,
        R: 0.4,
        L: 1.3,
        J: 1,
        m: 2,
        M: 3,
        F: 5,
        g: 9.81,
    }
    isolations = (
        meca.pfd(screw, R0, [pivot.action, -pin.action, motor], frame=R0)
        + meca.pfd(bar, R0, [pin.action, -wrist.action, own], frame=R0)
        + meca.pfd(piston, R0, [wrist.action, bore.action, gas], frame=R0)
    )
    expected = solved(isolations.subs(laws | state), C)
    assert float(meca.tidy(torque, state)) == pytest.approx(float(expected))


def test_efficiency_weighs_what_is_upstream():
    load = M * lead * (g + lead * acceleration)
    exact = solved(lift(efficiency=eta, drive=screw), C)
    assert solved(lift(efficiency=eta, drive=[motor, screw]), C) == exact
    assert is_zero(exact - J * acceleration - load / eta)
    for drive in ("moteur", motor, ACTIONS["moteur"], [motor]):
        assert is_zero(
            solved(lift(efficiency=eta, drive=drive), C) - (J * acceleration + load) / eta
        )
    lowering = solved(lift(efficiency=eta, drive=["pesanteur", table]), C)
    assert is_zero(lowering - J * acceleration - eta * load)
    assert list(lift(efficiency=1.0)) == list(lift())


def test_a_value_holds_at_one_instant():
    (equation,) = lift({x: R * sp.sin(theta), theta: 0})
    assert is_zero(equation.lhs - (J + M * R**2) * acceleration)
    assert solved(lift(LAW | {theta: 3 * t}), C) == M * g * lead


def test_friction_keeps_its_sign_and_the_speed_cancels():
    rubs = Torsor.couple(-(b * speed + F * sp.sign(speed)) * R0.z)
    (equation,) = energy_theorem(screw, R0, [pivot.action, motor, rubs])
    assert is_zero(equation.rhs - C + b * speed + F * sp.sign(speed))
    assert meca.tidy(equation.rhs, {speed: 0}) == C


def test_a_joint_with_a_moving_support_brings_power():
    R3 = R2.rotated("3", phi, R0.x)
    bob = Solid("3", R3, meca.point_mass(m, R3.point("G", L * R3.y)))
    hinge = Joint("pivot", bob, R2, R2.origin, axis=R0.x, frame=R0, name="A")
    (equation,) = energy_theorem(bob, R0, hinge)
    balance = meca.pfd(bob, R0, [-hinge.action], at=R2.origin, frame=R0)
    found = balance.solve([*hinge.unknowns, phi.diff(t, 2)])
    assert equation.rhs != 0 and is_zero(meca.tidy(equation.lhs - equation.rhs, found))


@pytest.mark.parametrize("seed", range(3))
def test_both_sides_agree_with_a_cloud_of_particles(seed):
    chain, time = Chain(seed), 0.7
    ground, (first, last) = chain.ground, chain.solids
    push = Torsor.force(2 * ground.x - ground.z, last.frame.origin)
    mutual = Torsor.force(3 * ground.y, last.frame.point("P", last.frame.x))
    (equation,) = energy_theorem(chain.solids, ground, [(push, last), (mutual, first, last)])

    def energy(when):
        return chain.masses @ (rate(chain.places, when) ** 2).sum(axis=1) / 2

    def velocity(index, place):
        turn, origin = chain.pose(index, time)
        own = turn.T @ (place - origin)
        return rate(lambda s: chain.pose(index, s)[1] + chain.pose(index, s)[0] @ own, time)

    turn, origin = chain.pose(1, time)
    P = origin + turn[:, 0]
    power = velocity(1, origin) @ [2, 0, -1] + 3 * (velocity(1, P) - velocity(0, P))[1]
    found = [chain.value(side, time)[0] for side in equation.args]
    assert found == pytest.approx([rate(energy, time), power], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lift(efficiency=1.2, drive="moteur"), "vaut 1,2 : .* créerait de l'énergie"),
        (lambda: lift(efficiency=80), "0.8 pour 80 %"),
        (lambda: lift(efficiency=0, drive="moteur"), "ne transmettrait rien"),
        (lambda: lift(efficiency=-0.5, drive="moteur"), "ne transmettrait rien"),
        (lambda: lift(efficiency=1 + eta, drive="moteur"), "créerait"),
        (lambda: lift(LAW | {eta: 2}, efficiency=eta, drive="moteur"), "créerait"),
        (lambda: lift(efficiency=float("nan")), "réel et fini"),
        (lambda: lift(efficiency="0,8"), "doit être un scalaire"),
        (lambda: lift(efficiency=0.8), "ce qui est en amont"),
        (lambda: lift(efficiency=0.8, drive="vérin"), "« vérin » n'est ni"),
        (lambda: lift(LAW | {speed: -2}, efficiency=0.8, drive="moteur"), "la charge qui mène"),
        (
            lambda: lift(LAW, [(motor, table, screw)], efficiency=eta, drive=[motor, screw]),
            "embarqué",
        ),
        (lambda: lift(actions=[motor]), "sur quel solide"),
        (lambda: lift(actions=[(screw, motor)]), "son torseur, puis"),
        (lambda: lift(actions=[R0.x]), "doit être un torseur"),
        (lambda: lift(values=[x]), "dictionnaire"),
        (lambda: energy_theorem(screw, R0, [(weight, table)]), "sur 2, qui n'est pas dans"),
        (lambda: equivalent_inertia([screw, table], R0, theta, {}), "dépend encore de"),
        (lambda: equivalent_inertia([screw, table], R0, theta, {x: 2}), "vitesse nulle"),
        (lambda: equivalent_inertia([screw, table], R0, theta, {theta: x}), "dépend encore de"),
        (lambda: equivalent_inertia([screw, table], R0, theta, {x: 2 * t}), "pas proportionnelle"),
        (lambda: equivalent_inertia(screw, R0, J), "dépend encore de"),
        (lambda: equivalent_inertia(screw, R0, acceleration), "une variable ou à sa vitesse"),
        (lambda: equivalent_inertia(screw, R0, "theta"), "une variable ou à sa vitesse"),
        (lambda: equivalent_inertia([], R0, theta), "un solide ou une liste"),
    ],
)
def test_an_impossible_case_is_explained(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()
