"""What the judged answers say: each student's standing, each question's, and what to go over."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from meca.course.results.files import Note
from meca.course.results.students import Student
from meca.course.results.works import PRACTICE, UNJUDGED, JudgedEntry, MarkSheet, Row, Slip, Work

FIRST, LATER, WRONG = "juste d’emblée", "juste ensuite", "faux"
WRITTEN, UNREAD = "rédigé", "non jugé"
STATES = (FIRST, LATER, WRONG, WRITTEN, UNREAD)
KINDS = {
    "correct": "Juste",
    "open": "Raisonnement, à lire",
    "form": "Illisible",
    "incomplete": "Incomplet",
    "untouched": "Vide",
    UNJUDGED: "Non jugé",
    "unit": "Unité",
    "sign": "Signe du résultat",
    "term_sign": "Signe d’un terme",
    "missing_term": "Terme oublié",
    "extra_term": "Terme en trop",
    "missing_equation": "Équation oubliée",
    "factor": "Facteur numérique",
    "symbol_factor": "Facteur littéral",
    "sine_cosine": "Sinus et cosinus échangés",
    "small_angle": "Angle supposé petit",
    "derivative": "Mauvaise dérivée",
    "point": "Changement de point",
    "basis": "Mauvaise base",
    "swapped": "Valeurs échangées",
    "huygens": "Théorème de Huygens",
    "products": "Produits d’inertie",
    "mass": "Masse ou centre d’inertie",
    "half_turn": "Angle à 180° près",
    "degrees": "Degrés et radians",
    "precision": "Précision",
    "symbol": "Symbole étranger au résultat",
    "homogeneity": "Résultat non homogène",
    "domain": "Vrai seulement pour certaines valeurs",
    "direction": "Sens de l’inégalité",
    "equality": "Égalité au lieu d’une inégalité",
    "missing_bound": "Borne oubliée",
    "extra_bound": "Borne en trop",
    "missing_freedom": "Degré de liberté oublié",
    "extra_freedom": "Degré de liberté en trop",
    "axis": "Axe de la liaison",
    "pitch": "Pas de l’hélice",
    "joint": "Nature de la liaison",
    "other_torsor": "Torseurs cinématique et d’action confondus",
    "missing_joint": "Liaison oubliée",
    "extra_joint": "Liaison en trop",
    "missing_action": "Action extérieure oubliée",
    "extra_action": "Action en trop dans le bilan",
    "absent": "Inconnue absente des équations choisies",
    "blocked": "Inconnue gênante dans les équations choisies",
    "theorem": "Théorème mal employé",
    "choice": "Mauvais choix",
    "missing_choice": "Choix incomplet",
    "known": "Piège de l’énoncé",
    "method": "Erreur de méthode",
    "carried": "Suite d’une erreur précédente",
    "unknown": "Erreur non reconnue",
}
_BY_VALUE = ("unknown", "choice", "missing_choice")  # one mistake only if it is one answer
_NO_THEME = (*_BY_VALUE, "known", "carried", "method")


def shown(text: str, most: int = 2000) -> str:
    """A student's text on one line, without what would hide in, reorder or break a document.

    >>> shown("a\\u202e\\x00b\\nc")
    'a��b c'
    """
    text = " ".join(text.split())
    safe = ("�" if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Cn") else c for c in text[:most])
    return "".join(safe) + "…" * (len(text) > most)


def typed(entry: Any) -> str:
    """An entry's boxes, on one line.

    >>> typed([[["A", "0"], ["0", ""]], "2 g"])
    '[[A ; 0] ; [0 ; …]] ; 2 g'
    """
    if not isinstance(entry, list):
        return "(écrite en Python, dans le notebook)" if entry is None else entry.strip() or "…"
    if len(entry) == 1:
        return typed(entry[0])
    return " ; ".join(f"[{typed(x)}]" if isinstance(x, list) else typed(x) for x in entry)


def state(work: Work) -> str:
    """Where a student stands on a question, by their last entry that could be judged."""
    counted = [found for found in work.tries if found.counts]
    if not counted:
        return UNREAD
    if counted[-1].kind == "correct":
        return LATER if counted[0].is_wrong else FIRST
    return WRONG if counted[-1].is_wrong else WRITTEN


def label(found: JudgedEntry) -> str:
    """A finding in a few words, formulas among them: its causes if known, or else its kind."""
    if found.faults and found.kind != "carried":
        text = " ; ou ".join(dict.fromkeys(words for _, words in found.faults))
        return text[0].upper() + text[1:]
    return KINDS.get(found.kind, "Autre erreur")


def _theme(found: JudgedEntry) -> str | None:
    """What a finding shares with like ones in other questions: a fault's id, or else its kind."""
    if found.faults and found.kind != "carried":
        return found.faults[0][0]
    return None if found.kind in _NO_THEME else found.kind


