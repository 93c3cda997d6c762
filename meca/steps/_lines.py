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
from meca.symbolic import time
from meca.symbolic.algebra import tidy_scalar

_D_DT = r"\tfrac{\mathrm d}{\mathrm dt}"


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
        """A scalar, a vector, a matrix, a torsor or equations, not tidied."""
        return self._compute()

    @property
    def is_zero(self) -> bool:
        """Whether it is visibly zero. A name never is."""
        if self.operation == "value":
            return not any(self.value) if isinstance(self.value, sp.MatrixBase) else self.value == 0
        inner = (item.is_zero for item in self.operands if isinstance(item, MathLine))
        return all(inner) if self.operation == "sum" else any(inner)

    @property
    def _is_sum(self) -> bool:
        if self.operation == "value" and isinstance(self.value, Vector):
            return len(vectors.terms(self.value)) > 1
        return self.operation == "sum" or (self.operation == "value" and self.value.is_Add)


def named(text: str, value: Any) -> MathLine:
    """The name of a value."""
    return MathLine(text, lambda: value)


def written(value: Any, text: str | None = None) -> MathLine:
    """A value, written out."""
    return MathLine(latex(value) if text is None else text, lambda: value, "value")


def tidied(line: MathLine) -> MathLine:
    """The value of a line of vectors or of scalars, written out in its tidy form."""
    is_vector = isinstance(line.value, Vector)
    return written(vectors.tidy_vector(line.value) if is_vector else tidy_scalar(line.value))


def total(*terms: MathLine) -> MathLine:
    """The sum of the terms that are not visibly zero."""
    kept = tuple(term for term in terms if not term.is_zero)
    if len(kept) < 2:
        return kept[0] if kept else written(terms[0].value)
    text = signed_sum([term.latex for term in kept])
    return MathLine(
        text, lambda: sum((term.value for term in kept[1:]), kept[0].value), "sum", kept
    )


def times(factor: Any, line: MathLine) -> MathLine:
    """A scalar times a line."""
    factor = sp.S(factor)
    if factor == 1:
        return line
    if line.operation == "value" and isinstance(line.value, Vector) and not line._is_sum:
        return tidied(MathLine("", lambda: factor * line.value))
    text, body = brackets(latex(factor)) if factor.is_Add else latex(factor), _factor(line)
    text = "- " if factor == -1 else text + (r" \times " if body[0].isdigit() else r"\,")
    return MathLine(text + body, lambda: factor * line.value, "times", (factor, line))


def wedge(left: MathLine, right: MathLine) -> MathLine:
    """The vector product."""
    text = rf"{_factor(left)} \wedge {_factor(right)}"
    return MathLine(text, lambda: vectors.wedge(left.value, right.value), "wedge", (left, right))


def dot(left: MathLine, right: MathLine) -> MathLine:
    """The scalar product."""
    text = rf"{_factor(left)} \cdot {_factor(right)}"
    if left is right:
        text = f"{left.latex if left.operation == 'name' else brackets(left.latex)}^{{2}}"
    return MathLine(text, lambda: vectors.dot(left.value, right.value), "dot", (left, right))


def along(line: MathLine, direction: Vector | None) -> MathLine:
    """A vector's projection on a direction; without one, the vector itself."""
    return line if direction is None else dot(line, written(direction))


def slope(line: MathLine) -> MathLine:
    """The time derivative of a scalar."""
    text = rf"{_D_DT}\bigl({line.latex}\bigr)"
    return MathLine(text, lambda: time.rate(line.value), "slope", (line,))


def rate(line: MathLine, reference: Frame, name: str) -> MathLine:
    """The time derivative in the frame `reference`, whose LaTeX is `name`."""
    text = rf"\bigl[{_D_DT}{line.latex}\bigr]_{{{name}}}"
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


def _factor(line: MathLine) -> str:
    is_loose = line._is_sum or line.operation == "wedge" or line.latex[0] == "-"
    return brackets(line.latex) if is_loose else line.latex
