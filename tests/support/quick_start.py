"""A pytest plugin, loaded before any library, with the settings that make the tests quick."""

import atexit
import gc
import os

import pytest

import meca.course.commands  # noqa: F401  # for its quicker import of nbformat

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core already has its worker
os.environ.setdefault("SYMPY_CACHE_SIZE", "20000")

# Modules and lessons stay until the end: looking through them for garbage is time lost.
gc.set_threshold(100_000, 20, 100)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a kernel, a browser or a lesson share a worker."""
    for item in items:
        group = item.path.stem
        if item.path.parent.name == "lessons":
            name = getattr(getattr(item, "callspec", None), "params", {}).get("name", group)
            group = str(name).replace("exercices/", "ex").removeprefix("test_")
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_collection_finish():
    gc.freeze()


atexit.register(gc.freeze)  # pytest has looked for leaks by then, and Python would look again
