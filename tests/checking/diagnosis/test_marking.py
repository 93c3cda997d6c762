"""The student's terms, ticked or crossed."""

import re

import sympy as sp

import meca


def test_a_right_term_is_never_crossed_for_being_written_in_another_basis():
    question = meca.Practice(210001).draw.questions[2]
    message = question.check("lambda'' z0 - L psi'' z2").message
    assert message.count(r"\checkmark") == 2 and "red" not in message and r"\boxed" in message


def test_the_terms_of_an_equation_are_marked_whatever_it_is_multiplied_by():
    m, g, L, C = meca.parameters("m g L C", positive=True)
    swing = meca.variables("theta").diff(meca.t, 2)
    question = meca.Question(sp.Eq(m * L**2 * swing, C - m * g * L))
    terms = question.check(sp.Eq(L * swing, C / (m * L) + g)).message.partition("Vos termes")[2]
    assert terms.count(r"\checkmark") == 2 and re.search(r"red}\\underbrace{{}- g\\,}", terms)


def test_neither_side_is_blamed_when_an_equation_has_two_terms():
    a, b = meca.parameters("a b")
    assert "Vos termes" not in meca.Question(sp.Eq(a, b)).check(sp.Eq(a, -b)).message


def test_the_wrong_entries_of_a_matrix_are_marked_once():
    question = meca.Practice(315104).draw.questions[2]
    entry = "m1 a²/12 + m2 a²"
    message = question.check([["0", "0", "0"], ["0", entry, "0"], ["0", "0", entry]]).message
    assert "(2, 2)" in message.partition("Vos termes")[2]
    assert (message.count(r"\checkmark"), message.count("red}")) == (1, 1)


def test_a_zero_is_not_ticked_as_a_right_term():
    a, b = meca.parameters("a b")
    assert "checkmark" not in meca.Question({"F": a * b, "G": a + b})._judge(["a b", "0"]).message
