"""Every question of the course can be answered by typing."""

import pytest
from lessons import NAMES, lesson
from writing import on_paper, right_entry

import meca


@pytest.mark.parametrize("write", [on_paper, pytest.param(meca.latex, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NAMES)
def test_each_expected_answer_reads_back_as_itself(name, write):
    questions = lesson(name).all_questions
    typed = {question: right_entry(question, write) for question in questions}
    verdicts = {question: question.check(entry) for question, entry in typed.items()}
    wrong = [(q, typed[q], v) for q, v in verdicts.items() if v.kind not in ("correct", "open")]
    assert questions and not wrong
