"""What meca derives is true when it is typed out, and false when it is spoilt."""

import pytest
import sympy as sp
from working import assert_sound

import meca
from meca.practice.draws import SKILLS, Draw, number_of
from meca.steps._working import Working

DRAWS = [number_of(skill, level, 7) for skill in SKILLS for level in (1, 3)]


def chains(question):
    """The chains of equalities of its generated workings: each in LaTeX, and its last value."""
    for asked in question._wanted():
        for item in asked.quantity._working():
            if isinstance(item, Working):
                for step in (step for step in item.steps if len(step.lines) > 1):
                    yield [line.latex for line in step.lines], step.lines[-1].value
            elif isinstance(item, sp.Eq):
                yield [meca.latex(item.lhs), meca.latex(item.rhs)], item.rhs
            elif isinstance(item, tuple) and not str(item[0]).startswith(r"\text"):  # a caption
                yield [x if isinstance(x, str) else meca.latex(x) for x in item], item[-1]


@pytest.mark.slow
@pytest.mark.parametrize("number", DRAWS)
def test_the_lines_of_a_generated_working_are_true_until_they_are_spoilt(number):
    questions = Draw(number).questions
    decided = assert_sound(questions, chains, number)
    assert decided or all(one.value.is_number for q in questions for one in q._wanted())
