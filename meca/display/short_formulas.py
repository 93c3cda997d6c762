r"""The usual labels, such as ``\vec{x}_1``, set by mathtext's rules without its parser.

That parser takes 2 to 15 ms a label: a tenth of a chapter's running time. Whatever is not a plain
row of letters, accents and indices is still left to it.
"""

import re

from matplotlib.mathtext import get_unicode_index

from meca.display.fonts import Piece, row, space, text

_ACCENTS = {"vec": "\u20d7", "dot": "\u0307", "ddot": "\u0308"}
_GREEK = (
    "alpha|beta|gamma|delta|theta|lambda|mu|rho|sigma|tau|varphi|psi|omega|Gamma|Delta|Sigma|Omega"
)
_LETTER = rf"[A-Za-z]|\\(?:{_GREEK})(?![A-Za-z])"
_ATOM = re.compile(
    rf"""(?: (?: \\(?P<accent>vec|dot|ddot)(?![A-Za-z]) )?
             (?P<brace>\{{)? (?P<letter>{_LETTER}) (?(brace)\}})
           | (?P<sign>[0-9()/]) )
         (?: _(?P<digit>[A-Za-z0-9]) | _\{{(?P<index>[A-Za-z0-9]+'?)\}} | (?P<prime>') )?
       | (?P<spaced>[-+=,]|\\,|[ ]|\\(?:in|cdot|to)(?![A-Za-z]))""",
    re.VERBOSE,
)
# Lengths are hundredths of an em.
_THIN, _WIDE, _ABOVE, _BELOW, _AFTER_INDEX, _SHRINK = 15.5, 19.5, 12.5, 15.0, 2.7, 0.7


def short_formula(source: str) -> Piece | None:
    r"""The outline of a formula, or None if it is beyond these rules.

    >>> round(short_formula(r"\vec{x}_1").advance), short_formula(r"\frac{1}{2}")
    (106, None)
    """
    atoms = list(_ATOM.finditer(source))
    is_unary = re.search(r"(^|[(=])\s*[-+]", source)
    if "".join(atom[0] for atom in atoms) != source or is_unary or not source:
        return None
    return row(_spaced(atom["spaced"]) if atom["spaced"] else _atom(atom) for atom in atoms)


def _spaced(sign: str) -> Piece:
    if sign in (" ", r"\,"):
        return space(0 if sign == " " else _THIN)
    character = "−" if sign == "-" else chr(get_unicode_index(sign))
    return row([space(0 if sign == "," else _WIDE), text(character), space(_WIDE)])


def _atom(atom: re.Match[str]) -> Piece:
    base = _character(atom["letter"] or atom["sign"])
    if atom["accent"]:
        accent = text(_ACCENTS[atom["accent"]])
        (left, low), right = accent.ink.min(0), accent.ink[:, 0].max()
        middle, top = 0.625 * base.advance, base.ink[:, 1].max()  # to the right: letters lean
        above = accent.moved(middle - (left + right) / 2, top + _ABOVE - low)
        base = row([above._replace(advance=0), base])
    if index := atom["digit"] or atom["index"]:
        below = row(map(_character, index)).moved(0, -_BELOW, _SHRINK)
        return row([base, below, space(_AFTER_INDEX)])
    return row([base, _character("'")]) if atom["prime"] else base


def _character(name: str) -> Piece:
    if name == "'":
        return row([space(3), text("′").moved(0, -36, 1.6)])  # the font's is too small to read
    character = chr(get_unicode_index(name))
    is_slanted = character.islower() or (character.isalpha() and character.isascii())
    return text(character, "oblique" if is_slanted else "upright")
