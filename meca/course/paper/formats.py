"""Write a sheet in the format that its file's name asks for."""

from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from meca.course.cleaning import clean
from meca.course.notebook import write
from meca.course.page import page, typesetter
from meca.course.paper import pdf, tex
from meca.course.paper.document import Document
from meca.errors import MecaError

PRINTED = ("html", "pdf", "tex")


def check(target: Path, *, overwrite: bool) -> None:
    """Refuse, before any work, to replace a file unasked or to do without the format's tool."""
    if target.exists() and not overwrite:
        raise MecaError(
            f"{target} existe déjà : rien n’a été écrit. "
            "Ajoutez --force pour le remplacer, ou changez de --output."
        )
    if target.suffix == ".pdf":
        pdf.find_browser()
    elif target.suffix == ".tex":
        tex.pandoc()


def check_folder(output: Path) -> None:
    """Guard: the folder to write in, which need not exist yet."""
    if output.exists() and not output.is_dir():
        raise MecaError(f"{output} est un fichier. Donnez un dossier à --output.")


def save(cells: Iterable[NotebookNode], target: Path, kind: str, name: str) -> None:
    """Write cells, which are all Markdown in a `PRINTED` format; any other is a notebook."""

    def document() -> Document:
        return Document.of(list(cells), kind, name)

    content: str | bytes
    if target.suffix == ".pdf":
        content = pdf.printed(lambda: page(document(), bare=True), typesetter(shown=False))
    elif target.suffix == ".html":
        content = page(document())
    elif target.suffix == ".tex":
        content, pictures = tex.source(document())
        for path, image in pictures.items():
            if not (picture := target.parent / path).exists():  # it may have been retouched
                picture.parent.mkdir(parents=True, exist_ok=True)
                write(picture, image)
    else:
        sheet = new_notebook(cells=list(cells), metadata={"meca_sheet": kind})
        content = nbformat.writes(clean(sheet))
    target.parent.mkdir(parents=True, exist_ok=True)
    write(target, content)
