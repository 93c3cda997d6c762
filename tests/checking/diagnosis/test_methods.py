"""Each fault of the table, made by hand on a small problem, is named by its id."""

import json
import math
from urllib.parse import unquote

import pytest
import sympy as sp
from lessons import NOTEBOOKS

import meca
from meca import Question, Torsor, ask, t
from meca.checking.diagnosis.faults import FAULTS, PLACES
from meca.fields import storage

m, g, L, J, R, k, eta, Jm, Jd = meca.parameters("m g L J R k eta J_m J_d", positive=True)
a, b, F, P, f, alpha = meca.parameters("a b F P f alpha", positive=True)
Cm, N = meca.parameters("C_m N")
theta, phi, x = meca.variables("theta phi x")
spin, swing, speed = theta.diff(t), theta.diff(t, 2), x.diff(t)
R0 = meca.Frame("0")
O = R0.origin

# An arm on a pivot, and a bead that slides along it
R1 = R0.rotated("1", theta, R0.z)
R2, G = R1.translated("2", x * R1.x), R1.point("G", L * R1.x)
ARM = meca.Solid("1", R1, meca.Inertia(m, G, R1, A=J, B=J, C=J))
LIFT = meca.System(
    [meca.Joint("pivot", R0, ARM, O, axis=R0.z)],
    actions={"moteur": (Torsor.couple(Cm * R0.z), R0, ARM)},
    gravity=-g * R0.y,
)
BEAD = ask.acceleration(R2.origin, R2, R0)
BALANCE = ask.moment(LIFT.isolate(ARM), O, R0.z)
DRIVE = BALANCE.solve([Cm])[Cm]
TORQUE = (J + m * L**2) * swing + m * g * L * sp.cos(theta)
SLIDING = (x.diff(t, 2) - x * spin**2) * R1.x + x * swing * R1.y
CORIOLIS = 2 * speed * spin * R1.y
DATA = {m: 2.3, g: 9.81, L: 0.41, J: 0.17, swing: 7.3, theta: 0.6}


@pytest.fixture(autouse=True)
def without_units():
    """Other tests give units to symbols of the same names, and the latest declaration holds."""
    meca.parameters("m g L J R k eta J_m J_d a b F P f alpha", positive=True)
    meca.parameters("C_m N")
    meca.variables("theta phi x")


def number(formula):
    return round(float(meca.tidy(formula, DATA)), 2)


def winch():
    """A motor turns a drum through a ratio k, and lifts a load."""
    frames = R0.rotated("1", theta, R0.x), R0.rotated("2", phi, R0.x), R0.translated("3", x * R0.z)
    rotor = meca.Solid("1", frames[0], meca.Inertia(0, O, frames[0], A=Jm, B=Jm, C=Jm))
    drum = meca.Solid("2", frames[1], meca.Inertia(0, O, frames[1], A=Jd, B=Jd, C=Jd))
    solids = [rotor, drum, meca.Solid("3", frames[2], meca.point_mass(m, frames[2].origin))]
    law = {phi: k * theta, x: R * k * theta}
    motor = {"moteur": (Torsor.couple(Cm * R0.x), rotor)}
    system = meca.System(solids=solids, actions=motor, gravity=-g * R0.z, hypotheses=law)
    balance = ask.energy_theorem(system.isolate(solids), efficiency=eta, drive="moteur")
    torque = balance.solve([Cm])[Cm]
    data = {m: 80, g: 9.81, R: 0.12, k: 0.04, eta: 0.8, Jm: 2e-3, Jd: 0.7, swing: 150}
    energy, inertia = (
        ask.kinetic_energy(solids, R0, law),
        ask.equivalent_inertia(solids, R0, theta, law),
    )
    return energy, inertia, balance, torque, balance.solve([swing])[swing], torque.subs(data)


