"""Judge again all that a class typed, in the order in which each student typed it."""

import json
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from meca import french
from meca.course.results.files import Note
from meca.course.results.judge import Judge
from meca.course.results.notebooks import Shelf
from meca.course.results.students import Student
from meca.course.results.works import PRACTICE, UNJUDGED, JudgedEntry, MarkSheet, Row, Slip, Work
from meca.course.workers import AT_ONCE, WorkerStopped
from meca.errors import MecaError
from meca.fields.records import PAD, Attempt, Record, lines, texts
from meca.practice.draws import SKILLS, Draw

MAX_TRIES = 30  # of one question: the first, and the latest
MAX_VERSIONS = 5  # of one scratch pad, besides its last
MAX_DRAWS = 300  # of one student: the latest
MAX_STOPS = 3  # after so many endless answers, the rest of a student's are not judged
SHARED = 3  # students on one draw, for it to count as an exercise that was set
_DRAWN = re.compile(r"([0-9]{6,7})\.[0-9]")

Papers = dict[str, dict[str, Record]]  # student → question → record


def mark(
    students: Sequence[Student],
    shelf: Shelf,
    only: Sequence[str] = (),
    progress: Callable[[str], None] = lambda stage: None,
) -> tuple[list[MarkSheet], list[Note]]:
    """The sheets that the class worked on, among those whose name holds one of `only`."""
    notes: list[Note] = []
    piles = _piles(students, shelf, only, notes)
    total = sum(len(records) for papers in piles.values() for records in papers.values())
    done, counting, ended = 0, threading.Lock(), threading.Event()
    stops: Counter[str] = Counter()

    def judged(sources: Sequence[Path | int]) -> _Marker:
        def advance(count: int) -> None:
            nonlocal done
            if ended.is_set():
                raise CancelledError
            with counting:
                done += count
                progress(f"questions jugées : {done} sur {total}")

        with closing(Judge()) as judge:
            marker = _Marker(judge, stops)
            for source in sources:
                advance(0)
                try:
                    marker.pile(source, piles[source], advance)
                except MecaError as error:
                    text = f"Ses réponses ne sont pas jugées : {error}."
                    marker.notes.append(Note(_subject(source), text))
        return marker

    # Each notebook has a process of its own. The draws share one, as they share a sheet.
    groups: list[Sequence[Path | int]] = [
        [x] for x in sorted(piles, key=str) if isinstance(x, Path)
    ]
    groups.append(sorted(x for x in piles if isinstance(x, int)))
    with ThreadPoolExecutor(AT_ONCE) as pool:
        try:
            markers = list(pool.map(judged, groups))
        finally:
            ended.set()  # after Ctrl+C, the others stop at their next student
    notes += [note for marker in markers for note in marker.notes]
    sheets = (sheet for marker in markers for sheet in marker.sheets.values())
    return sorted(sheets, key=_most_worked_first), notes


def _most_worked_first(sheet: MarkSheet) -> tuple[bool, int]:
    students = {work.student for row in sheet.rows.values() for work in row.works}
    return sheet.title == PRACTICE, -len(students)


def _subject(source: Path | int) -> str:
    return source.name if isinstance(source, Path) else f"Exercice n° {source}"


