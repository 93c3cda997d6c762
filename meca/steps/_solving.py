"""The last step: which equations some unknowns need, and what they give."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from meca.mechanics.equations import Equations
from meca.mechanics.notation import latex
from meca.steps._lines import named, written
from meca.steps._sheet import Sheet
from meca.symbolic.rows import determined, held_columns, normalised, span
from meca.symbolic.time import highest_order, quantities, rate, t
from meca.symbolic.zero_test import generic_points


def needed(
    equations: Equations, wanted: Sequence[sp.Expr], targets: Sequence[sp.Expr]
) -> tuple[tuple[int, ...], list[sp.Expr]]:
    """The ranks of the equations that give the `targets`, and the unknowns found on the way."""
    unknowns = list(dict.fromkeys([*targets, *wanted, *equations._joint_unknowns()]))
    residuals, points = [row.lhs - row.rhs for row in equations], generic_points()
    slopes = [[points.value(r.diff(unknown))[0].real for unknown in unknowns] for r in residuals]
    rows = normalised(np.nan_to_num(np.array(slopes, dtype=float)))

    def given_by(ranks: list[int]) -> np.ndarray:
        return determined(span(rows[ranks], len(unknowns)))

    kept = list(range(len(rows)))
    for rank in sorted(kept, key=lambda k: -np.count_nonzero(rows[k])):
        rest = [other for other in kept if other != rank]
        is_theorem = equations[rank] in equations._balances  # a closure may serve to simplify
        if is_theorem and rest and given_by(rest)[: len(targets)].all():
            kept = rest
    found = np.flatnonzero(given_by(kept) & held_columns(rows[kept]))
    return tuple(kept), [unknowns[column] for column in found if column >= len(targets)]


def solved(
    sheet: Sheet, equations: Equations, ranks: Sequence[int], found: Mapping[sp.Expr, sp.Expr]
) -> None:
    """State what these equations give. A closure that holds none of it is differentiated."""
    order, rates = max(map(highest_order, found)), []
    for row in (equations[k] for k in ranks if equations[k] not in equations._frozen):
        if row.has(t) and highest_order(row) < order and not quantities(row) & {*found}:
            for _ in range(highest_order(row), order):
                row = sp.Eq(rate(row.lhs), rate(row.rhs), evaluate=False)
            rates.append(row)
    if rates:
        sheet.write("En dérivant par rapport au temps :", written(Equations(rates)))
    text = "On en tire"
    for unknown, value in found.items():
        sheet.known[unknown, value] = written(value)
        if not any({*equations[k].args} == {unknown, value} for k in ranks):  # or it stands above
            sheet.state(text, named(latex(unknown), value), value)
            text = ""
