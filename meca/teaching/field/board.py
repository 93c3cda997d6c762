"""Where a student stands, with the buttons that carry their answers away, back, or off."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from meca.errors import MecaError
from meca.teaching.field import records, storage, views
from meca.teaching.field.location import WELCOME, name_of
from meca.teaching.field.storage import Folder
from meca.teaching.verdicts import Summary, escaped

_ASLEEP = "*Votre avancement s’affiche ici dès que le notebook est réveillé.*"


class Board(views.View):
    """Markdown from `page`, over the buttons. `titles` names the notebooks that can be cleared."""

    _esm = views.script("page.js", "board.js")

    def __init__(self, page: Callable[[], str], titles: Callable[[], dict[str, str]]) -> None:
        self._page, self._titles, self._folder = page, titles, storage.this_folder()
        super().__init__({"keeps": bool(self._folder), "most": records.MAX_BYTES}, self._state())

    def _state(self, **news: Any) -> dict[str, Any]:
        return {"page": self._page(), "titles": self._titles() if self._folder else {}, **news}

    def reload(self) -> None:
        self.state = self.state | self._state()

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        news, failed = "", False
        try:
            news = self._do(self._folder, request, buffers) if self._folder else ""
        except (MecaError, OSError) as error:
            news, failed = storage.why_not_saved(error), True
        notes = self._folder.notes if self._folder else []
        self.state = self._state(news=" ".join([news, *notes]).strip(), failed=failed)

    def _do(self, folder: Folder, request: dict[str, Any], buffers: list[Any]) -> str:
        action = request["action"]
        if action == "download":
            name = f"reponses-meca-{date.today()}.json"
            self.send({"name": name, "text": records.dumps(folder.everything())})
            return "Toutes vos réponses sont dans le fichier téléchargé."
        if action == "load":
            count = folder.merge(records.loads(bytes(buffers[0]) if buffers else b""))
            news = f"Réponses chargées : {count} question{'s' * (count > 1)} à jour."
            news = news if count else "Ces réponses étaient déjà toutes ici."
        elif action == "clear" and request["notebook"] in self._titles():
            with folder.changing(request["notebook"]) as found:
                found.clear()
            news = "Les réponses de ce notebook sont effacées."
        else:
            return ""
        for view in list(views.SHOWN):
            view.reload()
        return news


def refresh() -> None:
    """Have the boards on this page follow a verdict."""
    for view in list(views.SHOWN):
        if isinstance(view, Board):
            view.reload()


def of_notebook(summary: Callable[[], Summary]) -> dict[str, Any]:
    """The output of a notebook's summary."""
    if not views.are_live():
        return {}
    notebook = storage.this_notebook()
    titles = {name_of(notebook): "ce notebook"} if notebook else {}
    page = summary()._repr_markdown_()
    return views.bundle(Board(lambda: summary()._repr_markdown_(), lambda: titles), page)


@dataclass(frozen=True)
class Progress:
    """How far a student has come in some notebooks, named from the course's folder."""

    order: tuple[str, ...]

    def _notebooks(self, folder: Folder) -> dict[str, tuple[str, int | None]]:
        """The title of each notebook that asks questions, and how many: None if it draws them."""
        files = [folder.root / f"{name}.ipynb" for name in self.order]
        files += sorted(
            file for pattern in ("*.ipynb", "*/*.ipynb") for file in folder.root.glob(pattern)
        )
        found: dict[str, tuple[str, int | None]] = {}
        for file in files:
            name = file.relative_to(folder.root).with_suffix("").as_posix()
            if file.is_file() and file.name != WELCOME and name == name_of(file):
                found.setdefault(name, _title_and_count(file, file.stat().st_mtime_ns))
        return {name: facts for name, facts in found.items() if facts[1] != 0}

    def _page(self, folder: Folder) -> str:
        rows, unfinished, answers = [], [], folder.everything()
        for name, (title, total) in self._notebooks(folder).items():
            kept = answers.get(name, {}).values()
            last = [record.verdicts[-1] for record in kept if record.verdicts]
            done = sum(kind in ("correct", "open") for kind in last)
            link = f"[{escaped(title)}]({quote(name)}.ipynb)"
            if total is None:
                rows.append(f"| {link} | {_drawn(answers.get(name, {}), done)} | sans fin |")
                continue
            done = min(total, done)
            filled = round(10 * done / total)
            bar = "■" * filled + "□" * (10 - filled)
            again = f"{len(last) - done} à reprendre" if len(last) > done else ""
            rows.append(
                f"| {link} | {bar} {done} sur {total} | {'✓' if done == total else again} |"
            )
            if done < total:
                unfinished.append((max((record.at for record in kept), default=""), link))
        # The notebook last worked on, or else the first that is not finished.
        at, link = max(unfinished, key=lambda item: item[0], default=("", ""))
        onward = f"**{'Pour continuer' if at or answers else 'Pour commencer'} :** {link}"
        head = ["| Dans l’ordre du cours | Questions résolues | |", "|:--|:--|:--|"]
        return "\n".join([onward if link else "**Tout est fait.**", "", *head, *rows])

    def __repr__(self) -> str:
        return _ASLEEP.strip("*")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        folder = storage.this_folder()
        if folder is None or not views.are_live():
            return {"text/markdown": self._page(folder) if folder else _ASLEEP}

        def titles() -> dict[str, str]:
            known = self._notebooks(folder)
            return {name: known.get(name, (name,))[0] for name in folder.everything()}

        return views.bundle(Board(lambda: self._page(folder), titles), _ASLEEP)


def progress(order: Sequence[str] = ()) -> Progress:
    """Show how far the student has come in each notebook of the course, and where to go on.

    `order` lists the notebooks that come first, as ``"exercices/05_drone"``.

    >>> progress(["01_cinematique"]).order
    ('01_cinematique',)
    """
    if isinstance(order, str) or not all(isinstance(name, str) for name in order):
        raise MecaError('progress attend une liste de noms : ["01_cinematique", "04_pfd"].')
    return Progress(tuple(name.removesuffix(".ipynb") for name in order))


def _drawn(kept: dict[str, records.Record], done: int) -> str:
    count = len({key.partition(".")[0] for key, record in kept.items() if record.verdicts})
    return f"{done} en {count} tirage{'s' * (count > 1)}" if count else "aucun tirage"


@lru_cache(maxsize=128)
def _title_and_count(file: Path, _changed: int) -> tuple[str, int | None]:
    try:
        cells = json.loads(file.read_bytes())["cells"]
        sources = [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
    except (OSError, ValueError, KeyError, TypeError):
        return file.stem, 0
    headings = (re.match(r"# +(.+)", text) for kind, text in sources if kind == "markdown")
    code = "\n".join(text for kind, text in sources if kind == "code")
    asked = set(re.findall(r"^(\w+)\.check\(", code, flags=re.M))
    count = None if not asked and re.search(r"\bPractice\(", code) else len(asked)
    return next((heading[1] for heading in headings if heading), file.stem), count
