"""The bare form of a value, on which faults are made: nothing in it is ever tidied."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, position
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import latex
from meca.mechanics.torsors import Torsor


class Pair(NamedTuple):
    """A torsor's resultant, and its moment at the torsor's own point."""

    resultant: Vector
    moment: Vector

    def moved(self, start: Point | None, end: Point | None) -> "Pair":
        """The same at `end`, if it was given at `start`."""
        if start is None or end is None or start is end:
            return self
        lever = vectors.wedge(position(end, start), self.resultant)
        return Pair(self.resultant, self.moment + lever)


# A list holds the residuals of equations.
Form: TypeAlias = sp.Expr | Vector | sp.MatrixBase | Pair | list[sp.Expr]
Words = Mapping[str, str]


class Term(NamedTuple):
    """A part of a derivation that can go wrong, in the `role` that the table of faults knows.

    `words` complete the fault's sentence. The same fault is also made at once on all the terms
    that have the same words, and on all those that share one of `groups`.
    """

    role: str
    value: Any
    words: Words = {}
    groups: Sequence[Words] = ()


def letters(*symbols: sp.Expr) -> str:
    """Some symbols in a sentence, as in $m, J_1$."""
    written = ", ".join(dict.fromkeys(map(latex, symbols)))
    return "$" + re.sub(r"_\{(\w)\}", r"_\1", written) + "$"


def size_words(component: sp.Expr) -> str:
    """A length or a force in a sentence, without its sign."""
    return letters(-component if component.could_extract_minus_sign() else component)


def legs(vector: Vector, role: str = "leg") -> Iterator[Term]:
    """Each step of a path: a length along a unit vector."""
    for coefficient, unit in vectors.terms(vector):
        for length in sp.Add.make_args(coefficient):
            along = unit[0].latex_vecs[unit[1]]
            yield Term(role, vectors.assemble([(length, unit)]), {"unit": along})


def products(first: Vector, second: Vector) -> Iterator[Term]:
    """Each product of two unit vectors in a cross product."""
    for (size, unit), leg in product(vectors.terms(first), legs(second)):
        one = vectors.wedge(vectors.assemble([(size, unit)]), leg.value)
        yield Term("one_product", one, {"size": latex(size)})


def place_of(inertia: Inertia) -> tuple[Point, Frame]:
    """The point and the basis that an inertia is shown in."""
    point = inertia._point or inertia.centre
    return point, inertia._basis(point)  # type: ignore[return-value]  # `matrix` refuses None


def form_of(value: Any) -> Form:
    """The form of a scalar, vector, matrix, torsor, inertia or system of equations."""
    if isinstance(value, Torsor):
        return Pair(value.resultant, value.moment)
    if isinstance(value, Inertia):
        return value.matrix(*place_of(value))
    if isinstance(value, Equations):
        return [equation.lhs - equation.rhs for equation in value]
    return value


def slots(form: Form) -> dict[Hashable, sp.Expr]:
    """Each coefficient of a form, under a key that tells its place."""
    if isinstance(form, Pair):
        return {(k, unit): c for k, vector in enumerate(form) for c, unit in vectors.terms(vector)}
    if isinstance(form, Vector):
        return {(0, unit): coefficient for coefficient, unit in vectors.terms(form)}
    return dict(enumerate(form if isinstance(form, list | sp.MatrixBase) else [form]))


def filled(like: Form, coefficients: Mapping[Any, sp.Expr]) -> Form:
    """A form of the same nature, from its slots."""
    if isinstance(like, Pair | Vector):
        halves = [
            vectors.assemble((c, unit) for (k, unit), c in coefficients.items() if k == half)
            for half in (0, 1)
        ]
        return Pair(*halves) if isinstance(like, Pair) else halves[0]
    entries = [coefficients[rank] for rank in range(len(coefficients))]
    if isinstance(like, sp.MatrixBase):
        return sp.ImmutableMatrix(*like.shape, entries)
    return entries if isinstance(like, list) else entries[0]


def mapped(form: Form, change: Callable[[sp.Expr], sp.Expr]) -> Form:
    """A form with a change made to each of its coefficients."""
    return filled(form, {slot: change(c) for slot, c in slots(form).items()})


def added(form: Form, others: Iterable[tuple[Any, Form]]) -> Form:
    """A form plus others, each with its factor."""
    sums: dict[Hashable, list[sp.Expr]] = {slot: [c] for slot, c in slots(form).items()}
    for factor, other in others:
        for slot, coefficient in slots(other).items():
            sums.setdefault(slot, []).append(factor * coefficient)
    return filled(form, {slot: sp.Add(*parts) for slot, parts in sums.items()})


def gap(form: Form, other: Form) -> Form:
    """One form less another."""
    return added(form, [(-1, other)])
