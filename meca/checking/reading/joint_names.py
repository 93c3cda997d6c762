"""A joint as it is named on paper: its kind, then its centre, its axis or its normal."""

import difflib
import re
from dataclasses import dataclass, field

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.checking.reading.entries import Line
from meca.checking.reading.text import ARROW, DOTS, Text
from meca.checking.reading.vocabulary import NO_SUCH_POINT, Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics import vectors
from meca.mechanics.frames import position
from meca.mechanics.joints import KINDS, Kind
from meca.mechanics.notation import latex, text_latex

_SYNONYMS = {
    "encastrement": ["rigide", "totale"],
    "glissière": ["prismatique"],
    "hélicoïdale": ["glissière hélicoïdale", "vis-écrou"],
    "pivot": ["rotoïde"],
    "pivot glissant": ["cylindrique", "verrou"],
    "appui plan": ["plan-plan", "plan sur plan"],
    "sphère-cylindre": ["annulaire", "linéique annulaire", "sphère dans cylindre"],
    "cylindre-plan": ["rectiligne", "linéique rectiligne", "cylindre sur plan", "appui linéaire"],
    "sphère-plan": ["appui ponctuel", "contact ponctuel", "sphère sur plan"],
}
_NAMES = {
    french.unaccented(name): kind
    for kind in KINDS
    for name in (*kind.names, *_SYNONYMS.get(kind.names[0], ()))
}
_LEAD = re.compile(
    r"(?:(?:liaison )?L[\w/{}]* *[:=] *)?"
    r"(?:(?:c'est|une?|la|liaison|equivalente|parfaite|de type)\b[ :]*)*",
    re.I,
)
_ROLES = {
    "ignored": r"entre .{1,30}? et +(?:l[ea] +)?(?:(?:solide|piece) +)?[^\s,]*\w|parfaite?",
    "hand": r"(?:(?:helice|filet) +)?a +(?:droite|gauche)",
    "centre": r"centree?(?: +(?:en|sur))?|en|(?:au|de|le)?point(?: de contact)?|passant par",
    "axis": r"axe(?: bloque)?|direction|(?:droite|ligne|generatrice)(?: de contact)?|contact|selon"
    r"|suivant|sur|autour|le long|rotation(?: bloquee)?",
    "normal": r"normale?(?: au plan)?(?: de contact)?|perpendiculaire a",
    "plane": r"plan",
    "pitch": r"pas",
}
_KEYWORD = "|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items())
_KEYWORD = (
    rf"(?i)\b(?:(?:et|avec) +)?(?:[dl]'? ?|(?:de|dans le|la|le) +)?(?:{_KEYWORD})\b(?: +de\b)?"
)


@dataclass
class NamedJoint:
    """What was said of a joint. `lines` are its directions by role, each with its point if any."""

    kind: Kind
    centre: Point | None = None
    lines: dict[str, tuple[Point | None, Vector]] = field(default_factory=dict)
    pitch: sp.Expr | None = None
    hand: int = 0  # 1 for a right-hand thread, −1 for a left-hand one

    @property
    def point(self) -> Point | None:
        """Its centre, or else a point of its axis."""
        return self.centre or next((point for point, _ in self.lines.values() if point), None)

    def typeset(self) -> str:
        """Its LaTeX."""
        parts = [rf"\text{{de centre }} {latex(self.centre)}"] if self.centre else []
        for role, (point, direction) in self.lines.items():
            shown = f"({latex(point)}, {latex(direction)})" if point else latex(direction)
            words = "de normale" if role == "normal" else "d’axe" if point else "de direction"
            words = "de rotation bloquée" if self.kind.role == "rotation bloquée" else words
            parts.append(rf"\text{{{words} }} {shown}")
        parts += [rf"\text{{de pas }} {latex(self.pitch)}"] if self.pitch is not None else []
        parts += [text_latex("à droite" if self.hand > 0 else "à gauche")] * abs(self.hand)
        return text_latex(self.kind.names[0]) + r"\ " * bool(parts) + r",\ ".join(parts)


def _word_pattern(word: str) -> str:
    """A word of a name in either gender, as ponctuel and ponctuelle, and with or without its ï."""
    if word == "a":  # "rotule doigt" will do for "rotule à doigt"
        return "a?"
    masculine = word[:-2] if word.endswith("lle") else word.removesuffix("e")
    return masculine.replace("oi", f"oi{DOTS}?") + "(?:l?e)?"


