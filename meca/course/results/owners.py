"""Whose file is whose. A download says so itself; for an older or unsigned one, its path does."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from meca import french
from meca.course.results.files import Copy, Note
from meca.fields.records import PAD, Answers, texts

# Moodle names a folder, or begins a file's name, with a student or a team and their number.
_MOODLE = re.compile(r"(.+?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext)?_?")
_ANONYMOUS = re.compile(r"\bParticipant\S*$")
_SIGNED = re.compile(r"reponses-meca-\d{4}-\d\d-\d\d[ _](.+)")
_NOT_A_NAME = re.compile(
    r"(\.(json|txt|zip))+$|\(\d+\)|\d{4}-\d\d-\d\d(-\d\b)?"
    r"|\b((mes )?r[ée]ponses?|(cours-)?m[ée]ca|exercices|copie( de)?|copy|(version |v)\d+)\b",
    re.IGNORECASE,
)
_PARTICLES = {"de", "du", "des", "le", "la", "van", "von", "der", "da", "dos", "el", "al", "ben"}
_GROUP = 3  # a folder with so many names, or so many unrelated files, is a group's

History = frozenset[tuple[str, ...]]


class Owner(NamedTuple):
    """Files with the same `key` are one student's."""

    key: object
    name: str


def history(answers: Answers) -> History:
    """Every try, with its millisecond: a later download holds all those of an earlier one."""
    return frozenset(
        (item.at, notebook, key, repr(item.entry))
        for notebook, records in answers.items()
        for key, record in records.items()
        if record.attempts or not key.endswith(PAD)  # a scratch pad keeps changing
        for item in record.attempts or [record][: len(texts(record.entry))]
    )


def words(name: str) -> frozenset[str]:
    """A name, whatever its order, case, accents and hyphens."""
    return frozenset(re.findall(r"\w+", french.unaccented(name)))


def agree(one: str, other: str) -> bool:
    """Whether two names may be one person's, as "ROUX Léa" and "Lea" may."""
    return words(one) <= words(other) or words(other) <= words(one)


def name_in(part: str) -> str:
    """What the name of a file or of a folder says of a person.

    >>> name_in("reponses-meca-2026-01-15 Léa Le-Gall (1).json"), name_in("reponses (2).json")
    ('Léa Le-Gall', '')
    """
    return " ".join(_NOT_A_NAME.sub(" ", part.replace("_", " ")).split()).strip(" -–.,")


class _Step(NamedTuple):
    """A part of a path that bears a name. `place` is the path down to it."""

    place: tuple[str, ...]
    name: str
    is_moodle: bool = False
    is_anonymous: bool = False


@dataclass
class _Place:
    """What lies in a named folder, or is a named file."""

    copies: int = 0
    inside: set[str] = field(default_factory=set)  # the names of its files and subfolders
    signed: set[str] = field(default_factory=set)  # the names that students typed
    starts: dict[str, set[object]] = field(default_factory=lambda: defaultdict(set))

    @property
    def unrelated(self) -> int:
        """The most files that begin one notebook each in their own way."""
        return max(map(len, self.starts.values()), default=0)

    @property
    def has_one_signer(self) -> bool:
        return all(agree(one, other) for one in self.signed for other in self.signed)


def owners(copies: Sequence[Copy]) -> tuple[list[Owner], list[Note]]:
    """The owner of each file, and what is surprising about it."""
    layout = _Layout(copies)
    found, notes = [], []
    for copy in copies:
        signed = _signed(copy)
        owner = layout.of_signed(copy, signed) if signed else layout.of_unsigned(copy)
        found.append(owner)
        if signed and not agree(signed, owner.name) and not layout.is_anonymous(copy):
            notes.append(Note(str(copy.path), f"Rendu par {owner.name}, mais signé « {signed} »."))
    return found, notes


def _signed(copy: Copy) -> str:
    """The name that the student typed. Earlier releases put it in the file's name alone."""
    in_name = _SIGNED.search(copy.path.name)
    name = copy.author.name.strip() or (name_in(in_name[1]) if in_name else "")
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _hand_in(copy: Copy) -> tuple[str, ...]:
    """A file's path. One from reponses/ itself is named after its notebook: its folder counts."""
    for notebook in copy.answers:
        if f"/{copy.path}".endswith(f"/{notebook}.json") and not copy.author.id:
            return copy.path.parents[notebook.count("/")].parts
    return copy.path.parts