def beam():
    """Pinned at O, on a rough support at B, under a weight P and a slanted force F."""
    body = R0.translated("1", 0)
    A, B, C = (R0.point(name, d * R0.x) for name, d in zip("ABC", (a, a + b, L / 2), strict=True))
    pin = meca.Joint("pivot", R0, body, O, axis=R0.z, name="O")
    forces = {
        "appui": Torsor.force(N * R0.y - f * N * R0.x, B),
        "poussée": Torsor.force(F * (sp.cos(alpha) * R0.x - sp.sin(alpha) * R0.y), A),
        "charge": Torsor.force(-P * R0.y, C),
    }
    actions = {name: (force, body) for name, force in forces.items()}
    system = meca.System([pin], actions=actions, plane=R0.z)
    return ask.pfd(system.isolate(body), O, R0).solve([N, *pin.unknowns[:2]]).values()


def on_a_slope():
    """The load on the front axle of a parked tractor, and the acceleration of a wheel."""
    slope = R0.rotated("p", alpha, R0.z)
    tractor = meca.Solid(
        "1", slope, meca.point_mass(m, slope.point("G", a * slope.x + b * slope.y))
    )
    forces = {
        "arrière": (Torsor.force(P * slope.y + F * slope.x, O), tractor),
        "avant": (Torsor.force(N * slope.y, slope.point("B", L * slope.x)), tractor),
    }
    parked = meca.System(solids=[tractor], actions=forces, gravity=-g * R0.y, plane=R0.z)
    centre, foot = slope.point("C", -x * slope.x + R * slope.y), slope.point("I", -x * slope.x)
    hub = slope.rotated("2", phi, R0.z, at=centre)
    wheel = meca.Solid("2", hub, meca.Inertia(m, centre, hub, A=J, B=J, C=J))
    contact = meca.Joint("ponctuelle", R0, wheel, foot, normal=slope.y)
    rolling = meca.System([contact], gravity=-g * R0.y, plane=R0.z, rough={contact: f})
    front = ask.moment(parked.isolate(tractor), O, R0.z).solve([N])[N]
    return front, ask.solve(rolling, [speed.diff(t)])[speed.diff(t)]


FRONT, ROLLING = on_a_slope()
SINE, COSINE = sp.sin(alpha), sp.cos(alpha)
HAMMER = meca.point_mass(m, G) + meca.point_mass(P, R1.point("H", a * R1.x))
ENERGY, INERTIA, THEOREM, WINCH, SWING, NUMBER = winch()
J_EQ, LOAD = Jm + k**2 * (Jd + m * R**2), m * g * R * k
SUPPORT, PIN_X, PIN_Y = beam()
PUSH = F * a * sp.sin(alpha)
NORMAL = (PUSH + P * L / 2) / (a + b)
Z1, Z2, Z4 = meca.parameters("Z_1 Z_2 Z_4", positive=True)
TRAIN = meca.GearTrain(
    [
        meca.Mesh("1", "2", Z1, Z2, carrier="3"),
        meca.Mesh("2", "4", Z2, Z4, carrier="3", internal=True),
    ]
)
TWO_STAGES = meca.GearTrain([meca.Mesh("1", "2", Z1, Z2), meca.Mesh("2", "3", a, b)])
RATIO = ask.gear_ratio(TRAIN, "1", "3", fixed="4")
DISC = meca.cylinder(R, 0, G, R1.z, mass=m)
PIERCED = meca.box(L, L, 0, O, R1, mass=P) - meca.cylinder(R, 0, G, R1.z, mass=m)
GIVEN_AT_O = meca.Inertia(m, G, R1, A=J, B=J, C=J, at=O)
CLOSURE = ask.equation(x * R0.x, a * R1.x + b * R0.y, frame=R0)

