"""A whole system: what an isolation receives, and results held to Lagrange's equations."""

import random
import re

import numpy as np
import pytest
import sympy as sp

import meca
from meca import Joint, MecaError, System, Torsor, t
from meca.symbolic.zero_test import is_zero

force, couple = Torsor.force, Torsor.couple
a, b, c, d, e, m, M, g, J, R, L, k, f = meca.parameters("a b c d e m M g J R L k f", positive=True)
alpha, omega, F, Cm = meca.parameters("alpha omega F C_m")
theta, phi, x = meca.variables("theta phi x")
swing = theta.diff(t, 2)
R0 = meca.Frame("0")
O = R0.origin


def weighbridge():
    """After X. Pessoles, ExercicesCompetences."""
    link, deck, lever = (R0.translated(name, 0) for name in "123")
    places = [(a, 0), (0, b), (a + c, 0), (a + c, b), (-d, b), (a + c + e, b)]
    A, B, C, D, E, G = (
        R0.point(name, u * R0.x + v * R0.y) for name, (u, v) in zip("ABCDEG", places, strict=True)
    )
    pins = [(R0, link, A), (R0, lever, B), (link, deck, C), (lever, deck, D)]
    joints = [Joint("pivot", *pin, axis=R0.z, name=pin[2].name) for pin in pins]
    actions = {"camion": (force(-M * g * R0.y, G), deck), "main": (force(-F * R0.y, E), lever)}
    return System(joints, actions=actions, plane=R0.z), lever, deck


def test_an_isolation_receives_each_action_with_its_sign():
    bridge, lever, deck = weighbridge()
    received = bridge.isolate(lever).actions
    assert list(received) == ["0 → 3", "2 → 3", "main"]
    assert received["2 → 3"] == -bridge.joints[3].action
    assert list(bridge.isolate(lever, deck).actions) == ["0 → 3", "1 → 2", "camion", "main"]
    assert len(bridge.isolate(lever).equations()) == 3


def test_a_plane_problem_of_statics_is_solved_whole():
    bridge, _, _ = weighbridge()
    assert is_zero(bridge.solve([F])[F] - M * g * (a + c) / d)
    with pytest.raises(MecaError, match="Pas d'équilibre.*F"):
        bridge.solve(bridge.joints[0].unknowns[0])


def test_a_forgotten_minus_before_a_joints_action_is_refused():
    bridge, lever, _ = weighbridge()
    on_lever, on_deck = bridge.joints[1].action, bridge.joints[3].action
    with pytest.raises(MecaError, match="alors que 3 est isolé"):
        meca.pfs([on_lever, on_deck])
    solid = meca.Solid("3", lever, meca.point_mass(m, O))
    for pfd in (meca.pfd, meca.steps.pfd):
        with pytest.raises(MecaError, match="alors que 3 est isolé"):
            pfd(solid, R0, [on_deck])


def driven_chain(ground, draw, masses, share_of_pivots):
    """Solids on pivots and slides, each with its drive; and each drive's value by Lagrange."""
    frame, body, joints, actions, drives, motions = ground, ground, [], {}, {}, []
    for rank, mass in enumerate(masses, 1):
        q, drive = meca.variables(f"q_{rank}"), meca.parameters(f"E_{rank}")
        axis, centre = draw.choice(list(frame)), frame.point(f"A{rank}", draw.choice(list(frame)))
        turns = draw.random() < share_of_pivots
        if turns:
            frame = frame.rotated(str(rank), q, axis, at=centre)
        else:
            frame = frame.translated(str(rank), frame.point(f"B{rank}", q * axis, start=centre))
        G = frame.point(f"G{rank}", draw.choice(list(frame)) / 2)
        solid = meca.Solid(str(rank), frame, meca.Inertia(mass, G, frame, A=2, B=3, C=4))
        joints.append(Joint("pivot" if turns else "glissière", body, solid, centre, axis=axis))
        action = couple(drive * axis) if turns else force(drive * axis, centre)
        actions[f"actionneur {rank}"], drives[q], body = (action, body, solid), drive, solid
        place, spin = (
            G.pos_from(ground.origin).to_matrix(ground),
            frame.ang_vel_in(ground).to_matrix(frame),
        )
        motions.append((mass, place, place.diff(t).diff(t) + sp.Matrix([0, 0, 10]), spin))

    def lagrange(q):
        """d/dt ∂L/∂q̇ − ∂L/∂q by the chain rule, for L = Σ m v²/2 − 10 m z + Ω·IΩ/2."""
        total = 0
        for mass, place, pull, spin in motions:
            momentum, axis = sp.diag(2, 3, 4) * spin, spin.diff(q.diff(t))
            total += mass * pull.dot(place.diff(q))
            total += momentum.dot(axis).diff(t) - momentum.dot(spin.diff(q))
        return total

    return System(joints, actions=actions, gravity=-10 * ground.z), drives, lagrange


