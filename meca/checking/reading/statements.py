"""A result with what a student writes around it: a left-hand side, a bound, a conclusion."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from meca.checking.reading.entries import NOT_ISOLATED, Line
from meca.checking.reading.grammar import readings
from meca.checking.reading.measures import Measure
from meca.checking.reading.operations import FUNCTIONS
from meca.checking.reading.text import ARROW, DOT, DOTS, Doubt, Text
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics.notation import text_latex
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.time import quantities
from meca.units import conversion

_NAME = re.compile(rf"(?P<word>[^\W\d_](?:_\{{[^{{}}]*\}}|[\w'{DOT}{DOTS}{ARROW}])*)(\([^()]*\))?")
_STEPS = r"[⇔⟺⇒⟹]|\b(?:donc|d'ou|soit)\b"
_SIGNS = {"=": "=", "≥": r"\geqslant", ">": ">", "≤": r"\leqslant", "<": "<"}
# A conclusion holds no second result: a number may only follow a comparison or a word like "donc".
_CONCLUSION = re.compile(
    r"[ ,;.]*(?:(?:[<≤>≥:⇒⟹→]|\(? *(?:donc|car|ce qui|pour|contre)\b).*"
    r"|\(? *(?!(?:par|fois|ou|plus|moins)\b)(?:[^\W\d_]{2}|[al][ '])(?:\D|(?<=[^\W\d_])\d+)*)"
)


@dataclass(frozen=True)
class Statement:
    """`left` `sign` … `result`, and a `conclusion` in words.

    `left` is a formula, in which each name that the exercise does not define is a dummy; None
    stands for a mere label. `is_word` tells that it was typed as one word, as Cm is, which may
    be a name even if it reads as a product. `steps` are the earlier members that have a value.
    """

    result: Any
    left: sp.Expr | None = None
    is_word: bool = False
    steps: tuple[Any, ...] = ()
    sign: str = "="
    conclusion: str = ""


@dataclass(frozen=True)
class ResultLine(Line):
    """The line of a whole answer. What stands around the result is kept, for the judge."""

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        if not isinstance(value, Statement):
            return super().fits(value, dimensions)
        if value.is_word or dimensions.of(value.left) is None:
            return super().fits(value.result, dimensions)
        return dimensions.are_alike(value.left, value.result)

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        try:
            return self._statement(text, names)
        except Doubt:
            raise
        except Unreadable:
            if self.nature == "number" and (concluded := self._concluded(text, names)):
                return concluded
            raise

    def _concluded(self, text: Text, names: Vocabulary) -> Reading | None:
        """The longest start that is a number in a fitting unit, if words follow it."""
        for cut in reversed([gap.start() for gap in text.outside(r"[ ,;:]")][:40]):
            if not _CONCLUSION.fullmatch(text.plain, cut):
                continue
            with suppress(Unreadable):
                reading = self._statement(text[:cut].stripped(), names)
                value = reading.value
                said = value if isinstance(value, Statement) else Statement(value)
                if self._is_complete(said.result):
                    words = text.quote(cut, len(text.plain)).lstrip(",;. ")
                    shown = rf"{reading.latex} \quad {text_latex(words)}"
                    return Reading(replace(said, conclusion=words), shown)
        return None

    def _is_complete(self, result: Any) -> bool:
        if not isinstance(result, Measure) or (self.unit and not result.unit):
            return False
        return conversion(result.unit, self.unit) is not None

    def _statement(self, text: Text, names: Vocabulary) -> Reading:
        *_, last_step = text.split(_STEPS)
        text = last_step if any(last_step.outside("=")) else text
        link = r"[=<≤>≥]|,? ?\bsoit\b"
        signs = [sign[0] if sign[0] in _SIGNS else "=" for sign in text.outside(link)]
        members = text.split(link)
        if not members[-1].plain and signs:
            raise text.fault(f"il manque le résultat après le signe {signs[-1]}.")
        if not members[0].plain and signs[:1] == ["="]:
            members, signs = members[1:], signs[1:]
        if not signs:
            return self._formula(members[0], names)
        ends_in_a_name = _NAME.fullmatch(members[-1].plain) and self._is_a_name(members[-1], names)
        if ends_in_a_name and not self._is_a_name(members[0], names):  # M g = P
            members, signs = members[::-1], [_mirrored(sign) for sign in reversed(signs)]
        bounds = [sign for sign in signs if sign != "="]
        if bounds and (len(bounds) > 1 or not self._is_a_name(members[0], names)):
            place = next(k for k, sign in enumerate(text.plain) if sign in "<≤>≥")
            raise text.fault(
                "une inégalité n’a pas sa place ici. Donnez sa borne.", place, place + 1
            )
        result, (left, shown) = self._formula(members[-1], names), _left(members[0], names)
        said = Statement(
            result.value,
            left,
            bool(_NAME.fullmatch(members[0].plain)),
            tuple(self._values(members[:-1], names)),
            bounds[0] if bounds else "=",
        )
        skipped = r" \ldots =" * (len(members) > 2)
        return Reading(said, f"{shown} {_SIGNS[said.sign]}{skipped} {result.latex}")

    def _is_a_name(self, text: Text, names: Vocabulary) -> bool:
        """Whether a member names something, rather than giving its value."""
        if not _NAME.fullmatch(text.plain):
            return not text.plain or (self.nature != "number" and not self._values([text], names))
        value = _scalar(text, names)
        if value is None:
            return self.nature != "vector" or not self._values([text], names)
        return quantities(value.value) == {value.value} or self.nature != "scalar"

    def _values(self, members: list[Text], names: Vocabulary) -> list[Any]:
        found = []
        for member in members:
            with suppress(Unreadable):
                found.append(self._formula(member, names).value)
        return found


def _mirrored(sign: str) -> str:
    return sign.translate(str.maketrans("<≤>≥", ">≥<≤"))


def _scalar(text: Text, names: Vocabulary) -> Reading | None:
    with suppress(Unreadable):
        found = readings(text, names, "scalar")
        return next(
            (x for x in found if isinstance(x.value, sp.Expr) and not x.value.is_Matrix), None
        )
    return None


def _left(text: Text, names: Vocabulary) -> tuple[sp.Expr | None, str]:
    """A left-hand side as a formula, if it is one, and its LaTeX."""
    strangers = {}
    for name in _NAME.finditer(text.plain):
        whole = text[name.start() : name.end()]
        if name["word"] not in FUNCTIONS and not _is_readable(whole, names):
            shown = text_latex(whole.quote(0, len(whole.plain)))
            strangers[whole.plain] = [Reading(sp.Dummy(real=True), shown)]
    if reading := _scalar(text, names.extended(strangers) if strangers else names):
        return reading.value, reading.latex
    if any(text.outside(r"(?<=.)[-+](?!>)")) and not _is_readable(text, names):
        raise text.fault(NOT_ISOLATED)
    return None, text_latex(text.quote(0, len(text.plain))) if text.plain else ""


def _is_readable(text: Text, names: Vocabulary) -> bool:
    try:
        return bool(readings(text, names, "scalar"))
    except Unreadable:
        return False
