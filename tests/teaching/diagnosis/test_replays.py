"""Faults made in an energy balance, a PFS or a train are named in what was solved from it."""

import pytest
import sympy as sp

import meca
from meca import Question, Torsor, t

m, g, R, k, eta, Jm, Jd, Cm = meca.parameters("m g R k eta J_m J_d C_m", positive=True)
a, b, L, F, P, f, alpha = meca.parameters("a b L F P f alpha", positive=True)
theta, phi, z = meca.variables("theta phi z")
spin, swing = theta.diff(t), theta.diff(t, 2)


def winch(ask):
    """A motor turns a drum through a ratio k, and lifts a load."""
    R0 = meca.Frame("0")
    R1, R2 = R0.rotated("1", theta, R0.x), R0.rotated("2", phi, R0.x)
    R3 = R0.translated("3", z * R0.z)
    rotor = meca.Solid("1", R1, meca.Inertia(0, R0.origin, R1, A=Jm, B=Jm, C=Jm))
    drum = meca.Solid("2", R2, meca.Inertia(0, R0.origin, R2, A=Jd, B=Jd, C=Jd))
    solids = [rotor, drum, meca.Solid("3", R3, meca.point_mass(m, R3.origin))]
    law = {phi: k * theta, z: R * k * theta}
    motor, weight = Torsor.couple(Cm * R0.x), Torsor.force(-m * g * R0.z, R3.origin)
    actions = {"moteur": (motor, rotor), "poids": (weight, solids[2])}
    balance = meca.energy_theorem(solids, R0, actions, law, efficiency=eta, drive="moteur")
    torque = balance.solve([Cm])[Cm]
    data = {m: 80, g: 9.81, R: 0.12, k: 0.04, eta: 0.8, Jm: 2e-3, Jd: 0.7, swing: 150}
    asked = {
        "energy": meca.tidy(meca.kinetic_energy(solids, R0), law),
        "inertia": meca.equivalent_inertia(solids, R0, theta, law),
        "equation": balance,
        "torque": torque,
        "swing": balance.solve([swing])[swing],
        "number": float(torque.subs(data)),
    }
    return Question(asked[ask])


J, LOAD = Jm + k**2 * (Jd + m * R**2), m * g * R * k


@pytest.mark.parametrize(
    ("ask", "given", "words"),
    [
        ("energy", J * spin**2, "le ½"),
        ("energy", (J + m * R**2 * k**2) * spin**2 / 2, "le ½"),
        ("energy", (J - Jd * k**2) * spin**2 / 2, "solide $2$ est oublié"),
        ("inertia", Jm + k * (Jd + m * R**2), "pas élevé au carré"),
        ("inertia", Jm + k**2 * Jd + m * R * k, "pas élevé au carré"),
        ("inertia", Jm + (Jd + m * R**2) / k**2, "est inversé"),
        ("inertia", J - Jm, "solide $1$ est oubliée"),
        ("inertia", J / 2, "garde le ½"),
        ("equation", sp.Eq(J * swing, Cm / eta - LOAD), "rendement est inversé"),
        ("equation", sp.Eq(2 * J * swing, eta * Cm - LOAD), "le ½"),
        ("torque", eta * (J * swing + LOAD), "rendement est inversé"),
        ("torque", J * swing + LOAD, "rendement est oublié"),
        ("swing", (eta * Cm - LOAD) / (Jm + k * (Jd + m * R**2)), "pas élevé au carré"),
        ("swing", eta * Cm / J, "poids est oublié"),
        ("number", 3.61, "rendement est inversé"),
    ],
)
def test_faults_of_energy(ask, given, words):
    assert words in winch(ask).check(given).message


def beam(unknown):
    """Pinned at O, on a rough support at B, under a weight P and a slanted force F."""
    R0 = meca.Frame("0")
    R1 = R0.translated("1", 0)
    A, B, G = (R0.point(name, x * R0.x) for name, x in zip("ABG", (a, a + b, L / 2), strict=True))
    pin, N = meca.Joint("pivot", R0, R1, R0.origin, axis=R0.z, name="O"), meca.parameters("N")
    actions = [
        pin.action,
        Torsor.force(N * R0.y - f * N * R0.x, B),
        Torsor.force(F * (sp.cos(alpha) * R0.x - sp.sin(alpha) * R0.y), A),
        Torsor.force(-P * R0.y, G),
    ]
    balance = meca.pfs(actions, at=R0.origin)
    sought = {str(symbol): symbol for symbol in (N, *pin.unknowns)}[unknown]
    return Question(balance.solve([N, *pin.unknowns])[sought])


PUSH = F * a * sp.sin(alpha)
NORMAL = (PUSH + P * L / 2) / (a + b)


@pytest.mark.parametrize(
    ("unknown", "given", "words"),
    [
        ("N", PUSH / (a + b), "on oublie l’action en $G$"),
        ("N", (P * L / 2 - PUSH) / (a + b), "l’action en $A$, ou son moment, est de sens opposé"),
        ("N", (PUSH + P * L) / (a + b), "levier de l’action en $G$ est faux"),
        ("N", (PUSH + P * L / 2) / b, "levier de l’action en $B$ est faux"),
        ("Y_O", P + F * sp.sin(alpha), "on oublie l’action en $B$"),
        ("Y_O", P + F * sp.sin(alpha) + NORMAL, "l’action en $B$ est de sens opposé"),
        ("X_O", -f * NORMAL - F * sp.cos(alpha), "frottement est dans le mauvais sens"),
    ],
)
def test_faults_of_statics(unknown, given, words):
    assert words in beam(unknown).check(given).message


def test_a_symbol_named_f_is_not_always_friction():
    assert "frottement" not in Question(R * (1 + f)).check(R * (1 - f)).message


def test_the_ratio_with_another_member_held():
    message = meca.Practice(825121).draw.questions[1].check("-Z4/Z1").message
    assert r"suppose $\omega_{30} = 0$" in message


def test_an_opposite_load_may_be_the_reciprocal_action_as_well_as_a_reversed_weight():
    m, g, N = meca.parameters("m g N")
    R0 = meca.Frame("0")
    loads = [meca.Torsor.force(force * R0.y, R0.origin) for force in (N, -m * g)]
    equations = meca.pfs(loads, at=R0.origin, frame=R0)
    message = meca.Question(equations.solve([N])[N])._judge("-m g").message
    assert "action réciproque" in message and "poids" in message


def test_a_symbol_that_cancels_needs_no_datum_for_faults_to_be_named():
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    arm = meca.Solid("1", R1, meca.Inertia(m, R1.point("G", L * R1.x), R1, B=Jm, C=Jm))
    motor = {"moteur": (Torsor.couple(Cm * R0.z), arm)}
    lift = meca.System(solids=[arm], actions=motor, gravity=-g * R0.y)
    torque = meca.ask.moment(lift.isolate(arm), R0.origin, R0.z).solve([Cm])[Cm]
    held = Question(torque.subs({m: 2, L: 0.3, g: 9.81, theta: 0, swing: 0}), unit="N·m")
    assert held.check("0,6").faults == ("mass_for_weight",)
