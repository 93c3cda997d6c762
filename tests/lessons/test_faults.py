"""Faulty methods carried out on the course's questions, as typed in their fields.

The answers and their labels are model-written. In `faults/`, `named` lists the faults' ids, or the
kind of verdict, that must be told. It is empty where meca names no cause, and must invent none.
"""

import json
from pathlib import Path

import pytest
from lessons import NAMES, lesson

from meca.checking.findings import CORRECT

FILES = {Path(name).name: name for name in NAMES}
CASES = [
    pytest.param(FILES[path.stem], case, id=f"{path.stem} {case['question']} {case['method']}")
    for path in sorted(Path(__file__).with_name("faults").glob("*.json"))
    for case in json.loads(path.read_text("utf-8"))
]


@pytest.mark.parametrize(("name", "case"), CASES)
def test_a_faulty_method_is_refused_and_named(name, case):
    questions = {question._id: question for question in lesson(name).all_questions}
    for question in questions.values():
        question._stand_by(CORRECT)
    for earlier, typed in case.get("after", {}).items():
        questions[earlier].check(typed)
    verdict = questions[case["question"]].check(case["typed"])
    assert verdict.kind not in ("correct", "form", "incomplete"), verdict.message
    if case["named"]:
        assert set(case["named"]) <= {verdict.kind, *verdict.faults}, verdict.message
    else:
        assert not verdict.faults, verdict.message
