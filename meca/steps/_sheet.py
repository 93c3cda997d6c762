"""The page being written: it names things, and never establishes the same fact twice."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.mechanics import kinematics, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.notation import name_latex, ordered_terms
from meca.mechanics.solids import Solid, is_fixed
from meca.steps._lines import (
    MathLine,
    along,
    dot,
    rate,
    slope,
    tidied,
    times,
    total,
    wedge,
    written,
)
from meca.steps._working import ROOM, Step, Working
from meca.symbolic import sympy_links, time
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.linebreaks import lines, width

_LAYOUT = re.compile(r"\\left|\\right|\\,|[\s()+]")
_ROWS = 2  # an intermediate line that needs more is no help to a reader


class Citation(NamedTuple):
    """Where an earlier solution has a fact; and the `line` that it wrote, if that is known."""

    title: str
    line: MathLine | None


class Memory(NamedTuple):
    """The facts `known` from this solution, and for those of earlier ones, where they stand."""

    known: dict[Hashable, MathLine]
    cited: Mapping[Hashable, Citation]


_memory: ContextVar[Memory | None] = ContextVar("memory", default=None)


@contextmanager
def citing(cited: Mapping[Hashable, Citation], known: dict[Hashable, MathLine]) -> Iterator[None]:
    """Meanwhile all sheets make one solution, which cites these facts instead of deriving them."""
    token = _memory.set(Memory(known, cited))
    try:
        yield
    finally:
        _memory.reset(token)


class Sheet:
    """Steps in the order they are read. Methods that establish a value return it written out."""

    def __init__(self, *bodies: Any, asked: Sequence[Any] = ()) -> None:
        self.asked = asked  # the quantities that it is written for
        self.steps: list[Step] = []
        self.names: dict[Any, str] = {frame_of(b): name_latex(b.name) for b in bodies}
        self.known, self.cited = _memory.get() or Memory({}, {})
        self._citations = "", 0  # the latest run of citations: its opening, and where it ends
        self._listing = -1  # where the list of data that follows "avec" ends

    def name(self, thing: Frame | Point) -> str:
        """The LaTeX of a point or frame; a frame takes the name of its solid."""
        return self.names.get(thing) or name_latex(thing.name)

    def speak_of(self, body: Frame | Solid, reference: Frame) -> None:
        """From now on, the frame of a solid takes its name, unless that frame is the reference."""
        if isinstance(body, Solid) and body.frame is not reference:
            self.names[body.frame] = name_latex(body.name)

    def math(self, *things: Frame | Point) -> list[str]:
        """Names for a sentence. Inside dollars, Markdown leaves them alone."""
        return [f"${self.name(thing)}$" for thing in things]

    def write(self, text: str, *chain: MathLine) -> None:
        """Add a sentence and a chain of equal lines."""
        if self.steps and not self.steps[-1].lines and self.steps[-1].text.endswith("**"):
            text = f"{self.steps.pop().text} {text}".strip()  # a heading runs into its paragraph
        self.steps.append(Step(text, _pruned(chain)))

    def state(self, text: str, name: MathLine, value: Any) -> MathLine:
        """Give a result that needs no line in between, unless the last chain ends with it."""
        line, above = written(value), self.steps[-1].lines if self.steps else ()
        if [x.latex for x in above[:1] + above[-1:]] != [name.latex, line.latex]:
            self.steps.append(Step(text, (name, line), _is_bare=True))
        return line

    def include(self, write: Callable[..., Working], *arguments: Any, **options: Any) -> None:
        """Go on with the steps of a function of `meca.steps`."""
        with citing(self.cited, self.known):
            self.steps += write(*arguments, **options).steps

    def has(self, key: Hashable) -> bool:
        """Whether a fact is established, here or by an earlier question."""
        return key in self.known or key in self.cited

    def fact(self, key: Hashable, name: MathLine, derive: Callable[[], MathLine]) -> MathLine:
        """What `name` is worth: known already, cited from an earlier question, or else derived."""
        if key not in self.known:
            self.known[key] = self._cite(key, name) if key in self.cited else derive()
        return self.known[key]

    def _cite(self, key: Hashable, name: MathLine) -> MathLine:
        title, line = self.cited[key]
        line = line or (tidied(name) if name.operation == "dot" else written(name.value))
        source = f"On a vu {title}"
        if not name.latex or not is_long(line):
            is_next = self._citations == (source, len(self.steps))
            self.write("" if is_next else f"{source} :", *[name] * bool(name.latex), line)
            self._citations = source, len(self.steps)
        else:
            self.write(f"{source} ce que vaut ${name.latex}$.")
        return line

    def forget(self, key: Hashable) -> None:
        """Derive this fact even if it is established: it is the very thing asked for."""
        self.known.pop(key, None)
        self.cited = {other: fact for other, fact in self.cited.items() if other != key}

    def conclude(self, *chain: MathLine, text: str = "d'où") -> MathLine:
        """End the chain that its first line began, picking it up again if others came between."""
        last = self.steps[-1] if self.steps else Step("")
        if last.lines and last.lines[0].latex == chain[0].latex:
            self.steps[-1] = Step(last.text, _pruned((*last.lines, *chain[1:])))
        else:
            self.write("puis" if text == last.text == "d'où" else text, *chain)
        return chain[-1]

    def datum(self, *chain: MathLine) -> MathLine:
        """State a term of the formula above, unless it has been stated."""
        key = chain[0].latex, *_letters(chain[-1])
        if key not in self.known:
            above = self.steps[-1].lines if self.steps else ()
            lead = "avec" if above and above[-1].operation != "value" else "On a"
            self.write("" if self._listing == len(self.steps) else lead, *chain)
            self.known[key], self._listing = chain[-1], len(self.steps)
        return chain[-1]

    def finish(self, result: Any) -> Working:
        """The finished solution."""
        return Working(tuple(self.steps), result)

    def between(self, start: Point, end: Point) -> MathLine:
        """The name of the vector AB."""
        text = rf"\overrightarrow{{{self.name(start)}{self.name(end)}}}"
        return MathLine(text, lambda: position(start, end))

    def position(self, start: Point, end: Point) -> MathLine:
        """AB, by Chasles where it goes through other points."""
        value, stops = written(position(start, end)), [start]
        for point in sympy_links.route(start, end)[1:-1]:
            if position(stops[-1], point).args and position(point, end).args:
                stops.append(point)
        legs = list(pairwise([*stops, end]))
        path = total(*(self.between(*leg) for leg in legs))
        spelt = total(*(written(position(*leg)) for leg in legs))
        if _letters(spelt) == _letters(value):  # keep the order of the path
            value = written(value.value, spelt.latex)
        return self.datum(self.between(start, end), path, spelt, value)

    def omega(self, frame: Frame, reference: Frame) -> MathLine:
        """The name of Ω(frame/reference)."""
        text = rf"\vec{{\Omega}}({self.name(frame)}/{self.name(reference)})"
        return MathLine(text, lambda: kinematics.angular_velocity(frame, reference))

    def spin(self, frame: Frame, reference: Frame) -> MathLine:
        """Ω, by composition where there are several rotations."""
        links = [pair for pair in pairwise(route(frame, reference)) if vectors.spin(*pair).args]
        name, value = self.omega(frame, reference), written(vectors.spin(frame, reference))
        if len(links) < 2 or ("Ω", frame, reference) in self.cited:
            return self.datum(name, value)
        return self.datum(name, total(*(self.omega(*link) for link in links)), value)

    def products(self, *wedges: MathLine) -> None:
        """State the products of unit vectors that bring in an angle, when there are few."""
        units = {
            (u, v): wedge(_unit(u), _unit(v))
            for line in wedges
            for _, u in vectors.terms(line.operands[0].value)
            for _, v in vectors.terms(line.operands[1].value)
        }
        oblique = [
            line
            for line in units.values()
            if any(c.has(sp.sin, sp.cos) for c, _ in vectors.terms(line.value))
        ]
        for line in oblique if len(oblique) <= 2 else []:
            self.datum(line, written(line.value))

    def evaluate(self, name: MathLine, *terms: MathLine, text: str = "d'où") -> MathLine:
        """Conclude with the terms as they are substituted, then each worked out, then their sum."""
        self.products(*(x for x in terms if x.operation == "wedge" and not x.is_zero))
        worked = total(*map(tidied, terms))
        between = [worked] if width(worked.latex) < ROOM / 2 else []
        return self.conclude(name, total(*terms), *between, tidied(worked), text=text)

    def project(self, name: MathLine, vector: MathLine, direction: Vector) -> MathLine:
        """The projection of a vector that has just been given."""
        return self.conclude(along(name, direction), tidied(along(vector, direction)))

    def derive(self, name: MathLine, vector: Vector, reference: Frame) -> MathLine:
        """The derivative `name` of a vector: term by term, each unit vector by Bour's formula."""
        parts, terms = ordered_terms(vector), []
        turns = self.turnings([_unit(unit).value for _, unit in parts], reference)
        for (size, unit), turn in zip(parts, turns, strict=True):
            change = vectors.assemble([(tidy_scalar(time.rate(size)), unit)])
            terms += [written(change), times(size, turn)]
        developed = total(written(Vector(0)), *terms)
        return self.conclude(name, developed, tidied(developed))

    def turnings(self, units: list[Vector], reference: Frame) -> list[MathLine]:
        """The derivatives of some unit vectors, each stated the first time."""
        new = [u for u in units if (u, reference) not in self.known]
        fixed = [u for u in new if not vectors.derivative(u, reference).args]
        self.known.update({(u, reference): written(Vector(0)) for u in fixed})
        note = french.listing(f"${written(u).latex}$" for u in fixed)
        note += f" {'sont fixes' if fixed[1:] else 'est fixe'} dans ${self.name(reference)}$"
        chains = [self._bour(u, reference) for u in new if u not in fixed]
        text = f"Par la formule de Bour ({note}) :" if fixed else "Par la formule de Bour :"
        for rank, chain in enumerate(chains):
            self.write("" if rank else text, *chain)
        return [self.known[u, reference] for u in units]

    def _bour(self, unit: Vector, reference: Frame) -> list[MathLine]:
        name = rate(written(unit), reference, self.name(reference))
        self.known[unit, reference] = result = tidied(name)
        (size, (frame, _)), *others = vectors.terms(unit)
        if others or size.has(time.t) or (unit, reference) in self.cited:
            return [name, result]
        self.spin(frame, reference)
        return [name, wedge(self.omega(frame, reference), written(unit)), result]

    def derive_along(
        self,
        text: str,
        name: MathLine,
        source: MathLine,
        value: Callable[[Vector | None], MathLine],
        axis: tuple[Vector, Frame],
        *more: tuple[MathLine, Callable[[], MathLine]],
    ) -> MathLine:
        """One projection `name` of the derivative of `source`: d(σ·u)/dt − σ·du/dt.

        `value` establishes the source, or its projection. `axis` is u, with the reference. Each of
        `more` is a further term, by its name and the way to establish it.
        """
        u, reference = axis
        turning = rate(written(u), reference, self.name(reference))
        moves = not vectors.is_null(turning.value)
        formula = [slope(along(source, u)), *[times(-1, dot(source, turning))] * moves]
        if not moves:
            text += f", et ${written(u).latex}$ est fixe dans ${self.name(reference)}$"
        self.write(f"{text} :", name, total(*formula, *(term for term, _ in more)))
        terms = [times(-1, dot(value(None), *self.turnings([u], reference)))] if moves else []
        terms = [slope(value(u)), *terms, *(establish() for _, establish in more)]
        return self.evaluate(name, *terms)


