"""Labels as outlines, so that the canvas and the still picture show the very same formula."""

import re
import threading
from functools import lru_cache
from typing import NamedTuple

from matplotlib.path import Path

from meca.errors import MecaError
from meca.figures.render import fonts
from meca.figures.render.fonts import EM, Outline

_LOCK = threading.Lock()  # widgets are served from another thread than cells, and fonts are shared
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
_TEXT = re.compile(r"\\text\{([^{}]*)\}")
# The look-alikes that keep a name inert in MathJax, as the signs that they stand for.
_SIGNS = {"⧵": r"\backslash", "❴": r"\{", "❵": r"\}", "＄": r"\$", "＃": r"\#", "＿": r"\_"}
_LETTERS = str.maketrans("ˆ˜‹›", "^~<>")


class Glyph(NamedTuple):
    """An outline `EM` high, with y up and its baseline at 0."""

    path: Path
    width: float  # in ems, as the two below
    top: float = 0
    bottom: float = 0


@lru_cache(maxsize=1024)
def glyph(label: str, face: str = "upright") -> Glyph:
    """The outline of a label, whose formulas are between dollar signs."""
    parts = re.split(r"(?<!\\)\$", label.replace("\u202f", "\u2009"))
    if len(parts) % 2 == 0:  # a lone dollar sign opens no formula
        parts = ["$".join(parts)]
    try:
        with _LOCK:
            whole = fonts.row(_outline(part, bool(k % 2), face) for k, part in enumerate(parts))
    except ValueError:
        raise MecaError(
            f"L'étiquette « {label} » contient une formule que matplotlib ne sait pas écrire. "
            r"Vérifiez les $ et les accolades, et écrivez \vec{F} plutôt que \vec F."
        ) from None
    if not len(whole.codes):
        return Glyph(Path([(0, 0)], [Path.MOVETO]), 0)
    (_, bottom), (width, top) = whole.ink.min(axis=0) / EM, whole.ink.max(axis=0) / EM
    return Glyph(Path(whole.vertices, whole.codes), float(width), float(top), float(bottom))


def _drawable(text: re.Match[str]) -> str:
    """Words inside a formula, written with what the font has."""
    parts = filter(None, re.split(f"([{''.join(_SIGNS)}])", text[1].translate(_LETTERS)))
    pieces = (_SIGNS[p] + "{}" if p in _SIGNS else rf"\text{{{fonts.drawable(p)}}}" for p in parts)
    return "{" + "".join(pieces) + "}"


def _outline(source: str, is_formula: bool, face: str) -> Outline:
    if is_formula:
        return fonts.formula(_TEXT.sub(_drawable, source), face)
    return fonts.text(source.replace(r"\$", "$"), face)


@lru_cache(maxsize=1024)
def outline(label: str) -> dict[str, str | float]:
    """A label for the browser: an SVG path with y down, and its extent in ems."""
    shape = glyph(label)
    commands = []
    for vertices, code in shape.path.iter_segments(simplify=False):
        numbers = " ".join(f"{n * (-1) ** k:.1f}" for k, n in enumerate(vertices))
        commands.append(_COMMANDS[code] + numbers if code in _COMMANDS else "Z")
    return {"d": "".join(commands), "width": shape.width, "top": shape.top, "bottom": shape.bottom}
