"""Definite integrals over a line, a surface or a volume, each checked by a quadrature."""

import itertools
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca.symbolic.algebra import factorised, tidy_scalar
from meca.symbolic.compiling import compiled
from meca.symbolic.effort import TooLong, within
from meca.symbolic.evaluation import Points
from meca.symbolic.time import quantities

_NODES = 32
_TRIALS = 24
_CALLS = 8_000_000  # that sympy may make for one term; a Hertzian pressure takes 2,400,000
_HASTE = 20  # how many times fewer it may make, once a term has used them up
_EVALUATIONS = 3_000_000  # of a density, for one decimal
_SLACK = 0.05  # of ∫|f|: the quadrature is rough on a step, and only has to see a wrong branch


class Range(NamedTuple):
    """A parameter and its bounds. In a list, bounds may hold the parameters that come later."""

    parameter: sp.Symbol
    low: sp.Expr
    high: sp.Expr


class Divergent(ArithmeticError):
    """The integral is not a finite real number."""


def measure(products: Sequence[Sequence[sp.Expr]], ranges: Sequence[Range]) -> sp.Expr:
    """The length, area or volume that some tangent vectors span, given their scalar products.

    >>> r, a = sp.symbols("r a", real=True)
    >>> measure([[1, 0], [0, r**2]], [Range(r, sp.S(0), sp.S(2)), Range(a, sp.S(0), sp.pi)])
    r
    """
    gram = sp.Matrix(products).applyfunc(tidy_scalar).det(method="berkowitz")
    root = sp.S.One
    for factor in sp.Mul.make_args(factorised(tidy_scalar(gram))):
        base, power = factor.as_base_exp()
        sign = _sign(base, ranges)
        root *= (sign * base if sign else abs(base)) ** (power / 2)
    return root


class Domain:
    """Integrals over the same ranges, in a time that one hard term bounds."""

    def __init__(self, ranges: Sequence[Range]) -> None:
        self._ranges, self._calls = tuple(ranges), _CALLS

    def integral(self, integrand: sp.Expr) -> sp.Expr:
        """A closed form, or else a decimal where no symbol is left.

        Raises `Divergent`, or ``NotImplementedError`` where neither is found.

        >>> x, a = sp.symbols("x a", positive=True)
        >>> Domain([Range(x, sp.S(0), a)]).integral(a * x)
        a**3/2
        """
        parameters = [r.parameter for r in self._ranges]
        whole: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(sp.expand_mul(integrand)):
            constant, varying = term.as_independent(*parameters, as_Add=False)
            whole[varying] = whole.get(varying, sp.S.Zero) + constant
        try:
            return sp.Add(*(c * self._term(varying) for varying, c in whole.items() if c != 0))
        except Divergent:  # terms may diverge where their sum does not
            if len(whole) == 1:
                raise
            return self._term(sp.cancel(integrand))

    def _term(self, integrand: sp.Expr) -> sp.Expr:
        value = _searched(integrand, self._ranges, self._calls)
        if value is None:
            self._calls = _CALLS // _HASTE
            return _decimal(integrand, self._ranges)
        return value


@lru_cache(maxsize=512)
def _searched(integrand: sp.Expr, ranges: tuple[Range, ...], calls: int) -> sp.Expr | None:
    """The integral of one term; None if the search for a closed form is too long."""
    try:
        value = within(calls, _closed_form, integrand, ranges)
    except TooLong:
        return None
    return _decimal(integrand, ranges) if value is None else value


def _closed_form(integrand: sp.Expr, ranges: Sequence[Range]) -> sp.Expr | None:
    value = integrand
    for parameter, low, high in ranges:
        constant, varying = sp.factor_terms(value).as_independent(parameter, as_Add=False)
        # On a root or a quotient, sympy's heuristic may search for minutes.
        is_plain = all(power.exp.is_Integer and power.exp > 0 for power in varying.atoms(sp.Pow))
        search = None if is_plain else False
        value = constant * sp.integrate(varying, (parameter, low, high), heurisch=search)
        if value.has(sp.Integral):
            return None
    if value.has(sp.oo, -sp.oo, sp.zoo):
        raise Divergent
    is_elementary = not value.has(sp.nan, sp.I, sp.hyper, sp.meijerg, sp.elliptic_e, sp.elliptic_f)
    return value if is_elementary and _agrees(value, integrand, ranges) else None


