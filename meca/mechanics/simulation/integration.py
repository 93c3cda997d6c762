"""The numerical side of a simulation: it reaches the last instant, or raises."""

import math
import warnings
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg.lapack import dgesv

from meca import french
from meca.errors import MecaError
from meca.mechanics.simulation.state_form import StateForm, names

_HUGE = 1e100
_FLOOR = 1e-4  # in SI units; below it, the tolerance is absolute
_DIVERGES = "la solution diverge. Vérifiez les signes des actions et les valeurs."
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


def _solver(form: StateForm) -> Callable[[list[float], float], Sequence[float]]:
    rows, columns = form.shape

    def solve(entries: list[float], time: float) -> Sequence[float]:
        if len(entries) == 2 and entries[0]:
            return [entries[1] / entries[0]]
        table = np.array(entries, float).reshape(rows, columns)
        if rows >= columns:
            solved, _, rank, _ = np.linalg.lstsq(table[:, :-1], table[:, -1])
            singular = rank < columns - 1
        else:
            _, _, solved, singular = dgesv(table[:, :-1], table[:, -1])
        if singular:
            raise _singular(form, time)
        return solved.tolist()

    return solve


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
    entries, solve, picks = form.at_instant, _solver(form), form.rates
    count, latest = 0, float(times[0])

    def slope(time: float, state: np.ndarray) -> list[float]:
        nonlocal count, latest
        count, latest, values = count + 1, float(time), state.tolist()
        if count > max_evaluations:
            raise failure(
                time,
                f"{french.number(max_evaluations)} évaluations n'ont pas suffi. Le mouvement "
                "diverge, est très rapide, ou bute sur une discontinuité (frottement sec). "
                "Vérifiez les valeurs, réduisez la durée, ou augmentez max_evaluations.",
            )
        try:
            values += solve(entries(latest, *values, *numbers), time)
            size = math.hypot(*values)
        except MecaError:
            raise
        except OverflowError:
            size = math.inf
        except (ZeroDivisionError, ValueError, TypeError):  # TypeError: a complex power
            size = math.nan
        if not size < _HUGE:
            raise failure(time, _UNDEFINED if math.isnan(size) else _DIVERGES)
        return [values[k] for k in picks]

    bounds, longest = _stretches(form, numbers, start, times)
    options: dict[str, Any] = {"rtol": tolerance, "atol": tolerance * _FLOOR, "max_step": longest}
    state = np.array(start)
    pieces = [state[:, None]]
    for begin, end in pairwise(bounds):
        wanted = times[(times > begin) & (times <= end)]
        stops = np.union1d(wanted, end)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lsoda")  # its failure is reported below
            result = solve_ivp(slope, (begin, end), state, "LSODA", stops, **options)
        if not result.success:
            raise failure(latest, _DIVERGES)
        pieces.append(result.y[:, : len(wanted)])
        state = result.y[:, -1]
    return np.hstack(pieces)


def _stretches(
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
