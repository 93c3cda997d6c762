"""Where a table's numbers are, among the titles, settings and notes around them."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import groupby, islice, takewhile, zip_longest

from meca.balancing.files.headers import Header, bare_unit, scale
from meca.balancing.files.numerals import is_missing, is_number
from meca.balancing.files.text_rows import HEAD, Row, count, shape
from meca.errors import MecaError

REPEATED = ["titres"]  # what is left of titles that come again
_TOTAL = re.compile(r"(?i)\s*(moyenne|mean|average|total|somme|sum|m(in|ax)(imum)?|[eé]cart)\b")


def series(head: list[Row], timed: bool) -> list[int]:
    """Return the columns in which the commonest row has its numbers; one will do if `timed`."""
    shapes = Counter[tuple[int, ...]]()
    for row in head:
        ranks = shape(row)
        # A lone number after a label is a setting.
        if len(ranks) >= 2 or (timed and ranks and not _is_labelled(row, ranks[0])):
            shapes[ranks] += 1
    if not shapes:
        raise MecaError(
            "Aucun tableau de nombres n’a été trouvé au début du fichier. Il faut au moins deux "
            "colonnes (angle ou temps, puis les capteurs), séparées par « ; », « , » ou une "
            "tabulation, et des cellules sans unité."
        )
    return list(max(shapes, key=lambda ranks: (shapes[ranks], len(ranks))))


def _is_labelled(row: Row, column: int) -> bool:
    return any(map(str.isalpha, "".join(row[:column])))


def _under(row: Row, columns: list[int]) -> Row:
    return [row[k] for k in columns if k < len(row)]


def start(head: list[Row], columns: list[int], timed: bool) -> tuple[int, int]:
    """Return the rank that follows the titles (0 if none), and that of the first full row."""
    counts = [count(_under(row, columns)) for row in head]
    if columns == [1]:  # beside clock times, a lone series stands where settings have their values
        counts = [0 if _is_labelled(row, 1) else n for row, n in zip(head, counts, strict=True)]
    full = [rank for rank, found in enumerate(counts) if found == max(counts)]
    first = next((rank for rank in full if any(counts[rank + 1 : rank + 2])), full[0])
    titles = [rank for rank in range(first) if _are_titles(head[rank], columns, timed)]
    # Too few words, and well above the numbers: a setting such as "Model;TDS".
    short = [k for k in titles if len(head[k]) < len(columns) and not any(map(bare_unit, head[k]))]
    titles = [k for k in titles if k not in short or sum(map(any, head[k + 1 : first])) < 2]
    if timed and titles and titles[-1] - 1 not in titles:
        # Under units that have no names above them, "1" and "2" are the channels' names.
        are_units = all(map(bare_unit, _under(head[titles[-1]], columns)))
        if are_units and _are_ranks(_under(head[first], columns)):
            return first + 1, first + 1
    return titles[-1] + 1 if titles else 0, first


def _are_ranks(cells: Row) -> bool:
    return [cell.strip() for cell in cells] == [str(k + 1) for k in range(len(cells))]


def _are_titles(row: Row, columns: list[int], timed: bool) -> bool:
    """Titles are words, except that channels may go by their numbers after the first titles."""
    cells = [cell for cell in _under(row, columns) if not is_missing(cell)]
    if not cells or (row[0].startswith("#") and len(row) < len(columns)):
        return False
    if not count(cells):
        words = [cell for cell in row if not is_missing(cell) and not is_number(cell)]
        kind = scale(bare_unit(cells[0].strip()) or "")[0]  # the other columns may have no unit
        is_lone_unit = kind in ("time", "angle") or bool(kind and not row[columns[0]].strip())
        return is_lone_unit or len(words) >= min(2, len(columns))
    words = list(takewhile(lambda cell: not is_number(cell), cells))
    channels = [cell.strip() for cell in cells[len(words) :]]
    if not words or len(cells) < len(columns):
        return False
    is_placed = any(Header.parse(word).is_motion() for word in words)
    if is_placed and len(words) == 1:
        return all(re.fullmatch(r"\d\d?", channel) for channel in channels)
    return (timed or is_placed) and _are_ranks(channels)


def notes(titles: list[Row], body: list[Row]) -> set[int]:
    """Return the columns that an empty one parts from the table, unless they are titled series."""
    columns = list(zip_longest(*titles, *body, fillvalue=""))
    numbers = [sum(map(is_number, column[len(titles) :])) for column in columns]
    filled = [k for k, found in enumerate(numbers) if 2 * found > max(numbers)]
    titled = [k for k in filled if "".join(columns[k][: len(titles)]).strip()]
    kept = {*filled[:1], *(titled or filled)}
    runs = groupby(range(len(columns)), lambda k: bool("".join(columns[k]).strip()))
    groups = [set(group) for _, group in runs]
    return {k for group in groups if not group & kept for k in group}


def measurements(rows: Iterator[Row], columns: list[int], titles: list[Row]) -> Iterator[Row]:
    """Yield the rows, with no number left of repeated titles, or of what stands under the table."""
    texts = {_text(row) for row in titles if any(map(str.isalpha, _text(row)))}
    rows = (REPEATED if _text(row) in texts else row for row in rows)
    waiting = deque(islice(rows, HEAD))
    for row in rows:
        waiting.append(row)
        yield waiting.popleft()
    yield from _without_footer(list(waiting), columns)


def _text(row: Row) -> str:
    return "".join(row).replace(" ", "")


def _without_footer(last: list[Row], columns: list[int]) -> list[Row]:
    written = [rank for rank, row in enumerate(last) if "".join(row).strip()]
    full = [_is_full(last[rank], columns) for rank in written]
    for order, rank in enumerate(written[1:], 1):
        column, label = next((k, cell) for k, cell in enumerate(last[rank]) if cell.strip())
        if full[order] or is_number(label) or is_missing(label) or last[rank] == REPEATED:
            continue
        apart, left = rank - 1 != written[order - 1], full[order:]
        if apart and not any(left):
            return last[:rank]
        is_under = column in columns or _TOTAL.match(label)
        opens_settings = apart and not count(last[rank]) and 2 * sum(left) < len(left)
        if opens_settings or (is_under and not any(left)):
            return last[:rank] + [["—"] if k in written else [] for k in range(rank, len(last))]
    return last


def _is_full(row: Row, columns: list[int]) -> bool:
    """A row of totals may be as full as any, with its label left of the numbers."""
    margin = row[: columns[0]]
    is_total = any(map(_TOTAL.match, margin)) and not count(margin)
    return count(_under(row, columns)) == len(columns) and not is_total