CASES = [
    (BEAD, SLIDING, "coriolis"),
    (BEAD, SLIDING + CORIOLIS / 2, "coriolis_factor"),
    (BEAD, x.diff(t, 2) * R1.x + CORIOLIS, "transport_term"),
    (BEAD, x.diff(t, 2) * R1.x, "relative_only"),
    (ask.acceleration(G, R1, R0), L * swing * R1.y, "bour"),
    (ask.kinematic_torsor(R1, R0, at=G), Torsor(spin * R0.z, -L * spin * R1.y, G), "cross_product"),
    (DRIVE, TORQUE.subs(g, 0), "weight"),
    (DRIVE, TORQUE - m * L**2 * swing, "transport"),
    (DRIVE, -TORQUE, "reaction"),
    (BALANCE, sp.Eq(TORQUE, 0), "action"),
    (DRIVE.subs(DATA), number(TORQUE.subs(g, 0)), "weight"),
    (
        DRIVE.subs(DATA),
        number(TORQUE.subs(sp.cos(theta), math.cos(math.radians(0.6)))),
        "angle_mode",
    ),
    (ask.inertia(DISC, O, R1.z), m * R**2 / 2, "huygens"),
    (ask.inertia(DISC, O, R1.z), m * R**2 + m * L**2, "hollow"),
    (ask.inertia(DISC, O, R1.z), 2 * m * R**2 + m * L**2, "diameter"),
    (ask.inertia(GIVEN_AT_O, G, R1.z), J + m * L**2, "huygens_sign"),
    (ask.inertia(PIERCED, O, R1.z), P * L**2 / 6 + m * R**2 / 2 + m * L**2, "added_hole"),
    (ask.centre(PIERCED, O), m * L / (P + m) * R1.x, "added_hole"),
    (ENERGY, J_EQ * spin**2, "half"),
    (ENERGY, (J_EQ + m * R**2 * k**2) * spin**2 / 2, "half"),
    (ENERGY, (J_EQ - Jd * k**2) * spin**2 / 2, "solid"),
    (INERTIA, Jm + k * (Jd + m * R**2), "unsquared_ratio"),
    (INERTIA, Jm + k**2 * Jd + m * R * k, "unsquared_ratio"),
    (INERTIA, Jm + (Jd + m * R**2) / k**2, "inverse_ratio"),
    (INERTIA, J_EQ - Jm, "solid"),
    (INERTIA, J_EQ / 2, "half_kept"),
    (THEOREM, sp.Eq(J_EQ * swing, Cm / eta - LOAD), "inverse_efficiency"),
    (THEOREM, sp.Eq(2 * J_EQ * swing, eta * Cm - LOAD), "half"),
    (WINCH, eta * (J_EQ * swing + LOAD), "inverse_efficiency"),
    (WINCH, J_EQ * swing + LOAD, "no_efficiency"),
    (SWING, (eta * Cm - LOAD) / (Jm + k * (Jd + m * R**2)), "unsquared_ratio"),
    (SWING, eta * Cm / J_EQ, "weight"),
    (NUMBER, 3.61, "inverse_efficiency"),
    (SUPPORT, PUSH / (a + b), "action"),
    (SUPPORT, (P * L / 2 - PUSH) / (a + b), "action_sign"),
    (SUPPORT, (PUSH + P * L) / (a + b), "lever"),
    (SUPPORT, (PUSH + P * L / 2) / b, "other_lever"),
    (PIN_Y, P + F * sp.sin(alpha) + NORMAL, "moment_sign"),
    (PIN_X, -f * NORMAL - F * sp.cos(alpha), "action_sign"),
    (CLOSURE, [x - a * sp.cos(theta), a * sp.sin(theta) - b], "leg_sign"),
    (RATIO, Z1 / (Z1 - Z4), "mesh_sign"),
    (RATIO, Z4 / (Z1 + Z4), "inverse_teeth"),
    (RATIO, -Z1 / Z4, "basic_ratio"),
    (RATIO, (Z1 + Z4) / Z4, "other_held"),
    (ask.gear_ratio(TWO_STAGES, "1", "3"), -Z1 / Z2 - a / b, "added_stages"),
    (FRONT, m * g * ((L - a) * COSINE + b * SINE) / L, "other_support"),
    (FRONT, m * g * ((L - a) * COSINE - b * SINE) / L, "other_support"),
    (FRONT, m * g * COSINE / 2, "shared"),
    (ROLLING, g * SINE, "no_rotation"),
    (ROLLING, m * g * R**2 / (J + m * R**2), "projection"),
    (ask.formula(a * COSINE + sp.sqrt(L**2 - b)), a * COSINE - sp.sqrt(L**2 - b), "other_root"),
    (ask.formula(F / sp.sin(phi - theta) + P), F / sp.sin(phi) + P, "other_angle"),
    (ask.formula(sp.atan(f)), sp.asin(f), "sine_for_tangent"),
    (ask.derivative(abs(ask.position(R0.point("A", a * R0.x), G))), L * spin, "projection"),
    (ask.derivative(x**2 + a * theta), 2 * x + a * spin, "chain_rule"),
    (ask.derivative(x**2 + a * theta), x * speed + a * spin, "square_rate"),
    (ask.centre(HAMMER, O), m * L / (m + P) * R1.x, "piece"),
    (
        ask.kinetic_energy(meca.Solid("1", R1, HAMMER), R0),
        (m * L + P * a) ** 2 / (m + P) * spin**2 / 2,
        "no_rotation",
    ),
]


