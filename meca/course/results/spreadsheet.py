"""The results as an .xlsx workbook, whose cells are typed: no locale reads them differently."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from meca.checking.reading.text import Text
from meca.course.results.report import STATES, Report, Tally, label, shown, state, typed
from meca.course.results.students import Student
from meca.course.results.works import PRACTICE, JudgedEntry, Row


def workbook(report: Report) -> bytes:
    """Six sheets: students, questions, mistakes, every try, first false lines, and notes."""
    book = Workbook(write_only=True)
    rows = [(sheet, row) for sheet in report.sheets for row in sheet.rows.values()]
    heads = {"Élève": 28, "Justes": 10, "Justes d’emblée": 10, "Abordées": 11}
    columns = [*heads.items(), *((f"{s.title} : {r.name}", 18) for s, r in rows), ("Fichiers", 50)]
    _add(book, "Élèves", columns, (_student(report, student) for student in report.students))
    where = [("Sujet", 40), ("Question", 26)]
    counts = [(name.capitalize(), 11) for name in (*STATES, "sans réponse", "réussite")]
    _add(book, "Questions", where + counts, _questions(report))
    made = [("Erreur", 45), ("Élèves", 9), ("Encore faux", 9), ("Exemple", 45), ("Qui", 60)]
    _add(book, "Erreurs", where + made, _mistakes(report))
    tried = [("Essai", 8), ("Date", 17), ("Réponse", 50), ("Verdict", 45)]
    _add(book, "Réponses", [("Élève", 28), *where, *tried], _tries(report))
    slipped = [("Ligne", 8), ("Première ligne fausse", 50), ("Erreur", 45)]
    _add(book, "Brouillons", [("Élève", 28), *where, *slipped], _slips(report))
    _add(book, "Remarques", [("À propos de", 50), ("Remarque", 130)], report.notes)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _student(report: Report, student: Student) -> list[Any]:
    def standing(row: Row) -> str | None:
        works = report.of(student, row)
        if works and works[0].draw:
            return f"{Tally.of(works).right} sur {len(works)}"
        return state(works[0]) if works else None

    tally = Tally.of(work for sheet in report.sheets for work in report.of(student, sheet))
    totals = [None] * 3 if student.twin else [tally.right, tally.first, sum(tally)]
    files = " ; ".join(student.files) + (
        f" (doublon de {student.twin.name})" if student.twin else ""
    )
    states = [standing(row) for sheet in report.sheets for row in sheet.rows.values()]
    return [student.name, *totals, *states, files]


def _questions(report: Report) -> Iterator[list[Any]]:
    for sheet in report.sheets:
        for row in sheet.rows.values():
            tally = Tally.of(row.works)
            absent = None if sheet.title == PRACTICE else report.counted - len(row.works)
            share = tally.right / tally.judged if tally.judged else None
            yield [sheet.title, row.name, *tally, absent, share]


def _slips(report: Report) -> Iterator[list[Any]]:
    for sheet in report.sheets:
        for row in sheet.rows.values():
            for student, number, _, line in row.slips:
                yield [student, sheet.title, row.name, number, line.entry, _plain(line)]


def _mistakes(report: Report) -> Iterator[list[Any]]:
    for m in report.mistakes:
        counts, example = (len(m.students), len(m.stuck)), typed(m.typical.entry)
        yield [
            m.sheet.title,
            m.row.name,
            _plain(m.typical),
            *counts,
            example,
            ", ".join(m.students),
        ]


def _tries(report: Report) -> Iterator[list[Any]]:
    for student in report.students:
        for sheet in report.sheets:
            for row in sheet.rows.values():
                for work in report.of(student, row):
                    where = [student.name, sheet.title, f"{row.name} {work.draw}"]
                    for rank, found in enumerate(work.tries, 1):
                        yield [*where, rank, _local(found.at), typed(found.entry), _plain(found)]


def _plain(found: JudgedEntry) -> str:
    text = label(found).replace("\\mathcal ", "")
    return re.sub(r"\$([^$]*)\$", lambda formula: Text.of(formula[1]).plain, text)


def _local(at: str) -> datetime | None:
    try:
        return datetime.fromisoformat(at).astimezone().replace(tzinfo=None, microsecond=0)
    except (ValueError, OverflowError, OSError):
        return None


def _add(
    book: Workbook, title: str, columns: list[tuple[str, int]], lines: Iterable[Sequence[Any]]
) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    for rank, (_, width) in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(rank)].width = width
    heads = [_cell(sheet, name) for name, _ in columns]
    for head in heads:
        head.font, head.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    sheet.append(heads)
    count = 1
    for line in lines:
        sheet.append([_cell(sheet, value) for value in line])
        count += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{count}"


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str | float | datetime):
        return value
    cell = WriteOnlyCell(sheet, shown(value, 30_000) if isinstance(value, str) else value)
    if isinstance(value, str):  # "=…" is no formula, even once its cell has been edited
        cell.data_type, cell.quotePrefix = "s", True
    else:
        cell.number_format = "0%" if isinstance(value, float) else "dd/mm/yyyy hh:mm"
    return cell
