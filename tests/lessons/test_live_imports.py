"""A running notebook imports no library that Python lacks in a browser."""

import os
import subprocess
import sys

import pytest
from lessons import NAMES, NOTEBOOKS, cells

INTEGRATING = {name for name in NAMES if any("simulate(" in cell.source for cell in cells(name))}
SCRIPT = """
import contextlib, gc, json, pathlib, sys
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
shell.kernel = None  # so that fields are live
import meca
from meca.figures.render.canvas import CanvasView

for path in map(pathlib.Path, sys.argv[2:]):
    with contextlib.chdir(path.parent):
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                shell.run_cell("".join(cell["source"])).raise_error()
    for question in [v for v in shell.user_ns.values() if isinstance(v, meca.Question)]:
        question.check("1")._repr_markdown_()
    for view in [item for item in gc.get_objects() if type(item) is CanvasView]:
        view._figure._act([{"reset": True}])
        view._file("png", 0)
    found = set(sys.argv[1].split()) & set(sys.modules)
    assert not found, f"{path.name} imports {found}"
"""


def run(names, forbidden, tmp_path):
    env = {name: value for name, value in os.environ.items() if name != "MECA_FIGURES"}
    paths = [NOTEBOOKS / f"{name}.ipynb" for name in names]
    command = [sys.executable, "-c", SCRIPT, forbidden, *paths]
    env["IPYTHONDIR"] = str(tmp_path)
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]


def test_the_lab_and_the_practice_need_none_of_them(tmp_path):
    run(["07_equilibreuse", "exercices/00_entrainement"], "matplotlib PIL scipy", tmp_path)


@pytest.mark.slow
def test_only_a_simulation_needs_one_and_it_is_scipy(tmp_path):
    run([name for name in NAMES if name not in INTEGRATING], "matplotlib PIL scipy", tmp_path)
    run(sorted(INTEGRATING), "matplotlib PIL", tmp_path)