@pytest.mark.parametrize("seed", range(4))
def test_the_drives_of_a_chain_are_those_of_lagranges_equations(seed):
    draw = random.Random(seed)
    masses = range(2, draw.choice([3, 3, 4]) + 1)
    system, drives, lagrange = driven_chain(R0, draw, masses, share_of_pivots=0.7)
    found = system.solve(list(drives.values()))
    for q, drive in drives.items():
        assert is_zero(found[drive] - lagrange(q))
    last = list(drives.values())[-1]
    assert is_zero(system.solve(last)[last] - found[last])


def geared(**options):
    first, second = R0.rotated("1", theta, R0.z), R0.rotated("2", phi, R0.z, at=R0.point("B", R0.x))
    solids = [
        meca.Solid(F.name, F, meca.Inertia(0, F.origin, F, A=J, B=J, C=J)) for F in (first, second)
    ]
    joints = [Joint("pivot", R0, solid, solid.frame.origin, axis=R0.z) for solid in solids]
    actions = {"moteur": (couple(Cm * R0.z), solids[0]), "charge": (couple(-F * R0.z), solids[1])}
    return System(joints, actions=actions, hypotheses={phi: k * theta}, **options)


def test_a_transmission_is_solved_by_energy_and_never_by_a_pfd_that_lacks_its_teeth():
    system = geared()
    assert is_zero(system.solve(Cm)[Cm] - (J * (1 + k**2) * swing + k * F))
    assert is_zero(system.solve(swing)[swing] - (Cm - k * F) / (J * (1 + k**2)))
    with pytest.raises(MecaError, match="resterait à satisfaire"):
        system.solve([Cm, system.joints[0].unknowns[0]])


def test_a_transmission_is_simulated():
    system = geared(data={J: 1, k: 2, Cm: 7, F: 1})
    motion = system.simulate({theta: 0, theta.diff(t): 0}, 2)
    assert motion[theta][-1] == pytest.approx((7 - 2) / 5 * 2**2 / 2)


def test_a_closed_chain_gives_the_torque_of_virtual_work():
    """A Scotch yoke: x = R cos θ."""
    crank, yoke = R0.rotated("1", theta, R0.z), R0.translated("2", x * R0.x)
    slider, A = (
        meca.Solid("2", yoke, meca.point_mass(m, yoke.origin)),
        crank.point("A", R * crank.x),
    )
    joints = [Joint("pivot", R0, crank, O, axis=R0.z), Joint("glissière", R0, slider, O, axis=R0.x)]
    joints.append(Joint("ponctuelle", crank, slider, A, normal=R0.x, meets=yoke.origin))
    actions = {"moteur": (couple(Cm * R0.z), crank), "gaz": (force(F * R0.x, yoke.origin), slider)}
    torque = System(joints, actions=actions, plane=R0.z).solve(Cm)[Cm]
    travel = R * sp.cos(theta)
    wanted = (m * travel.diff(t, 2) - F) * travel.diff(theta)
    assert is_zero(meca.tidy(torque, {x: travel}) - wanted)


def test_a_constant_speed_has_no_acceleration():
    R1 = R0.rotated("1", theta, R0.z)
    rotor = meca.Solid("1", R1, meca.point_mass(m, R1.point("G", L * R1.x)))
    pivot = Joint("pivot", R0, rotor, O, axis=R0.z, frame=R1)
    X, Y = pivot.unknowns[:2]
    found = System([pivot], hypotheses={theta.diff(t): omega}).solve([X, Y])
    assert dict(found) == {X: -m * L * omega**2, Y: 0}


def rolling(**data):
    """A disc on a slope, along which x goes down."""
    centre = R0.point("C", x * R0.x + R * R0.y)
    frame = R0.rotated("1", theta, R0.z, at=centre)
    disc = meca.Solid("1", frame, meca.cylinder(R, 0, centre, frame.z, mass=m))
    contact = Joint("ponctuelle", R0, disc, R0.point("I", x * R0.x), normal=R0.y)
    gravity = g * (sp.sin(alpha) * R0.x - sp.cos(alpha) * R0.y)
    values = {m: 2, g: 10, R: 0.1, f: data["f"], alpha: 0.5} if data else {}
    return System([contact], gravity=gravity, plane=R0.z, rough={contact: f}, data=values)


