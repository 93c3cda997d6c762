"""The answers of the notebook that this process runs, and each question's place among them."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from IPython import get_ipython

from meca.fields import records
from meca.fields.location import name_of, root_of
from meca.fields.records import Attempt, Record
from meca.fields.stores import Folder, Records, Store


class Slot:
    """One question's place in a store. `record` is what it held when last read or changed."""

    def __init__(self, store: Store, notebook: str, key: str, name: str) -> None:
        self.store, self.notebook, self.key, self.name = store, notebook, key, name
        self.record = Record(name)

    @property
    def trouble(self) -> str:
        """Why the last change is on no disk, if so."""
        return self.store.troubles.get(self.notebook, "")

    def pad(self) -> "Slot":
        """The place of the same question's scratch pad."""
        return Slot(self.store, self.notebook, self.key + records.PAD, self.name)

    def reload(self) -> None:
        """Read the record again."""
        self.record = self.store.read(self.notebook).get(self.key, Record(self.name))

    def save(self, entry: Any, verdict: str | None = None) -> None:
        """Keep what the boxes hold and, with a `verdict`, one more try unless it is a repeat."""
        self.save_draft(entry, records.later(records.now(), self.record.at), self.record.at)
        if verdict:
            self.note_verdict(verdict, entry)

    def save_draft(self, entry: Any, at: str, seen: str) -> None:
        """Keep an entry that was typed at the time `at`, over the record of the time `seen`.

        If the record has changed since, the later entry fills the boxes and the other is shelved.
        """

        def change(found: Records) -> None:
            kept = found.get(self.key, Record())
            if kept.entry == entry:
                return
            record = found[self.key] = kept.copy()
            if kept.at != seen and kept.at > at:
                record.shelve(entry, at)
                return
            record.name, record.entry, record.at = self.name, entry, _last(at, found)
            if kept.at != seen:
                record.shelve(kept.entry, kept.at)

        self.store.change(self.notebook, change)
        self.reload()

    def note_verdict(self, verdict: str, entry: Any = None, at: str = "") -> None:
        """Keep one more try, unless it repeats the last. An answer in Python has no `entry`."""

        def change(found: Records) -> None:
            record = found.get(self.key, Record(self.name)).copy()
            tries = [(one.entry, one.verdict) for one in record.attempts if one.verdict]
            if tries[-1:] != [(entry, verdict)]:
                record.at = _last(at or records.now(), found)
                record.attempts.append(Attempt(record.at, entry, verdict))
                found[self.key] = record

        self.store.change(self.notebook, change)
        self.reload()

    def note_entry(self, entry: Any) -> None:
        """Keep an entry among the earlier ones, without making a try of it."""

        def change(found: Records) -> None:
            record = found[self.key] = found.get(self.key, Record(self.name)).copy()
            if all(attempt.entry != entry for attempt in record.attempts):
                record.attempts.append(Attempt(record.at, entry, None))

        self.store.change(self.notebook, change)
        self.reload()


def _last(at: str, found: Records) -> str:
    """A time that comes after all those of a notebook, whatever the clock says."""
    return records.later(at, max((record.at for record in found.values()), default=""))


@dataclass
class Notebook:
    """A notebook's answers: the store that holds them, and their name in it."""

    store: Store
    name: str

    def slot(self, key: str, name: str) -> Slot:
        """The place of a question, or of a setting."""
        return Slot(self.store, self.name, key, name)


_given: Notebook | None = None


def use(notebook: Notebook | None) -> None:
    """Keep this process's answers there, rather than beside its kernel's notebook."""
    global _given
    _given = notebook


def current() -> Notebook | None:
    """Where this process keeps answers. A script or a projection keeps none."""
    return _given or _of_kernel()


def slot(key: str, name: str) -> Slot | None:
    """The place of a question of the current notebook."""
    notebook = current()
    return notebook.slot(key, name) if notebook else None


def this_folder() -> Folder | None:
    """The answers of the course that the current notebook belongs to, if they are on a disk."""
    notebook = current()
    return notebook.store if notebook and isinstance(notebook.store, Folder) else None


@cache
def _of_kernel() -> Notebook | None:
    path = this_notebook()
    return Notebook(Folder(root_of(path)), name_of(path)) if path else None


@cache
def this_notebook() -> Path | None:
    """The notebook that this kernel was started for, if Jupyter has said which."""
    shell = get_ipython()
    name = shell and (shell.user_ns.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME"))
    if not name or not name.endswith(".ipynb") or os.environ.get("MECA_FIGURES") == "still":
        return None
    return Path(name) if Path(name).is_absolute() else Path(shell.starting_dir, Path(name).name)
