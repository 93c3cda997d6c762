"""The unknowns of a whole system, each derived along its plan."""

from typing import Any

import sympy as sp

from meca.ask._equations import EnergyTheorem, Theorems
from meca.ask._forms import Form, form_of
from meca.ask._quantity import Need, Quantity, Replay
from meca.ask._solutions import WorkedSolution
from meca.errors import MecaError
from meca.mechanics.equations import Equations, unknowns_of
from meca.mechanics.isolation import Projection
from meca.mechanics.strategy import Step
from meca.mechanics.system import System
from meca.steps._lines import written
from meca.steps._sheet import Sheet
from meca.symbolic import checks


def solve(system: System, unknowns: Any, where: Any = ()) -> dict[sp.Expr, Quantity]:
    """The unknowns, as quantities whose working follows ``system.strategy(unknowns)``."""
    if not isinstance(system, System):
        raise MecaError(f"Il faut ici un système, pas {checks.kind_of(system)} : meca.System(…).")
    plan = system.strategy(unknowns)
    # A closure or a rolling condition may bear on any step, so then all are solved together.
    is_tied = any(len(step.equations) > 1 for step in plan)
    found: dict[sp.Expr, Quantity] = {}
    pending: list[Quantity] = []
    sought: list[sp.Expr] = []
    for step in plan:
        pending.append(Planned(system, step))
        sought += step.gives
        if step is plan[-1] or (len(sought) == len(pending) and not is_tied):
            equations = sum(pending[1:], pending[0])
            known = {u: q for u, q in found.items() if any(row.has(u) for row in equations.value)}
            found |= (equations.subs(known) if known else equations).solve(sought, where)
            pending, sought = [], []
    given = [unknown for unknown in unknowns_of(unknowns) if unknown not in found]
    if given:  # by the hypotheses alone
        found |= Quantity(system._constraints).solve(given, where)
    return Found({unknown: found[unknown] for unknown in unknowns_of(unknowns)})


class Found(dict[sp.Expr, Quantity]):
    """Unknowns, which a notebook shows with the whole of their working."""

    def _repr_markdown_(self) -> str:
        (working,) = WorkedSolution("", {}, list(self.values()), []).items
        return str(working._repr_markdown_())


class Planned(Quantity):
    """The equation of one step, then the relations of the system that come with it."""

    def __init__(self, system: System, step: Step) -> None:
        isolation = system.isolate(step.solids)
        theorem: EnergyTheorem | Theorems
        if step.direction is None:
            theorem = EnergyTheorem(isolation, 1, ())
        else:
            theorem = Theorems(isolation, [Projection(step.direction, step.point)])
        self.value, self._operands = step.equations, (theorem,)
        self._theorem, self._reason = theorem, step.reason

    def _derived(self, replay: Replay) -> Form:
        change, (own, *relations) = replay.change(self._operands[0]), form_of(self.value)
        return [own + change[0], *relations]

    def _write(self, sheet: Sheet, need: Need) -> None:
        own, ranks = self._theorem.value[0], need.rows or ()
        if 0 in ranks:
            self._theorem._write(sheet, Need(rows=(0,)), self._reason)
            if self.value[0] != own:
                sheet.write("Comme la chaîne est fermée, il reste", written(self.value[0]))
        if relations := [self.value[k] for k in ranks if k]:
            sheet.write("La fermeture ou les hypothèses imposent", written(Equations(relations)))
