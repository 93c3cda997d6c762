"""The format of kept answers: plain data, checked when read, and merged without loss."""

import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from meca.errors import MecaError

FORMAT, VERSION = "meca-reponses", 1
MAX_BYTES = 5_000_000
MAX_TEXT = 20_000  # characters in one box
MAX_NAME = 200  # characters in a student's name, or in a title
PAD = "/brouillon"  # after a question's key, for the lines of its scratch pad
UNSAFE = r'/\\:*?"<>|\x00-\x1f\ud800-\udfff'  # in a file's name, on some system
_SEGMENT = re.compile(f"[^.{UNSAFE}][^{UNSAFE}]{{0,119}}")


class TooRecent(MecaError):
    """A file from a later release: it is sound, and must be left alone."""


@dataclass(frozen=True)
class Attempt:
    """An entry and its verdict. An entry that was never checked has None, and so has Python."""

    at: str
    entry: Any
    verdict: str | None


@dataclass
class Record:
    """What a question's boxes hold now, since when, and all that they held before."""

    name: str = ""
    entry: Any = None
    at: str = ""
    attempts: list[Attempt] = field(default_factory=list)

    @property
    def verdicts(self) -> list[str]:
        """One for each try."""
        return [attempt.verdict for attempt in self.attempts if attempt.verdict]

    def copy(self) -> "Record":
        """One that can be changed without changing this one."""
        return Record(self.name, self.entry, self.at, list(self.attempts))

    def shelve(self, entry: Any, at: str) -> None:
        """Keep among the attempts an entry that another one is about to replace."""
        known = [self.entry, *(attempt.entry for attempt in self.attempts)]
        if texts(entry) and entry not in known:
            self.attempts.append(Attempt(at, entry, None))

    def merge(self, other: "Record") -> None:
        """Take the other's attempts, and its entry if that is the later one."""
        known = set(map(repr, self.attempts))
        self.attempts += [attempt for attempt in other.attempts if repr(attempt) not in known]
        older = other.entry, other.at
        if texts(other.entry) and (other.at > self.at or not texts(self.entry)):
            older, self.entry, self.at = (self.entry, self.at), other.entry, other.at
        self.shelve(*older)
        self.attempts.sort(key=lambda attempt: attempt.at)
        self.name = self.name or other.name


Answers = dict[str, dict[str, Record]]  # notebook → question → record


class Author(NamedTuple):
    """The name that a student typed, and a random identity that tells namesakes apart."""

    name: str = ""
    id: str = ""


class Contents(NamedTuple):
    """A file. Only a download has an `author`, and the `titles` of its notebooks."""

    answers: Answers
    author: Author
    titles: dict[str, str]


def now() -> str:
    """The time, in a form that sorts."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def later(at: str, than: str) -> str:
    """The time `at`, or the instant after `than` if the clock has been set back since.

    >>> later("2020-01-01T00:00:00.000+00:00", "2026-01-15T09:30:12.000+00:00")
    '2026-01-15T09:30:12.001+00:00'
    """
    with suppress(ValueError, OverflowError):  # `than` may be empty, or come from an edited file
        following = datetime.fromisoformat(than) + timedelta(milliseconds=1)
        return max(at, following.isoformat(timespec="milliseconds"))
    return at


def texts(entry: Any) -> list[str]:
    """The boxes of an entry that are not empty."""
    if isinstance(entry, list):
        return [text for item in entry for text in texts(item)]
    return [entry] if entry and entry.strip() else []


def lines(entry: Any) -> list[str]:
    """The lines of a scratch pad, with the blank ones, whatever a file holds."""
    is_flat = isinstance(entry, list) and all(isinstance(item, str) for item in entry)
    return list(entry) if is_flat else texts(entry)


def is_entry(entry: Any, depth: int = 3) -> bool:
    """Whether a value is texts in nested lists, as a field makes them."""
    if isinstance(entry, list):
        return depth > 0 and len(entry) <= 50 and all(is_entry(item, depth - 1) for item in entry)
    return isinstance(entry, str) and len(entry) <= MAX_TEXT


def dumps(
    answers: Answers, author: Author | None = None, titles: dict[str, str] | None = None
) -> str:
    """The text of a file."""
    data: dict[str, object] = {"format": FORMAT, "version": VERSION}
    if author:
        data["student"] = author._asdict()
    if titles:
        data["titles"] = titles
    data["notebooks"] = {
        notebook: {key: asdict(record) for key, record in records.items()}
        for notebook, records in answers.items()
    }
    text = json.dumps(data, ensure_ascii=False)
    return text.encode("utf-8", "backslashreplace").decode() + "\n"  # half a pair of surrogates


def loads(content: bytes) -> Answers:
    """The answers of a file."""
    return parse(content).answers


def parse(content: bytes) -> Contents:
    """All that a file holds; a French error says why it is not one of answers."""
    if len(content) > MAX_BYTES:
        raise MecaError(
            f"Ce fichier dépasse {MAX_BYTES // 10**6} Mo : ce ne sont pas des réponses."
        )
    advice = "Choisissez le fichier obtenu avec « Télécharger mes réponses »."
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        raise MecaError(f"Ce fichier n’est pas du JSON, ou il est tronqué. {advice}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        what = (
            "est un notebook"
            if isinstance(data, dict) and "cells" in data
            else "n’a pas de réponses"
        )
        raise MecaError(f"Ce fichier {what}. {advice}")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise TooRecent(
            "Ces réponses viennent d’une version plus récente de meca. Mettez-le à jour."
        )
    try:
        _require(data["version"] == VERSION and len(data["notebooks"]) <= 500)
        answers = {
            _notebook(notebook): {key: _record(**record) for key, record in records.items()}
            for notebook, records in data["notebooks"].items()
        }
        student, titles = data.get("student", {}), data.get("titles", {})
        author = Author(student.get("name", ""), student.get("id", ""))
        for text in (*author, *titles.values()):
            _require(isinstance(text, str) and len(text) <= MAX_NAME)
        return Contents(answers, author, titles)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise MecaError(f"Ce fichier de réponses est abîmé. {advice}") from None


def is_notebook_name(name: str) -> bool:
    """Whether a name can be a path inside the answers' folder, on any system."""
    parts = name.split("/")
    return len(parts) <= 4 and all(_SEGMENT.fullmatch(part) for part in parts)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _notebook(name: str) -> str:
    _require(is_notebook_name(name))
    return name


def _record(name: Any, entry: Any, at: Any, attempts: Any) -> Record:
    record = Record(name, entry, at, [Attempt(**attempt) for attempt in attempts])
    _require(isinstance(name, str))
    for item in (Attempt(at, entry, None), *record.attempts):
        _require(isinstance(item.at, str) and (item.entry is None or is_entry(item.entry)))
        _require(item.verdict is None or bool(re.fullmatch(r"[a-z_]{1,30}", item.verdict)))
    return record
