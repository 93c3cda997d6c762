"""Fixtures shared by the tests: a browser, a real JupyterLab, and scratch notebooks."""

import os
from contextlib import ExitStack

import nbformat
import pytest
from lab import Lab, find_chromium


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A browser test is slow."""
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def chromium():
    """Chromium's path. Without one the test is skipped, except in CI, where it fails."""
    path = find_chromium()
    if path is None:
        reason = "no Chromium: put it on PATH, or give its path in MECA_CHROMIUM"
        if os.environ.get("CI", "").lower() in ("true", "1"):
            pytest.fail(f"CI requires the browser tests, but there is {reason}")
        pytest.skip(reason)
    return path


@pytest.fixture
def lab(chromium):
    """`lab(folder, **options)` starts a `Lab`, which is stopped when the test ends."""
    with ExitStack() as stack:
        yield lambda folder, **options: stack.enter_context(Lab(folder, **options))


@pytest.fixture
def write_notebook(tmp_path):
    """`write_notebook(*cells, name=...)` saves cells, or strings of code, under `tmp_path`."""

    def write(*cells, name="essai.ipynb", **metadata):
        cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), path)
        return path

    return write
