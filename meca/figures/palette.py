"""The course's colours: Okabe and Ito's colour-blind-safe set, darkened to read on a projector."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import webcolors

from meca.errors import MecaError


@dataclass(frozen=True)
class Palette:
    """Named colours, each with a counterpart in the dark theme.

    >>> colours.solid(1) == colours.blue
    True
    """

    ink: str = "#1a1a1a"
    grey: str = "#666666"
    pale: str = "#dcdcdc"
    paper: str = "#ffffff"
    blue: str = "#0072b2"
    red: str = "#d55e00"
    green: str = "#008a64"
    purple: str = "#b0508c"
    gold: str = "#a87400"
    sky: str = "#2f9bd6"

    def solid(self, number: int) -> str:
        """The colour of solid `number`: grey for the ground, 0, then six colours in turn."""
        turn = (self.blue, self.red, self.green, self.purple, self.gold, self.sky)
        return turn[(number - 1) % len(turn)] if number else self.grey


colours = Palette()
_DARK = Palette(
    "#ececec",
    "#aaaaaa",
    "#404040",
    "#111111",
    "#56b4e9",
    "#ff8c42",
    "#2fd0a0",
    "#e59ac6",
    "#f0c040",
    "#a5dcff",
)
IN_THE_DARK = dict(zip(vars(colours).values(), vars(_DARK).values(), strict=True))


@lru_cache(maxsize=256)
def as_hex(colour: str) -> str:
    """A colour of the web, or any other that matplotlib knows, as #rrggbb.

    >>> as_hex("#0072B2"), as_hex("orange"), as_hex("tab:red")
    ('#0072b2', '#ffa500', '#d62728')
    """
    if isinstance(colour, str):
        with suppress(ValueError):
            return (webcolors.normalize_hex if "#" in colour else webcolors.name_to_hex)(colour)
    try:
        from matplotlib.colors import to_hex

        return to_hex(colour)
    except (ImportError, ValueError):
        raise MecaError(
            f"La couleur « {colour} » est inconnue. Prenez par exemple meca.colours.blue."
        ) from None
