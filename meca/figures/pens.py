"""Marks drawn for one solid: in its colour, and in its own coordinates."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from meca.errors import MecaError
from meca.figures.marks import Mark, each_mark, stacked
from meca.figures.palette import colours


class Pen:
    """A panel's drawing methods, with another default colour and another origin."""

    def __init__(self, panel: Any, colour: int | str, at: Any, angle: Any) -> None:
        self._panel, self._moved = panel, at is not None or angle is not None
        self._colour = (
            colours.solid(int(colour)) if isinstance(colour, int | np.integer) else colour
        )
        size = panel._dimension
        self._at = np.zeros((1, size)) if at is None else panel._vertices(at)[:, 0]
        self._angle = np.atleast_1d(np.asarray(0 if angle is None else angle, dtype=float))

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        method = getattr(self._panel, name)
        style = (
            {"colour": self._colour}
            if _takes_colour(method.__func__ if inspect.ismethod(method) else method)
            else {}
        )

        def draw(*arguments: Any, **options: Any) -> Any:
            drawn = method(*arguments, **style | options)
            if not self._moved:
                return drawn
            try:
                carried = [self._carried(mark) for mark in each_mark(drawn)]
            except ValueError:
                raise MecaError(
                    "Le tracé et le solide qui le porte n'ont pas le même nombre de positions. "
                    "Calculez at, angle et les points mobiles à partir de la même phase."
                ) from None
            return carried[0] if isinstance(drawn, Mark) else carried

        return draw

    def _turned(self, points: np.ndarray) -> np.ndarray:
        """Points shaped (frames, vertices, components), turned about z."""
        x, y, *z = points.transpose(2, 0, 1)
        cos, sin = np.cos(self._angle)[:, None], np.sin(self._angle)[:, None]
        return stacked([cos * x - sin * y, sin * x + cos * y, *z]).transpose(1, 2, 0)

    def _placed(self, points: np.ndarray) -> np.ndarray:
        return self._turned(points) + self._at[:, None]

    def _carried(self, mark: Mark) -> Mark:
        if self._panel._dimension == 3:
            if mark.place is None:
                assert mark.space is not None
                return self._panel._projected(mark.but(space=self._placed(mark.space)))
            space = None if mark.space is None else self._turned(mark.space)
            place = self._placed(mark.place[:, None])[:, 0]
            return self._panel._projected(mark.but(space=space, place=place))
        rigid = mark.kind == "path" and len(mark.points) == 1 and not (mark.curve or mark.unit)
        if mark.motion is None and not rigid:
            return mark.but(points=self._placed(mark.points))
        motion = np.zeros((1, 3)) if mark.motion is None else mark.motion
        x, y = self._placed(motion[:, None, :2])[:, 0].T
        return mark.but(motion=stacked([x, y, motion[:, 2] + self._angle]).T)


@cache
def _takes_colour(function: Callable[..., Any]) -> bool:
    return not {"colour", "style"}.isdisjoint(inspect.signature(function).parameters)
