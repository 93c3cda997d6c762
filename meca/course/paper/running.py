"""Run a notebook for a sheet, in a worker."""

import json
from contextlib import closing
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from meca.course import question_fields
from meca.course.notebook import CELL_TIMEOUT, cell_failure, tags
from meca.course.refresh import STILL, clean
from meca.course.workers import Worker, WorkerStopped


def run(
    cells: list[NotebookNode], path: Path, *, solutions: bool = False, strict: bool = True
) -> list[NotebookNode]:
    """Copies of the cells, with their outputs; their metadata say which are `live`, which `asks`.

    If `strict`, a cell that fails raises `MecaError`, as does a question with no field or with two.
    """
    notebook = nbformat.from_dict({"cells": cells, "metadata": {}})
    code = {rank: cell for rank, cell in enumerate(notebook.cells, 1) if cell.cell_type == "code"}
    env = STILL | {"MECA_SOLUTIONS": "1" if solutions else ""}
    with closing(Worker("meca.course.paper.live:Watcher", **env)) as worker:
        worker.call("enter", str(path.parent.resolve()), *[question_fields.__name__] * strict)
        for rank, cell in code.items():
            source = "" if "skip-execution" in tags(cell) else cell.source
            try:
                traceback = worker.call("cell", source, seconds=CELL_TIMEOUT)
            except WorkerStopped as error:
                raise cell_failure(path, rank, cell, f"{str(error).capitalize()}.") from None
            if traceback and strict and "raises-exception" not in tags(cell):
                raise cell_failure(path, rank, cell, "\n".join(traceback))
        notes, outputs = worker.call("notes"), json.loads(worker.call("finish"))
    for cell, noted, shown in zip(code.values(), notes, outputs, strict=True):
        cell.metadata.update(noted)
        cell.outputs = nbformat.from_dict(shown)
    question_fields.check_fields(notebook, path)
    return clean(notebook).cells
