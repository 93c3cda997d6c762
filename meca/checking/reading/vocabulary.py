"""The names that an exercise defines, under every spelling that a student may give them."""

import copy
import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.alphabets import greeks
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Point, Vector

from meca.checking.reading.text import ARROW, DOT, DOTS, GREEK
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Inertia
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic import sympy_links
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.time import quantities, rate, t, variable_of

_RATES = {
    1: ("'", DOT, "_p", "point", "_point", "dot", "_dot"),
    2: ("''", DOTS, DOT * 2, DOT + "'", "_pp", "pointpoint", "_pointpoint", "ddot", "_ddot"),
}
NO_SUCH_POINT = "ce point n’est pas défini. Prenez un point de l’énoncé."
_MISSPELT = {"θ": ["teta"], "λ": ["lamda"]}
_STAND_INS = {"ω": "w", "ℓ": "l"}
_COMMANDS_OF_NAMES = {*greeks, "ell", "max", "min", "text", "mathrm", "vec"}
_NAME = re.compile(r"([^\W\d_]+)('*)_?([^\W_]*(?:_[^\W_]+)*)(?:\^([^\W_]+))?('*)")


class Reading(NamedTuple):
    """A value, and the LaTeX of the way it was written; `bare` is that without its brackets."""

    value: Any
    latex: str
    bare: str = ""


def contents(value: Any) -> Iterator[Any]:
    """The quantities, frames and points that any of an author's values is made of."""
    inside: Iterable[Any] = ()
    if isinstance(value, Frame | Point):
        yield value
    elif isinstance(value, sp.Basic | sp.MatrixBase):
        found = set().union(*map(quantities, value)) if value.is_Matrix else quantities(value)
        yield from sorted({variable_of(quantity)[0] for quantity in found}, key=str)
    elif isinstance(value, Vector):
        inside = value.args
    elif isinstance(value, Torsor):
        inside = value.resultant, value.moment, value.point, value._basis
    elif isinstance(value, Joint):  # not its unknowns, which would tell its kind
        inside = value.point, value.action._basis, [*map(frame_of, value.solids)], value._pitch
    elif isinstance(value, Inertia):
        inside = value._point, value._frame, [list(vars(part).values()) for part in value._parts]
    elif isinstance(value, Mapping):
        inside = value.items()
    elif isinstance(value, Iterable) and not isinstance(value, str) and not hasattr(value, "ndim"):
        inside = value
    for item in inside:
        yield from contents(item)


@lru_cache(maxsize=1024)  # each question of a notebook reads nearly the same names
def _with_its_rates(name: str, value: sp.Expr) -> list[Reading]:
    """A named value, then its first two derivatives if it varies."""
    if not value.has(t) or value == t:
        return [Reading(value, latex(sp.Symbol(name)))]
    values = value, rate(value), rate(rate(value))
    return [Reading(x, latex(sp.Function(name)(t).diff(t, k))) for k, x in enumerate(values)]


def _spellings(name: str, marks: Iterable[str] = ("",), stand_in: bool = False) -> Iterator[str]:
    """beta_2 gives β_2, β2, beta_2 and beta2; a dot or a prime stands before or after the index."""
    match = _NAME.fullmatch(name)
    if not match:
        return
    letter, primes = GREEK.get(match[1], match[1]), match[2] + match[5]
    heads = [letter, *(word for word in GREEK if GREEK[word] == letter), *_MISSPELT.get(letter, [])]
    if stand_in:
        heads = list(_STAND_INS.get(letter, ""))
    index, upper = match[3], match[4]
    forms = dict.fromkeys([GREEK.get(index, index), index, index.replace("_", "")])
    forms |= dict.fromkeys([re.sub(r"(?<=[A-Za-z])(?=\d)", "_", index)])
    if len(index) == 2 and index.isdigit():  # ω(1/0) for ω₁₀
        motion = "/".join(index)
        forms |= dict.fromkeys([f"({motion})", f"{{{motion}}}", *[motion] * (index[1] == "0")])
    indices = [joint + form for form in forms for joint in ("_", "")] if index else [""]
    if upper and not stand_in:
        uppers = (f"^{upper}", f"^{{{upper}}}", upper)
        indices = [i + u for i in indices for u in uppers] + [u + indices[0] for u in uppers[:2]]
    for head, index, mark in product([letter] if upper and stand_in else heads, indices, marks):
        yield head + index + primes + mark
        if index and not mark[-1:].isalpha():
            yield head + mark + primes + index
            yield head + mark + index + primes


