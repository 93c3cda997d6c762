"""The kinds of expected answer: how each is asked for, shown, read and judged."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import ask
from meca.ask._forms import place_of
from meca.checking.diagnosis import points_and_bases
from meca.checking.findings import Finding
from meca.checking.judging import comparison
from meca.checking.judging.numbers import judge_number
from meca.checking.judging.options import Criteria
from meca.checking.judging.statements import Target, judge_statement
from meca.checking.judging.systems import judge_equations, read_equations
from meca.checking.reading.entries import Braces, Grid, Line, Lines, Shape, is_blank
from meca.checking.reading.measures import with_unit
from meca.checking.reading.statements import ResultLine, Statement
from meca.checking.reading.values import read_scalar, wrong_form
from meca.checking.reading.vocabulary import Vocabulary
from meca.checking.verdicts import escaped
from meca.errors import MecaError, Unreadable
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import position
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import basis_latex, latex
from meca.mechanics.torsors import Torsor
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.time import quantities
from meca.units import Dimension


def blanks(answer: Any) -> tuple[int, int]:
    """How many of an answer's values are left as ``...``, and how many values it has."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | set) and answer:
        empty, total = zip(*map(blanks, answer), strict=True)
        return sum(empty), sum(total)
    return int(is_blank(answer)), 1


@dataclass(frozen=True, eq=False)
class Answer:
    """An expected value and the way it is judged. `source` is what a moment was taken from."""

    value: Any
    criteria: Criteria
    source: Any = None

    has_a_side = True  # whether it is shown after its left-hand side
    partial = False  # whether some values can be judged while others are still blank

    @property
    def shape(self) -> Shape:
        """The boxes that it is typed in."""
        raise NotImplementedError

    def read(self, answer: Any, names: Vocabulary) -> Any:
        """The answer, with a value in the place of each text."""
        return self.shape.read(answer, names).value

    def bare(self) -> "Answer":
        """The same, to tell right from wrong without looking for a cause."""
        return replace(self, criteria=self.criteria.bare())

    def reminder(self) -> str:
        """What is asked for, as Markdown."""
        raise NotImplementedError

    def shown(self) -> str:
        """The expected answer, as Markdown."""
        quantity = self.criteria.origin.quantity
        side = f"{quantity._label} = " if quantity and quantity._label and self.has_a_side else ""
        return rf"$\displaystyle {side}{self.typeset()}$"

    def typeset(self) -> str:
        """The expected answer, as LaTeX."""
        return with_unit(latex(self.value), self.criteria.unit)

    def judge(self, answer: Any) -> Finding:
        """The finding on any value whatever."""
        empty, total = blanks(answer)
        if empty and (empty == total or not self.partial):
            return Finding(
                "incomplete",
                "Votre réponse n’est pas complète : remplissez ce qui reste, au besoin avec 0.",
            )
        try:
            with np.errstate(all="ignore"):
                if isinstance(answer, Statement):
                    target = Target(self.value, self.criteria, self.judge, self.accepts)
                    return judge_statement(answer, target)
                return self._judge(answer)
        except Unreadable as error:
            return Finding("form", f"{escaped(str(error))} Forme attendue : {self.reminder()}.")

    def accepts(self, answer: Any) -> bool:
        """Whether a value is right."""
        return self.bare().judge(answer).kind == "correct"

    def _judge(self, answer: Any) -> Finding:
        raise NotImplementedError

    def _of(self, finding: Finding, given: Any) -> Finding:
        """The finding, with the value if it is wrong, for later questions to follow."""
        quantity = self.criteria.origin.quantity
        if quantity is None or finding.kind == "correct":
            return finding
        return finding._replace(wrong=((quantity, given),))

    def _dimension(self, value: Any) -> Dimension | None:
        """That of a part of the expected value, unless a decimal in it may carry a unit."""
        parts = [column for column, _ in value.args] if isinstance(value, Vector) else [value]
        if any(part.has(sp.Float) for part in parts):
            return None
        return Dimensions(self.criteria.dimensions).of(value)


