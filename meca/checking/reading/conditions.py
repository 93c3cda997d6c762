"""Inequalities as they are typed: alone, in chains, or joined by "et" and "ou"."""

import re
from dataclasses import dataclass
from typing import Any

import sympy as sp

from meca import units
from meca.checking.reading.entries import Line, Shape
from meca.checking.reading.measures import Measure, with_unit
from meca.checking.reading.text import Text
from meca.checking.reading.values import read_scalar, wrong_form
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics.notation import latex
from meca.symbolic.dimensions import Dimensions

_MOST = 6  # inequalities in one condition
_LATEX = {"<": "<", "≤": r"\leqslant", ">": ">", "≥": r"\geqslant", "=": "="}
_REVERSED = dict(zip("<≤>≥=", ">≥<≤=", strict=True))
_OF_SYMPY = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "="}
_AND, _OR = r" \;\text{ et }\; ", r" \;\text{ ou }\; "
_LEAD = re.compile(r"(?:(?:il faut(?: que)?|ssi|si et seulement si|si|pour|donc) +)?", re.I)


@dataclass(frozen=True)
class Relation:
    """Two members and the sign between them."""

    left: sp.Expr
    sign: str
    right: sp.Expr

    @property
    def excess(self) -> sp.Expr:
        """What is positive where it holds, and null at its limit."""
        return self.right - self.left if self.sign in "<≤" else self.left - self.right

    def reversed(self) -> "Relation":
        """With its sign the other way round."""
        return Relation(self.left, _REVERSED[self.sign], self.right)


@dataclass(frozen=True)
class Condition:
    """It holds where all the relations of one of its `cases` do."""

    cases: tuple[tuple[Relation, ...], ...]

    @property
    def relations(self) -> list[Relation]:
        """Those of every case."""
        return [relation for case in self.cases for relation in case]

    def typeset(self, unit: str = "") -> str:
        """Its LaTeX; `unit` follows the numbers."""

        def side(value: sp.Expr) -> str:
            return with_unit(latex(value), unit if value.is_number else "")

        def chained(case: tuple[Relation, ...]) -> str:
            text, last = "", None
            for r in case:
                start = "" if r.left == last else _AND * bool(text) + side(r.left)
                text, last = f"{text}{start} {_LATEX[r.sign]} {side(r.right)}", r.right
            return text

        return _OR.join(map(chained, self.cases))


def is_condition(value: Any) -> bool:
    """Whether an author's value is an inequality, or a list of them."""
    items = value if isinstance(value, list | tuple) and value else [value]
    return all(isinstance(x, sp.Lt | sp.Le | sp.Gt | sp.Ge | sp.And | sp.Or) for x in items)


def read_condition(value: Any) -> Condition:
    """From sympy's inequalities, in a list or joined by & and |."""
    if isinstance(value, Condition):
        return value
    if isinstance(value, sp.Or):
        return Condition(tuple(case for x in value.args for case in read_condition(x).cases))
    if isinstance(value, list | tuple | sp.And) and value != [] and value != ():
        cases: list[tuple[Relation, ...]] = [()]
        for item in value.args if isinstance(value, sp.And) else value:
            cases = [case + more for case in cases for more in read_condition(item).cases]
        return Condition(tuple(cases))
    if isinstance(value, bool) or value is sp.true or value is sp.false:
        raise Unreadable(f"Cette condition est toujours {'vraie' if value else 'fausse'}.")
    if getattr(value, "rel_op", None) not in _OF_SYMPY:
        raise wrong_form(value, "une inégalité")
    sign = _OF_SYMPY[value.rel_op]
    return Condition(((Relation(read_scalar(value.lhs), sign, read_scalar(value.rhs)),),))


@dataclass(frozen=True)
class ConditionLine(Shape):
    """One line for a condition. Its numbers are in `unit`, unless they are given their own."""

    unit: str = ""

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        return all(dimensions.are_alike(r.left, r.right) for r in value.relations)

    def layout(self) -> dict[str, Any]:
        return {"shape": "line", "nature": "condition", "unit": self.unit}

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        text = text.split("[⇔⟺⇒⟹]|≤>")[-1]  # of the steps of a reasoning, the last counts
        text = text[_LEAD.match(text.plain).end() :]  # type: ignore[union-attr]
        if len(re.findall("[<≤>≥=]", text.plain)) > _MOST:
            raise text.fault(f"il y a plus de {_MOST} inégalités. Gardez celles qui sont utiles.")
        cases = [
            [self._chain(_unwrapped(item), names) for item in _unwrapped(case).items()]
            for case in text.split(r"\bou\b")
        ]
        return Reading(
            Condition(tuple(tuple(r for chain in case for r in chain.value) for case in cases)),
            _OR.join(_AND.join(chain.latex for chain in case) for case in cases),
        )

    def _chain(self, text: Text, names: Vocabulary) -> Reading:
        signs, members = [m[0] for m in text.outside("[<≤>≥=]")], text.split("[<≤>≥=]")
        if not signs:
            raise text.fault("il manque le signe de l’inégalité (<, ≤, > ou ≥) et l’autre membre.")
        if not all(member.plain for member in members):
            raise text.fault("il faut un membre de chaque côté de chaque signe.")
        if "=" in signs and len(set(signs)) > 1:
            raise text.fault("retirez le signe =, et gardez un seul membre de chaque côté.")
        read = [self._member(member, names) for member in members]
        links = list(zip(read, signs, read[1:], strict=False))
        shown = read[0].latex + "".join(f" {_LATEX[sign]} {y.latex}" for _, sign, y in links)
        return Reading([Relation(x.value, sign, y.value) for x, sign, y in links], shown)

    def _member(self, text: Text, names: Vocabulary) -> Reading:
        if not (self.unit and re.match(r"[-+ (]*[\d√π]", text.plain)):
            return Line("scalar").read(text, names)
        reading = Line("number", self.unit).read(text, names)
        if not isinstance(measure := reading.value, Measure):
            return Line("scalar").read(text, names)
        worth = units.conversion(measure.unit, self.unit) if measure.unit else 1
        if worth is None:
            raise text.fault(f"cette unité ne se convertit pas en {self.unit}.")
        return Reading(sp.Float(measure.number * worth), reading.latex)


def _unwrapped(text: Text) -> Text:
    return text[1:-1].stripped() if 0 < text.group_end() == len(text.plain) else text
