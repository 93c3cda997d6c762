"""Choices that a number fixes for good."""

import random
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Uses only ``Random(seed).random()``, the one sequence that Python promises never to change.

    >>> Dice(1).pick("abcdef")
    'a'
    """

    def __init__(self, seed: int) -> None:
        self._next = random.Random(seed).random

    def pick(self, options: Iterable[T]) -> T:
        """One of the options, which must come in a fixed order."""
        listed = list(options)
        return listed[int(self._next() * len(listed))]

    def axis(self, *excluded: int | None) -> int:
        """0, 1 or 2, for x, y or z."""
        return self.pick(k for k in range(3) if k not in excluded)
