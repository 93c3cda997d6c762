"""The folder of kept answers: one file a notebook, changed under a lock and replaced whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock
from IPython import get_ipython

from meca.errors import MecaError
from meca.teaching.field import records
from meca.teaching.field.location import name_of, root_of
from meca.teaching.field.records import Answers, Attempt, Record, TooRecent, now

FOLDER = "reponses"


@cache
def this_notebook() -> Path | None:
    """The notebook that this kernel was started for, if Jupyter has said which."""
    shell = get_ipython()
    name = shell and (shell.user_ns.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME"))
    if not name or not name.endswith(".ipynb") or os.environ.get("MECA_FIGURES") == "still":
        return None
    return Path(name) if Path(name).is_absolute() else Path(shell.starting_dir, Path(name).name)


class Folder:
    """The answers of one course. `notes` tells the student of the files that were set aside."""

    def __init__(self, root: Path) -> None:
        self.root, self.path = root, root / FOLDER
        self.notes: list[str] = []

    def _file(self, notebook: str) -> Path:
        return self.path / f"{notebook}.json"

    def _load(self, notebook: str) -> dict[str, Record]:
        try:
            content = self._file(notebook).read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return {}
        found = list(records.loads(content).values())
        if len(found) != 1:
            raise MecaError("Ce fichier n’est pas celui d’un seul notebook.")
        return found[0]

    def read(self, notebook: str) -> dict[str, Record]:
        """One notebook's records, or none if its file cannot be read."""
        try:
            return self._load(notebook)
        except (MecaError, OSError):
            with suppress(MecaError, OSError), self.changing(notebook) as found:
                return found
        return {}

    def everything(self) -> Answers:
        """The records of every notebook."""
        names = (file.relative_to(self.path).as_posix()[:-5] for file in self.path.rglob("*.json"))
        found = {name: self.read(name) for name in sorted(names) if self._is_kept_here(name)}
        return {name: found[name] for name in found if found[name]}

    def _is_kept_here(self, name: str) -> bool:
        """A download that was dropped in the folder is not a notebook's file."""
        return records.is_notebook_name(name) and not name.startswith("reponses-meca")

    @contextmanager
    def changing(self, notebook: str) -> Iterator[dict[str, Record]]:
        """The records on disk, to change: they are then written whole, or not at all."""
        file = self._file(notebook)
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.path / ".verrou", timeout=5):
            try:
                found = self._load(notebook)
            except TooRecent:
                raise
            except MecaError:
                found = {}
                aside = next(p for k in count(1) if not (p := Path(f"{file}.abime-{k}")).exists())
                file.rename(aside)
                self.notes.append(
                    f"Un fichier de réponses était abîmé : il est mis de côté dans {FOLDER}, sous "
                    f"le nom {aside.name}. Si vous aviez téléchargé vos réponses, rechargez-les."
                )
            yield found
            if found:
                _replace(file, records.dumps({notebook: found}).encode())
            else:
                file.unlink(missing_ok=True)

    def merge(self, answers: Answers) -> int:
        """Add answers to those kept; return how many questions that changed."""
        changed = 0
        for notebook, theirs in answers.items():
            with self.changing(notebook) as ours:
                for key, record in theirs.items():
                    before = repr(ours.get(key))
                    ours.setdefault(key, Record()).merge(record)
                    changed += repr(ours[key]) != before
        return changed


def _replace(file: Path, content: bytes) -> None:
    if len(content) > records.MAX_BYTES:
        raise MecaError("Les réponses de ce notebook sont trop volumineuses. Effacez-les.")
    draft = file.with_name(f".{file.name}.tmp")
    with draft.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


def why_not_saved(error: Exception) -> str:
    """The cause and the remedy of a failure to write."""
    if isinstance(error, MecaError):
        return str(error)
    return (
        f"Impossible d’écrire dans le dossier {FOLDER}. Il est en lecture seule, ou le disque est "
        "plein : copiez le cours dans un dossier à vous."
    )


class Slot:
    """One question's record. `trouble` says why the last change could not be saved, if so."""

    def __init__(self, folder: Folder, notebook: str, key: str, name: str) -> None:
        self.folder, self._notebook, self._key, self._name = folder, notebook, key, name
        self.record, self.trouble = Record(name), ""

    def reload(self) -> None:
        """Read the record again, unless it holds something that the disk does not."""
        if not self.trouble:
            self.record = self.folder.read(self._notebook).get(self._key, Record(self._name))

    def save(self, entry: Any, verdict: str | None = None) -> None:
        """Keep what the boxes hold and, with a `verdict`, one more try unless it is a repeat."""
        self._change(entry, entry, verdict)

    def note_verdict(self, verdict: str) -> None:
        """Keep the verdict on an answer that is written in the notebook's own cell."""
        self.reload()
        self._change(self.record.entry, None, verdict)

    def _change(self, entry: Any, tried: Any, verdict: str | None) -> None:
        seen, record = self.record.entry, self.record
        last = [(attempt.entry, attempt.verdict) for attempt in record.attempts if attempt.verdict]
        new = (
            [Attempt(now(), tried, verdict)] if verdict and last[-1:] != [(tried, verdict)] else []
        )
        unsaved = [*(record.attempts if self.trouble else ()), *new]
        self.record = Record(self._name, entry, now(), record.attempts + new)
        try:
            with self.folder.changing(self._notebook) as found:
                kept = found.get(self._key, Record())
                attempts = kept.attempts + [a for a in unsaved if a not in kept.attempts]
                found[self._key] = changed = Record(self._name, entry, self.record.at, attempts)
                if kept.entry != seen:  # another kernel typed here meanwhile
                    changed.shelve(kept.entry, kept.at)
            self.record, self.trouble = changed, ""
        except (MecaError, OSError) as error:
            self.trouble = why_not_saved(error)


@cache
def this_folder() -> Folder | None:
    """The answers of the course that this kernel's notebook belongs to."""
    notebook = this_notebook()
    return Folder(root_of(notebook)) if notebook else None


def slot(key: str, name: str) -> Slot | None:
    """The record of a question of this kernel's notebook.

    Students' older copies of the lab import this function from here.
    """
    folder, notebook = this_folder(), this_notebook()
    return Slot(folder, name_of(notebook), key, name) if folder and notebook else None
