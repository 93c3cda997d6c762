"""Which course a notebook belongs to, its name there, and what its file says of it."""

import json
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from meca.fields.records import MAX_NAME, UNSAFE

WELCOME = "00_bienvenue.ipynb"
_NEW_VERSION = re.compile(r" \((?:nouvelle version|retrouvé)(?: \d+)?\)$")


def root_of(notebook: Path) -> Path:
    """The course folder that holds a notebook, so that its links work; else its own folder."""
    parents = notebook.resolve().parents
    return next((folder for folder in parents[:3] if (folder / WELCOME).is_file()), parents[0])


def name_of(notebook: Path) -> str:
    """A notebook's identity, such as "exercices/05_drone". Its new version shares it."""
    path = notebook.resolve().relative_to(root_of(notebook)).with_suffix("")
    parts = (re.sub(rf"^\.|[{UNSAFE}]", "_", part)[:120] for part in path.parts)
    return _NEW_VERSION.sub("", "/".join(parts))


class NotebookOutline(NamedTuple):
    """A notebook's first heading and all its code. Both are empty if it cannot be read."""

    title: str = ""
    code: str = ""


def outline(notebook: Path) -> NotebookOutline:
    """Read a notebook without running it."""
    try:
        return _outline(notebook, notebook.stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, TypeError):
        return NotebookOutline()


@lru_cache(maxsize=128)
def _outline(notebook: Path, _changed: int) -> NotebookOutline:
    cells = json.loads(notebook.read_bytes())["cells"]
    sources = [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
    headings = (re.match(r"# +(.+)", text) for kind, text in sources if kind == "markdown")
    title = next((heading[1] for heading in headings if heading), "")
    return NotebookOutline(
        title[:MAX_NAME], "\n".join(text for kind, text in sources if kind == "code")
    )
