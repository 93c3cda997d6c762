"""Roots that are checked, and closures that are differentiated."""

from itertools import permutations

import linkages
import pytest
import sympy as sp
from linkages import L, delta, e, lam, p, phi, psi, theta

import meca
from meca import Equations, Joint, MecaError, Torsor, t
from meca.symbolic.zero_test import is_zero

N, T, f, F, x, y, a, Cm = meca.parameters("N T f F x y a C_m")
m, g, J, d, r, omega = meca.parameters("m g J d r omega", positive=True)
speed, gain = theta.diff(t), theta.diff(t, 2)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([N - m * g, f * N - F], {N: m * g, f: F / (m * g)}),
        ([N - m * g, T - F, T - f * N], {N: m * g, T: F, f: F / (m * g)}),
        ([x * y - y, x * y + y - 4], {x: 1, y: 2}),
        ([x * y, x + y * y - y, y - 1 + x * x], {x: 0, y: 1}),
        ([(x**2 - 3 * x + 2) / (x - 1)], {x: 2}),
        ([(x**2 - a**2) / (y - a), y - x], {x: -a, y: -a}),
        ([sp.sqrt(x) - x + 2], {x: 4}),
        ([sp.sqrt(x + 1e-3) - 0.25, x * y - 1.23], {x: 0.0615, y: 20}),
        ([0.3 * r**2 - 9.81, T - 0.63 * r**2], {r: sp.sqrt(32.7), T: 20.601}),
        ([3 * x - 0.3, x**2 - 0.01, x * y - 1], {x: 0.1, y: 10}),
        ([r * sp.sin(x) - m, r * sp.cos(x) - g], {x: sp.atan(m / g), r: sp.sqrt(m**2 + g**2)}),
        ([x**3 - 8], {x: 2}),
        ([(x - 1) ** 2, y - x], {x: 1, y: 1}),
        ([r**2 - m + 5000 * d], {r: sp.sqrt(m - 5000 * d)}),
        ([x**2 - 4, r - x], {x: 2, r: 2}),
        ([r * x - 3 * m, r * y - 4 * m, x**2 + y**2 - 1], {r: 5 * m, x: 0.6, y: 0.8}),
        ([sp.Abs(x) + 2 * x - 3], {x: 1}),
        ([sp.Piecewise((1, x > 0), (0, True)) + x - 3], {x: 2}),
    ],
)
def test_one_solution_in_every_order(rows, expected):
    found = [Equations(rows).solve(order) for order in permutations(expected)]
    assert all(solution == found[0] for solution in found)
    data = {m: 7, g: 9, d: 1e-3, F: 2, a: 3}
    for unknown, value in expected.items():
        assert float(found[0][unknown].subs(data)) == pytest.approx(float(sp.S(value).subs(data)))


@pytest.mark.parametrize(
    ("rows", "unknowns", "words"),
    [
        ([N, f * N - F], [N, f], "Pas de solution"),
        ([N, f * N], [N, f], "indéterminées : f"),
        ([x - 1, y / (x - 1) - 2], [x, y], "Pas de solution"),
        ([(x**2 - 1) / (x - 1) - 2], [x], "Pas de solution"),
        ([3 * x - 0.3, (x - 0.1) * y - F], [x, y], "Pas de solution"),
        ([3 * x - 0.3, F / (x - 0.1) - y], [x, y], "Pas de solution"),
        ([x**2 + y**2], [x, y], "pas linéaires"),
        ([x * y - 1, x * y - 2], [x, y], "Pas de solution"),
        ([x**2 + m, y - x], [x, y], "Pas de solution"),
        ([sp.Symbol("z") ** 2 + 1], [sp.Symbol("z")], "Pas de solution"),
        ([sp.sin(x) - 2], [x], "Pas de solution"),
        ([sp.sqrt(x) + m], [x], "Pas de solution"),
        ([x * y, x + y - 1], [x, y], "2 solutions"),
        ([x * (y - 1), x * x + y - 5], [x, y], "3 solutions"),
        ([abs(x) - a], [x], "2 solutions"),
        ([x**3 - 3 * x + 1], [x], "3 solutions"),
        ([x * (x**5 + a * x + F)], [x], "pas linéaires"),
    ],
)
def test_a_refusal_in_every_order(rows, unknowns, words):
    for order in permutations(unknowns):
        with pytest.raises(MecaError, match=words):
            Equations(rows).solve(order)


