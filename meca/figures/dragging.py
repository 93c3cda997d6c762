"""From where the hand is to the sliders' values, by trying values on the figure's own function."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from meca.figures.controls import Slider

_CLOSE = 0.6  # pixels: a smaller gain is not worth another try
_LOST = 20  # pixels from the hand, at which a better place may lie elsewhere
_LEAP = 60  # pixels between two places of the hand
_CHORD = 6  # pixels: a slope taken over a longer move misleads a hand that is off the track
_TRIES = 14
_TURNS = {"°": 360, "deg": 360, "rad": 2 * math.pi, "tr": 1}

Values = tuple[float, ...]


class Grip:
    """One gesture. `locate` gives the handle's pixel for values of `sliders`, or NaN.

    Gauss-Newton steps start from the present values, so the handle stays on its branch. Slopes are
    kept from one move to the next and corrected on the way, so a move costs about one call.
    """

    def __init__(
        self,
        sliders: Sequence[Slider],
        values: Values,
        pixel: np.ndarray,
        locate: Callable[[Values], np.ndarray],
    ) -> None:
        self._sliders, self._locate = sliders, locate
        self._low, self._high = np.array([(s.minimum, s.maximum) for s in sliders]).T
        self._span, self._notches = self._high - self._low, np.array([s.step for s in sliders])
        self._turn = np.array([_TURNS.get(s.unit, math.inf) for s in sliders])
        self._wraps = np.isclose(self._span, self._turn, rtol=1e-3)
        self._values, self._pixel, self._hand = np.array(values), pixel, pixel
        self._slopes: np.ndarray | None = None  # pixels by whole course of each slider
        self._chord = 0.0  # of the move that last corrected them
        self._survey: list[tuple[np.ndarray, np.ndarray]] = []

    def towards(self, hand: np.ndarray) -> Values:
        """The values that bring the handle nearest to the hand."""
        leapt, self._hand = math.dist(hand, self._hand) > _LEAP, hand
        self._descend()
        if self._miss(self._pixel) > _LOST and (leapt or self._survey or self._is_stuck()):
            values, pixel = min(self._surveyed(), key=lambda tried: self._miss(tried[1]))
            if self._miss(pixel) < self._miss(self._pixel) - 3:
                self._values, self._pixel, self._slopes = values, pixel, None
                self._descend()
        return tuple(self._values.tolist())

    def _miss(self, pixel: np.ndarray) -> float:
        distance = math.dist(pixel, self._hand)
        return math.inf if math.isnan(distance) else distance

    def _at(self, values: np.ndarray) -> np.ndarray:
        return self._locate(tuple(values.tolist()))

    def _allowed(self, values: np.ndarray) -> np.ndarray:
        """The nearest values that the sliders can take."""
        offsets = np.where(self._wraps, (values - self._low) % self._span, values - self._low)
        steps = self._notches
        rounded = [float(f"{v:.12g}") for v in self._low + np.round(offsets / steps) * steps]
        return np.clip(np.where(np.abs(rounded) < 1e-9 * steps, 0, rounded), self._low, self._high)

    def _change(self, values: np.ndarray) -> np.ndarray:
        """From the present values, in shares of each course, the short way round."""
        shares = (values - self._values) / self._span
        return np.where(self._wraps, (shares + 0.5) % 1 - 0.5, shares)

    def _measured_slopes(self) -> np.ndarray:
        slopes = np.zeros((2, len(self._sliders)))
        for k, slider in enumerate(self._sliders):
            for sign in (1, -1):
                nudge = sign * max(slider.step, self._span[k] / 200) * np.eye(len(self._span))[k]
                values = self._allowed(self._values + nudge)
                if share := self._change(values)[k]:
                    slopes[:, k] = np.nan_to_num((self._at(values) - self._pixel) / share)
                if slopes[:, k].any():
                    break
        return slopes

    def _step(self, slopes: np.ndarray) -> np.ndarray:
        wanted = self._hand - self._pixel
        shares = np.linalg.lstsq(slopes, wanted, rcond=1e-4)[0]
        at_end = np.where(shares > 0, self._values >= self._high, self._values <= self._low)
        if (blocked := at_end & ~self._wraps).any():  # the other slider does what it can
            shares = np.linalg.lstsq(slopes * ~blocked, wanted, rcond=1e-4)[0]
        step = shares * self._span
        return step / max(1, *(6 * np.abs(step) / self._turn))

    def _descend(self) -> None:
        if not np.isfinite(self._pixel).all():
            return
        fresh, gain, last = False, 1.0, None
        for _ in range(_TRIES):
            if self._slopes is None:
                self._slopes, fresh = self._measured_slopes(), True
                self._chord, last = 0, None
            step = self._step(self._slopes)
            if last is not None:  # inside a bend, steps fall short by a steady ratio
                ratio = (step / self._span) @ last / (last @ last)
                gain = min(gain / (1 - ratio), 4) if 0.3 < ratio < 1 else gain
            values = self._allowed(self._values + gain * step)
            change, last = self._change(values), None
            foreseen = self._slopes @ change
            rough = self._chord > _CHORD and self._miss(self._pixel) > 3 * _CHORD
            if math.hypot(*foreseen) < _CLOSE:
                if not rough:
                    return
                self._slopes = None
                continue
            pixel = self._at(values)
            if self._miss(pixel) < self._miss(self._pixel):
                surprise = pixel - self._pixel - foreseen
                self._slopes = self._slopes + np.outer(surprise, change) / (change @ change)
                self._chord = math.dist(pixel, self._pixel)
                self._values, self._pixel, fresh, last = values, pixel, False, step / self._span
            elif rough or (math.dist(pixel, self._pixel + foreseen) > _CLOSE and not fresh):
                self._slopes = None
            elif (np.abs(change * self._span) < 1.5 * self._notches).all():
                return
            else:
                gain /= 2.5

    def _is_stuck(self) -> bool:
        """Whether a slider does nothing here, as an angle does at the centre."""
        slopes = self._slopes
        return slopes is None or np.linalg.svd(slopes, compute_uv=False).min() < 5

    def _surveyed(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """A coarse grid of values with their pixels, tried once in a gesture."""
        if not self._survey:
            count = 13 if len(self._sliders) == 1 else 6
            for values in itertools.product(*np.linspace(self._low, self._high, count).T):
                allowed = self._allowed(np.array(values))
                self._survey.append((allowed, self._at(allowed)))
        return self._survey
