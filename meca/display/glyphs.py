"""Labels as outlines, so that the canvas and the still picture show the very same formula."""

import re
import threading
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import Kerning
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from meca.errors import MecaError

EM = 100.0  # the size at which matplotlib outlines text
_FONTS = {
    bold: FontProperties(family="DejaVu Sans", weight=weight, size=EM, math_fontfamily="dejavusans")
    for bold, weight in ((False, "normal"), (True, "bold"))
}
_LOCK = threading.Lock()  # widgets are served from another thread than cells, and fonts are shared
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


class Glyph(NamedTuple):
    """An outline `EM` high, with y up and its baseline at 0."""

    path: Path
    width: float  # in ems


class _Piece(NamedTuple):
    vertices: np.ndarray
    codes: np.ndarray
    advance: float


def glyph(label: str, bold: bool = False) -> Glyph:
    """The outline of a label, whose formulas are between dollar signs."""
    return _glyph(label.replace("\u202f", "\u2009"), bold)


@lru_cache(maxsize=1024)
def _glyph(label: str, bold: bool) -> Glyph:
    """Piece by piece, because parsing is slow and most formulas come back in other labels."""
    parts = re.split(r"(?<!\\)\$", label)
    if len(parts) % 2 == 0:  # a lone dollar sign opens no formula
        parts = [label]
    vertices, codes, pen = [np.zeros((0, 2))], [np.zeros(0, Path.code_type)], 0.0
    for rank, part in enumerate(parts):
        short = re.sub(r"([_^])\{([0-9A-Za-z])\}", r"\1\2", f"${part}$")  # x_{1} is x_1
        try:
            with _LOCK:
                pieces = [_formula(short, bold)] if rank % 2 else _letters(part, bold)
        except ValueError:
            raise MecaError(
                f"L'étiquette « {label} » contient une formule que matplotlib ne sait pas écrire. "
                r"Vérifiez les $ et les accolades, et écrivez \vec{F} plutôt que \vec F."
            ) from None
        for piece in pieces:
            vertices.append(piece.vertices + (pen, 0))
            codes.append(piece.codes)
            pen += piece.advance
    points = np.concatenate(vertices)
    if not len(points):
        return Glyph(Path([(0, 0)], [Path.MOVETO]), 0)
    return Glyph(Path(points, np.concatenate(codes)), float(points[:, 0].max()) / EM)


@lru_cache(maxsize=1024)
def _formula(source: str, bold: bool) -> _Piece:
    advance = text_to_path.get_text_width_height_descent(source, _FONTS[bold], True)[0]
    return _Piece(*_outlined(source, bold, True), advance)


def _letters(text: str, bold: bool) -> list[_Piece]:
    composed = unicodedata.normalize("NFC", text.replace(r"\$", "$"))
    return [
        _Piece(*_outlined(letter, bold, False), _advance(letter, following, bold))
        for letter, following in zip(composed, composed[1:] + " ", strict=False)
    ]


@lru_cache(maxsize=4096)
def _advance(letter: str, following: str, bold: bool) -> float:
    font = get_font(findfont(_FONTS[bold]))
    font.set_size(EM, 72)
    left, right = (font.get_char_index(ord(c)) for c in (letter, following))
    own = font.load_char(ord(letter)).linearHoriAdvance / 65536
    return own + font.get_kerning(left, right, Kerning.UNFITTED) / 64


@lru_cache(maxsize=1024)
def _outlined(source: str, bold: bool, is_formula: bool) -> tuple[np.ndarray, np.ndarray]:
    vertices, codes = text_to_path.get_text_path(_FONTS[bold], source, is_formula)
    return np.reshape(vertices, (-1, 2)), np.array(codes, Path.code_type)


@lru_cache(maxsize=1024)
def outline(label: str) -> dict[str, str | float]:
    """A label for the browser: an SVG path with y down, and its width."""
    shape = glyph(label)
    commands = []
    for vertices, code in shape.path.iter_segments(simplify=False):
        numbers = " ".join(f"{n * (-1) ** k:.1f}" for k, n in enumerate(vertices))
        commands.append(_COMMANDS[code] + numbers if code in _COMMANDS else "Z")
    return {"d": "".join(commands), "width": shape.width}
