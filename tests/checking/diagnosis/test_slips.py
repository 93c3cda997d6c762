"""The rates of acceptance and diagnosis, over answers like those of the exercises."""

import math

import pytest
import sympy as sp
from mistakes import rates

import meca
from meca import Question, Torsor, t
from meca.balancing import Rotor


def rotor():
    M, g = meca.parameters("M g", positive=True)
    xg, zg, Cm, A, B, C, D, E, F = meca.parameters("x_g z_g C_m A B C D E F")
    theta = meca.variables("theta")
    R0 = meca.Frame("0")
    O, R1 = R0.origin, R0.rotated("1", theta, R0.z)
    G = R1.point("G", xg * R1.x + zg * R1.z)
    inertia = meca.Inertia(M, G, R1, A=A, B=B, C=C, D=D, E=E, F=F, at=O)
    solid = meca.Solid("1", R1, inertia)
    pivot = meca.Joint("pivot", R0, solid, O, axis=R0.z, frame=R1)
    loads = [pivot.action, Torsor.force(-M * g * R0.z, G), Torsor.couple(Cm * R0.z)]
    equations = meca.pfd(solid, R0, loads, at=O, frame=R1)
    solution = equations.solve([*pivot.unknowns, Cm])
    units = {M: "kg", xg: "m", zg: "m", theta: "rad"} | dict.fromkeys([C, D, E], "kg·m²")
    return [
        Question(meca.acceleration(G, R1, R0), dimensions=units),
        Question(meca.dynamic_torsor(solid, R0, O), dimensions=units),
        Question(meca.kinetic_torsor(solid, R0), moment_at=G),
        Question(inertia.at(G)),
        Question(equations),
        Question({unknown: solution[unknown] for unknown in pivot.unknowns[:2]}),
        Question(pivot.action.subs(solution)),
    ]


def rolling_gear():
    M, J, R, r, g = meca.parameters("M I_2 R r g", positive=True)
    X, Y = meca.parameters("X Y")
    alpha, beta = meca.variables("alpha beta")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", alpha, R0.z)
    C, K = R1.point("C", (r - R) * R1.y), R1.point("J", -R * R1.y)
    R2 = R0.rotated("2", beta, R0.z, at=C)
    gear = meca.Solid("2", R2, meca.Inertia(M, C, R2, A=J / 2, B=J / 2, C=J))
    slip = meca.velocity(K, R2, R0)
    rolling = sp.Eq(slip.dot(R1.x), 0)
    loads = [Torsor.force(-M * g * R0.y, C), Torsor.force(X * R1.x + Y * R1.y, K)]
    moment = meca.pfd(gear, R0, loads, at=K, frame=R1)[5]
    motion = meca.tidy(moment, {beta: (r - R) * alpha / r})
    units = {M: "kg", J: "kg.m2", R: "m", r: "m", g: "m/s²", alpha: "rad", beta: "rad"}
    return [
        Question(slip, dimensions=units),
        Question(rolling),
        Question(meca.acceleration(C, R2, R0)),
        Question(motion, constraints=[rolling], dimensions=units),
        Question(2 * sp.pi * sp.sqrt((M + J / r**2) * (R - r) / (M * g)), constraints=[r < R]),
    ]


def vibrator():
    M1, M2, c, omega, g = meca.parameters("M_1 M_2 c omega g", positive=True)
    x = meca.variables("x")
    R0 = meca.Frame("0")
    R1 = R0.translated("1", x * R0.x)
    R2 = R1.rotated("2", omega * t, R0.z)
    G = R2.point("G_2", c * R2.x)
    bodies = [
        meca.Solid("1", R1, meca.point_mass(M1, R1.origin)),
        meca.Solid("2", R2, meca.point_mass(M2, G)),
    ]
    law = sp.Eq(meca.dynamic_torsor(bodies, R0).resultant.dot(R0.x), 0)
    shaking = meca.Equations([law]).solve([x.diff(t, 2)])
    weight = Torsor.force(-M2 * g * R0.y, G)
    torque = (meca.dynamic_torsor(bodies[1], R0) - weight).moment_at(R1.origin).dot(R0.z)
    return [
        Question(meca.velocity(G, R2, R0)),
        Question(law),
        Question(meca.tidy(torque, shaking)),
    ]


def turner():
    m, R, h, d = meca.parameters("m R h d", positive=True)
    R0 = meca.Frame("0")
    O, R1 = R0.origin, R0.rotated("1", meca.variables("theta"), R0.x)
    reel = meca.cylinder(R, h, R1.point("G_B", d * R1.y), R1.z, mass=m)
    valued = reel.subs({m: 6.5, R: 0.165, h: 0.098, d: 0.35})
    return [
        Question(reel.at(O, R1)),
        Question(reel, moment_at=(O, R0.x)),
        Question(reel.matrix(O, R1)),
        Question(valued.at(O, R1)),
        Question(valued, moment_at=(O, R0.x), unit="kg·m²"),
    ]