def test_a_rough_contact_rolls_and_gives_its_conditions():
    push = x.diff(t, 2)
    assert is_zero(rolling().solve(push)[push] - 2 * g * sp.sin(alpha) / 3)
    pressed, held = (condition.lhs for condition in rolling().conditions(push))
    assert is_zero(pressed - m * g * sp.cos(alpha))
    assert is_zero(held - m * g * (f * sp.cos(alpha) - abs(sp.sin(alpha)) / 3))


def test_a_solution_that_slips_stops():
    push, start = x.diff(t, 2), {x: 0, theta: 0, x.diff(t): 0, theta.diff(t): 0}
    assert rolling(f=0.2).simulate(start, 1)[x][-1] == pytest.approx(10 * np.sin(0.5) / 3)
    for attempt in (
        lambda: rolling(f=0.1).solve(push),
        lambda: rolling().solve(push).subs({m: 2, g: 10, f: 0.1, alpha: 0.5}),
        lambda: rolling(f=0.1).simulate(start, 1),
    ):
        with pytest.raises(MecaError, match="contact en I glisse"):
            attempt()


def test_a_simulation_stops_when_a_contact_opens():
    """A puck leaves the top of a dome where cos θ = 2/3."""
    R1 = R0.rotated("1", theta, R0.z)
    P = R1.point("P", R * R1.y)
    puck = meca.Solid("1", R1, meca.point_mass(m, P))
    contact = Joint("ponctuelle", R0, puck, P, normal=R1.y)
    dome = System([contact], gravity=-g * R0.y, plane=R0.z, one_sided=[contact])
    start, data = {theta: 0.01, theta.diff(t): 0}, {m: 1, g: 10, R: 1}
    free = meca.simulate(sp.Eq(swing, 10 * sp.sin(theta)), {}, start, np.linspace(0, 2, 4001))
    instant = free.t[np.argmax(np.cos(free[theta]) < 2 * np.cos(0.01) / 3)]
    with pytest.raises(MecaError, match="se décolle") as stopped:
        dome.simulate(start, 2, data)
    told = re.search(r"t = ([\d,]+)", str(stopped.value))[1].replace(",", ".")
    assert float(told) == pytest.approx(instant, abs=2e-3)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda s, lever: s.isolate(R0), "jamais le bâti"),
        (lambda s, lever: s.isolate(R0.translated("9", 0)), "n'est pas dans le système"),
        (lambda s, lever: System(), "vide"),
        (lambda s, lever: System(s.joints, actions=[couple(R0.z)]), "ont un nom"),
        (lambda s, lever: System(s.joints, actions={"C": couple(R0.z)}), "un ou deux solides"),
        (lambda s, lever: System(s.joints, one_sided=s.joints[:1]), "n'est pas un contact"),
        (lambda s, lever: s.isolate(lever).equations(frame=R0.rotated("4", 1, R0.x)), "plan"),
    ],
)
def test_bad_input_is_told_its_cause(attempt, words):
    bridge, lever, _ = weighbridge()
    with pytest.raises(MecaError, match=words):
        attempt(bridge, lever)


@pytest.mark.parametrize(
    "law",
    [
        {x: sp.Piecewise((0, t < 20), (a * (t - 20) ** 2 / 2, True))},
        {x.diff(t): a * sp.Max(0, t - 20)},
        {x.diff(t): a * (abs(t - 20) + t - 20) / 2},
        {x.diff(t, 2): a * sp.Heaviside(t - 20)},
        {x.diff(t, 2): sp.Piecewise((a, (t > 24.999) & (t < 25.001)), (0, True))},
    ],
)
def test_a_motion_that_starts_late_is_not_taken_for_rest(law):
    R1 = R0.translated("1", x * R0.x)
    cart = meca.Solid("1", R1, meca.point_mass(m, R1.origin))
    rail, push = Joint("glissière", R0, cart, O, axis=R0.x), force(F * R0.x, R1.origin)
    found = System([rail], actions={"poussée": (push, cart)}, hypotheses=law).solve(F)[F]
    assert (found.subs(t, 1), found.subs(t, 25)) == (0, m * a)
