"""Cut a text file into rows of cells: at a delimiter, or where its columns line up."""

import csv
import re
import statistics
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile

from meca.balancing.files import loading, numerals
from meca.balancing.files.headers import bare_unit
from meca.errors import MecaError, MecaWarning

MAX_COLUMNS = 256
HEAD = 500  # rows searched for the start of the numbers
Row = list[str]
_LONGEST_LINE = 30_000  # enough to see that a table is too wide
# What a serial monitor or a logger puts before each line that it receives.
_STAMP = re.compile(
    r"(?m)^(?:[-\d/.: T]{0,11}\d:\d\d:\d\d[.,:\d]* ?-?>|\[[-\d/.,: T]+:[\d.,]+\]) ?"
)
_WORD = re.compile(r'"[^"]*"|[^\s"]+(?: [(\[][^()\[\]]{0,20}[)\]])?')


def count(row: Row) -> int:
    """Return how many cells hold a number."""
    return sum(map(numerals.is_number, row[:MAX_COLUMNS]))


def split(data: bytes, encoding: str | None) -> Iterator[Row]:
    """Return the rows of a text file, one for each line."""
    text = loading.decode(data, encoding)
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    text = _STAMP.sub("", text) if _STAMP.search(text[:10_000]) else text
    sample, size = [], 0
    for line in islice(_lines(text), HEAD):
        if (size := size + len(line)) > 100_000:
            break
        sample.append(line)
    scores = {mark: sum(count(row) >= 2 for row in _delimited(sample, mark)) for mark in "\t;|,"}
    numeric = [line for line in sample if _is_numeric(_words(line))]
    # Decimal commas also cut rows into numbers, so the comma only wins by a wide margin.
    best = max(*scores.values(), len(numeric))
    mark = next((mark for mark, score in scores.items() if 2 * score >= best), None)
    return _delimited(_lines(text), mark) if mark else _spaced(_lines(text), numeric)


def _lines(text: str) -> Iterator[str]:
    return (found[0][:_LONGEST_LINE] for found in re.finditer(r".+\n?|\n", text))


def _delimited(lines: Iterable[str], mark: str) -> Iterator[Row]:
    try:
        yield from csv.reader(lines, delimiter=mark, skipinitialspace=True)
    except csv.Error:
        raise MecaError(
            "Le fichier contient une cellule démesurée, sans doute après un guillemet jamais "
            "refermé. Corrigez-le, ou exportez de nouveau le tableau en CSV."
        ) from None


def _words(line: str) -> Row:
    return [word.strip('"') for word in _WORD.findall(line)]  # a bracket stays with its name


def _is_numeric(words: Row) -> bool:
    return count(words) >= max(2, min(len(words), MAX_COLUMNS) / 2)


def _spaced(lines: Iterator[str], numeric: list[str]) -> Iterator[Row]:
    """Cut at spaces, though a title may hold some and a cell may be blank."""
    spans = [[word.span() for word in _WORD.finditer(line)] for line in numeric]
    width = statistics.mode(map(len, spans))
    spans = [row for row in spans if len(row) == width]
    counts = [count(_words(line)) for line in numeric]
    first = numeric[counts.index(statistics.mode(counts))]
    starts, ends = ([[span[k] for span in column] for column in zip(*spans)] for k in (0, 1))  # noqa: B905
    padded = any("  " in line.strip() for line in numeric)

    def lined_up(line: str) -> Row | None:
        right = all(len(set(column)) == 1 for column in ends)
        if not padded or not (right or all(max(c) - min(c) <= 1 for c in starts)):
            return None
        cells: list[Row] = [[] for _ in range(width)]
        for word in _WORD.finditer(line):
            if right:
                rank = min(sum(column[0] < word.end() - 1 for column in ends), width - 1)
            else:
                rank = max(sum(min(column) <= word.start() + 1 for column in starts) - 1, 0)
            cells[rank].append(word[0].strip('"'))
        return [" ".join(cell) for cell in cells]

    def titles(line: str) -> Row:
        line = re.sub(r"^\s*#", lambda found: " " * len(found[0]), line)
        words, phrases = _words(line), re.split(r"\s{2,}|\t", line.strip())
        if width in (len(phrases), len(words)):
            return [phrase.strip('"') for phrase in phrases] if len(phrases) == width else words
        glued: Row = []  # a unit, a letter or a number goes with the word before it
        for word in words:
            follows = re.fullmatch(r"\w( [(\[].*)?|en|in|/", word) or bare_unit(word) is not None
            is_open = glued and not glued[-1].endswith((")", "]"))
            glued += [f"{glued.pop()} {word}" if is_open and follows else word]
        placed = lined_up(line) if re.search(r"\s\s", line.rstrip()) else None
        if placed and (all(placed) or len(words) < width):
            return placed
        return glued if len(glued) == width else words

    above = [  # a ruled line counts as a blank one
        line if re.search(r"\w", line) else "" for line in takewhile(first.__ne__, lines)
    ]
    heading = [rank for rank, line in enumerate(above) if line][-2:]
    cut = [titles(line) if rank in heading else _words(line) for rank, line in enumerate(above)]
    named = [cut[k] for k in heading if 2 * sum(map(bool, map(bare_unit, cut[k]))) <= len(cut[k])]
    names = named[-1] if named and width <= MAX_COLUMNS else []
    if len(names) != width and not all(name.endswith((")", "]")) for name in names[:width]):
        warnings.warn(
            f"Les mots de l’en-tête « {' '.join(names)[:200]} » ne se répartissent pas sur les "
            f"{width} colonnes : noms et unités sont peut-être décalés. Séparez les titres par "
            "deux espaces, ou exportez avec « ; ».",
            MecaWarning,
            stacklevel=2,
        )
    yield from cut
    for line in chain([first], lines):
        words = _words(line)
        yield (0 < len(words) < width and lined_up(line)) or words
