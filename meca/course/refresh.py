"""Run a notebook again and store its outputs."""

from pathlib import Path

import nbformat

from meca.course.cleaning import clean
from meca.course.notebook import read, write
from meca.course.running import run
from meca.errors import MecaError


def refresh(path: Path) -> bool:
    """Run the notebook at `path`; tell whether its file changed.

    If a cell fails, raise `MecaError` and leave the file as it was. Warn of a figure's control
    that changes nothing.
    """
    before = path.read_bytes()
    notebook = read(path)
    for cell, done in zip(notebook.cells, run(notebook.cells, path, review=True), strict=True):
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = done.outputs, done.execution_count
    text = nbformat.writes(clean(notebook)) + "\n"
    if path.read_bytes() != before:
        raise MecaError(f"{path} a été modifié pendant son exécution. Relancez la commande.")
    changed = text.encode() != before
    if changed:
        write(path, text)
    return changed
