"""A line of working: chains of members, in which a named quantity stands as one word."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Vector

from meca import ask
from meca.checking.reading import measures, named, operations
from meca.checking.reading.entries import Braces, Shape
from meca.checking.reading.grammar import readings
from meca.checking.reading.named import Cast
from meca.checking.reading.operations import Operator, Senseless
from meca.checking.reading.text import ARROW, DOT, DOTS, Doubt, Text
from meca.checking.reading.vocabulary import Reading, Vocabulary, plain_name
from meca.errors import MecaError, Unreadable
from meca.mechanics import vectors
from meca.mechanics.frames import position
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.time import rate

MOST_MEMBERS = 12
MOST_NAMED = 24  # quantities and derivatives in one line
SIGNS = {"=": "=", "<": "<", ">": ">", "≤": r"\leq", "≥": r"\geq"}
_FIRST_MARK = 0x4E00  # letters that no exercise uses, each standing for a named quantity
_THEREFORE = r"\b(?:donc|d['’]o[uù]|alors|ainsi|on a)\b|[⇒⇔⟹⟺]|<?=>"
_BECAUSE = r"\b(?:car|puisque|parce que)\b"
_LINK = rf"{_THEREFORE}|{_BECAUSE}|(?:or|et|soit|puis|avec)\b"
_PROSE = r"[^=<>≤≥≈:]*"  # words that state no relation, and so are not judged
_CAPTION = rf"{_PROSE}(?::\s|(?={_THEREFORE}))"
_OPENING = re.compile(rf"\s*(?:{_CAPTION})?\s*(?:(?:{_LINK})\s*)*", re.IGNORECASE)
_REASON = re.compile(rf",? +\(?(?:{_BECAUSE}|puisqu['’]|parce qu['’]) *\w{_PROSE}$")
_BETWEEN = re.compile(rf",? +(?:{_LINK})|[⇒⇔⟹⟺]")
_D, _DT = r"d(?:\^\{?2\}?)? ?", r" ?/ ?d ?t(?P<twice>\^\{?2\}?)?"
_WORD = rf"[^\W_][\w'{DOT}{DOTS}{ARROW}]*(?:\(t\))?"
_BARE_ENERGY = re.compile(r"E_?c(?![\w(]| \()")
_TORSOR = re.compile(r"\{.*?;.*?\}_?\{?(?:∀ ?)?[A-Z][\w']*\}?")
_FRAME = r"(?:[_/|]+ ?\{?|(?=[\dRB]))(?P<frame>[RB]?_?\w'?)\}?"


class Member(NamedTuple):
    """One side of a sign. `quantities` are the named ones in it; `whole` is one that it equals."""

    text: Text
    readings: tuple[Reading, ...]
    quantities: tuple[ask.Quantity, ...] = ()
    whole: ask.Quantity | None = None

    @property
    def typed(self) -> str:
        """As the student wrote it."""
        return self.text.quoted


class Chain(NamedTuple):
    """Members with the signs between them. It `defines` the student's own name, if it has one."""

    members: tuple[Member, ...]
    signs: tuple[str, ...]
    defines: str = ""
    differentiated: tuple[Any, ...] = ()

    def latex(self, marked: int | None = None) -> str:
        """As it was written, with one member boxed if need be."""
        shown = [member.readings[0].latex for member in self.members]
        if marked is not None:
            shown[marked] = rf"\boxed{{{shown[marked]}}}"
        pairs = zip(self.signs, shown[1:], strict=True)
        head = f"{name_latex(self.defines)} = " if self.defines else ""
        return head + shown[0] + "".join(f" {SIGNS[sign]} {member}" for sign, member in pairs)


def nature(value: Any) -> str:
    """What a value can be compared with. Zero goes with anything."""
    if isinstance(value, sp.Expr | Vector) and not getattr(value, "is_Matrix", False):
        return "" if value == 0 else "vecteur" if isinstance(value, Vector) else "scalaire"
    return "torseur" if isinstance(value, Torsor) else "matrice"


def with_units(units: Mapping[Any, str], *values: Any) -> Dimensions:
    """The dimensions of the symbols, and of the units that were typed in some values."""
    scalars = (c for value in values for c in operations.coefficients(value))
    typed = {unit: unit.name[1:-1] for scalar in scalars for unit in measures.units_in(scalar)}
    return Dimensions({**units, **typed})


