"""Exercise 12: two epicyclic trains with a stepped planet."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/12_trains_epicycloidaux")


@pytest.fixture(scope="module")
def k(nb):
    return nb.Z1 * nb.Z22 / (nb.Z21 * nb.Z4)


def test_the_laws_are_the_reference_ones(nb, k):
    assert sp.cancel(nb.w40_A - (-k * nb.w10 + (1 + k) * nb.w30)) == 0
    assert sp.cancel(nb.w40_B - (k * nb.w10 + (1 - k) * nb.w30)) == 0
    assert sp.cancel(nb.rapport_A - k / (1 + k)) == 0
    assert sp.cancel(nb.rapport_B - k / (k - 1)) == 0


def test_the_planet_rolls_on_both_wheels(nb):
    """Its velocities at I, A and J lie on one line; a radius is a number of teeth."""
    w1, w3 = np.random.default_rng(0).uniform(-5, 5, 2)
    for law, teeth, side in [(nb.w40_A, nb.dents_A, 1), (nb.w40_B, nb.dents_B, -1)]:
        r1, r21, r22, r4 = (teeth[Z] for Z in (nb.Z1, nb.Z21, nb.Z22, nb.Z4))
        arm = r1 + side * r21
        assert r4 == arm + r22
        at_J = np.polyval(np.polyfit([r1, arm], [w1 * r1, w3 * arm], 1), r4)
        assert float(law.subs(teeth | {nb.w10: w1, nb.w30: w3})) == pytest.approx(at_J / r4)


def test_the_graphs_are_those_of_the_diagrams(nb):
    common = {"03", "34", "23", "12", "24"}
    for train, own in [("A", "01"), ("B", "13")]:
        mechanism = nb.mecanisme(train)
        assert {"".join(sorted(edge)) for edge in mechanism.graph.edges()} == common | {own}
        assert len(mechanism.cycles) == 2


def test_a_right_copy_is_accepted_throughout(nb, k):
    top, bottom = nb.Z1 * nb.Z22, nb.Z21 * nb.Z4
    answers = {
        nb.q19: "abefgh",
        nb.q20: nb.w30 - k * (nb.w10 - nb.w30),
        nb.q21: top / (top + bottom),
        nb.q21_valeur: "186 tr/min",
        nb.q22: "bce",
        nb.q23: nb.w30 + k * (nb.w10 - nb.w30),
        nb.q24: top / (top - bottom),
        nb.q24_valeur: "-13,0 rad/s",
    }
    assert_all_accepted(nb, answers)
    assert nb.q21.check(top / ((nb.Z1 + nb.Z21) * (nb.Z21 + nb.Z22))).correct


def test_usual_mistakes_are_named(nb, k):
    for question, answer, words in [
        (nb.q20, -k * nb.w10, "comme si les axes étaient fixes"),
        (nb.q20, nb.w30 + k * (nb.w10 - nb.w30), "le signe est faux pour l’engrènement"),
        (nb.q20, nb.w30 - nb.Z1 / nb.Z4 * (nb.w10 - nb.w30), "prises pour une seule"),
        (nb.q21, 1 + 1 / k, "inverse"),
        (nb.q23, nb.w30 - k * (nb.w10 - nb.w30), "le signe est faux pour l’engrènement"),
        (nb.q24, k / (k + 1), "le signe est faux pour l’engrènement"),
        (nb.q24, k, "porte-satellite"),
        (nb.q23, nb.w30 + k * (nb.Z21 / nb.Z22) ** 2 * (nb.w10 - nb.w30), "échangées"),
        (nb.q24, k / (1 - k), "signe"),
        (nb.q24_valeur, "124 tr/min", "signe"),
    ]:
        verdict = question.check(answer)
        assert not verdict.correct and words in verdict.message


@pytest.mark.parametrize(
    ("train", "z22", "reduction", "within"),
    [("A", 14, 9.9, 0.05), ("A", 32, 6, 1e-9), ("B", 23, -38, 0.5), ("B", 25, 42, 0.5)],
)
def test_the_reductions_quoted_under_the_figures(nb, train, z22, reduction, within):
    teeth, ratio = (nb.dents_A, 1 / nb.rapport_A) if train == "A" else (nb.dents_B, nb.rapport_B)
    teeth = teeth | {nb.Z22: z22, nb.Z4: teeth[nb.Z4] - teeth[nb.Z22] + z22}
    assert float(ratio.subs(teeth)) == pytest.approx(reduction, abs=within)


def test_the_graph_is_drawn_in_the_solution_only(nb):
    for question in (nb.q19, nb.q22):
        assert "<img" in question.check("?")._repr_markdown_()
        assert "<img" not in question.check(...)._repr_markdown_()


@pytest.mark.parametrize(
    ("question", "typed", "right"),
    [
        ("q20", "ω40 = ω30 - Z1 Z22/(Z21 Z4) (ω10 - ω30)", True),
        ("q20", "w30(1 + (Z1/Z21)(Z22/Z4)) - w10 Z1Z22/(Z4Z21)", True),
        ("q20", "ω40", False),
        ("q21", "ω30/ω10 = Z1Z22/(Z1Z22+Z21Z4)", True),
        ("q21", "1/(1 + Z21 Z4/(Z1 Z22))", True),
        ("q21", "Z1/(Z1+Z4)", False),
        ("q21", "ω30/ω10", False),
        ("q21_valeur", "1,9e2", True),
        ("q21_valeur", "19,5 rad/s", True),
        ("q21_valeur", "1450/7,8", True),
        ("q21_valeur", "-186", False),
    ],
)
def test_answers_typed_as_on_paper(nb, question, typed, right):
    verdict = getattr(nb, question).check(typed)
    assert verdict.kind != "form" and verdict.correct == right, verdict.message