@pytest.mark.parametrize(("asked", "given", "faults"), CASES, ids=[case[2] for case in CASES])
def test_the_fault_is_named(asked, given, faults):
    verdict = Question(asked).check(given)
    assert set(faults.split()) <= set(verdict.faults), verdict.message


def test_friction_is_known_from_the_model():
    slab = R0.translated("1", 0)
    contact = meca.Joint("appui plan", R0, slab, O, normal=R0.y)
    rough, value, wrong = meca.System([contact], rough={contact: f}), R * (1 + f), R * (1 - f)
    assert "friction_sign" in Question(value, system=rough).check(wrong).faults
    assert not Question(value).check(wrong).faults


def test_no_role_comes_from_a_name():
    ZA, ZB = meca.parameters("Z_A Z_B")
    assert not Question(ZA - ZB).check(ZA + ZB).faults
    assert "efficiency" not in str(Question(L * eta).check(L / eta).faults)
    assert not Question(m * g * L).check(2 * m * g * L).faults


def test_a_fault_that_empties_an_equation_is_not_blamed():
    assert not Question(sp.Eq(m * g * x, m * g * L), system=LIFT).check(sp.Eq(x, 5 * L)).faults


def test_an_opposite_load_may_be_the_reciprocal_action_as_well_as_a_reversed_weight():
    block = meca.Solid("1", R0.translated("1", 0), meca.point_mass(m, O))
    floor = {"sol": (Torsor.force(N * R0.y, O), block)}
    system = meca.System(solids=[block], actions=floor, gravity=-g * R0.y)
    support = ask.resultant(system.isolate(block), R0.y).solve([N])[N]
    assert {"reaction", "weight_sign"} <= set(Question(support).check("-m g").faults)


def test_the_opposite_of_a_solved_speed_is_not_a_reciprocal_action():
    speed, rate = meca.parameters("v_r omega_r", unit=["m/s", "rad/s"])
    verdict = Question(ask.equation(speed, L * rate).solve([rate])[rate]).check(-speed / L)
    assert (verdict.kind, verdict.faults) == ("sign", ())


def test_a_slip_is_followed_into_a_number_until_it_is_mended():
    formula = Question(DRIVE, name="Question 2")
    applied = Question(DRIVE.subs(DATA), unit="N·m")
    wrong = TORQUE + 3 * J * swing  # which no fault of the table gives
    formula.check(wrong)
    verdict = applied.check(number(wrong))
    assert verdict.faults == ("earlier",) and "votre réponse à la question 2" in verdict.message
    assert "earlier" not in applied.check(123).faults
    formula.check(TORQUE)
    assert "earlier" not in applied.check(number(wrong)).faults


def test_a_slip_in_an_acceleration_is_followed_through_the_pfd():
    first = Question(ask.acceleration(G, ARM, R0))
    first.check("7 L θ'' y1 - L θ'² x1")
    assert "earlier" in Question(DRIVE).check(TORQUE + 6 * m * L**2 * swing).faults


def test_wrong_equations_are_solved_for_the_next_question():
    first = Question(BALANCE)
    first.check("C_m = 5 J θ''")
    assert "earlier" in Question(DRIVE).check("5 J θ''").faults


def test_two_errors_in_proportion_are_not_taken_for_one():
    first, second = Question(ask.formula(m * g)), Question(ask.inertia(DISC, G, R1.z))
    first.check(4 * m * g)
    assert second.check(2 * m * R**2).faults == ("diameter",)


def test_a_point_that_only_a_solution_has_is_not_named():
    hidden = R1.point("Q", a * R1.y)
    question = Question(ask.kinematic_torsor(R1, R0, at=G).moment)
    verdict = question.check(meca.velocity(hidden, R1, R0))
    assert verdict.kind == "point" and "$Q$" not in verdict.message


