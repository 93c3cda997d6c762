"""A system in numbers: its motion and all its actions, quickly enough to follow a slider.

The equations are derived and compiled once, with every datum as an argument. After that, only
numpy runs: the positions, then the speeds, then one linear system at each instant.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.kinetics import power
from meca.mechanics.mechanisms.assembled_positions import pulled_apart
from meca.mechanics.motions.givens import Givens
from meca.mechanics.motions.linear import solved_together
from meca.mechanics.motions.states import Coordinates
from meca.mechanics.simulation.imposed_motions import imposed
from meca.mechanics.simulation.state_form import StateForm, Undetermined, names
from meca.mechanics.system import System
from meca.symbolic.compiling import compiled, evaluated
from meca.symbolic.time import quantities, t, variable_of
from meca.symbolic.zero_test import generic_points, is_zero

_USUAL_DURATION = 2.0  # seconds, when nothing is periodic
_MOST_TURNS = 4  # of the fastest periodic motion
_UNBALANCED = (
    "Aucune action ne peut imposer ce mouvement, ou tenir cet équilibre. Ajoutez aux actions un "
    "effort moteur sans valeur, ou laissez une variable libre en la retirant de data."
)
_LOST = (
    "Le mouvement ne peut plus être suivi : une masse est nulle, la position est singulière, ou "
    "il est trop rapide pour cette durée."
)


class Instants(NamedTuple):
    """Numbers or arrays, by quantity. They are NaN where the `obstacle` is met.

    The `undetermined` joint unknowns are given as 0, as are those outside a plane problem.
    """

    values: dict[sp.Expr, Any]
    undetermined: list[sp.Expr]
    obstacle: str


class Motion:
    """`numbers` are the data that have an effect, and `drives` the actions that have no value.

    The `free` variables start from their initial values, and then obey the equations.
    """

    def __init__(self, system: System) -> None:
        givens = Givens(system)
        self.drives, self.angles, self.givens = givens.drives, givens.angles, givens
        self._unknowns = [u for load in system._loads if load.joint for u in load.joint.unknowns]
        self._form = form = _state_form(system, givens, self._unknowns)
        self.has_reactions = not self._unknowns or bool({*form.solved} & {*self._unknowns})
        self._states = Coordinates(form, givens)
        self.free, self.started = self._states.free, self._states.started
        self.known = [u for u in self._unknowns if u in {*form.solved} - form.vague]

        arguments = [*form.arguments, *form.solved]
        usable = {*arguments} - form.vague
        speeds = [variable.diff(t, k) for variable in givens.variables for k in (1, 2)]
        wanted = dict.fromkeys([*givens.quantities, *speeds, *self.known])
        formulas = {quantity: form.expressed(quantity) for quantity in wanted}
        self._formulas = {q: f for q, f in formulas.items() if quantities(f) <= usable}
        self._outputs = compiled(list(self._formulas.values()), arguments)
        limits = [x._replace(expression=form.expressed(x.expression)) for x in system._limits()]
        self._limits = [x for x in limits if quantities(x.expression) <= usable]
        self._margins = compiled([x.expression for x in self._limits], arguments)

        effects = [*form.entries, *(row for row, _ in form.conditions)]
        effects += [x.expression for x in self._limits]
        effects += [formulas[quantity] for quantity in givens.placing]
        used = quantities(*effects) | {givens.slots.get(q) for q in self.started}
        self.numbers = {q: v for q, v in givens.numbers.items() if givens.slots[q] in used}
        self.moves = bool(self.free) or t in used
        rates = [rate for rate in self._periodic_rates() if rate != 0]
        self.is_periodic, self._rates = bool(rates), compiled(rates, [*givens.slots.values()])

    def usual_unit(self, quantity: sp.Expr) -> str:
        """The SI unit of an action or of a variable, from its place in the system."""
        if quantity in self.givens.variables:
            return "rad" if quantity in self.angles else "m"
        return "N" if quantity in self.givens.forces else "N·m"

    def duration(self, numbers: Mapping[sp.Expr, float]) -> float:
        """One period of the imposed motion, or a few if it shakes a free one; else 2 s."""
        rates = [abs(rate) for rate in self._rates(*self.givens.listed(numbers)) if rate]
        if not rates:
            return _USUAL_DURATION
        longest = _MOST_TURNS * math.tau / max(rates)
        return longest if self.free else min(math.tau / min(rates), longest)

    def over(self, numbers: Mapping[sp.Expr, float], along: sp.Expr, points: Any) -> Instants:
        """The system at some `points` of time, or for several values of a datum at time 0."""
        points = np.asarray(points, float)
        with np.errstate(all="ignore"):
            states, obstacle = self._states.over(numbers, along, points)
            times = points if along == t else np.zeros(len(points))
            given = [*states.T, *self.givens.listed({**numbers, along: points})]
            solved, vague, fault = self._solved(times, given, np.isfinite(states).all(axis=1))
            table = evaluated(self._outputs, times, *given, *solved)
            margins = evaluated(self._margins, times, *given, *solved)
        broken = margins < -1e-9 * np.fmax.reduce(abs(solved).ravel(), initial=1e-3)
        if broken.any():
            is_off = broken.any(axis=0)
            fault = self._limits[broken[:, is_off.argmax()].argmax()].fault
            if not is_off.all():
                fault = f"Là où les courbes s'arrêtent, {french.after_colon(fault.split('. ')[0])}."
            is_off = np.logical_or.accumulate(is_off) if self.free else is_off
            lost = {*self._form.solved, *(self._form.state if self.free else ())}
            rows = [bool(quantities(formula) & lost) for formula in self._formulas.values()]
            table[np.outer(rows, is_off)] = np.nan
        values: dict[sp.Expr, Any] = dict.fromkeys(self._unknowns, 0.0)
        for quantity, row in zip(self._formulas, table, strict=True):
            values[quantity] = float(row[0]) if (row == row[0]).all() else row
        undetermined = [u for u in self._unknowns if u in vague]
        values |= dict.fromkeys(undetermined, 0.0)
        return Instants(values, undetermined, obstacle or fault)

    def _solved(
        self, times: np.ndarray, given: list[Any], reached: np.ndarray
    ) -> tuple[np.ndarray, set[sp.Expr], str]:
        """The accelerations and actions, one row each; those that are undetermined; and a fault."""
        form = self._form
        table = evaluated(form.over_time, times, *given).T.reshape(len(times), *form.shape)
        defined = reached & np.isfinite(table).all(axis=(1, 2))
        solved = np.full((len(times), len(form.solved)), np.nan)
        if not defined.any():
            return solved.T, form.vague, _LOST
        found, is_vague, is_false = solved_together(table[defined])
        for terms in form.condition_terms:
            parts = evaluated(terms, times, *given)[:, defined]
            is_false |= abs(parts.sum(axis=0)) > 1e-3 * abs(parts).max() + 1e-6
        solved[defined] = np.where(is_vague | is_false[:, None], np.nan, found)
        usually = is_vague.mean(axis=0) > 0.5
        vague = form.vague | {q for q, is_so in zip(form.solved, usually, strict=True) if is_so}
        fault = "" if defined.all() else _LOST
        if is_false.mean() > 0.5:
            fault, solved[:] = _UNBALANCED, np.nan
        elif unfound := vague - {*self._unknowns} - form.vague:
            fault = f"Pour ces valeurs, les équations ne déterminent pas {names(unfound)}."
        return solved.T, vague, fault

    def _periodic_rates(self) -> list[sp.Expr]:
        """The steady speeds of angles, and the pulsations of the laws and of the actions."""
        laws = sp.Tuple(*self._formulas.values(), *map(self._form.expressed, self.givens.efforts))
        phases = [self._formulas[angle] for angle in self.angles if angle in self._formulas]
        phases += [wave.args[0] for wave in sp.ordered(laws.atoms(sp.sin, sp.cos))]
        return [rate for phase in phases if not (rate := phase.diff(t)).has(t)]


def _state_form(system: System, givens: Givens, unknowns: list[sp.Expr]) -> StateForm:
    """From each solid's equations; or from the energy's, if a transmission's forces are missing."""

    def form_of(equations: Any) -> StateForm:
        rows, actions = tuple(equations + system._constraints), (*unknowns, *givens.drives)
        return StateForm(rows, givens.laws, len(givens.slots), actions, frozenset(givens.variables))

    if not system._constraints:
        _check_joints(system, givens)
    try:
        form = form_of(system._every_equation)
        if system._has_transmission() and _is_overdetermined(form):
            form = form_of(system._whole().energy())
        vague = {*givens.drives} & form.vague
    except Undetermined as error:
        vague = error.quantities - {*unknowns}
    if vague:
        system.mechanism._geometry.check()
        raise _too_many(vague)
    if idle := [drive for drive in givens.drives if drive not in form.solved]:
        raise MecaError(f"Aucune équation ne donne {names(idle)}. Donnez sa valeur dans data.")
    return form


def _check_joints(system: System, givens: Givens) -> None:
    """Guard: the frames move as the joints allow, so that no joint has any power."""
    for joint in system.joints:
        first, second = joint.solids
        if not is_zero(imposed(power(joint.action, second, first), givens.laws)):
            raise pulled_apart(joint)


def _is_overdetermined(form: StateForm) -> bool:
    """Whether some equation of the PFD is left that no action or acceleration can satisfy."""
    points = generic_points()
    table = np.reshape([points.value(entry)[0].real for entry in form.entries], (1, *form.shape))
    balances = (row for row, _ in form.conditions if not row.has(*form.state))
    return bool(solved_together(table)[2].any()) or any(True for _ in balances)


def _too_many(unknowns: set[sp.Expr]) -> MecaError:
    variables = {variable_of(u)[0] for u in unknowns if variable_of(u)[1]}
    options = [f"le mouvement de {names(variables)}"] if variables else []
    options += ["la valeur d'une action"] if len(variables) < len(unknowns) else []
    return MecaError(
        f"Les équations ne suffisent pas à déterminer {names(unknowns)}. "
        f"Donnez dans data {french.listing(options, 'ou')}."
    )
