"""The notation of formulas, as a grammar. Nothing that is typed is ever run."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product
from typing import Any

import sympy as sp
from lark import Lark, Token, Transformer_NonRecursive, UnexpectedToken, v_args
from lark.exceptions import VisitError
from lark.lexer import Lexer
from sympy.physics.vector import Vector

from meca.checking.reading import operations
from meca.checking.reading.operations import Senseless
from meca.checking.reading.text import Doubt, Text
from meca.checking.reading.tokens import Word, words
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics.frames import Frame
from meca.mechanics.notation import brackets, stack

_GRAMMAR = """
?start: rows
?rows: row (SEMICOLON row)*
?row: equality (COMMA equality)*
?equality: sum (EQUALS sum)*
?sum: wedge | sum SIGN wedge -> plus | SIGN wedge -> signed | sum SIGN negated -> plus
?wedge: product | wedge WEDGE product -> wedge | wedge WEDGE negated -> wedge
negated: SIGN product -> signed
?product: factor (factor | (TIMES | OVER) (factor | exponent))*
?factor: atom | atom POWER (factor | exponent) -> power
exponent: SIGN factor -> signed
?atom: (NUMBER | NAME | UNIT) -> word
    | group
    | FUNCTION [POWER raised] group -> call
    | FRACTION group atom -> fraction