def _piles(
    students: Sequence[Student], shelf: Shelf, only: Sequence[str], notes: list[Note]
) -> dict[Path | int, Papers]:
    """The records, by notebook or by number of draw."""
    piles: dict[Path | int, Papers] = defaultdict(dict)
    missing: dict[str, set[str]] = defaultdict(set)
    renamed: dict[tuple[str, Path], set[str]] = defaultdict(set)
    wanted = [french.unaccented(word.removesuffix(".ipynb")).split("/")[-1] for word in only]
    for student in (student for student in students if not student.twin):
        draws: set[int] = set()
        paths = {
            name: shelf.find(name) or shelf.recognise(name, student.titles.get(name, ""), found)
            for name, found in student.answers.items()
        }
        kept = [(r, n, k) for n, found in student.answers.items() for k, r in found.items()]
        for record, notebook, key in sorted(kept, key=lambda item: item[0].at, reverse=True):
            drawn = _DRAWN.fullmatch(key.removesuffix(PAD))
            path = paths[notebook]
            subject = drawn[1] if drawn else path.stem if path else ""
            name = french.unaccented(f"{notebook} {subject}")
            is_blank = not (_versions(record) if key.endswith(PAD) else _attempts(record))
            if is_blank or (wanted and not any(word in name for word in wanted)):
                continue
            source = int(drawn[1]) if drawn else path
            if source is None:
                missing[notebook].add(student.name)
                continue
            if isinstance(source, Path) and not shelf.find(notebook):
                renamed[notebook, source].add(student.name)
            if isinstance(source, int) and source not in draws and len(draws) == MAX_DRAWS:
                text = f"Seuls ses {MAX_DRAWS} derniers exercices d’entraînement sont jugés."
                notes.append(Note(student.name, text))
                continue
            draws |= {source} if isinstance(source, int) else set()
            piles[source].setdefault(student.name, {}).setdefault(key, Record()).merge(record)
    for (notebook, original), names in renamed.items():
        text = f"Ce notebook de {_some(names)} est jugé comme {original.name}"
        notes.append(Note(notebook, f"{text}, dont il a les questions."))
    for notebook, names in missing.items():
        text = (
            f"Ce notebook n’est ni dans le cours ni dans votre dossier de travail : les réponses "
            f"de {_some(names)} n’y sont pas jugées. S’il est de vous, donnez-le avec --notebook."
        )
        notes.append(Note(notebook, text))
    return piles


def _some(names: set[str]) -> str:
    return french.listing(sorted(names)) if len(names) <= 3 else f"{len(names)} élèves"


def _attempts(record: Record) -> list[Attempt]:
    """What was checked, then what the boxes hold if it never was."""
    tried = [attempt for attempt in record.attempts if attempt.verdict]
    if texts(record.entry) and all(record.entry != attempt.entry for attempt in tried[-1:]):
        tried.append(Attempt(record.at, record.entry, None))
    return tried


def _versions(pad: Record) -> list[list[str]]:
    """The states of a scratch pad that were kept, then its last."""
    entries = [*(attempt.entry for attempt in pad.attempts[:MAX_VERSIONS]), pad.entry]
    return [lines(entry) for entry in entries if texts(entry)]


