"""From text to the words of the notation: numbers, units, names, functions and signs."""

import difflib
import re
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp
from sympy.physics.vector import Vector

from meca import french, units
from meca.checking.reading.measures import unit_symbol, with_unit
from meca.checking.reading.operations import BARE, FUNCTIONS
from meca.checking.reading.text import ARROW, DOT, DOTS, Text
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import Unreadable
from meca.mechanics.notation import basis_latex

_MOST = 600  # words in one formula
_LONGEST_RUN = 80  # letters without a blank
_SIGNS = {"+": "SIGN", "-": "SIGN", "/": "OVER", "^": "POWER", "∧": "WEDGE", "=": "EQUALS"}
_SIGNS |= {",": "COMMA", ";": "SEMICOLON", "√": "FUNCTION"} | dict.fromkeys("*.·×", "TIMES")
_SIGNS |= dict.fromkeys("([{", "OPEN") | dict.fromkeys(")]}", "CLOSE")
_OPERANDS = ("NUMBER", "NAME", "UNIT", "CLOSE")
_NUMBER = (
    r"(?P<digits>(?:\d{1,3}(?: \d{3})+(?![\d^])|\d+)"
    r"(?:%s(?:\d{3}(?: \d{1,3}(?![\d^]))+|\d+))?|\.\d+)"
    r"(?:[eE](?P<power>[-+]?\d+))?"
)
_NUMBERS = {
    True: re.compile(_NUMBER % r"(?:,|\.(?!10 ?\^))", re.ASCII),
    False: re.compile(_NUMBER % r"\.", re.ASCII),
}
_LETTERS = re.compile(rf"[\w'{DOT}{DOTS}{ARROW}]*")
_BASIS = re.compile(
    r"(?:dans |en |sur |[_/|])? *(?:(?:la )?base |(?:le )?repere )?"
    r"(?:(?P<brace>\{)?[BbR]?_?(?P<name>\w+'?)(?(brace)\})"  # B1, R_1, 1
    rf"|(?P<held>\{{)?\(\w{ARROW}?_?(?P<axis>\w+'?) *[,;][^()]*\)(?(held)\}}))"  # (x1, y1, z1)
)
_PI = Reading(sp.pi, r"\pi")
_IMAGINARY = Reading(sp.I, r"\mathrm{i}")


@dataclass(frozen=True, repr=False)
class Word:
    """A terminal of the grammar. `spaced` tells whether a blank comes before it."""

    kind: str
    text: Text
    start: int
    end: int
    readings: tuple[Reading, ...] = ()

    @property
    def sign(self) -> str:
        """Its plain characters."""
        return self.text.plain[self.start : self.end]

    @property
    def spaced(self) -> bool:
        return self.text.plain[self.start - 1 : self.start] == " "

    def fault(self, message: str) -> Unreadable:
        """A complaint that points at it."""
        return self.text.fault(message, self.start, self.end)


def words(text: Text, vocabulary: Vocabulary, nature: str) -> list[Word]:
    """The words of a formula. Units are read where a "number" is expected, i in an "equation"."""
    found: list[Word] = []
    scanner, place, bars = _Scanner(text, vocabulary, nature), 0, 0
    while place < len(text.plain):
        sign, follows = text.plain[place], bool(found) and found[-1].kind in _OPERANDS
        if sign == " ":
            place += 1
            continue
        if basis := scanner.basis(place, found):
            found.append(basis)
        elif sign == "|":
            closes, bar = bars and follows, Word("CLOSE", text, place, place + 1)
            found += [bar] if closes else [replace(bar, kind=k) for k in ("FUNCTION", "OPEN")]
            bars += -1 if closes else 1
        else:
            found += scanner.at(place, found[-1] if follows else None)
        place = found[-1].end
        if len(found) > _MOST:
            raise text.fault(f"cette formule a plus de {_MOST} signes. Simplifiez-la.")
    return _with_wedges(_with_brackets(found))


