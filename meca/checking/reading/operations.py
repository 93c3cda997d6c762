"""The arithmetic of typed formulas, on scalars, vectors and matrices, within bounds on its cost."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.checking.reading import measures
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks
from meca.symbolic.algebra import expanded_length
from meca.symbolic.zero_test import generic_points

LARGEST = 1e100
HIGHEST_POWER = 12  # of anything but a number
MOST_TERMS = 500  # once multiplied out
_MOST_NODES = 1500
_NESTED = 4  # functions and roots inside one another


class Senseless(Exception):
    """An operation that has no meaning, or costs too much. The grammar adds where it stands."""


@dataclass(frozen=True)
class Operator:
    """A matrix with its basis, such as an inertia, which applies to a vector in any basis."""

    matrix: sp.ImmutableMatrix
    frame: Frame

    _kind = "une matrice"

    @classmethod
    def of(cls, value: Any) -> Any:
        """That of an inertia, at its point. Any other value is left as it is."""
        if not isinstance(value, Inertia):
            return value
        point = value._point or value.centre
        frame: Any = value._basis(point)
        return cls(value.matrix(point, frame), frame)

    def within(self, frame: Frame) -> sp.ImmutableMatrix:
        """Its matrix in another basis."""
        turn = vectors.rotation(frame, self.frame)
        return self.matrix if frame is self.frame else turn * self.matrix * turn.T

    def times(self, other: Any) -> Any:
        """Applied to a vector, or scaled."""
        if isinstance(other, Vector):
            return Vector([(self.matrix * vectors.components(other, self.frame), self.frame)])
        return Operator(_scalar(other) * self.matrix, self.frame)


def coefficients(value: Any) -> list[sp.Expr]:
    """The scalars that a value of any nature is written with."""
    if isinstance(value, Torsor):
        return coefficients(value.resultant) + coefficients(value.moment)
    if isinstance(value, Vector):
        return [coefficient for coefficient, _ in vectors.terms(value)]
    value = value.matrix if isinstance(value, Operator) else value
    return list(value) if isinstance(value, sp.MatrixBase) else [value]


def bounded(value: Any) -> Any:
    """The value itself, if whatever is done with it next will be quick."""
    if isinstance(value, Vector):
        bounded(sp.Tuple(*(bounded(c) for c, _ in vectors.terms(value))))
    elif isinstance(value, sp.Basic) and not value.is_Symbol:
        nodes = list(islice(sp.preorder_traversal(value), _MOST_NODES))
        if len(nodes) == _MOST_NODES or expanded_length(value) > MOST_TERMS:
            raise Senseless("ce calcul est trop long à développer. Simplifiez-le.")
        for node in nodes:
            if node in (sp.zoo, sp.nan, sp.oo, -sp.oo):
                raise Senseless("cette valeur est infinie. Cherchez une division par zéro.")
            if node.is_Number and max(abs(node), getattr(node, "q", 1)) > LARGEST:
                raise Senseless("ce nombre est démesuré. Vérifiez les exposants.")
            if node.is_Pow and node.exp.is_Number and abs(node.exp) > HIGHEST_POWER:
                raise Senseless(f"un exposant ne dépasse pas {HIGHEST_POWER} ici. Vérifiez-le.")
    return value


def _scalar(value: Any) -> sp.Expr:
    if not isinstance(value, sp.Expr) or value.is_Matrix:
        raise Senseless(f"il faut ici un scalaire, et non {checks.kind_of(value)}.")
    return value


def _vector(value: Any) -> Vector:
    if not isinstance(value, Vector) and value != 0:
        raise Senseless(f"ce produit demande deux vecteurs, et non {checks.kind_of(value)}.")
    return value if isinstance(value, Vector) else Vector(0)


def _alike(first: Any, second: Any) -> tuple[Any, Any]:
    """Two values that can be added; 0 is also the null vector."""
    if isinstance(first, Vector) or isinstance(second, Vector):
        if all(isinstance(value, Vector) or value == 0 for value in (first, second)):
            return _vector(first), _vector(second)
        raise Senseless("un vecteur et un scalaire sont mêlés. Il manque un vecteur unitaire.")
    if getattr(first, "shape", None) == getattr(second, "shape", ()):
        return first, second
    return _scalar(first), _scalar(second)


def add(first: Any, second: Any) -> Any:
    """A sum."""
    if isinstance(first, Torsor) and isinstance(second, Torsor):
        return first + second
    if isinstance(first, Operator) and isinstance(second, Operator):
        return Operator(first.matrix + second.within(first.frame), first.frame)
    if isinstance(first, Operator) and isinstance(second, tuple | sp.MatrixBase):
        return Operator(add(first.matrix, matrix(second)), first.frame)
    first, second = _alike(first, second)
    if isinstance(first, Vector):
        return vectors.assemble(vectors.terms(first) + vectors.terms(second))
    return first + second


def multiply(first: Any, second: Any) -> Any:
    """A product, of which one factor at least is a scalar."""
    if isinstance(first, Operator) or isinstance(second, Operator):
        return first.times(second) if isinstance(first, Operator) else second.times(first)
    if isinstance(first, Torsor) or isinstance(second, Torsor):
        torsor, other = (first, second) if isinstance(first, Torsor) else (second, first)
        return torsor.comoment(other) if isinstance(other, Torsor) else torsor * _scalar(other)
    if isinstance(second, Frame):
        if getattr(first, "shape", None) == (3, 3):
            return Operator(first, second)
        if getattr(first, "shape", None) != (3, 1):
            raise Senseless("une base suit trois composantes : (a ; b ; c) dans B1.")
        return Vector([(first, second)])
    if isinstance(second, tuple) and getattr(first, "cols", None) == len(second):
        return first * matrix(second)
    if isinstance(first, Vector | sp.MatrixBase | tuple):
        first, second = second, first
    if isinstance(first, Vector) and isinstance(second, Vector):
        raise Senseless("deux vecteurs se suivent. Mettez entre eux +, ∧ ou ·.")
    if isinstance(second, Vector):
        return vectors.assemble((_scalar(first) * c, unit) for c, unit in vectors.terms(second))
    if isinstance(second, tuple):
        second = matrix(second)
    return _scalar(first) * (second if isinstance(second, sp.MatrixBase) else _scalar(second))


def dot(first: Any, second: Any) -> sp.Expr:
    """A scalar product."""
    return vectors.dot(_vector(first), _vector(second))


def wedge(first: Any, second: Any) -> Vector:
    """A vector product."""
    return vectors.wedge(_vector(first), _vector(second))


def equal(first: Any, second: Any) -> tuple[sp.Eq, ...]:
    """The scalar equations of an equality."""
    first, second = _alike(first, second)
    if isinstance(first, sp.MatrixBase):
        pairs = list(zip(first, second, strict=True))
    elif isinstance(first, Vector):
        bases = [frame for _, (frame, _) in vectors.terms(first) + vectors.terms(second)]
        basis = max(bases, key=bases.count, default=None)
        sides = [vectors.projections(side, basis) for side in (first, second)] if basis else []
        pairs = [pair for pair in zip(*sides, strict=True) if pair != (0, 0)]
    else:
        pairs = [(first, second)]
    return tuple(sp.Eq(*pair, evaluate=False) for pair in pairs or [(0, 0)])


def _applied(function: Callable[..., sp.Expr], *arguments: Any, exact: bool = False) -> sp.Expr:
    """sympy may work without end on a huge number or a deep nest, so both are looked for first."""
    held = function(*map(_scalar, arguments), evaluate=False)
    if _depth(held) > _NESTED:
        raise Senseless("trop de fonctions ou de puissances sont imbriquées. Simplifiez.")
    if held.is_number:
        with np.errstate(all="ignore"):
            size = abs(generic_points().value(held)[0])
        if not size < LARGEST or (held.is_Pow and held.base != 0 and size < 1 / LARGEST):
            raise Senseless("ce calcul donne un nombre démesuré ou infini. Vérifiez-le.")
    return function(*arguments) if exact else held


def _depth(expression: sp.Basic) -> int:
    if expression.is_Atom or not expression.has(sp.Pow, *_NESTING):
        return 0
    is_deep = isinstance(expression, _NESTING) or (
        expression.is_Pow and not expression.exp.is_Integer
    )
    return is_deep + max(map(_depth, expression.args))


def power(base: Any, exponent: Any) -> sp.Expr:
    """A power; the square of a vector is that of its norm."""
    if isinstance(base, Vector) and exponent == 2:
        return dot(base, base)
    if base == 0 and _scalar(exponent).is_negative:
        raise Senseless("c’est une division par zéro.")
    if _scalar(base) is sp.E:
        return _applied(sp.exp, exponent)
    if _scalar(exponent).is_Float and float(exponent).is_integer():
        exponent = sp.Integer(int(exponent))
    is_plain = exponent.is_Rational and exponent.q <= HIGHEST_POWER
    if exponent.is_Number and abs(exponent) > HIGHEST_POWER:
        if not base.is_Number:
            raise Senseless(f"un exposant ne dépasse pas {HIGHEST_POWER} ici. Vérifiez-le.")
        base, is_plain = base if base == 10 else sp.Float(base), True
    return _applied(
        sp.Pow, base, exponent, exact=is_plain or (base.is_Number and exponent.is_Float)
    )


def matrix(rows: Any) -> sp.ImmutableMatrix:
    """A matrix from the list of its rows."""
    if isinstance(rows, sp.MatrixBase):
        return rows
    listed = rows if isinstance(rows, tuple) else (rows,)
    table = [list(map(_scalar, row if isinstance(row, tuple) else (row,))) for row in listed]
    if len({len(row) for row in table}) > 1:
        raise Senseless("les lignes de cette matrice n’ont pas toutes la même longueur.")
    return sp.ImmutableMatrix(table)


def _diagonal(*entries: Any) -> sp.ImmutableMatrix:
    if len(entries) > 6:
        raise Senseless("cette matrice est trop grande.")
    return sp.ImmutableMatrix(sp.diag(*map(_scalar, entries)))


def _norm(value: Any) -> sp.Expr:
    if isinstance(value, Vector):
        return power(bounded(dot(value, value)), sp.S.Half)
    return _applied(sp.Abs, value)


def _of_numbers(function: Any, exact: bool = False) -> Callable[..., sp.Expr]:
    def call(*arguments: Any) -> sp.Expr:
        pure = [
            measures.in_si(_scalar(argument)).xreplace({measures.RADIAN: 1})
            for argument in arguments
        ]
        return _applied(
            function, *map(sp.sympify, pure), exact=exact and not pure[0].has(*_NESTING)
        )

    return call


_NESTING: tuple[type, ...] = (
    sp.sin,
    sp.cos,
    sp.tan,
    sp.cot,
    sp.asin,
    sp.acos,
    sp.atan,
    sp.atan2,
    sp.exp,
    sp.log,
)
_NESTING += (sp.sinh, sp.cosh, sp.tanh, sp.Abs, sp.arg, sp.sign)
# Each function's spellings, its LaTeX, how many arguments it takes (0: any), and what it does.
_BARE: list[tuple[str, str, int, Callable[..., Any]]] = [
    ("sin Sin", r"\sin", 1, _of_numbers(sp.sin, exact=True)),
    ("cos Cos", r"\cos", 1, _of_numbers(sp.cos, exact=True)),
    ("tan Tan tg", r"\tan", 1, _of_numbers(sp.tan, exact=True)),
    ("cotan cot", r"\cot", 1, _of_numbers(sp.cot)),
    ("arcsin Arcsin", r"\arcsin", 1, _of_numbers(sp.asin)),
    ("arccos Arccos", r"\arccos", 1, _of_numbers(sp.acos)),
    ("arctan Arctan", r"\arctan", 1, _of_numbers(sp.atan)),
    ("exp", r"\exp", 1, _of_numbers(sp.exp)),
    ("ln", r"\ln", 1, _of_numbers(sp.log)),
    ("√ sqrt", r"\sqrt", 1, lambda value: power(value, sp.S.Half)),
]
_BRACKETED: list[tuple[str, str, int, Callable[..., Any]]] = [
    ("atan2 arctan2", r"\operatorname{atan2}", 2, _of_numbers(sp.atan2)),
    ("sinh", r"\sinh", 1, _of_numbers(sp.sinh)),
    ("cosh", r"\cosh", 1, _of_numbers(sp.cosh)),
    ("tanh", r"\tanh", 1, _of_numbers(sp.tanh)),
    ("arg", r"\arg", 1, _of_numbers(sp.arg)),
    ("sign signe sgn", r"\operatorname{signe}", 1, _of_numbers(sp.sign)),
    ("| abs Abs", "|", 1, _norm),
    ("diag", r"\operatorname{diag}", 0, _diagonal),
    ("Matrix", "", 0, lambda *rows: matrix(rows)),
    ("cross", r"\wedge", 2, wedge),
    ("Eq", "=", 2, equal),
    ("Rational", "/", 2, lambda above, below: multiply(above, power(below, sp.S.NegativeOne))),
]
BARE = [name for names, *_ in _BARE for name in names.split()]  # these need no brackets
FUNCTIONS = {name: (a, b, c) for names, a, b, c in _BARE + _BRACKETED for name in names.split()}
FUNCTIONS |= {f"a{name}": FUNCTIONS[f"arc{name}"] for name in ("sin", "cos", "tan")}
FUNCTIONS["log"] = FUNCTIONS["ln"]
