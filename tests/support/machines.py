"""Unlike systems with their data, for the figures and the exercises that are made from them."""

from functools import cache

import sympy as sp

import meca
from meca import Frame, Inertia, Joint, Solid, System, point_mass, t

force, couple = meca.Torsor.force, meca.Torsor.couple
a, b, c, e, L, r = meca.parameters("a b c e L r", positive=True, unit="m")
m, M = meca.parameters("m M", positive=True, unit="kg")
A, B, J = meca.parameters("A B J", positive=True, unit="kg·m²")
g, k, f = meca.parameters("g k f", positive=True, unit=["m/s²", "N/m", "1"])
omega, Omega, v = meca.parameters("omega Omega v", unit=["rad/s", "rad/s", "m/s"])
Cm, Cr, F, Fv = meca.parameters("C_m C_r F F_v", unit=["N·m", "N·m", "N", "N"])
slope = meca.parameters("gamma", unit="rad")
theta, phi, psi = meca.variables("theta phi psi", unit="rad")
x, lam = meca.variables("x lambda", unit="m")


@cache
def arm():
    """Plane, open, with two imposed motions."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    O, G = R0.origin, R1.point("G", lam * R1.x)
    tube = Solid("1", R1, Inertia(M, O, R1, B=J, C=J))
    rod = Solid("2", R1.translated("2", G), point_mass(m, G))
    return System(
        [Joint("pivot", R0, tube, O, axis=R0.z), Joint("glissière", tube, rod, O, axis=R1.x)],
        actions={
            "moteur": (couple(Cm * R0.z), R0, tube),
            "vérin": (force(Fv * R1.x, G), tube, rod),
        },
        gravity=-g * R0.y,
        plane=R0.z,
        data={m: 10, M: 20, J: 2, g: 9.81, omega: 0.8, a: 0.6, v: 0.05}
        | {theta: omega * t, lam: a + v * t},
    )


@cache
def turbine():
    """Spatial, open, with two imposed speeds."""
    R0 = Frame("0")
    R1 = R0.rotated("1", psi, R0.z)
    H = R1.point("H", a * R1.x + b * R1.z)
    R2 = R1.rotated("2", theta, R1.x, at=H)
    lump = point_mass(m, R2.point("Q", e * R2.y))
    rotor = Solid("2", R2, Inertia(M, H, R2, A=A, B=B, C=B) + lump)
    return System(
        [Joint("pivot", R0, R1, R0.origin, axis=R0.z), Joint("pivot", R1, rotor, H, axis=R1.x)],
        actions={"moteur": (couple(Cm * R0.z), R0, R1), "frein": (couple(Cr * R1.x), R1, rotor)},
        gravity=-g * R0.z,
        data={a: 0.8, b: 0.5, e: 0.6, m: 0.5, M: 30, A: 12, B: 7, g: 9.81}
        | {psi.diff(t): 2, theta.diff(t): 8},
    )


@cache
def engine(kind="imposed", rod_length=0.3):
    """A crank and a slider: "imposed", "free", or "spatial", which is hyperstatic."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    pin, wrist = R1.point("A", r * R1.x), R0.point("B", x * R0.x)
    R2, R3 = R0.rotated("2", phi, R0.z, at=pin), R0.translated("3", wrist)
    crank = Solid("1", R1, Inertia(0, R0.origin, R1, A=J, B=J, C=J))
    piston = Solid("3", R3, point_mass(m, wrist))
    joints = [
        Joint("pivot", R0, crank, R0.origin, axis=R0.z),
        Joint("pivot", crank, R2, pin, axis=R0.z),
        Joint("pivot", R2, piston, wrist, axis=R0.z, meets=R2.point("B_2", L * R2.x)),
        Joint("glissière", R0, piston, wrist, axis=R0.x),
    ]
    drive = {Cm: 1} if kind == "free" else {theta: omega * t, omega: 30}
    return System(
        joints,
        actions={"moteur": (couple(Cm * R0.z), crank), "gaz": (force(-F * R0.x, wrist), piston)},
        plane=None if kind == "spatial" else R0.z,
        data={r: 0.1, L: rod_length, m: 2, J: 0.2, F: 5 if kind == "free" else 100} | drive,
        initial={theta: 0.5, x: 0.4} if kind == "free" else {x: 0.4},
    )