def first_slips(row: Row) -> list[list[Slip]]:
    """The first false lines of a question's pads, by what they are about; the commonest first."""
    alike = defaultdict(list)
    for slip in row.slips:
        alike[slip.subject].append(slip)
    return sorted(alike.values(), key=len, reverse=True)


class Tally(NamedTuple):
    """How many works are in each of `STATES`."""

    first: int
    later: int
    wrong: int
    written: int
    unread: int

    @classmethod
    def of(cls, works: Iterable[Work]) -> "Tally":
        """Count them."""
        counts = Counter(map(state, works))
        return cls(*(counts[name] for name in STATES))

    @property
    def right(self) -> int:
        """Right in the end."""
        return self.first + self.later

    @property
    def judged(self) -> int:
        """Right or wrong in the end."""
        return self.right + self.wrong


@dataclass
class Mistake:
    """One mistake on one question. `stuck` are its makers whose answer there is still wrong."""

    sheet: MarkSheet
    row: Row
    made: list[tuple[Work, JudgedEntry]] = field(default_factory=list)

    @cached_property
    def students(self) -> list[str]:
        """Who made it."""
        return list(dict.fromkeys(work.student for work, _ in self.made))

    @cached_property
    def stuck(self) -> set[str]:
        """Who has not found the answer since."""
        return {work.student for work, _ in self.made if state(work) == WRONG}

    @cached_property
    def examples(self) -> list[tuple[Work, JudgedEntry]]:
        """Up to three different answers, the commonest first."""
        alike = defaultdict(list)
        for work, found in self.made:
            alike[found.echo or typed(found.entry)].append((work, found))
        return [same[0] for same in sorted(alike.values(), key=len, reverse=True)[:3]]

    @property
    def typical(self) -> JudgedEntry:
        """The commonest of them."""
        return self.examples[0][1]

    @property
    def weight(self) -> int:
        """A student who is still wrong counts three times."""
        return len(self.students) + 2 * len(self.stuck)


class Theme(NamedTuple):
    """A mistake that comes back from one question to another."""

    label: str
    students: int
    questions: int


@dataclass
class Report:
    """All that the page and the spreadsheet show."""

    name: str
    students: Sequence[Student]
    sheets: Sequence[MarkSheet]
    notes: Sequence[Note]

    @cached_property
    def counted(self) -> int:
        """The students, less those whose file is another's."""
        return sum(not student.twin for student in self.students)

    @cached_property
    def works(self) -> dict[tuple[str, int], list[Work]]:
        """By student and `id` of a row or of a sheet."""
        found = defaultdict(list)
        for sheet in self.sheets:
            for row in sheet.rows.values():
                for work in row.works:
                    found[work.student, id(row)].append(work)
                    found[work.student, id(sheet)].append(work)
        return found

    def of(self, student: Student, part: Row | MarkSheet) -> list[Work]:
        """What a student did of a question or of a sheet."""
        return self.works.get((student.name, id(part)), [])

    @cached_property
    def mistakes(self) -> list[Mistake]:
        """Those of every try, the most worth going over first."""
        found: dict[object, Mistake] = {}
        for sheet in self.sheets:
            for row in sheet.rows.values():
                for work in row.works:
                    for wrong in (item for item in work.tries if item.is_wrong):
                        if wrong.kind in _BY_VALUE:
                            detail = work.draw + (wrong.echo or typed(wrong.entry))
                        else:
                            named = wrong.faults or sheet.title == PRACTICE
                            detail = "" if named and wrong.kind != "known" else wrong.gist
                        key = id(row), label(wrong), detail
                        found.setdefault(key, Mistake(sheet, row)).made.append((work, wrong))
        return sorted(
            found.values(),
            key=lambda m: (m.typical.kind == "carried", -m.weight, m.typical.kind == "unknown"),
        )

    @cached_property
    def themes(self) -> list[Theme]:
        """The mistakes met in several questions, by number of students."""
        students: dict[str, set[str]] = defaultdict(set)
        rows: dict[str, set[object]] = defaultdict(set)
        labels: dict[str, Counter[str]] = defaultdict(Counter)
        for mistake in self.mistakes:
            if theme := _theme(mistake.typical):
                students[theme].update(mistake.students)
                rows[theme].update((id(mistake.row), w.draw) for w, _ in mistake.made)
                labels[theme][label(mistake.typical)] += len(mistake.students)
        themes = [
            Theme(
                words.most_common(1)[0][0] + " (par exemple)" * (len(words) > 1),
                len(students[theme]),
                len(rows[theme]),
            )
            for theme, words in labels.items()
        ]
        recurring = (theme for theme in themes if theme.questions > 1 and theme.students > 1)
        return sorted(recurring, key=lambda theme: (-theme.students, -theme.questions))
