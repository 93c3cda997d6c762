"""The project's own pytest settings catch a result that changed, and require Chromium in CI."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from meca.course.refresh import refresh

ROOT = Path(__file__).resolve().parents[1]


def run_pytest(target, **env):
    command = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", "-vm", "", target]
    options = ["--rootdir", target.parent, "--confcutdir", target.parent, "-p", "no:cacheprovider"]
    done = subprocess.run(
        [*command, *options], env={**os.environ, **env}, capture_output=True, text=True
    )
    return re.findall(r" (PASSED|FAILED|SKIPPED|ERROR) .*%\]", done.stdout)


@pytest.mark.slow
def test_a_changed_formula_fails_and_a_changed_picture_does_not(write_notebook, tmp_path):
    show = "display({{'{}': open('sign').read(), 'text/plain': 'same'}}, raw=True)"
    path = write_notebook(
        "import os, warnings; warnings.warn(os.environ['MECA_FIGURES'])",
        show.format("text/latex"),
        show.format("text/markdown"),
        show.format("image/png"),
    )
    (tmp_path / "sign").write_text("$+x$")
    refresh(path)
    (tmp_path / "test_after.py").write_text(
        "import os\ndef test_figures_are_live_again(): assert 'MECA_FIGURES' not in os.environ"
    )
    (tmp_path / "sign").write_text("$-x$")
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_code_cell("'never run'"))
    nbformat.write(notebook, path)
    assert run_pytest(tmp_path) == ["PASSED", "FAILED", "FAILED", "PASSED", "FAILED", "PASSED"]


@pytest.mark.slow
def test_without_chromium_browser_tests_skip_except_in_ci(tmp_path):
    shutil.copy(ROOT / "tests/conftest.py", tmp_path)
    test = tmp_path / "test_browser.py"
    test.write_text("def test_browser(lab): pass")
    assert run_pytest(test, MECA_CHROMIUM="missing-browser", CI="") == ["SKIPPED"]
    assert run_pytest(test, MECA_CHROMIUM="missing-browser", CI="true") == ["ERROR"]