?raised: NUMBER -> word | group
group: OPEN rows CLOSE
%declare NUMBER NAME UNIT FUNCTION FRACTION SIGN TIMES OVER POWER WEDGE EQUALS
%declare OPEN CLOSE COMMA SEMICOLON
"""
_READINGS = 64  # combinations of the names that stand for both a length and a vector
_MINUS = sp.S.NegativeOne


@dataclass(frozen=True)
class _Phrase:
    """Some words, with each of their readings."""

    first: Word
    last: Word
    readings: tuple[Reading, ...]


def _phrase(parts: Iterable[Any], make: Callable[..., Reading]) -> _Phrase:
    """Apply a rule to every choice of readings, and keep those that make sense."""
    listed = [part for part in parts if part is not None]
    first, last = getattr(listed[0], "first", listed[0]), getattr(listed[-1], "last", listed[-1])
    readings: list[Reading] = []
    errors = []
    choices = (part.readings for part in listed if isinstance(part, _Phrase))
    for choice in islice(product(*choices), _READINGS):
        try:
            reading = make(*choice)
            if all(operations.bounded(reading.value) != other.value for other in readings):
                readings.append(reading._replace(value=operations.bounded(reading.value)))
        except Senseless as error:
            errors.append(str(error))
    if not readings:
        raise first.text.fault(errors[0], first.start, last.end)
    return _Phrase(first, last, tuple(readings[:4]))


def _bare(reading: Reading) -> str:
    return reading.bare or reading.latex


def _signed_factor(reading: Reading) -> str:
    return brackets(reading.latex) if reading.latex[0] in "+-" else reading.latex


@v_args(inline=True)
class _Builder(Transformer_NonRecursive):
    """Builds each value beside the LaTeX of the way it was written, in the student's order."""

    def __default_token__(self, token: Token) -> Any:
        return token.value

    def word(self, word: Word) -> _Phrase:
        return _Phrase(word, word, word.readings)

    def group(self, opening: Word, inside: _Phrase, closing: Word) -> _Phrase:
        def make(x: Reading) -> Reading:
            is_single = inside.first is inside.last and opening.sign in ("{", "")
            is_table = x.latex.startswith(r"\begin{pmatrix}") and isinstance(x.value, tuple)
            return Reading(
                x.value, x.latex if is_single or is_table else brackets(x.latex), x.latex
            )

        return _phrase([opening, inside, closing], make)

    def signed(self, sign: Word, x: _Phrase) -> _Phrase:
        factor = _MINUS if sign.sign == "-" else sp.S.One
        return _phrase(
            [sign, x], lambda x: Reading(operations.multiply(factor, x.value), sign.sign + x.latex)
        )

    def plus(self, left: _Phrase, sign: Word, right: _Phrase) -> _Phrase:
        def make(x: Reading, y: Reading) -> Reading:
            term = operations.multiply(_MINUS, y.value) if sign.sign == "-" else y.value
            return Reading(
                operations.add(x.value, term), f"{x.latex} {sign.sign} {_signed_factor(y)}"
            )

        return _phrase([left, right], make)

    def wedge(self, left: _Phrase, _: Word, right: _Phrase) -> _Phrase:
        def make(x: Reading, y: Reading) -> Reading:
            is_chain = r"\wedge" in x.latex and not x.bare
            shown = rf"{brackets(x.latex) if is_chain else x.latex} \wedge {_signed_factor(y)}"
            return Reading(operations.wedge(x.value, y.value), shown)

        return _phrase([left, right], make)

    def power(self, base: _Phrase, _: Word, exponent: _Phrase) -> _Phrase:
        def make(x: Reading, n: Reading) -> Reading:
            is_wide = base.first.kind in ("FUNCTION", "FRACTION") or r"\times" in x.latex
            shown = brackets(x.latex) if is_wide and not x.bare else x.latex
            return Reading(operations.power(x.value, n.value), f"{{{shown}}}^{{{_bare(n)}}}")

        return _phrase([base, exponent], make)

    def fraction(self, command: Word, above: _Phrase, below: _Phrase) -> _Phrase:
        def make(x: Reading, y: Reading) -> Reading:
            value = operations.multiply(x.value, operations.power(y.value, _MINUS))
            return Reading(value, rf"\frac{{{_bare(x)}}}{{{_bare(y)}}}")

        return _phrase([command, above, below], make)

    def call(
        self, name: Word, _: Word | None, exponent: _Phrase | None, inside: _Phrase
    ) -> _Phrase:
        symbol, count, function = operations.FUNCTIONS[name.sign]

        def make(*parts: Reading) -> Reading:
            x = parts[-1]
            arguments = x.value if isinstance(x.value, tuple) and count != 1 else (x.value,)
            if count and len(arguments) != count:
                raise Senseless(f"il faut ici {count} arguments, séparés par « ; ».")
            value = function(*arguments)
            forms = {
                r"\sqrt": rf"\sqrt{{{_bare(x)}}}",
                "|": rf"\left|{_bare(x)}\right|",
                "": x.latex,
            }
            is_short = inside.first.sign == "" and inside.first.start == inside.last.start
            argument = _bare(x) if is_short else brackets(_bare(x))
            shown = forms.get(symbol, f"{symbol} {argument}")
            if symbol in ("=", "/", r"\wedge"):
                shown = _bare(x).replace(_COMMA, f" {symbol} ", 1)
                shown = shown if symbol == "=" else brackets(shown)
            if exponent is None:
                return Reading(value, shown)
            if parts[0].value == -1:
                raise Senseless("pour la fonction réciproque, écrivez arccos, arcsin ou arctan.")
            raised = f"^{{{_bare(parts[0])}}}"
            shown = brackets(shown) + raised if symbol in forms else f"{symbol}{raised} {argument}"
            return Reading(operations.power(value, parts[0].value), shown)

        return _phrase([name, exponent, inside], make)

    def product(self, *parts: Any) -> _Phrase:
        factors = [part for part in parts if isinstance(part, _Phrase)]
        links = [
            "" if isinstance(before, _Phrase) else before.sign
            for before, part in zip((parts[0], *parts), parts, strict=False)
            if isinstance(part, _Phrase)
        ]
        _refuse_doubts(factors, links)
        for k in range(2, len(factors)):  # 10 m / 2 s
            is_unit = [factor.first.kind == "UNIT" for factor in factors]
            if is_unit[k] and links[k - 1 : k + 1] == ["/", ""] and any(is_unit[: k - 1]):
                links[k] = "/"
        return _phrase(factors, lambda *readings: _multiplied(readings, links))

    def equality(self, *parts: Any) -> _Phrase:
        def make(*sides: Reading) -> Reading:
            pairs = zip(sides, sides[1:], strict=False)
            equations = tuple(e for x, y in pairs for e in operations.equal(x.value, y.value))
            return Reading(equations, " = ".join(side.latex for side in sides))

        return _phrase(parts, make)

    def row(self, *parts: Any) -> _Phrase:
        def make(*items: Reading) -> Reading:
            values, shown = tuple(item.value for item in items), _COMMA.join(x.latex for x in items)
            if all(
                isinstance(value, tuple) and _COMMA in x.latex
                for value, x in zip(values, items, strict=True)
            ):
                rows = stack([_bare(item).replace(_COMMA, " & ") for item in items])
                shown = rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
            return Reading(values, shown)

        return _phrase(parts, make)

    rows = row


_COMMA = r" \;;\; "


def _multiplied(factors: Iterable[Reading], links: list[str]) -> Reading:
    """Left to right. Two vectors are multiplied by the sign that stands anywhere between them."""
    value: Any = sp.S.One
    shown, between = "", set()
    for factor, link in zip(factors, links, strict=True):
        between.add(link)
        sign = r" \times " if factor.latex.lstrip("{")[0].isdigit() else r"\,"
        sign = "" if factor.latex.startswith("{}") else sign  # a unit brings its own blank
        if link == "/":
            value = operations.multiply(value, operations.power(factor.value, _MINUS))
            shown = rf"\frac{{{shown}}}{{{_bare(factor)}}}"
            continue
        both = isinstance(value, Vector) and isinstance(factor.value, Vector)
        if both and between & {"×", "x"}:
            value, sign = operations.wedge(value, factor.value), r" \wedge "
        elif both and between & {".", "·"}:
            value, sign = operations.dot(value, factor.value), r" \cdot "
        else:
            is_applied = isinstance(value, Vector) and isinstance(factor.value, operations.Operator)
            value, sign = (
                operations.multiply(value, factor.value),
                r" \cdot " if is_applied else sign,
            )
        if isinstance(factor.value, Vector):
            between = set()
            operations.bounded(value)
        shown += sign + _signed_factor(factor) if shown else factor.latex
    return Reading(value, shown)


