"""Lines of working on every exercise: none is wrongly marked, and few are left undecided."""

import re

import pytest
from lessons import NAMES, lesson
from working import assert_sound, written
from writing import on_paper

import meca
from meca.checking.reading.working import nature

LINES = written()


@pytest.mark.parametrize("name", LINES)
def test_true_lines_are_ticked_and_false_ones_crossed(name):
    notebook, missed = lesson(name), []
    for variable, sign, text in LINES[name]:
        verdict = getattr(notebook, variable).check_step(text.removesuffix(" ?"))
        found = "?" if verdict.kind == "form" else "+" if verdict.correct else "-"
        if found != sign and not text.endswith(f" {found}"):
            missed.append((variable, sign, text, verdict.message))
    assert missed == []


def answers(question):
    """Each expected formula after its left-hand side, and each expected equation."""
    for asked in question._wanted():
        if isinstance(asked.value, meca.Equations):
            yield from (([on_paper(row.lhs), on_paper(row.rhs)], row.rhs) for row in asked.value)
        elif asked.label and nature(asked.value) in ("scalaire", "vecteur"):
            typed = re.sub(r"e(-\d+)", r"×10^\1", on_paper(asked.value))
            yield [asked.label, typed], asked.value


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if "/00_" not in name])
def test_an_expected_answer_is_a_true_line_until_it_is_spoilt(name):
    decided = assert_sound(lesson(name).all_questions, answers, name)
    assert decided or "exercices" not in name
