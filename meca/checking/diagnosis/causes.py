"""From a wrong formula, number or equation to the faults that lead to it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from meca.checking.diagnosis.replay import Numbers, Origin, fitting
from meca.checking.diagnosis.terms import Aim
from meca.checking.findings import VAGUE, WEAK, Cause, Finding
from meca.symbolic.sample_points import Samples

_POINTS = 8  # are enough to tell two formulas apart
_MOST_STEPS = 3
_NEAR = math.log(3)  # the numbers that are counted lie within a factor 3 of the one typed
_MOST_CHANCE = {WEAK: 0.1, VAGUE: 0.05}  # past it, a number that fits such a fault proves nothing


def of_formula(
    finding: Finding, origin: Origin, side: Aim, direction: Callable[[Any], np.ndarray]
) -> Finding:
    """The finding, with the faults that take the expected form of `side` to its target.

    `direction` gives, for the place of a coefficient, its components at each point.
    """
    samples = side.form.samples
    if origin.quantity is None or not np.isfinite(side.target).all():
        return finding
    rows = _rows(samples)
    gap, margin = (side.target - side.form.value)[rows], side.margin[rows]
    margin = margin + 1e-7 * abs(gap) + 1e-12 * margin.max(axis=1, keepdims=True)
    fits = origin.fits(_numbers(samples, rows), lambda slot: direction(slot)[rows], gap, margin)
    if not side.target.any():  # almost any slip of algebra can give 0: keep the course's faults
        fits = tuple(cause for cause in fits if cause.place)
    return _with_fits(finding, fits, origin)


def of_number(
    finding: Finding, origin: Origin, wanted: float, value: float, turn: float
) -> Finding:
    """The same for a number, which is `wanted` in the question's unit; an angle has a `turn`."""
    if origin.quantity is None or not (wanted and math.isfinite(value)):
        return finding
    # A symbol without a datum may cancel out. It does if two points give the same number.
    coefficients, causes = _outcomes(origin, Samples([]), np.arange(2))
    values, again = coefficients[0].T * wanted / float(origin.quantity.value)
    is_a_number = np.isclose(values, again.real, rtol=1e-7, atol=1e-9 * abs(wanted))
    values = np.where(is_a_number, values.real, np.nan)
    changes, gap, margin = values[1:] - values[0], value - wanted, rounding(value)
    if turn:
        changes = gap + (changes - gap + turn / 2) % turn - turn / 2
    fits = fitting(changes, causes, np.array(gap), np.array(margin))
    doubts = np.array([cause.doubt for cause in causes])
    for doubt, most in _MOST_CHANCE.items():
        if _chance(values[1:][doubts == doubt], value, margin) > most:
            fits = tuple(cause for cause in fits if cause.doubt < doubt)
    return _with_fits(finding, fits, origin)


def of_equations(
    finding: Finding, origin: Origin, own: Samples, free: Samples, tolerance: float
) -> Finding:
    """The same for equations, from points where the student's `own` hold, and `free` ones.

    A fault fits when it makes an expected equation hold there, without leaving 0 = 0. Of those,
    the best mend the most equations, then spoil the fewest that the student has right.
    """
    if origin.quantity is None or not len(own):
        return finding
    there, causes = _outcomes(origin, own, _rows(own))
    anywhere, _ = _outcomes(origin, free, _rows(free))
    mended, broken = np.zeros((2, len(causes)), int)
    with np.errstate(all="ignore"):
        for rank, residuals in there.items():
            sizes, gaps = np.median(abs(anywhere[rank]), axis=1), abs(residuals)
            if np.median(gaps[0]) <= 1e-6 * sizes[0]:
                broken += np.median(gaps[1:], axis=1) > 1e-6 * sizes[0]
            else:
                holds = np.all(gaps <= max(2 * tolerance, 1e-6) * gaps[0], axis=1)
                mended += (holds & (sizes > 1e-9 * sizes[0]))[1:]
    best = np.flatnonzero(mended == mended.max(initial=1))
    best = best[broken[best] == broken[best].min(initial=len(there))]
    return _with_fits(finding, tuple(dict.fromkeys(causes[rank] for rank in best)), origin)


def _rows(samples: Samples) -> np.ndarray:
    return np.arange(len(samples))[:: max(1, len(samples) // _POINTS)]


def _outcomes(origin: Origin, samples: Samples, rows: np.ndarray) -> Any:
    return origin.outcomes(_numbers(samples, rows), len(rows))


def _numbers(samples: Samples, rows: np.ndarray) -> Numbers:
    return lambda quantity: samples.value(quantity).real[rows]


def rounding(value: float) -> float:
    """How far a typed number may be from the one it is a rounding of, with some slack."""
    if not value:
        return 1e-12
    figures = next((k for k in range(2, 5) if math.isclose(float(f"{value:.{k}g}"), value)), 5)
    last = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - figures)
    return min(0.01 * abs(value), 0.5 * last + 0.002 * abs(value))


def _chance(numbers: np.ndarray, number: float, margin: float) -> float:
    """How likely it is that a number of this size, typed at random, matches one of `numbers`.

    >>> [round(_chance(x, 20, 0.2), 2) for x in (np.array([10, 20, 30]), np.arange(10, 31))]
    [0.03, 0.19]
    """
    with np.errstate(all="ignore"):
        places = np.log(numbers / number)
    count = len(np.unique(places[abs(places) < _NEAR].round(4)))
    return count and count * margin / abs(number) / _NEAR


def _with_fits(finding: Finding, fits: tuple[Cause, ...], origin: Origin) -> Finding:
    steps = origin.steps()[-_MOST_STEPS:]
    if finding.kind == "unknown" and steps:
        finding = finding._replace(hint=f"Reprenez {', puis '.join(steps)}.")
    return finding._replace(fits=fits)