def test_a_jammed_sleeve():
    YI, YJ, ZI, ZJ = meca.parameters("Y_I Y_J Z_I Z_J")
    moment = (YI - YJ) * L / 2 - ZJ * (e + d / 2) - ZI * (e - d / 2)
    sleeve = Equations([YI + YJ, ZI + ZJ - F, moment, ZI - f * YI, ZJ + f * YJ])
    expected = {f: L / (2 * e), YI: F * e / L, YJ: -F * e / L, ZI: F / 2, ZJ: F / 2}
    for order in list(permutations(expected))[::7]:
        assert sleeve.solve(order) == expected


def test_motion_keeps_a_friction_that_depends_on_a_joint_action():
    R0 = meca.Frame("0")
    R1 = R0.translated("1", lam * R0.x)
    block = meca.Solid("1", R1, meca.point_mass(m, R1.origin))
    plane = Joint("appui plan", R0, block, R1.origin, normal=R0.z)
    normal = plane.unknowns[0]

    def sliding(force):
        return meca.pfd(block, R0, [plane.action, Torsor.force(force - m * g * R0.z, R1.origin)])

    (law,) = sliding(-f * abs(normal) * R0.x).motion()
    assert law == sp.Eq(m * lam.diff(t, 2), -f * m * g)
    with pytest.raises(MecaError, match="pas du premier degré"):
        sliding(f * abs(normal) * (R0.x + R0.z)).motion()


def isolations(mechanism, inertias, loads):
    """The PFD of each moving solid, and the closure."""
    system, ground = Equations([]), linkages.solid(mechanism, "0")
    for name, inertia in inertias.items():
        frame = linkages.solid(mechanism, name)
        actions = [
            joint.action if frame is joint.solids[1] else -joint.action
            for joint in mechanism.joints
            if frame in joint.solids
        ]
        body = meca.Solid(name, frame, inertia(frame))
        system += meca.pfd(body, ground, actions + ([loads[name](frame)] if name in loads else []))
    return system + mechanism.geometric_closure()


def wheel(frame):
    return meca.Inertia(d, frame.origin, frame, A=J, B=J, C=J)


def mass(frame):
    return meca.point_mass(m, frame.origin)


def test_a_screw_and_its_nut():
    motor = {"1": lambda frame: Torsor.couple(Cm * frame.x)}
    system = isolations(linkages.screw_jack(), {"1": wheel, "2": mass}, motor)
    inertia, advance = J + m * (p / (2 * sp.pi)) ** 2, lam.diff(t, 2)
    for equations in (system, system.motion(), system.subs({d: 1})):
        assert is_zero(equations.solve(gain)[gain] - Cm / inertia)
    for order in permutations([gain, advance]):
        assert is_zero(system.solve(order)[advance] + p / (2 * sp.pi) * Cm / inertia)
    assert is_zero(system.solve(Cm)[Cm] - inertia * gain)
    assert is_zero((system + sp.Eq(speed, omega * t)).solve(Cm)[Cm] - inertia * omega)
    with pytest.raises(MecaError, match="Pas de solution"):
        (system + (lam - r * theta)).solve(gain)


@pytest.mark.slow
def test_a_slider_crank_obeys_the_energy_theorem():
    crank, motor = linkages.slider_crank(), {"1": lambda frame: Torsor.couple(Cm * frame.z)}
    inertias = {"1": wheel, "2": lambda frame: meca.point_mass(0, frame.origin), "3": mass}
    system, data = isolations(crank, inertias, motor), {e: 1, L: 3, m: 2, J: 5}
    pose = crank.sweep(theta, 0.8, data, speed=3, acceleration=7)
    torque = 5 * 7 + 2 * pose[lam.diff(t)] * pose[lam.diff(t, 2)] / 3
    assert float(meca.tidy(system.solve(Cm)[Cm], pose)) == pytest.approx(torque)
    assert float(meca.tidy(system.solve(gain)[gain], pose | {Cm: torque})) == pytest.approx(7)
    assert meca.simulate(system, {Cm: torque}, pose, 0.01)[gain][0] == pytest.approx(7)