class _Scanner:
    def __init__(self, text: Text, vocabulary: Vocabulary, nature: str) -> None:
        self.text, self.plain, self.vocabulary, self.nature = text, text.plain, vocabulary, nature
        self.splits, self.bipoints = cache(self._splits), False

    def at(self, place: int, operand: Word | None) -> list[Word]:
        """The words that start at a place, after an `operand` or after an operator."""
        text, sign = self.text, self.plain[place]
        number = _NUMBERS[text.decimal].match(self.plain, place)
        if number and not (operand and sign == "."):
            return [self._number(number)]
        if len(run := _LETTERS.match(self.plain, place)[0]) > _LONGEST_RUN:  # type: ignore[index]
            raise text.fault("ce mot est trop long. Séparez les facteurs.", place, place + len(run))
        if self.plain.startswith(r"\frac", place):
            return [Word("FRACTION", text, place, place + 5)]
        if operand and self._is_times(place):
            return [Word("TIMES", text, place, place + 1)]
        if operand and self.nature == "number" and (unit := self._unit(place)):
            return [unit]
        if sign == "°":
            return [Word("UNIT", text, place, place + 1, (Reading(sp.pi / 180, r"{}^\circ"),))]
        if sign in _SIGNS:
            return [Word(_SIGNS[sign], text, place, place + 1)]
        if sign.isalpha():
            return self._names(place)
        if sign in f"'{DOT}{DOTS}":
            raise text.fault("une dérivée se note juste après une variable : θ'.", place, place + 1)
        if sign in "<≤>≥":
            raise text.fault(
                "une inégalité n’a pas sa place ici. Donnez sa borne.", place, place + 1
            )
        raise text.fault("ce signe n’a pas de sens ici. Retirez-le.", place, place + 1)

    def basis(self, place: int, before: list[Word]) -> Word | None:
        """The basis that follows three components, as in (0 ; a ; 0) dans B1."""
        if not before or before[-1].kind != "CLOSE" or _last_group_size(before) != 3:
            return None
        match = _BASIS.match(self.plain, place)
        frame = match and self.vocabulary.bases.get(match["name"] or match["axis"])
        if not (match and frame):
            return None
        shown = Reading(frame, f"{{}}_{{{basis_latex(frame)}}}")
        return Word("NAME", self.text, place, match.end(), (shown,))

    def _is_times(self, place: int) -> bool:
        """The letter x of 2 x 10^3."""
        after = r"x ?[\d(√π]" if self.nature == "number" else r"x ?10 ?\^"
        return bool(re.match(after, self.plain[place:]))

    def _number(self, match: re.Match[str]) -> Word:
        start, end = match.span()
        digits, power = match["digits"].replace(" ", "").replace(",", "."), match["power"]
        word = Word("NUMBER", self.text, start, end)
        if len(digits) > 30 or (power and (len(power) > 4 or abs(int(power)) > 60)):
            raise word.fault("ce nombre est démesuré. Vérifiez ses chiffres et son exposant.")
        is_name = (
            power and power[0] in "+-" and match[0][len(match["digits"])] in self.vocabulary.names
        )
        if is_name and self.nature != "number":
            letter, rest = match[0][len(match["digits"])], f"{power[0]} {power[1:]}"
            writings = f"{digits}×10^{power}", f"{digits} {letter} {rest}"
            raise self.text.doubt(start, end, writings, ways=[])
        if digits == "0" and self.plain[end : end + 1] == ARROW:
            return Word("NAME", self.text, start, end + 1, (Reading(Vector(0), r"\vec{0}"),))
        exact = digits.isdigit() and not power
        value = sp.Integer(int(digits)) if exact else sp.Float(float(f"{digits}e{power or 0}"))
        shown = match["digits"].replace(" ", r"\,").replace(",", ".").replace(".", "{,}")
        shown += rf" \times 10^{{{int(power)}}}" if power else ""
        return replace(word, readings=(Reading(value, shown),))

    def _unit(self, place: int) -> Word | None:
        end = units.end_of_unit(self.plain, place, (*FUNCTIONS, "pi", "π", "x"))
        if end == place:
            return None
        word = Word("UNIT", self.text, place, end)
        try:
            meanings = units.meanings(word.sign)
        except Unreadable as error:
            if self.splits(place):
                return None
            raise word.fault(french.after_colon(str(error))) from None
        found = (Reading(unit_symbol(unit), with_unit("{}", unit)) for unit in meanings)
        return replace(word, readings=tuple(found))

    def _names(self, place: int) -> list[Word]:
        """A run of letters, cut into as few names as it can be."""
        ways = self.splits(place) or self._with_bipoints(place)
        for word in ways[0] if len(ways) == 1 else ():
            ways = ways + self._as_product(word)
        if len(ways) > 1:
            start, end = ways[-1][0].start, ways[-1][-1].end
            written = (
                " ".join(self._distinct(w) for w in way if start <= w.start < end) for way in ways
            )
            settled = [self._settled(way) for way in ways]
            raise self.text.doubt(start, end, written, settled if all(settled) else [])
        return list(ways[0])

    def _with_bipoints(self, place: int) -> list[tuple[Word, ...]]:
        """Letters name points only if they can be nothing else: AB is A B where those exist."""
        scanner = _Scanner(self.text, self.vocabulary, self.nature)
        scanner.bipoints = self.nature != "number"
        ways = scanner.splits(place)
        if not ways:
            raise self._unknown(place)
        if not self.vocabulary.reads_bipoints:
            advice = "exprimez ce vecteur avec les longueurs et les vecteurs unitaires de l’énoncé."
            raise self.text.fault(advice, place, ways[0][-1].end)
        return ways

    def _distinct(self, word: Word) -> str:
        indexed = f"{word.sign[0]}_{word.sign[1:]}"
        return indexed if indexed in self.vocabulary.names else word.sign

    def _settled(self, way: tuple[Word, ...]) -> dict[int, str]:
        """The blanks and the underscores that leave only one way to cut some letters."""
        indices = {word.start + 1: "_" for word in way if self._distinct(word) != word.sign}
        return indices | {word.start: " " for word in way[1:]}

    def _as_product(self, word: Word) -> list[tuple[Word, ...]]:
        """mg may be m g as well as m_g, unless the exercise itself writes it so."""
        names, sign = self.vocabulary.names, word.sign
        if sign in self.vocabulary.certain or self._distinct(word) == sign:
            return []
        if sign[0] not in names or sign[1:] not in names:
            return []
        return [(replace(word, end=word.start + 1), replace(word, start=word.start + 1))]

    def _splits(self, place: int) -> list[tuple[Word, ...]]:
        """The shortest ways, two at most, to read the run of letters from a place."""
        ways: list[tuple[Word, ...]] = []
        for word in self._starting(place):
            rest = self.plain[word.end : word.end + 1]
            if not _LETTERS.match(rest)[0] or (word.kind == "FUNCTION" and rest.isdigit()):  # type: ignore[index]
                ways.append((word,))
            else:
                ways += [(word, *way) for way in self.splits(word.end)]
        best = min(((-way[-1].end, len(way)) for way in ways), default=None)
        return [way for way in ways if (-way[-1].end, len(way)) == best][:2]

    def _starting(self, place: int) -> list[Word]:
        found = []
        for end in range(min(place + max(self.vocabulary.longest, 8), len(self.plain)), place, -1):
            sign, rest = self.plain[place:end], self.plain[end : end + 4].lstrip()
            readings = self.vocabulary.names.get(sign, [])
            if all(isinstance(reading.value, Vector) for reading in readings):
                readings = self._constant(sign, rest, is_free=not readings) + readings
            if readings:
                moves = isinstance(readings[0].value, sp.Function | sp.Derivative)
                skipped = 3 * (moves and self.plain.startswith("(t)", end))
                found.append(Word("NAME", self.text, place, end + skipped, tuple(readings)))
            elif sign in ("asin", "acos", "atan") and "a" in self.vocabulary.names:
                continue  # a sin θ, typed without its blank
            elif sign in BARE or (sign in FUNCTIONS and rest[:1] in ("(", "[", "{")):
                found.append(Word("FUNCTION", self.text, place, end))
        return found

    def _constant(self, sign: str, rest: str, is_free: bool) -> list[Reading]:
        may_be_points = self.bipoints and is_free and sign[0].isupper()
        if may_be_points and (bipoint := self.vocabulary.bipoint(sign)):
            return [bipoint]
        if sign in ("π", "pi"):
            return [_PI]
        if sign == "e" and rest[:1] == "^":
            return [Reading(sp.E, r"\mathrm{e}")]
        is_complex = self.nature == "equation" or re.search(r"exp|e\^|arg|abs|\|", self.plain)
        return [_IMAGINARY] if sign in ("i", "j", "I") and is_complex else []

    def _unknown(self, place: int) -> Unreadable:
        end = _LETTERS.match(self.plain, place).end()  # type: ignore[union-attr]
        vocabulary, start = self.vocabulary, place
        if not vocabulary.nearest(self.plain[place:end], cutoff=0.75) or end - place < 4:
            while after := [
                w.end for w in self._starting(start) if self.plain[w.end : end][:1].isalpha()
            ]:
                start = after[0]
        word = self.plain[start:end]
        stem = re.sub(rf"['{DOT}{DOTS}]|_pp?$", "", word)
        if stem != word and stem in vocabulary.names and f"{stem}'" not in vocabulary.names:
            is_vector = isinstance(vocabulary.names[stem][0].value, Vector)
            why = "est un vecteur : calculez sa dérivée" if is_vector else "est une constante"
            return self.text.fault(f"{stem} {why}.", start, end)
        near = vocabulary.nearest(word) or next(iter(_close_functions(word)), None)
        if word.endswith("2") and word[:-1] in vocabulary.names:
            near = f"{word[:-1]}²"
        usual = sorted(set(vocabulary.usual), key=lambda name: (name.lower(), name))[:25]
        advice = (
            "Employez ceux de l’énoncé" + f", comme {french.listing(usual)}" * bool(usual) + "."
        )
        advice = f"Vouliez-vous écrire {near} ?" if near else advice
        if self.nature == "number":
            advice = "Donnez un nombre, puis son unité."
        return self.text.fault(f"ce nom n’est pas défini ici. {advice}", start, end)


