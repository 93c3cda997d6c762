"""Telling a student that a formula is not homogeneous."""

from collections.abc import Mapping

import sympy as sp

from meca.checking.diagnosis.terms import SampledSum
from meca.symbolic.dimensions import Dimensions, Mixed
from meca.units import Dimension


def complaint(
    expected: SampledSum, given: SampledSum, units: Mapping[sp.Expr, str], *, equation: bool
) -> str:
    """A sentence if the answer is not homogeneous; nothing if it is, or if that cannot be told."""
    dimensions = Dimensions(units)
    for block in (0, 1) if units else ():
        sides = [[c for c, _, b in form.terms if b == block] for form in (expected, given)]
        try:
            wanted = dimensions.common(sides[0])
        except Mixed:  # its numbers carry units of their own
            continue
        try:
            found = dimensions.common(sides[1])
        except Mixed:
            return (
                "Votre résultat n’est pas homogène : il ajoute des termes de dimensions "
                "différentes, ou prend le sinus ou le cosinus d’autre chose qu’un angle."
            )
        if any(c.has(sp.Float) for c in sides[0]) or equation or wanted is None or found is None:
            continue
        if wanted != found:
            return (
                f"Votre résultat n’est pas homogène à la grandeur cherchée : il est "
                f"{_spelt(found)}, et elle est {_spelt(wanted)}."
            )
    return ""


def _spelt(dimension: Dimension) -> str:
    factors = [
        rf"\text{{{unit}}}" + ("" if power == 1 else f"^{{{power:g}}}".replace(".", "{,}"))
        for unit, power in zip(("kg", "m", "s"), dimension, strict=True)
        if power
    ]
    return "en $" + r" \cdot ".join(factors) + "$" if factors else "sans dimension"
