"""Bring a working folder up to today's course, with no loss of what a student wrote in it."""

import contextlib
import itertools
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from meca.course import editions, working_folder
from meca.course.editions import Marks
from meca.errors import MecaError

LEDGER = ".meca-cours.json"
NEW = "nouvelle version"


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
    originals = editions.originals()
    run = _Update(folder, editions.edition(originals))
    try:
        for name, content in originals.items():
            with run.attempt(name):
                run.hand_out(name, content)
    finally:
        run.ledger.save()
    return run.changes


class _Ledger:
    """The versions of each file that a folder was `given`.

    Without it, an unedited file of no release would pass for edited, and a deleted new version
    would come back. Nothing worse: a damaged one counts as empty.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.given: set[tuple[str, str]] = set()
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(path.read_bytes())
            self.given = {(str(name), str(version)) for name, version in record["given"]}
        self._read = self._text()

    @staticmethod
    def entry(name: str, marks: Marks) -> tuple[str, str]:
        return name, editions.digest(" ".join(marks))

    def _text(self) -> str:
        return json.dumps({"version": 1, "given": sorted(self.given)})

    def save(self) -> None:
        if self._text() != self._read:
            with contextlib.suppress(OSError):
                _replace(self.path, self._text().encode())


class _Update:
    def __init__(self, folder: Path, today: dict[str, Marks]) -> None:
        self.folder, self.today = folder, today
        self.releases = list(editions.releases().values())
        self.ledger = _Ledger(folder / LEDGER)
        self.changes = Changes()

    @contextlib.contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """A missing file stops everything; an outdated one is only reported."""
        path = self.folder / name
        try:
            yield
        except OSError as error:
            if not os.path.lexists(path):
                raise MecaError(
                    f"Impossible de créer {path} ({error.strerror}). "
                    "Choisissez un autre dossier de travail."
                ) from error
            self.changes.failed[path] = error.strerror or str(error)

    def hand_out(self, name: str, content: bytes) -> None:
        path, entry = self.folder / name, _Ledger.entry(name, self.today[name])
        if _create(path, content):
            self.changes.copied.append(path)
        elif (theirs := editions.marks(name, path.read_bytes())) == self.today[name]:
            pass
        elif self.is_unedited(name, theirs):
            _replace(path, content)
            self.changes.replaced.append(path)
        elif entry not in self.ledger.given and self.is_outdated(name, theirs):
            self.changes.beside[path] = self.put_beside(name, content)
        self.ledger.given.add(entry)

    def put_beside(self, name: str, content: bytes) -> Path:
        """Write a new version under the first of its names that holds nobody's work."""
        places = _names_beside(self.folder / name)
        while not _create(place := next(places), content):
            if not place.is_file():
                continue
            theirs = editions.marks(name, place.read_bytes())
            if theirs == editions.marks(name, content):
                break
            if self.is_unedited(name, theirs):
                _replace(place, content)
                break
        return place

    def is_unedited(self, name: str, marks: Marks) -> bool:
        shipped = (edition.get(name) for edition in [self.today, *self.releases])
        return marks in shipped or _Ledger.entry(name, marks) in self.ledger.given

    def is_outdated(self, name: str, marks: Marks) -> bool:
        """Whether an edited file may come from another version than today's."""
        today = self.today[name]
        if any(given == name for given, _ in self.ledger.given):
            return True
        past = [edition[name] for edition in self.releases if name in edition]
        if not past:  # it may be the student's own file, which a new one is named like
            return 2 * len(set(marks) & set(today)) <= len(today)
        shared = len({*marks} & {*today})
        return any(version != today and len({*marks} & {*version}) >= shared for version in past)


def _names_beside(path: Path) -> Iterator[Path]:
    yield path.with_stem(f"{path.stem} ({NEW})")
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem} ({NEW} {number})")


def _create(path: Path, content: bytes) -> bool:
    """Write a file, unless something has its name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if os.path.lexists(path):
        return False
    _replace(path, content)
    return True


def _replace(path: Path, content: bytes) -> None:
    """In one step: half a file would be taken for the student's own ever after."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