def route(frame: Frame, reference: Frame) -> list[Frame]:
    """The frames from one to the other, each moving relative to the next."""
    up, down = vectors.lineage(frame), vectors.lineage(reference)
    shared = [f for f in up if f in down]
    path = [f for f in up if f not in shared[1:]] + [f for f in down[::-1] if f not in shared]
    kept = [frame]
    for step in path[1:-1]:
        if not (at_rest(kept[-1], step) or at_rest(step, reference)):
            kept.append(step)
    return [*kept, reference]


def at_rest(frame: Frame, reference: Frame) -> bool:
    """Whether two frames are those of one solid."""
    return not vectors.spin(frame, reference).args and is_fixed(frame.origin, reference)


def coincide(first: Point, second: Point) -> bool:
    """Whether two points are always at the same place."""
    return vectors.is_null(position(first, second))


def is_long(line: MathLine) -> bool:
    """Whether it takes more than most of a row: it is then not written twice."""
    return width(line.latex) > 0.7 * ROOM or isinstance(line.value, sp.MatrixBase)


def _unit(unit: vectors.Unit) -> MathLine:
    return written(vectors.assemble([(sp.S.One, unit)]))


def _letters(line: MathLine) -> list[str]:
    return sorted(_LAYOUT.sub("", line.latex))


def _pruned(chain: tuple[MathLine, ...]) -> tuple[MathLine, ...]:
    """Without a line that the next only reorders, nor a middle one too long to be read."""

    def readable(line: MathLine) -> bool:
        pieces = lines(line.latex, ROOM - 2)
        return (
            line.operation == "formula"
            or len(pieces) <= _ROWS
            and max(map(width, pieces)) <= ROOM - 2
        )

    kept = [*chain[:1], *filter(readable, chain[1:-1]), *chain[1:][-1:]]
    result = kept[:1]
    for line in kept[1:]:
        if _letters(line) != _letters(result[-1]) or result[-1].operation == "name":
            result += [line] if line.latex != result[-1].latex else []
        else:
            result[-1] = line
    return tuple(result)