def _close_functions(word: str) -> list[str]:
    return difflib.get_close_matches(word.lower(), BARE, n=1)


def _last_group_size(found: list[Word]) -> int:
    """How many items are in the brackets that the last word closes."""
    depth, size = 0, 1
    for word in reversed(found):
        depth += (word.kind == "CLOSE") - (word.kind == "OPEN")
        size += depth == 1 and word.kind in ("COMMA", "SEMICOLON")
        if not depth:
            break
    return size


def _group_end(found: list[Word], start: int) -> int:
    """The index after the word at `start`, or after the group that it opens."""
    depth = 0
    for index in range(start, len(found)):
        depth += (found[index].kind == "OPEN") - (found[index].kind == "CLOSE")
        if depth <= 0:
            return index + 1
    return len(found)


def _with_brackets(found: list[Word]) -> list[Word]:
    """Give brackets to the argument of cos 2ωt or of √3, the innermost function first."""
    for index in reversed(range(len(found))):
        function, start = found[index], index + 1
        if function.kind != "FUNCTION":
            continue
        if start < len(found) and found[start].kind == "POWER":
            start = _group_end(found, start + 1)
        if start >= len(found) or found[start].kind not in ("NAME", "NUMBER"):
            continue
        end = _argument_end(function, found, start)
        first, last = found[start], found[end - 1]
        opening, closing = replace(first, kind="OPEN", end=first.start), replace(last, kind="CLOSE")
        found[start:end] = [opening, *found[start:end], closing]
    return found


