"""A solution is what a good student writes: short, with its last step, and true at every line."""

from itertools import pairwise

import published
import pytest
import sympy as sp
from sympy.physics.vector import Vector

import meca
from meca import Question, ask, steps, t
from meca.mechanics import vectors
from meca.practice.draws import LEVELS, Draw, number_of
from meca.symbolic.zero_test import is_zero
from tests.mechanics.test_strategy import open_chain

m, g, L, Cm = meca.parameters("m g L C_m")
theta = meca.variables("theta")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", L * R1.x)
ARM = meca.Solid("1", R1, meca.point_mass(m, G))
PIVOT = meca.Joint("pivot", R0, ARM, O, axis=R0.z)
MOTOR = {"moteur": (meca.Torsor.couple(Cm * R0.z), ARM)}
LIFT = meca.System([PIVOT], actions=MOTOR, gravity=-g * R0.y)


def assert_true_lines(question):
    workings = [item for item in question._written.items if isinstance(item, steps.Working)]
    for step in (step for working in workings for step in working.steps):
        for above, below in pairwise(step.lines):
            if isinstance(above.value, Vector):
                assert vectors.is_null(above.value - below.value), step
            elif isinstance(above.value, sp.MatrixBase):
                assert all(map(is_zero, above.value - below.value)), step
            elif isinstance(above.value, sp.Expr):
                assert is_zero(above.value - below.value), step


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("skill", [3, 4, 5, 6, 10])
def test_each_line_of_a_draw_equals_the_next(skill, level):
    for question in Draw(number_of(skill, level, 1)).questions:
        assert_true_lines(question)


@pytest.mark.parametrize("seed", range(3))
def test_the_terms_of_a_plan_add_up_to_lagranges_equation(seed):
    system, drives, lagrange = open_chain(seed, 2)
    for q, drive in drives.items():
        question = Question(ask.solve(system, drive)[drive])
        assert_true_lines(question)
        (working,) = question._written.items
        terms = {step.lines[0].latex: step.lines[0].value for step in working.steps if step.lines}
        actions = sum(value for name, value in terms.items() if r"\to" in name)
        dynamic = r"\vec{\delta}", r"\vec{R}_"
        inertial = [value for name, value in terms.items() if name.startswith(dynamic)]
        sign = sp.diff(actions, drive)
        assert is_zero(actions - inertial[-1] - sign * (drive - lagrange(q)))


def test_one_unknown_of_six_equations_takes_one_and_says_why_the_rest_vanishes():
    found = ask.pfd(LIFT.isolate(ARM), O, R1).solve([Cm, *PIVOT.unknowns])
    text = Question(found[Cm])._worked
    assert text.count("Théorème") == 1 and "la liaison ne transmet pas ce moment" in text
    assert r"\Gamma" not in text and "X_" not in text


@pytest.mark.parametrize("solution", [(), lambda: [steps.acceleration(G, ARM, R0)]])
def test_an_earlier_result_is_cited(solution):
    first = Question(ask.velocity(G, ARM, R0), name="Question 1", solution=lambda: ["Voyez."])
    second = Question(ask.acceleration(G, ARM, R0), name="Question 2", solution=solution)
    assert "On a vu à la question 1" in second._worked and "{OG}" not in second._worked
    assert "On a vu" not in first._worked + repr(steps.acceleration(G, ARM, R0))


def test_a_question_that_is_made_again_cites_no_later_one():
    around = {"Question": Question, "ask": ask, "facts": (G, ARM, R0)}
    first = "q1 = Question(ask.velocity(*facts), name='Question 1')"
    exec(f"{first}\nq2 = Question(ask.acceleration(*facts), name='Question 2')\n{first}", around)
    assert "On a vu" not in around["q1"]._worked


@pytest.mark.parametrize("solution", [(), ["Il suffit de calculer."]])
def test_the_numerical_application_is_written_out(solution):
    data = {m: 2, L: -0.3, g: 9.81, theta: sp.pi / 6, theta.diff(t, 2): 5}
    torque = ask.solve(LIFT, Cm)[Cm].subs(data)
    text = Question(torque, unit="N·m", solution=solution)._worked
    assert all(part in text for part in ("(-0{,}3)", r"9{,}81 \cos(30°)", "= -4{,}197"))


def test_a_half_of_a_torsor_has_its_left_hand_side():
    text = Question(ask.dynamic_torsor(ARM, R0, O).moment.dot(R0.z))._worked
    assert r"\vec{\delta}(O, 1/0) \cdot \vec{z}_{0} =" in text.partition("Réponse")[2]


def test_the_unknowns_of_a_system_show_their_plan():
    text = ask.solve(LIFT, [Cm])._repr_markdown_()
    assert "On isole $1$" in text and "aucun moment" in text and "On en tire" in text


def test_the_turbine_derives_each_moment_once():
    *moments, torque, number = published.solutions(published.TURBINE)
    assert "question 1" in moments[1] and "question 2" in torque and "question 3" in torque
    assert "Bour" not in torque + number and "Théorème" not in number


@pytest.mark.parametrize(
    ("unit", "ending"),
    [("m", r"0{,}6\ \text{m}}$"), ("mm", r"0{,}6\ \text{m}}$"), ("%", "0{,}6}$")],
)
@pytest.mark.parametrize("solution", [(), ["Il suffit de calculer."]])
def test_a_numerical_application_ends_with_its_si_unit(unit, ending, solution):
    length = ask.formula(2 * L).subs({L: 0.3}).named("d")
    assert ending in Question(length, unit=unit, solution=solution)._worked.partition("Rép")[0]


def test_the_root_of_a_quotient_is_one_root():
    k, M = meca.parameters("k M", positive=True)
    text = Question(ask.formula(sp.sqrt(k / M)).subs({k: 8, M: 0.5}))._worked
    assert r"\sqrt{\frac{k}{M}} = \sqrt{\frac{8}{0{,}5}} = 4" in text
    assert meca.latex(-3 * sp.sqrt(2 * k) / L) == r"- \frac{3\,\sqrt{2\,k}}{L}"


@pytest.mark.parametrize(
    ("torsor", "side"), [("action", r"{T}(0 \to 1)"), ("kinematic", "{V}(1/0)")]
)
def test_a_joints_torsor_has_its_left_hand_side(torsor, side):
    assert side + r"\} = " in Question(PIVOT, torsor=torsor)._worked
