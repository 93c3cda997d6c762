"""A pytest plugin that makes nbval check the course as `meca refresh` stores it.

nbval compares every stored output but the pictures' bytes, and passes over a cell that was never
run. Here such a cell fails, and the kernels, they alone, draw still figures.
"""

import pytest


def _is_cell(item):
    return item.path.suffix == ".ipynb"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval starts a notebook's kernel while the notebook's first cell is set up."""
    if not _is_cell(item):
        return (yield)
    import copied_kernels

    from meca.course.cleaning import VOLATILE_TEXT
    from meca.course.running import STILL

    item.parent.sanitize_patterns.update(VOLATILE_TEXT)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in STILL.items():
            patch.setenv(name, value)
        copied_kernels.use(patch)
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if _is_cell(item) and item.cell.source.strip() and item.cell.execution_count is None:
        item.raise_cell_error(f"No stored result to compare with. Run: meca refresh {item.path}")
    return result
