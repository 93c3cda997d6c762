"""Run a notebook in a worker, to store it or to print it."""

import json
import re
import warnings
from contextlib import closing
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from meca.course import question_fields
from meca.course.cleaning import clean
from meca.course.notebook import tags
from meca.course.workers import Worker, WorkerStopped
from meca.errors import MecaError, MecaWarning

CELL_TIMEOUT = 600  # seconds
STILL = {"MECA_FIGURES": "still", "MECA_SOLUTIONS": "", "PYTHONHASHSEED": "0"}


def run(
    cells: list[NotebookNode],
    path: Path,
    *,
    solutions: bool = False,
    strict: bool = True,
    review: bool = False,
) -> list[NotebookNode]:
    """Copies of the cells, with their outputs; their metadata say which are `live`, which `asks`.

    If `strict`, a cell that fails raises `MecaError`, as does a question with no field or with two.
    With `review`, a figure's control that changes nothing gives a warning.
    """
    notebook = nbformat.from_dict({"cells": cells, "metadata": {}})
    code = {rank: cell for rank, cell in enumerate(notebook.cells, 1) if cell.cell_type == "code"}
    env = STILL | {"MECA_SOLUTIONS": "1" if solutions else ""}
    with closing(Worker("meca.course.watcher:Watcher", **env)) as worker:
        worker.call("enter", str(path.parent.resolve()), *[question_fields.__name__] * strict)
        for rank, cell in code.items():
            source = "" if "skip-execution" in tags(cell) else cell.source
            try:
                traceback = worker.call("cell", source, seconds=CELL_TIMEOUT)
            except WorkerStopped as error:
                raise _failure(path, rank, cell, f"{str(error).capitalize()}.") from None
            if traceback and strict and "raises-exception" not in tags(cell):
                raise _failure(path, rank, cell, "\n".join(traceback))
        for remark in worker.call("remarks", seconds=CELL_TIMEOUT) if review else []:
            warnings.warn(f"{path} : {remark}", MecaWarning, stacklevel=2)
        notes, results = worker.call("notes"), json.loads(worker.call("finish"))
    for cell, noted, result in zip(code.values(), notes, results, strict=True):
        cell.metadata.update(noted)
        cell.update(nbformat.from_dict(result))
    question_fields.check_fields(notebook, path)
    return clean(notebook).cells


def _failure(path: Path, rank: int, cell: NotebookNode, cause: str) -> MecaError:
    """The error for a cell that failed. `cause` may be a traceback, in a terminal's colours."""
    first_line = cell.source.strip().splitlines()[0]
    cause = re.sub(r"\x1b\[[0-9;]*m", "", cause).strip("-\n")
    return MecaError(
        f"{path} : la cellule {rank} (« {first_line} ») a échoué. "
        f"Corrigez-la, puis relancez la commande.\n{cause}"
    )
