"""Matrices and components as they are laid out on paper, put into the grammar's own form."""

import re

from meca.checking.reading.text import Text

# A blank parts two entries, unless it stands beside a sign that joins them, as in a + b.
_GAPS = (r"(?<=\S) {2,}(?=\S)", r"(?<=[^-+*/^·×. ]) +(?=[^-+*/^·×. ]|[-+]\S)")


def with_commas(text: Text, rows: int, columns: int) -> Text:
    """A matrix whose entries are parted by blanks, with commas in their place.

    >>> with_commas(Text.of("m (A -F ; -F B + C)"), 2, 2).plain
    'm (A , -F ; -F , B + C)'
    >>> with_commas(Text.of("diag(m a ; m b)"), 2, 2).plain
    'diag(m a ; m b)'
    """
    text = text.rewritten(re.compile(r"(?<=\]) *(?=\[)"), " ; ")
    opened, spans = [], []
    for bracket in re.finditer(r"[][(){}]", text.plain):
        if bracket[0] in "([{":
            opened.append(bracket.end())
        else:
            spans.append((opened.pop(), bracket.start()))
    for start, end in sorted([(0, len(text.plain)), *spans], reverse=True):
        ends = [start + match.start() for match in text[start:end].outside(";")]
        is_diagonal = re.search(r"diag\}? *[([{]$", text.plain[:start])
        if is_diagonal or len(ends) != rows - 1:
            continue
        gaps = [
            gap
            for first, last in zip([start - 1, *ends], [*ends, end], strict=True)
            for gap in _gaps(text, first + 1, last, columns)
        ]
        for gap in reversed(gaps):
            text = text.inserted(gap, " ,")
        if gaps:
            return with_commas(text, rows, columns)
    return text


def _gaps(text: Text, start: int, end: int, columns: int) -> list[int]:
    """Where a row has to be cut to have that many entries; nowhere if that cannot be told."""
    row = text[start:end]
    if bracketed := re.fullmatch(r" *\[([^][]*)\] *", row.plain):
        return _gaps(text, start + bracketed.start(1), start + bracketed.end(1), columns)
    if any(row.outside(r"(?<!\d),|,(?!\d)")):
        return []
    for pattern in _GAPS:
        found = [start + match.start() for match in row.outside(pattern)]
        if len(found) == columns - 1:
            return found
    return []
