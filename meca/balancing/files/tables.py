"""Find the block of numbers in a text file or a workbook, and the headers above it."""

import csv
import io
import re
import statistics
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from meca.balancing._checks import Floats
from meca.balancing.files import loading, numerals
from meca.balancing.files.headers import Header, bare_unit
from meca.errors import MecaError
from meca.french import listing

MAX_COLUMNS = 256
_HEAD = 500  # rows searched for the start of the numbers
_SHEET_ROWS = 1_048_576
Row = list[str]


@dataclass(frozen=True)
class Table:
    """Columns in the file's own units, NaN where a cell holds no number; no blank rows."""

    preamble: list[str]
    headers: list[Header]
    columns: list[Floats]
    lines: NDArray[np.int64]
    examples: list[str]  # the first cell of each column, for messages


def parse(data: bytes, sheet: str | None, decimal: str | None, encoding: str | None) -> Table:
    """Read the table held by the bytes of a file."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MecaError(
            "Ce classeur est à l’ancien format .xls, ou protégé par un mot de passe. "
            "Enregistrez-le en .xlsx sans protection, ou en CSV."
        )
    try:
        if data.startswith(b"PK\x03\x04"):
            return _table(_sheet_rows(data, sheet), decimal)
        return _table(_text_rows(loading.decode(data, encoding)), decimal)
    except csv.Error:
        raise MecaError(
            "Le fichier contient une cellule démesurée, sans doute après un guillemet jamais "
            "refermé. Corrigez-le, ou exportez de nouveau le tableau en CSV."
        ) from None


def _count(row: Row) -> int:
    return sum(map(numerals.is_number, row[:MAX_COLUMNS]))


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines = (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))
    if delimiter == " ":  # a unit in brackets stays with its name
        cell = re.compile(r'"[^"]*"|[^\s"]+(?: [(\[][^()\[\]]{0,20}[)\]])?')
        return ([word.strip('"') for word in cell.findall(line)] for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _text_rows(text: str) -> Iterator[Row]:
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    scores = {
        delimiter: sum(
            _count(row) >= max(2, len(row) / 2 if delimiter == " " else 0)
            for row in islice(_split(text[:100_000], delimiter), _HEAD)
        )
        for delimiter in "\t;|, "
    }
    # Decimal commas also cut rows into numbers, so the comma only wins by a wide margin.
    best = max(scores.values())
    return _split(text, next(mark for mark, score in scores.items() if 2 * score >= best))


def _sheet_rows(data: bytes, wanted: str | None) -> Iterator[Row]:
    import openpyxl

    def rows(name: str) -> Iterator[Row]:
        book[name].reset_dimensions()  # some programs store wrong ones
        for row in islice(book[name].iter_rows(values_only=True), _SHEET_ROWS):
            yield ["" if cell is None else _spelled(cell) for cell in row[: MAX_COLUMNS + 1]]

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        loading.check_size(size, loading.MAX_BYTES, "Une fois décompressé, le classeur")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        names = [sheet.title for sheet in book.worksheets]
        if wanted is None:
            filled = [n for n in names if sum(_count(r) >= 2 for r in islice(rows(n), _HEAD)) > 1]
            names = filled or names[:1]
        if wanted not in names and (wanted is not None or len(names) > 1):
            cause = "plusieurs feuilles de nombres" if wanted is None else "d’autres feuilles"
            raise MecaError(
                f"Le classeur contient {cause} : {listing(f'« {name} »' for name in names)}. "
                f'Choisissez-en une, par exemple sheet="{names[0]}".'
            )
        yield from rows(wanted or names[0])
    except MecaError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl share no base class
        raise MecaError(
            "Ce fichier compressé n’est pas un classeur .xlsx lisible. "
            "Décompressez-le si c’est une archive, ou enregistrez le tableau en .xlsx ou en CSV."
        ) from error


def _spelled(cell: object) -> str:
    # With an exponent, a true number cannot be taken for a group of thousands.
    return f"{cell:.17e}" if isinstance(cell, float) else str(cell)


def _start(head: list[Row]) -> int:
    """Return the index of the first row of data, damaged rows included."""
    counts = [_count(row) for row in head]
    if max(counts, default=0) < 2:
        raise MecaError(
            "Aucun tableau de nombres n’a été trouvé au début du fichier. Il faut au moins deux "
            "colonnes (angle ou temps, puis les capteurs), séparées par « ; », « , » ou une "
            "tabulation, et des cellules sans unité."
        )
    usual = statistics.median_low(count for count in counts if count >= 2)
    full = [index for index, count in enumerate(counts) if count >= usual]
    first = next((index for index in full if any(counts[index + 1 : index + 2])), full[0])
    for index in reversed(range(first)):
        words = [cell for cell in head[index] if not numerals.is_missing(cell)]
        if not counts[index] and len(words) >= 2 and not _is_comment(head[index], usual):
            return index + 1
    return first


def _is_comment(row: Row, width: int) -> bool:
    return row[0].startswith("#") and len(row) < width


def _headers(above: list[Row]) -> tuple[list[Header], int]:
    """Return the headers, and how many of the rows above the numbers they take."""
    if not above or sum(map(bool, above[-1])) < 2 or _count(above[-1]):
        return [], 0
    lower = [re.sub(r"^#\s*", "", above[-1][0]), *above[-1][1:]]
    upper = above[-2] if len(above) > 1 and sum(map(bool, above[-2])) >= 2 else []
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    for names, units in ((upper, lower), (lower, upper)):
        if names and 2 * sum(bare_unit(cell) is not None for cell in units) > sum(map(bool, units)):
            cells = zip_longest(map(Header.parse, names), units, fillvalue="")
            return [
                Header(
                    getattr(h, "name", ""), bare_unit(str(u)) or str(u) or getattr(h, "unit", "")
                )
                for h, u in cells
            ], 2
    headers = [Header.parse(cell) for cell in lower]
    names = [header.name for header in headers if header.name]
    if upper and not any(header.unit for header in headers):
        others = [Header.parse(cell) for cell in upper]
        if sum(bool(other.unit) for other in others) >= 2:
            return others, 2
    if upper and len(set(names)) < len(names):  # "Palier A" and "Palier B" above two "Force (N)"
        return [Header.parse(f"{top} {bottom}") for top, bottom in pairs], 2
    return headers, 1


def _table(rows: Iterator[Row], decimal: str | None) -> Table:
    head = list(islice(rows, _HEAD))
    start = _start(head)
    above = [[unicodedata.normalize("NFC", c).strip() for c in row] for row in head[:start]]
    above = [row for row in above if any(row)]
    headers, taken = _headers(above)
    preamble = [" ".join(filter(None, row)) for row in above[: len(above) - taken]]

    widths = [_width(row) for row in head[start:] if _count(row) >= 2]
    usual = statistics.median_low(widths or [0])
    if headers and usual > len(headers):
        raise MecaError(
            f"L’en-tête annonce {len(headers)} colonnes, mais les lignes en ont {usual}. Si la "
            "virgule sépare à la fois les colonnes et les décimales, exportez avec « ; » ; "
            "sinon, donnez un titre à chaque colonne."
        )
    width = max([usual, *(rank for rank, h in enumerate(headers, 1) if h.name or h.unit)])
    if width > MAX_COLUMNS:
        raise MecaError(
            f"Le tableau a plus de {MAX_COLUMNS} colonnes. "
            "Mettez une mesure par ligne et une grandeur par colonne."
        )
    headers = _distinct((headers + [Header("")] * width)[:width])
    texts, lines = _gather(chain(head[start:], rows), start + 1, width)
    columns = numerals.columns(texts, [header.name for header in headers], decimal)
    return Table(preamble, headers, columns, lines, [t[:40].split("\n")[0] for t in texts])


def _width(row: Row) -> int:
    return max(rank for rank, cell in enumerate(row, 1) if numerals.is_number(cell))


def _distinct(headers: list[Header]) -> list[Header]:
    names = [header.name for header in headers]
    return [
        header
        if header.name and names.count(header.name) == 1
        else Header(f"{header.name} colonne {rank}".strip(), header.unit)
        for rank, header in enumerate(headers, 1)
    ]


def _gather(rows: Iterator[Row], line: int, width: int) -> tuple[list[str], NDArray[np.int64]]:
    """Join each column's cells in one string: far lighter than a Python object per cell."""
    pieces: list[list[str]] = [[] for _ in range(width)]
    lines, blank = [], [""] * width
    numbered = ((rank, row) for rank, row in enumerate(rows, line) if "".join(row).strip())
    while chunk := list(islice(numbered, 5000)):
        lines.append(np.array([rank for rank, _ in chunk]))
        # A row with numbers past the last column is shifted or merged: none of it is trusted.
        even = (
            row if len(row) == width else blank if _count(row[width:]) else (row + blank)[:width]
            for _, row in chunk
        )
        for piece, cells in zip(pieces, zip(*even, strict=True), strict=True):
            text = "\n".join(cells)
            if text.count("\n") >= len(cells):
                _check_quotes(cells, [rank for rank, _ in chunk])
                text = "\n".join(cell.replace("\n", "¶") for cell in cells)
            piece.append(text)
    return ["\n".join(piece) for piece in pieces], np.concatenate(lines)


def _check_quotes(cells: tuple[str, ...], lines: list[int]) -> None:
    for cell, line in zip(cells, lines, strict=True):
        if re.search(r"\n[-+]?\d[\d.,]*[;,\t|][-+ ]?\d", cell):
            raise MecaError(
                f"Ligne {line}, un guillemet n’est pas refermé et avale les lignes suivantes. "
                "Retirez-le du fichier."
            )
