"""The statement and the standard questions of a system."""

import re

import machines
import numpy as np
import pytest
from machines import MACHINES
from writing import right_entry

import meca

KINDS = "graph torsor velocity acceleration actions strategy formulas numbers reactions".split()  # noqa: SIM905
QUICK = ("arm", "shelf", "wheel", "two pivots")
EVERY = [pytest.param(n, marks=[pytest.mark.slow] * (n not in QUICK)) for n in MACHINES]


def asked(system, kind, *unknowns):
    return meca.Study(system, *unknowns).question(kind, id=kind)


@pytest.mark.parametrize("name", EVERY)
def test_any_mechanism_gets_every_question_and_its_working(name):
    study = meca.Study(MACHINES[name]())
    for kind in KINDS:
        question = study.question(kind, id=kind, name=kind)
        verdict = question.check(right_entry(question))
        assert verdict.correct, (kind, verdict.message)
        assert "Réponse" in verdict._repr_markdown_()
        assert study.prompt(kind, "Q").data.endswith(question.prompt)


@pytest.mark.parametrize("name", EVERY)
def test_the_scratch_pad_knows_the_whole_system_from_the_first_question(name):
    study = meca.Study(MACHINES[name]())
    question = study.question("graph", id="graph")
    for unknown, found in meca.ask.solve(study.system, study.unknowns).items():
        left, right = meca.latex(unknown), meca.latex(found.value)
        if len(right) < 300:  # or else it is past the limit on a line
            kind = question.check_step(f"{left} = {right}").kind
            assert kind == ("form" if name == "cardan" else "correct")  # see docs/pad.md
            assert not question.check_step(f"{left} = 1 + 3 ({right})").correct


@pytest.mark.parametrize("name", MACHINES)
def test_the_statement_names_every_symbol_of_the_equations(name):
    study = meca.Study(MACHINES[name]())
    own = {unknown for load in study.system._loads if load.joint for unknown in load.joint.unknowns}
    symbols = set().union(*(row.free_symbols for row in study.system._every_equation))
    text = study._repr_markdown_()
    assert [s for s in symbols - own - {meca.t} if meca.latex(s) not in text] == []
    assert not re.search("pivot|glissière", text)  # the graph is asked for


def test_a_students_own_formulas():
    torque = "(J + m λ²) θ'' + 2 m λ λ' θ' + m g λ cos θ"
    assert asked(machines.arm(), "formulas").check([torque, "m (λ'' - λ θ'² + g sin θ)"]).correct
    assert asked(machines.wheel(), "formulas").check("-m g r sin γ / (J + m r²)").correct
    assert asked(machines.shelf(), "formulas").check(["-F c / b", "F (1 - c/a)"]).correct
    assert asked(machines.shelf(), "acceleration").check("-F c z0").correct
    assert asked(machines.gears(), "formulas").check("(J + m b² n²) θ'' - n m g b cos φ").correct
    assert not asked(machines.gears(), "formulas").check("(J + m b² n²) θ''").correct


def test_an_answer_may_use_the_closure_or_an_earlier_result():
    held = asked(machines.tipper(), "formulas")
    assert held.check("M g (L cos θ - e sin θ) / (b sin(φ - θ))").correct
    assert held.check("M g λ (L cos θ - e sin θ) / (b (a sin θ + c cos θ))").correct
    grip = asked(machines.wheel(), "reactions")
    for tangential in ("J θ''/r", "m x'' - m g sin γ", "-J m g sin γ / (J + m r²)"):
        assert grip.check([tangential, "m g cos γ"]).correct


def test_the_numbers_are_those_of_the_prompt():
    question = asked(machines.shaft(), "numbers")
    degrees = re.search(r"\\theta = ([\d{},]+)\$°", question.prompt)[1].replace("{,}", ".")
    assert question.check(3 * 9.81 * 0.1 * np.cos(np.radians(float(degrees)))).correct


def test_a_teacher_chooses_the_unknowns():
    question = asked(machines.arm(), "formulas", [machines.Fv])
    assert "weight" in question.check("m (λ'' - λ θ'²)").faults


def test_bad_requests():
    with pytest.raises(meca.MecaError, match="n'est pas une question type"):
        asked(machines.arm(), "vitesse")
    with pytest.raises(meca.MecaError, match="un système avec ses liaisons"):
        meca.Study(machines.arm().joints)