def _decimal(integrand: sp.Expr, ranges: Sequence[Range]) -> sp.Expr:
    if _constants([integrand], ranges):
        raise NotImplementedError
    try:
        value = _adaptive(integrand, ranges)
    except ModuleNotFoundError:  # a browser has no scipy: two grids that agree will do
        grids = (grid for count in (_NODES, 47) for grid in _grids(integrand, ranges, 1, count))
        sums = [(density @ weight, abs(density) @ abs(weight)) for _, density, weight in grids]
        if len(sums) < 2 or abs(sums[0][0] - sums[1][0]) > 1e-9 * sums[1][1]:
            raise
        value = float(sums[1][0])
    return sp.Float(value) if abs(value) > 1e-13 else sp.S.Zero


def _adaptive(integrand: sp.Expr, ranges: Sequence[Range]) -> float:
    from scipy import integrate

    parameters = [r.parameter for r in ranges]
    bounds = [compiled(r[1:], parameters[k + 1 :], arrays=False) for k, r in enumerate(ranges)]
    density = compiled([integrand], parameters, arrays=False)
    spent = itertools.count()

    def counted(*values: float) -> float:
        if next(spent) > _EVALUATIONS:
            raise NotImplementedError
        return density(*values)[0]

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            return integrate.nquad(counted, bounds)[0]
        except (Warning, ArithmeticError, TypeError, ValueError):
            raise Divergent from None


def _constants(expressions: Iterable[sp.Expr], ranges: Sequence[Range]) -> list[sp.Expr]:
    found = quantities(*expressions, *(bound for r in ranges for bound in r[1:]))
    return list(sp.ordered(found - {r.parameter for r in ranges}))


def _at(expression: sp.Expr, values: dict[sp.Expr, Any], count: int) -> np.ndarray:
    return Points(lambda q: np.broadcast_to(values[q], count), count).value(expression)


def _grids(
    expression: sp.Expr, ranges: Sequence[Range], trials: int, size: int = _NODES
) -> Iterator[tuple[dict[sp.Expr, Any], np.ndarray, np.ndarray]]:
    """Seeded constants, the expression on a grid of the domain if it is real, and the weights."""
    constants, count = _constants([expression], ranges), size ** len(ranges)
    nodes, weights = np.polynomial.legendre.leggauss(size)
    # Nodes crowd at the ends, where a contact pressure often has a square root.
    shares = (1 + np.sin(np.pi / 2 * nodes)) / 2
    weights = weights * np.pi / 4 * np.cos(np.pi / 2 * nodes)
    indices = np.indices([size] * len(ranges)).reshape(len(ranges), count)
    for row in np.random.default_rng(0).uniform(0.2, 1.4, (trials, len(constants))):
        drawn = {q: -x if q.is_negative else x for q, x in zip(constants, row, strict=True)}
        values, weight = dict(drawn), np.ones(count, complex)
        for (parameter, *bounds), index in zip(ranges[::-1], indices, strict=True):
            low, high = (_at(bound, values, count) for bound in bounds)
            values[parameter] = (low + (high - low) * shares[index]).real
            weight *= (high - low) * weights[index]
        found = np.array([_at(expression, values, count), weight])
        if np.isfinite(found).all() and np.allclose(found.imag, 0):
            yield drawn, found[0].real, found[1].real


def _sign(expression: sp.Expr, ranges: Sequence[Range]) -> int:
    """Its sign over the domain, for the constants that give it only one; 0 if there are both."""
    if expression.is_nonnegative or expression.is_nonpositive:
        return 1 if expression.is_nonnegative else -1
    seen = (np.unique(np.sign(values)) for _, values, _ in _grids(expression, ranges, _TRIALS))
    signs = {int(sign[0]) for sign in seen if len(sign) == 1}
    return signs.pop() if len(signs) == 1 else 0


def _agrees(value: sp.Expr, integrand: sp.Expr, ranges: Sequence[Range]) -> bool:
    return all(
        abs(density @ weight - _at(value, drawn, 1)[0]) <= _SLACK * (abs(density) @ abs(weight))
        for drawn, density, weight in _grids(integrand, ranges, 2)
    )
