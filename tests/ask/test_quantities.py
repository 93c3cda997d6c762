"""A quantity gives its question a value, a left-hand side, a working and a name."""

import numpy as np
import pytest
import sympy as sp
from machines import MACHINES

import meca
from meca import MecaError, Question, Torsor, ask, t
from meca.ask._forms import form_of, slots
from meca.checking.diagnosis.replay import Origin
from meca.symbolic.zero_test import generic_points

m, g, L, J, k, p = meca.parameters("m g L J k p", positive=True)
Cm, F = meca.parameters("C_m F")
theta, phi = meca.variables("theta phi")
swing = theta.diff(t, 2)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R2 = R1.rotated("2", phi, R1.x, at=R1.point("A", L * R1.x))
O, G = R0.origin, R2.point("G", L * R2.y)
BODY = meca.Solid("2", R2, meca.Inertia(m, G, R2, A=J, B=2 * J, C=3 * J))
JOINTS = [
    meca.Joint("pivot", R0, R1, O, axis=R0.z),
    meca.Joint("pivot", R1, BODY, R2.origin, axis=R1.x),
]
MOTOR = {"moteur": (Torsor.couple(Cm * R0.z), R0, R1)}
SYSTEM = meca.System(JOINTS, actions=MOTOR, gravity=-g * R0.z)
DRIVE = ask.moment(SYSTEM.isolate(R1, BODY), O, R0.z).solve([Cm])[Cm]
TRAIN = meca.GearTrain([meca.Mesh("1", "2", 20, 30), meca.Mesh("2", "3", 15, 60)])


def first_unknown(name):
    study = meca.Study(MACHINES[name]())
    return ask.solve(study.system, study.unknowns)[study.unknowns[0]]


QUANTITIES = {
    "position": lambda: ask.position(O, G),
    "twist": lambda: ask.kinematic_torsor(R2, R0, at=G).at(O),
    "acceleration": lambda: ask.acceleration(G, R2, R0).express(R1),
    "derivative": lambda: abs(ask.derivative(ask.angular_velocity(R2, R0), R0)),
    "inertia": lambda: ask.inertia(BODY, O, R1)[0, 0] / ask.inertia(BODY, O, R0.z),
    "centre": lambda: ask.centre(BODY.inertia + meca.point_mass(m, R2.origin), O),
    "dynamic": lambda: ask.dynamic_torsor(BODY, R0, O) - 2 * ask.kinetic_torsor(BODY, R0, G),
    "inertial": lambda: sum(ask.inertial_forces(BODY, R1, R0)).resultant,
    "energy": lambda: ask.equivalent_inertia(BODY, R0, theta, {phi: k * theta}),
    "geared": lambda: ask.equivalent_inertia(
        BODY, R0, theta, {phi: ask.gear_ratio(TRAIN, "1", "3") * theta}
    ),
    "power": lambda: ask.power(Torsor.force(F * R0.x, G), BODY, R0),
    "equations": lambda: ask.pfd(SYSTEM.isolate(BODY), G, R1)[[0, 4]],
    "theorem": lambda: ask.energy_theorem(SYSTEM.isolate(R1, BODY)),
    "unknown": lambda: DRIVE.subs({phi: k * t, m: 2 * ask.formula(J / L**2)}),
    "rate of a norm": lambda: ask.derivative(abs(ask.position(R0.point("K", J * R0.x), G))),
    "rate of a valued vector": lambda: ask.derivative(ask.velocity(G, R2, R0).subs({L: 2}), R0),
    "tied": lambda: (
        ask.equation(J * swing, F - m * phi.diff(t, 2)) + ask.equation(phi, k * theta)
    ).solve([swing])[swing],
    "rolling": lambda: first_unknown("wheel"),
    "closed chain": lambda: first_unknown("free engine"),
    "gears": lambda: ask.gear_speed(TRAIN, {"1": k}, "3"),
}


@pytest.mark.parametrize("make", QUANTITIES.values(), ids=QUANTITIES)
def test_a_derivation_without_a_fault_gives_the_value(make):
    quantity, points = make(), generic_points()
    found, causes = Origin(quantity).outcomes(lambda q: points.value(q).real, len(points))
    wanted = slots(form_of(quantity.value))
    for slot in found.keys() | wanted.keys():
        value = points.value(wanted.get(slot, sp.S.Zero))
        assert np.allclose(found[slot][0], value, atol=1e-9)
    assert causes


@pytest.mark.parametrize("make", QUANTITIES.values(), ids=QUANTITIES)
def test_a_question_accepts_the_value_and_shows_a_solution(make):
    quantity = make()
    verdict = Question(quantity).check(quantity.value)
    assert verdict.correct and "Réponse" in verdict._repr_markdown_()


def test_the_solution_is_the_working_and_ends_with_the_left_hand_side():
    page = Question(DRIVE).check("0")._repr_markdown_()
    assert r"On isole $\{1+2\}$" in page and r"**Réponse :** $\displaystyle C_{m} =" in page


@pytest.mark.parametrize(
    ("value", "unit", "typed"),
    [
        (0.0126, "mm", "12,6"),
        (0.0126, "mm/tr", "2 mm/rad"),
        (sp.pi / 6, "°", "30"),
        (50, "Hz", "50"),
    ],
)
def test_a_number_in_si_units_is_asked_for_in_any(value, unit, typed):
    assert Question(ask.formula(p).subs({p: value}), unit=unit).check(typed).correct


def test_a_question_knows_its_left_hand_side():
    question = Question(ask.formula(m * g).named(F))
    kinds = [question.check(text).kind for text in ("F = m g", "2F = 2 m g", "2F = m g", "F ≥ m g")]
    assert kinds == ["correct", "form", "factor", "form"]


def test_an_earlier_result_goes_by_its_name_but_is_no_answer_to_itself():
    inertia = ask.formula(J + m * L**2).named("J_eq")
    first = Question(inertia, name="1")
    assert Question(inertia * swing, name="2").check("Jéq θ''").correct
    assert not first.check("Jeq").correct
    assert not Question(inertia, name="3").check("Jeq").correct


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: DRIVE.at(O), "un torseur"),
        (lambda: DRIVE.solve([Cm]), "des équations"),
        (lambda: ask.pfd(BODY), "un isolement"),
        (lambda: ask.equation(R0.x, R1.x), "frame=R0"),
        (lambda: Question(DRIVE, system=JOINTS), "meca.System"),
    ],
)
def test_bad_input_is_told_its_cause(attempt, words):
    with pytest.raises(MecaError, match=words):
        attempt()


def test_a_symbol_that_cancels_needs_no_datum_for_faults_to_be_named():
    m, L, J, g, Cm = meca.parameters("m L J g C_m")
    theta, R0 = meca.variables("theta"), meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    arm = meca.Solid("1", R1, meca.Inertia(m, R1.point("G", L * R1.x), R1, B=J, C=J))
    motor = {"moteur": (meca.Torsor.couple(Cm * R0.z), arm)}
    lift = meca.System(solids=[arm], actions=motor, gravity=-g * R0.y)
    torque = ask.moment(lift.isolate(arm), R0.origin, R0.z).solve([Cm])[Cm]
    held = torque.subs({m: 2, L: 0.3, g: 9.81, theta: 0, theta.diff(t, 2): 0})
    assert meca.Question(held, unit="N·m").check("0,6").faults == ("mass_for_weight",)
