"""The class: each student once, with all the files that they handed in."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from meca import french
from meca.course.results.files import Copy, Note
from meca.course.results.owners import History, agree, history, owners, words
from meca.fields.records import Answers, Record


@dataclass
class Student:
    """`twin` is the student who handed in the very same answers, and who alone is counted."""

    name: str
    copies: list[Copy] = field(default_factory=list)
    answers: Answers = field(default_factory=dict)
    twin: "Student | None" = None

    def take(self, copies: Sequence[Copy]) -> None:
        """Add files."""
        self.copies += copies
        self.__dict__.pop("history", None)
        for copy in copies:
            for notebook, records in copy.answers.items():
                for key, record in records.items():
                    self.answers.setdefault(notebook, {}).setdefault(key, Record()).merge(record)

    @property
    def files(self) -> list[str]:
        """Their paths."""
        return [str(copy.path) for copy in self.copies]

    @property
    def identities(self) -> set[str]:
        """Those that their downloads bear: one for each folder that they worked in."""
        return {copy.author.id for copy in self.copies} - {""}

    @property
    def titles(self) -> dict[str, str]:
        """Those of their notebooks."""
        return {name: title for copy in self.copies for name, title in copy.titles.items()}

    @cached_property
    def history(self) -> History:
        """Every try."""
        return history(self.answers)


def gather(copies: Sequence[Copy]) -> tuple[list[Student], list[Note]]:
    """The class in alphabetical order, and what was assumed about its files."""
    found, notes = owners(copies)
    by_key: dict[object, Student] = {}
    for copy, owner in zip(copies, found, strict=True):
        by_key.setdefault(owner.key, Student(owner.name)).take([copy])
    students = _without_repeats(list(by_key.values()))
    notes += _tell_apart(students)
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
    return students, notes + _shared_folders(students)


def _alphabetical(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), french.unaccented(name))


def _without_repeats(students: list[Student]) -> list[Student]:
    """Join a hand-in to the one that it continues, unless they bear two different names."""
    kept: list[Student] = []
    for student in sorted(students, key=lambda s: (not s.name, -len(s.history))):
        same = next((other for other in kept if _are_one(student, other)), None)
        if same is None:
            kept.append(student)
            continue
        same.name = max(same, student, key=_how_sure).name
        same.take(student.copies)
    return kept


def _are_one(student: Student, other: Student) -> bool:
    shorter, longer = sorted((student.history, other.history), key=len)
    continues = bool(shorter) and shorter <= longer
    is_same_folder = not student.identities.isdisjoint(other.identities)
    return (continues or is_same_folder) and agree(student.name, other.name)


def _how_sure(student: Student) -> tuple[bool, int]:
    """Of two typed names, the fuller is better; of two paths, "Léa" rather than "Léa corrigé"."""
    length = len(words(student.name))
    is_typed = any(copy.author.name for copy in student.copies)
    return bool(length), length if is_typed else -length


def _shared_folders(students: list[Student]) -> list[Note]:
    by_identity = defaultdict(list)
    for student in students:
        for identity in student.identities if not student.twin else ():
            by_identity[identity].append(student.name)
    text = "Leurs réponses viennent d’un même dossier de travail. Chaque nom est compté à part."
    return [Note(french.listing(names), text) for names in by_identity.values() if len(names) > 1]


def _tell_apart(students: list[Student]) -> list[Note]:
    notes, by_name = [], defaultdict(list)
    for student in sorted(students, key=lambda student: _alphabetical(student.files[0])):
        by_name[french.unaccented(student.name)].append(student)
    for name, bearers in by_name.items():
        for rank, student in enumerate(bearers if len(bearers) > 1 or not name else [], 1):
            student.name = f"{student.name or 'Sans nom'} ({rank})"
            text = (
                "Un autre rendu porte ce nom, avec d’autres essais. S’ils sont d’une même "
                "personne, mettez-les dans un même sous-dossier, à son nom."
                if name
                else "Renommez ce fichier du nom de son auteur."
            )
            notes.append(Note(student.files[0], f"Compté sous « {student.name} ». {text}"))
    return notes
