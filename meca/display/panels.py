"""The panels of a figure: a scene drawn to scale, and a plot with axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from meca.display.marks import Mark, components_last, coordinates, stacked, written
from meca.display.palette import colours
from meca.errors import MecaError

Limits = tuple[float, float]
TEXT = 17.0
"""The height of text, in the pixels of a figure 960 wide."""

_TURN = np.linspace(0, 2 * np.pi, 81)


def _limits(limits: Limits | None, name: str) -> Limits | None:
    if limits is None:
        return None
    if np.shape(limits) != (2,) or not -np.inf < float(limits[0]) < float(limits[1]) < np.inf:
        raise MecaError(
            f"{name} vaut {limits}. Donnez (minimum, maximum), finis et dans cet ordre."
        )
    return float(limits[0]), float(limits[1])


class Panel:
    """The marks that scenes and plots share.

    A position is ``(x, y)`` or a complex number; a component that is an array over the figure's
    phase makes it move. `side` places a label: n, s, e, w, ne, nw, se, sw, or c for the centre.
    """

    _dimension = 2

    def __init__(self, xlim: Limits | None, ylim: Limits | None, title: str, width: float) -> None:
        self._xlim, self._ylim = _limits(xlim, "xlim"), _limits(ylim, "ylim")
        self._title, self._width = title, width

    def _flat(self, position: Any) -> np.ndarray:
        """On the page, with the two components last."""
        return components_last(coordinates(position, 2))

    def _vertices(self, *positions: Any) -> np.ndarray:
        moving = [self._flat(position).reshape(-1, 2) for position in positions]
        return stacked(moving).swapaxes(0, 1)

    def _shape(self, outline: Any) -> np.ndarray:
        points = self._flat(outline)
        return points if points.ndim == 3 else points.reshape(1, -1, 2)

    def line(
        self,
        *positions: Any,
        colour: str = colours.ink,
        width: float = 2,
        dash: str = "-",
        opacity: float = 1,
    ) -> Mark:
        """Straight segments through positions, each of which may move."""
        return Mark("path", self, self._vertices(*positions), colour, width, dash, opacity)

    def curve(
        self,
        *components: Any,
        label: str = "",
        colour: str = colours.blue,
        width: float = 2.5,
        dash: str = "-",
        opacity: float = 1,
        trail: bool = False,
    ) -> Mark:
        """The curve through x, y. With `trail`, it is drawn as time goes; `label` is its legend."""
        points = self._shape(components[0] if len(components) == 1 else components)
        style = (colour, width, dash, opacity)
        return Mark("path", self, points, *style, label=label, trail=trail, curve=True)

    def polygon(
        self,
        outline: Any,
        *,
        at: Any = None,
        angle: Any = None,
        colour: str = colours.blue,
        fill: float = 0.2,
        opaque: bool = False,
        closed: bool = True,
        width: float = 2,
        dash: str = "-",
    ) -> Mark:
        """A shape through ``(xs, ys)``, turned by `angle` and then carried to `at`.

        Components shaped (frames, vertices) deform it, at a much higher cost than `at` and `angle`.
        """
        motion = None
        if at is not None or angle is not None:
            place = np.zeros(2) if at is None else self._flat(at)
            turn = np.asarray(0 if angle is None else angle, dtype=float)
            motion = np.column_stack(np.broadcast_arrays(*place.reshape(-1, 2).T, turn))
        options: dict[str, Any] = {"fill": fill * closed, "opaque": opaque, "closed": closed}
        return Mark(
            "path", self, self._shape(outline), colour, width, dash, motion=motion, **options
        )

    def point(
        self,
        position: Any,
        label: str = "",
        *,
        side: str = "ne",
        colour: str = colours.ink,
        size: float = 4.5,
        hollow: bool = False,
    ) -> Mark:
        """A dot of radius `size` pixels, and its name."""
        points, fill = self._vertices(position), float(not hollow)
        return Mark("dot", self, points, colour, size, fill=fill, label=label, side=side)

    def dots(
        self, *components: Any, label: str = "", colour: str = colours.blue, size: float = 2
    ) -> Mark:
        """A cloud of dots, such as measurements; `label` is its legend."""
        return Mark("dot", self, self._shape(components), colour, size, fill=1, label=label)

    def arrow(
        self,
        start: Any,
        vector: Any,
        label: str = "",
        *,
        unit: str = "",
        side: str = "",
        colour: str = colours.ink,
        width: float = 3,
        dash: str = "-",
    ) -> Mark:
        """An arrow, named at its tip. With a `unit`, it is drawn to the scene's scale for it."""
        points = self._vertices(start, vector)
        points[:, 1] += points[:, 0]
        norms = np.atleast_1d(np.linalg.norm(coordinates(vector, self._dimension), axis=0))
        size = float(norms[np.isfinite(norms)].max(initial=0))
        style = (colour, width, dash)
        return Mark("arrow", self, points, *style, label=label, side=side, unit=unit, size=size)

    def text(
        self,
        position: Any,
        label: str,
        *,
        value: Any = None,
        unit: str = "",
        digits: int = 3,
        side: str = "c",
        colour: str = colours.ink,
        size: float = TEXT,
    ) -> Mark:
        """Words, with formulas between dollar signs. A changing number goes in `value`."""
        texts = () if value is None else written(value, unit, digits)
        points = self._vertices(position)
        return Mark("text", self, points, colour, size, label=label, side=side, texts=texts)


