"""Plans: what a teacher would write, and results held to Lagrange's equations or virtual work."""

import random

import numpy as np
import pytest
import sympy as sp

import meca
from meca import Joint, MecaError, System, Torsor, t
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero
from tests.mechanics.test_system import driven_chain, geared, rolling, weighbridge

force, couple = Torsor.force, Torsor.couple
a, b, c, d, e, m, M, g, J, R, L, k = meca.parameters("a b c d e m M g J R L k", positive=True)
alpha, omega, F, Cm = meca.parameters("alpha omega F C_m")
theta, phi, x = meca.variables("theta phi x")
R0 = meca.Frame("0")
O = R0.origin


def followed(plan):
    """Solve step by step: each must give what it announces, with what came before."""
    found, written = {}, meca.Equations([])
    for step in plan:
        written += step.equations
        if step.gives:
            found = written.solve([*found, *step.gives])
    return found


def outline(plan):
    return [("".join(s.name for s in step.solids), step.theorem) for step in plan]


def open_chain(seed, count):
    return driven_chain(R0, random.Random(seed), range(1, count + 1), share_of_pivots=0.6)


@pytest.mark.parametrize(("seed", "count"), [(0, 2), (1, 3), (4, 5)])
def test_each_drive_of_an_open_chain_takes_one_equation(seed, count):
    system, drives, lagrange = open_chain(seed, count)
    plan = system.strategy(list(drives.values()))
    assert len(plan) == count
    for rank, (q, drive) in enumerate(drives.items()):
        (step,) = (step for step in plan if step.gives == (drive,))
        assert len(step.solids) == count - rank
        assert is_zero(step.equations.solve(drive)[drive] - lagrange(q))


def test_coupled_accelerations_are_found_together():
    system, drives, lagrange = open_chain(1, 2)
    plan = system.strategy([q.diff(t, 2) for q in drives])
    found = followed(plan)
    assert len(plan) == 2
    assert all(is_zero(lagrange(q).xreplace(found) - drive) for q, drive in drives.items())


def linkage(seed, loops):
    """A crank, then a rod and a rocker for each loop, at rest; and the torque by virtual work."""
    draw = random.Random(seed)

    def point(name):
        place = np.array([draw.randint(-40, 40), draw.randint(-40, 40)])
        return R0.point(name, int(place[0]) * R0.x + int(place[1]) * R0.y), place

    def speed(spin, centre, place):
        return spin * np.array([centre[1] - place[1], place[0] - centre[0]])

    driver, (pin, centre), spin = R0.translated("1", 0), point("A"), 1
    joints = [Joint("pivot", R0, driver, pin, axis=R0.z)]
    actions, power = {"moteur": (couple(Cm * R0.z), driver)}, 0
    for n in range(1, loops + 1):
        rod, rocker = R0.translated(str(2 * n), 0), R0.translated(str(2 * n + 1), 0)
        (B, at_B), (C, at_C), (D, at_D), (P, at_P) = (point(f"{name}{n}") for name in "BCDP")
        pins = [(driver, rod, B), (rod, rocker, C), (R0, rocker, D)]
        joints += [Joint("pivot", *ends, axis=R0.z) for ends in pins]
        actions[f"charge {n}"] = (force(n * R0.y, P), rocker)
        along = at_C - at_B  # the rod keeps its length
        spin = speed(spin, centre, at_B) @ along / (speed(1, at_D, at_C) @ along)
        driver, centre = rocker, at_D
        power += n * speed(spin, centre, at_P)[1]
    return System(joints, actions=actions, plane=R0.z), -power


@pytest.mark.parametrize(("seed", "loops"), [(0, 1), (1, 1), (2, 2), (3, 2)])
def test_a_closed_linkage_gives_the_torque_of_virtual_work(seed, loops):
    system, torque = linkage(seed, loops)
    plan = system.strategy(Cm)
    assert float(followed(plan)[Cm]) == pytest.approx(torque)
    assert len(plan) <= 2 * loops + 1
    assert "deux glisseurs" in plan[0].reason


