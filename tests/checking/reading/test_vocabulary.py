"""Which names are read without being declared, and which are suggested."""

import pytest
import sympy as sp

import meca

m, L, e, A, B = meca.parameters("m L e A B")
theta, X = meca.variables("theta X")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", e * R1.x)
O1, PA, PB = (R0.point(name, k * L * R0.z) for k, name in enumerate(["O_1", "A", "B"], 1))
hidden = R0.point("K", X * R0.x)
pivot = meca.Joint("pivot", R0, R1, O, axis=R0.z)
speed = theta.diff(meca.t)


@pytest.mark.parametrize(
    "typed",
    [
        "θ' z0 ∧ OG",
        "GO ^ θ' z0",
        r"\dot\theta \vec z_0 \wedge \overrightarrow{O_1G}",
        "θ'z0∧vec(O1G)",
    ],
)
def test_a_bipoint_is_read(typed):
    assert meca.Question(e * speed * R1.y).check(typed).correct


def test_a_bipoint_has_its_arrow_and_gives_way_to_a_product():
    question = meca.Question(m * e**2 + A * B)
    assert question.check("mOG² + AB").correct
    reading = question._answer.shape.read("m vec(AB)·OG", question._vocabulary)
    assert reading.value == 0 and r"\overrightarrow{AB} \cdot \overrightarrow{OG}" in reading.latex


@pytest.mark.parametrize(
    ("expected", "typed"),
    [
        (e * R1.x - L * R0.z, "O1O + OG"),
        (e * sp.cos(theta), "OG·x0"),
        ({"V": e * speed, "d": e**2}, ["e θ'", "OG²"]),
        (sp.Eq(X, e * sp.cos(theta)), "KG·x0 = 0"),
    ],
)
def test_a_bipoint_does_not_give_a_position_away(expected, typed):
    verdict = meca.Question(expected).check(typed)
    assert verdict.kind == "form" and "vecteurs unitaires" in verdict.message


def test_the_author_may_allow_it():
    assert meca.Question(e * R1.x, names={"OG": e * R1.x}).check("OG").correct


@pytest.mark.parametrize("typed", ["r12", "Xx", "uu", "X02"])
def test_no_hidden_name_is_suggested(typed):
    advice = meca.Question(m * speed).check(typed).message.partition("défini ici.")[2]
    assert advice and not any(name in advice for name in ("r10", "X", "L"))


def test_names_of_earlier_answers_are_suggested():
    first = meca.Question(m * L)
    assert "L, m et θ" in meca.Question(m * speed).check("uu").message and first
    assert "Vouliez-vous écrire theta" in meca.Question(m * speed).check("thetta").message