ROOT = sp.sqrt(a**2 + b**2 - 2 * a * b * sp.cos(theta))
ELBOW = a * R0.x + b * R1.x


@pytest.mark.parametrize(
    ("quantity", "wrong", "fault"),
    [
        (ask.derivative(ROOT), a * b * sp.sin(theta) / ROOT, "chain_rule"),
        (ask.derivative(ROOT), 2 * a * b * spin * sp.sin(theta) / ROOT, "half"),
        (
            ask.derivative(x + a * sp.cos(theta)),
            speed + a * spin * sp.sin(theta),
            "derivative_sign",
        ),
        (abs(ask.formula(ELBOW)), sp.sqrt(a**2 + b**2), "oblique_norm"),
        (abs(ask.formula(a * R0.x + b * R0.y)), a + b, "added_norm"),
        (ask.formula(m * (a - b) * spin), m * a * spin, "term"),
    ],
)
def test_faults_of_calculus_are_named(quantity, wrong, fault):
    assert fault in Question(quantity).check(wrong).faults


Z3 = meca.parameters("Z_3", positive=True)
STEPPED = meca.GearTrain(
    [
        meca.Mesh("1", "2", Z1, Z2, carrier="3"),
        meca.Mesh("2", "0", Z3, Z4, carrier="3", internal=True),
    ]
)
REDUCER = ask.gear_ratio(STEPPED, "1", "3")
TILTED = R1.rotated("t", alpha, R1.x)
ON_THE_CONE = TILTED.point("M", L * TILTED.y)
HAMMER = meca.rod(L, R1.point("H", L / 2 * R1.x), R1.x, mass=P) + DISC


@pytest.mark.parametrize(
    ("quantity", "wrong", "fault"),
    [
        (REDUCER, -Z1 * Z3 / (Z2 * Z4), "basic_ratio"),
        (REDUCER, Z1 / (Z1 + Z4), "one_wheel"),
        (REDUCER, Z1 * Z2 / (Z1 * Z2 + Z3 * Z4), "swapped_wheels"),
        (REDUCER, -1 - Z2 * Z4 / (Z1 * Z3), "inverse"),
        (ask.angular_velocity(R1, R0), spin * R1.x, "other_axis"),
        (ask.velocity(G, R1, R0), L * spin * R1.x, "same_direction"),
        (ask.velocity(R2.origin, R2, R0), x * R1.x + x * theta * R1.y, "no_dot"),
        (
            ask.acceleration(ON_THE_CONE, TILTED, R0),
            -L * spin**2 * TILTED.y - L * swing * sp.cos(alpha) * R1.x,
            "from_the_origin",
        ),
        (
            ask.inertia(HAMMER, O, R1.z),
            P * L**2 / 3 + m * R**2 / 2 + (m + P) * L**2,
            "huygens_mass",
        ),
        (ask.inertia(HAMMER, O, R1.z), P * L**2 / 3 + m * R**2 / 2 + m * L, "huygens_power"),
        (abs(ask.formula(ELBOW)), sp.sqrt(a**2 + b**2 + a * b * sp.cos(theta)), "double_product"),
        (abs(ask.formula(-m * L * R1.x)), -m * L, "signed_size"),
        (ask.formula(a + b * sp.cos(alpha) ** 2), a + b * sp.cos(alpha), "projection"),
        (
            ask.velocity(G, R2, R0) - ask.velocity(G, R1, R0),
            -speed * R1.x,
            "opposite_motion",
        ),
    ],
)
def test_faults_of_geometry_are_named(quantity, wrong, fault):
    assert fault in Question(quantity).check(wrong).faults


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [(Jm + Jd / k**2, "inverse_ratio"), (Jm / k**2 + Jd, "other_shaft"), (Jm + Jd, "no_ratio")],
)
def test_a_ratio_is_known_from_the_frames_too(wrong, fault):
    slow = R0.rotated("2", k * theta, R0.z)
    shafts = [meca.Solid(x.name, x, meca.Inertia(0, O, x, C=C)) for x, C in ((R1, Jm), (slow, Jd))]
    assert fault in Question(ask.equivalent_inertia(shafts, R0, theta)).check(wrong).faults


