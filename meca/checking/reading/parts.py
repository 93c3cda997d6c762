"""The solids, points and directions of a system, under the names that a picker writes."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sympy.physics.vector import Point, Vector

from meca import french
from meca.checking.reading.entries import Line
from meca.checking.reading.vocabulary import Vocabulary, usual_spelling
from meca.errors import Unreadable
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import latex, ordered_terms, plain_text
from meca.mechanics.strategy import landmarks
from meca.mechanics.system import System

_JOINING = r"[\s+,∪{}()/↔–—-]+|\b(?:et|les?|solides?|ensemble|entre|liaison)\b|\bl['’]"


def label(name: str) -> str:
    """A name without the signs that an answer is cut at.

    >>> label("vis + écrou")
    'vis & écrou'
    """
    return " ".join(re.sub("[;:{}]", " ", name).replace("+", "&").split())


def any_of(names: Iterable[str]) -> str:
    """A pattern for one of some names, the longest first."""
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


class Parts:
    """`solids`, the ground first, `points`, `units` and the `lines` through two joints, by name."""

    def __init__(self, system: System) -> None:
        self.system, self.whole = system, system._whole()
        fixed = (body for body in system._bodies if frame_of(body) is system._ground)
        moving = sorted(system._moving(), key=lambda body: (len(body.name), body.name))
        self.solids = {label(body.name): body for body in [next(fixed, system._ground), *moving]}
        self._names = {frame_of(body): name for name, body in self.solids.items()}
        points, units, lines = landmarks(self.whole)
        self.points = dict(sorted({self.spelt(point): point for point in points[::-1]}.items()))
        self._frames = self._every_frame(units)
        known = [vectors.combine(vectors.terms(u)) for frame in self._frames for u in frame]
        self.units = {self.spellings(unit)[0]: unit for unit in dict.fromkeys([*known, *units])}
        self.lines = {
            self.spelt(A) + self.spelt(B): position(A, B)
            for A, B in lines
            if not vectors.is_null(position(A, B))
        }

    def name(self, body: Body) -> str:
        """That of a solid on the graph, which it shares with all that its frame carries."""
        return self._names[frame_of(body)]

    def spelt(self, point: Point) -> str:
        """The name of a point, as it is typed."""
        return label(usual_spelling(point.name))

    def shown(self, direction: Vector) -> str:
        """A direction in LaTeX, as a line through two joints if it is one."""
        is_oblique = len(vectors.terms(direction)) > 1
        for A, B in landmarks(self.whole).lines if is_oblique else ():
            line = position(A, B)
            if not vectors.is_null(line) and vectors.is_null(vectors.wedge(line, direction)):
                return rf"\overrightarrow{{{latex(A)}{latex(B)}}}"
        return latex(direction)

    def options(self) -> dict[str, list[list[str]]]:
        """The lists of a picker: what each option writes, and what it shows."""
        units = [[name, " = ".join(self.spellings(unit))] for name, unit in self.units.items()]
        return {
            "point": [[name, name] for name in self.points],
            "unit": units,
            "direction": units + [[name, f"la droite ({name})"] for name in self.lines],
        }

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """For an answer that is typed: it holds every point and basis linked to the system's."""
        return Vocabulary([0, self._frames, self.points.values(), self.units.values()])

    def read_solids(self, text: str) -> list[Body]:
        """The solids that a text lists, as "{1 + 2}" and "S1 et S2" do."""
        names = {"bati": self.system._ground}
        for body in (*map(frame_of, self.system._bodies), *self.system._bodies):
            name = french.unaccented(label(body.name))
            names |= dict.fromkeys([f"s{name}", f"s_{name}", name], frame_of(body))
        names |= {french.unaccented(name): frame for frame, name in self._names.items()}
        pattern, plain = rf"(?<!\w)(?:{any_of(names)})(?![\w'])", french.unaccented(text)
        if rest := re.sub(_JOINING, " ", re.sub(pattern, " ", plain)).strip():
            raise Unreadable(
                f"« {rest[:30]} » n’est pas un solide. Ce sont : {french.listing(self.solids)}."
            )
        found = (self._names[names[name]] for name in re.findall(pattern, plain))
        return [self.solids[name] for name in dict.fromkeys(found)]

    def read_point(self, text: str) -> Point:
        """A point, by its name."""
        if point := self.points.get(text) or self.vocabulary.points.get(text):
            return point
        raise Unreadable(
            f"« {text[:30]} » n’est pas un point du système. Prenez "
            f"{french.listing(self.points, 'ou')}."
        )

    def read_direction(self, text: str) -> Vector:
        """A vector of a basis, a line such as AB, or any formula."""
        if text in self.units | self.lines:
            return (self.lines | self.units)[text]
        line = self.vocabulary.bipoint(text.strip("()"))
        direction = (line or Line("vector").read(text, self.vocabulary)).value
        if not isinstance(direction, Vector) or vectors.is_null(direction):
            raise Unreadable(f"« {text[:30]} » ne donne pas de direction. Prenez un vecteur.")
        return direction

    def _every_frame(self, units: list[Vector]) -> list[Any]:
        """Those of the solids and of the directions, with all that they come from."""
        own: list[Frame] = [*self._names, *(frame for unit in units for _, frame in unit.args)]
        frames = dict.fromkeys(older for frame in own for older in vectors.lineage(frame)[::-1])
        return list(frames)

    def spellings(self, unit: Vector) -> list[str]:
        """Each name of a vector that bases share, as z0 and z1; or else its components."""
        names = [
            label(usual_spelling(f"{letter}_{frame.name}"))
            for frame in self._frames
            for letter, other in zip(frame._letters, frame, strict=True)
            if vectors.combine(vectors.terms(other)) == vectors.combine(vectors.terms(unit))
        ]
        if names:
            return names
        terms = (
            (f"({plain_text(size)})·" if size != 1 else "") + self.spellings(list(frame)[rank])[0]
            for size, (frame, rank) in ordered_terms(unit)
        )
        return [" + ".join(terms)]
