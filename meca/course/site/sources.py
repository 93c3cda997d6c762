"""What is published: the course, a teacher's notebooks, and the files that those need."""

import ast
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from meca.course import working_folder
from meca.course.cleaning import clean
from meca.course.notebook import read
from meca.course.site.destination import MANIFEST
from meca.course.site.packs import Files
from meca.course.tokens import tokens
from meca.errors import MecaError
from meca.fields import records, stores
from meca.fields.location import WELCOME, name_of, outline

HOME = "index.html"
_DATA = "donnees"


@dataclass(frozen=True)
class Source:
    """The notebook `name` of the folder `root`. It is `own` unless the course has the same."""

    root: Path
    name: str
    own: bool

    @property
    def path(self) -> Path:
        return self.root / self.name

    @property
    def page(self) -> str:
        return page_of(self.name)

    @property
    def title(self) -> str:
        return outline(self.path).title or self.path.stem

    @cached_property
    def notebook(self) -> NotebookNode:
        """Without the state of its widgets, which holds what its author typed in them."""
        return clean(read(self.path))

    @cached_property
    def code(self) -> list[str]:
        """The cells that Python can parse, once IPython has read their magics."""
        found = []
        for cell in self.notebook.cells:
            if cell.cell_type == "code":
                with suppress(SyntaxError, ValueError):
                    ast.parse(source := TransformerManager().transform_cell(cell.source))
                    found.append(source)
        return found


def page_of(notebook: str) -> str:
    """The page of a notebook, named from the site's root.

    >>> page_of("exercices/05_drone.ipynb"), page_of("00_bienvenue.ipynb")
    ('exercices/05_drone.html', 'index.html')
    """
    return HOME if notebook == WELCOME else f"{notebook.removesuffix('.ipynb')}.html"


def notebooks(folder: Path | None) -> list[Source]:
    """The course's, then those of `folder`, which replace any of the same name."""
    course = working_folder.source()
    found = {name: Source(course, name, False) for name in _notebooks_of(course)}
    if folder is not None and not folder.is_dir():
        raise MecaError(f"{folder} n’est pas un dossier. Donnez celui de vos notebooks.")
    if folder is not None:
        root = folder.resolve()
        if not (names := _notebooks_of(root)):
            raise MecaError(f"Le dossier {folder} ne contient aucun notebook. Vérifiez son nom.")
        for name in names:
            if name not in found or found[name].path.read_bytes() != (root / name).read_bytes():
                found[name] = Source(root, name, True)
    for name, source in found.items():
        if name != WELCOME and source.page.lower() == HOME:
            raise MecaError(f"{source.path} prendrait la place de l’accueil. Renommez-le.")
    return list(found.values())


def course_files() -> Files:
    """The course's data, which any notebook may read. Marks or a correction may lie beside it."""
    root = working_folder.source()
    return _publishable(root, (root / _DATA).rglob("*"))


def needed_files(source: Source, opened: Iterable[str]) -> Files:
    """The files that a notebook has `opened`, that its code names, or that its text links to."""
    named = [*_links(source.notebook), *_texts(source.code)]
    return _publishable(source.root, (source.path.parent / name for name in [*opened, *named]))


def _notebooks_of(root: Path) -> list[str]:
    """A « nouvelle version » beside a notebook shares its answers, and is no other exercise."""
    found = (file for file in sorted(root.rglob("*.ipynb")) if _is_public(root, file))
    distinct = (file for file in found if not _is_copy(file))
    return [file.relative_to(root).as_posix() for file in distinct]


def _is_copy(file: Path) -> bool:
    original = file.with_stem(PurePosixPath(name_of(file)).name)
    return original != file and original.is_file()


def _publishable(root: Path, files: Iterable[Path]) -> Files:
    found = {}
    for file in files:
        with suppress(OSError, ValueError):  # most texts are no file's name
            if file.suffix != ".ipynb" and _is_public(root, file):
                content = file.read_bytes()
                if not _holds_answers(content):
                    found[file.resolve().relative_to(root).as_posix()] = content
    return found


def _is_public(root: Path, file: Path) -> bool:
    """Whether a file is in `root`, and not hidden, among answers, or part of an earlier site."""
    if not file.is_file() or not file.resolve().is_relative_to(root):
        return False
    path = file.resolve().relative_to(root)
    if any(part[0] == "." or part in (stores.FOLDER, "__pycache__") for part in path.parts):
        return False
    marks = (MANIFEST, "pyvenv.cfg")
    return not any((root / up / mark).exists() for up in path.parents[:-1] for mark in marks)


def _holds_answers(content: bytes) -> bool:
    with suppress(ValueError, RecursionError):
        data = json.loads(content)
        return isinstance(data, dict) and data.get("format") == records.FORMAT
    return False


def _links(notebook: NotebookNode) -> Iterator[str]:
    for cell in notebook.cells:
        for token in tokens(cell.source) if cell.cell_type == "markdown" else ():
            address = token.address if token.kind == "link" else ""
            if token.kind == "<a>" and token.tag:
                address = str(token.tag.get("href", ""))
            if address and ":" not in address:
                yield unquote(urlsplit(address).path)


def _texts(code: list[str]) -> Iterator[str]:
    for node in (node for source in code for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
