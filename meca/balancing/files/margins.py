"""What stands beside a table: an instrument's time base, and a user's notes."""

import itertools
import re
from collections.abc import Iterator

from meca.balancing.files import numerals
from meca.balancing.files.headers import Header, scale
from meca.balancing.files.text_rows import Row, count
from meca.french import number, unaccented

_SETTINGS = {
    "start": re.compile(r"start( time)?|debut|t ?0|x ?0"),
    "step": re.compile(r"[tx]? ?inc(rement)?|pas|step|(d|δ|delta) ?t|(sampl\w+ )?interval(le)?"),
}
Rows = tuple[list[Row], Iterator[Row], list[str]]  # the first rows, the others, and remarks


def _settings(names: Row, below: Row, first: Row) -> dict[str, tuple[int, float]]:
    """Find a start and a step, each a lone value in or under a title: its column, and seconds."""
    found = {}
    for rank, cell in enumerate(names):
        title, _, text = cell.partition("=")
        header, text = Header.parse(title), text or "".join(below[rank : rank + 1])
        kind, factor = scale(header.unit or "s")
        if kind == "time" and numerals.is_number(text) and not count(first[rank : rank + 1]):
            for key, pattern in _SETTINGS.items():
                if pattern.fullmatch(unaccented(header.name).replace("_", " ")):
                    found[key] = rank, factor * numerals.value(text)
    return found


def with_clock(head: list[Row], rows: Iterator[Row]) -> Rows:
    """Write out the time of a table that only gives its start and its step."""
    filled = [rank for rank, row in enumerate(head) if "".join(row).strip()][:40]
    for top, second, third in zip(filled, filled[1:], filled[2:], strict=False):
        found = _settings(head[top], head[second], head[third])
        if "step" in found and found["step"][1] > 0:
            break
    else:
        return head, rows, []
    edge = min(rank for rank, _ in found.values())
    start, step = found.get("start", (0, 0.0))[1], found["step"][1]
    if not edge:
        return head, rows, []
    head = head[:top] + [row[:edge] for row in head[top:]]
    if any(Header.parse(cell).is_motion() for cell in head[top]):
        return head, rows, []
    first = third if not count(head[second]) else second
    ranks = [numerals.value(row[0]) for row in head[first:] if count(row[:1])]
    steps = [b - a for a, b in itertools.pairwise(ranks)]
    indexed = edge > 1 and 0.9 * len(steps) < steps.count(1)  # the first column numbers the rows
    samples = itertools.count()

    def timed(row: Row, title: str = "") -> Row:
        if not "".join(row).strip():
            return row
        time = (
            title or f"{start + step * (numerals.value(row[0]) if indexed else next(samples)):.17e}"
        )
        return [time, *row[1:edge]] if indexed else [*(row + [""] * edge)[:edge], time]

    head[top] = timed(head[top], "Temps (s)")
    head[top + 1 : first] = [timed(row, "s") for row in head[top + 1 : first]]
    head[first:] = map(timed, head[first:])
    remark = f"le temps est calculé : départ à {number(start, 6)} s, pas de {number(step, 6)} s"
    return head, map(timed, rows), [remark]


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
