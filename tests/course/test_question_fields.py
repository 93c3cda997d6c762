import pytest
from nbformat.v4 import new_code_cell

from meca.course.handouts import export
from meca.course.notebook import read
from meca.course.refresh import refresh
from meca.errors import MecaError

COPIED = [
    "import meca\nq1 = meca.Question(1, name='Question 1')",
    new_code_cell("q1.check(...)", metadata={"tags": ["answer", "hide-input"]}),
    "q2 = meca.Question(2, name='Question 2')",
    new_code_cell("q1.check(...)", metadata={"tags": ["answer", "hide-input"]}),
]


def test_a_copied_question_that_checks_the_old_variable_gives_no_solution_sheet(
    write_notebook, tmp_path
):
    faults = r"q1 \(cellule 1\) a 2 champs \(cellules 2 et 4\).*q2 \(cellule 3\) n’a pas de champ"
    with pytest.raises(MecaError, match=faults):
        export(write_notebook(*COPIED), tmp_path / "corrige.html", solutions=True)
    assert not (tmp_path / "corrige.html").exists()


def test_refresh_goes_by_the_fields_that_are_shown_and_not_by_the_code(write_notebook):
    path = write_notebook(
        "import meca\nunseen, twice, good = (meca.Question(n) for n in (1, 2, 3))\nalias = twice",
        "unseen.check(...)\ngood.check(...)",
        "display(twice.check(...), alias.check())  # unseen.check(...)",
    )
    before = path.read_bytes()
    with pytest.raises(MecaError) as caught:
        refresh(path)
    assert "unseen (cellule 1) n’a pas de champ" in str(caught.value)
    assert "twice (cellule 1) a 2 champs" in str(caught.value)
    assert "good" not in str(caught.value).partition(" : ")[2]
    assert path.read_bytes() == before


def test_other_ways_to_ask_are_stored_without_a_trace(write_notebook):
    path = write_notebook(
        "import meca\nq = meca.Question(1, name='A')\nq.check(...)",
        "q = meca.Question(2, name='B')\nq.check(...)",
        "q.check('?')",
        "for n in (3, 4):\n    display(meca.Question(n).check(...))",
        "demo = meca.Question(5)\ndemo.check(5)",
    )
    refresh(path)
    assert [len(cell.outputs) for cell in read(path).cells] == [1, 1, 1, 2, 1]
