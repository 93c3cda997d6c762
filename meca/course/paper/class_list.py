"""The students of a class list, as a teacher or a school's software saves it."""

import re
from pathlib import Path

from meca.balancing.files import containers, loading
from meca.balancing.files.text_rows import Row
from meca.errors import MecaError
from meca.french import listing, unaccented

MAX_BYTES = 5_000_000
_NAME = (
    r"((pre)?noms?|eleves?|etudiante?s?|apprenants?|(first|last|family|given|full|sur)? ?names?)"
)
_QUALIFIER = r"([sel1]|et|de|des|d|famille|naissance|usage|usuel|complet|patronymique|students?)"
_TITLE = re.compile(rf"({_QUALIFIER} )?{_NAME}( ({_NAME}|{_QUALIFIER}))*")
_SECOND_SURNAME = re.compile(r"nom (de naissance|d usage|usuel|patronymique)")
_SUMMARY = re.compile(r"(total|totaux|moyennes?|effectifs?|nombre|nb|\d+ (eleve|etudiant)s?)\b")
_HEADING = re.compile(r"(classe|liste|groupe|promotion|annee|lycee)\b")
_RANK = re.compile(r"^(\d+ ?[-–.)/°]?|[-–•*]) ")


def read_names(path: Path) -> list[str]:
    """One student a row: the columns headed as names, or else the first two that hold words."""
    sheets = containers.sheets(loading.load(path, MAX_BYTES))
    found = {sheet: names for sheet, rows in sheets.items() if (names := _names(list(rows())))}
    if not found:
        raise MecaError(f"{path} ne contient aucun nom. Écrivez-en un par ligne.")
    if len(found) > 1:
        raise MecaError(
            f"{path} a plusieurs feuilles : {listing(f'« {sheet} »' for sheet in found)}. "
            "Enregistrez celle de la classe en CSV."
        )
    return found.popitem()[1]


def _names(rows: list[Row]) -> list[str]:
    rows = [[_RANK.sub("", " ".join(cell.split())) for cell in row] for row in rows]
    rows = [row for row in rows if any(map(_is_words, row)) and not _is_remark(row)]
    titled = [rank for rank, row in enumerate(rows) if _titled(row)]
    if titled:
        # "Élèves" may stand above "Nom" and "Prénom"; titles may come again on each page.
        first = max(titled, key=lambda rank: len(_titled(rows[rank])))
        lists = _side_by_side(rows[first])
        rows = [row for row in rows[first:] if not _titled(row)]
    else:
        rows = [row for row in rows if not _HEADING.match(_plain(" ".join(row)))]
        lists = [_untitled(rows)]
    names = (
        " ".join(row[k] for k in columns if k < len(row) and row[k])
        for columns in lists
        for row in rows
    )
    return [name for name in names if _is_words(name)]


def _plain(cell: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unaccented(cell)))


def _is_words(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _is_remark(row: Row) -> bool:
    """A total, a comment, or the line by which Excel learns the separator."""
    label = next(filter(_is_words, row))
    return bool(_SUMMARY.match(_plain(label))) or label.startswith(("#", "sep="))


def _titled(row: Row) -> dict[int, str]:
    return {k: _plain(cell) for k, cell in enumerate(row) if _TITLE.fullmatch(_plain(cell))}


def _side_by_side(titles: Row) -> list[list[int]]:
    """Return the columns of each list: a title that comes again starts another."""
    lists: list[dict[str, int]] = [{}]
    for column, title in _titled(titles).items():
        if title in lists[-1]:
            lists.append({})
        lists[-1].setdefault("nom" if _SECOND_SURNAME.fullmatch(title) else title, column)
    return [list(columns.values()) for columns in lists]


def _untitled(rows: list[Row]) -> list[int]:
    """Return the first two columns of names: words, with no digit or address."""
    width = max(map(len, rows), default=0)
    columns = [[row[k] for row in rows if k < len(row) and row[k]] for k in range(width)]
    named = [sum(not re.search(r"[\d@]", cell) for cell in cells) for cells in columns]
    worded = [k for k, cells in enumerate(columns) if any(map(_is_words, cells))]
    return [k for k in worded if 2 * named[k] > len(rows)][:2] or worded[:1]
