"""Classic mechanisms, parametrised as on a blackboard."""

import sympy as sp

import meca
from meca import Frame, Joint, Mechanism

a, b, c, d, e, L, p = meca.parameters("a b c d e L p", positive=True)
delta = meca.parameters("delta")
theta, phi, psi, lam = meca.variables("theta phi psi lambda")


def slider_crank(meets=True, e=e, L=L, **options):
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    A = R1.point("A", e * R1.x)
    R2 = R0.rotated("2", phi, R0.z, at=A)
    B = R2.point("B", L * R2.x)
    R3 = R0.translated("3", lam * R0.x)
    return Mechanism(
        [
            Joint("pivot", R0, R1, R0.origin, axis=R0.z),
            Joint("pivot", R1, R2, A, axis=R0.z),
            Joint("pivot", R2, R3, B, axis=R0.z, meets=R3.origin if meets else None),
            Joint("glissière", R0, R3, R3.origin, axis=R0.x),
        ],
        **options,
    )


def relative_slider_crank():
    """Each frame comes from the one before, so the slider must also close the angles."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    R2 = R1.rotated("2", phi, R0.z, at=R1.point("A", e * R1.x))
    R3 = R2.rotated("3", psi, R0.z, at=R2.point("B", L * R2.x))
    pivots = [Joint("pivot", i, j, j.origin, axis=R0.z) for i, j in [(R0, R1), (R1, R2), (R2, R3)]]
    slide = Joint("glissière", R0, R3, R3.origin, axis=R0.x, meets=R0.point("C", lam * R0.x))
    return Mechanism([*pivots, slide])


def four_bar(crank=a, coupler=b, rocker=c, base=d):
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    R2 = R0.rotated("2", phi, R0.z, at=R1.point("A", crank * R1.x))
    R3 = R0.rotated("3", psi, R0.z, at=R0.point("C", base * R0.x))
    pivots = [Joint("pivot", i, j, j.origin, axis=R0.z) for i, j in [(R0, R1), (R1, R2), (R0, R3)]]
    B2, B3 = R2.point("B", coupler * R2.x), R3.point("B", rocker * R3.x)
    return Mechanism([*pivots, Joint("pivot", R2, R3, B2, axis=R0.z, meets=B3)])


def cardan():
    R0 = Frame("0")
    O, tilted = R0.origin, R0.rotated("0'", delta, R0.z)
    R1 = R0.rotated("1", theta, R0.x)
    R2 = R1.rotated("2", phi, R1.y)
    R3 = tilted.rotated("3", psi, tilted.x)
    return Mechanism(
        [
            Joint("pivot", R0, R1, O, axis=R0.x),
            Joint("pivot", R1, R2, O, axis=R1.y),
            Joint("pivot", R2, R3, O, axis=R2.z, meets=R3.z),
            Joint("pivot", R0, R3, O, axis=tilted.x),
        ]
    )


def geneva():
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    R2 = R0.rotated("2", phi, R0.z, at=R0.point("B", -L * R0.x))
    pivots = [Joint("pivot", R0, R, R.origin, axis=R0.z) for R in (R1, R2)]
    pin, slot = R1.point("A", e * R1.y), R2.point("A", lam * R2.x)
    return Mechanism([*pivots, Joint("ponctuelle", R1, R2, pin, normal=R2.y, meets=slot)])


def screw_jack():
    R0 = Frame("0")
    R1, R2 = R0.rotated("1", theta, R0.x), R0.translated("2", lam * R0.x)
    return Mechanism(
        [
            Joint("pivot", R0, R1, R0.origin, axis=R0.x),
            Joint("hélicoïdale", R1, R2, R2.origin, axis=R0.x, pitch=p, meets=R0.origin),
            Joint("glissière", R0, R2, R2.origin, axis=R0.x),
        ]
    )


def bennett(stretch=1):
    """Four skew pivots, which move only if the lengths are as the sines of the twists."""
    twists = [sp.pi / 6, sp.pi / 2] * 2
    lengths = [a, 2 * a * stretch] * 2
    R0 = Frame("0")
    joints, solid, end = [], R0, R0
    for k, angle in enumerate([theta, phi, psi]):
        link = end.rotated(str(k + 1), angle, end.z)
        joints.append(Joint("pivot", solid, link, end.origin, axis=end.z))
        tip = link.point(f"P{k}", lengths[k] * link.x)
        solid, end = link, link.rotated(f"{k + 1}'", twists[k], link.x, at=tip)
    home = R0.rotated("0'", -twists[3], R0.x, at=R0.point("Q", -lengths[3] * R0.x))
    last = Joint("pivot", solid, R0, end.origin, axis=end.z, meets=(home.origin, home.z))
    return Mechanism([*joints, last])


def sarrus():
    """Two folding legs in perpendicular planes, which guide a plate in a straight line."""
    R0 = Frame("0")
    u, v = meca.variables("u v")
    R1 = R0.rotated("1", theta, R0.x, at=R0.point("A", a * R0.y))
    R2 = R0.rotated("2", phi, R0.x, at=R1.point("B", b * R1.z))
    R3 = R0.rotated("3", psi, R0.x, at=R2.point("C", b * R2.z))
    R4 = R0.rotated("4", u, R0.y, at=R0.point("D", a * R0.x))
    R5 = R0.rotated("5", v, R0.y, at=R4.point("E", b * R4.z))
    legs = [(R0, R1, R0.x), (R1, R2, R0.x), (R2, R3, R0.x), (R0, R4, R0.y), (R4, R5, R0.y)]
    pivots = [Joint("pivot", i, j, j.origin, axis=axis) for i, j, axis in legs]
    plate = R3.point("F", a * R3.x - a * R3.y)
    last = Joint("pivot", R5, R3, R5.point("F", b * R5.z), axis=R0.y, meets=(plate, R3.y))
    return Mechanism([*pivots, last])


def rod(name, first, start, second, end, length, base):
    """Two ball joints, and a rod between them that two angles orient from `base`."""
    yaw, pitch = meca.variables(f"alpha_{name} beta_{name}")
    turned = base.rotated(f"{name}'", yaw, base.z, at=start)
    link = turned.rotated(name, pitch, turned.y)
    tip = link.point(f"T{name}", length * link.x)
    return [Joint("rotule", first, link, start), Joint("rotule", link, second, tip, meets=end)]


def spatial(slider=True, rocker=False, relative=False, chained=False):
    """A crank about z, whose rods drive a slider along z and a rocker about x."""
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    R3 = R0.translated("3", d * R0.x + lam * R0.z)
    R4 = R0.rotated("4", psi, R0.x, at=R0.point("D", d * R0.x))
    A, C, base = R1.point("A", a * R1.x), R4.point("C", c * R4.y), R1 if relative else R0
    joints = [Joint("pivot", R0, R1, R0.origin, axis=R0.z)]
    if slider:
        joints += [Joint("glissière", R0, R3, R3.origin, axis=R0.z)]
        joints += rod("2", *((R4, C) if chained else (R1, A)), R3, R3.origin, L, base)
    if rocker:
        joints += [Joint("pivot", R0, R4, R4.origin, axis=R0.x), *rod("5", R1, A, R4, C, b, base)]
    return Mechanism(joints)


def solid(mechanism, name):
    return next(s for joint in mechanism.joints for s in joint.solids if s.name == name)
