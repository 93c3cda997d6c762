"""Lines of working on a rod that a motor lifts, with a stated model and without."""

import pytest
import sympy as sp

import meca
from meca import ask, t
from meca.checking.lines import guidance
from meca.checking.lines.handover import as_answer
from meca.checking.lines.marks import MOST_LINES

m, L, g, J = meca.parameters("m L g J", positive=True, unit=["kg", "m", "m/s²", "kg·m²"])
Cm, other = meca.parameters("C_m", unit="N·m"), meca.parameters("b", unit="m")
theta = meca.variables("theta", unit="rad")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", L * R1.x)
arm = meca.Solid("1", R1, meca.Inertia(m, G, R1, B=J, C=J, at=O))
motor = {"moteur": (meca.Torsor.couple(Cm * R0.z), R0, arm)}
lift = meca.System([meca.Joint("pivot", R0, arm, O, axis=R0.z)], actions=motor, gravity=-g * R0.y)
torque = ask.moment(lift.isolate(arm), O, R0.z).solve([Cm])[Cm]
DATA = {m: 2, L: 0.3, g: 9.81, J: 0.24}
START = {theta: 0, theta.diff(t, 2): 5}
literal = meca.Question(torque, name="Couple")
numerical = meca.Question(
    torque.subs(DATA | START),
    unit="N·m",
    model=meca.Model(lift, points=[G], data=DATA, cases=[START]),
)


def sign(verdict):
    return "?" if verdict.kind == "form" else "+" if verdict.correct else "-"


def marks(*lines, question=literal):
    return question._marker.marks(lines, [True] * len(lines))


@pytest.mark.parametrize(
    ("expected", "line"),
    [
        ("+", "δ(O,1/0)·z0 = M(O,ext→1)·z0"),
        ("+", "R(0→1) + R(poids→1) = m Γ(G∈1/0)"),
        ("+", "dEc(1/0)/dt = P(moteur→1/0) + P(poids→1/0)"),
        ("+", "[d/dt(x1)]0 = θ' y1"),
        ("+", r"\vec\Omega(1/0) = \dot\theta\,\vec z_0"),
        ("+", "{V(1/0)} = {θ' z0 ; L θ' y1}G"),
        ("-", "{V(1/0)} = {θ' z0 ; 0}G"),
        ("+", "I(O,1) = diag(0 ; J ; J)"),
        ("-", "I(G,1) = diag(0 ; J ; J)"),
        ("+", "PFD : donc Cm - m g L cos θ = J θ''"),
        ("+", "m g L cos θ ≤ m g L"),
        ("-", "cos θ > 1"),
        ("?", "θ' > 0"),
        ("?", "|V(G∈1/0)| = L θ'"),  # true for one sign
        ("?", "sin θ ≈ θ"),
        ("?", "m = 2 kg"),  # it has no data
        ("?", "b = 2 L"),  # the model says nothing of b
        ("?", "dCm/dt = 0"),
        ("?", "V(G∈1/0) = L θ'"),
        ("?", "V(Q∈1/0) = 0"),
        ("?", "m g L"),
        ("?", ""),
    ],
)
def test_a_question_without_a_model_takes_that_of_its_quantity(expected, line):
    assert sign(literal.check_step(line)) == expected


@pytest.mark.parametrize(
    ("expected", "line"),
    [
        ("+", "Cm = J θ'' + m g L cos θ"),
        ("+", "Cm = 0,24 × 5 + 2 × 9,81 × 0,3 = 7,09 N.m"),
        ("+", "Cm = 7,1"),
        ("+", "L = 30 cm = 0,3 m"),
        ("+", "θ = 0"),
        ("-", "Cm = 7,09 N"),
        ("-", "Cm = 5,89 N.m"),
        ("-", "L = 0,3 = 0,3 mm"),
        ("?", "Cm = 7,18 N.m"),  # near, but no rounding of it
        ("?", "L = 300"),
        ("?", "θ' = 3 rad/s"),
        ("?", "V(G∈1/0) = L θ' cos θ y1"),  # false in general, but hidden by θ = 0
    ],
)
def test_numbers_are_judged_with_the_data_to_their_own_digits(expected, line):
    assert sign(numerical.check_step(line)) == expected


def test_a_hyperstatic_unknown_decides_nothing_that_depends_on_it():
    A, B = meca.parameters("X_A X_B", unit="N")
    model = meca.Model(facts=sp.Eq(A + B, m * g), unknowns=[A, B])
    question = meca.Question(m * g, model=model)
    lines = "XA = m g - XB", "XA = XB", "XA + XB = -m g"
    assert [sign(question.check_step(line)) for line in lines] == ["+", "?", "-"]


def test_a_line_that_holds_on_one_branch_of_the_assembly_is_undecided():
    x = meca.variables("x")
    question = meca.Question(x, model=meca.Model(hypotheses=sp.Eq(x**2, L**2 + sp.sin(theta) ** 2)))
    lines = "x x' = θ' sin θ cos θ", "x = √(L² + sin²θ)", "x = L + sin θ"
    assert [sign(question.check_step(line)) for line in lines] == ["+", "?", "-"]


