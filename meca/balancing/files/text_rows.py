"""Cut a text file into rows of cells: at a delimiter, or where its columns line up."""

import csv
import re
import statistics
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, takewhile

from meca.balancing._doubts import warn
from meca.balancing.files import loading, numerals
from meca.balancing.files.headers import bare_unit
from meca.errors import MecaError

MAX_COLUMNS = 256
HEAD = 500  # rows searched for the start of the numbers
Row = list[str]
_MARKS = "\t;|,"
_LONGEST_LINE = 30_000  # enough to see that a table is too wide
# What a serial monitor or a logger puts before each line that it receives.
_STAMP = re.compile(
    r"(?m)^(?:[-\d/.: T]{0,11}\d:\d\d:\d\d[.,:\d]* ?-?>|\[[-\d/.,: T]+:[\d.,]+\]) ?"
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_CLOCK = re.compile(r"\d\d?:\d\d:\d\d")
_REMARK = re.compile(r"(?<=\d)\s+[^\W\d]\D*$")
_WORD = re.compile(r'"[^"]*"|[^\s"]+(?: [(\[][^()\[\]]{0,20}[)\]])?')


def count(row: Row) -> int:
    """Return how many cells hold a number."""
    return sum(map(numerals.is_number, row[:MAX_COLUMNS]))


def shape(row: Row) -> tuple[int, ...]:
    """Return the ranks of the cells that hold a number."""
    return tuple(k for k, cell in enumerate(row[: MAX_COLUMNS + 1]) if numerals.is_number(cell))


def split(data: bytes, encoding: str | None = None, of_words: bool = False) -> Iterator[Row]:
    """Return the rows of a text file, cut so as to give numbers, unless it is a table of words."""
    text = loading.decode(data, encoding)
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    text = _STAMP.sub("", text) if _STAMP.search(text[:10_000]) else text
    sample, size = [], 0
    for line in islice(_lines(text), HEAD):
        if (size := size + len(line)) > 100_000:
            break
        sample.append(line)
    if of_words:
        numeric, scores = [], {mark: sum(mark in line for line in sample) for mark in _MARKS}
    else:
        numeric = [line for line in sample if _is_numeric(_words(line))]
        scores = {mark: sum(map(_is_cut_well, _delimited(sample, mark))) for mark in _MARKS}
    # Decimal commas also cut rows into numbers, so the comma only wins by a wide margin.
    best = max(*scores.values(), len(numeric))
    mark = next((mark for mark, score in scores.items() if 2 * score >= best), None)
    return _delimited(_lines(text), mark) if mark else _spaced(_lines(text), numeric)


def _figures(row: Row) -> int:
    """Count the numbers and the clock times."""
    return count(row) + sum(bool(_CLOCK.fullmatch(cell)) for cell in row[:MAX_COLUMNS])


def _is_cut_well(row: Row) -> bool:
    """Cut at its decimal commas, "0,5  1,25" would leave two numbers in a cell."""
    merged = (cell for cell in row[1:MAX_COLUMNS] if "  " in cell or not numerals.is_number(cell))
    return _figures(row) >= 2 and not any(count(c.split()) == len(c.split()) > 1 for c in merged)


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
    return _figures(words) >= max(2, min(len(words), MAX_COLUMNS) / 2)


def _spaced(lines: Iterator[str], numeric: list[str]) -> Iterator[Row]:
    """Cut at spaces, though a title may hold some and a cell may be blank."""
    width = statistics.mode(len(_words(line)) for line in numeric)
    shapes = [shape(_words(line)) for line in numeric]
    usual = statistics.mode(shapes)
    regular = [line for line, ranks in zip(numeric, shapes, strict=True) if ranks == usual]
    first = regular[0]
    place = _ruler([line for line in regular if len(_words(line)) == width])
    # A ruled line counts as a blank one.
    above = [line if re.search(r"\w", line) else "" for line in takewhile(first.__ne__, lines)]
    for rank in (heading := [rank for rank, line in enumerate(above) if line][-2:]):
        above[rank] = re.sub(r"^\s*#", lambda found: " " * len(found[0]), above[rank])
    cut = [_words(line) for line in above]
    names: Row = []  # those of a row that no way of cutting fits
    for rank in heading:
        is_under_wide = rank > heading[0] and len(cut[heading[0]]) > width
        fitted = _below(above[rank], above[heading[0]], cut[heading[0]]) if is_under_wide else []
        fitted = fitted or _titles(above[rank], width, place)
        cut[rank] = fitted or cut[rank]
        if 2 * sum(bool(bare_unit(cell)) for cell in cut[rank]) <= len(cut[rank]):
            names = [] if fitted else cut[rank]
    if width <= MAX_COLUMNS and not all(name.endswith((")", "]")) for name in names[:width]):
        warn(
            f"Les mots de l’en-tête « {' '.join(names)[:200]} » ne se répartissent pas sur les "
            f"{width} colonnes : noms et unités sont peut-être décalés. Séparez les titres par "
            "deux espaces, ou exportez avec « ; »."
        )
    yield from cut
    for line in chain([first], lines):
        words, bare = _words(line), _REMARK.sub("", line)
        is_short = 0 < len(words if bare == line else _words(bare)) < width
        yield (is_short and place(bare)) or words


def _ruler(lines: list[str]) -> Callable[[str], Row]:
    """Return what puts each word of a line in its column; it gives [] if numbers do not line up."""
    columns = list(zip(*(_WORD.finditer(line) for line in lines), strict=True))
    starts = [sorted({word.start() for word in column}) for column in columns]
    ends = [sorted({word.end() for word in column}) for column in columns]
    right, left = all(len(e) == 1 for e in ends), all(s[-1] - s[0] <= 1 for s in starts)
    if not (right or left) or not any("  " in line.strip() for line in lines):
        return lambda _: []
    edges = [end[0] + 2 for end in ends[:-1]] if right else [start[0] - 1 for start in starts[1:]]

    def place(line: str) -> Row:
        cells: list[Row] = [[] for _ in columns]
        for word in _WORD.finditer(line):
            cells[bisect(edges, word.end() if right else word.start())].append(word[0].strip('"'))
        return [" ".join(cell) for cell in cells]

    return place


def _below(line: str, upper: str, titles: Row) -> Row:
    """Put each phrase under the title that it lines up with; give [] if one has none."""
    if len(words := _words(line)) == len(titles) and "  " not in line.rstrip():
        return words
    above = [*_PHRASE.finditer(upper)]
    if [title[0] for title in above] != titles or "  " not in line.rstrip():
        return []
    starts = {title.start(): rank for rank, title in enumerate(above)}
    ends = {title.end(): rank for rank, title in enumerate(above)}
    cells = [""] * len(titles)
    for phrase in _PHRASE.finditer(line):
        rank = starts.get(phrase.start(), ends.get(phrase.end()))
        if rank is None:
            return []
        cells[rank] = phrase[0]
    return cells


def _titles(line: str, width: int, place: Callable[[str], Row]) -> Row:
    """Return the first way of cutting a line that gives each column a title, or []."""
    words = _words(line)
    phrases = [phrase.strip('"') for phrase in re.split(r"\s{2,}|\t", line.strip())]
    placed = place(line) if re.search(r"\s\s", line.rstrip()) else []
    if len(phrases) > width and placed[:-1] == phrases[: width - 1]:
        return phrases  # the last ones head columns that are mostly blank
    glued: Row = []  # a unit, a letter or a number goes with the word before it
    for word in words:
        follows = re.fullmatch(r"\w\.?( [(\[].*)?|en|in|/", word) or bare_unit(word) is not None
        is_open = glued and not glued[-1].endswith((")", "]"))
        glued += [f"{glued.pop()} {word}" if is_open and follows else word]
    closed = re.findall(r"\S.{0,300}?[)\]]", line)  # each title ends with its unit
    closed = closed if line.rstrip().endswith((")", "]")) else []
    ways = [phrases, words, closed, placed if all(placed) or len(words) < width else [], glued]
    return next((cells for cells in ways if len(cells) == width), [])
