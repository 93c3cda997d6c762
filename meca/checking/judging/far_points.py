"""A second opinion on formulas that agree at ordinary values: do they still, far from those?

2 cos(θ/2) is √(2 + 2 cos θ) for half a turn only, and 8R − L is |L − 8R| until L outgrows 8R.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.checking.findings import Finding
from meca.checking.judging.options import EXACT
from meca.symbolic.sample_points import Samples

OUT_OF_RANGE = Finding(
    "domain",
    "Votre résultat n’est vrai que pour certaines valeurs des grandeurs. Regardez les racines "
    "carrées, les valeurs absolues, et ce que vous avez négligé.",
)
BY_CHANCE = 2  # points, where rounding may do anything next to a pole


def may_change(formulas: Sequence[sp.Basic], tolerance: float) -> bool:
    """False for exact sums and products of symbols, sines and cosines: one region settles those."""
    calls = (call for formula in formulas for call in formula.atoms(sp.Function, sp.Max, sp.Min))
    powers = (power for formula in formulas for power in formula.atoms(sp.Pow))
    return (
        tolerance > EXACT
        or any(not isinstance(call, sp.sin | sp.cos | sp.tan | AppliedUndef) for call in calls)
        or any(not (power.exp.is_Integer or power.is_number) for power in powers)
    )


def differ(points: Samples, pairs: Sequence[tuple[sp.Expr, sp.Expr]], tolerance: float) -> bool:
    """Whether a formula plainly departs from the expected one, which comes first in each pair."""
    meaningful, apart = np.ones(len(points), bool), np.zeros(len(points), bool)
    with np.errstate(all="ignore"):
        for expected, given in pairs:
            (right, size), (value, own_size) = points.sized(expected), points.sized(given)
            is_real = expected.has(sp.I) | (abs(right.imag) <= EXACT * abs(right))
            meaningful &= is_real & (size < 1e200) & (own_size < 1e200)
            margin = max(2 * tolerance, 1e-6) * size + 1e-10 * own_size + 1e-200
            apart |= abs(value - right) > margin
    return int(np.sum(apart & meaningful)) > BY_CHANCE