class Scalar(Answer):
    """A formula."""

    @property
    def shape(self) -> Shape:
        return ResultLine("scalar", dimension=self._dimension(self.value))

    def reminder(self) -> str:
        return "une expression littérale"

    def _judge(self, answer: Any) -> Finding:
        given = read_scalar(answer)
        finding = comparison.judge_scalar(self.value, given, self.criteria)
        return self._of(finding, given)._replace(echo=latex(given, 6))


class Number(Answer):
    """A number, which may have a unit."""

    @property
    def shape(self) -> Shape:
        is_formula = self.value == 0 and not self.criteria.unit
        return ResultLine("scalar") if is_formula else ResultLine("number", self.criteria.unit)

    def reminder(self) -> str:
        if not self.criteria.unit:
            return "un nombre" if self.value != 0 else Scalar(self.value, self.criteria).reminder()
        unit = escaped(self.criteria.unit)
        return f"un nombre en {unit}, ou un nombre et son unité"

    def typeset(self) -> str:
        exact = self.value.is_Integer or (self.value.is_Rational and self.value.q < 100)
        return with_unit(latex(self.value if exact else sp.N(self.value)), self.criteria.unit)

    def _judge(self, answer: Any) -> Finding:
        if isinstance(answer, tuple) and len(answer) == 2:
            raise Unreadable('La virgule décimale demande des guillemets : "2,3", ou bien 2.3.')
        if isinstance(answer, sp.Expr) and quantities(answer) and not self.criteria.unit:
            return Scalar(self.value, self.criteria).judge(answer)
        return judge_number(self.value, answer, self.criteria)


def _read_vector(answer: Any) -> Vector:
    if isinstance(answer, numbers.Number) and answer == 0 and not isinstance(answer, bool):
        return Vector(0)
    if not isinstance(answer, Vector):
        raise wrong_form(answer, "un vecteur")
    return vectors.assemble((read_scalar(c), unit) for c, unit in vectors.terms(answer))


def _read_matrix(answer: Any, shape: tuple[int, int]) -> sp.Matrix:
    rows = answer.tolist() if isinstance(answer, sp.MatrixBase | np.ndarray) else answer
    if not isinstance(rows, list | tuple):
        raise wrong_form(answer, "une matrice")
    rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
    if [len(row) for row in rows] != [shape[1]] * shape[0]:
        raise Unreadable(f"On attend une matrice {shape[0]} × {shape[1]}.")
    return sp.Matrix([[read_scalar(entry) for entry in row] for row in rows])


def _linked(point: Point, other: Point) -> None:
    try:
        position(other, point)
    except MecaError:
        raise Unreadable(
            f"Rien ne relie le point {point.name} de votre réponse à ceux de la question. "
            f"{vectors.RERUN}"
        ) from None


class VectorAnswer(Answer):
    """A vector, in any bases."""

    @property
    def shape(self) -> Shape:
        return ResultLine("vector", dimension=self._dimension(self.value))

    def reminder(self) -> str:
        return "un vecteur"

    def _judge(self, answer: Any) -> Finding:
        given, criteria = _read_vector(answer), self.criteria
        if self.source:
            criteria = comparison.with_values(criteria, self.source, self.source.point)
        finding = comparison.judge_vectors([self.value], [given], criteria, self.source)
        return self._of(finding, given)._replace(echo=latex(given, 6))


