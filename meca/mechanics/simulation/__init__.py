"""From equations of motion to arrays."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import limits, vectors
from meca.mechanics.equations import Equations, unknowns_of
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.notation import plain_list, plain_text
from meca.mechanics.simulation import stick_slip
from meca.mechanics.simulation.friction import contacts_of, declared
from meca.mechanics.simulation.imposed_motions import separate
from meca.mechanics.simulation.integration import Stepper, failure, integrate, solve_along
from meca.mechanics.simulation.state_form import StateForm, names
from meca.mechanics.sweep_results import Sweep, is_pose, single_pose
from meca.symbolic import checks
from meca.symbolic.compiling import compiled, evaluated
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities, t

_INSTANTS = 501
_state_form = lru_cache(maxsize=64)(StateForm)


class Simulation:
    """A motion at the instants `t`. Indexing gives arrays, with time along the last axis.

    ``motion[expression]`` takes any scalar made of the variables, their derivatives, the unknown
    actions and the values; a list of them gives one row each. ``motion[vector, frame]`` gives three
    components, and ``motion[point, frame]`` three coordinates from that frame's origin.
    """

    def __init__(
        self, form: StateForm, numbers: list, times: np.ndarray, states: np.ndarray
    ) -> None:
        self._form, self._numbers, self._times, self._states = form, numbers, times, states
        self._solved, false = solve_along(form, numbers, times, states)
        if false.any():
            raise _incompatible(eq for eq, bad in zip(form.sources, false, strict=True) if bad)

    @property
    def t(self) -> np.ndarray:
        """The instants, in seconds."""
        return self._times.copy()

    def __getitem__(self, wanted: Any) -> np.ndarray:
        entries, shape = _entries(wanted)
        arguments = (*self._states, *self._numbers, *self._solved)
        table = evaluated(_output(self._form, entries), self._times, *arguments)
        defined = np.isfinite(table).all(0)
        if not defined.all():
            raise MecaError(
                f"L'expression demandée n'a pas de valeur à t = "
                f"{french.number(self._times[defined.argmin()])} s. Cherchez-y une division par "
                "zéro ou la racine d'un nombre négatif."
            )
        return table.reshape(*shape, len(self._times))

    def __iter__(self) -> Any:
        raise MecaError("Une simulation se lit par grandeur : mouvement.t, mouvement[theta].")

    def __repr__(self) -> str:
        first, last = map(french.number, self._times[[0, -1]])
        form = self._form
        named = (q for q in form.state + form.solved if q not in form.vague and not q.is_Dummy)
        known = plain_list(named)
        return f"Simulation de {first} à {last} s, {len(self._times)} instants : {known}"


def simulate(
    equations: Any,
    values: Values,
    initial: Values,
    times: Any,
    *,
    unknowns: Any = (),
    friction: Any = (),
    tolerance: float = 1e-8,
    max_evaluations: int = 200_000,
) -> Simulation:
    """Integrate equations of motion, and find the joint actions along the way.

    `values` holds numbers, and laws such as ``{theta: omega * t}`` or ``{C_m: -k * theta}``.
    `initial` holds the state at the first of `times`, which are increasing instants or a duration.
    It may be one position from `Mechanism.sweep`, whose constants then complete `values`.
    `unknowns` lists what is to be found besides the motion and the joint actions, such as a drive.
    A term in sign(v) is dry friction, and sticks; `friction` lists contacts given as `Friction`.
    The symbolic work is kept: calling again with other numbers only integrates.

    >>> from meca import parameters, variables
    >>> g, z = parameters("g"), variables("z")
    >>> fall = simulate(sp.Eq(z.diff(t, 2), -g), {g: 10}, {z: 45, z.diff(t): 0}, [0, 1, 2])
    >>> fall[z].round(3).tolist()
    [45.0, 40.0, 25.0]
    """
    system, instants = Equations(equations), _instants(times)
    if not (isinstance(tolerance, Real) and 1e-13 <= float(tolerance) <= 1e-2):
        raise MecaError("tolerance est une erreur relative : donnez-la entre 1e-13 et 1e-2.")
    if not (isinstance(max_evaluations, Integral) and max_evaluations > 0):
        raise MecaError("max_evaluations doit être un entier positif, par exemple 1_000_000.")
    extra = [] if isinstance(unknowns, list | tuple) and not unknowns else unknowns_of(unknowns)
    given = checked_values(single_pose(initial) if isinstance(initial, Sweep) else initial)
    if posed := isinstance(initial, Sweep) or is_pose(given):
        constants = {key: v for key, v in given.items() if key.is_Symbol and key not in extra}
        values = constants | checked_values(values)
    bounds = [*limits.checked(system._limits, values), *limits.declared_signs(extra)]
    forces, parts = declared(friction, checked_values(values))
    laws, numbers = separate(checked_values(values) | parts)
    if both := [unknown for unknown in extra if unknown in values]:
        raise MecaError(
            f"Une valeur est donnée à {names(both)}, qui figure aussi dans unknowns. "
            "Retirez l'un ou l'autre."
        )
    actions = tuple(dict.fromkeys([*(symbol for symbol, _ in system._unknowns), *extra]))
    contacts, signs = contacts_of(tuple(system), laws, len(numbers), actions, forces)
    numbers += [0.0] * len(signs)
    form = _state_form(tuple(system), laws, len(numbers), actions, frozenset(given), signs)
    given = {key: value for key, value in given.items() if key in form.state or not posed}
    start = _start(form, given, values, instants[0])
    _check_conditions(form, numbers, start, instants)
    formulas = (*form.entries, *(part for contact in contacts for part in contact[2:]))

    def follow(times: np.ndarray) -> tuple[Simulation, list[float]]:
        stepper = Stepper(form, formulas, numbers, times, tolerance, max_evaluations)
        states, filled = np.outer(start, np.ones(len(times))), numbers
        if contacts:
            states, filled = stick_slip.integrate(form, contacts, numbers, start, times, stepper)
        elif start:
            integrate(form, numbers, times, states, stepper)
        return Simulation(form, filled, times, states), stepper.visited

    motion, visited = follow(instants)
    known = {*form.arguments, *form.solved} - form.vague
    if bounds := [b for b in bounds if quantities(form.expressed(b.expression)) <= known]:
        _check_limits(bounds, follow(np.union1d(instants, visited))[0])
    return motion


def _check_limits(bounds: list[limits.Limit], motion: Simulation) -> None:
    """Guard: the motion breaks no limit by more than the errors on its terms."""
    broken = []
    for limit in bounds:
        terms = motion[sp.Add.make_args(limit.expression)]
        total = terms.sum(0)
        if (is_negative := total < -1e-6 * abs(terms).max() - 1e-9).any():
            late = int(is_negative.argmax())
            early = max(np.flatnonzero(total[:late] >= 0), default=0)
            time = np.interp(0, -total[early : early + 2], motion.t[early : early + 2])
            broken.append((time, limit.message(motion[limit.shown][late])))
    if broken:
        time, fault = min(broken)
        raise failure(time, fault[0].lower() + fault[1:])


def _instants(times: Any) -> np.ndarray:
    try:
        instants = np.array(times, float)
    except (TypeError, ValueError):
        instants = np.empty(0)
    if instants.ndim == 0 and np.isfinite(instants):
        instants = np.linspace(0, instants, _INSTANTS)
    listed = instants.ndim == 1 and len(instants) > 1 and np.isfinite(instants).all()
    if not (listed and (np.diff(instants) > 0).all()):
        raise MecaError(
            "times doit être une durée positive, ou au moins deux instants croissants : "
            "np.linspace(0, 10, 501)."
        )
    return instants


def _start(form: StateForm, given: dict, values: Values, time: float) -> list[float]:
    if missing := [quantity for quantity in form.state if quantity not in given]:
        raise MecaError(
            f"Il manque une condition initiale pour {names(missing)}. "
            "Donnez la position et la vitesse de départ : {theta: 0.1, theta.diff(t): 0}."
        )
    if extra := [quantity for quantity in given if quantity not in form.state]:
        expected = f"Seules comptent {names(form.state)}" if form.state else "Aucune n'est attendue"
        raise MecaError(
            f"La condition initiale sur {names(extra)} ne sert pas : les équations ou les valeurs "
            f"en décident. {expected} ; retirez le reste."
        )
    start = []
    for quantity in form.state:
        value = given[quantity]
        if not value.is_number:
            value = substitute(substitute(value, values), {t: time})
        if not (value.is_number and value.is_real):
            raise MecaError(
                f"La condition initiale sur {plain_text(quantity)} vaut {plain_text(value)}. "
                "Donnez un nombre réel, ou complétez le dictionnaire des valeurs."
            )
        start.append(float(value))
    return start


def _check_conditions(
    form: StateForm, numbers: list[float], start: list[float], times: np.ndarray
) -> None:
    for (row, source), terms in zip(form.conditions, form.condition_terms, strict=True):
        on_state = quantities(row) & set(form.state)
        table = evaluated(terms, times[:1] if on_state else times, *start, *numbers)
        # At a dead centre every term is rounding, so their size is also taken a little aside.
        aside = np.nan_to_num(
            evaluated(terms, times[:1], *np.add(start, 0.5), *numbers), posinf=0, neginf=0
        )
        if abs(table.sum(0)).max() <= 1e-6 * abs(table).max() + 1e-12 * abs(aside).max() + 1e-14:
            continue
        if not on_state:
            raise _incompatible([source])
        raise MecaError(
            f"Les conditions initiales sur {names(on_state)} ne respectent pas "
            f"{Equations(source)!r}. Corrigez-les, ou vérifiez le bilan des actions."
        )


def _incompatible(equations: Iterable[sp.Eq]) -> MecaError:
    listed = " ; ".join(repr(Equations(equation)) for equation in equations)
    return MecaError(
        f"Aucun mouvement ne satisfait toutes les équations, dont {listed}. Vérifiez le bilan des "
        "actions ; un mouvement imposé demande une action motrice, déclarée avec unknowns=[...]."
    )


def _entries(wanted: Any) -> tuple[tuple[sp.Expr, ...], tuple[int, ...]]:
    if isinstance(wanted, tuple) and len(wanted) == 2 and isinstance(wanted[0], Vector | Point):
        value, frame = wanted[0], frame_of(wanted[1], "La base de projection")
        key = value if isinstance(value, Point) else tuple(vectors.terms(value))
        return _components(key, frame), (3,)
    if isinstance(wanted, Vector | Point):
        raise MecaError("Précisez le repère où projeter : mouvement[vecteur, R0].")
    shape: tuple[int, ...] = (len(wanted),) if isinstance(wanted, list | tuple) else ()
    if isinstance(wanted, sp.MatrixBase):
        shape = (wanted.rows,) if wanted.cols == 1 else wanted.shape
    listed = wanted if shape else [wanted]
    return tuple(checks.scalar(entry, "La grandeur demandée") for entry in listed), shape


@lru_cache(maxsize=256)
def _components(value: Point | tuple[vectors.Term, ...], frame: Frame) -> tuple[sp.Expr, ...]:
    vector = position(frame.origin, value) if isinstance(value, Point) else vectors.assemble(value)
    return tuple(vectors.projections(vector, frame))


@lru_cache(maxsize=256)
def _output(form: StateForm, entries: tuple[sp.Expr, ...]) -> Callable:
    expressions = [form.expressed(entry) for entry in entries]
    used = quantities(*expressions)
    if vague := used & form.vague:
        raise MecaError(
            f"Le montage est hyperstatique : les équations ne déterminent pas {names(vague)}. "
            "Demandez une autre grandeur, ou choisissez des liaisons isostatiques."
        )
    if missing := used - {*form.arguments, *form.solved}:
        raise MecaError(
            f"La simulation ne connaît pas {names(missing)}. "
            "Complétez les valeurs ou les équations données à meca.simulate."
        )
    return compiled(expressions, [*form.arguments, *form.solved])