def reel(as_an_equation=False):
    """A wheel that rolls, pulled at its centre."""
    centre = R0.point("C", x * R0.x)
    frame, ground = R0.rotated("1", theta, R0.z, at=centre), R0.point("I", -R * R0.y, start=centre)
    wheel = meca.Solid("1", frame, meca.Inertia(m, centre, frame, A=J, B=J, C=J))
    forces = {"câble": Torsor.force(F * R0.x, centre), "sol": Torsor.force(N * R0.x, ground)}
    actions = {name: (force, wheel) for name, force in forces.items()}
    laws = {} if as_an_equation else {theta: -x / R}
    alone = meca.System(solids=[wheel], actions=actions, hypotheses=laws).isolate(wheel)
    equations = ask.resultant(alone, R0.x) + ask.moment(alone, centre, R0.z)
    if as_an_equation:
        equations += ask.equation(speed, -R * spin)
    return equations.solve([x.diff(t, 2), N])[x.diff(t, 2)]


ROLLING = reel()
FOREARM = R1.rotated("2", phi, R1.y, at=G)
HAND = ask.velocity(FOREARM.point("H", a * FOREARM.x), FOREARM, R0)
CORNER = meca.point_mass(m, R1.point("K", a * R1.x + b * R1.y))
ROD = meca.Inertia(m, R1.point("M", L / 2 * R1.x), R1, B=m * L**2 / 12, C=m * L**2 / 12)
TRANSPORT, TWIST = ask.inertial_forces(meca.Solid("2", R2, meca.point_mass(m, R2.origin)), R1, R0)


@pytest.mark.parametrize(
    ("quantity", "wrong", "fault"),
    [
        (ROLLING, F / (m - J / R**2), "law_sign"),
        (ROLLING, F / (m + J / R), "other_speed"),
        (HAND, a * spin * sp.cos(phi) * R1.y - a * phi.diff(t) * FOREARM.z, "start_velocity"),
        (
            ask.derivative(FOREARM.x, R0),
            spin * sp.cos(phi) * R1.y + phi.diff(t) * FOREARM.z,
            "cross_product",
        ),
        (
            ask.derivative(a * R0.x + b * R1.x, R0),
            a * spin * R0.y + b * spin * R1.y,
            "fixed_vector",
        ),
        (ask.inertia(CORNER, O, R1.z), m * (a + b) ** 2, "added_norm"),
        (ask.inertia(CORNER + ROD, O, R1.x), m * a**2 + m * L**2 / 4, "huygens_distance"),
        (ask.inertia(ROD, O, R1.z), 13 * m * L**2 / 12, "huygens_leg"),
        (ask.inertia(ROD, O, R1.z), 7 * m * L**2 / 12, "huygens_power"),
        (ask.centre(CORNER + ROD, O), (a + L) / 2 * R1.x + b / 2 * R1.y, "huygens_leg"),
        (TWIST.resultant, -m * CORIOLIS + 2 * m * x * spin**2 * R1.x, "coriolis_speed"),
        (
            TRANSPORT.resultant,
            m * x * (spin**2 * R1.x - swing * R1.y) - m * CORIOLIS / 2,
            "not_frozen",
        ),
        (f * R * (SUPPORT + f * P), R * (NORMAL + f * P), "lost_factor"),
        (ask.formula(a).named("u") - ask.formula(b * f).named("v"), a, "action"),
        (INERTIA, J_EQ - 2 * m * R**2 * k**2, "solid_sign"),
        (ask.derivative(ask.formula(sp.sin(theta) ** 2)), 2 * spin * sp.sin(theta), "chain_rule"),
        (ask.kinetic_energy(ARM, R0), (J + 2 * m * L**2) * spin**2 / 2, "huygens_twice"),
        (ask.formula(a * sp.sqrt(L + g)), a / sp.sqrt(L + g), "inverse"),
        (ask.formula(a * t**2 / 2 + b), a * t**2 + b, "half"),
        (ask.formula(a + b * sp.sin(alpha)), a - b * sp.cos(alpha), "quarter_turn"),
    ],
)
def test_faults_of_the_statement_are_named(quantity, wrong, fault):
    assert fault in Question(quantity).check(wrong).faults


