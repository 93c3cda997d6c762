"""The students of a class list, as a teacher or a school's software saves it."""

import re
from functools import partial
from itertools import dropwhile, zip_longest
from pathlib import Path

from meca.balancing.files import containers, loading, text_rows
from meca.balancing.files.text_rows import Row
from meca.errors import MecaError
from meca.french import listing, unaccented

MAX_BYTES = 5_000_000
_NAME = r"((pre)?noms?|eleves?|etudiante?s?|apprenants?|(first|last|family|full|sur)? ?names?)"
_LINK = r"([selnd]|et|de|des|famille|complet|student)"
_TITLE = re.compile(rf"({_LINK} )?{_NAME}( ({_NAME}|{_LINK}))*")
_SUMMARY = re.compile(r"(total|totaux|moyennes?|effectifs?|nombre|\d+ (eleve|etudiant)s?)\b")
_HEADING = re.compile(r"(classe|liste|groupe|promotion|annee|lycee)\b")
_RANK = re.compile(r"^(\d+ ?[-–.)/°] ?|\d+ |[-–•*] )")


def read_names(path: Path) -> list[str]:
    """One student a row: the columns headed as names, or else the first two that hold names."""
    data = loading.load(path, MAX_BYTES)
    sheets = containers.sheets(data, partial(text_rows.split, of_words=True))
    tables = {sheet: [_tidy(row) for row in rows()] for sheet, rows in sheets.items()}
    titled = {sheet: rows for sheet, rows in tables.items() if any(map(_titles, rows))}
    found = {sheet: names for sheet, rows in (titled or tables).items() if (names := _names(rows))}
    if not found:
        raise MecaError(f"{path} ne contient aucun nom. Écrivez-en un par ligne.")
    if len(found) > 1:
        raise MecaError(
            f"{path} a plusieurs feuilles : {listing(f'« {sheet} »' for sheet in found)}. "
            "Enregistrez celle de la classe en CSV."
        )
    return found.popitem()[1]


def _tidy(row: Row) -> Row:
    """Keep the words of a row, without their rank; a total or a comment has none."""
    cells = [" ".join(cell.split()) if any(map(str.isalpha, cell)) else "" for cell in row]
    label = next(filter(None, cells), "")
    if not label or _SUMMARY.match(_plain(label)) or label.startswith(("#", "sep=")):
        return []
    return [_RANK.sub("", cell) for cell in cells]


def _plain(cell: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unaccented(cell)))


def _names(rows: list[Row]) -> list[str]:
    # "Élèves" may stand above "Nom" and "Prénom", and titles may come again on each page.
    titles = max(rows, key=lambda row: len(_titles(row)), default=[])
    if _titles(titles):
        rows = [row for row in rows[rows.index(titles) :] if not _titles(row)]
    if _titles(titles) and sum(map(bool, titles)) > 1:
        lists = _side_by_side(_titles(titles))
    else:
        rows = _without_heading(rows)
        lists = _untitled(rows)
    names = (" ".join(row[k] for k in ranks if k < len(row)) for ranks in lists for row in rows)
    return [" ".join(n.split()) for n in names if n.strip() and not _HEADING.match(_plain(n))]


def _titles(row: Row) -> dict[int, str]:
    """Return the columns of names. "Nom de naissance" will do where there is no plain "Nom"."""
    cells = [_plain(cell) for cell in row]
    titles = {k: cell for k, cell in enumerate(cells) if _TITLE.fullmatch(cell)}
    for word in ("nom", "prenom"):
        named = [k for k, cell in enumerate(cells) if cell.split()[:1] == [word]]
        if named and not any(word in title.split() for title in titles.values()):
            titles[named[0]] = word
    return dict(sorted(titles.items()))


def _side_by_side(titles: dict[int, str]) -> list[list[int]]:
    """Return the columns of each list: a title that comes again starts another."""
    lists: list[dict[str, int]] = [{}]
    for column, title in titles.items():
        if title in lists[-1]:
            lists.append({})
        lists[-1][title] = column
    return [list(columns.values()) for columns in lists]


def _without_heading(rows: list[Row]) -> list[Row]:
    """Drop the first rows if an empty one sets them apart, or if they look unlike the others."""
    filled = [rank for rank, row in enumerate(rows) if row]
    gaps = [order for order in range(1, len(filled)) if filled[order] > filled[order - 1] + 1]
    start = gaps[0] if len(gaps) == 1 and gaps[0] <= 2 and 2 * gaps[0] < len(filled) else 0
    rows = [rows[rank] for rank in filled[start:]]

    def is_bare(row: Row) -> bool:
        """Alone on its row, a name has no digit; beside others, it is not alone."""
        words = [cell for cell in row if cell]
        return len(words) == 1 and (is_wide or bool(re.search(r"\d", words[0])))

    is_wide = 2 * sum(sum(map(bool, row)) > 1 for row in rows) > len(rows)
    return rows if 2 * sum(map(is_bare, rows)) > len(rows) else list(dropwhile(is_bare, rows))


def _untitled(rows: list[Row]) -> list[list[int]]:
    """Return the first two columns of names: varied words, with no digit and no address."""
    columns = [[cell for cell in column if cell] for column in zip_longest(*rows, fillvalue="")]
    named = [
        k
        for k, cells in enumerate(columns)
        if 2 * len({cell for cell in cells if not re.search(r"[\d@]", cell)}) > len(cells)
    ]
    pairs = [named[k : k + 2] for k in range(0, len(named) - 1, 2)]
    if len(pairs) > 1 and all(not columns[first - 1] for first, _ in pairs[1:]):
        return pairs  # lists side by side, with an empty column or a rank between them
    return [named[:2] or [k for k, cells in enumerate(columns) if cells][:1]]