def moving_loop(seed, **options):
    """A crank and one or two rods, each driving a heavy slider along a random line."""
    draw = random.Random(seed)
    crank = R0.rotated("1", theta, R0.z)
    joints, sliders = [Joint("pivot", R0, crank, O, axis=R0.z)], []
    for n in range(1, 2 + seed % 2):
        tilt, travel = meca.variables(f"phi_{n} x_{n}")
        radius, axis = draw.randint(1, 3), draw.randrange(2)
        line, A = list(R0)[axis], crank.point(f"A{n}", radius * crank.x)
        rod, B = R0.rotated(str(2 * n), tilt, R0.z, at=A), R0.point(f"B{n}", travel * line)
        slider = meca.Solid(str(2 * n + 1), R0.translated(str(2 * n + 1), B), meca.point_mass(n, B))
        joints.append(Joint("pivot", crank, rod, A, axis=R0.z))
        joints.append(Joint("pivot", rod, slider, B, axis=R0.z, meets=rod.point("C", 5 * rod.x)))
        joints.append(Joint("glissière", R0, slider, B, axis=line))
        along, across = (sp.cos(theta), sp.sin(theta))[:: -1 if axis else 1]
        law = radius * along + sp.sqrt(25 - (radius * across) ** 2)
        sliders.append((n, travel, law, 10 * axis))
    actions = {"moteur": (couple(Cm * R0.z), crank)}
    return System(joints, actions=actions, gravity=-10 * R0.y, **options), sliders


@pytest.mark.parametrize("seed", range(4))
def test_a_moving_loop_gives_the_torque_of_virtual_work(seed):
    system, sliders = moving_loop(seed)
    (step,) = system.strategy(Cm)
    torque = followed([step])[Cm].subs({travel: law for _, travel, law, _ in sliders}).doit()
    work = sum(mass * (law.diff(t, 2) + fall) * law.diff(theta) for mass, _, law, fall in sliders)
    assert is_zero(torque - work)


def slider_crank(**options):
    crank, slide = R0.rotated("1", theta, R0.z), R0.translated("3", x * R0.x)
    A, B = crank.point("A", R * crank.x), slide.origin
    rod, piston = R0.rotated("2", phi, R0.z, at=A), meca.Solid("3", slide, meca.point_mass(m, B))
    joints = [Joint("pivot", R0, crank, O, axis=R0.z), Joint("pivot", crank, rod, A, axis=R0.z)]
    joints.append(Joint("pivot", rod, piston, B, axis=R0.z, meets=rod.point("C", L * rod.x)))
    joints.append(Joint("glissière", R0, piston, B, axis=R0.x))
    actions = {"moteur": (couple(Cm * R0.z), crank), "gaz": (force(F * R0.x, B), piston)}
    return System(joints, actions=actions, **options)


def on_the_crank(expression):
    """Its value for R = 1, L = 3 and one motion of the crank."""
    angle = 0.4 + 2 * t + 3 * t**2
    tilt = -sp.asin(sp.sin(angle) / 3)
    motion = {theta: angle, phi: tilt, x: sp.cos(angle) + 3 * sp.cos(tilt)}
    return float(expression.subs(motion).doit().subs({R: 1, L: 3, m: 2, F: 5, t: 0}))


def test_one_mobility_goes_by_energy():
    torque = (m * x.diff(t, 2) - F) * x.diff(t) / theta.diff(t)
    plan = slider_crank().strategy(Cm)
    assert outline(plan) == [("123", "énergie")] and len(plan[0].equations) == 1
    assert on_the_crank(followed(plan)[Cm]) == pytest.approx(on_the_crank(torque))
    (step,) = slider_crank().strategy(theta.diff(t, 2))
    swing = step.equations.solve(theta.diff(t, 2))[theta.diff(t, 2)]
    assert on_the_crank(swing.subs(Cm, torque)) == pytest.approx(6)


def test_a_joint_action_of_a_moving_loop_uses_the_closure():
    system = slider_crank(plane=R0.z)
    side = system.joints[3].unknowns[0]
    plan = system.strategy(side)
    assert len(plan) == 2
    pushed = (m * x.diff(t, 2) - F) * sp.tan(phi)
    found = followed(plan)[side].subs(Cm, (m * x.diff(t, 2) - F) * x.diff(t) / theta.diff(t))
    assert on_the_crank(found) == pytest.approx(on_the_crank(-pushed))


def test_the_weighbridge_goes_from_the_link_to_the_lever():
    plan = weighbridge()[0].strategy(F)
    assert outline(plan) == [("1", "moment"), ("2", "résultante"), ("3", "moment")]
    assert is_zero(followed(plan)[F] - M * g * (a + c) / d)
    assert "deux glisseurs" in plan[0].reason
    assert plan._repr_markdown_().startswith("1. **On isole $1$**")