@dataclass(frozen=True, eq=False)
class WorkingLine(Shape):
    """Reads a line as its chains. `units` are those of the symbols."""

    cast: Cast
    units: Mapping[Any, str]

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        pairs = (pair for chain in value for pair in pairwise(chain.members))
        return all(self._are_alike(a.readings[0].value, b.readings[0].value) for a, b in pairs)

    def _are_alike(self, *values: Any) -> bool:
        return with_units(self.units, *values).are_alike(*values)

    def _from_typed(self, entry: str, names: Vocabulary) -> Reading:
        Text.of(entry)  # for its limits
        entry = _REASON.sub("", entry)
        start = _OPENING.match(entry).end()  # type: ignore[union-attr]
        blanked = " " * start + _BETWEEN.sub(lambda x: ";".ljust(len(x[0])), entry[start:])
        text = Text.of(blanked, rates=False)
        try:
            chains = self._chains(text, _Reader(self.cast, names, lengths=False))
        except Doubt:
            raise
        except Unreadable as error:
            try:  # as in AB = 2 L
                chains = self._chains(text, _Reader(self.cast, names, lengths=True))
            except Unreadable:
                raise error from None
        return Reading(chains, r" \quad;\quad ".join(chain.latex() for chain in chains))

    def _chains(self, text: Text, reader: "_Reader") -> tuple[Chain, ...]:
        text = reader.marked(text)
        if len(list(text.outside("[=<>≤≥]"))) >= MOST_MEMBERS:
            raise Unreadable(f"Une ligne a au plus {MOST_MEMBERS} membres. Coupez-la en deux.")
        return tuple(self._chain(part, reader) for part in text.split(";[; ]*|, (?=[^=]*=)"))

    def _chain(self, text: Text, reader: "_Reader") -> Chain:
        signs = [match[0] for match in text.outside("[=<>≤≥]")]
        parts = text.split("[=<>≤≥]")
        if not signs or not all(part.plain for part in parts):
            raise Unreadable("Une ligne est une égalité ou une inégalité, avec ses deux membres.")
        others = [reader.member(part) for part in parts[1:]]
        name = reader.new_name(parts[0], others[0]) if signs[0] == "=" else ""
        members = others if name else [reader.member(parts[0]), *others]
        kinds = [{nature(reading.value) for reading in x.readings} for x in members]
        shared = (
            {"scalaire"} if set(signs) != {"="} else {"scalaire", "vecteur", "torseur", "matrice"}
        )
        for member, own in zip(members, kinds, strict=True):
            if "" not in own and not shared & own:
                message = f"ce membre est de nature « {min(own)} », et ne se compare pas au reste."
                raise member.text.fault(message)
            shared = shared if "" in own else shared & own
        kind = "vecteur" if "vecteur" in shared else min(shared)
        members = [
            _with(x, [r for r in x.readings if nature(r.value) in ("", kind)]) for x in members
        ]
        members = [self._likeliest(member, members) for member in members]
        return Chain(tuple(members), tuple(signs[bool(name) :]), name, tuple(reader.differentiated))

    def _likeliest(self, member: Member, members: list[Member]) -> Member:
        """2 m is two metres or twice a mass: the dimension of the other members tells."""
        sure = [x.readings[0].value for x in members if len(x.readings) == 1 and x is not member]
        sure = [x for x in sure if not getattr(x, "is_number", False)][:1]
        return _with(member, [r for r in member.readings if self._are_alike(r.value, *sure)])


def _with(member: Member, kept: list[Reading]) -> Member:
    return member._replace(readings=tuple(kept)) if kept else member


