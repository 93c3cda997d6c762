"""A figure's curves as a table for a French spreadsheet."""

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from meca.figures.marks import Mark
from meca.figures.panels import Plot

_ACCENTS = {"vec": "\u20d7", "dot": "\u0307", "ddot": "\u0308", "overline": "\u0305"}
_SIGNS = {"cdot": "·", "times": "×", "to": "→", "in": "∈", "ell": "ℓ", "imath": "i", "jmath": "j"}
_SIGNS |= {"circ": "°", "sqrt": "√", "pm": "±", "infty": "∞", "lambda": "λ", "Lambda": "Λ"}
_SIGNS |= dict.fromkeys(("left", "right", "mathrm", "mathcal", "mathbf", "text", "frac"), "")


@lru_cache(maxsize=256)
def plain(label: str) -> str:
    r"""A label as ordinary characters.

    >>> plain(r"$\varphi_{1} \cdot \frac{a}{b}$ (°)")
    'φ_1 · (a)/(b) (°)'
    """
    parts = re.split(r"(?<!\\)\$", label)
    if len(parts) % 2:
        parts[1::2] = map(_plain_formula, parts[1::2])
        label = "".join(parts)
    return " ".join(label.replace(r"\$", "$").split())


def _plain_formula(source: str) -> str:
    source = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", source)
    accent = rf"\\({'|'.join(_ACCENTS)})(?![a-z]) ?\{{?(\\[A-Za-z]+|\w)"
    source = re.sub(accent, lambda found: found[2] + _ACCENTS[found[1]], source)
    source = re.sub(r"\\([A-Za-z]+)", lambda found: _sign(found[1]), source)
    return re.sub(r"[{}\\]", "", re.sub(r"\\[,;:! ]", " ", source))


def _sign(command: str) -> str:
    case = "CAPITAL" if command[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {command.removeprefix('var')}")
    except KeyError:
        return _SIGNS.get(command, command)


def is_series(mark: Mark) -> bool:
    """Whether a mark is a curve, or a plot's cloud of dots."""
    if isinstance(mark.panel, Plot):
        return mark.curve or (mark.kind == "dot" and not mark.side)
    return mark.curve


def _columns(marks: Sequence[Mark], phase: float) -> list[tuple[str, np.ndarray]]:
    series = [mark for mark in marks if is_series(mark)]
    series = [mark for mark in series if isinstance(mark.panel, Plot)] or series
    panels = list(dict.fromkeys(mark.panel for mark in series))
    columns: list[tuple[str, np.ndarray]] = []
    abscissa = ("", np.empty(0))
    for number, mark in enumerate(sorted(series, key=lambda m: panels.index(m.panel)), 1):
        points = mark.points if mark.space is None else mark.space
        values = points[round(phase * (len(points) - 1))].T
        name = [plain(text) for text in (mark.panel._title, mark.label) if text]
        if not isinstance(mark.panel, Plot):  # a trajectory
            title = ", ".join(name) or f"courbe {number}"
            columns += [(f"{x} : {title}", row) for x, row in zip("xyz", values, strict=False)]
            continue
        # Of plots one above the other, the lowest may be alone in naming their abscissa.
        alike = (p._xlabel for p in panels if p._xlim == mark.panel._xlim and p._xlabel)
        xlabel = plain(mark.panel._xlabel or next(alike, "x"))
        if xlabel != abscissa[0] or not np.array_equal(values[0], abscissa[1], equal_nan=True):
            columns.append(abscissa := (xlabel, values[0]))
        heading = ", ".join(filter(None, [*name, plain(mark.panel._ylabel)]))
        taken = not heading or any(heading == other for other, _ in columns)
        columns.append((f"courbe {number}, {heading}".strip(", ") if taken else heading, values[1]))
    return columns


def curves_csv(marks: Sequence[Mark], phase: float) -> bytes:
    """The plots' curves, or else the scenes': semicolons, decimal commas, UTF-8 with a BOM."""
    columns, stream = _columns(marks, phase), io.StringIO()
    writer = csv.writer(stream, delimiter=";")
    # A spreadsheet would run a heading that starts like a formula.
    writer.writerow(f"'{name}" if name[0] in "=+-@" else name for name, _ in columns)
    for row in itertools.zip_longest(*(values for _, values in columns), fillvalue=np.nan):
        writer.writerow(f"{x + 0:.10g}".replace(".", ",") if np.isfinite(x) else "" for x in row)
    return stream.getvalue().encode("utf-8-sig")
