"""The values of expressions at many points, each with the size it has before its terms cancel.

This walks the tree, which suits an expression that is evaluated a few times; one that is
evaluated thousands of times is worth ``compiling``.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.symbolic.time import quantities

Sized = tuple[np.ndarray, np.ndarray]  # values, and the size they have before terms cancel

_FUNCTIONS: dict[Any, Callable[..., np.ndarray]] = {
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.tan: np.tan,
    sp.cot: lambda x: 1 / np.tan(x),
    sp.asin: np.arcsin,
    sp.acos: np.arccos,
    sp.atan: np.arctan,
    sp.atan2: lambda y, x: np.arctan2(y.real, x.real),
    sp.exp: np.exp,
    sp.log: np.log,
    sp.sinh: np.sinh,
    sp.cosh: np.cosh,
    sp.tanh: np.tanh,
    sp.Abs: np.abs,
    sp.sign: np.sign,
    sp.arg: np.angle,
    sp.re: np.real,
    sp.im: np.imag,
    sp.conjugate: np.conj,
    sp.Max: lambda *values: reduce(np.maximum, map(np.real, values)),
    sp.Min: lambda *values: reduce(np.minimum, map(np.real, values)),
}


_RELATIONS: dict[str, Any] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_RELATIONS |= {"==": np.equal, "!=": np.not_equal}


class Points:
    """`count` points, where `numbers` gives the values of each symbol, variable or derivative.

    With `rounding`, the decimals inside a function may be that far out, as 314 is from 100π in
    sin(314 t). The size of the function then covers what it changes by.

    >>> a = sp.Symbol("a")
    >>> Points(lambda _: np.array([4.0, -4.0]), 2).value(sp.sqrt(a)).round(9).tolist()
    [(2+0j), 2j]
    """

    def __init__(
        self, numbers: Callable[[sp.Expr], np.ndarray], count: int, rounding: float = 0
    ) -> None:
        self._numbers, self._kept, self._rounding = numbers, np.arange(count), rounding
        self._known: dict[sp.Basic, Sized] = {}

    def __len__(self) -> int:
        return len(self._kept)

    def under(self, values: Mapping[sp.Expr, sp.Expr]) -> "Points":
        """The same points with values for some quantities; a substitution would lose the sizes."""
        other = Points(
            lambda q: self.value(values[q]).real if q in values else self._numbers(q), len(self)
        )
        other._known = {quantity: self.sized(value) for quantity, value in values.items()}
        return other

    def value(self, expression: sp.Expr) -> np.ndarray:
        """One complex value a point; NaN where there is none."""
        return self.sized(expression)[0]

    def sized(self, expression: sp.Expr) -> Sized:
        """The values, and the sizes that a relative tolerance applies to."""
        with np.errstate(all="ignore"):
            return self._sized(expression)

    def _sized(self, expression: sp.Expr) -> Sized:
        found = self._known.get(expression)
        if found is None:
            value, size = self._evaluate(expression)
            found = self._known[expression] = value + 0j, size
        return found

    def _evaluate(self, node: sp.Expr) -> Sized:
        if isinstance(node, sp.Symbol | AppliedUndef | sp.Derivative):
            value = self._numbers(node)
        elif node.is_Atom:
            value = np.full(len(self), float(node) if node.is_Number else complex(node))
        elif node.is_Add or node.is_Mul:
            values, sizes = zip(*map(self._sized, node.args), strict=True)
            gather: Any = np.add if node.is_Add else np.multiply
            return reduce(gather, values), reduce(gather, sizes)
        elif node.is_Pow:
            (base, size), power = self._sized(node.base), self._sized(node.exp)[0]
            value = base**power
            return value, np.where(power.real > 0, size**power.real, abs(value * size / base))
        elif node.func is sp.Piecewise and all(
            c is sp.true or c.is_Relational for _, c in node.args
        ):
            cases = [c is sp.true or self.holds(c) for _, c in node.args]
            value = np.select(cases, [self.value(e) for e, _ in node.args], np.nan)
        elif node.func in _FUNCTIONS:
            return self._function(node)
        else:
            value = self._point_by_point(node)
        return value, abs(value)

    def _function(self, node: sp.Expr) -> Sized:
        function = _FUNCTIONS[node.func]
        arguments, sizes = zip(*map(self._sized, node.args), strict=True)
        value = function(*arguments)
        size, is_wave = abs(value), node.func in (sp.sin, sp.cos)
        if is_wave:  # cos(π/2) is zero only up to its angle's rounding
            size = size + 1e-4 * sizes[0]
        if self._rounding and not all(x.is_Integer for x in node.atoms(sp.Number, sp.NumberSymbol)):
            doubt = self._rounding * sizes[0]
            ends = (function(arguments[0] + way * doubt, *arguments[1:]) for way in (1, -1))
            change = (
                np.minimum(doubt, 2) if is_wave else np.maximum(*(abs(x - value) for x in ends))
            )
            size = size + change / self._rounding
        return value, size

    def holds(self, relation: Any) -> np.ndarray:
        left, right = (self.value(side).real for side in relation.args)
        return _RELATIONS[relation.rel_op](left, right)

    def _point_by_point(self, node: sp.Expr) -> np.ndarray:
        held = list(quantities(node))

        def at(_: float, *numbers: float) -> complex:
            try:
                return complex(node.xreplace(dict(zip(held, map(sp.Float, numbers), strict=True))))
            except (TypeError, ValueError, ArithmeticError):
                return np.nan

        return np.vectorize(at, [complex])(np.empty(len(self)), *map(self._numbers, held))

    def vanish(self, residuals: Sequence[sp.Expr], tolerance: float) -> np.ndarray:
        """The points where all the expressions are zero."""
        mask = np.ones(len(self), dtype=bool)
        for value, size in map(self.sized, residuals):
            mask &= np.isfinite(size) & (abs(value) <= tolerance * size)
        return mask
