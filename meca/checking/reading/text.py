"""Typed text in one plain spelling, each character remembering where it was typed."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from meca import french
from meca.errors import Unreadable

LONGEST = 2000  # characters
DEEPEST = 20  # brackets inside one another
DOT, DOTS, ARROW = "\u0307", "\u0308", "\u20d7"

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}
GREEK |= {f"var{name}": GREEK[name] for name in ("epsilon", "theta", "rho", "phi")} | {"ell": "ℓ"}

_PAIRS = {"(": ")", "[": "]", "{": "}"}
_ALIKE = {"-": "−–—‑‐", "'": "’′‘´`ʹ", "·": "⋅∙•", "*": "∗", "×": "⨯✕", "∧": "⋀˄", "/": "÷∕⁄:"}
_ALIKE |= {"=": "≈≃≅~", "°": "º˚", "''": '″"”', DOT: "˙", DOTS: "¨", "^": "ˆ", "|": "‖", "ℓ": "ℓ"}
_ALIKE |= {"≤": "⩽≦", "≥": "⩾≧"}
_ALIKE |= {
    "": "$\u200b\u2061\u2062\ufeff\u0300\u0301\u0302",
    ";": "\n",
    " ": "\t\r",
    ARROW: "\u20d1",
}
_SIGNS = {sign: plain for plain, signs in _ALIKE.items() for sign in signs}
_COMMANDS = {"cdot": "·", "times": "×", "wedge": "∧", "land": "∧", "sqrt": "√", "div": "/"}
_COMMANDS |= {"approx": "=", "simeq": "=", "imath": "i", "jmath": "j", "prime": "'", "in": "∈"}
_COMMANDS |= {"vert": "|", "lvert": "|", "rvert": "|", "dfrac": r"\frac", "tfrac": r"\frac"} | GREEK
_COMMANDS |= {a + b: sign for a, sign in (("le", "≤"), ("ge", "≥")) for b in ("", "q", "qslant")}
_COMMANDS |= {"lt": "<", "gt": ">", "infty": "∞", "forall": "∀", "to": "→", "rightarrow": "→"}
_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = _RAISED_DIGITS + "⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟᶿᵠ"
_ACCENTS = {"dot": DOT, "ddot": DOTS, "vec": ARROW, "overrightarrow": ARROW}

Replacement = str | Callable[[re.Match[str]], str]


def _unicode(text: str) -> str:
    parts = (_SIGNS.get(c) or unicodedata.normalize("NFKD", c) for c in text)
    return "".join(_SIGNS.get(c, c) for c in "".join(parts))


def _raised(match: re.Match[str]) -> str:
    """An exponent. The dead key ^ raises one character only, so the rest may follow on the line."""
    is_whole = match[0][-1] not in "⁺⁻" and match[0].count("⁽") == match[0].count("⁾")
    return f"^{{{match[0]}}}" if is_whole else f"^{match[0]}"


def _accented(match: re.Match[str]) -> str:
    if _ACCENTS[match[1]] == ARROW and match[2] and sum(c.isupper() for c in match[2]) > 1:
        return match[2] + ARROW  # over two points
    head, rest = re.findall(r"([^\W\d_]*\d?(?<=0)|[^\W\d_]*)(.*)", match[2] or match[3])[0]
    return head + _ACCENTS[match[1]] + rest


def _interval(match: re.Match[str]) -> str:
    """x ∈ ]a ; b] is a < x ≤ b."""
    subject, opening, low, high, closing = match.groups()
    below = f"{low} {'≤' if opening == '[' else '<'} " * ("∞" not in low)
    return below + subject + f" {'≤' if closing == ']' else '<'} {high}" * ("∞" not in high)


_ACCENT = r"\\(d?dot|vec|overrightarrow)\s*(?:\{([^{}\\]*)\}|(\w))"
_RATES: list[tuple[str, Replacement]] = [
    (r"d\s*\^\{?2\}?\s*([\w']+(?:\(t\))?)\s*/\s*d\s*t\s*\^?\{?2\}?", r"\1''"),
    (r"d\s*([^\W_][\w'\u0307]*(?:\(t\))?)\s*/\s*d\s*t(?![\^\d])", r"\1'"),
]
# A text is cut at its signs and brackets, and its labels are compared, before any formula is
# parsed. So dθ/dt must be a name, and \begin{pmatrix} a bracket, here and not only in the grammar.
_REWRITINGS: list[tuple[str, Replacement]] = [
    (rf"(?<=10)[⁻⁺]?[{_RAISED_DIGITS}]+[0-9]+|[⁻⁺][0-9]+|[{_RAISED}]+", _raised),
    (r"(?<=[\w)])(?<!rh)[âêîôûĉĝĥĵŝŵ](?![^\W\d_]{2})", r"^\g<0>"),  # the dead key ^, then a
    ("[₀-₉ₐ-ₜᵢ-ᵥ]+", r"_\g<0>"),
    ("[¼-¾⅐-⅞]", r"(\g<0>)"),
    (r"""^\s*"([^"]*)"\s*$|(?<![\w'\u0307\u0308)}])"([^"]+)"(?!\w)""", r"\1\2"),  # Python's quotes
    (r"[^ -~]|[$`~\"]", lambda match: _unicode(match[0])),
    # LaTeX
    (r"\\\\(?:\[\w+\])?", ";"),
    (r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![a-zA-Z])", ""),
    (r"\\begin\{[pb]matrix\}", "("),
    (r"\\end\{[pb]matrix\}", ")"),
    (r"\\begin\{array\}\{\w*\}|\\(?:begin|end)\{\w+\}|&(?=\s*=)", " "),
    (r"\\[,;:! ]|\\q?quad", " "),
    (r"\\([{}%])|\{(,)\}", r"\1\2"),
    ("&", " , "),
    (r"\\([a-zA-Z]+)", lambda match: _COMMANDS.get(match[1], match[0])),
    (r"\\(?:text|mathrm|mathit|mathcal|operatorname)\s*\{([^{}]*)\}", r"\1"),
    (r"\\math(?:cal|rm)\s*", ""),
    (r"\^\s*\{?\\circ\}?", "°"),
    (r"\^\{('+)\}", r"\1"),
    (r"(?<!\})_\s*\{([\w']+)\}", r"_\1"),
    (_ACCENT, _accented),
    (r"(?<!\})_\{([\w']+)\}|(?<=\^\{\w\})_\{(\w+)\}", r"_\1\2"),
    (r"\\frac\s*([^\s{\\])\s*([^\s{\\])", r"\\frac{\1}{\2}"),
    (r"\\frac\s*([^\s{\\])", r"\\frac{\1}"),
    (r"\\frac\{\s*(d(?:\^\{?2\}?)?[^{}]+)\}\{\s*(d\s*t(?:\^\{?2\}?)?)\s*\}", r" \1/\2 "),
    (r"\\(?!frac)(?=[a-z])", " "),
    # Python
    (r"(?<=[ph]\.)a(?=sin|cos|tan)", "arc"),
    (r"(?<![\w.])(?:sp|np|math|meca|sympy|numpy)\.(?=[A-Za-z])", ""),
    (r"\.diff\(\s*t\s*(?:,\s*([12t])\s*)?\)", lambda m: "'" if m[1] in (None, "1") else "''"),
    (r"\.dot(?=\()", "·"),
    (r"\.cross(?=\()", "∧"),
    (r"\*\*", "^"),
    ("==", "="),
    (r"(?<=\d)( ?[×x·.] ?10)-(\d\d?)(?![\d,]|\.\d)", r"\1^{-\2}"),  # a pasted 6,5×10⁻³ loses its ^
    # Inequalities
    ("< ?=|=<", "≤"),
    ("> ?=|=>", "≥"),
    (r"^([^∈]+)∈ *([][])([^];[]+);([^];[]+)([][]) *$", _interval),
    # Derivatives
    *_RATES,
    (r"\(t\)('+)", r"\1(t)"),
    (r"(?<=\w) (?=point)", ""),
    (r"\benviron\b|^\s*soit\b|(?<!\.)\.\s*$", ""),
    (r"\bvec\(([\w']+)\)", rf"\1{ARROW}"),
    (r"\bracine(?: carree)?(?: de\b)?", "√"),
]
_COMPILED = [(re.compile(pattern), replacement) for pattern, replacement in _REWRITINGS]


class Doubt(Unreadable):
    """A text that has several readings. Each of `texts` is that text with one of them spelt out."""

    def __init__(self, message: str, span: tuple[int, int] | None, texts: list[str]) -> None:
        super().__init__(message, span)
        self.texts = texts


@dataclass(frozen=True)
class Text:
    """A stretch of what was `typed`. `places` has the origin of each character, then of the end.

    With `decimal`, a comma between two digits is a decimal comma; otherwise it separates.

    >>> Text.of(r"\\frac{m L²}{3} \\dot\\theta").plain == "\\\\frac{m L^{2}}{3} θ" + DOT
    True
    """

    typed: str
    plain: str
    places: tuple[int, ...]
    decimal: bool = True

    @classmethod
    def of(cls, typed: str, decimal: bool = True, rates: bool = True) -> "Text":
        """The whole of a text, once its length and its brackets are known to be sound.

        With `rates`, dθ/dt becomes θ'.
        """
        if len(typed) > LONGEST:
            raise Unreadable(
                f"Ce texte est trop long : {len(typed)} caractères, pour {LONGEST} au plus. "
                "Simplifiez votre résultat."
            )
        text = cls(typed, typed, tuple(range(len(typed) + 1)), decimal)
        for pattern, replacement in _COMPILED:
            if rates or (pattern.pattern, replacement) not in _RATES:
                text = text.rewritten(pattern, replacement)
        text.depths()
        return text.stripped()

    def inserted(self, place: int, signs: str) -> "Text":
        """With more plain characters at a place."""
        places = (*self.places[:place], *[self.places[place]] * len(signs), *self.places[place:])
        plain = self.plain[:place] + signs + self.plain[place:]
        return Text(self.typed, plain, places, self.decimal)

    def rewritten(self, pattern: re.Pattern[str], replacement: Replacement) -> "Text":
        """With a replacement for each match."""
        plain, places, done = "", [], 0
        for match in pattern.finditer(self.plain):
            new = match.expand(replacement) if isinstance(replacement, str) else replacement(match)
            if new != match[0]:
                plain += self.plain[done : match.start()] + new
                places += [
                    *self.places[done : match.start()],
                    *[self.places[match.start()]] * len(new),
                ]
                done = match.end()
        whole = (*places, *self.places[done:])
        return Text(self.typed, plain + self.plain[done:], whole, self.decimal)

    def __getitem__(self, part: slice) -> "Text":
        start, end, _ = part.indices(len(self.plain))
        return Text(self.typed, self.plain[start:end], self.places[start : end + 1], self.decimal)

    def stripped(self) -> "Text":
        """Without the blanks and the separators at its ends."""
        start = len(self.plain) - len(self.plain.lstrip(" ;"))
        return self[start : max(start, len(self.plain.rstrip(" ;,")))]

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Where some plain characters stand in what was typed."""
        first = min(self.places[start], max(len(self.typed) - 1, 0))
        later = (place for place in self.places[end:] if place > first)
        return first, next(later, first + 1)

    @property
    def quoted(self) -> str:
        """All of it, as it was typed."""
        return self.typed[slice(*self.span(0, len(self.plain)))].strip()

    def quote(self, start: int, end: int) -> str:
        """Some characters as they were typed."""
        words = " ".join(self.typed[slice(*self.span(start, end))].split())
        return words if len(words) <= 40 else f"{words[:25]} … {words[-10:]}"

    def fault(self, message: str, start: int = 0, end: int | None = None) -> Unreadable:
        """The complaint about some characters, which it quotes."""
        end = len(self.plain) if end is None else end
        span = self.span(start, end)
        return Unreadable(
            f"« {self.quote(start, end)} » (caractère {span[0] + 1}) : {message}", span
        )

    def doubt(
        self, start: int, end: int, writings: Iterable[str], ways: Iterable[Mapping[int, str]]
    ) -> Doubt:
        """The complaint about characters that have several readings.

        `writings` are offered to the student. Each of the `ways` settles the reading, by signs
        to insert at some places.
        """
        choices = french.listing((f"« {writing} »" for writing in writings), "ou")
        fault = self.fault(f"cela peut se lire de deux façons. Écrivez {choices}.", start, end)
        texts = []
        for way in ways:
            typed = self.typed
            for place in sorted(way, reverse=True):
                typed = typed[: self.places[place]] + way[place] + typed[self.places[place] :]
            texts.append(typed)
        return Doubt(str(fault), fault.span, texts)

    def depths(self) -> list[int]:
        """How many brackets hold each character, a bracket being inside its own pair."""
        opened: list[int] = []
        depths = []
        for k, sign in enumerate(self.plain):
            if sign in _PAIRS:
                opened.append(k)
                if len(opened) > DEEPEST:
                    advice = f"plus de {DEEPEST} parenthèses sont imbriquées. Simplifiez."
                    raise self.fault(advice, k, k + 1)
            depths.append(len(opened))
            if sign in ")]}" and (not opened or _PAIRS[self.plain[opened.pop()]] != sign):
                raise self.fault("rien de tel n’a été ouvert avant. Vérifiez les paires.", k, k + 1)
        if opened:
            closing = _PAIRS[self.plain[opened[-1]]]
            raise self.fault(f"il manque « {closing} » pour refermer.", opened[-1], opened[-1] + 1)
        return depths

    def outside(self, pattern: str) -> Iterator[re.Match[str]]:
        """The matches that no bracket holds."""
        depths = self.depths()
        return (match for match in re.finditer(pattern, self.plain) if not depths[match.start()])

    def split(self, pattern: str) -> list["Text"]:
        """The stretches between such matches."""
        cuts = [0, *(end for match in self.outside(pattern) for end in match.span()), None]
        return [
            self[start:end].stripped() for start, end in zip(cuts[::2], cuts[1::2], strict=True)
        ]

    def items(self) -> list["Text"]:
        """The items of a list, in brackets or not. Semicolons prevail over commas."""
        comma = r"(?<!\d),|,(?!\d)" if self.decimal else ","
        items = self.split(r";[; ]*(?:et )?")
        items = items if len(items) > 1 else self.split(rf"(?:{comma})(?: *et )?| et ")
        if len(items) == 1 and 0 < self.group_end() == len(self.plain):
            inner = self[1:-1].stripped().items()
            return inner if len(inner) > 1 or self.plain[0] == "[" else items
        return items

    def group_end(self) -> int:
        """Where the bracket that the text starts with is closed; 0 if there is none."""
        depths = self.depths()
        closings = (k + 1 for k, sign in enumerate(self.plain) if sign in ")]}" and depths[k] == 1)
        return next(closings) if self.plain[:1] in _PAIRS else 0
