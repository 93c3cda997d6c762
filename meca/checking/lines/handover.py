"""From a true line that is the answer to the texts of the field's boxes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from meca.checking.judging.answers import Answer
from meca.checking.lines.marks import LineMark
from meca.checking.reading.entries import Braces, Grid, Line, Lines
from meca.checking.reading.text import Text
from meca.checking.reading.vocabulary import Vocabulary
from meca.errors import Unreadable


def as_answer(marks: Sequence[LineMark], parts: Sequence[Answer], names: Vocabulary) -> Any:
    """[rank of a block, its entry] if the field accepts the last line there; otherwise None.

    The field reads it with its own names, among which no named quantity is.
    """
    if not marks or marks[-1].finding.kind != "correct" or not marks[-1].chains[-1].signs:
        return None
    sides = [member.readings[0].value for member in marks[-1].chains[-1].members]
    subjects = [part.criteria.subject for part in parts]
    named = [rank for rank, subject in enumerate(subjects) if any(subject is x for x in sides)]
    for rank in named or range(len(parts)):
        for entry in _entries(marks, parts[rank]):
            with suppress(Unreadable):
                if parts[rank].accepts(parts[rank].read(entry, names)):
                    return [rank, entry]
    return None


def _entries(marks: Sequence[LineMark], part: Answer) -> Iterator[Any]:
    shape, chain = part.shape, marks[-1].chains[-1]
    last = chain.members[-1].typed
    if isinstance(shape, Lines):
        true = [x for mark in marks if mark.finding.kind == "correct" for x in mark.chains]
        plain = [x for x in true if not any(member.quantities for member in x.members[-2:])]
        rows = [" = ".join(member.typed for member in x.members[-2:]) for x in plain]
        if plain and plain[-1] is chain:
            yield rows[-len(part.value) :]
    elif isinstance(shape, Braces):
        if found := re.fullmatch(r"\{(.*);(.*)\}_?\{?([\w']*)\}?", last):
            yield [text.strip() for text in found.groups()]
    elif isinstance(shape, Grid):
        text = Text.of(last)
        table = [row.items() for row in text[: text.group_end()].items()]
        if [len(row) for row in table] == [shape.columns] * shape.rows:
            yield [[box.quoted for box in row] for row in table]
    elif shape.layout().get("nature") == "condition":
        yield f"{chain.members[-2].typed} {chain.signs[-1]} {last}"
    elif isinstance(shape, Line) and not chain.members[-1].quantities:
        yield last