def _argument_end(function: Word, found: list[Word], start: int) -> int:
    """An angle is a number or π, then one name, then t; a root covers one word."""
    is_root, end = function.sign in ("√", "sqrt"), start + 1
    while end < len(found) and not is_root:
        step = end + (found[end].kind == "TIMES" and end + 1 < len(found))
        is_factor = found[end - 1].kind == "NUMBER" or found[end - 1].sign in ("π", "pi")
        joins = is_factor and step == end and found[end].kind in ("NAME", "UNIT")
        is_phase = found[step].sign == "t" and (
            _is_speed(found[end - 1]) or (step == end and not found[end].spaced)
        )
        if not (joins or is_phase) or found[end - 1].sign == "t":
            break
        end = step + 1
    if end < len(found) and not (after := found[end]).spaced:
        beyond = found[min(end + 1, len(found) - 1)]
        halves = after.kind == "OVER" and (
            found[start].kind == "NAME" if is_root else beyond.kind == "NUMBER"
        )
        runs_on = is_root and after.kind == "NAME" and not _is_vector(after)
        if halves or runs_on or (after.kind == "POWER" and not is_root):
            text, last = function.text, end if runs_on else _group_end(found, end + 1) - 1
            while runs_on and last + 1 < len(found) and found[last + 1].kind == "NAME":
                if found[last + 1].spaced or _is_vector(found[last + 1]):
                    break
                last += 1
            stop = found[last].end
            head, tail = text.quote(function.start, function.end), text.quote(after.start, stop)
            angle = text.quote(found[start].start, after.start)
            writings = f"{head}({angle}{tail})", f"{head}({angle}){tail}"
            ways = [{found[start].start: "(", close: ")"} for close in (stop, after.start)]
            raise text.doubt(function.start, stop, writings, ways)
    return end


def _is_speed(word: Word) -> bool:
    """cos ω t is cos(ω t), whereas cos α t is t cos α."""
    return any(re.match(r"\\(omega|Omega|dot)", reading.latex) for reading in word.readings)


def _is_vector(word: Word) -> bool:
    return any(isinstance(reading.value, Vector) for reading in word.readings)


def _with_wedges(found: list[Word]) -> list[Word]:
    """^ is a vector product where both the term before it and the term after it hold a vector."""

    def holds_vector(side: list[Word], entering: str, leaving: str) -> bool:
        depth = 0
        for word in side:
            depth += (word.kind == entering) - (word.kind == leaving)
            ends = word.kind in ("SIGN", "WEDGE", "EQUALS", "COMMA", "SEMICOLON")
            if depth < 0 or (not depth and ends and word is not side[0]):
                break
            if _is_vector(word):
                return True
        return False

    for index, word in enumerate(found):
        if word.kind == "POWER" and 0 < index < len(found) - 1:
            before, after = found[index - 1 :: -1], found[index + 1 :]
            exponent = [w.kind for w in after[:3] if w.kind != "SIGN"]
            is_number = exponent[:1] == ["NUMBER"] or exponent == ["OPEN", "NUMBER", "CLOSE"]
            if is_number and not (_is_vector(before[0]) and len(before[0].readings) == 1):
                continue
            if holds_vector(before, "CLOSE", "OPEN") and holds_vector(after, "OPEN", "CLOSE"):
                found[index] = replace(word, kind="WEDGE")
    return found
