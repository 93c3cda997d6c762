"""The rotor's angle and speed, recovered from the columns that a bench records."""

import math

import numpy as np

from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtWarning, warn
from meca.errors import MecaError
from meca.french import number


def rpm(speed: float) -> str:
    """Write a speed given in rad/s."""
    return f"{number(speed * 60 / math.tau)} tr/min"


def _warn_if_unsteady(speeds: Floats, tolerance: float = 0.0) -> None:
    """Warn when the speed moves by more than 5 %, on top of what sampling explains."""
    if np.ptp(speeds) > (0.05 + tolerance) * abs(speeds.mean()):
        warn(
            f"La vitesse varie de {rpm(speeds.min())} à {rpm(speeds.max())}, alors que "
            "l’identification la suppose constante. Ne gardez que le régime établi."
        )


def mean_speed(speeds: Floats) -> float:
    """Return the mean of a tachometer's readings."""
    _warn_if_unsteady(np.array([part.mean() for part in _by_parts(speeds)]))
    return float(speeds.mean())


def _by_parts(values: Floats) -> list[Floats]:
    """Cut a record in up to four parts, each long enough to average its noise."""
    return np.array_split(values, min(4, max(1, len(values) // 8)))


def _unwrapped(angle: Floats) -> Floats:
    return np.unwrap(angle) if np.ptp(angle) <= math.tau * 1.001 else angle


def check_speed(speed: float, other: float, origin: str) -> None:
    """Warn when the file contradicts the speed in use: the unbalance varies as its square."""
    if abs(abs(speed) - abs(other)) > 0.05 * abs(other):
        cause = (
            f"La vitesse retenue est {rpm(speed)}, mais on trouve {rpm(other)} d’après {origin}. "
            "Vérifiez les unités des colonnes."
        )
        remedy = "La vitesse speed=… se donne en rad/s."
        warn(DoubtWarning(cause, "speed", remedy))


def angle_rate(time: Floats, angle: Floats) -> float:
    """Return the slope of the angle against time, which one stray row does not move."""
    return float(np.median(_slopes(time, _unwrapped(angle)) or [math.nan]))


def _slopes(time: Floats, angle: Floats) -> list[float]:
    parts = zip(_by_parts(time), _by_parts(angle), strict=True)
    return [_slope(t, a) for t, a in parts if np.ptp(t)]


def speed_from_angle(time: Floats, angle: Floats) -> float:
    """Return the mean speed; the angle may start again from 0 at each turn."""
    angle = _unwrapped(angle)
    if slopes := _slopes(time, angle):
        _warn_if_unsteady(np.array(slopes))
    return _slope(time, angle)


def _slope(x: Floats, y: Floats) -> float:
    centred = x - x.mean()
    return float(centred @ (y - y.mean()) / (centred @ centred))


def _edges(time: Floats, signal: Floats) -> Floats:
    """Return the times at which pulses start, at mid-height."""
    low, high = signal.min(), signal.max()
    if low == high:
        return np.empty(0)
    level = (signal - low) / (high - low)
    if (level > 0.5).mean() > 0.6:  # the signal rests high, and its pulses go down
        level = 1 - level
    # Two thresholds, so that noise on a slow edge does not count twice.
    settled = np.flatnonzero((level < 0.3) | (level > 0.7))
    risen = settled[1:][np.diff((level[settled] > 0.5).astype(int)) > 0]
    below = np.flatnonzero(level < 0.5)
    last = below[np.searchsorted(below, risen) - 1]
    share = (0.5 - level[last]) / (level[last + 1] - level[last])
    return time[last] + share * (time[last + 1] - time[last])


def from_pulses(time: Floats, signal: Floats, name: str) -> tuple[Floats, float, float]:
    """Return the angle at each time, the mean speed, and the standard error of the zero angle."""
    seen = np.isfinite(signal)
    edges = _edges(time[seen], signal[seen]) if seen.any() else np.empty(0)
    if len(edges) < 2:
        raise MecaError(
            f"La colonne « {name} » contient moins de deux tops : la vitesse reste inconnue. "
            "Enregistrez plusieurs tours, avec une valeur du top sur chaque ligne."
        )
    periods = np.diff(edges)
    usual, step = np.median(periods), float(np.median(np.diff(time)))
    odd = np.flatnonzero(np.abs(periods - usual) > 0.3 * usual)
    if odd.size or not usual:
        instant = edges[odd[0] if odd.size else 0] - time[0]
        raise MecaError(
            f"Les tops de « {name} » sont irréguliers, {number(instant)} s après le début : il en "
            "manque, il y en a en trop, ou la vitesse change. Il faut un seul top par tour, plus "
            "long qu’une période d’échantillonnage, à vitesse constante."
        )
    turns = math.tau * np.arange(len(edges))
    speed = 1 / _slope(turns, edges)
    misses = edges - edges.mean() - (turns - turns.mean()) / speed
    if np.abs(misses).max() <= step:  # steady: a straight line averages the sampling out
        angle = turns.mean() + speed * (time - edges.mean())
    else:
        _warn_if_unsteady(math.tau / periods, tolerance=2 * step / usual)
        before = np.minimum(time - edges[0], 0) / periods[0]
        after = np.maximum(time - edges[-1], 0) / periods[-1]
        angle = np.interp(time, edges, turns) + math.tau * (before + after)
    # An edge is known to one sample. The part of that error which does not show as scatter
    # between turns is common to all of them, and does not average out.
    variance = step**2 / 12
    common = variance - misses.var() if np.abs(misses).max() <= step else 0.0
    return angle, speed, speed * math.sqrt(max(common, variance / len(edges)))
