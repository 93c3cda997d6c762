"""Answers in a browser: the usual files, which the worker copies to the browser's storage."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from meca.errors import MecaError
from meca.fields import records
from meca.fields.records import Author
from meca.fields.stores import Change, Folder, Store

Files = dict[str, str]  # the text of each, by its name in the folder of answers

_REFUSED = (
    "Ce navigateur refuse de la garder. Téléchargez vos réponses, en bas de la page, avant de "
    "la fermer."
)


class BrowserFolder(Folder):
    """A folder in one tab's memory. While `is_ahead`, the browser's storage lacks a change."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self.is_ahead = False
        self._is_refused = False
        self._unstored: set[str] = set()

    def change(self, notebook: str, change: Change) -> None:
        super().change(notebook, change)
        self.is_ahead = True
        self._unstored.add(notebook)
        if self._is_refused:
            self.troubles[notebook] = _REFUSED

    def clear(self, notebook: str) -> None:
        super().clear(notebook)
        self.is_ahead = True

    def sign(self, author: Author) -> None:
        super().sign(author)
        self.is_ahead = True

    def combine(self, base: Files, stored: Files) -> Files:
        """Take in what other tabs have `stored` since `base`; return the files to store."""
        found = (file for file in self.path.rglob("*") if file.is_file())
        ours = {file.relative_to(self.path).as_posix(): file.read_text("utf-8") for file in found}
        result = {}
        for name in ours.keys() | stored.keys():
            text = _combined(base.get(name), ours.get(name), stored.get(name))
            file = self.path / name
            if text is None:
                file.unlink(missing_ok=True)
                continue
            result[name] = text
            if text != ours.get(name):
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(text, "utf-8")
        return result

    def note_stored(self, is_stored: bool) -> None:
        """Hear whether the browser took the files."""
        self._is_refused = not is_stored
        if is_stored:
            self._unstored.clear()
            self.troubles = {name: why for name, why in self.troubles.items() if why != _REFUSED}
        else:
            self.troubles |= dict.fromkeys(self._unstored, _REFUSED)

    @contextmanager
    def _lock(self) -> Iterator[None]:
        """No other process sees this folder."""
        self.path.mkdir(parents=True, exist_ok=True)
        yield


def _combined(base: str | None, ours: str | None, theirs: str | None) -> str | None:
    """A file that two tabs may have changed, or deleted. An answer outweighs a deletion."""
    if ours == base:
        return theirs
    if theirs in (base, ours):
        return ours
    if ours is None or theirs is None:
        return ours or theirs
    try:
        files = [records.loads(text.encode()) for text in (theirs, ours)]
    except records.TooRecent:
        return theirs
    except MecaError:
        return ours
    both = Store()
    for answers in files:
        both.merge(answers)
    merged = {notebook: both.read(notebook) for notebook in files[0] | files[1]}
    return records.dumps(merged) if merged else theirs
