"""The panels of a figure: a scene drawn to scale, and a plot with axes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from meca.errors import MecaError
from meca.figures.marks import Mark, components_last, coordinates, held_by, stacked, written
from meca.figures.palette import colours
from meca.figures.pens import Pen

Limits = tuple[float, float]
Drag = str | Sequence[str]
TEXT = 17.0
"""The height of text, in the pixels of a figure."""
SMALL_TEXT = 15.0
"""The least: 12 pixels of the screen, where a figure is shown at its smallest, 80 %."""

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
    `drag` names one or two sliders that the reader moves by holding the mark, or "phase" for time.
    """

    _dimension = 2

    def __init__(self, xlim: Limits | None, ylim: Limits | None, title: str, width: float) -> None:
        self._xlim, self._ylim = _limits(xlim, "xlim"), _limits(ylim, "ylim")
        self._title, self._width = title, width

    def _located(self, position: Any) -> np.ndarray:
        """A position, with its components last."""
        return components_last(coordinates(position, self._dimension))

    def _vertices(self, *positions: Any) -> np.ndarray:
        moving = [self._located(position).reshape(-1, self._dimension) for position in positions]
        return stacked(moving).swapaxes(0, 1)

    def _direction(self, vector: Any) -> np.ndarray:
        """Its unit vector, as (frames or 1, components)."""
        rows = self._vertices(vector)[:, 0]
        return rows / np.linalg.norm(rows, axis=-1, keepdims=True)

    def _shape(self, outline: Any) -> np.ndarray:
        points = self._located(outline)
        return points if points.ndim == 3 else points.reshape(1, -1, self._dimension)

    def _mark(self, kind: Any, points: np.ndarray, *style: Any, **fields: Any) -> Mark:
        return Mark(kind, self, points, *style, **fields)

    def _carried(self, shape: Mark, place: np.ndarray, angle: np.ndarray) -> Mark:
        return shape.but(motion=stacked([*place.T, angle]).T)

    def line(
        self,
        *positions: Any,
        label: str = "",
        side: str = "",
        colour: str = colours.ink,
        width: float = 2,
        dash: str = "-",
        opacity: float = 1,
    ) -> Mark:
        """Straight segments through positions, each of which may move, named beside the middle."""
        points, style = self._vertices(*positions), (colour, width, dash, opacity)
        return self._mark("path", points, *style, label=label, side=side or "beside")

    def guide(self, *positions: Any, colour: str = colours.ink, **style: Any) -> Mark:
        """A thin dotted `line`, for a construction."""
        style = {"width": 1.3, "dash": ":", **style}
        return self.line(*positions, colour=colour, **style)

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
        return self._mark("path", points, *style, label=label, trail=trail, curve=True)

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
        label: str = "",
        side: str = "c",
    ) -> Mark:
        """A shape through ``(xs, ys)``, turned by `angle` and then carried to `at`.

        Components shaped (frames, vertices) deform it, at a much higher cost than `at` and `angle`.
        """
        options: dict[str, Any] = {"fill": fill * closed, "opaque": opaque, "closed": closed}
        options |= {"label": label, "side": side or "c"}
        shape = self._mark("path", self._shape(outline), colour, width, dash, **options)
        if at is None and angle is None:
            return shape
        place = np.zeros((1, self._dimension)) if at is None else self._vertices(at)[:, 0]
        return self._carried(shape, place, np.asarray(0 if angle is None else angle, dtype=float))

    def point(
        self,
        position: Any,
        label: str = "",
        *,
        side: str = "ne",
        colour: str = colours.ink,
        size: float = 4.5,
        hollow: bool = False,
        drag: Drag = (),
    ) -> Mark:
        """A dot of radius `size` pixels, and its name."""
        points, fill = self._vertices(position), float(not hollow)
        options = {"label": label, "side": side, "drag": held_by(drag)}
        return self._mark("dot", points, colour, size, fill=fill, **options)

    def dots(
        self, *components: Any, label: str = "", colour: str = colours.blue, size: float = 2
    ) -> Mark:
        """A cloud of dots, such as measurements; `label` is its legend."""
        return self._mark("dot", self._shape(components), colour, size, fill=1, label=label)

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
        drag: Drag = (),
    ) -> Mark:
        """An arrow, named at its tip. With a `unit`, it is drawn to the scene's scale for it."""
        points = self._vertices(start, vector)
        norms = np.hypot.reduce(points[:, 1], axis=1)
        points[:, 1] += points[:, 0]
        size = float(norms[np.isfinite(norms)].max(initial=0))
        options = {"label": label, "side": side, "unit": unit, "drag": held_by(drag)}
        return self._mark("arrow", points, colour, width, dash, size=size, **options)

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
        return self._mark("text", points, colour, size, label=label, side=side, texts=texts)

    def texts(self, places: Mapping[str, Any], **style: Any) -> list[Mark]:
        """Each name at its position. One that starts with a solid's number takes its colour.

        >>> crank, hub = Scene((0, 2), (0, 2)).texts({"1 manivelle": (1, 1), "$O$": 0j})
        >>> crank.colour == colours.solid(1), hub.colour == colours.ink
        (True, True)
        """
        if not (isinstance(places, Mapping) and all(isinstance(name, str) for name in places)):
            raise MecaError('texts demande des noms et leurs positions : {"$A$": (0, 1), "2": 3j}.')
        marks = []
        for name, position in places.items():
            number = re.match(r"[0-9]+(?= |$)", name)
            own: dict[str, Any] = {"colour": colours.solid(int(number[0]))} if number else {}
            marks.append(self.text(position, name, **own | style))
        return marks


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

    def _own_marks(self, phase: np.ndarray) -> list[Mark]:
        """What the plot draws unasked."""
        return []

    def cursor(
        self, x: Any, *, colour: str = colours.grey, dash: str = "-", drag: Drag = ()
    ) -> Mark:
        """A vertical line across the plot. One that moves with the phase can be held unasked."""
        points = self._vertices((x, 0), (x, 0))
        return Mark("cursor", self, points, colour, 1.5, dash, drag=held_by(drag))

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

    _down = np.array([0.0, -1.0])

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

    def pen(self, colour: int | str, *, at: Any = None, angle: Any = None) -> Any:
        """The same marks, in a colour or in that of solid number `colour`.

        With `at` or `angle` (about z), positions and vectors are given in the solid's own basis.

        >>> arm = Scene((-2, 2), (-2, 2)).pen(1, at=(1, 0), angle=np.pi / 2)
        >>> tip = arm.point((1, 0))
        >>> tip.points.round().tolist(), tip.colour == colours.solid(1)
        ([[[1.0, 1.0]]], True)
        """
        return Pen(self, colour, at, angle)

    def circle(self, centre: Any, radius: float, **style: Any) -> Mark:
        """A circle, with the style of `polygon`."""
        return self._facing(radius * np.exp(1j * _TURN[:-1]), centre, style)

    def rectangle(self, centre: Any, length: float, height: float, **style: Any) -> Mark:
        """A rectangle, with the `angle` and style of `polygon`."""
        corners = (np.array([1, -1, -1, 1]) * length + np.array([1j, 1j, -1j, -1j]) * height) / 2
        return self._facing(corners, centre, style)

    def _facing(self, outline: np.ndarray, centre: Any, style: dict[str, Any]) -> Mark:
        return self.polygon(outline, at=centre, **style)

    def _in_page(self, points: np.ndarray) -> Any:
        """The position, or the vector, that complex numbers stand for on the page."""
        return points

    def _page_point(self, position: Any) -> np.ndarray:
        flat = self._located(position)
        return np.asarray(flat[..., 0] + 1j * flat[..., 1])

    @property
    def _extent(self) -> float:
        assert self._xlim and self._ylim
        return min(self._xlim[1] - self._xlim[0], self._ylim[1] - self._ylim[0])

    def arc(
        self,
        centre: Any,
        radius: float,
        start: Any,
        end: Any,
        label: str = "",
        *,
        colour: str = colours.ink,
        plane: Sequence[Any] = ((1, 0, 0), (0, 1, 0)),
        guide: float = 0,
    ) -> list[Mark]:
        """A curved arrow between two angles in radians, for an angle or a couple.

        They are counted from the first vector of `plane` towards its second. `guide` is the length
        of a dotted ray along `start`.
        """
        first, last = (np.atleast_1d(np.asarray(angle, dtype=float)) for angle in (start, end))
        angles = first[:, None] + (last - first)[:, None] * np.linspace(0, 1, 17)
        middle = self._vertices(centre)[:, 0]
        u, v = (self._direction(vector) for vector in plane)
        points = middle[:, None] + radius * ring(u, v, angles)
        marks = [self._mark("arrow", points, colour, 1.8)]
        if guide:
            end = middle + guide / radius * (points[:, 0] - middle)
            marks.insert(0, self.guide(middle.T, end.T, colour=colour))
        if label:  # an unseen arrow from the centre to the middle of the arc carries the name
            ray = np.stack(np.broadcast_arrays(middle, points[:, 8]), axis=1)
            marks.append(self._mark("arrow", ray, colour, 0, label=label))
        return marks

    def axes(
        self,
        origin: Any,
        length: float,
        index: str,
        *,
        angle: Any = 0,
        names: str = "xyz",
        colour: str = colours.grey,
    ) -> list[Mark]:
        """The unit vectors of basis `index`, turned by `angle` about z.

        A plane always has its two. In space, a blank in `names` leaves one out.
        """
        cos, sin = length * np.cos(angle), length * np.sin(angle)
        directions = [(cos, sin, 0), (-sin, cos, 0), (0, 0, length)][: self._dimension]
        return [
            self.arrow(origin, direction, unit_label(name, index), colour=colour, width=1.6)
            for name, direction in zip(names, directions, strict=False)
            if name != " " or self._dimension == 2
        ]

    def axis(self, origin: Any, vector: Any, name: str, **style: Any) -> Mark:
        """One thin `arrow`, named as a vector: "x_1", "z_0 = z_1" or "y_1 (nord)"."""
        style = {"colour": colours.grey, "width": 1.6, **style}
        return self.arrow(origin, vector, vector_label(name), **style)

    def gravity(self, position: Any, *, colour: str = colours.ink) -> Mark:
        """The arrow of g, downwards from a position."""
        return self.arrow(position, 0.17 * self._extent * self._down, r"$\vec{g}$", colour=colour)

    def dimension(
        self,
        start: Any,
        end: Any,
        label: str = "",
        *,
        side: str = "n",
        colour: str = colours.ink,
        offset: Any = None,
    ) -> list[Mark]:
        """A double arrow for a length or a scale, with its name on one `side` of its middle.

        With an `offset`, a vector, it stands that far from the two points, and is tied to them.
        """
        ties = []
        if offset is not None:
            *ends, shift = self._vertices(start, end, offset).transpose(1, 2, 0)
            beyond = 1 + 0.025 * self._extent / np.maximum(np.hypot.reduce(shift), 1e-300)
            ties = [self.guide(point, point + beyond * shift, colour=colour) for point in ends]
            start, end = (point + shift for point in ends)
        middle = self._vertices(start, end).mean(axis=1).T
        arrows = [self._mark("arrow", self._vertices(middle, e), colour, 1.1) for e in (start, end)]
        return [*ties, *arrows, self.text(middle, label, side=side, colour=colour)]

    def ground(self, start: Any, end: Any, *, colour: str = colours.grey) -> list[Mark]:
        """A fixed line, hatched on its right-hand side: below, when drawn from left to right."""
        run = complex(self._page_point(end)) - complex(self._page_point(start))
        step = 0.028 * self._extent
        count = max(int(abs(run) / step), 2) + 1
        feet = np.linspace(self._located(start), self._located(end), count)[1:]
        slant = self._in_page(np.asarray(step * (-0.8 - 1j) * np.exp(1j * np.angle(run))))
        strokes = np.stack([feet, feet + self._located(slant), feet * np.nan], axis=1)
        hatch = self._mark("path", strokes.reshape(1, -1, self._dimension), colour, 1.2)
        return [hatch, self.line(start, end, colour=colour)]


def ring(u: np.ndarray, v: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Points at `angles` from `u` towards `v`, shaped (frames or 1, vertices, components)."""
    return u[:, None] * np.cos(angles)[..., None] + v[:, None] * np.sin(angles)[..., None]


def vector_label(name: str) -> str:
    r"""The label of a vector, or of equal vectors, which a few words may follow.

    >>> print(vector_label("z_0 = z_12 (haut)"))
    $\vec{z}_{0} = \vec{z}_{12}$ (haut)
    """
    if "$" in name or not name.strip():
        return name
    symbols, space, words = re.sub(r"\s*=\s*", "=", name.strip()).partition(" ")
    parts = (symbol.partition("_") for symbol in symbols.split("="))
    equal = " = ".join(unit_label(letter, index)[1:-1] for letter, _, index in parts)
    return f"${equal}${space}{words}"


def unit_label(letter: str, index: str) -> str:
    """The label of a unit vector."""
    letter = {"i": r"\imath", "j": r"\jmath"}.get(letter, letter)
    return rf"$\vec{{{letter}}}_{{{index}}}$" if index else rf"$\vec{{{letter}}}$"