def _steps(copy: Copy) -> list[_Step]:
    steps: list[_Step] = []
    above: tuple[str, ...] = ()
    for part in _hand_in(copy):
        part = unicodedata.normalize("NFC", part)
        if moodle := _MOODLE.match(part):  # the folders above it do not matter
            label, number = " ".join(moodle[1].replace("_", " ").split()), moodle[2]
            is_anonymous = bool(number and _ANONYMOUS.search(label))
            above = (label, number or "")
            steps = [
                _Step(above, f"{label} {number}" if is_anonymous else label, True, is_anonymous)
            ]
            part = part[moodle.end() :]
        above += (part,)
        if name := name_in(part):
            steps.append(_Step(above, name))
    return steps


class _Layout:
    """The folders of all that was handed in, each of which is a student's or a group's."""

    def __init__(self, copies: Sequence[Copy]) -> None:
        self._total = len(copies)
        self._steps = {copy.path: _steps(copy) for copy in copies}
        self._places: dict[tuple[str, ...], _Place] = defaultdict(_Place)
        self._with_files: set[tuple[str, ...]] = set()  # folders that directly hold a named file
        for copy in copies:
            self._enter(copy)
        # A name that several folders hold, such as "Devoir Maison", is nobody's.
        held = Counter(words(name) for place in self._places.values() for name in place.inside)
        self._common = {name for name, count in held.items() if count > 1}
        # An assignment is handed in either by students or by teams, and Moodle does not say which.
        self._moodle_names_students = any(
            agree(step.name, signed) and self._places[step.place].has_one_signer
            for steps in self._steps.values()
            for step in steps
            for signed in self._places[step.place].signed
            if step.is_moodle
        )

    def _enter(self, copy: Copy) -> None:
        steps, signed = self._steps[copy.path], _signed(copy)
        starts = {n: min(history({n: kept}), default=None) for n, kept in copy.answers.items()}
        for rank, step in enumerate(steps):
            place = self._places[step.place]
            place.copies += 1
            place.inside.update(below.name for below in steps[rank + 1 : rank + 2])
            place.signed.update([signed] if signed else [])
            for notebook, start in starts.items():
                place.starts[notebook].update([start] if start else [])
        if steps and steps[-1].place[-1].lower().endswith(".json"):
            self._with_files.add(steps[-1].place[:-1])

    def is_anonymous(self, copy: Copy) -> bool:
        """Whether Moodle hid its author from the teacher."""
        return any(step.is_anonymous for step in self._steps[copy.path])

    def of_signed(self, copy: Copy, signed: str) -> Owner:
        """The student who signed, under the name that the teacher knows them by."""
        name, home = signed, None
        for step in self._steps[copy.path]:
            is_alone = self._places[step.place].has_one_signer
            if step.is_anonymous:
                return Owner((step.place, is_alone or words(signed)), step.name)
            if step.is_moodle and is_alone and self._moodle_names_students:
                return Owner(step.place, step.name)
            is_theirs = is_alone and words(signed) <= words(step.name)
            if is_theirs and home is None and step.place[-1] != copy.path.name:
                home = step.place
                name = step.name if len(words(signed)) == 1 else signed
        return Owner(home or (copy.author.id or copy.path, words(signed)), name)

    def of_unsigned(self, copy: Copy) -> Owner:
        """The outermost named folder that is not a group's, or else the file itself."""
        steps = self._steps[copy.path]
        for step in steps:
            if not self._is_group(step):
                return Owner(step.place, step.name)
        team = steps[0].name if steps and steps[0].is_moodle else ""
        return Owner(copy.author.id or ("/", *_hand_in(copy)), team)

    def _is_group(self, step: _Step) -> bool:
        place = self._places[step.place]
        if step.is_anonymous:
            return False
        if not place.has_one_signer:
            return True
        names, own = len(set(map(words, place.inside))), _likeness(step.name)
        likeliest = max(
            (_likeness(name) for name in place.inside if words(name) not in self._common),
            default=-1,
        )
        are_several = names > 1 and place.unrelated > 1
        if likeliest > own or (are_several and likeliest == own):
            return True
        if step.is_moodle:
            return own == 0 and place.unrelated > 1
        is_beside_students = step.place[:-1] in self._with_files
        if is_beside_students and (likeliest == own or (are_several and own < 2)):
            return True
        holds_all = place.copies == self._total and names > 1
        is_crowded = place.unrelated >= (_GROUP if own else 2)
        return holds_all or names >= _GROUP or is_crowded


def _likeness(name: str) -> int:
    """How much a name looks like a person's, from 0 to 2.

    >>> [_likeness(name) for name in ("Groupe 2", "en retard", "Léa", "Anne de Roy")]
    [0, 0, 1, 2]
    """
    parts = [part for part in name.split() if part not in _PARTICLES]
    capitals = [part != part.lower() for part in parts]
    if re.search(r"\d", name) or not any(capitals):
        return 0
    return 2 if len(parts) > 1 and all(capitals) else int(len(parts) <= 2)