def boom():
    """The support's force at A, under a heavy boom pinned at O and loaded at B; then on a span."""
    A, B, C = (R0.point(name, d * R0.x) for name, d in zip("ABC", (a, L, L / 2), strict=True))
    bar = meca.Solid("1", R0.translated("1", 0), meca.point_mass(m, C))
    pin = meca.Joint("pivot", R0, bar, O, axis=R0.z, name="O")
    prop = meca.Joint("ponctuelle", R0, bar, A, normal=R0.y, name="A")
    load, (force,) = {"charge": (Torsor.force(-F * R0.y, B), bar)}, prop.unknowns
    for gravity in (-g * R0.y, None):
        system = meca.System([pin, prop], actions=load, gravity=gravity, plane=R0.z)
        yield ask.moment(system.isolate(bar), O, R0.z).solve([force])[force]


HELD, SPAN = boom()
STAGES = meca.GearTrain([meca.Mesh("1", "2", Z1, Z2), meca.Mesh("2", "3", Z3, Z4)])
SUSPENDED = ask.formula(Torsor.force(F * R0.y, R0.point("S", (a + b) * R0.x))).at(O).moment
THREE = [meca.Solid(str(n), R1, meca.Inertia(0, O, R1, C=C)) for n, C in enumerate((J, Jm, Jd), 1)]


@pytest.mark.parametrize(
    ("quantity", "wrong", "fault"),
    [
        (SUSPENDED + P * L * R0.z, (F * b + P * L) * R0.z, "lever"),
        (reel(as_an_equation=True), F / (m - J / R**2), "relation_sign"),
        (reel(as_an_equation=True), F / m, "statics"),
        (ask.velocity(R2.origin, R1, R0), speed * R1.x + x * spin * R1.y, "followed"),
        (ask.acceleration(G, R1, R0), L * swing * R1.y + L * spin**2 * R1.x, "centripetal_sign"),
        (HELD, (F + m * g) * L / a, "other_point"),
        (HELD, F + m * g, "action"),
        (SPAN, F / 2, "shared"),
        (
            ask.kinetic_energy(meca.Solid("1", R1, DISC), R0),
            m * (R**2 + L**2) * spin**2 / 2,
            "hollow",
        ),
        (2 * f * SUPPORT, f * NORMAL, "lost_factor"),
        (ask.formula(speed / R), speed * R, "divided"),
        (DRIVE, TORQUE - 2 * (J + m * L**2) * swing, "dynamics_sign"),
        (ask.gear_ratio(STAGES, "1", "3"), -Z3 / Z4, "no_stage"),
        (ask.centre(PIERCED, O), -m * L / P * R1.x, "no_hole"),
        (ask.formula(a * b + L**2 / (2 * R)).subs({a: 2, b: 3, L: 7, R: 5}), 15.8, "half"),
        (
            ask.derivative(abs(ask.formula(ELBOW))).subs({a: 3, b: 2, theta: 0.6, spin: 7}),
            round(-6 * 7 * math.sin(math.radians(0.6)) / 5, 5),
            "angle_mode",
        ),
        (SUSPENDED, F * (a - b) * R0.z, "transport_sign"),
        (SUPPORT, (F * b * sp.sin(alpha) + P * L / 2) / (a + b), "other_lever"),
        (PIN_Y, NORMAL, "other_unknown"),
        (ask.dynamic_torsor(THREE, R0, O).moment, Jd * swing * R0.z, "solid"),
        (ask.kinetic_energy(THREE, R0), Jd * spin**2 / 2, "solid"),
        (ask.inertia(DISC, O, R1.y), m * R**2 / 2 + m * L**2, "hollow"),
        (ask.formula(a * spin * sp.cos(theta)), a * sp.cos(theta), "chain_rule"),
        (
            ask.formula(m * x.diff(t, 2) + J * swing).subs({swing: -x.diff(t, 2) / R}),
            (m + J / R) * x.diff(t, 2),
            "law_sign",
        ),
        (ask.formula(lambda y: a * sp.sqrt(b / y), ask.formula(L + R)), a * b / (L + R), "no_root"),
    ],
)
def test_faults_of_levers_and_sums_are_named(quantity, wrong, fault):
    assert fault in Question(quantity).check(wrong).faults


