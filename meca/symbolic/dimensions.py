"""Dimensional analysis of formulas whose symbols were given units."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Vector

from meca.errors import MecaError, Unreadable
from meca.symbolic.sample_points import key_of
from meca.symbolic.time import t
from meca.units import NUMBER, TIME, Dimension, read_unit

_OF_PURE_NUMBERS = (sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.exp)


class Mixed(Exception):
    """Unlike quantities are added."""


class Dimensions:
    """The dimensions of formulas, from the `units` of their symbols. None stands for "unknown".

    >>> m, L = sp.symbols("m L")
    >>> Dimensions({m: "kg", L: "mm"}).of(m * L**2 / 3)
    (1, 2, 0)
    """

    def __init__(self, units: Mapping[Any, str] | None = None) -> None:
        self._table: dict[str, Dimension] = {t.name: TIME}
        for quantity, unit in (units or {}).items():
            name, order = key_of(quantity)
            try:
                self._table[name] = _product([(read_unit(unit).dimension, 1), (TIME, order)])
            except Unreadable as error:
                raise MecaError(
                    f"L’unité de {name} dans dimensions=… est à revoir. {error}"
                ) from None

    def of(self, value: Any) -> Dimension | None:
        """The dimension of a formula, a vector or a matrix; None too if it is not homogeneous."""
        try:
            return self.common([value])
        except Mixed:
            return None

    def are_alike(self, *values: Any) -> bool:
        """Whether nothing tells that these values are of different dimensions."""
        try:
            self.common(values)
        except Mixed:
            return False
        return True

    def common(self, values: Iterable[Any]) -> Dimension | None:
        """The dimension that some values share, zeros apart. Raises ``Mixed`` if they differ."""
        found = {self._dimension(value) for value in values if value != 0} - {None}
        if len(found) > 1:
            raise Mixed
        return found.pop() if found else None

    def _dimension(self, node: Any) -> Dimension | None:
        if isinstance(node, Vector):
            return self.common(column for column, _ in node.args)
        if isinstance(node, sp.MatrixBase):
            return self.common(node)
        if isinstance(node, sp.Equality):
            return self.common(node.args)
        if not isinstance(node, sp.Expr):
            return None
        if isinstance(node, sp.Symbol | AppliedUndef | sp.Derivative):
            name, order = key_of(node)
            if name not in self._table:
                return None
            return _product([(self._table[name], 1), (TIME, -order)])
        if node.is_number:
            return NUMBER
        if node.is_Add or node.func in (sp.Abs, sp.Max, sp.Min):
            return self.common(node.args)
        if node.is_Mul or (node.is_Pow and node.exp.is_Number):
            powers = [node.args] if node.is_Pow else [(factor, 1) for factor in node.args]
            found = [(self._dimension(base), float(power)) for base, power in powers]
            known = [(base, power) for base, power in found if base is not None]
            return _product(known) if len(known) == len(found) else None
        if node.func in (*_OF_PURE_NUMBERS, sp.atan2):
            self.common(node.args if node.func is sp.atan2 else [*node.args, sp.S.One])
            return NUMBER
        return NUMBER if node.func is sp.sign else None


def _product(powers: Iterable[tuple[Dimension, float]]) -> Dimension:
    scaled = [[exponent * power for exponent in base] for base, power in powers]
    totals = (round(sum(column), 9) for column in zip(*scaled, strict=True))
    mass, length, time = (int(total) if total == int(total) else total for total in totals)
    return mass, length, time
