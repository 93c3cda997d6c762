"""What stands beside a table: an instrument's time base, and a user's notes."""

import itertools
import re
from collections.abc import Iterator

from meca.balancing.files import numerals
from meca.balancing.files.headers import Header, bare_unit, scale
from meca.balancing.files.text_rows import MAX_COLUMNS, Row, count
from meca.french import number, unaccented

_SETTING = re.compile(
    r"(?P<start>start( time)?|debut|[tx] ?0)"
    r"|(?P<step>[tx]? ?inc(rement)?|pas|step|(d|δ|delta) ?t|(sampl\w+ |time )?interval(le)?)"
)
Rows = tuple[list[Row], Iterator[Row], list[str]]  # the first rows, the others, and remarks


def _take_settings(top: list[Row]) -> dict[str, float]:
    """Cut out a start and a step, in seconds: lone values in, beside or under their titles."""
    found = {}
    for row, below, after in zip(top, top[1:], top[2:], strict=False):
        for rank, cell in enumerate(row[:MAX_COLUMNS]):
            title, _, text = cell.partition("=")
            header = Header.parse(title)
            key = _SETTING.fullmatch(unaccented(header.name).replace("_", " "))
            if not key:
                continue
            unit, end = header.unit, rank + 1
            if not text and count(row[end : end + 1]):
                text, unit, end = row[end], "".join(row[end + 1 : end + 2]) or unit, end + 2
            elif not text and count(below[rank:end]) and not count(after[rank:end]):
                text, below[rank] = below[rank], ""
            kind, factor = scale(unit.strip() or "s")
            if kind == "time" and numerals.is_number(text):
                found[str(key.lastgroup)] = factor * numerals.value(text)
                row[rank:end] = [""] * len(row[rank:end])
    return found


def with_clock(head: list[Row], rows: Iterator[Row]) -> Rows:
    """Write out the time of a table that only gives its start and its step."""
    table = [list(row) for row in head]
    top = [row for row in table if "".join(row).strip()][:40]
    settings = _take_settings(top)
    start, step = settings.get("start", 0.0), settings.get("step", 0.0)
    # Titles hold no number, unless they stood with the settings: channels may be named 1 and 2.
    words = [row for row in top if not count(row if row in head else row[:1])]
    words = [row for row in words if "".join(row).strip()][-2:]
    if step <= 0 or not words:
        return head, rows, []
    has_units = 2 * sum(bare_unit(cell) is not None for cell in words[-1]) >= sum(
        map(bool, words[-1])
    )
    titles = dict(zip(("Temps (s)", "s"), words if has_units else words[-1:], strict=False))
    if any(Header.parse(cell).is_motion() for row in titles.values() for cell in row):
        return head, rows, []
    first = next(rank for rank, row in enumerate(table, 1) if row is words[-1])
    ranks = [numerals.value(row[0]) for row in table[first:] if count(row[:1])]
    steps = [b - a for a, b in itertools.pairwise(ranks)]
    indexed = 0.9 * len(steps) < steps.count(1)  # the first column numbers the rows
    samples = itertools.count()

    def timed(row: Row) -> Row:
        if not "".join(row).strip():
            return row
        sample = numerals.value(row[0]) if indexed else next(samples)
        return [f"{start + step * sample:.17e}", *row[indexed:]]

    for title, row in titles.items():
        row[:indexed] = [title]
    remark = f"le temps est calculé : départ à {number(start, 6)} s, pas de {number(step, 6)} s"
    return table[:first] + [*map(timed, table[first:])], map(timed, rows), [remark]


def without_notes(head: list[Row], rows: Iterator[Row], start: int) -> Rows:
    """Blank the cells that an empty column parts from the table, unless they are titled series."""
    top = max(start - 2, 0)
    columns = list(itertools.zip_longest(*(row[:300] for row in head[top:]), fillvalue=""))
    used = [any(map(str.strip, column)) for column in columns]
    blocks = [list(g) for full, g in itertools.groupby(range(len(used)), used.__getitem__) if full]
    if len(blocks) < 2:
        return head, rows, []
    numbers = [sum(map(numerals.is_number, column)) for column in columns]
    titles = [
        " ".join(cell for cell in column[: start - top + 1] if not numerals.is_number(cell)).strip()
        for column in columns
    ]
    series = [
        k
        for k, title in enumerate(titles)
        if numbers[k] > (0.5 if Header.parse(title).unit or not title else 0.9) * max(numbers)
    ]
    series = (
        [k for k in series if titles[k]] + series[:1] if any(titles[k] for k in series) else series
    )
    notes = {k for block in blocks if not {*block} & {*series} for k in block}
    notes = notes if any(any(columns[k][start - top :]) or numbers[k] for k in notes) else set()
    if not notes:
        return head, rows, []

    def blanked(row: Row) -> Row:
        return ["" if rank in notes else cell for rank, cell in enumerate(row)]

    remark = "les cellules qu’une colonne vide sépare du tableau sont prises pour des notes"
    return head[:top] + [*map(blanked, head[top:])], map(blanked, rows), [remark]
