"""Lines of working on every exercise: none is wrongly marked, and few are left undecided."""

import re
from pathlib import Path

import pytest
import sympy as sp
from lessons import NAMES, lesson
from sympy.physics.vector import Vector
from working import assert_sound
from writing import on_paper

import meca

_, *PARTS = re.split(r"(?m)^\[(\w+)\]$", Path(__file__).with_name("lines.txt").read_text("utf-8"))
LINES = {
    f"exercices/{name}": [row.split(" ", 2) for row in rows.strip().splitlines()]
    for name, rows in zip(PARTS[::2], PARTS[1::2], strict=True)
}


@pytest.mark.parametrize("name", LINES)
def test_true_lines_are_ticked_and_false_ones_crossed(name):
    notebook, missed = lesson(name), []
    for variable, sign, text in LINES[name]:
        verdict = getattr(notebook, variable).check_step(text.removesuffix(" ?"))
        is_right = (
            text.endswith(" ?") if verdict.kind == "form" else verdict.correct == (sign == "+")
        )
        if not is_right:
            missed.append((variable, sign, text, verdict.message))
    assert missed == []


def answers(question):
    """Each expected formula after its left-hand side, and each expected equation."""
    for asked in question._wanted():
        if isinstance(asked.value, meca.Equations):
            yield from (([on_paper(row.lhs), on_paper(row.rhs)], row.rhs) for row in asked.value)
        elif asked.label and isinstance(asked.value, sp.Expr | Vector):
            if not getattr(asked.value, "is_Matrix", False):
                yield (
                    [asked.label, re.sub(r"e(-\d+)", r"×10^\1", on_paper(asked.value))],
                    asked.value,
                )


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if "/00_" not in name])
def test_an_expected_answer_is_a_true_line_until_it_is_spoilt(name):
    decided = assert_sound(lesson(name).all_questions, answers, name)
    assert decided or "exercices" not in name