def test_a_turbine_is_isolated_whole_about_its_mast():
    R1 = R0.rotated("1", theta, R0.z)
    R2, G = R1.rotated("2", phi, R1.x), R1.point("G", a * R1.x)
    rotor = meca.Solid("2", R2, meca.Inertia(M, G, R2, A=J, B=J, C=J))
    lump = meca.Solid("3", R2, meca.point_mass(m, R2.point("Q", -b * R2.z, start=G)))
    joints = [Joint("pivot", R0, R1, O, axis=R0.z), Joint("pivot", R1, rotor, G, axis=R1.x)]
    turbine = System(joints, solids=[lump], actions={"frein": (couple(Cm * R0.z), R0, R1)})
    (step,) = turbine.strategy(Cm)
    assert (step.solids, step.point, step.direction) == ((R1, rotor, lump), O, R0.z)
    assert r"pivot en $O$ ne transmet aucun moment selon $\vec{z}_{0}$" in step.reason


def test_gears_go_by_energy_and_never_by_a_pfd_that_lacks_their_teeth():
    plan = geared().strategy(Cm)
    assert outline(plan) == [("12", "énergie")]
    assert is_zero(followed(plan)[Cm] - J * (1 + k**2) * theta.diff(t, 2) - k * F)
    with pytest.raises(MecaError, match="resterait à satisfaire"):
        geared().strategy(geared().joints[0].unknowns[0])


def wheels(**more):
    """Two gears whose ratio is written in their frames, with no hypothesis."""
    frames = R0.rotated("1", theta, R0.z), R0.rotated("2", -k * theta, R0.z, at=R0.point("B", R0.x))
    one, two = (meca.Solid(f.name, f, meca.Inertia(0, f.origin, f, A=J, B=J, C=J)) for f in frames)
    joints = [Joint("pivot", R0, solid, solid.frame.origin, axis=R0.z) for solid in (one, two)]
    if more:
        pitch = R0.point("I", k / (1 + k) * R0.x)
        joints.append(Joint("ponctuelle", one, two, pitch, normal=R0.y))
    actions = {"moteur": (couple(Cm * R0.z), one), "charge": (couple(F * R0.z), two)}
    return System(joints, actions=actions, **more)


def test_a_ratio_written_in_the_frames_is_a_transmission_too():
    torque = J * (1 + k**2) * theta.diff(t, 2) + k * F
    assert is_zero(followed(wheels().strategy(Cm))[Cm] - torque)
    assert is_zero(wheels().solve(Cm)[Cm] - torque)
    with pytest.raises(MecaError, match="resterait à satisfaire"):
        wheels().strategy(wheels().joints[0].unknowns[1])


def test_the_force_between_teeth_has_a_plan_once_their_contact_is_a_joint():
    system = wheels(plane=R0.z)
    (tooth,) = system.joints[2].unknowns
    found = followed(system.strategy(tooth))[tooth]
    torque = J * (1 + k**2) * theta.diff(t, 2) + k * F
    assert is_zero(found.subs(Cm, torque) + (1 + k) * (-J * k * theta.diff(t, 2) - F))


def test_a_parallelogram_is_no_transmission():
    left, right = R0.rotated("1", theta, R0.z), R0.rotated("3", theta, R0.z, at=R0.point("D", R0.x))
    A, B = left.point("A", L * left.x), right.point("B", L * right.x)
    bar = meca.Solid("2", R0.translated("2", A), meca.point_mass(m, A))
    pins = [(R0, left, O), (left, bar, A), (bar, right, B), (R0, right, right.origin)]
    joints = [Joint("pivot", *pin, axis=R0.z) for pin in pins]
    system = System(joints, actions={"moteur": (couple(Cm * R0.z), left)}, gravity=-g * R0.y)
    assert not system._has_transmission()
    torque = m * L * (L * theta.diff(t, 2) + g * sp.cos(theta))
    assert is_zero(followed(system.strategy(Cm))[Cm] - torque)


def test_a_ratio_that_has_a_name_does_not_lock_the_loop():
    K = meca.variables("K")
    (step,) = slider_crank(hypotheses={x.diff(t): K * theta.diff(t)}).strategy(Cm)
    torque = K * (m * (K * theta.diff(t)).diff(t) - F)
    assert is_zero(followed([step])[Cm] - torque)
    assert is_zero(slider_crank(hypotheses={x.diff(t): K * theta.diff(t)}).solve(Cm)[Cm] - torque)