@cache
def double_pendulum():
    """Plane, open and free."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    P = R1.point("P", a * R1.x)
    R2 = R0.rotated("2", phi, R0.z, at=P)
    upper = Solid("1", R1, point_mass(M, P))
    lower = Solid("2", R2, point_mass(m, R2.point("Q", b * R2.x)))
    return System(
        [
            Joint("pivot", R0, upper, R0.origin, axis=R0.z),
            Joint("pivot", upper, lower, P, axis=R0.z),
        ],
        gravity=g * R0.x,
        plane=R0.z,
        data={a: 0.5, b: 0.4, M: 2, m: 1, g: 9.81},
        initial={theta: 0.8, phi: 0.2},
    )


@cache
def shelf():
    """Plane statics, with a strut and no variable."""
    R0 = Frame("0")
    board, strut = R0.translated("1", 0), R0.translated("2", 0)
    foot, head, P = R0.point("A", -b * R0.y), R0.point("B", a * R0.x), R0.point("P", c * R0.x)
    pins = [(R0, board, R0.origin), (R0, strut, foot), (strut, board, head)]
    return System(
        [Joint("pivot", *pin, axis=R0.z) for pin in pins],
        actions={"charge": (force(-F * R0.y, P), board)},
        plane=R0.z,
        data={c: 0.6, a: 0.4, b: 0.3, F: 200},
    )


@cache
def shaft(first="rotule", second="linéaire annulaire"):
    """An unbalanced rotor in two bearings."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.x)
    rotor = Solid("1", R1, point_mass(m, R1.point("G", a * R1.x + e * R1.y)))
    return System(
        [
            Joint(first, R0, rotor, R0.origin, axis=R0.x),
            Joint(second, R0, rotor, R0.point("H", L * R0.x), axis=R0.x),
        ],
        actions={"moteur": (couple(Cm * R0.x), R0, rotor)},
        gravity=-g * R0.z,
        hypotheses={theta.diff(t): omega},
        data={m: 3, a: 0.2, e: 0.1, L: 0.6, omega: 20, g: 9.81},
    )


@cache
def wheel():
    """It rolls down a slope, if the friction is enough."""
    R0 = Frame("0")
    ramp = R0.rotated("p", -slope, R0.z)
    G = R0.point("G", x * ramp.x + r * ramp.y)
    R1 = R0.rotated("1", theta, R0.z, at=G)
    disc = Solid("1", R1, Inertia(m, G, R1, A=J, B=J, C=J))
    contact = Joint("ponctuelle", R0, disc, R0.point("I", -r * ramp.y, start=G), normal=ramp.y)
    data = {m: 4, r: 0.5, J: 0.5, slope: 0.2, f: 0.3, g: 9.81}
    return System([contact], rough={contact: f}, gravity=-g * R0.y, plane=R0.z, data=data)


@cache
def gears():
    """A transmission, whose forces are not described."""
    R0, n = Frame("0"), meca.parameters("n", positive=True, unit="1")
    H = R0.point("H", a * R0.x)
    R1, R2 = R0.rotated("1", theta, R0.z), R0.rotated("2", phi, R0.z, at=H)
    pinion = Solid("1", R1, Inertia(0, R0.origin, R1, A=J, B=J, C=J))
    lever = Solid("2", R2, point_mass(m, R2.point("G", b * R2.x)))
    return System(
        [Joint("pivot", R0, pinion, R0.origin, axis=R0.z), Joint("pivot", R0, lever, H, axis=R0.z)],
        actions={"moteur": (couple(Cm * R0.z), R0, pinion)},
        gravity=-g * R0.y,
        plane=R0.z,
        hypotheses={phi: -n * theta},
        data={a: 0.5, b: 0.3, m: 5, J: 0.01, n: 0.5, g: 9.81, theta: omega * t, omega: 10},
    )


