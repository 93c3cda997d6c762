"""A notebook runs in a worker, and shows what it would in Jupyter."""

import os

import pytest
from nbformat.v4 import new_code_cell

from meca.course.running import run
from meca.errors import MecaError


def outputs(folder, *sources):
    cells = [new_code_cell(x) if isinstance(x, str) else x for x in sources]
    return [cell.outputs for cell in run(cells, folder / "td.ipynb")]


def test_what_a_teacher_may_write_gives_its_usual_output(tmp_path):
    (tmp_path / "outils.py").write_text("g = 9.81")
    plot, magic, photo, updated, none, counted, awaited, local, command = outputs(
        tmp_path,
        "import matplotlib.pyplot as plt\nplt.plot([0, 1]);",
        "%matplotlib inline\nplt.plot([1, 0])\nplt.show()",
        "import PIL.Image\nPIL.Image.new('RGB', (1, 1))",
        "handle = display(1, display_id=True)",
        "handle.update(2)",
        "for k in range(3):\n    print(f'\\r{k}', end='')",
        "import asyncio\nawait asyncio.sleep(0, 5)",
        "import outils\noutils.g",
        "!echo salut",
    )
    for (picture,) in (plot, magic, photo):
        assert picture.data["image/png"].startswith("iVBOR")
    values = [only.data["text/plain"] for (only,) in (updated, awaited, local)]
    assert (values, none, counted[0].text) == (["2", "5", "9.81"], [], "2")
    assert command[0].text.strip() == "salut"


def test_jupyters_own_tags_are_followed(tmp_path):
    tagged = (
        new_code_cell("1 / 0", metadata={"tags": [tag]})
        for tag in ("raises-exception", "skip-execution")
    )
    (error,), skipped = outputs(tmp_path, *tagged)
    assert (error.ename, skipped) == ("ZeroDivisionError", [])


def test_a_run_leaves_its_files_whole_and_nothing_else(tmp_path):
    before = dict(os.environ)
    outputs(tmp_path, "import sympy\nsympy.SECRET = 1\nf = open('a.txt', 'w')\nf.write('mesure')")
    assert (tmp_path / "a.txt").read_text() == "mesure"
    assert (
        outputs(tmp_path, "import sympy\nprint(hasattr(sympy, 'SECRET'))")[0][0].text == "False\n"
    )
    assert os.environ == before


def test_a_cell_that_ends_python_is_named(tmp_path):
    with pytest.raises(MecaError, match=r"(?s)cellule 2 .*s’est interrompu"):
        outputs(tmp_path, "import os", "os._exit(1)")
