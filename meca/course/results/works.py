"""A class's judged answers: entries, by student, by question and by sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from meca.checking.findings import UNCOUNTED

PRACTICE = "Entraînement libre"
UNJUDGED = "unjudged"


class JudgedEntry(NamedTuple):
    """An entry and its finding. `message` and its `gist` are Markdown, and `echo` LaTeX.

    `faults` pairs the id of each fault that was told, the likeliest first, with its words.
    """

    at: str
    entry: Any
    kind: str
    message: str = ""
    echo: str = ""
    gist: str = ""
    faults: Sequence[Sequence[str]] = ()

    @property
    def counts(self) -> bool:
        """Whether it was read and judged."""
        return self.kind not in (*UNCOUNTED, UNJUDGED)

    @property
    def is_wrong(self) -> bool:
        """Whether it was judged, and is neither right nor a reasoning."""
        return self.counts and self.kind not in ("correct", "open")


@dataclass
class Work:
    """A student's tries at one question. `draw` names it, where a row pools several."""

    student: str
    tries: list[JudgedEntry]
    draw: str = ""


class Slip(NamedTuple):
    """A student's first false line in a scratch pad. `subject` is its first member, in LaTeX."""

    student: str
    number: int
    subject: str
    line: JudgedEntry


@dataclass
class Row:
    """A question, with its Markdown; or a skill, for draws that students chose themselves."""

    name: str
    statement: str = ""
    expected: str = ""
    works: list[Work] = field(default_factory=list)
    pads: int = 0  # how many students wrote in its scratch pad
    slips: list[Slip] = field(default_factory=list)


@dataclass
class MarkSheet:
    """A notebook, a draw that was set, or free practice."""

    title: str
    rows: dict[str, Row] = field(default_factory=dict)
