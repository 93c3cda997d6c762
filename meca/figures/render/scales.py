"""Scales that hold still while a slider moves, and change by visible steps when they must."""

import math

import numpy as np

from meca.figures.panels import Limits

_TOO_SMALL = 0.15  # of the frame
_TOO_SHORT = 0.25  # of a full-length arrow
_BACK = 0.8  # of the smallest frame: data that fit in this much of it bring it back
_SLACK = 1e-9


def step_above(value: float) -> float:
    """The first of 1, 2, 5, 10, 20… that reaches a value.

    >>> step_above(230), step_above(0.02), step_above(0)
    (500.0, 0.02, 0.0)
    """
    if value <= 0:
        return 0.0
    power = math.floor(math.log10(value))
    return next(s for m in (1, 2, 5, 10) if (s := float(f"{m}e{power}")) >= value * (1 - _SLACK))


def frame_for(data: np.ndarray, smallest: Limits | None, current: Limits | None) -> Limits:
    """The limits of an axis: `current` while the data fit in it and can be read."""
    finite = data[np.abs(data) < 1e300]
    if not finite.size:
        return current or smallest or (-1.0, 1.0)
    low, high = float(finite.min()), float(finite.max())
    if smallest is None:
        low, high = min(low, 0), max(high, 0)

    def holds(limits: Limits) -> bool:
        margin = _SLACK * (limits[1] - limits[0])
        return limits[0] - margin <= low and high <= limits[1] + margin

    if smallest and holds((_BACK * smallest[0], _BACK * smallest[1])) and holds(smallest):
        return smallest
    if current and holds(current) and max(-low, high) >= _TOO_SMALL * max(-current[0], current[1]):
        return current
    if smallest and holds(smallest):
        return smallest
    if max(-low, high) < 1e-12 and smallest is None:  # rounding noise is not worth a scale
        return current or (-1.0, 1.0)
    noise = _SLACK * max(-low, high)
    bottom, top = (step_above(end) if end > noise else 0.0 for end in (-low, high))
    if bottom and top:  # either the same on both sides, or a clearly smaller side
        bottom, top = (b if b * 4 <= a else max(a, b) for b, a in ((bottom, top), (top, bottom)))
        bottom, top = max(bottom, top / 10), max(top, bottom / 10)
    if smallest is None:
        return -bottom, top
    return (smallest[0] if low >= smallest[0] - noise else -bottom), (
        smallest[1] if high <= smallest[1] + noise else top
    )


def arrow_scale(longest: float, smallest: float | None, current: float | None) -> float:
    """The value that a full-length arrow stands for."""
    if current and max(_TOO_SHORT * current, _BACK * (smallest or 0)) <= longest <= current:
        return current
    if smallest:
        return smallest if longest <= smallest else step_above(longest)
    return step_above(longest) if longest > 1e-12 else current or 1.0
