"""The numerical side of a simulation: it reaches the last instant, or raises."""

import math
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg.lapack import dgesv

from meca import french
from meca.errors import MecaError
from meca.mechanics.simulation.state_form import StateForm, names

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
        "inertie ou longueur n'est nulle, et que la position n'est pas singulière.",
    )


def solve_linear(form: StateForm, matrix: np.ndarray, sides: np.ndarray, time: float) -> np.ndarray:
    """The form's system at one instant, for one right-hand side or a column each."""
    rows, columns = matrix.shape
    if rows > columns:
        solved, _, rank, _ = np.linalg.lstsq(matrix, sides)
        singular = rank < columns
    else:
        _, _, solved, singular = dgesv(matrix, sides)
    if singular:
        raise _singular(form, time)
    return solved


class Budget:
    """Counts the evaluations of the equations, and stops a motion that takes too many."""

    def __init__(self, allowed: int) -> None:
        self._allowed, self._spent, self.latest = allowed, 0, 0.0

    def spend(self, time: float) -> None:
        """Count one more."""
        self._spent, self.latest = self._spent + 1, float(time)
        if self._spent > self._allowed:
            raise failure(
                time,
                f"{french.number(self._allowed)} évaluations n'ont pas suffi. Le mouvement "
                "diverge, est très rapide, ou bute sur une discontinuité (un frottement sec se "
                "déclare avec meca.Friction). Vérifiez les valeurs, réduisez la durée, ou "
                "augmentez max_evaluations.",
            )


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
    start: list[float],
    times: np.ndarray,
    tolerance: float,
    max_evaluations: int,
) -> np.ndarray:
    """The state at each instant, one row a quantity."""
    if not form.state:
        return np.empty((0, len(times)))
    picks, budget = form.rates, Budget(max_evaluations)

    def slope(time: float, state: np.ndarray) -> list[float]:
        budget.spend(time)
        values = state.tolist()
        try:
            entries = form.at_instant(budget.latest, *values, *numbers)
            if len(entries) == 2 and entries[0]:
                values.append(entries[1] / entries[0])
            else:
                table = np.array(entries, float).reshape(form.shape)
                values += solve_linear(form, table[:, :-1], table[:, -1], time).tolist()
            check_size(math.hypot(*values), time)
        except ARITHMETIC as error:
            raise arithmetic_failure(error, time) from None
        return [values[k] for k in picks]

    bounds, longest = stretches(form, numbers, start, times)
    options: dict[str, Any] = {"rtol": tolerance, "atol": tolerance * FLOOR, "max_step": longest}
    state = np.array(start)
    pieces = [state[:, None]]
    for begin, end in pairwise(bounds):
        wanted = times[(times > begin) & (times <= end)]
        stops = np.union1d(wanted, end)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lsoda")  # its failure is reported below
            result = solve_ivp(slope, (begin, end), state, "LSODA", stops, **options)
        if not result.success:
            raise failure(budget.latest, DIVERGES)
        pieces.append(result.y[:, : len(wanted)])
        state = result.y[:, -1]
    return np.hstack(pieces)


def stretches(
    form: StateForm, numbers: list[float], start: list[float], times: np.ndarray
) -> tuple[list[float], float]:
    """Where to restart, and the longest step: from rest, an integrator strides over a pulse."""
    lines, irregular = form.switches
    first, last = float(times[0]), float(times[-1])
    pairs = lines(first, *start, *numbers)
    bounds, margin = [first], 1e-12 * max(abs(first), abs(last))
    for root in sorted(-b / a for a, b in zip(pairs[::2], pairs[1::2], strict=True) if a):
        if bounds[-1] + margin < root < last - margin:
            bounds.append(root)
    return [*bounds, last], (last - first) / (max(len(times), 100) if irregular else 100)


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


def evaluated(function: Callable, times: np.ndarray, *arguments: Any) -> np.ndarray:
    """A compiled list over time, one row an entry; what has no value is NaN or infinite."""
    with np.errstate(all="ignore"):
        entries = function(times, *map(np.float64, arguments))
    table = np.empty((len(entries), len(times)))
    for row, entry in zip(table, entries, strict=True):
        row[:] = entry
    return table
