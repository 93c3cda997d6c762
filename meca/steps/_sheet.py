"""The page being written: it names things, and never establishes the same fact twice."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.mechanics import kinematics, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.notation import name_latex, ordered_terms
from meca.mechanics.solids import Solid, is_fixed
from meca.steps._lines import MathLine, rate, tidied, times, total, wedge, written
from meca.steps._working import ROOM, Step, Working
from meca.symbolic import sympy_links, time
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.linebreaks import lines, width

_LAYOUT = re.compile(r"\\left|\\right|\\,|[\s()+]")
_ROWS = 3  # an intermediate line that needs more is no help to a reader


class Sheet:
    """Steps in the order they are read. Methods that establish a value return it written out."""

    def __init__(self, *bodies: Any) -> None:
        self.steps: list[Step] = []
        self.names: dict[Any, str] = {frame_of(b): name_latex(b.name) for b in bodies}
        self.known: dict[Any, MathLine] = {}
        self._fixed: set[Any] = set()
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
            text = f"{self.steps.pop().text} {text}"  # a heading runs into its paragraph
        self.steps.append(Step(text, _pruned(chain)))

    def conclude(self, *chain: MathLine, text: str = "d'où") -> MathLine:
        """End the chain that its first line began, picking it up again if others came between."""
        last = self.steps[-1]
        if last.lines and last.lines[0] is chain[0]:
            self.steps[-1] = Step(last.text, _pruned((*last.lines, *chain[1:])))
        else:
            self.write(text, *chain)
        return chain[-1]

    def datum(self, *chain: MathLine) -> MathLine:
        """State a term of the formula above, unless it has been stated."""
        key = chain[0].latex, *_letters(chain[-1])
        if key not in self.known:
            above = self.steps[-1].lines
            lead = "avec" if above and above[-1].operation != "value" else "De plus,"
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
        if len(links) < 2:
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
        for line in oblique if len(oblique) <= 4 else []:
            self.datum(line, written(line.value))

    def evaluate(self, name: MathLine, *terms: MathLine, text: str = "d'où") -> MathLine:
        """Conclude with the terms as they are substituted, then each worked out, then their sum."""
        terms = tuple(term for term in terms if not term.is_zero)
        self.products(*(term for term in terms if term.operation == "wedge"))
        worked = total(*map(tidied, terms))
        return self.conclude(name, total(*terms), worked, tidied(worked), text=text)

    def derive(self, name: MathLine, vector: Vector, reference: Frame, text: str = "") -> MathLine:
        """Differentiate term by term, then each unit vector by Bour's formula.

        `name` names the derivative. Without a `text` to open it, its chain is open above.
        """
        parts = ordered_terms(vector)
        moving = [u for _, u in parts if vectors.derivative(_unit(u).value, reference).args]
        changes = [written(vectors.assemble([(tidy_scalar(time.rate(c)), u)])) for c, u in parts]

        def developed(of_unit: Callable[[vectors.Unit], MathLine]) -> MathLine:
            turns = [times(c, of_unit(u)) if u in moving else written(Vector(0)) for c, u in parts]
            return total(*(term for pair in zip(changes, turns, strict=True) for term in pair))

        symbolic = developed(lambda u: rate(_unit(u), reference, self.name(reference)))
        chain = (name, symbolic) if moving else (name, symbolic, tidied(symbolic))
        if fixed := self._newly_fixed([u for _, u in parts if u not in moving], reference):
            self.write(
                f"{text}, où {fixed} :"
                if text
                else f"Comme {fixed} dans ${self.name(reference)}$ :",
                *chain,
            )
        elif text:
            self.write(f"{text} :", *chain)
        else:
            self.conclude(*chain, text="soit")
        if not moving:
            return chain[-1]
        new = [u for u in moving if (u, reference) not in self.known]
        spins = [self.spin(u[0], reference) for u in new]
        for k, (unit, spin) in enumerate(zip(new, spins, strict=True)):
            self._bour(unit, spin, reference, "Par la formule de Bour :" if k == 0 else "")
        substituted = developed(lambda u: self.known[u, reference])
        return self.conclude(name, substituted, tidied(substituted))

    def _newly_fixed(self, units: list[vectors.Unit], reference: Frame) -> str:
        """The words for the unit vectors whose derivative is zero, the first time only."""
        new = [unit for unit in units if (unit, reference) not in self._fixed]
        self._fixed.update((unit, reference) for unit in new)
        listed = french.listing(f"${_unit(unit).latex}$" for unit in new)
        return listed and f"{listed} {'sont fixes' if len(new) > 1 else 'est fixe'}"

    def _bour(self, unit: vectors.Unit, spin: MathLine, reference: Frame, text: str) -> None:
        vector = _unit(unit)
        product = wedge(spin, vector)
        self.known[unit, reference] = result = tidied(product)
        formula = wedge(self.omega(unit[0], reference), vector)
        self.write(text, rate(vector, reference, self.name(reference)), formula, product, result)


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


def _unit(unit: vectors.Unit) -> MathLine:
    return written(vectors.assemble([(sp.S.One, unit)]))


def _letters(line: MathLine) -> list[str]:
    return sorted(_LAYOUT.sub("", line.latex))


def _pruned(chain: tuple[MathLine, ...]) -> tuple[MathLine, ...]:
    """Without a line that the next only reorders, nor a middle one too long to be read."""

    def readable(line: MathLine) -> bool:
        pieces = lines(line.latex, ROOM - 2)
        return len(pieces) <= _ROWS and max(map(width, pieces)) <= ROOM - 2

    kept = [*chain[:1], *filter(readable, chain[1:-1]), *chain[1:][-1:]]
    result = kept[:1]
    for line in kept[1:]:
        if _letters(line) != _letters(result[-1]) or result[-1].operation == "name":
            result += [line] if line.latex != result[-1].latex else []
        else:
            result[-1] = line
    return tuple(result)
