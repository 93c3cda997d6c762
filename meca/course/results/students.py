"""Whose file is whose. An answer file holds no name: its own name and its folders tell."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath

from meca import french
from meca.course.results.files import Copy, Note
from meca.teaching.field.records import Answers, Record, texts

_MOODLE = re.compile(r"(.+?)_(\d+)_assignsubmission_")
_NOT_A_NAME = re.compile(
    r"(\.(json|txt|zip))+$|\(\d+\)|\d{4}-\d\d-\d\d(-\d\b)?"
    r"|\b((mes )?r[ée]ponses?|(cours-)?m[ée]ca|exercices|copie( de)?|copy|(version |v)\d+)\b",
    re.IGNORECASE,
)
_GROUP = 3  # a folder with so many names, or fresh starts on one notebook, is a group's


@dataclass
class Student:
    """`twin` is the student who handed in the very same answers, and who alone is counted."""

    name: str
    files: list[str] = field(default_factory=list)
    answers: Answers = field(default_factory=dict)
    twin: "Student | None" = None

    def take(self, files: Sequence[str], answers: Answers) -> None:
        """Add a hand-in."""
        self.files += files
        self.__dict__.pop("history", None)
        for notebook, records in answers.items():
            for key, record in records.items():
                self.answers.setdefault(notebook, {}).setdefault(key, Record()).merge(record)

    @cached_property
    def history(self) -> frozenset[tuple[str, ...]]:
        """Every try, with its millisecond: a later download holds all those of an earlier one."""
        return frozenset(
            (item.at, notebook, key, repr(item.entry))
            for notebook, records in self.answers.items()
            for key, record in records.items()
            for item in record.attempts or [record][: len(texts(record.entry))]
        )


def name_in(part: str) -> str:
    """What the name of a file or of a folder says of a person.

    >>> name_in("reponses-meca-2026-01-15 Léa Le-Gall (1).json"), name_in("reponses (2).json")
    ('Léa Le-Gall', '')
    >>> name_in("Léa Roux_4127_assignsubmission_file_")
    'Léa Roux'
    """
    part = unicodedata.normalize("NFC", part)
    if moodle := _MOODLE.match(part):
        return moodle[1]
    return " ".join(_NOT_A_NAME.sub(" ", part.replace("_", " ")).split()).strip(" -–.,")


def gather(copies: Sequence[Copy]) -> tuple[list[Student], list[Note]]:
    """The class in alphabetical order, and what was assumed about its files."""
    owners: dict[object, Student] = {}
    for copy, (owner, name) in zip(copies, _owners(copies), strict=True):
        owners.setdefault(owner, Student(name)).take([str(copy.path)], copy.answers)
    students = _without_repeats(list(owners.values()))
    notes = _tell_apart(students)
    students.sort(key=lambda student: _alphabetical(student.name))
    first: dict[object, Student] = {}
    for student in students:
        if len(student.files) > 1:
            text = f"Plusieurs fichiers, réunis sans doublon : {french.listing(student.files)}."
            notes.append(Note(student.name, text))
        typed = (repr(r.entry) for kept in student.answers.values() for r in kept.values())
        same = first.setdefault((student.history, frozenset(typed)), student)
        if student.history and same is not student:
            student.twin = same
            text = f"Doublon de {same.files[0]}, aux mêmes instants : il n’est compté qu’une fois."
            notes.append(Note(student.files[0], text))
    return students, notes


def _alphabetical(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), french.unaccented(name))


def _named_parts(copy: Copy) -> tuple[list[tuple[str, str]], PurePosixPath]:
    """The parts of a path that bear a name, each with its identity; and the hand-in's own path."""
    path = copy.path
    for notebook in copy.answers:  # a file of reponses/ itself is named after its notebook
        if f"/{path}".endswith(f"/{notebook}.json"):
            path = path.parents[notebook.count("/")]
            break
    named = []
    for rank, part in enumerate(path.parts, 1):
        if moodle := _MOODLE.match(part):
            return [(moodle[0], name_in(part))], path
        if name := name_in(part):
            named.append(("/".join(path.parts[:rank]), name))
    return named, path


def _owners(copies: Sequence[Copy]) -> list[tuple[str, str]]:
    """For each file, the outermost named folder that is not a whole group's, or else itself."""
    chains = [_named_parts(copy) for copy in copies]
    inside: dict[str, set[str]] = defaultdict(set)
    held = Counter(identity for named, _ in chains for identity, _ in named)
    for named, _ in chains:
        for rank, (identity, _) in enumerate(named):
            if below := [name for _, name in named[rank + 1 :]]:
                inside[identity].add(french.unaccented("/".join(below)))
    starts: dict[tuple[str, str], set[object]] = defaultdict(set)
    for copy, (named, _) in zip(copies, chains, strict=True):
        for notebook, records in copy.answers.items():
            start = min(Student("", answers={notebook: records}).history, default=None)
            for identity, _ in named if start else ():
                starts[identity, notebook].add(start)
    crowded = {identity for (identity, _), begun in starts.items() if len(begun) >= _GROUP}

    def is_group(identity: str) -> bool:
        names = len(inside[identity])
        holds_all = held[identity] == len(copies) and names > 1
        return not _MOODLE.match(identity) and (holds_all or names >= _GROUP or identity in crowded)

    return [
        next((part for part in named if not is_group(part[0])), (f"/{path}", ""))
        for named, path in chains
    ]


def _without_repeats(students: list[Student]) -> list[Student]:
    """Join a hand-in to the one that it continues, unless they bear two different names."""
    kept = []
    by_start: dict[object, list[Student]] = defaultdict(list)
    for student in sorted(students, key=lambda s: (not s.name, -len(s.history))):
        alike = by_start[min(student.history)] if student.history else []
        for other in alike:
            ours, theirs = ({*french.unaccented(s.name).split()} for s in (student, other))
            agree = ours <= theirs or theirs <= ours
            if agree and (student.history <= other.history or other.history <= student.history):
                other.name = student.name if ours and ours < theirs else other.name
                other.take(student.files, student.answers)
                break
        else:
            alike.append(student)
            kept.append(student)
    return kept


def _tell_apart(students: list[Student]) -> list[Note]:
    notes, by_name = [], defaultdict(list)
    for student in sorted(students, key=lambda student: _alphabetical(student.files[0])):
        by_name[french.unaccented(student.name)].append(student)
    for name, bearers in by_name.items():
        for rank, student in enumerate(bearers if len(bearers) > 1 or not name else [], 1):
            student.name = f"{student.name or 'Sans nom'} ({rank})"
            text = (
                "Un autre rendu porte ce nom, avec d’autres essais. S’ils sont d’une même "
                "personne, mettez-les dans un même sous-dossier."
                if name
                else "Renommez ce fichier du nom de son auteur."
            )
            notes.append(Note(student.files[0], f"Compté sous « {student.name} ». {text}"))
    return notes
