"""What a system's data say: its numbers, its imposed motions, and what is left to find."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.simulation.imposed_motions import imposed, slot
from meca.mechanics.simulation.state_form import names
from meca.mechanics.system import System
from meca.symbolic.time import quantities, t, variable_of


class Givens:
    """Each number of the data has a slot, and the `laws` put everything in terms of the slots.

    `placing` are the quantities that place something, among which the `variables` and the `angles`.
    `efforts` are the components of the named actions, `forces` the quantities of all resultants,
    and `quantities` all that a drawing needs.
    """

    def __init__(self, system: System) -> None:
        stated = {**system.initial, **system.data}
        self.initial = list(system.initial)
        self.numbers = {key: float(value) for key, value in stated.items() if value.is_number}
        self.slots = {key: slot(k) for k, key in enumerate(self.numbers)}
        starts = {key: self.slots.get(key, value) for key, value in system.initial.items()}
        table = {key: self.slots.get(key, value) for key, value in system.data.items()}
        self.laws = tuple(_integrated(table | system._laws, starts).items())
        self.starts = {key: imposed(value, self.laws) for key, value in starts.items()}

        self.angles, self.placing = system._placing
        self.variables = [
            quantity for quantity in self.placing if quantity.has(t) and quantity != t
        ]
        named = [load.torsor for load in system._loads if not (load.joint or load.is_weight)]
        self.efforts = [c for x in named for c in _coefficients(x.resultant, x.moment)]
        acting = list(sp.ordered(quantities(*self.efforts)))
        resultants = (load.torsor.resultant for load in system._loads)
        self.forces = quantities(*_coefficients(*resultants))
        self.quantities = list(dict.fromkeys([*self.placing, *acting]))

        held = {u for load in system._loads if load.joint for u in load.joint.unknowns}
        known = {t, *held, *self.slots.values(), *self.variables}
        described = self._left(*self.placing, *_masses(system), *starts.values())
        self.drives = [q for q in sp.ordered(self._left(*acting)) if q not in known | described]
        margins = [limit.expression for limit in system._limits()]
        every = self._left(*system._every_equation, *system._constraints, *margins)
        if missing := (every | described) - known - {*self.drives}:
            raise MecaError(f"Il manque une valeur pour {names(missing)}. Complétez data.")

    def listed(self, numbers: Mapping[sp.Expr, Any]) -> list[Any]:
        """The value of each slot: from `numbers`, or else as stated."""
        return [numbers.get(key, value) for key, value in self.numbers.items()]

    def _left(self, *expressions: sp.Basic) -> set[sp.Expr]:
        """The symbols and the variables that remain under the laws."""
        found = (imposed(quantity, self.laws) for quantity in quantities(*expressions))
        return {variable_of(quantity)[0] for quantity in quantities(*found)}


def _coefficients(*arrows: Vector) -> list[sp.Expr]:
    return [coefficient for arrow in arrows for coefficient, _ in vectors.terms(arrow)]


def _masses(system: System) -> Iterator[sp.Expr]:
    yield from (solid.inertia.mass for solid in system._whole()._massive)
    yield from _coefficients(system._gravity or Vector(0))


def _integrated(
    laws: dict[sp.Expr, sp.Expr], starts: Mapping[sp.Expr, sp.Expr]
) -> dict[sp.Expr, sp.Expr]:
    """A law on a speed or on an acceleration becomes one on the position, where it can.

    A constant that is given for a lower derivative is then its value at time 0.
    """
    found = dict(laws)
    for variable in dict.fromkeys(key.expr for key in laws if isinstance(key, sp.Derivative)):
        keys = [variable.diff(t, order) for order in range(3)]
        given = [key for key in keys if key in laws]
        ruling = next((key for key in given if laws[key].has(t)), given[-1])
        law = laws[ruling]
        if law.has(AppliedUndef):
            continue
        for lower in reversed(keys[: keys.index(ruling)]):
            start = laws.get(lower, starts.get(lower, sp.S.Zero))
            law = start + (sp.integrate(law, (t, 0, t), conds="none") if law.has(t) else law * t)
        if not law.has(sp.Integral):
            found = {key: value for key, value in found.items() if key not in keys}
            found[variable] = law
    return found
