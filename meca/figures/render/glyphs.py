"""Labels as outlines, so that the canvas and the still picture show the very same formula.

ziamath typesets the formulas, in STIX Two, and ziafont gives the words, in DejaVu Sans.
"""

import re
import threading
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

import ziafont

from meca.errors import MecaError

EM = 1000  # the height of text, in the units of a letter's outline
_SOURCE_EM = 12  # the same, in the outlines that both libraries give
_FORMULA_SIZE = 1.1  # at which the letters of a formula look as large as those of the words
_LOCK = threading.Lock()  # widgets are served from another thread than cells, and fonts are shared
# The look-alikes that keep a name inert in MathJax, as the signs that they stand for.
_SIGNS = str.maketrans("⧵❴❵＄＃＆＿ˆ˜‹›", "\\{}$#&_^~<>")


class Letter(NamedTuple):
    """An SVG path, with y down, to scale about its origin and then shift by (x, y) ems."""

    path: str
    x: float
    y: float
    scale: float


class Glyph(NamedTuple):
    """A label that starts at 0 on its baseline, and its extent in ems, counted upwards."""

    letters: tuple[Letter, ...]
    width: float
    top: float = 0
    bottom: float = 0


@lru_cache(maxsize=1024)
def glyph(label: str) -> Glyph:
    """The outline of a label, whose formulas are between dollar signs."""
    parts = re.split(r"(?<!\\)\$", label.replace("\u202f", "\u2009"))
    if len(parts) % 2 == 0:  # a lone dollar sign opens no formula
        parts = ["$".join(parts)]
    try:
        with _LOCK:
            return _row([(_formula if k % 2 else _words)(p) for k, p in enumerate(parts) if p])
    except ValueError:
        raise MecaError(
            f"L'étiquette « {label} » contient une formule que meca ne sait pas écrire. "
            "Vérifiez les $, les accolades et le nom des commandes."
        ) from None


@lru_cache(maxsize=1024)
def wrapped(label: str, room: float) -> list[str]:
    """A label as lines of at most `room` ems, cut at the spaces outside its formulas.

    >>> wrapped("Norme de $a + b$ : environ 12 N", 6.8)
    ['Norme de', '$a + b$ :', 'environ 12 N']
    """
    if glyph(label).width <= room:
        return [label]
    first, *others = re.findall(r"(?:\\.|\$[^$]*\$| [:;?!=]|[^ ])+", label) or [""]
    lines = [first]
    for word in others:
        if glyph(f"{lines[-1]} {word}").width <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _row(pieces: list[Glyph]) -> Glyph:
    """Pieces one after the other."""
    letters, pen = [], 0.0
    for piece in pieces:
        letters += [Letter(path, x + pen, y, scale) for path, x, y, scale in piece.letters]
        pen += piece.width
    top = max((piece.top for piece in pieces), default=0)
    bottom = min((piece.bottom for piece in pieces), default=0)
    return Glyph(tuple(letters), pen, top, bottom)


@cache
def _font() -> ziafont.Font:
    return ziafont.Font()


def _words(text: str) -> Glyph:
    text = "".join(map(_drawable, unicodedata.normalize("NFC", text.replace(r"\$", "$"))))
    return _row([_kerned(*pair) for pair in zip(text, text[1:] + " ", strict=False)])


@lru_cache(maxsize=1024)
def _drawable(sign: str) -> str:
    """A sign that the font lacks gives way to its plain form, or else to a question mark."""
    forms = (sign, unicodedata.normalize("NFKC", sign), " " * sign.isspace(), "\ufffd")
    return next(form for form in forms if form and all(map(_font().glyphindex, form)))


@lru_cache(maxsize=4096)
def _kerned(sign: str, following: str) -> Glyph:
    shape, em = _font().glyph(sign), _font().info.layout.unitsperem
    width = shape.advance(_font().glyph(following)) / em
    return Glyph(_letters(sign), width, shape.bbox.ymax / em, shape.bbox.ymin / em)


@lru_cache(maxsize=1024)
def _letters(sign: str) -> tuple[Letter, ...]:
    path = _font().glyph(sign).svgpath()
    return () if path is None else (Letter(_rounded(path.attrib["d"]), 0, 0, 1),)


@lru_cache(maxsize=1024)
def _rounded(path: str) -> str:
    """The same outline `EM` high, in whole numbers: it is then half as long to send or store."""
    words = path.split()
    words = [w if w.isalpha() else str(round(float(w) * EM / _SOURCE_EM)) for w in words]
    return re.sub(" ?([A-Z]) ?", r"\1", " ".join(words))


@lru_cache(maxsize=1024)
def _formula(source: str) -> Glyph:
    """What ziamath makes of a formula; a ValueError if it cannot read it."""
    import ziamath  # it loads its font, which a notebook with no figure never needs

    try:
        mathml = fromstring(ziamath.tex.tex2mml(_retouched(source), inline=True))
    except Exception as error:  # each fault has its own class, with no common base
        raise ValueError(source) from error
    unescaped = re.sub(r"\\.", "", source)
    is_unknown = any(re.match(r"\\[A-Za-z]", item.text or "") for item in mathml.iter())
    if is_unknown or unescaped.count("{") != unescaped.count("}"):
        raise ValueError(source)
    for item in mathml.iterfind(".//{*}mtext"):
        item.text = (item.text or "").translate(_SIGNS)
    drawing = ziamath.Math(mathml, size=_FORMULA_SIZE * EM, margin=0).svgxml()
    symbols = {f"#{item.get('id')}": item for item in drawing.iter("symbol")}
    letters = []
    for item in drawing.iter():
        if item.tag not in ("use", "rect"):
            continue
        x, y, across, down = (float(item.attrib[k]) / EM for k in ("x", "y", "width", "height"))
        if item.tag == "rect":  # the bar of a fraction or a root
            right, low = round(across * EM), round(down * EM)
            letters.append(Letter(f"M0 0L{right} 0L{right} {low}L0 {low}Z", x, y, 1))
            continue
        symbol = symbols[item.attrib["href"]]
        left, top, _, height = _view_box(symbol)
        gain = down / height
        for path in symbol.iter("path"):
            place = x - gain * left, y - gain * top, gain * _SOURCE_EM
            letters.append(Letter(_rounded(path.attrib["d"]), *place))
    left, top, across, down = (length / EM for length in _view_box(drawing))
    return Glyph(tuple(letters), left + across, -top, -top - down)


def _retouched(source: str) -> str:
    """What ziamath would set otherwise than on a blackboard: 0,5 and z = -h, and a dotless i."""
    source = re.sub(r"(?<=\d),(?=\d)|(?<==) ?-", r"{\g<0>}", source)
    return source.replace(r"\imath", "𝚤").replace(r"\jmath", "𝚥") + "{}" * source.isspace()


def _view_box(item: Element) -> list[float]:
    return [float(number) for number in item.attrib["viewBox"].split()]