def test_two_faults_are_not_put_together_to_fit_an_answer():
    """Leaving out the weight, and also its lever, would add up to this."""
    at_rest = DRIVE.subs({swing: 0})
    assert not Question(at_rest).check(m * g * sp.cos(theta) - at_rest.value).faults


def test_a_lost_symbol_is_named_in_a_number_that_has_enough_figures():
    load = ask.formula(F * a + P * b).subs({F: 13, P: 17, a: 0.37, b: 0.53})
    question = Question(load, unit="N·m", dimensions={a: "m", b: "m"})
    assert question.check("22,01").faults == ("lost_factor",)  # F + P b
    assert question.check("22").faults == ()


def test_a_number_near_a_usual_factor_is_not_blamed_on_it():
    question = Question(47.09, unit="kN")
    assert question.check("295,9").kind == "factor" and question.check("294,3").kind == "unknown"


def test_a_missing_term_is_not_blamed_on_a_reversed_one():
    verdict = Question(BEAD).check(SLIDING)
    assert verdict.faults == ("coriolis",)


def test_a_wrong_inertia_is_followed_into_the_energy_theorem():
    first = Question(INERTIA)
    first.check(7 * Jm)
    verdict = Question(WINCH).check(WINCH.value + (7 * Jm - J_EQ) * swing / eta)
    assert "earlier" in verdict.faults


def test_the_rate_of_a_named_scalar_is_named_after_it():
    question = Question(ask.derivative(ask.formula(a * sp.cos(theta)).named(x)))
    assert question.check("x' = -a θ' sin θ").correct
    assert not question.check("x = -a θ' sin θ").correct


def test_terms_that_all_lack_their_projection_are_not_ticked():
    moments = sp.Eq(N * L * sp.sin(alpha), (P * a + F * b) * sp.cos(alpha))
    verdict = Question(moments).check("N L = P a + F b")
    assert "checkmark" not in verdict.message and verdict.kind != "sine_cosine"


def test_a_mistake_without_a_name_is_told_which_steps_to_check():
    message = Question(DRIVE).check("m g L θ θ''^3 + J").message
    assert "Reprenez" in message and "le bilan des actions extérieures" in message


def test_the_students_terms_are_marked_and_a_missing_one_is_not_shown():
    question = Question(SLIDING + CORIOLIS)
    turned = question.check(SLIDING - CORIOLIS).message.partition("Vos termes")[2]
    assert (turned.count(r"\checkmark"), turned.count(r"\times")) == (3, 1)
    short = question.check(SLIDING).message.partition("Vos termes")[2]
    assert (short.count(r"\checkmark"), short.count(r"\boxed")) == (3, 1)
    assert r"\dot{x}" not in short.replace(r"\ddot{x}", "")


def test_a_right_term_in_another_form_is_not_crossed():
    question = Question(a + b * sp.cos(theta) ** 2 - b * sp.sin(theta) ** 2 + L)
    assert "red" not in question.check("a + b cos(2θ)").message


def test_the_link_leads_from_the_notebook_to_the_chapter(monkeypatch, tmp_path):
    question = Question(BEAD)
    monkeypatch.setattr(storage, "this_notebook", lambda: NOTEBOOKS / "exercices" / "a.ipynb")
    link = "(../05_reperes_non_galileens.ipynb#1.-La-composition-des-accélérations)"
    assert link in unquote(question._verdict(SLIDING).message)
    monkeypatch.setattr(storage, "this_notebook", lambda: tmp_path / "a.ipynb")
    assert ".ipynb" not in question._verdict(SLIDING).message


def test_every_place_is_a_title_of_the_course():
    places = {*PLACES.values(), *(fault.place for faults in FAULTS.values() for fault in faults)}
    assert len(places) > 10
    for chapter, title in places - {None}:
        cells = json.loads((NOTEBOOKS / f"{chapter}.ipynb").read_text("utf-8"))["cells"]
        assert f"## {title}" in (line.strip() for cell in cells for line in cell["source"])