class _Reader:
    """Puts one letter in the place of each named quantity, derivative and torsor of a line.

    With `lengths`, two points side by side are a distance rather than a vector.
    """

    def __init__(self, cast: Cast, names: Vocabulary, lengths: bool) -> None:
        self.cast, self.names, self.lengths = cast, names, lengths
        self.marks: dict[str, tuple[ask.Quantity, ...]] = {}
        self.differentiated: list[Any] = []

    def marked(self, text: Text) -> Text:
        self._add_bipoints(text)
        if not ("Ec" in self.names.names or {"E", "c"} <= self.names.names.keys()):
            text = text.rewritten(_BARE_ENERGY, self.cast.energy_name())
        text = text.rewritten(named.PATTERN, lambda match: self._named(match, text))
        text = text.rewritten(re.compile(r"\\frac\{ ?(d[^{}]*)\}\{ ?d ?t ?\}"), r" \1/dt")
        while match := re.search(_DT, text.plain):
            text = self._derivative(text, match)
        return text.rewritten(_TORSOR, self._torsor_in(text))

    def _mark(self, values: list[Any], shown: str, quantities: Any) -> str:
        if len(self.marks) == MOST_NAMED:
            raise Unreadable(f"Une ligne nomme au plus {MOST_NAMED} grandeurs. Coupez-la en deux.")
        mark = chr(_FIRST_MARK + len(self.marks))
        self.marks[mark] = tuple(quantities)
        self.names = self.names.extended({mark: [Reading(value, shown) for value in values]})
        return f" {mark}"

    def _add_bipoints(self, text: Text) -> None:
        """AC is a vector, and also a product where A and C are symbols."""
        spelt = [(s, x) for k, x in self.cast.points.items() for s in _point_spellings(k)]
        more: dict[str, list[Reading]] = {}
        for (first, start), (second, end) in permutations(spelt, 2):
            word = first + second
            if start is end or word not in text.plain.replace(ARROW, ""):
                continue
            with suppress(MecaError):  # a point of another mechanism
                vector, shown = position(start, end), latex(start) + latex(end)
                arrowed = Reading(vector, rf"\overrightarrow{{{shown}}}")
                length = Reading(sp.sqrt(vectors.dot(vector, vector)), shown)
                others = list(self.names.names.get(word, []))
                if first in self.names.names and second in self.names.names:
                    others += readings(Text.of(f"{first} {second}"), self.names, "scalar")[:1]
                more[word] = [*others, length if self.lengths else arrowed]
                more |= {word + ARROW: [arrowed], first + ARROW + second: [arrowed]}
        self.names = self.names.extended(more)
        self.names.points = dict(spelt)

    def _named(self, match: re.Match[str], text: Text) -> str:
        try:
            found = self.cast.result(match[0]) or self.cast.named(match)
        except (Senseless, MecaError) as error:
            is_product = match["head"] in self.names.names and not re.search("[,∈>→]|/0", match[0])
            if is_product:  # as in V(R/2)
                return match[0]
            raise text.fault(str(error), *match.span()) from None
        return self._mark(found.values, found.latex, found.quantities) if found else match[0]

    def _torsor_in(self, text: Text) -> Any:
        def replace(match: re.Match[str]) -> str:
            start, end = match.span()
            end -= match[0].count("}") > match[0].count("{")
            found = Braces(None).read(text[start:end], self.names)
            if not isinstance(found.value, Torsor):
                raise text.fault("un torseur s’écrit { résultante ; moment }A.", start, end)
            return self._mark([found.value], found.latex, self._inside(text[start:end]))

        return replace

    def _derivative(self, text: Text, below: re.Match[str]) -> Text:
        """dθ/dt, d(…)/dt or d/dt(…); for a vector, in brackets followed by the frame."""
        start, end, operand = _operand(text, below)
        before = re.search(r"[\[(] *$", text.plain[:start])
        after = re.match(rf" *[\])]{_FRAME}", text.plain[end:]) if before else None
        alone = re.match(rf"(?=[_|]|(?<=[\])])){_FRAME}", text.plain[end:]) if not after else None
        alone = alone or (re.compile(rf"(?<=\]){_FRAME}").match(text.plain[end - 1 :], 1))
        found = readings(operand, self.names, "scalar")
        value, shown, _ = next((x for x in found if isinstance(x.value, Vector)), found[0])
        order = "^2" if below["twice"] else ""
        shown = rf"\frac{{\mathrm d{order} {shown}}}{{\mathrm dt{order}}}"
        if nature(value) not in ("", "scalaire", "vecteur"):
            raise text.fault("on dérive un scalaire ou un vecteur.", start, end)
        frame = None
        if isinstance(value, Vector):
            if after and before:
                start, end = before.start(), end + after.end()
            elif alone:
                end += len(alone[0])
            try:
                given = after or alone
                frame = self.cast.frame(
                    given["frame"] if given else getattr(self.cast.ground, "name", "0")
                )
            except Senseless as error:
                raise text.fault(str(error), start, end) from None
            shown = rf"\left[{shown}\right]_{{{name_latex(frame.name)}}}"
        self.differentiated.append(value)
        whole, inside = self._whole(operand), self._inside(operand)
        for _ in range(2 if order else 1):
            if frame is None:
                value = rate(value)
            else:
                whole = ask.derivative(whole or value, frame)
                value = whole.value
        try:
            operations.bounded(value)
        except Senseless as error:
            raise text.fault(str(error), start, end) from None
        mark = self._mark([value], shown, [whole] if frame else [ask.formula(value)] * bool(inside))
        return text.rewritten(re.compile(rf"(?s)(?<=^.{{{start}}}).{{{end - start}}}"), mark)

    def _inside(self, text: Text) -> tuple[ask.Quantity, ...]:
        return tuple(x for sign in text.plain for x in self.marks.get(sign, ()))

    def _whole(self, text: Text) -> ask.Quantity | None:
        """The quantity that a text is: a named one, its projection, or a vector between points."""
        first, rest = text.stripped().plain[:1], text.stripped()[1:].stripped()
        if not self.marks.get(first):
            word = text.plain.replace(ARROW, "")
            ends = [[self.names.points.get(x) for x in (word[:k], word[k:])] for k in range(1, 6)]
            found = next(filter(all, ends), None)
            return ask.position(*found) if found and not self.lengths else None
        quantity = self.marks[first][0]
        if not rest.plain:
            return quantity
        axes = self.names.names.get(rest[1:].stripped().plain, []) if rest.plain[0] in ".·" else []
        axes = [axis.value for axis in axes if isinstance(axis.value, Vector)]
        return quantity.dot(axes[0]) if axes and isinstance(quantity.value, Vector) else None

    def member(self, text: Text) -> Member:
        """With its readings as a formula, then as a calculation on numbers with units."""
        found: list[Reading] = []
        errors = []
        for names, kind in self._ways(text):
            try:
                found += [x for x in readings(text, names, kind) if x not in found]
            except Unreadable as error:
                errors.append(error)
        if not found or any(isinstance(error, Doubt) and error.texts for error in errors[:1]):
            raise errors[0]
        try:
            found = [x._replace(value=_as_one(x.value)) for x in found]
        except Senseless as error:
            raise text.fault(str(error)) from None
        return Member(text, tuple(found), self._inside(text), self._whole(text))

    def _ways(self, text: Text) -> Iterator[tuple[Vocabulary, str]]:
        """Letters may be a unit after a number that stands alone or has decimals: not in 2 m g."""
        is_measure = re.match(r"[-+( ]*(?:\d|√|π)", text.plain) and re.search(
            r"[^\W\d_]|%", text.plain
        )
        with suppress(Unreadable):
            if is_measure and readings(text, _NO_NAMES, "number"):
                yield _NO_NAMES, "number"
        is_complex = re.search(r"(?<![^\W\d])[ij](?![\d_])", text.plain)
        yield self.names, "equation" if is_complex else "scalar"
        if re.search(r"\d[,.]\d+ [^\W\d_]|\d\d [^\W\d_]", text.plain):
            yield self.names, "number"

    def new_name(self, text: Text, value: Member) -> str:
        """The name that a first member introduces, unless it already means something."""
        word = text.plain.replace(ARROW, "")
        is_simple = plain_name(word) and not re.search("[ ']", word)
        if not is_simple or any(sign in self.marks for sign in word):
            return ""
        if word in self.names.shorthands and nature(value.readings[0].value) == "scalaire":
            return word
        try:
            readings(text, self.names, "scalar")
        except Doubt:
            raise
        except Unreadable:
            return word
        return ""