class Plot(Panel):
    """Axes for curves.

    Limits are the smallest frame: it grows by visible steps when a curve leaves it, unless
    `rescale` is false. Without limits the frame follows the curves, by the same steps. Plots
    with the same `ylabel` and `ylim` keep the same vertical scale.

    >>> Plot("θ (°)", "F (N)", xlim=(0, 360)).curve([0, 360], [1, 2]).points.shape
    (1, 2, 2)
    """

    def __init__(
        self,
        xlabel: str,
        ylabel: str,
        *,
        xlim: Limits | None = None,
        ylim: Limits | None = None,
        title: str = "",
        width: float = 1,
        rescale: bool = True,
    ) -> None:
        super().__init__(xlim, ylim, title, width)
        self._xlabel, self._ylabel, self._rescale = xlabel, ylabel, rescale

    def _shares_ordinate(self, other: "Plot") -> bool:
        alike = (self._ylabel, self._ylim) == (other._ylabel, other._ylim)
        return other is self or (alike and bool(self._ylabel))

    def cursor(self, x: Any, *, colour: str = colours.grey, dash: str = "-") -> Mark:
        """A vertical line across the plot, to show the current instant."""
        return Mark("cursor", self, self._vertices((x, 0), (x, 0)), colour, 1.5, dash)

    def level(self, y: float, label: str = "", *, colour: str = colours.grey) -> Mark:
        """A dashed horizontal line across the plot, such as a limit; `label` is its legend."""
        points = self._vertices((np.nan, y), (np.nan, y))
        return Mark("cursor", self, points, colour, 2, "--", label=label, side="level")


