"""Vectors as the members of a ``sympy.Eq``, which takes sympy's own objects only."""

from typing import Any

import sympy as sp
from sympy.core.sympify import converter
from sympy.physics.vector import Vector


class VectorSide(sp.Atom):
    """A vector in an equation. It is no expression, so products still go to the vector itself."""

    vector: Vector

    def __new__(cls, vector: Vector) -> "VectorSide":
        side = super().__new__(cls)
        side.vector = vector
        return side

    def _hashable_content(self) -> tuple[str]:
        return (str(self.vector),)

    def _sympystr(self, printer: Any) -> str:
        return printer.doprint(self.vector)

    _latex = _sympystr


def allow_in_equations() -> None:
    """Have ``sp.Eq(u, v)`` take vectors from now on."""
    converter[Vector] = VectorSide
