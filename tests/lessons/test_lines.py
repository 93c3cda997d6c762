"""Lines of working on every exercise: none is wrongly marked, and few are left undecided."""

import re
from pathlib import Path

import pytest

from lessons import lesson

_, *PARTS = re.split(r"(?m)^\[(\w+)\]$", Path(__file__).with_name("lines.txt").read_text("utf-8"))
LINES = {
    name: [row.split(" ", 2) for row in rows.strip().splitlines()]
    for name, rows in zip(PARTS[::2], PARTS[1::2], strict=True)
}


@pytest.mark.parametrize("name", LINES)
def test_true_lines_are_ticked_and_false_ones_crossed(name):
    notebook, missed = lesson(f"exercices/{name}"), []
    for variable, sign, text in LINES[name]:
        verdict = getattr(notebook, variable).check_step(text.removesuffix(" ?"))
        is_right = text.endswith(" ?") if verdict.kind == "form" else verdict.correct == (sign == "+")
        if not is_right:
            missed.append((variable, sign, text, verdict.message))
    assert missed == []
