"""Break long formulas into lines, at the same places on a screen and on paper."""

import re
from collections.abc import Iterator

PAGE = 44.0
"""The width of a line in ems: what a notebook shows in a window 1280 pixels wide."""

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\\\(?:\[\w+\])?|\\[a-zA-Z]+|\\.|\S")
_WIDTHS = {"+": 1.25, "-": 1.25, "=": 1.35, r"\wedge": 1.15, r"\times": 1.25, r"\,": 0.17, "&": 1.0}
_WIDTHS |= {
    r"\sin": 1.5,
    r"\cos": 1.6,
    r"\tan": 1.7,
    r"\quad": 1.0,
    r"\qquad": 2.0,
    r"\to": 1.6,
    r"\in": 1.2,
    "(": 0.4,
    ")": 0.4,
}
_CUTS = {"=": -2, "+": 0, "-": 0, r"\wedge": 1}  # the lower, the better a place to cut
_NO_WIDTH = re.compile(
    r"\\(d*ot|vec|over\w+|left|right|[bB]ig[lr]|text|math\w+|boxed|displaystyle|begin.*|end.*)"
)


def width(formula: str) -> float:
    """An estimate of the typeset width, in ems."""
    return _group(iter(_TOKEN.findall(formula)))


def _group(tokens: Iterator[str]) -> float:
    """Up to the closing brace; in an array, each column is as wide as its widest cell."""
    columns: dict[int, float] = {}
    column, cell = 0, 0.0
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token == "&" or token.startswith("\\\\"):
            column, cell = column + 1 if token == "&" else 0, 0.0
        if not token.startswith("\\\\"):
            cell += _atom(token, tokens)
            columns[column] = max(cell, columns.get(column, 0.0))
    return sum(columns.values())


def _atom(token: str, tokens: Iterator[str]) -> float:
    if token == "{" or token.startswith(r"\begin"):
        return _group(tokens)
    if token in (r"\frac", r"\dfrac", r"\tfrac"):
        return 0.4 + max(_atom(next(tokens, ""), tokens) for _ in range(2))
    if token in ("_", "^"):
        return 0.7 * _atom(next(tokens, ""), tokens)
    if _NO_WIDTH.fullmatch(token):
        return 0.0
    return _WIDTHS.get(token, 0.8 if token.isupper() else 0.56)


def _breaks(formula: str) -> list[tuple[int, int]]:
    """Where a line may end, with the depth of parentheses there; = is the best place."""
    found, braces, depth = [], 0, 0
    for match in _TOKEN.finditer(formula):
        token = match[0]
        braces += token in ("{", r"\left") or token.startswith(r"\begin")
        braces -= token in ("}", r"\right") or token.startswith(r"\end")
        depth += (token in "([") - (token in ")]")
        if not braces and token in _CUTS and formula[: match.start()].rstrip()[-1:] not in "=([":
            found.append((match.start(), 2 * depth + _CUTS[token]))
    return found


def lines(formula: str, room: float = PAGE) -> list[str]:
    """Cut a formula before operators so that each piece fits in `room` ems, where it can."""
    if width(formula) <= room:
        return [formula]
    formula = formula.replace(r"\left(", r"\Bigl(").replace(r"\right)", r"\Bigr)")
    pieces, start, breaks = [], 0, _breaks(formula)
    while breaks and width(formula[start:]) > room:
        fitting = []
        for position, depth in breaks:
            used = width(formula[start:position])
            if used > room:
                break
            fitting.append((used < 0.35 * room, depth, -position))
        end = -min(fitting)[2] if fitting else breaks[0][0]
        pieces.append(formula[start:end].strip())
        start, breaks = end, [item for item in breaks if item[0] > end]
    return [*pieces, formula[start:].strip()]


def wrap(formula: str, indent: float = 0) -> str:
    """The formula itself if it fits beside `indent` ems, or else a block of lines."""
    pieces = lines(formula, PAGE - indent - 2)
    if len(pieces) == 1:
        return pieces[0]
    rows = r" \\ &\quad ".join([pieces[0], *("{}" + piece for piece in pieces[1:])])
    return rf"\begin{{aligned}} &{rows} \end{{aligned}}"
