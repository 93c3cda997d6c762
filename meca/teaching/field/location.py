"""Which course a notebook belongs to, and its name there."""

import re
from pathlib import Path

WELCOME = "00_bienvenue.ipynb"


_NEW_VERSION = re.compile(r" \((?:nouvelle version|retrouvé)(?: \d+)?\)$")


def root_of(notebook: Path) -> Path:
    """The course folder that holds a notebook, so that its links work; else its own folder."""
    parents = notebook.resolve().parents
    return next((folder for folder in parents[:3] if (folder / WELCOME).is_file()), parents[0])


def name_of(notebook: Path) -> str:
    """A notebook's identity, such as "exercices/05_drone". Its new version shares it."""
    path = notebook.resolve().relative_to(root_of(notebook)).with_suffix("")
    parts = (re.sub(r'^\.|[\\:*?"<>|\x00-\x1f]', "_", part)[:120] for part in path.parts)
    return _NEW_VERSION.sub("", "/".join(parts))
