"""The checker, on the questions of the course itself."""

import pytest
from lessons import NAMES, lesson
from mistakes import rates


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_rewritten_answers_pass_and_seeded_mistakes_are_named(name):
    found = rates(lesson(name).all_questions)
    print(name, found)
    found.require()