_NO_NAMES = Vocabulary()


def _as_one(value: Any) -> Any:
    return (
        value
        if isinstance(value, sp.Expr | Vector | Torsor | Operator)
        else operations.matrix(value)
    )


def _point_spellings(name: str) -> set[str]:
    bare = name.replace("_", "")
    return {name, bare, f"{bare[0]}_{bare[1:]}".rstrip("_")}


def _operand(text: Text, below: re.Match[str]) -> tuple[int, int, Text]:
    """Where a derivative starts and ends, and what it is taken of."""
    before = text.plain[: below.start()].rstrip()
    if before[-1:] in (")", "]") and not before.endswith("(t)"):
        depths = text.depths()
        depth = depths[len(before) - 1]
        openings = (k for k in reversed(range(len(before))) if before[k] in "([")
        opening = next(k for k in openings if depths[k] == depth)
        if sign := re.search(rf"{_D}$", before[:opening]):
            return sign.start(), below.end(), text[opening : len(before)]
    elif sign := re.search(rf"(?<![^\W\d_]){_D}$", before):
        start = len(text.plain) - len(text.plain[below.end() :].lstrip())
        word, depths = re.compile(_WORD).match(text.plain, start), text.depths()
        closings = (k for k in range(start, len(depths)) if text.plain[k] in ")]")
        if text.plain[start : start + 1] in ("(", "["):
            end = 1 + next(k for k in closings if depths[k] == depths[start])
            return sign.start(), end, text[start:end]
        if word:
            return sign.start(), word.end(), text[start : word.end()]
    elif sign := re.search(rf"{_D} ?({_WORD})$", before):
        return sign.start(), below.end(), text[sign.start(1) : sign.end(1)]
    raise text.fault("une dérivée s’écrit dθ/dt, d(…)/dt ou [dx1/dt]0.", *below.span())
