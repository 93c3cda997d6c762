"""Where a student stands, with the buttons that carry their answers away, back, or off."""

import re
import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from meca import french
from meca.checking.verdicts import Summary, escaped
from meca.errors import MecaError
from meca.fields import changes, drafts, records, storage, views
from meca.fields.drafts import Draft
from meca.fields.location import WELCOME, name_of, outline
from meca.fields.records import Author
from meca.fields.stores import Folder, why_not_saved

_ASLEEP = "*Votre avancement s’affiche ici dès que le notebook est réveillé.*"


class Board(views.View):
    """Markdown from `page`, over the buttons. `titles` names the notebooks that can be cleared."""

    _esm = views.script("page.js", "drafts.js", "board.js")

    def __init__(
        self, page: Callable[[], str], titles: Callable[[], dict[str, str]] | None = None
    ) -> None:
        self._page, self._titles = page, titles or _this_notebook
        self._folder = storage.this_folder()
        setup = {"scope": drafts.scope(self._folder), "most": records.MAX_BYTES}
        super().__init__(setup, self._state())

    def _state(self) -> dict[str, Any]:
        if self._folder is None:
            return {"page": self._page(), "titles": {}, "name": ""}
        return {"page": self._page(), "titles": self._titles(), "name": self._folder.author().name}

    def reload(self) -> None:
        self.state = self.state | self._state()

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        if request["action"] == "refresh":  # a notebook may have been added to the folder
            return self.reload()
        news, failed = "", False
        try:
            news = self._do(self._folder, request, buffers) if self._folder else ""
        except (MecaError, OSError) as error:
            news, failed = why_not_saved(error), True
        changes.announce()
        notes = self._folder.notes if self._folder else []
        news = " ".join([news, *notes]).strip()
        self.state = self._state() | {"request": request["id"], "news": news, "failed": failed}

    def _do(self, folder: Folder, request: dict[str, Any], buffers: list[Any]) -> str:
        action = request["action"]
        if action == "download":
            _take_drafts(folder, request.get("drafts", []))
            return self._download(folder, request.get("name", ""))
        if action == "load":
            return _load(folder, records.parse(bytes(buffers[0]) if buffers else b""))
        if action == "clear" and request["notebook"] in self._titles():
            folder.clear(request["notebook"])
            return "Les réponses de ce notebook sont effacées."
        return ""

    def _download(self, folder: Folder, name: str) -> str:
        name = " ".join(name.split())[: records.MAX_NAME]
        author = Author(name, folder.author().id or secrets.token_hex(8))
        answers = folder.everything()
        titles = {key: title for key in answers if (title := _title(folder, key))}
        text = records.dumps(answers, author, titles)
        self.send({"name": f"reponses-meca-{date.today()}.json", "text": text})
        news = "Toutes vos réponses sont dans le fichier téléchargé."
        try:
            folder.sign(author)
        except OSError:
            news = (
                "Le fichier téléchargé contient vos réponses enregistrées, et celles que vous avez "
                "tapées dans ce navigateur. Gardez-le : votre dossier refuse d’enregistrer."
            )
        if folder.unread:
            raise MecaError(
                f"Il peut manquer au fichier téléchargé des réponses de "
                f"{french.listing(sorted(folder.unread))} : leur fichier ne s’ouvre pas. "
                "Fermez les programmes qui l’utilisent, ou mettez meca à jour, puis recommencez."
            )
        return news


def _this_notebook() -> dict[str, str]:
    notebook = storage.current()
    return {notebook.name: "ce notebook"} if notebook else {}


def _take_drafts(folder: Folder, sent: list[dict[str, Any]]) -> None:
    """Keep what was typed in any notebook of the course, and that its kernel could not save."""
    for item in sent:
        if (draft := Draft.of(item)) and records.is_notebook_name(item["notebook"]):
            storage.Slot(folder, item["notebook"], item["key"], item["name"]).save_draft(*draft)


def _title(folder: Folder, name: str) -> str:
    """The title of a notebook, by which a teacher finds it if its file was renamed."""
    files = sorted((folder.root / name).parent.glob("*.ipynb"))
    return next((outline(file).title for file in files if name_of(file) == name), "")


def _load(folder: Folder, file: records.Contents) -> str:
    count = folder.merge(file.answers)
    if file.author.id and not folder.author().id:  # the same student, on another computer
        with suppress(OSError):
            folder.sign(file.author)
    for notebook in file.answers.keys() & folder.troubles.keys():
        raise MecaError(f"Réponses chargées, mais pas enregistrées. {folder.troubles[notebook]}")
    if not count:
        return "Ces réponses étaient déjà toutes ici."
    return f"Réponses chargées : {count} question{'s' * (count > 1)} à jour."


def refresh() -> None:
    """Have the boards on this page follow a verdict."""
    for view in list(views.SHOWN):
        if isinstance(view, Board):
            view.reload()


def of_notebook(summary: Callable[[], Summary]) -> dict[str, Any]:
    """The output of a notebook's summary."""
    if not views.are_live():
        return {}
    page = summary()._repr_markdown_()
    return views.bundle(Board(lambda: summary()._repr_markdown_()), page)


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
                found.setdefault(name, _title_and_count(file))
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


def _title_and_count(file: Path) -> tuple[str, int | None]:
    title, code = outline(file)
    asked = set(re.findall(r"^(\w+)\.check\(", code, flags=re.M))
    count = None if not asked and re.search(r"\bPractice\(", code) else len(asked)
    return title or file.stem, count
