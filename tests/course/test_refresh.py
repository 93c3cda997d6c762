import json
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from meca.course import running
from meca.course.refresh import refresh
from meca.errors import MecaError, MecaWarning

WIDGET_WITH_PICTURE = """\
view = {"application/vnd.jupyter.widget-view+json": {"model_id": str(id(display))}}
display({**view, "image/png": "AAAA"}, raw=True)
display({**view, "text/plain": "Slider()"}, raw=True)"""


def test_two_runs_store_the_same_clean_bytes(write_notebook, tmp_path):
    def write():  # with new random cell ids each time
        return write_notebook(
            new_markdown_cell("Même texte"),
            new_markdown_cell("Même texte"),
            "import os, warnings\nprint(os.environ['MECA_FIGURES'], open('data.txt').read())",
            "warnings.warn('douteux')\nobject(), list(set('abcdefgh'))",
            new_code_cell(WIDGET_WITH_PICTURE, metadata={"tags": ["figure"]}),
            new_code_cell("1", metadata={"tags": ["hide-input"], "scrolled": True}),
            jupytext={"formats": "ipynb,py"},
            kernelspec={"name": "ailleurs", "display_name": "Ailleurs"},
        )

    (tmp_path / "data.txt").write_text("à côté")
    path = write()
    assert refresh(path)
    first = path.read_bytes()
    assert refresh(write())
    assert path.read_bytes() == first
    assert not refresh(path)

    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert set(notebook.metadata) == {"kernelspec", "language_info"}
    assert notebook.metadata.kernelspec.name == "python3"
    assert len({cell["id"] for cell in json.loads(first)["cells"]}) == 6
    assert notebook.cells[2].outputs[0].text == "still à côté\n"
    assert notebook.cells[3].outputs[0].text.startswith("UserWarning: douteux")
    assert [output.data for output in notebook.cells[4].outputs] == [{"image/png": "AAAA"}]
    folded = {"jupyter": {"source_hidden": True}}
    assert [cell.metadata for cell in notebook.cells[3:]] == [
        {},
        {"tags": ["figure"], **folded},
        {"tags": ["hide-input"], **folded},
    ]


def test_the_kernel_is_this_python_whatever_is_registered(write_notebook, tmp_path, monkeypatch):
    spec = tmp_path / "kernels/python3/kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["missing"], "display_name": "x", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    path = write_notebook("import sys; print(sys.prefix)")
    refresh(path)
    assert nbformat.read(path, 4).cells[0].outputs[0].text.strip() == sys.prefix


@pytest.mark.parametrize(
    ("code", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "s’est interrompu")],
)
def test_a_failing_cell_is_named_and_the_file_untouched(write_notebook, code, cause):
    path = write_notebook(new_markdown_cell("Titre"), "x = 1", code)
    before = path.read_bytes()
    with pytest.raises(MecaError, match=f"(?s)essai.ipynb : la cellule 3 .*{cause}"):
        refresh(path)
    assert path.read_bytes() == before


def test_a_refresh_needs_no_kernel_to_start(write_notebook, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing-python"))
    path = write_notebook("", "1", "print(2)")
    refresh(path)
    blank, value, printed = nbformat.read(path, 4).cells
    assert [cell.execution_count for cell in (blank, value, printed)] == [None, 1, 2]
    assert [(x.output_type, x.execution_count) for x in value.outputs] == [("execute_result", 1)]


def test_an_endless_cell_is_stopped(write_notebook, monkeypatch):
    monkeypatch.setattr(running, "CELL_TIMEOUT", 1)
    with pytest.raises(MecaError, match="a dépassé 1 s"):
        refresh(write_notebook("import time; time.sleep(600)"))


def test_a_notebook_saved_during_its_run_is_not_overwritten(write_notebook):
    path = write_notebook("import pathlib; pathlib.Path('essai.ipynb').write_text('nouveau')")
    with pytest.raises(MecaError, match="modifié pendant"):
        refresh(path)
    assert path.read_text() == "nouveau"


@pytest.mark.parametrize(
    "content", [b"", b"du texte", b"[1]", b"{}", b"\xff\xfe", b'{"nbformat": 4}']
)
def test_a_file_that_is_no_notebook_is_refused(tmp_path, content):
    (tmp_path / "a.ipynb").write_bytes(content)
    with pytest.raises(MecaError, match="pas un notebook lisible"):
        refresh(tmp_path / "a.ipynb")


@pytest.mark.slow
def test_a_control_that_changes_nothing_is_reported_and_not_stored(write_notebook):
    path = write_notebook(
        "import meca\nplot = meca.Plot('x', 'y')\n"
        "sliders = [meca.Slider(name, 0, 2, 1) for name in 'ab']\n"
        "meca.LiveFigure(lambda a, b: plot.curve([0, 1], [0, a]), plot, sliders, alt='Droite')"
    )
    with pytest.warns(MecaWarning) as caught:
        refresh(path)
    [remark] = (str(w.message) for w in caught if w.category is MecaWarning)
    assert "réglage b ne change rien à la figure « Droite »" in remark
    assert len(nbformat.read(path, 4).cells) == 1
