"""Dormand and Prince's integrator, for live figures and for a browser, which has no scipy.

It is explicit, so a stiff motion costs it far more evaluations than it costs scipy's LSODA.
"""

import math
from collections.abc import Callable

import numpy as np

# Dormand and Prince's pair of orders 5 and 4. The last stage is the end of the step.
_STAGES = [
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
_SHARES = [float(row.sum()) for row in _STAGES]
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_BETWEEN = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)


class DormandPrince:
    """Steps from the time `t` and the state `y` to `goal`, with the interface of scipy's solvers.

    >>> solver = DormandPrince(lambda t, y: y, 0, np.ones(1), 1, rtol=1e-9, atol=0, max_step=1)
    >>> while solver.status == "running":
    ...     solver.step()
    >>> round(float(solver.y[0]), 6)
    2.718282
    """

    def __init__(
        self,
        slope: Callable,
        t: float,
        y: np.ndarray,
        goal: float,
        *,
        rtol: float,
        atol: float,
        max_step: float,
    ) -> None:
        self.t, self.y, self.status = t, np.array(y, float), "running"
        self._slope, self._goal, self._rtol, self._atol = slope, goal, rtol, atol
        self._longest, self._length = max_step, max_step / 1000
        self._rate = np.array(slope(t, self.y), float)

    def step(self) -> None:
        """Take the longest step that the tolerance allows."""
        while self._length > 10 * math.ulp(self.t):
            end = min(self.t + self._length, self._goal)
            if self._goal - end < 1e-12 * abs(self._goal):
                end = self._goal
            length = end - self.t
            state, rates = self._trial(length)
            allowed = self._atol + self._rtol * np.maximum(abs(self.y), abs(state))
            error = float(abs(length * _ERROR @ rates / allowed).max(initial=0))
            growth = 0.9 * max(error, 1e-10) ** -0.2
            self._length = min(length * min(5, max(0.2, growth)), self._longest)
            if error <= 1:
                self._last = self.t, length, self.y, state, rates
                self.t, self.y, self._rate = end, state, rates[-1]
                self.status = "finished" if end == self._goal else "running"
                return
        self.status = "failed"

    def _trial(self, length: float) -> tuple[np.ndarray, np.ndarray]:
        rates = np.empty((len(_ERROR), len(self.y)))
        rates[0] = self._rate
        for k, (weights, share) in enumerate(zip(_STAGES, _SHARES, strict=True), 1):
            state = self.y + length * (weights @ rates[:k])
            rates[k] = self._slope(self.t + share * length, state)
        return state, rates

    def dense_output(self) -> Callable[[float | np.ndarray], np.ndarray]:
        """The state along the last step, to order 4; a column an instant."""
        start, length, before, after, rates = self._last
        change = after - before
        early = length * rates[0] - change
        late = change - length * rates[-1] - early
        terms = np.array([before, change, early, late, length * _BETWEEN @ rates]).T

        def path(time: float | np.ndarray) -> np.ndarray:
            done = (time - start) / length
            hump = done * (1 - done)
            return terms @ np.array([done**0, done, hump, hump * done, hump**2])

        return path