def _refuse_doubts(factors: list[_Phrase], links: list[str]) -> None:
    """A number that trails its factor, as in "L 2"; and a/bc, which has two usual readings."""
    text = factors[0].first.text
    for k in range(1, len(factors)):
        before, factor = factors[k - 1], factors[k]
        if links[k]:
            continue
        if factor.first.kind == "NUMBER" and (
            before.first.kind == before.last.kind == "NUMBER"
            and before.first is before.last
            or k == len(factors) - 1
        ):
            message = (
                "il manque un signe avant ce nombre : × pour un produit, ^ pour une puissance."
            )
            raise text.fault(message, before.first.start, factor.last.end)
        if links[k - 1] == "/" and _may_divide(factors[k - 2], before, factors[k:]):
            raise _divisor_doubt(factors[k - 2 :], links[k - 2 :])


def _divisor_doubt(factors: list[_Phrase], links: list[str]) -> Doubt:
    """How far the divisor of a/bcd reaches: up to b, c or d. But 2π is one number, as in p/2π."""
    text, (above, below, following) = factors[0].first.text, factors[:3]
    count = 3
    while count < len(factors) and not links[count] and _is_glued_scalar(factors[count]):
        count += 1
    start, end = above.first.start, factors[count - 1].last.end
    dividend, divisor = (text.quote(x.first.start, x.last.end) for x in (above, below))
    rest = text.quote(following.first.start, end)
    ways = [{below.first.start: "(", last.last.end: ")"} for last in factors[2:count]]
    is_pi = below.first.kind == "NUMBER" and following.first.sign in ("π", "pi")
    top, bottom = above.readings[0].value, below.readings[0].value
    is_fraction = is_pi and above.first.kind == "NUMBER" and _are_coprime(top, bottom)
    before_a_root = any(factor.first.sign in ("√", "sqrt") for factor in factors[3:4])
    is_frequency = (top, bottom) == (1, 2) and before_a_root  # 1/2π √(k/m)
    if not is_pi or (is_fraction and not is_frequency):
        ways.append({below.first.start: "(", below.last.end: ")"})
    writings = f"{dividend}/({divisor} {rest})", f"({dividend}/{divisor}) {rest}"
    return text.doubt(start, end, writings, ways)


def _are_coprime(*numbers: sp.Expr) -> bool:
    return all(number.is_Integer for number in numbers) and sp.igcd(*numbers) == 1


def _is_glued_scalar(factor: _Phrase) -> bool:
    is_vector = any(isinstance(reading.value, Vector | Frame) for reading in factor.readings)
    return not (is_vector or factor.first.spaced or factor.first.kind == "UNIT")


def _may_divide(above: _Phrase, below: _Phrase, after: list[_Phrase]) -> bool:
    """Whether the factor that follows a divisor may be meant to divide too."""
    following = after[0]
    if below.first.kind not in ("NAME", "NUMBER"):
        return False
    if not _is_glued_scalar(following):  # g/L sin θ and R/r θ̇ are usual, but not F/m g
        is_constant = isinstance(following.readings[-1].value, sp.Symbol | sp.NumberSymbol)
        return below.first.kind == following.first.kind == "NAME" and is_constant
    is_fraction = above.first is above.last and above.first.kind == below.first.kind == "NUMBER"
    return not (is_fraction and len(after) > 1 and following.readings[0].value != sp.pi)


class _Words(Lexer):
    """The words come ready cut, since the names differ from one exercise to the next."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, found: list[Word]) -> Iterator[Token]:  # type: ignore[override]
        return (Token(word.kind, word) for word in found)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer=_Words)


@lru_cache(maxsize=256)
def readings(text: Text, vocabulary: Vocabulary, nature: str) -> tuple[Reading, ...]:
    """Every sensible reading of a formula: nearly always one.

    >>> m, v = sp.symbols("m v")
    >>> readings(Text.of("1/2 mv²"), Vocabulary([m, v]), "scalar")[0].value
    m*v**2/2
    """
    found = words(text, vocabulary, nature)
    if not found:
        raise Unreadable("Il manque ici une valeur.")
    try:
        return _Builder().transform(_parser().parse(found)).readings  # type: ignore[arg-type]
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise found[-1].fault("la formule s’arrête trop tôt. Complétez-la.") from None
        raise error.token.value.fault("il manque un terme avant ce signe.") from None
    except VisitError as error:
        raise error.orig_exc from None
