"""Drawn exercises are right, can be answered, and never change.

`PYTHONPATH=tests/support python tests/practice/test_draws.py 9` stores a new
skill's examples.
"""

import hashlib
import json
import re
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from drawn import ROUTES, both_ways
from fields import flat
from mistakes import rates
from writing import right_entry

import meca
from meca.practice.draws import LEVELS, SERIALS, SKILLS, Draw, number_of

STORED = Path(__file__).parent / "stored"
ROUTES |= {k: import_module(f"drawn_{SKILLS[k].module}").route for k in SKILLS.keys() - ROUTES}
KINDS = [(skill, level) for skill in SKILLS for level in LEVELS]


def distinct(skill, count):
    """Different exercises of a skill, its levels in turn."""
    found = {}
    for serial in range(SERIALS):
        for level in LEVELS:
            draw = Draw(number_of(skill, level, serial))
            found.setdefault(draw.plan, draw.number)
            if len(found) == count:
                return map(Draw, found.values())
    raise AssertionError(f"skill {skill} has only {len(found)} exercises")


def assert_right(draw):
    for rank, (expected, found) in enumerate(both_ways(draw), 1):
        assert np.shape(expected) == np.shape(found), (draw, rank)
        assert np.allclose(expected, found, rtol=1e-6, atol=1e-6), (draw, rank, expected, found)


@pytest.mark.parametrize(("skill", "level"), KINDS)
def test_a_draw_is_right_and_its_answers_can_be_typed(skill, level):
    draw = Draw(number_of(skill, level, 1))
    assert_right(draw)
    assert [q.check(right_entry(q)).kind for q in draw.questions] == ["correct"] * len(draw.prompts)


@pytest.mark.slow
@pytest.mark.parametrize("skill", SKILLS)
def test_200_different_draws_agree_with_a_numerical_route(skill):
    for draw in distinct(skill, 200):
        assert_right(draw)
        boxes = [box for question in draw.questions for box in flat(right_entry(question))]
        assert max(map(len, boxes)) < 330, draw  # three lines of paper


@pytest.mark.slow
@pytest.mark.parametrize("skill", SKILLS)
def test_draws_have_their_pictures_and_their_working(skill):
    for draw in distinct(skill, 9):
        page = draw.page(solutions=True)
        assert page.count("<img") in ((2,) if skill <= 8 else (1, 2)), draw
        assert page.count("**Réponse :**") == len(draw.questions) and page.count("$") % 2 == 0
        assert "Réponse" not in draw.questions_page()
        assert all(q.check(right_entry(q)).correct for q in draw.questions), draw


@pytest.mark.slow
@pytest.mark.parametrize("skill", SKILLS)
def test_rewritten_answers_pass_and_seeded_mistakes_are_named(skill):
    rates(Draw(number_of(skill, 2, 1)).questions, most=1).require()


def test_the_numerical_route_sees_a_wrong_answer():
    draw = Draw(220001)
    draw.questions[2].expected *= sp.Rational(1001, 1000)
    with pytest.raises(AssertionError):
        assert_right(draw)


def test_a_product_typed_back_is_not_its_own_answer():
    position, dot, wedge = Draw(130001).questions
    assert [dot.check(text).kind for text in ("z0 · x3", "sin ψ · sin θ")] == ["form", "correct"]
    assert [wedge.check(text).kind for text in ("x3 ^ y1", "cos θ z1")] == ["form", "correct"]
    lazy = [f"((a + b) z1 + L z3) · {axis}0" for axis in "xyz"]
    assert position.check(lazy).kind == "form"


def data(draw):
    """What the student is given and asked, whatever the words around it."""
    text = " ".join([draw.statement, *draw.prompts])
    return "".join("|".join(re.findall(r"\$[^$]+\$|\d+", text)).split())


def as_stored(plan):
    """A plan as text, with the names that the stored files give to its classes."""
    text = re.sub(r"\w+Plan\(", "Plan(", repr(plan))
    return text.replace("BlockOnSlope(", "Block(").replace("Component(", "Piece(")


def example(number):
    draw = Draw(number)
    answers = np.concatenate([np.ravel(expected) for expected, _ in both_ways(draw)])
    return {"plan": as_stored(draw.plan), "data": data(draw), "answers": answers.tolist()}


def stored(skill):
    return json.loads((STORED / f"{skill}.json").read_text("utf-8"))


@pytest.mark.parametrize("skill", SKILLS)
def test_a_number_keeps_its_exercise(skill):
    """Teachers have handed these numbers out: mend the code, never the stored file."""
    for number, kept in stored(skill)["draws"].items():
        answers = pytest.approx(kept["answers"], rel=1e-6, abs=1e-9)
        assert example(number) == kept | {"answers": answers}


def plans_digest(skill):
    plans = [
        Draw(number_of(skill, level, k)).plan for level in LEVELS for k in range(0, SERIALS, 50)
    ]
    return hashlib.sha256(as_stored(plans).encode()).hexdigest()[:16]


@pytest.mark.parametrize("skill", SKILLS)
def test_600_numbers_of_each_skill_keep_their_plan(skill):
    assert plans_digest(skill) == stored(skill)["digest"]


def test_a_skill_may_have_two_digits(monkeypatch):
    monkeypatch.setitem(SKILLS, 12, SKILLS[2])
    draw = Draw("1230417")
    assert (draw.skill, draw.level, len(draw.questions)) == (12, 3, 3)


@pytest.mark.parametrize(
    "number",
    [
        0,
        23041,
        2304170,
        9930417,
        "0230417",
        240417,
        200417,
        -30417,
        230417.0,
        "",
        "vingt",
        True,
        [2],
    ],
)
def test_a_wrong_number_is_explained(number):
    with pytest.raises(meca.MecaError, match="quatre chiffres libres"):
        meca.Practice(number)


@pytest.mark.parametrize("number", [" 230 417 ", "230417", np.int64(230417)])
def test_a_number_may_be_typed_with_blanks(number):
    assert meca.Practice(number).draw == Draw(230417)


if __name__ == "__main__":
    new = int(sys.argv[1])
    numbers = [number_of(new, level, 417) for level in LEVELS]
    examples = {"digest": plans_digest(new), "draws": {n: example(n) for n in numbers}}
    with (STORED / f"{new}.json").open("x", encoding="utf-8") as file:
        print(json.dumps(examples, ensure_ascii=False), file=file)