def plain_name(label: Any) -> str | None:
    r"""The name that a symbol or a label stands for, if it is a simple one.

    >>> plain_name(r"$J_{\text{éq}}$"), plain_name("$C_B/M_h$")
    ('J_eq', None)
    >>> plain_name(r"$\omega_{\max}$"), plain_name(r"$\vec{y}_{1} \cdot \vec{x}_{0}$")
    ('omega_max', None)
    """
    is_named = isinstance(label, sp.Symbol | AppliedUndef)
    text = label.name if is_named else label if isinstance(label, str) else ""
    commands = {word.lower().removeprefix("var") for word in re.findall(r"\\([a-zA-Z]+)", text)}
    if not commands <= _COMMANDS_OF_NAMES:
        return None
    name = re.sub(r"[{}$ ]|\\(?:text|mathrm|vec)?", "", text).replace("é", "e")
    return name if _NAME.fullmatch(name) and "^" not in name else None


def usual_spelling(name: str) -> str:
    """The way to type a name that is read in one way only: β_2 is β2, and C_m stays C_m."""
    spelling = next(_spellings(name), name)
    return re.sub(r"_(?=\d)", "", spelling)


class Vocabulary:
    """Spelling → readings. A spelling has two if it names both a length and a unit vector.

    `own` are the question's values, its answer first, and their names prevail. `notebook` holds the
    variables around it, of which only symbols, frames and points count: a result is never a name.
    `defined` are the author's abbreviations. `stated` are values whose names the statement has
    given, as it has those of the answer: no other name is ever suggested. `units` are the symbols'.

    >>> from meca import variables
    >>> theta = variables("theta_1")
    >>> Vocabulary([], {"q": theta}).names["θ1'"][0].value
    Derivative(theta_1(t), t)
    """

    def __init__(
        self,
        own: Iterable[Any] = (),
        notebook: Mapping[str, Any] | None = None,
        defined: Mapping[str, Any] | None = None,
        stated: Iterable[Any] = (),
        units: Mapping[sp.Expr, str] | None = None,
    ) -> None:
        self.dimensions = Dimensions(units)
        variables = {k: v for k, v in (notebook or {}).items() if not k.startswith("_")}
        own = list(own)
        self.own, self.needed = list(dict.fromkeys(contents(own))), set(contents(own[:1]))
        self.defined = dict(defined or {})
        found = dict.fromkeys(
            [*self.own, *contents(self.defined), *declared_in(variables.values())]
        )
        frames = _linked([f for f in found if isinstance(f, Frame)], sympy_links.orientations)
        origins = [p for p in found if isinstance(p, Point)] + [frame.origin for frame in frames]
        points = _linked(origins, sympy_links.offsets)
        links = [list(sympy_links.offsets(point).values()) for point in points]
        turns = [list(sympy_links.orientations(frame).values()) for frame in frames]
        scalars = dict.fromkeys(q for q in (*found, *contents([links, turns]), t) if _is_name(q))

        self.names: dict[str, list[Reading]] = {}
        self.stated = list(dict.fromkeys(contents([own[:1], list(stated)])))
        bases = [
            f for item in self.stated if isinstance(item, Frame) for f in vectors.lineage(item)
        ]
        self._offered = {
            *(x for x in self.stated if isinstance(x, sp.Expr)),
            *self.defined.values(),
        }
        self._offered |= {unit for frame in bases for unit in frame}
        self.usual: list[str] = []  # one spelling for each name that may be suggested
        lengths = {q for offset in links for q in _outside_angles(offset)}
        # Where the answer is itself a position, a distance or a closure, OG would give it away.
        self.reads_bipoints = not any(_outside_angles(x) <= lengths for x in _values_in(own[:1]))
        self.points = {s: point for point in points[::-1] for s in _spellings(point.name)}
        self.points = {k: v for k, v in variables.items() if isinstance(v, Point)} | self.points
        self.certain = set(variables)  # spellings that the exercise uses itself, such as Cm
        named = dict(self.defined)
        for scalar in scalars:
            named.setdefault(scalar.name, scalar)
        named |= {k: v for k, v in variables.items() if k not in named and _is_law(k, v)}
        for name, value in named.items():
            self.usual += [usual_spelling(name)] * (value in self._offered)
            self._add_name(name, value)
        for frame in frames:
            self._add_basis(frame)
        self.bases = {frame.name: frame for frame in reversed(frames)}
        self.shorthands: set[str] = set()  # which are read, but never suggested
        self._add_shared_axes([frame for frame in frames if frame in found])
        for name, value in variables.items():
            self._add_variable(name, value)
        for name, value in named.items():
            self._add_name(name, value, stand_in=True)
        self.longest = max(map(len, self.names))

    def _add(self, spellings: Iterable[str], reading: Reading) -> None:
        is_vector = isinstance(reading.value, Vector)
        for spelling in spellings:
            readings = self.names.setdefault(spelling, [])
            if all(isinstance(other.value, Vector) != is_vector for other in readings):
                readings.append(reading)

    def _add_name(self, name: str, value: Any, stand_in: bool = False) -> None:
        if isinstance(value, Vector):
            spellings = _spellings(name, ("", ARROW), stand_in)
            bipoint = self.bipoint(name)
            shown = bipoint.latex if bipoint else rf"\vec{{{name_latex(name)}}}"
            self._add(spellings, Reading(value, shown))
            return
        reading, *rates = _with_its_rates(name, value)
        self._add(_spellings(name, stand_in=stand_in), reading)
        for (order, marks), reading in zip(_RATES.items(), rates, strict=False):
            self._add(_spellings(name, marks, stand_in), reading)
            if stand_in and "p" not in self.names:
                self._add(_spellings(name, ("p" * order,)), reading)

    def _add_basis(self, frame: Any) -> None:
        for letter, unit, shown in zip(frame._letters, frame, frame.latex_vecs, strict=True):
            name = f"{letter}_{frame.name}"
            self.usual += [usual_spelling(name)] * (unit in self._offered)
            self._add(_spellings(name, ("", ARROW)), Reading(unit, shown))
            self._add(_spellings(name.replace("'", "p")), Reading(unit, shown))

    def _add_shared_axes(self, frames: list[Frame]) -> None:
        """z01 where bases 0 and 1 share their z; z or k where they all do."""
        frames = sorted({f for frame in frames for f in vectors.lineage(frame)}, key=str)
        for rank, alias in enumerate("ijk"):
            groups: dict[Vector, list[Frame]] = {}
            for frame in frames:
                groups.setdefault(vectors.combine([(sp.S.One, (frame, rank))]), []).append(frame)
            for group in groups.values():
                letter, unit = group[0]._letters[rank], list(group[0])[rank]
                digits = list(dict.fromkeys(f.name for f in group if len(f.name) == 1))[:6]
                runs = (run for n in range(3, 7) for run in combinations(digits, n))
                names = [f"{letter}_{''.join(run)}" for run in (*permutations(digits, 2), *runs)]
                for name in [*names, *[letter, alias] * (len(groups) == 1)]:
                    reading = Reading(unit, group[0].latex_vecs[rank])
                    spellings = {s for s in _spellings(name, ("", ARROW)) if not set(s) & {*"(/{"}}
                    self.shorthands |= spellings - self.names.keys()
                    self._add(spellings, reading)

    def _add_variable(self, name: str, value: Any) -> None:
        """Today's Python spelling: theta_p, lam, R1.x."""
        if isinstance(value, Frame):
            for axis, unit, shown in zip("xyz", value, value.latex_vecs, strict=True):
                self._add([f"{name}.{axis}"], Reading(unit, shown))
        elif name not in self.names and isinstance(value, sp.Expr):
            variable, order = variable_of(value)
            if _is_name(variable):
                self._add([name], Reading(value, latex(value)))
            for more, marks in _RATES.items() if isinstance(variable, AppliedUndef) else ():
                change = variable.diff(t, order + more)
                self._add([name + mark for mark in marks], Reading(change, latex(change)))

    def extended(self, more: Mapping[str, list[Reading]]) -> "Vocabulary":
        """The same with more spellings, which prevail."""
        other = copy.copy(self)
        other.names, other.certain = self.names | dict(more), self.certain | set(more)
        other.longest = max(map(len, other.names))
        return other

    def naming(self, name: str, value: Any) -> "Vocabulary":
        """The same with a name of the student's own, under all its spellings."""
        other = self.extended({})
        other.names = {}
        other._add_name(name, value)
        kept = {k: v for k, v in other.names.items() if k == name or k not in self.names}
        other = self.extended(kept)
        other.shorthands = self.shorthands - {name}
        return other

    def bipoint(self, word: str) -> Reading | None:
        """The vector between two points that are named side by side, as in OG."""
        word = word.replace(ARROW, "")
        for cut in range(1, len(word)):
            start, end = self.points.get(word[:cut]), self.points.get(word[cut:])
            if start and end and start is not end:
                with suppress(MecaError):  # a point of another mechanism
                    shown = rf"\overrightarrow{{{latex(start)}{latex(end)}}}"
                    return Reading(position(start, end), shown)
        return None

    def nearest(self, word: str, cutoff: float = 0.5) -> str | None:
        """The name that a word most looks like."""
        offered = (
            spelling
            for spelling, readings in self.names.items()
            if spelling not in self.shorthands
            and any(_is_among(reading.value, self._offered) for reading in readings)
        )
        folded = {s.lower(): s for s in offered if re.fullmatch(r"\w+'*", s) and s != word}
        spelt = word.lower()
        close = difflib.get_close_matches(spelt, folded, n=1, cutoff=cutoff)
        return folded[close[0]] if close else None


