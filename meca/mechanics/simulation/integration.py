"""The numerical side of a simulation: it reaches the last instant, or raises."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np
import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.simulation.dormand_prince import DormandPrince
from meca.mechanics.simulation.events import Path, Watch, shapes_of
from meca.mechanics.simulation.state_form import StateForm, names
from meca.symbolic.compiling import evaluated

ARITHMETIC = OverflowError, ZeroDivisionError, ValueError, TypeError  # the last: a complex power
_HUGE = 1e100
FLOOR = 1e-4  # in SI units; below it, the tolerance is absolute
DIVERGES = "la solution diverge. Vérifiez les signes des actions et les valeurs."
_UNDEFINED = (
    "les équations n'y ont pas de valeur (division par zéro, racine d'un nombre négatif). "
    "Vérifiez les valeurs et les conditions initiales."
)


def failure(time: float, cause: str) -> MecaError:
    """The error for a motion that cannot be followed beyond `time`."""
    return MecaError(f"L'intégration échoue à t = {french.number(time)} s : {cause}")


def _singular(form: StateForm, time: float) -> MecaError:
    return failure(
        time,
        f"les équations n'y déterminent plus {names(form.solved)}. Vérifiez qu'aucune masse, "
        "inertie ou longueur n'est nulle, et que la position n'est pas singulière. Au repos, un "
        "bilan de puissances ne vaut que pour une seule mobilité.",
    )


def solve_linear(form: StateForm, matrix: np.ndarray, sides: np.ndarray, time: float) -> np.ndarray:
    """The form's system at one instant, for one right-hand side or a column each."""
    rows, columns = matrix.shape
    if rows == columns:
        try:
            return np.linalg.solve(matrix, sides)
        except np.linalg.LinAlgError:
            raise _singular(form, time) from None
    solved, _, rank, _ = np.linalg.lstsq(matrix, sides)
    if rank < columns:
        raise _singular(form, time)
    return solved


@cache
def _method() -> type[DormandPrince]:
    """scipy's integrator, which has the same interface, wherever scipy exists."""
    try:
        from scipy.integrate import LSODA
    except ModuleNotFoundError:
        return DormandPrince
    return LSODA


class Stepper:
    """Takes steps that miss no event of the `formulas`, and stops a motion that takes too many.

    `visited` lists the ends of the steps, and the instants just before a switch. A `live` figure
    takes longer steps, and does not wait for scipy to load.
    """

    def __init__(
        self,
        form: StateForm,
        formulas: tuple[sp.Expr, ...],
        numbers: list[float],
        times: np.ndarray,
        tolerance: float,
        max_evaluations: int,
        live: bool = False,
    ) -> None:
        self.tolerance, self.visited = tolerance, [float(times[0])]
        self._allowed, self._spent, self._last = max_evaluations, 0, float(times[-1])
        self._solver = partial(
            DormandPrince if live else _method(),
            rtol=tolerance,
            atol=tolerance * FLOOR,
            max_step=(times[-1] - times[0]) / (12 if live else 100),
        )
        shapes = shapes_of(formulas, tuple(form.arguments))
        self._watch = shapes and Watch(shapes, len(form.state), numbers, 10 * tolerance * FLOOR)

    def steps(
        self, slope: Callable, time: float, state: np.ndarray
    ) -> Iterator[tuple[float, Path]]:
        """The end of each step, and the state along it, up to the last instant."""
        goal = self._last
        while not self.is_over(time):
            if self._watch:
                self._watch.begin(time, state)
            solver, goal = self._solver(slope, time, state, goal), self._last
            while solver.status == "running":
                path = _step(solver)
                event = self._watch and self._watch.first(path, time, solver.t)
                if event and not event.is_switch and _is_before(time, event.time):
                    goal = event.time
                    break
                switch = event if event and event.is_switch else None
                if switch:
                    self.visited.append(time + 0.999999 * (min(switch.time, self._last) - time))
                time = min(switch.time, self._last) if switch else solver.t
                state = path(time) if switch else solver.y.copy()
                self.visited.append(time)
                yield time, path
                if switch:
                    break

    def is_over(self, time: float) -> bool:
        """Whether this is the last instant, or too near it for one more step."""
        return not _is_before(time, self._last)

    def spend(self, time: float) -> None:
        """Count one more evaluation of the equations."""
        self._spent += 1
        if self._spent > self._allowed:
            raise failure(
                time,
                f"{french.number(self._allowed)} évaluations n'ont pas suffi. Le mouvement "
                "diverge, est très rapide, ou bute sur une discontinuité (un frottement sec se "
                "déclare avec meca.Friction). Vérifiez les valeurs, réduisez la durée, ou "
                "augmentez max_evaluations.",
            )


