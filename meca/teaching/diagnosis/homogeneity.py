"""Dimensional analysis of a formula whose symbols were given units."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.symbolic.sample_points import key_of
from meca.symbolic.time import t
from meca.teaching.diagnosis.terms import Form
from meca.teaching.findings import Unreadable
from meca.teaching.reading import units

_TIME = np.array([0.0, 0.0, 1.0])
_ANGULAR = (sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.exp)


class _Mixed(Exception):
    """Unlike quantities are added."""


def complaint(expected: Form, given: Form, dimensions: Mapping[Any, str], *, equation: bool) -> str:
    """A sentence if the answer is not homogeneous; nothing if it is, or if that cannot be told."""
    if not dimensions:
        return ""
    table = {t.name: _TIME}
    for quantity, unit in dimensions.items():
        name, order = key_of(quantity)
        try:
            table[name] = np.array(units.read_unit(unit).dimension) + order * _TIME
        except Unreadable as error:
            raise MecaError(f"L’unité de {name} dans dimensions=… est à revoir. {error}") from None
    for block in (0, 1):
        sides = [[c for c, _, b in form.terms if b == block] for form in (expected, given)]
        try:
            wanted = _common(sides[0], table)
        except _Mixed:  # its numbers carry units of their own
            continue
        try:
            found = _common(sides[1], table)
        except _Mixed:
            return (
                "Votre résultat n’est pas homogène : il ajoute des termes de dimensions "
                "différentes, ou prend le sinus ou le cosinus d’autre chose qu’un angle."
            )
        if any(c.has(sp.Float) for c in sides[0]) or equation or wanted is None or found is None:
            continue
        if not np.allclose(wanted, found):
            return (
                f"Votre résultat n’est pas homogène à la grandeur cherchée : il est en "
                f"{_spelt(found)}, et elle est en {_spelt(wanted)}."
            )
    return ""


def _common(terms: Iterable[sp.Expr], table: dict[str, np.ndarray]) -> np.ndarray | None:
    found = [d for term in terms if term != 0 and (d := _dimension(term, table)) is not None]
    if any(not np.allclose(other, found[0]) for other in found):
        raise _Mixed
    return found[0] if found else None


def _dimension(node: sp.Expr, table: dict[str, np.ndarray]) -> np.ndarray | None:
    if isinstance(node, sp.Symbol | AppliedUndef | sp.Derivative):
        name, order = key_of(node)
        return table[name] - order * _TIME if name in table else None
    if node.is_number:
        return np.zeros(3)
    if node.is_Add or node.func is sp.Abs:
        return _common(node.args, table)
    if node.is_Mul:
        factors = [_dimension(factor, table) for factor in node.args]
        known = [factor for factor in factors if factor is not None]
        return np.sum(known, axis=0) if len(known) == len(factors) else None
    if node.is_Pow and node.exp.is_Number:
        base = _dimension(node.base, table)
        return None if base is None else base * float(node.exp)
    if node.func in (*_ANGULAR, sp.atan2):
        _common(node.args if node.func is sp.atan2 else [*node.args, sp.S.One], table)
        return np.zeros(3)
    return None


def _spelt(dimension: np.ndarray) -> str:
    factors = [
        rf"\text{{{unit}}}" + ("" if power == 1 else f"^{{{power:g}}}".replace(".", "{,}"))
        for unit, power in zip(("kg", "m", "s"), dimension, strict=True)
        if power
    ]
    return "$" + r" \cdot ".join(factors) + "$" if factors else "nombre pur"
