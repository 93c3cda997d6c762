"""Causes are read from the variables around a question, with nothing said by its author."""

import json
import math
from urllib.parse import unquote

import pytest
import sympy as sp
from lessons import NOTEBOOKS

import meca
from meca import Question, Torsor, t
from meca.teaching.diagnosis import causes
from meca.teaching.field import storage

m, g, L, J = meca.parameters("m g L J", positive=True)
Cm = meca.parameters("C_m")
theta, x = meca.variables("theta x")
spin, swing, speed = theta.diff(t), theta.diff(t, 2), x.diff(t)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R2 = R1.translated("2", x * R1.x)
O, P, G = R0.origin, R2.origin, R1.point("G", L * R1.x)
ARM = meca.Solid("1", R1, meca.Inertia(m, G, R1, A=J, B=J, C=J))
PIVOT = meca.Joint("pivot", R0, R1, O, axis=R0.z)
LOADS = [PIVOT.action, Torsor.force(-m * g * R0.y, G), Torsor.couple(Cm * R0.z)]
BALANCE = meca.pfd(ARM, R0, LOADS, at=O)
TORQUE = (J + m * L**2) * swing + m * g * L * sp.cos(theta)
SLIDING = (x.diff(t, 2) - x * spin**2) * R1.x + x * swing * R1.y
CORIOLIS = 2 * speed * spin * R1.y
DATA = {m: 2.3, g: 9.81, L: 0.41, J: 0.17, swing: 7.3, theta: 0.6}


@pytest.mark.parametrize(
    ("expected", "given", "words"),
    [
        (SLIDING + CORIOLIS, SLIDING, "Coriolis est oubliée"),
        (SLIDING + CORIOLIS, SLIDING + CORIOLIS / 2, "le 2 de"),
        (SLIDING + CORIOLIS, x.diff(t, 2) * R1.x + CORIOLIS, "entraînement"),
        (L * swing * R1.y - L * spin**2 * R1.x, L * swing * R1.y, "Bour"),
        (TORQUE, TORQUE.subs(g, 0), "le poids est oublié"),
        (TORQUE, TORQUE - m * L**2 * swing, "transport"),
        (TORQUE, J * swing, "Deux erreurs se cumulent"),
        (BALANCE[5], sp.Eq(TORQUE, 0), "on oublie le couple"),
        (float(TORQUE.subs(DATA)), round(float(TORQUE.subs(g, 0).subs(DATA)), 2), "poids"),
        (
            float(TORQUE.subs(DATA)),
            round(float(TORQUE.subs(sp.cos(theta), math.cos(math.radians(0.6))).subs(DATA)), 2),
            "calculatrice",
        ),
    ],
)
def test_the_method_is_named(expected, given, words):
    assert words in Question(expected).check(given).message


def test_a_factor_two_blames_neither_coriolis_nor_a_diameter_where_there_is_none():
    message = Question(m * g * L).check(2 * m * g * L).message
    assert "facteur 2" in message
    assert "Coriolis" not in message
    assert "diamètre" not in message


def test_a_fault_that_empties_an_equation_is_not_blamed():
    message = Question(sp.Eq(m * g * x, m * g * L)).check(sp.Eq(x, 5 * L)).message
    assert "poids" not in message


def test_a_slip_is_followed_into_a_number_until_it_is_mended():
    formula = Question(TORQUE, name="Question 2")
    number = Question(float(TORQUE.subs(DATA)), unit="N·m")
    wrong = TORQUE.subs(g, 0)
    formula.check(wrong)
    message = number.check(float(wrong.subs(DATA))).message
    assert "cohérent avec votre réponse à la question 2, où le poids est oublié" in message
    assert "cohérent" not in number.check(123).message
    formula.check(TORQUE)
    assert "cohérent" not in number.check(float(wrong.subs(DATA))).message


def test_the_students_terms_are_marked_and_a_missing_one_is_not_shown():
    question = Question(SLIDING + CORIOLIS)
    turned = question.check(SLIDING - CORIOLIS).message.partition("Vos termes")[2]
    assert (turned.count(r"\checkmark"), turned.count(r"\times")) == (3, 1)
    short = question.check(SLIDING).message.partition("Vos termes")[2]
    assert (short.count(r"\checkmark"), short.count(r"\boxed")) == (3, 1)
    assert r"\dot{x}" not in short.replace(r"\ddot{x}", "")


def test_the_link_leads_from_the_notebook_to_the_chapter(monkeypatch, tmp_path):
    question = Question(SLIDING + CORIOLIS)
    monkeypatch.setattr(storage, "this_notebook", lambda: NOTEBOOKS / "exercices" / "a.ipynb")
    link = "(../05_reperes_non_galileens.ipynb#1.-La-composition-des-accélérations)"
    assert link in unquote(question._verdict(SLIDING).message)
    monkeypatch.setattr(storage, "this_notebook", lambda: tmp_path / "a.ipynb")
    assert ".ipynb" not in question._verdict(SLIDING).message


def test_every_place_is_a_title_of_the_course():
    places = [v for k, v in vars(causes).items() if type(v) is tuple and k[0] != "_"]
    assert places
    for chapter, title in places:
        cells = json.loads((NOTEBOOKS / f"{chapter}.ipynb").read_text("utf-8"))["cells"]
        assert f"## {title}" in (line.strip() for cell in cells for line in cell["source"])
