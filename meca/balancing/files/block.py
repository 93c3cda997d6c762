"""Where a table's numbers are, among the titles, settings and notes around them."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import groupby, islice, zip_longest

from meca.balancing.files.headers import Header, scale
from meca.balancing.files.numerals import is_missing, is_number
from meca.balancing.files.text_rows import HEAD, Row, count
from meca.errors import MecaError


def series(head: list[Row], timed: bool) -> list[int]:
    """Return the columns in which the commonest row has its numbers; one will do if `timed`."""
    shapes = Counter(tuple(k for k, cell in enumerate(row) if is_number(cell)) for row in head)
    # A lone number after a label is a setting.
    able = [shape for shape in shapes if len(shape) >= 2 or (timed and shape == (0,))]
    if not able:
        raise MecaError(
            "Aucun tableau de nombres n’a été trouvé au début du fichier. Il faut au moins deux "
            "colonnes (angle ou temps, puis les capteurs), séparées par « ; », « , » ou une "
            "tabulation, et des cellules sans unité."
        )
    return list(max(able, key=lambda shape: (shapes[shape], len(shape))))


def _under(row: Row, columns: list[int]) -> Row:
    return [row[k] for k in columns if k < len(row)]


def start(head: list[Row], columns: list[int], timed: bool) -> tuple[int, bool]:
    """Return the rank of the first row, damaged or not, and whether titles stand above it."""
    counts = [count(_under(row, columns)) for row in head]
    full = [rank for rank, found in enumerate(counts) if found == max(counts)]
    first = next((rank for rank in full if any(counts[rank + 1 : rank + 2])), full[0])
    for rank in reversed(range(first)):
        if _are_titles(head[rank], columns, timed):
            return rank + 1, True
    return first, False


def _are_titles(row: Row, columns: list[int], timed: bool) -> bool:
    """Titles are words, except that channels may go by their numbers after the first title."""
    cells = [cell for cell in _under(row, columns) if not is_missing(cell)]
    if not cells or (row[0].startswith("#") and len(row) < len(columns)):
        return False
    if not count(cells):
        words = [cell for cell in row if not is_missing(cell) and not is_number(cell)]
        is_lone_unit = scale(cells[0])[0] in ("time", "angle")  # the sensors may have none
        return is_lone_unit or len(words) >= min(2, len(columns))
    first, *channels = (cell.strip() for cell in cells)
    if is_number(first) or len(cells) < len(columns):
        return False
    if Header.parse(first).is_motion():
        return all(re.fullmatch(r"\d\d?", channel) for channel in channels)
    return timed and channels == [str(rank) for rank in range(1, len(columns))]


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


def without_footer(rows: Iterator[Row], columns: list[int], titles: list[Row]) -> Iterator[Row]:
    """Yield the rows, with no number left of the totals or settings under the table."""
    waiting = deque(islice(rows, HEAD))
    for row in rows:
        waiting.append(row)
        yield waiting.popleft()
    last = list(waiting)
    written = [rank for rank, row in enumerate(last) if "".join(row).strip()]
    full = [count(_under(last[rank], columns)) == len(columns) for rank in written]
    for order, rank in enumerate(written[1:], 1):
        column, label = next((k, cell) for k, cell in enumerate(last[rank]) if cell.strip())
        if full[order] or is_number(label) or is_missing(label) or last[rank] in titles:
            continue
        apart, left = rank - 1 != written[order - 1], full[order:]
        if apart and not any(left):
            del last[rank:]
            break
        if (apart and 2 * sum(left) < len(left)) or (column in columns and not any(left)):
            for doubtful in written[order:]:  # it counts as a skipped row
                last[doubtful] = ["—"]
            break
    yield from last