class TorsorAnswer(Answer):
    """A torsor, reduced at any point."""

    @property
    def shape(self) -> Shape:
        resultant, moment = (
            Line("vector", dimension=self._dimension(vector))
            for vector in (self.value.resultant, self.value.moment)
        )
        return Braces(self.value.point, self.value._basis, lines=(resultant, moment))

    def reminder(self) -> str:
        return "un torseur : sa résultante, son moment et son point"

    def _judge(self, answer: Any) -> Finding:
        expected = self.value
        if isinstance(answer, int) and answer == 0:
            answer = [answer, answer]
        if isinstance(answer, sp.MatrixBase) and expected._basis is not None:
            table = _read_matrix(answer, (3, 2))
            answer = [Vector([(table[:, column], expected._basis)]) for column in (0, 1)]
        if isinstance(answer, list | tuple) and len(answer) == 2:
            pair = [_read_vector(item) for item in answer]
            if expected.point or not pair[0].args:
                answer = Torsor(pair[0], pair[1], expected.point)
        if not isinstance(answer, Torsor):
            raise wrong_form(answer, "un torseur")
        if answer.point and expected.point:
            _linked(answer.point, expected.point)
        frames = points_and_bases.frames_of(expected.resultant, expected.moment)
        for frame in points_and_bases.frames_of(answer.resultant, answer.moment) if frames else ():
            points_and_bases.turn(frames[0], frame)
        criteria = comparison.with_values(self.criteria, expected, expected.point)
        findings, quantity = [], criteria.origin.quantity
        for point in dict.fromkeys(
            [answer.point or expected.point, expected.point or answer.point]
        ):
            right, given = (torsor.at(point) if point else torsor for torsor in (expected, answer))
            pairs = [[_read_vector(x.resultant), _read_vector(x.moment)] for x in (right, given)]
            there = criteria.about(quantity.at(point) if quantity and point else quantity)
            findings.append(comparison.judge_vectors(pairs[0], pairs[1], there, right))
            if findings[-1].kind != "unknown" or findings[-1].fits:
                findings.reverse()
                break
        given = answer.at(expected.point) if expected.point else answer
        return self._of(findings[0], given)._replace(echo=latex(answer))


class MatrixAnswer(Answer):
    """A matrix."""

    @property
    def shape(self) -> Shape:
        rows, columns = self.value.shape
        return Grid(rows, columns, box=Line("scalar", dimension=self._dimension(self.value)))

    def reminder(self) -> str:
        return "une matrice"

    def _judge(self, answer: Any) -> Finding:
        given = _read_matrix(answer, self.value.shape)
        finding = comparison.judge_matrix(self.value, given, self.criteria)
        return self._of(finding, given)._replace(echo=latex(given, 6))


class InertiaAnswer(Answer):
    """An inertia: its matrix where it is shown, or an ``Inertia`` given anywhere."""

    @property
    def shape(self) -> Grid:
        point, frame = place_of(self.value)
        index = rf"_{{{latex(point)},\,{basis_latex(frame)}}}"
        return Grid(
            3, 3, index, Line("scalar", dimension=self._dimension(self.value.matrix(point, frame)))
        )

    def reminder(self) -> str:
        point, frame = place_of(self.value)
        return f"la matrice en ${latex(point)}$ dans la base ${basis_latex(frame)}$"

    def _judge(self, answer: Any) -> Finding:
        expected, (point, frame) = self.value, place_of(self.value)
        criteria = comparison.with_values(self.criteria, expected, point)
        if isinstance(answer, Inertia):
            _linked(answer.centre, point)
            point, frame = place_of(answer)[0], place_of(answer)[1] or frame
            points_and_bases.turn(place_of(expected)[1], frame)
            offset = position(expected.centre, answer.centre)
            bare = criteria.bare()
            for finding, what in (
                (comparison.judge_scalar(expected.mass, answer.mass, bare), "La masse"),
                (comparison.judge_vectors([Vector(0)], [offset], bare), "Le centre d’inertie"),
            ):
                if finding.kind != "correct":
                    return Finding("mass", f"{what} de votre solide est à revoir.", latex(answer))
            given, echo = answer.matrix(point, frame), latex(answer)
            if (point, frame) != place_of(expected):
                criteria = criteria.about(ask.inertia(expected, point, frame))
        else:
            given = _read_matrix(answer, (3, 3))
            echo = latex(given, 6) + self.shape.index
        source = (expected, point, frame)
        finding = comparison.judge_matrix(expected.matrix(point, frame), given, criteria, source)
        given = answer.matrix(*place_of(expected)) if isinstance(answer, Inertia) else given
        return self._of(finding, given)._replace(echo=echo)


class EquationsAnswer(Answer):
    """One equation or several."""

    has_a_side = False

    @property
    def shape(self) -> Shape:
        return Lines(several=len(self.value) > 1)

    def reminder(self) -> str:
        return "une équation" if len(self.value) == 1 else "des équations"

    def _judge(self, answer: Any) -> Finding:
        finding = judge_equations(self.value, answer, self.criteria)
        return self._of(finding, Equations(read_equations(answer)))