def _is_among(value: Any, offered: set[Any]) -> bool:
    return isinstance(value, sp.Expr | Vector) and variable_of(value)[0] in offered


def _values_in(value: Any) -> Iterator[Any]:
    """Each formula, vector or torsor of an answer."""
    if isinstance(value, Mapping | list | tuple | Equations):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _values_in(item)
    elif isinstance(value, Torsor):
        yield [value.resultant, value.moment]
    elif isinstance(value, Vector | sp.Basic | sp.MatrixBase):
        yield [value]


def _outside_angles(values: list[Any]) -> set[sp.Expr]:
    """The quantities of some formulas and vectors, outside their sines and cosines."""
    formulas = [
        formula
        for value in values
        for part in ([column for column, _ in value.args] if isinstance(value, Vector) else [value])
        for formula in (part if part.is_Matrix else [part])
    ]
    waves = {wave: t for formula in formulas for wave in formula.atoms(sp.sin, sp.cos, sp.tan)}
    return {q for formula in formulas for q in quantities(formula.xreplace(waves))} - {t}


def _is_name(value: Any) -> bool:
    is_variable = isinstance(value, AppliedUndef) and value.args == (t,)
    return is_variable or type(value) is sp.Symbol


def _is_law(name: str, value: Any) -> bool:
    """An angle written as ``alpha = omega * t``."""
    is_greek = re.sub(r"_?\d*$", "", name) in GREEK
    return is_greek and isinstance(value, sp.Mul) and t in value.args and len(value.args) == 2


def declared_in(values: Iterable[Any]) -> Iterator[Any]:
    """The symbols, frames and points among a notebook's variables, the latest first."""
    for value in reversed(list(values)):
        if isinstance(value, Joint):
            yield from (*value.unknowns, *value.freedoms)
        for item in value[:20] if isinstance(value, list | tuple) else [value]:
            item = item.expr if isinstance(item, sp.Derivative) else item
            if isinstance(item, Frame | Point) or _is_name(item):
                yield item


def _linked(starts: list[Any], neighbours: Any) -> list[Any]:
    """Of these frames or points, and of those built on them, all that are linked to the first."""
    found = dict.fromkeys(starts[:1])
    for node in (queue := starts[:1]):
        new = [other for other in neighbours(node) if other not in found]
        found |= dict.fromkeys(new)
        queue += new
    if starts and isinstance(starts[0], Frame):
        starts = [frame for start in starts[:1] for frame in vectors.lineage(start)] + starts
    usable = (node for node in (*starts, *found) if isinstance(node, Frame | Point))
    return [node for node in dict.fromkeys(usable) if node in found]
