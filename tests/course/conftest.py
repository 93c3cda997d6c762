import pytest
from nbformat import writes
from nbformat.v4 import new_code_cell, new_notebook

from meca.course.cleaning import clean


@pytest.fixture
def store():
    """`store(path, *cells)` writes cells, or strings of code, as `meca refresh` would."""

    def write(path, *cells):
        cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(writes(clean(new_notebook(cells=cells))), encoding="utf-8")
        return path

    return write