class Scene(Panel):
    """A plane drawing, to scale, that shows at least `xlim` by `ylim`.

    `scales` gives, by unit, the value that the longest arrows stand for, as ``{"N": 100}``. Like a
    plot's frame, it grows by steps when it must. A scale bar shows it.

    >>> Scene((-1, 1), (-1, 1)).circle((0, 0), 0.5).closed
    True
    """

    def __init__(
        self,
        xlim: Limits,
        ylim: Limits,
        *,
        title: str = "",
        width: float = 1,
        scales: Mapping[str, float] | None = None,
    ) -> None:
        if xlim is None or ylim is None:
            raise MecaError("Une scène a besoin de ses limites : Scene((-1, 1), (-1, 1)).")
        super().__init__(xlim, ylim, title, width)
        self._scales = dict(scales or {})

    def circle(self, centre: Any, radius: float, **style: Any) -> Mark:
        """A circle, with the style of `polygon`."""
        return self.polygon(self._in_page(radius * np.exp(1j * _TURN[:-1])), at=centre, **style)

    def rectangle(self, centre: Any, length: float, height: float, **style: Any) -> Mark:
        """A rectangle, with the `angle` and style of `polygon`."""
        corners = (np.array([1, -1, -1, 1]) * length + np.array([1j, 1j, -1j, -1j]) * height) / 2
        return self.polygon(self._in_page(corners), at=centre, **style)

    def _in_page(self, points: np.ndarray) -> Any:
        return points

    def _page_point(self, position: Any) -> np.ndarray:
        flat = self._flat(position)
        return np.asarray(flat[..., 0] + 1j * flat[..., 1])

    def arc(
        self,
        centre: Any,
        radius: float,
        start: Any,
        end: Any,
        label: str = "",
        *,
        colour: str = colours.ink,
    ) -> list[Mark]:
        """A curved arrow between two angles in radians, for an angle or a couple."""
        first, last = (np.atleast_1d(np.asarray(angle, dtype=float)) for angle in (start, end))
        angles = first[:, None] + (last - first)[:, None] * np.linspace(0, 1, 17)
        middle = self._page_point(centre).reshape(-1, 1)
        return self._curved(
            self._in_page(middle + radius * np.exp(1j * angles)), centre, label, colour
        )

    def _curved(self, outline: Any, centre: Any, label: str, colour: str) -> list[Mark]:
        points = self._shape(outline)
        marks = [Mark("arrow", self, points, colour, 1.8)]
        if label:  # an unseen arrow from the centre to the middle of the arc carries the name
            ray = np.stack(np.broadcast_arrays(self._vertices(centre)[:, 0], points[:, 8]), axis=1)
            marks.append(Mark("arrow", self, ray, colour, 0, label=label))
        return marks

    def axes(
        self,
        origin: Any,
        length: float,
        index: str,
        *,
        angle: Any = 0,
        names: str = "xy",
        colour: str = colours.grey,
    ) -> list[Mark]:
        """Two unit vectors of basis `index`, the first at `angle` from the horizontal."""
        first = length * np.exp(1j * np.asarray(angle, dtype=float))
        directions = (self._in_page(np.asarray(first * turn)) for turn in (1, 1j))
        return [
            self.arrow(origin, direction, unit_label(name, index), colour=colour, width=1.6)
            for name, direction in zip(names, directions, strict=False)
        ]

    def dimension(self, start: Any, end: Any, label: str = "", *, side: str = "n") -> list[Mark]:
        """A double arrow for a length or a scale, with its name on one `side` of its middle."""
        first, last = self._page_point(start), self._page_point(end)
        middle = self._in_page(np.asarray((first + last) / 2))
        halves = (self._vertices(middle, tip) for tip in (start, end))
        arrows = [Mark("arrow", self, half, colours.ink, 1.1) for half in halves]
        return [*arrows, self.text(middle, label, side=side)]

    def ground(self, start: Any, end: Any, *, colour: str = colours.grey) -> list[Mark]:
        """A fixed line, hatched on its right-hand side: below, when drawn from left to right."""
        first, last = complex(self._page_point(start)), complex(self._page_point(end))
        assert self._xlim and self._ylim
        step = 0.028 * min(np.ptp(self._xlim), np.ptp(self._ylim))
        feet = np.linspace(first, last, max(int(abs(last - first) / step), 2) + 1)[1:]
        slant = step * (-0.8 - 1j) * np.exp(1j * np.angle(last - first))
        strokes = np.column_stack([feet, feet + slant, feet * np.nan]).ravel()
        hatch = Mark("path", self, self._shape(self._in_page(strokes)), colour, 1.2)
        return [hatch, self.line(start, end, colour=colour)]


def unit_label(letter: str, index: str) -> str:
    """The label of a unit vector."""
    letter = {"i": r"\imath", "j": r"\jmath"}.get(letter, letter)
    return rf"$\vec{{{letter}}}_{{{index}}}$" if index else rf"$\vec{{{letter}}}$"
