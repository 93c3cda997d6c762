"""A small integrator for live figures, which must run where scipy cannot be installed."""

from collections.abc import Callable

import numpy as np

# Dormand and Prince's pair of orders 5 and 4. The last stage is the end of the step.
STAGES = [
    np.array(row)
    for row in (
        [1 / 5],
        [3 / 40, 9 / 40],
        [44 / 45, -56 / 15, 32 / 9],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    )
]
SHARES = [float(row.sum()) for row in STAGES]
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_TOLERANCE, _FLOOR, _MOST_STEPS = 1e-6, 1e-3, 1500

Slope = Callable[[float, np.ndarray], np.ndarray]


def follow(slope: Slope, start: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The state at increasing `times`, from `start` at 0; NaN from where it cannot be followed.

    >>> follow(lambda time, y: -y, np.array([1.0]), np.array([0, 1])).round(4).tolist()
    [[1.0], [0.3679]]
    """
    time, state, longest = 0.0, start, float(times[-1]) / 12
    step, rates = longest / 8, np.empty((7, len(start)))
    rates[0], sizes = slope(time, state), np.maximum(abs(start), _FLOOR)
    nodes = [(time, state, rates[0].copy())]
    for _ in range(_MOST_STEPS):
        if time >= times[-1] or step < 1e-9 * longest:
            break
        for k, (weights, share) in enumerate(zip(STAGES, SHARES, strict=True), 1):
            reached = state + step * (weights @ rates[:k])
            rates[k] = slope(time + share * step, reached)
        error = step * abs(ERROR @ rates / np.maximum(sizes, abs(reached))).max() / _TOLERANCE
        if error <= 1:
            time, state, rates[0] = time + step, reached, rates[6]
            sizes = np.maximum(sizes, abs(state))
            nodes.append((time, state, rates[0].copy()))
        growth = 0.9 * max(error, 1e-3) ** -0.2 if np.isfinite(error) else 0
        step = min(step * max(growth, 0.2), longest)
    ends, states, slopes = map(np.array, zip(*nodes, strict=True))
    return _between(ends, states, slopes, times)


def _between(ends: np.ndarray, states: np.ndarray, rates: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Hermite's cubic over each step."""
    if len(ends) == 1:
        return np.where(at[:, None] == 0, states, np.nan)
    k = np.clip(ends.searchsorted(at) - 1, 0, len(ends) - 2)
    step = np.diff(ends)[k, None]
    s, rise = (at - ends[k])[:, None] / step, states[k + 1] - states[k]
    bend = (1 - s) * (step * rates[k] - rise) - s * (step * rates[k + 1] - rise)
    return np.where(s <= 1, states[k] + s * rise + s * (1 - s) * bend, np.nan)
