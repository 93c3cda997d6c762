"""Find, read and write notebook files, for the commands that work on them."""

import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from meca import files
from meca.errors import MecaError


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
