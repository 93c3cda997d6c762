"""Formulas whose text and value are built by the same operation, so that they cannot part."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.notation import basis_latex, brackets, latex, signed_sum


@dataclass(frozen=True, eq=False)
class MathLine:
    """One member of a chain of equalities: its `latex`, and its `value`.

    The value is that of `operation` on `operands`. A line without operands is a name, or a value
    written out.
    """

    latex: str
    _compute: Callable[[], Any] = field(repr=False)
    operation: str = "name"
    operands: tuple[Any, ...] = field(default=(), repr=False)

    @cached_property
    def value(self) -> Any:
        """A vector, a matrix or a torsor, not tidied."""
        return self._compute()

    @property
    def is_zero(self) -> bool:
        """Whether it is visibly zero. A name never is."""
        if self.operation == "value":
            return not self.value.args if isinstance(self.value, Vector) else not any(self.value)
        inner = (item.is_zero for item in self.operands if isinstance(item, MathLine))
        return all(inner) if self.operation == "sum" else any(inner)

    @property
    def _terms(self) -> int:
        if self.operation == "value" and isinstance(self.value, Vector):
            return len(vectors.terms(self.value))
        return len(self.operands) if self.operation == "sum" else 1


def written(value: Any, text: str | None = None) -> MathLine:
    """A value, written out."""
    return MathLine(latex(value) if text is None else text, lambda: value, "value")


def tidied(line: MathLine) -> MathLine:
    """The value of a line of vectors, written out in its tidy form."""
    return written(vectors.tidy_vector(line.value))


def total(*terms: MathLine) -> MathLine:
    """The sum of the terms that are not visibly zero."""
    kept = tuple(term for term in terms if not term.is_zero)
    if len(kept) < 2:
        is_matrix = not kept and terms and not isinstance(terms[0].value, Vector)
        return kept[0] if kept else terms[0] if is_matrix else written(Vector(0))
    text = signed_sum([term.latex for term in kept])
    return MathLine(
        text, lambda: sum((term.value for term in kept[1:]), kept[0].value), "sum", kept
    )


def times(factor: Any, line: MathLine) -> MathLine:
    """A scalar times a line."""
    factor = sp.S(factor)
    if factor == 1:
        return line
    if line.operation == "value" and isinstance(line.value, Vector) and line._terms < 2:
        return tidied(MathLine("", lambda: factor * line.value))
    text = brackets(latex(factor)) if factor.is_Add else latex(factor)
    text = "- " if factor == -1 else text + r"\,"
    text += _enclosed(line, line._terms > 1 or line.latex[0] in "-0123456789")
    return MathLine(text, lambda: factor * line.value, "times", (factor, line))


def wedge(left: MathLine, right: MathLine) -> MathLine:
    """The vector product."""
    sides = (
        _enclosed(side, side._terms > 1 or side.operation == "wedge" or side.latex[0] == "-")
        for side in (left, right)
    )
    text = r" \wedge ".join(sides)
    return MathLine(text, lambda: vectors.wedge(left.value, right.value), "wedge", (left, right))


def rate(line: MathLine, reference: Frame, name: str) -> MathLine:
    """The time derivative in the frame `reference`, whose LaTeX is `name`."""
    text = rf"\left[\frac{{\mathrm d{line.latex}}}{{\mathrm dt}}\right]_{{{name}}}"
    return MathLine(
        text, lambda: vectors.derivative(line.value, reference), "rate", (line, reference)
    )


def applied(matrix: MathLine, vector: MathLine, basis: Frame) -> MathLine:
    """A matrix, whose entries are in `basis`, applied to a vector."""

    def compute() -> Vector:
        return Vector(
            [(sp.ImmutableMatrix(matrix.value * vectors.components(vector.value, basis)), basis)]
        )

    return MathLine(rf"{matrix.latex}\,{vector.latex}", compute, "apply", (matrix, vector, basis))


def column(vector: Vector, basis: Frame) -> MathLine:
    """A vector that is expressed in `basis`, as a column."""
    return written(vector, rf"{latex(vectors.components(vector, basis))}_{{{basis_latex(basis)}}}")


def turned(matrix: MathLine, passage: sp.ImmutableMatrix) -> MathLine:
    """A matrix in another basis; the passage matrix is named P."""
    text = rf"P\,{matrix.latex}\,P^{{\mathsf{{T}}}}"
    return MathLine(text, lambda: passage * matrix.value * passage.T, "turn", (matrix, passage))


def _enclosed(line: MathLine, needed: bool) -> str:
    return brackets(line.latex) if needed else line.latex