@cache
def tipper():
    """A closed chain that a cylinder holds still."""
    R0 = Frame("0")
    foot = R0.point("A", a * R0.x - c * R0.y)
    R1, R2 = R0.rotated("1", theta, R0.z), R0.rotated("2", phi, R0.z, at=foot)
    R3, head = R2.translated("3", lam * R2.x), R1.point("B", b * R1.x)
    body = Solid("1", R1, point_mass(M, R1.point("G", L * R1.x + e * R1.y)))
    joints = [
        Joint("pivot", R0, body, R0.origin, axis=R0.z),
        Joint("pivot", R0, R2, foot, axis=R0.z),
        Joint("glissière", R2, R3, foot, axis=R2.x),
        Joint("pivot", R3, body, head, axis=R0.z, meets=R3.origin),
    ]
    return System(
        joints,
        actions={"vérin": (force(Fv * R2.x, head), R2, R3)},
        gravity=-g * R0.y,
        plane=R0.z,
        data={theta: 0.5, a: 2, b: 1.5, c: 0.6, L: 2, e: 0.4, M: 3000, g: 9.81},
        initial={lam: 1.5, phi: 2},
    )


@cache
def governor():
    """Spatial: an imposed rotation, and a free arm."""
    R0 = Frame("0")
    R1 = R0.rotated("1", psi, R0.z)
    H = R1.point("H", a * R1.y + b * R1.z)
    R2 = R1.rotated("2", theta, R1.x, at=H)
    ball = Solid("2", R2, point_mass(m, R2.point("G", -L * R2.z)))
    return System(
        [Joint("pivot", R0, R1, R0.origin, axis=R0.z), Joint("pivot", R1, ball, H, axis=R1.x)],
        actions={"moteur": (couple(Cm * R0.z), R0, R1)},
        gravity=-g * R0.z,
        data={a: 0.2, b: 0.6, L: 0.4, m: 1, g: 9.81, psi: omega * t, omega: 5},
        initial={theta: 0.3},
    )


@cache
def shaker():
    """A rotor at a steady speed shakes a carriage on a spring."""
    R0 = Frame("0")
    H = R0.point("H", (a + x) * R0.x)
    R1 = R0.translated("1", H)
    R2 = R1.rotated("2", theta, R0.z)
    cart = Solid("1", R1, point_mass(M, H))
    rotor = Solid("2", R2, point_mass(m, R2.point("G", e * R2.x)))
    return System(
        [Joint("glissière", R0, cart, H, axis=R0.x), Joint("pivot", cart, rotor, H, axis=R0.z)],
        actions={
            "ressort": (force(-k * x * R0.x, H), cart),
            "moteur": (couple(Cm * R0.z), cart, rotor),
        },
        gravity=-g * R0.y,
        plane=R0.z,
        data={a: 0.3, e: 0.2, m: 2, M: 8, k: 400, g: 9.81, theta: omega * t, omega: 10},
    )


@cache
def cardan():
    """A spatial loop, which is hyperstatic."""
    R0 = Frame("0")
    R1, tilted = R0.rotated("1", theta, R0.x), R0.rotated("b", slope, R0.z)
    R2, R3 = R1.rotated("2", psi, R1.y), tilted.rotated("3", phi, tilted.x)
    O, out = R0.origin, Solid("3", R3, Inertia(0, R0.origin, R3, A=J, B=J, C=J))
    joints = [
        Joint("pivot", R0, R1, R0.point("A", -a * R0.x), axis=R0.x),
        Joint("pivot", R1, R2, O, axis=R1.y),
        Joint("pivot", R2, out, O, axis=R2.z, meets=R3.z),
        Joint("pivot", R0, out, R0.point("B", a * tilted.x), axis=tilted.x),
    ]
    return System(
        joints,
        actions={"moteur": (couple(Cm * R0.x), R1), "charge": (couple(-Cr * tilted.x), out)},
        data={a: 0.3, slope: sp.pi / 6, J: 0.01, Cr: 10, theta: omega * t, omega: 10},
    )


MACHINES = {
    "arm": arm,
    "turbine": turbine,
    "engine": engine,
    "free engine": lambda: engine("free"),
    "spatial engine": lambda: engine("spatial"),
    "double pendulum": double_pendulum,
    "shelf": shelf,
    "shaft": shaft,
    "two pivots": lambda: shaft("pivot", "pivot"),
    "wheel": wheel,
    "gears": gears,
    "tipper": tipper,
    "governor": governor,
    "shaker": shaker,
    "cardan": cardan,
}