class _Marker:
    def __init__(self, judge: Judge, stops: Counter[str]) -> None:
        self.judge, self.stops = judge, stops
        self.notes: list[Note] = []
        self.sheets: dict[object, MarkSheet] = {}
        self.known: dict[str, dict[str, Any]] = {}  # the findings on the open notebook's entries

    def pile(self, source: Path | int, papers: Papers, advance: Callable[[int], None]) -> None:
        opening: tuple[Any, ...]
        opening = ("draw", source) if isinstance(source, int) else ("notebook", str(source), {})
        about = self.judge.open(*opening)
        for failure in about["failures"][:1]:
            text = f"Dans ce notebook, {failure}. Des questions peuvent manquer."
            self.notes.append(Note(_subject(source), text))
        rows = self._rows(source, about, len(papers))
        by_setting = defaultdict(list)
        for student, records in papers.items():
            settings = {key: records[key].entry for key in about["settings"] if key in records}
            by_setting[json.dumps(settings)].append(student)
        strays, disputed = set(), set()
        for setting, students in sorted(by_setting.items(), key=lambda item: item[0] != "{}"):
            self.known.clear()
            if setting != "{}":
                self.judge.open(*opening[:2], json.loads(setting))
            for student in students:
                records = papers[student]
                if {key.removesuffix(PAD) for key in records} - {*rows, *about["settings"]}:
                    strays.add(student)
                asked = {key: records[key] for key in rows if key in records}
                tries, agrees = self._paper(student, asked, _subject(source))
                disputed |= set() if agrees else {student}
                for key, found in tries.items():
                    pooled = rows[key].name != about["questions"][key]["name"]
                    draw = f"n° {key.replace('.', ', question ')}" if pooled else ""
                    rows[key].works.append(Work(student, found, draw))
                for key in (key for key in rows if key + PAD in records):
                    self._pad(student, key, records[key + PAD], rows[key], _subject(source))
                advance(len(records))
        for names, text in (
            (strays, "Des réponses de {} vont à des questions qu’il n’a pas, et sont ignorées."),
            (disputed, "Des verdicts gardés par {} diffèrent de ceux d’ici, qui sont refaits."),
        ):
            if names:
                text = f"{text.format(_some(names))} Le sujet a-t-il changé ?"
                self.notes.append(Note(_subject(source), text))

    def _rows(self, source: Path | int, about: dict[str, Any], count: int) -> dict[str, Row]:
        rows = {key: Row(**question) for key, question in about["questions"].items()}
        if isinstance(source, Path):
            for row in rows.values() if about["settings"] else ():
                row.expected = ""  # it may differ from one student to the next
            self.sheets[source] = MarkSheet(about["title"], rows)
            return rows
        skill = SKILLS[Draw(source).skill].title
        if count >= SHARED:
            self.sheets[source] = MarkSheet(f"{_subject(source)}. {skill}", rows)
            return rows
        pool = self.sheets.setdefault(PRACTICE, MarkSheet(PRACTICE)).rows.setdefault(
            skill, Row(skill)
        )
        return dict.fromkeys(rows, pool)

    def _paper(
        self, student: str, records: dict[str, Record], where: str
    ) -> tuple[dict[str, list[JudgedEntry]], bool]:
        """A student's tries by question, and whether their file's verdicts agree."""
        timeline = []
        for key, record in records.items():
            tried = _attempts(record)
            if len(tried) > MAX_TRIES:
                tried[1 : 1 - MAX_TRIES] = []
                text = f"{where} : au plus {MAX_TRIES} essais par question sont jugés."
                self.notes.append(Note(student, text))
            timeline += [(attempt, key) for attempt in tried]
        tries, agrees = defaultdict(list), True
        wrong: dict[str, Any] = {}
        for attempt, key in sorted(timeline, key=lambda item: item[0].at):
            found = JudgedEntry(
                attempt.at, attempt.entry, **self._finding(student, key, attempt.entry, [])
            )
            earlier = [(other, entry) for other, entry in wrong.items() if other != key]
            if found.kind == "unknown" and earlier:  # it may follow from an earlier mistake
                sequel = self._finding(student, key, attempt.entry, earlier)
                found = found._replace(**sequel) if sequel["kind"] == "carried" else found
            if found.kind == UNJUDGED and attempt.entry:
                text = f"{where}, {key} : une réponse n’est pas jugée, car {found.message}."
                self.notes.append(Note(student, text))
            if found.counts:
                wrong.pop(key, None)
                wrong |= {key: attempt.entry} if found.is_wrong else {}
            if attempt.verdict and found.kind != UNJUDGED:
                agrees &= (attempt.verdict == "correct") == (found.kind == "correct")
            tries[key].append(found)
        return tries, agrees

    def _pad(self, student: str, key: str, pad: Record, row: Row, where: str) -> None:
        """Note on a row where a student's scratch pad first went wrong."""
        row.pads += 1
        try:
            found = self.judge.pad(key, _versions(pad)) if self.stops[student] < MAX_STOPS else {}
        except MecaError as error:
            self.stops[student] += isinstance(error, WorkerStopped)
            text = f"{where}, {key} : un brouillon n’est pas jugé, car {error}."
            self.notes.append(Note(student, text))
            return
        if found:
            line = JudgedEntry(pad.at, found["text"], **found["finding"])
            row.slips.append(Slip(student, found["number"], found["subject"], line))

    def _finding(
        self, student: str, key: str, entry: Any, earlier: list[tuple[str, Any]]
    ) -> dict[str, Any]:
        request = json.dumps([key, entry, earlier])
        if entry is None:
            return {"kind": UNJUDGED, "message": "elle est écrite en Python, dans le notebook"}
        if request not in self.known:
            if self.stops[student] >= MAX_STOPS:
                return {"kind": UNJUDGED, "message": "ce fichier a déjà bloqué le calcul"}
            try:
                self.known[request] = self.judge.entry(key, entry, earlier)
            except MecaError as error:
                self.stops[student] += isinstance(error, WorkerStopped)
                self.known[request] = {"kind": UNJUDGED, "message": str(error)}
        return self.known[request]
