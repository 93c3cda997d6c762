import json
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from meca.course import editions

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
CODE = ["import meca", "a = 1", "b = a", "print(b)"]
ANSWERS = [f"q{n}.check(...)" for n in range(5)]


@pytest.fixture
def shipped(store, tmp_path):
    answers = [new_code_cell(source, metadata={"tags": ["answer"]}) for source in ANSWERS]
    paths = [
        store(tmp_path / "a.ipynb", new_markdown_cell("texte"), *CODE, *answers),
        store(tmp_path / "b.ipynb", "import meca", "x = 1", "y = 2", "z = 3", "t = 4"),
    ]
    notebooks = [editions.marks(path.name, path.read_bytes()) for path in paths]
    return lambda *sources: [sources[k] for k in editions.shipped_cells(sources, notebooks)]


def test_edited_and_added_cells_are_not_the_courses(shipped):
    assert shipped(*CODE, *ANSWERS) == CODE + ANSWERS
    assert shipped("import meca", "a = 2", "mine()", *CODE[2:]) == [CODE[0], *CODE[2:]]
    assert shipped(*CODE, "texte") == CODE


def test_a_notebook_is_recognised_with_every_answer_typed(shipped):
    assert shipped(*CODE, *(source.replace("...", "42") for source in ANSWERS)) == CODE


def test_a_medley_of_shipped_cells_is_not_the_course(shipped):
    assert shipped("import meca", "mine()") == []
    assert shipped(*reversed(CODE)) == []
    assert shipped("a = 1", "x = 1", "y = 2") == []
    assert shipped(*CODE, "x = 1", "y = 2") == CODE
    assert shipped(*CODE * 50) == CODE


def test_every_cell_of_the_course_is_recognised(monkeypatch):
    monkeypatch.setenv("MECA_COURSE", str(NOTEBOOKS))
    notebooks = editions.shipped_notebooks()
    for path in [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("exercices/*.ipynb")]:
        cells = json.loads(path.read_bytes())["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        assert editions.shipped_cells(sources, notebooks) == list(range(len(sources))), path


@pytest.mark.parametrize("commit", editions.releases())
def test_the_record_of_a_release_is_what_git_has(commit):
    files = editions.committed(NOTEBOOKS, commit)
    if not files:
        pytest.skip("this copy has no history")
    assert editions.releases()[commit] == editions.edition(files)


def test_the_first_release_is_on_record():
    assert sum(name.endswith(".ipynb") for name in editions.releases()["9dbdffe"]) == 20


@pytest.mark.parametrize("content", [b"", b"\xff", b"[]", b'{"cells": [3]}', b"<<<<<<< HEAD"])
def test_a_damaged_notebook_is_known_by_its_bytes(content):
    assert editions.marks("a.ipynb", content) == editions.marks("a.csv", content)
