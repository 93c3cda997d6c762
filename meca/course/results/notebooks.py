"""Which notebooks may be run to judge answers. A name in a student's file only picks among them."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from meca import french
from meca.course import working_folder
from meca.course.notebook import find_notebooks
from meca.errors import MecaError
from meca.fields.location import WELCOME, name_of, outline
from meca.fields.records import PAD

_BY_RANK = re.compile(r"q?\d*[a-z]?")  # a key that any notebook may have


class Shelf:
    """The notebooks that the teacher `named`, then the course's, then their working folder's."""

    def __init__(self, handed_in: Path, named: Sequence[Path] = ()) -> None:
        def is_handed_in(path: Path) -> bool:
            return path.resolve().is_relative_to(handed_in.resolve())

        chosen = find_notebooks(named)
        for path in filter(is_handed_in, chosen):
            raise MecaError(
                f"{path} est parmi les fichiers rendus, dont rien n’est exécuté. "
                "Donnez votre propre exemplaire, rangé hors de ce dossier."
            )
        own = [path for path in _in_working_folders() if not is_handed_in(path)]
        self._by_name: dict[str, Path] = {}
        for path in [*chosen, *_in(working_folder.source()), *own]:
            self._by_name.setdefault(_bare(name_of(path)), path.resolve())

    def find(self, name: str) -> Path | None:
        """The notebook of that name, wherever the student put their copy."""
        return self._by_name.get(_bare(name))

    def recognise(self, name: str, title: str, answered: Iterable[str]) -> Path | None:
        """The one notebook that a renamed copy comes from.

        It asks most of the questions that were answered. It also has the same title, or its name
        is part of the copy's, or one of those questions has a key of its own, as `meca new` gives.
        """
        keys = {key.removesuffix(PAD).partition(":")[0] for key in answered}
        asked = {path: keys & _names_in(path) for path in self._by_name.values()}
        alike = [path for path in asked if 2 * len(asked[path]) > len(keys)]
        for matches in (
            [path for path in alike if title and outline(path).title == title],
            [path for path in alike if _words(path.stem) <= _words(name.split("/")[-1])],
            [path for path in alike if not all(map(_BY_RANK.fullmatch, asked[path]))],
        ):
            if len(matches) == 1:
                return matches[0]
        return None


def _names_in(notebook: Path) -> set[str]:
    """The variables and the ids of a notebook's questions."""
    code = outline(notebook).code
    variables = re.findall(r"\b(\w+)(?:\.check| *= *(?:meca\.)?Question)\(", code)
    return {*variables, *re.findall(r"\bid *= *[\"']([^\"']+)", code)}


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", french.unaccented(name)))


def _bare(name: str) -> str:
    """A name without its folder, nor what a browser or Jupyter adds to that of a copy.

    >>> _bare("exercices/Pendule (1)"), _bare("pendule-Copy1")
    ('pendule', 'pendule')
    """
    return re.sub(r"( ?\(\d+\)| ?- ?cop(y|ie)\d*)+$", "", french.unaccented(name.split("/")[-1]))


def _in(folder: Path) -> list[Path]:
    """No other subfolder is searched: it may hold what another class handed in."""
    return [*sorted(folder.glob("*.ipynb")), *sorted(folder.glob("exercices/*.ipynb"))]


def _in_working_folders() -> list[Path]:
    here = Path.cwd()
    folders = [here / working_folder.DEFAULT_FOLDER, working_folder.student_folder()]
    receives = french.unaccented(here.name) in ("downloads", "telechargements") or any(
        here.glob("*reponses*.json")
    )
    is_own = (here / WELCOME).is_file() or not receives
    return [
        path
        for folder in [here] * is_own + folders
        if is_own or folder != here
        for path in _in(folder)
    ]
