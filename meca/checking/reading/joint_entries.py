"""The boxes of a joint: a line for its name, or its torsor in letters of the student's choosing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca.checking.reading.entries import Braces, Line, Shape, in_box
from meca.checking.reading.joint_names import read_name
from meca.checking.reading.operations import FUNCTIONS
from meca.checking.reading.text import ARROW, GREEK, LONGEST, Text
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics.notation import basis_latex, latex, stack
from meca.mechanics.torsors import Torsor
from meca.symbolic.sample_points import Key, named

_WORD = re.compile(
    rf"(?<!\\)(?<![^\W\d])[^\W\d_][\w{ARROW}\u0307\u0308']*(?:\^[A-Z]\w*|\^\{{[A-Z]\w*\}})?"
)
_MOTIONS = [
    re.compile(r"(\w)\((?:([A-Z]) *[,∈] *)?(\d) *(?:/|→|->) *(\d)\)"),
    re.compile(r"([^\W\d_](?:_\{?)?)(\d)(?:/| *→ *| *-> *|\\to *)(\d)"),
]
_GREEK_WORD = re.compile("|".join(sorted(GREEK, key=len, reverse=True)))
_GREEK_NAMES = {letter: name for name, letter in reversed(GREEK.items())}


def _texts(entry: Any) -> Iterator[Text]:
    if isinstance(entry, Text):
        yield entry
    elif isinstance(entry, list | tuple):
        yield from (text for item in entry for text in _texts(item))
    elif isinstance(entry, str):
        try:
            yield Text.of(entry)
        except Unreadable:  # reported when its own box is read
            return


def _glued(entry: Any, names: Vocabulary) -> Any:
    """With plain indices for X_{0→1}, ω1/0 and V(A, 2/1), which are only names."""

    def glue(match: re.Match[str]) -> str:
        head, *rest = match.groups("")
        is_vector = any(isinstance(r.value, Vector) for r in names.names.get(head + rest[-2], ()))
        return match[0] if is_vector else head + "".join(rest)

    if isinstance(entry, list | tuple):
        return [_glued(item, names) for item in entry]
    for pattern in _MOTIONS if isinstance(entry, str) and len(entry) <= LONGEST else ():
        entry = pattern.sub(glue, entry)
    return entry


def _letter(word: str) -> Reading:
    """One symbol for ωx, ω_x and omega_x."""
    word, _, upper = re.sub(rf"[{{}}{ARROW}]", "", word).partition("^")
    greek = _GREEK_WORD.match(word)
    head, index = (GREEK[greek[0]], word[greek.end() :]) if greek else (word[0], word[1:])
    index = index.replace("_", "")
    symbol = sp.Symbol(
        _GREEK_NAMES.get(head, head) + f"_{index}" * bool(index) + f"^{upper}" * bool(upper),
        real=True,
    )
    return Reading(symbol, latex(symbol))


def _bare_axes(frame: Any) -> dict[str, list[Reading]]:
    """x stands for the x of the joint's own basis."""
    axes = zip(frame._letters, frame, frame.latex_vecs, strict=True)
    return {a + mark: [Reading(unit, shown)] for a, unit, shown in axes for mark in ("", ARROW)}


@dataclass(frozen=True)
class OwnLetters(Braces):
    """A joint's torsor, in columns on `frame` where `basis` is that frame.

    Any word is a letter, bar unit vectors, rates, and the `geometry` that places the solids.
    """

    frame: Any = None
    geometry: frozenset[Key] = frozenset()
    letters: str = ""  # "kinematic" or "action", for the palette

    def layout(self) -> dict[str, Any]:
        layout = super().layout() | {"letters": self.letters}
        return layout | {"shape": "columns", "basis": self.basis.name} if self.basis else layout

    def read(self, entry: Any, names: Vocabulary) -> Reading:
        entry = _glued(entry, names)
        return super().read(entry, self._with_letters(entry, names))

    def _with_letters(self, entry: Any, names: Vocabulary) -> Vocabulary:
        def is_vector(word: str) -> bool:
            readings = () if word in names.shorthands else names.names.get(word, ())
            return any(isinstance(r.value, Vector) for r in readings)

        def is_kept(word: str) -> bool:
            values = [r.value for r in names.names.get(word, ()) if isinstance(r.value, sp.Expr)]
            return word in ("π", "pi", *FUNCTIONS) or any(
                value.has(sp.Derivative) or named([value]).keys() <= self.geometry
                for value in values
            )

        words = []
        for text in _texts(entry):
            for word in _WORD.findall(text.plain):
                cuts = (
                    k for k in range(len(word)) if is_vector(word[k:]) and word[k - 1 : k] != "_"
                )
                words.append(word[: next(cuts, None)])  # Xx0 is X on x0
        own = {word for word in words if word and not is_kept(word)}
        for word in list(own):  # Rω is a product where ω also stands alone
            if any(is_kept(word[:k]) and word[k:] in own for k in range(1, len(word))):
                own.remove(word)
        axes = _bare_axes(self.frame)
        more = {word: [_letter(word)] for word in own if ARROW not in word}
        for word in axes:
            scalars = more.get(word) or names.names.get(word, [])
            more[word] = [r for r in scalars if not isinstance(r.value, Vector)] + axes[word]
        return names.extended(more)

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        table = re.sub(r"(?<=[{;]) *([^\s,;{}]+) +([^\s,;{}]+) *(?=[;}])", r"\1,\2", text.plain)
        if table.count(";") == 2 == table.count(",") - 1:  # {X L ; Y M ; Z 0}
            text = Text.of(table, decimal=False)
        return Braces._from_text(replace(self, basis=self.frame), text, names)

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        rows = entry[:3]
        if len(rows) < 3 or not all(isinstance(r, list | tuple) and len(r) == 2 for r in rows):
            return super()._from_boxes(entry, names)
        table: list[list[Reading]] = [[], [], []]
        for i, j in ((i, j) for i in range(3) for j in range(2)):
            with in_box(i, j):
                table[i].append(Line("scalar").read(rows[i][j], names))
        with in_box(3):
            point = self._point(entry[3] if len(entry) > 3 else None, names)
        shown = stack([" & ".join(box.latex or latex(box.value) for box in row) for row in table])
        shown = rf"\left\{{\begin{{array}}{{cc}} {shown} \end{{array}}\right\}}"
        shown += rf"_{{{latex(point)},\,{basis_latex(self.frame)}}}"
        values = [[box.value for box in row] for row in table]
        if any(value is ... for row in values for value in row):
            return Reading(values, shown)
        columns = (
            Vector([(sp.Matrix(column), self.frame)]) for column in zip(*values, strict=True)
        )
        return Reading(Torsor(next(columns), next(columns), point), shown)


@dataclass(frozen=True)
class JointLine(Shape):
    """One line for a joint's name. What has braces or brackets around it is read as a `torsor`."""

    torsor: OwnLetters

    def layout(self) -> dict[str, Any]:
        return {"shape": "line", "nature": "joint", "unit": ""}

    def read(self, entry: Any, names: Vocabulary) -> Reading:
        first = next(_texts(entry), None)
        is_torsor = first and (
            re.match(r"[{(\[]|0$", first.plain) or re.search(r"\{.*;", first.plain)
        )
        if is_torsor or isinstance(entry, list | tuple):
            return self.torsor.read(entry, names)
        return super().read(entry, names.extended(_bare_axes(self.torsor.frame)))

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        return read_name(text, names)