def _is_before(time: float, end: float) -> bool:
    return end - time > 1e-14 * abs(end)  # the integrator takes no shorter step


def _step(solver: DormandPrince) -> Path:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # its failure is reported below
        solver.step()
    if solver.status == "failed":
        raise failure(solver.t, DIVERGES)
    return solver.dense_output()


def arithmetic_failure(error: Exception, time: float) -> MecaError:
    """The error for one of `ARITHMETIC`, raised by the equations."""
    if isinstance(error, MecaError):
        return error
    return failure(time, DIVERGES if isinstance(error, OverflowError) else _UNDEFINED)


def check_size(size: float, time: float) -> None:
    """Guard: the norm of the state and of its rates."""
    if not size < _HUGE:
        raise failure(time, _UNDEFINED if math.isnan(size) else DIVERGES)


def integrate(
    form: StateForm,
    numbers: list[float],
    times: np.ndarray,
    states: np.ndarray,
    stepper: Stepper,
    solve: Callable[..., np.ndarray] = solve_linear,
) -> None:
    """Fill `states`, a column an instant, from its first column and as far as the motion goes."""
    picks, filled = form.rates, 1

    def slope(time: float, state: np.ndarray) -> list[float]:
        stepper.spend(time)
        values = state.tolist()
        try:
            entries = form.at_instant(float(time), *values, *numbers)
            if len(entries) == 2 and entries[0]:
                values.append(entries[1] / entries[0])
            else:
                table = np.fromiter(entries, float, len(entries)).reshape(form.shape)
                values += solve(form, table[:, :-1], table[:, -1], time).tolist()
            check_size(math.hypot(*values), time)
        except ARITHMETIC as error:
            raise arithmetic_failure(error, time) from None
        return [values[k] for k in picks]

    for reached, path in stepper.steps(slope, times[0], states[:, 0].copy()):
        count = len(times) if stepper.is_over(reached) else times.searchsorted(reached, "right")
        if count > filled:
            states[:, filled:count], filled = path(times[filled:count]), int(count)


def solve_along(
    form: StateForm, numbers: list[float], times: np.ndarray, states: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The highest derivatives and actions at each instant, and which equations they leave false."""
    rows, columns = form.shape
    if not rows:
        return np.empty((0, len(times))), np.zeros(0, bool)
    table = evaluated(form.over_time, times, *states, *numbers).T.reshape(-1, rows, columns)
    defined = np.isfinite(table).all((1, 2))
    if not defined.all():
        raise failure(times[defined.argmin()], _UNDEFINED)
    matrix, vector = table[:, :, :-1], table[:, :, -1:]
    if rows < columns:
        try:
            return np.linalg.solve(matrix, vector)[:, :, 0].T, np.zeros(rows, bool)
        except np.linalg.LinAlgError:
            raise _singular(form, times[abs(np.linalg.det(matrix)).argmin()]) from None
    ranks = np.linalg.matrix_rank(matrix)
    if ranks.min() < columns - 1:
        raise _singular(form, times[ranks.argmin()])
    solved = np.linalg.pinv(matrix) @ vector
    sizes = (abs(matrix) @ abs(solved) + abs(vector)).max((0, 2))
    gaps = abs(matrix @ solved - vector).max((0, 2))
    return solved[:, :, 0].T, gaps > 1e-5 * sizes + 1e-10 * sizes.max()