def test_laws_that_contradict_each_other_tick_nothing():
    question = meca.Question(m, model=meca.Model(facts=[sp.Eq(m, L + 1), sp.Eq(m, L + 2)]))
    assert sign(question.check_step("m = 5 L")) == "?"


def test_a_false_chain_is_marked_at_its_member_with_its_fault():
    verdict = literal.check_step("M(O,poids→1) = OG ∧ (-m g y0) = m g L cos θ z0")
    assert "à partir de « m g L cos θ z0 »" in verdict.message
    assert r"\boxed" in verdict._repr_markdown_()
    assert "weight" in literal.check_step("Cm = J θ''").faults


def test_the_preview_shows_a_named_quantity_by_its_name_and_the_field_refuses_it():
    (mark,) = marks("δ(O,1/0) = [dσ(O,1/0)/dt]0")
    assert mark.finding.kind == "correct" and "J" not in mark.finding.echo
    speed = meca.Question(ask.velocity(G, arm, R0))
    assert speed.check("V(G∈1/0)").kind == "form"
    assert as_answer(marks("L θ' y1 = V(G∈1/0)"), [speed._answer], speed._vocabulary) is None


def test_a_line_uses_the_names_and_the_first_member_of_those_above():
    found = marks("k = m g L", "Cm = J θ'' + k cos θ", "= k cos θ + θ'' J", "k = m g")
    assert [mark.finding.kind for mark in found[:3]] == ["form", "correct", "correct"]
    assert found[3].is_false
    assert literal.check_step("Cm = J θ'' + k cos θ").kind == "form"


@pytest.mark.parametrize(
    ("first", "second", "follows"),
    [
        ("J θ'' = Cm + m g L cos θ", "θ'' = (Cm + m g L cos θ)/J", True),
        ("V(G∈1/0) = -L θ' y1", "Γ(G∈1/0) = -L θ'' y1 + L θ'² x1", True),
        ("J θ'' = Cm + m g L cos θ", "θ'' = Cm/J", False),
    ],
)
def test_a_line_that_only_follows_from_a_false_one_says_so(first, second, follows):
    finding = marks(first, second)[1].finding
    assert (finding.kind == "carried") == follows == ("ligne 1" in finding.message)


def test_the_next_step_follows_the_strategy_and_the_lines_already_written():
    def told(*lines):
        return guidance.next_step(literal._marker.world, marks(*lines), [])

    idea, formula, result = told()
    assert "moment dynamique en $O$" in idea and "formule" in formula and r"\dot{\theta}" in result
    assert r"\text{ext}" in told("δ(O,1/0) = J θ'' z0")[1]
    assert "$C_{m}$" in told("J θ'' = Cm - m g L cos θ")[0]
    assert "Vous avez le résultat" in told("Cm = J θ'' + m g L cos θ")[0]
    assert "ligne 1" in told("Cm = J θ''")[0]


def test_a_last_line_that_is_the_answer_is_offered_to_the_field():
    def offered(question, line):
        return as_answer(marks(line, question=question), [question._answer], question._vocabulary)

    assert offered(numerical, "Cm = J θ'' + m g L = 7,09 N.m") == [0, "7,09 N.m"]
    assert offered(numerical, "Cm = J θ'' + m g L") is None
    twist = meca.Question(ask.kinematic_torsor(arm, R0, G))
    assert offered(twist, "{V(1/0)} = {θ' z0 ; 0}O") == [0, ["θ' z0", "0", "O"]]


@pytest.mark.parametrize(
    "line",
    [
        "m = " * 20 + "m",
        "m" * 3000,
        "Ω(1/0) + " * 30 + "0 = 0",
        "d(" * 15 + "θ" + ")/dt" * 15 + " = 0",
    ]
    + ["/dt = 1", "d/dt = 0", "{;}O = 0", "I(O,1) > 0", "V(G∈1/0) = (1 ; 2)", "= 3", "... = ..."],
)
def test_a_line_past_the_limits_or_without_sense_is_unread(line):
    assert literal.check_step(line).kind == "form"


def test_the_number_of_lines_is_limited():
    assert "au plus" in marks(*["m = m"] * (MOST_LINES + 1))[-1].finding.message


def test_a_model_refuses_what_it_cannot_use():
    for statement in ({"system": arm}, {"data": {m: L}}, {"solids": [G]}, {"points": [R0]}):
        with pytest.raises(meca.MecaError):
            meca.Model(**statement)


def test_a_law_for_a_force_does_not_stop_the_motion():
    spring = meca.System(lift.joints, actions=motor, hypotheses={Cm: -J * g / L * theta})
    question = meca.Question(torque, model=meca.Model(spring))
    assert sign(question.check_step("θ' = 0")) == "-"
    assert sign(question.check_step("θ'' = -g θ/L")) == "+"