@pytest.mark.parametrize(
    ("build", "outputs"),
    [
        (linkages.slider_crank, [lam, phi]),
        (linkages.slider_crank, [lam]),
        pytest.param(linkages.cardan, [psi, phi], marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("order", [1, 2])
def test_a_closure_alone_gives_speeds_and_accelerations(build, outputs, order):
    mechanism, rates = build(), [output.diff(t, order) for output in outputs]
    pose = mechanism.sweep(theta, 0.8, {e: 1, L: 3, delta: 0.6}, speed=3, acceleration=2)
    for rate, value in mechanism.geometric_closure().solve(rates).items():
        assert float(meca.numeric(value, [], pose)()) == pytest.approx(pose[rate])


def test_a_closure_taken_at_one_instant_is_not_differentiated():
    closure = linkages.slider_crank().geometric_closure() + (psi - phi - theta)
    with pytest.raises(MecaError):
        closure.subs({theta: 0.3}).solve(psi.diff(t))
    rate = linkages.screw_jack().geometric_closure().subs({theta: omega * t}).solve(lam.diff(t))
    assert rate[lam.diff(t)] == -p * omega / (2 * sp.pi)


def test_rolling_is_differentiated_once():
    rows = [m * lam.diff(t, 2) - F - T, J * gain - r * T, lam.diff(t) + r * speed]
    assert is_zero(Equations(rows).solve([gain, T])[gain] + F * r / (J + m * r**2))


def test_a_forgotten_action_is_not_taken_for_a_constraint():
    rows = [N - m * g * sp.cos(theta), J * gain - Cm]
    with pytest.raises(MecaError, match="Pas de solution"):
        Equations(rows).solve(Cm)
    assert Equations([lam - r * theta, J * gain - Cm]).solve([lam, gain])[lam] == r * theta


def test_an_unevaluated_derivative_is_not_another_unknown():
    rows = [sp.Derivative(theta - phi, t) - 1, phi.diff(t) - 2]
    assert Equations(rows).solve([speed, phi.diff(t)])[speed] == 3


@pytest.mark.parametrize(
    ("row", "where", "expected"),
    [
        (x**2 - 4, x < 0, -2),
        (x**2 - 2 * x, x > 0, 2),
        (x**2 - 2 * x, x <= 0, 0),
        (x**2 + d * x - r, [x > 0, d > 0], (sp.sqrt(d**2 + 4 * r) - d) / 2),
        (sp.sin(x) - f * sp.cos(x), x < sp.pi / 2, sp.atan(f)),
        (sp.sin(x) - d * sp.cos(x), x > sp.pi, sp.atan(d) + sp.pi),
        (r * sp.cos(x) - d, [x > 0, x < sp.pi], sp.acos(d / r)),
        (r * sp.sin(x) - d, x > sp.pi / 2, sp.pi - sp.asin(d / r)),
        ((x - d) * (x - r), [2 * x > d + r, d > r], d),
    ],
)
def test_inequalities_choose_a_root(row, where, expected):
    assert is_zero(Equations([row]).solve(x, where)[x] - expected)


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ((), "2 solutions en x.*where="),
        (x < 3, "2 solutions en x"),
        (x > 3, "Aucune solution ne satisfait where : x = .?2"),
        (sp.Eq(x, 2), "attend des inégalités"),
        (d < 0, "attend des inégalités qui peuvent être vraies"),
        ("x > 0", "attend des inégalités"),
    ],
)
def test_inequalities_that_choose_no_single_root_are_told_why(where, words):
    with pytest.raises(MecaError, match=words):
        Equations([x**2 - 4]).solve(x, where)


def test_later_values_must_keep_to_the_chosen_root():
    found = Equations([(x - a) * (x + d)]).solve(x, where=x > 0)
    assert found.subs({a: 3})[x] == 3
    with pytest.raises(MecaError, match="La condition x > 0 n'est pas satisfaite"):
        found.subs({a: -3})
