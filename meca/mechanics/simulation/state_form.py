"""Equations of motion compiled for an integrator: a linear system at each instant.

The highest derivatives and the actions are solved for together, numerically. Eliminating them
symbolically would divide by expressions that can vanish along the motion.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca import french
from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.mechanics.simulation.imposed_motions import Laws, imposed, slot
from meca.mechanics.simulation.virtual_powers import in_forces
from meca.symbolic.compiling import compiled
from meca.symbolic.elimination import is_linear, linear_parts
from meca.symbolic.rows import balanced, independent
from meca.symbolic.time import quantities, rate, t, variable_of
from meca.symbolic.zero_test import generic_points, is_zero

_RANK = 1e-9


def names(found: Any) -> str:
    """Quantities as a French list, in a fixed order, without those that no user has named."""
    return french.listing(sorted(plain_text(q) for q in found if not q.is_Dummy))


class Undetermined(MecaError):
    """The equations leave some `quantities` free, an acceleration among them."""

    def __init__(self, free: set[sp.Expr]) -> None:
        super().__init__(
            f"Les équations ne suffisent pas à déterminer {names(free)}. Isolez un autre "
            "solide, ajoutez une équation, ou imposez le mouvement ou l'action motrice."
        )
        self.quantities = free


class StateForm:
    """``matrix(t, state) · solved = vector(t, state)``, for any `count` numbers in the laws.

    `state` lists θ and θ̇, `solved` θ̈ and the actions. `conditions` are the equations that hold
    none of `solved`, such as rolling without slipping; the system holds their derivatives.
    """

    def __init__(
        self,
        equations: tuple[sp.Eq, ...],
        laws: Laws,
        count: int,
        actions: tuple[sp.Expr, ...],
        started: frozenset[sp.Expr],
        signs: Laws = (),
    ) -> None:
        self.laws, self._signs = laws, dict(signs)
        self._slots = [slot(k) for k in range(count)]
        given = [eq.lhs - eq.rhs for eq in equations]
        found = quantities(*map(self.expressed, given))
        groups, multipliers = in_forces(given, dict(laws), actions)
        pairs = zip(groups, equations, strict=True)
        rows = [(self.expressed(row), eq) for group, eq in pairs for row in group]
        rows += self._integrals(found | started)
        rows = [(row, eq) for row, eq in rows if row != 0]
        found |= quantities(*(row for row, _ in rows))
        self._name_unknowns(found, actions + multipliers, started)
        self.conditions: list[tuple[sp.Expr, sp.Eq]] = []
        system = [(self._deepened(row, eq), eq) for row, eq in rows]
        self.sources = [eq for row, eq in system if row != 0]
        self._linearise([row for row, _ in system if row != 0])

    def expressed(self, expression: sp.Expr) -> sp.Expr:
        """Under the laws, and with a friction force in the place of each sign(v)."""
        return imposed(expression, self.laws).xreplace(self._signs)

    def _integrals(self, used: set[sp.Expr]) -> list[tuple[sp.Expr, sp.Eq]]:
        """θ̇ = ω is also an equation, where θ itself is wanted."""
        wanted = {variable_of(quantity)[0] for quantity in used} - {key for key, _ in self.laws}
        return [
            (key - imposed(key, self.laws), sp.Eq(key, sp.Symbol("…"), evaluate=False))
            for key, _ in self.laws
            if isinstance(key, sp.Derivative) and key.expr in wanted
        ]

    def _name_unknowns(
        self, found: set[sp.Expr], actions: tuple[sp.Expr, ...], started: frozenset[sp.Expr]
    ) -> None:
        orders: dict[sp.Expr, int] = {}
        for variable, order in map(variable_of, sp.ordered(found)):
            if order:
                orders[variable] = max(order, orders.get(variable, 0))
        # A massless rod's angle stands in the closure alone, and follows the other variables.
        following = (q for q in found & started if isinstance(q, AppliedUndef) and q not in actions)
        deepest = max(orders.values(), default=1)
        orders |= {q: deepest for q in sp.ordered(following) if q not in orders}
        self.state = [q.diff(t, k) for q, order in orders.items() for k in range(order)]
        self._highest = [q.diff(t, order) for q, order in orders.items()]
        self.solved = self._highest + [a for a in actions if a in found and a not in orders]
        self.arguments = [t, *self.state, *self._slots]
        missing = found - {*self.arguments, *self.solved}
        if missing:
            raise MecaError(
                f"Il manque une valeur pour {names(missing)}. Complétez le dictionnaire des "
                "valeurs ; une action motrice à calculer se déclare avec unknowns=[...]."
            )

    def _deepened(self, row: sp.Expr, source: sp.Eq) -> sp.Expr:
        """Differentiate a condition on the state until it bears on the highest derivatives."""
        while not quantities(row) & set(self.solved):
            if is_zero(row):
                return sp.S.Zero
            self.conditions.append((row, source))
            if not row.has(AppliedUndef):
                return sp.S.Zero
            row = rate(row)
        return row

    def _linearise(self, rows: list[sp.Expr]) -> None:
        table = [linear_parts(row, self.solved) for row in rows]
        slopes = [parts[:-1] for parts in table]
        if quantities(*slopes) & {*self.solved}:
            curved = [q for q in self.solved if not is_linear(rows, [q])] or self.solved
            raise MecaError(
                f"Les équations ne sont pas du premier degré en {names(curved)}. Récrivez-les "
                "sous cette forme, par exemple sans valeur absolue sur une action inconnue."
            )
        kept = self._determined(slopes)
        self.solved = [self.solved[k] for k in kept]
        self.shape = len(rows), len(kept) + 1
        self.entries = [e for parts in table for e in (*(parts[k] for k in kept), -parts[-1])]
        if any(entry.has(sp.DiracDelta) for entry in self.entries):
            raise MecaError(
                "Une loi imposée fait un saut, donc sa dérivée est infinie. "
                "Imposez une position et une vitesse continues."
            )

    def _determined(self, slopes: list[list[sp.Expr]]) -> list[int]:
        """Independent columns. The others are hyperstatic, and `vague` is all that they affect."""
        self.vague: set[sp.Expr] = set()
        if not slopes:
            return []
        points = generic_points()
        matrix = np.array([[points.value(slope)[0] for slope in row] for row in slopes])
        matrix = balanced(matrix)
        kept = independent(matrix, _RANK)
        free = abs(np.linalg.svd(matrix)[2][len(kept) :]).sum(0)
        self.vague = {q for q, weight in zip(self.solved, free, strict=True) if weight > 1e-7}
        if self.vague & set(self._highest):
            raise Undetermined(self.vague)
        return kept

    @cached_property
    def rates(self) -> list[int]:
        """Where the derivative of each of `state` stands, in `state` followed by `solved`."""
        return [[*self.state, *self.solved].index(quantity.diff(t)) for quantity in self.state]

    @cached_property
    def at_instant(self) -> Callable:
        """The matrix beside the vector, row after row, from floats."""
        return compiled(self.entries, self.arguments, arrays=False)

    @cached_property
    def over_time(self) -> Callable:
        """The same from arrays."""
        return compiled(self.entries, self.arguments)

    @cached_property
    def condition_terms(self) -> list[Callable]:
        """For each condition, the terms that must cancel."""
        return [compiled(sp.Add.make_args(row), self.arguments) for row, _ in self.conditions]