def _kind_at(text: Text) -> tuple[Kind, int]:
    """The kind that a text starts with, whatever its case, hyphens and gender; and its end."""
    named, end = None, 0
    for name, kind in _NAMES.items():
        words = map(_word_pattern, re.split("[ -]", name))
        match = re.match("[-/ ]*".join(words) + r"(?!\w)", text.plain, re.I)
        if match and match.end() > end:
            named, end = kind, match.end()
    # "pivot glisant" starts with "pivot", but it is a misspelling of a longer name.
    details = re.search(rf"{_KEYWORD}|[(,]", text.plain)
    said = text[: details.start()].stripped() if details and details.start() else text
    near = difflib.get_close_matches(said.plain.lower(), _NAMES, n=1, cutoff=0.75)
    meant = _NAMES[near[0]] if near else None
    if named and (meant in (None, named) or len(near[0]) <= end):
        return named, end
    known = french.listing(kind.names[0] for kind in KINDS)
    advice = f"Vouliez-vous dire « {meant.names[0]} » ?" if meant else f"Ce sont : {known}."
    raise said.fault(f"ce n’est pas le nom d’une liaison normalisée. {advice}")


def read_name(text: Text, names: Vocabulary) -> Reading:
    """A ``NamedJoint``, which may still lack some of its elements."""
    text = text[_LEAD.match(text.plain).end() :]  # type: ignore[union-attr]
    if not text.plain:
        raise Unreadable("Il manque le nom de la liaison.")
    kind, end = _kind_at(text)
    joint, text = NamedJoint(kind), text[end:]
    keywords = list(text.outside(_KEYWORD))
    cuts = [0, *(place for match in keywords for place in match.span()), None]
    for match, start, stop in zip([None, *keywords], cuts[::2], cuts[1::2], strict=True):
        role, said = match.lastgroup if match else "", text[start:stop]
        said = said[len(said.plain) - len(said.plain.lstrip(" ,:=")) :].stripped()
        if match and role == "hand":
            joint.hand = 1 if "droite" in match[0].lower() else -1
        if said.plain and role == "pitch":
            joint.pitch = Line("scalar").read(said, names).value
        elif said.plain:
            _place(joint, role or "", said, names)
    return Reading(joint, joint.typeset())


def _place(joint: NamedJoint, role: str, text: Text, names: Vocabulary) -> None:
    inside = text[1:-1].stripped() if text.group_end() == len(text.plain) else text
    items = inside.items()
    if items[0].plain in ("0", "o") and "O" in names.points:
        items[0] = Text.of("O")
    found = [element for item in items for element in _elements(item, names)]
    points = [element for element in found if isinstance(element, Point)]
    directions = [element for element in found if isinstance(element, Vector)]
    directions += [position(points[0], other) for other in points[1:]]
    if role == "plane" and len(directions) == 2:
        role, directions = "normal", [vectors.cross(*directions)]
    elif role == "plane" or len(directions) > 1:
        raise text.fault("une droite se note (A, x), et un plan (A, x, y).")
    if not directions:
        if joint.centre not in (None, points[0]):
            raise text.fault("la liaison a déjà un centre. Gardez-en un seul.")
        joint.centre = points[0]
        return
    if vectors.is_null(directions[0]):
        raise text.fault("ce vecteur est nul, et ne donne pas de direction.")
    if joint.kind.names[0] != "cylindre-plan":
        role = "normal" if joint.kind.role == "normale" else "axis"
    role = "normal" if role == "normal" else "axis"
    if role in joint.lines:
        raise text.fault(
            "la liaison a déjà sa direction. Gardez-en une seule, ou écrivez « de normale »."
        )
    joint.lines[role] = points[0] if points else None, directions[0]


def _elements(text: Text, names: Vocabulary) -> list[Point | Vector]:
    """A point or a vector; or a point and either, side by side, as in Ax and AB."""
    plain = text.plain.replace(ARROW, "")
    if point := names.points.get(plain):
        return [point]
    for size in range(min(len(plain) - 1, 12), 0, -1):
        start, rest = names.points.get(text.plain[:size]), text[size:].stripped()
        other = names.points.get(rest.plain.replace(ARROW, ""))
        if start and other:
            return [start, other]
        if start and any(isinstance(r.value, Vector) for r in names.names.get(rest.plain, ())):
            return [start, Line("vector").read(rest, names).value]
    if any(isinstance(r.value, Vector) for r in names.names.get(plain.lower(), ())):
        return [Line("vector").read(plain.lower(), names).value]
    if re.fullmatch(r"[A-Z]_?\d*'*", plain):
        raise text.fault(NO_SUCH_POINT)
    return [Line("vector").read(text, names).value or Vector(0)]
