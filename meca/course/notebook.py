"""Read, execute and write notebook files, for the commands that work on them."""

import copy
import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from meca import files
from meca.course import question_fields
from meca.errors import MecaError

CELL_TIMEOUT = 600  # seconds


def find_notebooks(paths: Iterable[Path]) -> list[Path]:
    """List the notebooks that are named, and those under the folders that are named."""
    found = []
    for path in paths:
        if path.is_dir():
            inside = [
                file
                for file in sorted(path.rglob("*.ipynb"))
                if not any(part.startswith(".") for part in file.relative_to(path).parts)
            ]
            if not inside:
                raise MecaError(f"Le dossier {path} ne contient aucun notebook. Vérifiez son nom.")
            found += inside
        elif path.is_file():
            found.append(path)
        else:
            raise MecaError(f"{path} est introuvable. Donnez un fichier .ipynb ou un dossier.")
    return list(dict.fromkeys(found))


def read(path: Path) -> NotebookNode:
    """Load a notebook, in the current format."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # nbformat mends missing or repeated ids, and says so
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
            return nbformat.v4.upgrade(notebook)
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError) as error:
        raise MecaError(
            f"{path} n’est pas un notebook lisible. Donnez un fichier enregistré par Jupyter."
        ) from error


def write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interruption never leaves half of it."""
    if isinstance(content, str):
        content = (content.rstrip("\n") + "\n").encode()
    files.write(path, content)


def tags(cell: NotebookNode) -> set[str]:
    """The tags of a cell."""
    return set(cell.metadata.get("tags", []))


def is_score(cell: NotebookNode) -> bool:
    """Whether a cell only shows a student's score, which means nothing on paper or on a wall."""
    code = re.sub(r"#.*", "", cell.source).strip() if cell.cell_type == "code" else ""
    return re.fullmatch(r"(meca\.)?summary\(\)|meca\.progress\(\)", code) is not None


def execute(notebook: NotebookNode, path: Path, env: Mapping[str, str]) -> NotebookNode:
    """Run a copy of the notebook stored at `path`, in its folder, in a kernel of this very Python.

    A cell that fails raises `MecaError`, as does a question with no field or with two.
    """
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    started: list[int] = []
    # With no folder to search, "python3" can only be the running interpreter's own kernel.
    manager = AsyncKernelManager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=CELL_TIMEOUT,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR", f"--ext={question_fields.__name__}"],
        on_cell_execute=lambda cell, cell_index: started.append(cell_index),
    )
    try:
        client.execute(cwd=str(path.parent), env={**os.environ, **env}, cleanup_kc=True)
    except Exception as error:
        if not started:
            raise MecaError(
                f"Le noyau Python n’a pas démarré pour {path} ({error}). "
                f"Vérifiez que « {sys.executable} -m ipykernel --version » fonctionne."
            ) from error
        cell = notebook.cells[started[-1]]
        raise cell_failure(path, started[-1] + 1, cell, _cause(cell, error)) from error
    question_fields.check_fields(notebook, path)
    return notebook


def cell_failure(path: Path, rank: int, cell: NotebookNode, cause: str) -> MecaError:
    """The error for a cell that failed. `cause` may be a traceback, in a terminal's colours."""
    first_line = cell.source.strip().splitlines()[0]
    cause = re.sub(r"\x1b\[[0-9;]*m", "", cause).strip("-\n")
    return MecaError(
        f"{path} : la cellule {rank} (« {first_line} ») a échoué. "
        f"Corrigez-la, puis relancez la commande.\n{cause}"
    )


def _cause(cell: NotebookNode, error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return f"Le calcul a dépassé {CELL_TIMEOUT} s."
    for output in cell.outputs:
        if output.output_type == "error":
            return "\n".join(output.traceback)
    if isinstance(error, DeadKernelError):
        return "Le noyau Python s’est arrêté."
    return str(error)