def drone():
    m, d, Ixx, Izz = meca.parameters("m d I_xx I_zz", positive=True)
    alpha, beta = meca.variables("alpha beta_2")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", alpha, R0.x)
    R2 = R1.rotated("2", beta, R1.z, at=R1.point("C_2", d * R1.y))
    propeller = meca.Solid("2", R2, meca.Inertia(m, R2.origin, R2, A=Ixx, B=Ixx, C=Izz))
    return [
        Question(meca.kinematic_torsor(R2, R0)),
        Question(meca.express(meca.dynamic_torsor(propeller, R0, R0.origin).moment, R1)),
    ]


def geneva_drive():
    R, L, m = meca.parameters("R L m", positive=True)
    alpha, beta, lam = meca.variables("alpha beta lambda")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", beta, R0.z)
    R2 = R1.translated("2", lam * R1.x)
    slope = R * sp.cos(alpha) / (L - R * sp.sin(alpha))
    return [
        Question(sp.Eq(sp.tan(beta), slope)),
        Question(sp.simplify(sp.atan(slope).diff(t))),
        Question(m * meca.acceleration(R2.origin, R2, R0)),
    ]


def car_wheel():
    M, m1, m2, r, h = meca.parameters("M M_1 M_2 r h", positive=True)
    a, b, D, E, phi1, phi2 = meca.parameters("a b D E varphi_1 varphi_2")
    R3 = meca.Frame("3")
    O = R3.origin
    whole = meca.Inertia(M, R3.point("G", a * R3.x + b * R3.y), R3, D=D, E=E, at=O)
    for mass, phi, z in ((m1, phi1, h), (m2, phi2, -h)):
        place = r * sp.cos(phi) * R3.x + r * sp.sin(phi) * R3.y + z * R3.z
        whole += meca.point_mass(mass, R3.point("P", place))
    moment, matrix = whole.mass * meca.position(O, whole.centre), whole.matrix(O, R3)
    rows = [sp.cancel(moment.dot(R3.x)), sp.cancel(moment.dot(R3.y)), matrix[0, 2], matrix[1, 2]]
    return [
        Question([sp.Eq(row, 0) for row in rows]),
        Question(sp.atan2(-M * h * b - D, -M * h * a - E)),
    ]


def unbalanced_disc():
    m, R, H, e, L = meca.parameters("m R H e L", positive=True)
    alpha, theta = meca.parameters("alpha"), meca.variables("theta")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.x)
    R2 = R1.rotated("1'", -alpha, R1.z, at=R1.point("C", L / 2 * R1.x))
    disc = meca.Solid("1", R1, meca.cylinder(R, H, R2.point("G", -e * R2.y), R2.x, mass=m))
    steady = {theta.diff(t, 2): 0}
    return [
        Question(meca.kinetic_energy(disc, R0)),
        Question(meca.acceleration(disc.inertia.centre, R1, R0), constraints=steady),
    ]


def printing_shaft():
    shaft = Rotor(mass=1.95, centre=(0.15e-3, 0.07e-3, 34.6e-3), D=30.9729e-6, E=57.1705e-6)
    first, second = shaft.balance(planes=(0.150, 0.210), radius=0.035)
    return [
        Question(1000 * first.mass, unit="g"),
        Question(math.degrees(first.angle), unit="°"),
        Question(
            {"m_2": second.mass, "alpha_2": second.angle},
            unit=["kg", "rad"],
            angle={"alpha_2": True},
        ),
        Question(math.sqrt(0.6 / 5.8e-6), unit="rad/s"),
        Question("ac", choices=["G est sur l’axe", "A = B", "D = E = 0"]),
    ]


EXERCISES = [rotor, rolling_gear, vibrator, turner, drone, geneva_drive]
EXERCISES += [car_wheel, unbalanced_disc, printing_shaft]


def test_the_measure_fails_a_judge_that_accepts_everything():
    question = Question(2 * meca.parameters("m"))
    verdict = question.check(question._expected)
    question._verdict = lambda answer: verdict
    with pytest.raises(AssertionError, match="correct, not"):
        rates([question]).require()


@pytest.mark.parametrize("exercise", EXERCISES)
@pytest.mark.slow
def test_rewritten_forms_pass_and_mistakes_are_named(exercise):
    measured = rates(exercise(), most=2).require()
    print(measured)
    assert measured.mistakes >= 15
    assert {"sign", "factor"} <= measured.kinds
