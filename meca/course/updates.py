"""Bring a working folder up to today's course, with no loss of what a student wrote in it."""

import contextlib
import itertools
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from meca import files
from meca.course import editions, working_folder
from meca.course.editions import Marks
from meca.errors import MecaError

LEDGER = ".meca-cours.json"
NEW = "nouvelle version"
Found = Literal["missing", "current", "earlier", "edited"]


@dataclass
class Changes:
    """What an update did, as paths in the working folder."""

    copied: list[Path] = field(default_factory=list)
    replaced: list[Path] = field(default_factory=list)
    beside: dict[Path, Path] = field(default_factory=dict)  # edited file → its new version
    failed: dict[Path, str] = field(default_factory=dict)  # file → why it is out of date

    def lines(self, folder: Path) -> Iterator[str]:
        """The same, for the student."""
        if self.copied:
            yield f"Fichiers du cours copiés : {len(self.copied)}."
        for path in self.replaced:
            yield f"Mis à jour : {path.relative_to(folder)}"
        for path, new in self.beside.items():
            yield (
                f"Vous avez modifié {path.relative_to(folder)}, qui reste tel quel. "
                f"Sa nouvelle version est à côté : « {new.name} »."
            )
        for path, cause in self.failed.items():
            yield (
                f"Attention : {path.relative_to(folder)} n’a pas pu être mis à jour ({cause}). "
                "Vérifiez vos droits et la place sur le disque."
            )


def update(folder: Path) -> Changes:
    """Copy what `folder` lacks, replace what is outdated, and spare what was edited."""
    if folder.exists() and not folder.is_dir():
        raise MecaError(f"{folder} est un fichier. Donnez le nom d’un dossier de travail.")
    if folder.resolve().is_relative_to(working_folder.source().resolve()):
        raise MecaError(f"{folder} est dans le cours d’origine. Choisissez un autre dossier.")
    run = _Update(folder)
    try:
        for name, content in editions.originals().items():
            run.hand_out(name, content)
    finally:
        run.save()
    return run.changes


class _Update:
    """`given` is the ledger: the versions of each file that the folder was given.

    Without it, an unedited file of no release would pass for edited, and a deleted new version
    would come back. Nothing worse: a damaged one counts as empty.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.changes = folder, Changes()
        self.releases = list(editions.releases().values())
        self.given: set[tuple[str, str]] = set()
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads((folder / LEDGER).read_bytes())
            self.given = {(str(name), str(version)) for name, version in record["given"]}
        self._saved = set(self.given)

    def save(self) -> None:
        if self.given != self._saved:
            text = json.dumps({"version": 1, "given": sorted(self.given)})
            with contextlib.suppress(OSError):
                files.write(self.folder / LEDGER, text.encode())

    def hand_out(self, name: str, content: bytes) -> None:
        """A missing file stops everything; an outdated one is only reported."""
        path, today = self.folder / name, editions.marks(name, content)
        try:
            found = self.put(path, name, content)
            if found == "missing":
                self.changes.copied.append(path)
            elif found == "earlier":
                self.changes.replaced.append(path)
            elif found == "edited" and self.is_outdated(path, name, today):
                self.changes.beside[path] = self.put_beside(path, name, content)
            self.given.add(_entry(name, today))
        except OSError as error:
            if not os.path.lexists(path):
                raise MecaError(
                    f"Impossible de créer {path} ({error.strerror}). "
                    "Choisissez un autre dossier de travail."
                ) from error
            self.changes.failed[path] = error.strerror or str(error)

    def put(self, place: Path, name: str, content: bytes) -> Found:
        """Write today's version unless that place holds someone's work; tell what it held."""
        if not os.path.lexists(place):
            place.parent.mkdir(parents=True, exist_ok=True)
            files.write(place, content)  # half a file would pass for the student's own ever after
            return "missing"
        theirs = editions.marks(name, place.read_bytes())
        if theirs == editions.marks(name, content):
            return "current"
        released = (edition.get(name) for edition in self.releases)
        if theirs in released or _entry(name, theirs) in self.given:
            files.write(place, content)
            return "earlier"
        return "edited"

    def put_beside(self, path: Path, name: str, content: bytes) -> Path:
        """Write a new version under the first of its names that holds nobody's work."""
        places = (p for p in _names_beside(path) if p.is_file() or not os.path.lexists(p))
        return next(place for place in places if self.put(place, name, content) != "edited")

    def is_outdated(self, path: Path, name: str, today: Marks) -> bool:
        """Whether an edited file may come from another version than today's."""
        if any(given == name for given, _ in self.given):
            return _entry(name, today) not in self.given
        theirs = set(editions.marks(name, path.read_bytes()))
        shared = len(theirs & {*today})
        past = [edition[name] for edition in self.releases if name in edition]
        if not past:  # it may be the student's own file, which a new one is named like
            return 2 * shared <= len(today)
        return any(version != today and len(theirs & {*version}) >= shared for version in past)


def _entry(name: str, marks: Marks) -> tuple[str, str]:
    return name, editions.digest(" ".join(marks))


def _names_beside(path: Path) -> Iterator[Path]:
    yield path.with_stem(f"{path.stem} ({NEW})")
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem} ({NEW} {number})")