def shaker():
    """A cart, and the unbalanced rotor that it carries."""
    R1 = R0.translated("1", x * R0.x)
    R2 = R1.rotated("2", theta, R0.z)
    cart = meca.Solid("1", R1, meca.point_mass(M, R1.origin))
    rotor = meca.Solid("2", R2, meca.point_mass(m, R2.point("G", R * R2.x)))
    joints = [Joint("glissière", R0, cart, O, axis=R0.x)]
    joints.append(Joint("pivot", cart, rotor, R1.origin, axis=R0.z))
    return joints, cart, rotor


def test_an_imposed_motion_needs_the_action_that_imposes_it():
    joints, cart, rotor = shaker()
    steady, push = {theta: omega * t}, x.diff(t, 2)
    motor = {"moteur": (couple(Cm * R0.z), cart, rotor)}
    plan = System(joints, actions=motor, hypotheses=steady).strategy([push, Cm])
    assert outline(plan) == [("12", "résultante"), ("2", "moment")]
    assert is_zero(followed(plan)[push] - m * R * omega**2 * sp.cos(omega * t) / (M + m))
    with pytest.raises(MecaError, match="resterait à satisfaire"):
        System(joints, hypotheses=steady).strategy(push)


def test_a_solid_without_a_joint_stays_with_the_one_that_carries_it():
    joints, cart, rotor = shaker()
    system = System(joints[:1], solids=[rotor], actions={"vérin": (force(F * R0.x, O), cart)})
    assert outline(system.strategy(F)) == [("12", "résultante")]


def test_a_rolling_disc_takes_one_theorem():
    plan = rolling().strategy(x.diff(t, 2))
    assert outline(plan) == [("1", "énergie")]
    assert is_zero(followed(plan)[x.diff(t, 2)] - 2 * g * sp.sin(alpha) / 3)


def test_a_step_that_gives_a_result_comes_before_those_that_need_it():
    grip, push = sp.Symbol("X_01^I", real=True), x.diff(t, 2)
    plan = rolling().strategy([grip, push])
    assert [step.gives[0] for step in plan] == [push, grip]
    assert is_zero(followed(plan)[grip] + m * g * sp.sin(alpha) / 3)


def door(lower):
    leaf, A, B = R0.translated("1", 0), R0.point("A", a * R0.z), R0.point("B", -a * R0.z)
    joints = [
        Joint("rotule", R0, leaf, A, name="A"),
        Joint(lower, R0, leaf, B, axis=R0.z, name="B"),
    ]
    return System(joints, actions={"poids": (force(-F * R0.z, R0.point("G", b * R0.x)), leaf)})


def test_what_is_hyperstatic_is_named_and_the_rest_is_still_found():
    system = door("rotule")
    X, _, Z = system.joints[0].unknowns
    with pytest.raises(MecaError, match=r"degré 1\..*Z_A et Z_B.*sphérique en A.*sphérique en B"):
        system.strategy(Z)
    plan = system.strategy(X)
    assert len(plan) == 1 and is_zero(followed(plan)[X] + F * b / (2 * a))


def test_a_hypothesis_on_actions_lifts_the_hyperstatism():
    system = door("rotule")
    upper, lower = (joint.unknowns[2] for joint in system.joints)
    weight = {"poids": (force(-F * R0.z, O), system.joints[0].solids[1])}
    shared = System(system.joints, actions=weight, hypotheses=[sp.Eq(upper, lower)])
    assert is_zero(followed(shared.strategy(upper))[upper] - F / 2)


def test_every_joint_action_comes_free_of_the_others():
    system, _, _ = open_chain(0, 2)
    unknowns = [unknown for joint in system.joints for unknown in joint.unknowns]
    plan = system.strategy(unknowns)
    assert len(plan) == 10 and all(len(step.gives) == 1 for step in plan)
    for step in plan:
        assert quantities(step.equations[0]) & {*unknowns} == {*step.gives}


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: weighbridge()[0].strategy(omega), "ne contient ω"),
        (lambda: weighbridge()[0].strategy("F"), "Une inconnue est un symbole"),
        (lambda: open_chain(0, 2)[0].strategy(meca.variables("q_1").diff(t)), "intégrez"),
        (lambda: slider_crank().strategy([Cm, F]), "plus d'inconnues"),
        (
            lambda: System(solids=[R0.translated(n, 0) for n in "123456789"]).strategy(F),
            "8 solides",
        ),
    ],
)
def test_an_impossible_request_is_told_its_cause(attempt, words):
    with pytest.raises(MecaError, match=words):
        attempt()
