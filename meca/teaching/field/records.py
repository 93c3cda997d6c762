"""The format of kept answers: plain data, checked when read, and merged without loss."""

import json
import re
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from meca.errors import MecaError

FORMAT, VERSION = "meca-reponses", 1
MAX_BYTES = 5_000_000
MAX_TEXT = 20_000  # characters in one box
_SEGMENT = re.compile(r'[^./\\:*?"<>|\x00-\x1f][^/\\:*?"<>|\x00-\x1f]{0,119}')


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

    def shelve(self, entry: Any, at: str) -> None:
        """Keep among the attempts an entry that another one is about to replace."""
        if entry not in (self.entry, *(attempt.entry for attempt in self.attempts)) and texts(
            entry
        ):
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


def now() -> str:
    """The time, in a form that sorts."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def texts(entry: Any) -> list[str]:
    """The boxes of an entry that are not empty."""
    if isinstance(entry, list):
        return [text for item in entry for text in texts(item)]
    return [entry] if entry and entry.strip() else []


def is_entry(entry: Any, depth: int = 3) -> bool:
    """Whether a value is texts in nested lists, as a field makes them."""
    if isinstance(entry, list):
        return depth > 0 and len(entry) <= 50 and all(is_entry(item, depth - 1) for item in entry)
    return isinstance(entry, str) and len(entry) <= MAX_TEXT


def dumps(answers: Answers) -> str:
    """The text of a file."""
    notebooks = {
        notebook: {key: asdict(record) for key, record in records.items()}
        for notebook, records in answers.items()
    }
    text = json.dumps(
        {"format": FORMAT, "version": VERSION, "notebooks": notebooks}, ensure_ascii=False
    )
    return text.encode("utf-8", "backslashreplace").decode() + "\n"  # half a pair of surrogates


def loads(content: bytes) -> Answers:
    """The answers of a file; a French error says why it is not one."""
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
        return {
            _notebook(notebook): {key: _record(**record) for key, record in records.items()}
            for notebook, records in data["notebooks"].items()
        }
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
    _require(is_notebook_name(name) and name.isprintable())
    return name


def _record(name: Any, entry: Any, at: Any, attempts: Any) -> Record:
    record = Record(name, entry, at, [Attempt(**attempt) for attempt in attempts])
    _require(isinstance(name, str))
    for item in (Attempt(at, entry, None), *record.attempts):
        _require(isinstance(item.at, str) and (item.entry is None or is_entry(item.entry)))
        _require(item.verdict is None or bool(re.fullmatch(r"[a-z_]{1,30}", item.verdict)))
    return record
