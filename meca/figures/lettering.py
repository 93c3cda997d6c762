"""How solids are named and coloured, the same way in every drawing."""

import re

from meca.figures.palette import colours
from meca.mechanics.frames import Frame


def literal(text: str) -> str:
    r"""A user's words as a label, in which a dollar sign opens no formula.

    >>> print(literal("5 $"))
    5 \$
    """
    return " ".join(text.replace("\\", "/").replace("$", r"\$").split())


class SolidColours:
    """Grey for the ground, colour n for a frame numbered n, and the last colours for the rest."""

    def __init__(self, ground: Frame) -> None:
        self._ground = ground
        self._unnumbered: dict[Frame, int] = {}

    def __getitem__(self, frame: Frame) -> str:
        if frame is self._ground:
            return colours.solid(0)
        if digits := re.search("[0-9]+", frame.name):
            return colours.solid(int(digits[0]))
        return colours.solid(-1 - self._unnumbered.setdefault(frame, len(self._unnumbered)))
