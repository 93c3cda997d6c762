"""Outlines from matplotlib's DejaVu Sans: of one character, or of a formula that it typesets."""

import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import FT2Font, Kerning, LoadFlags
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

EM = 100.0  # the size at which matplotlib outlines text
_FONTS = {
    face: FontProperties(
        family="DejaVu Sans",
        style="oblique" if face == "oblique" else "normal",
        weight="bold" if face == "bold" else "normal",
        size=EM,
        math_fontfamily="dejavusans",
    )
    for face in ("upright", "oblique", "bold")
}


class Outline(NamedTuple):
    """An outline with y up and its baseline at 0, and how far it moves the pen."""

    vertices: np.ndarray
    codes: np.ndarray
    advance: float

    @property
    def ink(self) -> np.ndarray:
        """The vertices that draw; those that close a contour are placeholders."""
        return self.vertices[self.codes != Path.CLOSEPOLY]

    def moved(self, x: float, y: float, scale: float = 1) -> "Outline":
        """The piece scaled about its origin, then shifted."""
        return Outline(scale * self.vertices + (x, y), self.codes, scale * self.advance)


def space(width: float) -> Outline:
    """A blank."""
    return Outline(np.zeros((0, 2)), np.zeros(0, Path.code_type), width)


def row(pieces: Iterable[Outline]) -> Outline:
    """Pieces one after the other."""
    placed, pen = [space(0)], 0.0
    for piece in pieces:
        placed.append(piece.moved(pen, 0))
        pen += piece.advance
    vertices, codes, _ = zip(*placed, strict=True)
    return Outline(np.concatenate(vertices), np.concatenate(codes), pen)


def drawable(words: str, face: str = "upright") -> str:
    """Words in which a sign that the font lacks is its plain form, or else a question mark."""
    font = _font(face)

    def known(letter: str) -> str:
        forms = (letter, unicodedata.normalize("NFKC", letter), " " * letter.isspace(), "\ufffd")
        return next(f for f in forms if f and all(font.get_char_index(ord(c)) for c in f))

    return "".join(map(known, unicodedata.normalize("NFC", words)))


def text(words: str, face: str = "upright") -> Outline:
    """Plain text, kerned."""
    words = drawable(words, face)
    pairs = zip(words, words[1:] + " ", strict=False)
    return row(_kerned(letter, following, face) for letter, following in pairs)


@lru_cache(maxsize=1024)
def formula(source: str, face: str = "upright") -> Outline:
    """What mathtext makes of a formula; a ValueError if it cannot read it."""
    advance = text_to_path.get_text_width_height_descent(f"${source}$", _FONTS[face], True)[0]
    vertices, codes = text_to_path.get_text_path(_FONTS[face], f"${source}$", True)
    return _outline(vertices, codes, advance)


@lru_cache(maxsize=4096)
def _kerned(letter: str, following: str, face: str) -> Outline:
    piece, font = _letter(letter, face), _font(face)
    left, right = (font.get_char_index(ord(c)) for c in (letter, following))
    kerning = font.get_kerning(left, right, Kerning.UNFITTED) / 64
    return piece._replace(advance=piece.advance + kerning)


@lru_cache(maxsize=1024)
def _letter(letter: str, face: str) -> Outline:
    font = _font(face)
    advance = font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536
    vertices, codes = font.get_path()
    return _outline(vertices, codes, advance)


def _font(face: str) -> FT2Font:
    font = get_font(_file(face))
    font.set_size(EM, 72)  # the user's own plots share this object, at other sizes
    return font


@cache
def _file(face: str) -> str:
    return findfont(_FONTS[face])


def _outline(vertices: Any, codes: Any, advance: float) -> Outline:
    return Outline(np.reshape(vertices, (-1, 2)), np.array(codes, Path.code_type), advance)
