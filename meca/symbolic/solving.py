"""Every real solution of a system, with no root that a division or a squaring made up."""

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.elimination import eliminate, is_linear, slope
from meca.symbolic.evaluation import Points
from meca.symbolic.zero_test import is_zero

_COUNT = 300
_MODERATE = np.arange(_COUNT) < 100  # the other points span twelve decades
_TOLERANCE = 1e-9
_UNDEFINED = (sp.nan, sp.zoo, sp.oo, -sp.oo)


class Family(NamedTuple):
    """`values`, which may hold the unknowns left free, solve the system if `left` are zero."""

    values: dict[sp.Symbol, sp.Expr]
    left: list[sp.Expr]


def reduced(rows: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Family:
    """Eliminate the unknowns that can be without dividing by another one.

    >>> x, y, a = sp.symbols("x y a")
    >>> reduced([x - a, abs(x) + y], [x])
    Family(values={x: a}, left=[y + Abs(a)])
    """
    straight, curved = sp.sift(rows, lambda row: is_linear([row], unknowns), binary=True)
    values, left = eliminate(straight, unknowns)
    if not values:
        pivots = (p for p in _pivots(curved, unknowns) if not slope(*p).has(*unknowns))
        if (pivot := next(pivots, None)) is None:
            return Family({}, left + curved)
        values, curved = _isolated(*pivot), [row for row in curved if row is not pivot[0]]
    if not curved:
        return Family(values, left)
    rest = reduced(left + _under(curved, values), [u for u in unknowns if u not in values])
    return _joined(values, rest)


def solutions(rows: Sequence[sp.Expr], unknowns: Iterable[sp.Symbol]) -> list[Family]:
    """The solutions of ``rows = 0``; if there is none, the attempts that leave an equation over.

    Raises ``NotImplementedError`` where they cannot all be written.

    >>> N, f, F = sp.symbols("N f F")
    >>> solutions([N, f * N - F], [N, f])
    [Family(values={N: 0}, left=[-F])]
    """
    unknowns = list(sp.ordered(unknowns))
    start = reduced(rows, unknowns)
    if is_linear(rows, unknowns):  # no pivot is zero, so elimination loses and adds nothing
        return [start]
    found = [_joined(start.values, case) for case in _cases(start.left, unknowns)]
    found = [f for f in found if not sp.Tuple(*f.values.values(), *f.left).has(*_UNDEFINED)]
    valid = [(f, _valid_points(f.values, rows, start.left)) for f in found if not f.left]
    # A declared sign rules out the roots of x² = 4; elsewhere it only chooses between solutions.
    curved = [u for u in unknowns if not is_linear(rows, [u])]
    for signed in (unknowns, curved):
        if kept := [f for f, where in valid if (where & _signs_hold(f.values, signed)).any()]:
            return kept
    return [family for family in found if family.left]


def may_be_positive(expressions: Sequence[sp.Expr], values: dict, strict: Sequence[bool]) -> bool:
    """Whether real `values` make no expression negative, nor a `strict` one zero, at some point."""
    points = Points(_drawn, _COUNT).under(values)
    mask = _are_real(points, values)
    for (value, size), is_strict in zip(map(points.sized, expressions), strict, strict=True):
        mask &= value.real > _TOLERANCE * size if is_strict else value.real >= -_TOLERANCE * size
    return bool(mask.any())


def undefined(expressions: Iterable[sp.Expr], points: Points) -> np.ndarray:
    """The points where one of the expressions divides by zero."""
    mask = np.zeros(len(points), bool)
    for node in set().union(*(e.atoms(sp.Pow, sp.tan, sp.log) for e in expressions)):
        if not node.is_Pow or node.exp.is_negative:
            divisor = sp.cos(node.args[0]) if node.func is sp.tan else node.args[0]
            mask |= points.vanish([divisor], 1e-12)
    return mask


def _pivots(rows: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[tuple]:
    """Each row with an unknown in which it is of the first degree, the plainest first."""
    pairs = [(row, u) for row in rows for u in unknowns if row.has(u) and is_linear([row], [u])]
    pairs = [pair for pair in pairs if not is_zero(slope(*pair))]
    return sorted(pairs, key=lambda pair: (sp.count_ops(slope(*pair)), sp.count_ops(pair[0])))


def _isolated(row: sp.Expr, unknown: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
    return {unknown: tidy_scalar(-row.xreplace({unknown: sp.S.Zero}) / slope(row, unknown))}


def _tidied(expression: sp.Expr) -> sp.Expr:
    return sp.nan if expression.has(*_UNDEFINED) else tidy_scalar(expression)


def _under(rows: Iterable[sp.Expr], values: dict) -> list[sp.Expr]:
    """The rows that the values leave to satisfy."""
    left = []
    for row in rows:  # terms are added by `expanded`, which knows rounding from a remainder
        terms = [term.xreplace(values) for term in sp.Add.make_args(expanded(row))]
        if sp.Tuple(*terms).has(*_UNDEFINED):
            left.append(sp.nan)
        elif not is_zero(total := expanded(sp.Add(*terms, evaluate=False))):
            left.append(tidy_scalar(total))
    return left


def _joined(values: dict, rest: Family) -> Family:
    known = {unknown: _tidied(value.xreplace(rest.values)) for unknown, value in values.items()}
    return Family(known | rest.values, rest.left)


def _cases(rows: list[sp.Expr], unknowns: list[sp.Symbol]) -> Iterator[Family]:
    """Candidates. From a x + b = 0, either x = −b/a and a is not zero, or a = b = 0."""
    if sp.Tuple(*rows).has(*_UNDEFINED):
        return
    cleared = [sp.together(row).as_numer_denom()[0] if row.has(*unknowns) else row for row in rows]
    values, rows = reduced(cleared, unknowns)
    present = [u for u in unknowns if any(row.has(u) for row in rows)]
    if not present or not all(row.has(*present) for row in rows):
        yield Family(values, [row for row in rows if not row.has(*present)])
    elif pivots := _pivots(rows, present):
        row, unknown = pivots[0]
        factor, value = slope(row, unknown), _isolated(row, unknown)
        others = [other for other in rows if other is not row]
        for case in _cases(_under(others, value), present):
            if _under([factor], case.values):
                yield _joined(values, _joined(value, case))
        both = _under([factor, row], {unknown: sp.S.Zero})
        yield from (_joined(values, case) for case in _cases(others + both, present))
    else:
        yield from (_joined(values, Family(root, [])) for root in _roots(rows, present))


def _roots(rows: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[dict]:
    if len(rows) == len(unknowns) == 1 and (angles := _direction(rows[0], unknowns[0])):
        return [{unknowns[0]: angle} for angle in angles]
    # sympy's own check drops the real roots that Cardano's formula writes with i.
    system = rows if len(rows) > 1 else rows[0]
    roots = sp.solve(system, unknowns, dict=True, check=False, incomplete=False)

    if any(value.has(sp.I) and value.has(*unknowns) for root in roots for value in root.values()):
        raise NotImplementedError  # the real points of a complex curve, as in x² + y² = 0

    def written(value: sp.Expr) -> sp.Expr:
        for cases in value.atoms(sp.Piecewise):  # "a if a ≥ 0, else nothing" is a
            if len(kept := [case for case, _ in cases.args if case is not sp.nan]) == 1:
                value = value.xreplace({cases: kept[0]})
        return value.evalf(chop=True) if value.is_number and value.has(sp.I, sp.CRootOf) else value

    return [{unknown: written(value) for unknown, value in root.items()} for root in roots]


def _direction(row: sp.Expr, angle: sp.Symbol) -> list[sp.Expr]:
    """The roots of a cos + b sin, which sympy would write with the half angle."""
    a, b = (expanded(row).coeff(wave(angle)) for wave in (sp.cos, sp.sin))
    if (
        b == 0
        or sp.Tuple(a, b).has(angle)
        or not is_zero(row - a * sp.cos(angle) - b * sp.sin(angle))
    ):
        return []
    return [sp.atan(tidy_scalar(-a / b)) + turn for turn in (0, sp.pi)]


@lru_cache(maxsize=1024)
def _drawn(quantity: sp.Expr) -> np.ndarray:
    draw = np.random.default_rng(random.Random(sp.srepr(quantity)).getrandbits(32))
    sizes = 10 ** (draw.uniform(-1, 1, _COUNT) * np.where(_MODERATE, 1, 6))
    if quantity.is_nonnegative or quantity.is_nonpositive:
        return sizes if quantity.is_nonnegative else -sizes
    return sizes * np.where(draw.random(_COUNT) < 0.3, -1, 1)


def _valid_points(values: dict, rows: Sequence[sp.Expr], left: list[sp.Expr]) -> np.ndarray:
    """Where a candidate is real, gives the `rows` a meaning, and satisfies those `left`."""
    points = Points(_drawn, _COUNT).under(values)
    mask = ~undefined(rows, points)
    if not sp.Tuple(*rows).has(sp.I):
        mask &= _are_real(points, values)
    if (mask & _MODERATE).any():  # far from 1, a false root can hide beside a large term
        mask &= _MODERATE
    return mask & points.vanish(left, _TOLERANCE)


def _are_real(points: Points, unknowns: Iterable[sp.Expr]) -> np.ndarray:
    mask = np.ones(_COUNT, bool)
    for value in map(points.value, unknowns):
        mask &= abs(value.imag) <= _TOLERANCE * abs(value)
    return mask


def _signs_hold(values: dict, unknowns: Iterable[sp.Symbol]) -> np.ndarray:
    points, mask = Points(_drawn, _COUNT), np.ones(_COUNT, bool)
    for unknown in unknowns:
        if unknown in values and (unknown.is_nonnegative or unknown.is_nonpositive):
            value = points.value(values[unknown]).real * (1 if unknown.is_nonnegative else -1)
            mask &= value > 0 if unknown.is_nonzero else value >= 0
    return mask
