"""What a figure's function returns: a few kinds of marks, still or moving."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from meca import french
from meca.errors import MecaError
from meca.figures.palette import as_hex, colours

_NUMBERS = {int, float, np.float64}
DASHES = {"-": (), "--": (8.0, 5.0), ":": (1.0, 4.5), "-.": (14.0, 4.0, 1.0, 4.0)}


@dataclass(frozen=True, eq=False)
class Mark:
    """One thing to draw. `points` is shaped (frames or 1, vertices, 2), in its panel's units."""

    kind: Literal["path", "arrow", "dot", "text", "cursor", "cylinder", "bowl", "gutter", "readout"]
    panel: Any
    points: np.ndarray
    colour: str = colours.ink
    width: float = 2.0  # pixels: a line's width, a dot's radius, a text's height
    dash: str = "-"
    opacity: float = 1.0
    fill: float = 0.0  # how strongly the colour tints the inside
    opaque: bool = False  # whether the inside hides what is under it
    closed: bool = False
    trail: bool = False  # drawn only up to the current time
    motion: np.ndarray | None = None  # (frames, 3): x, y and angle of a rigid shape
    label: str = ""
    side: str = ""  # where a label stands from its point
    texts: tuple[str, ...] = ()  # a value after the label: one, or one per frame
    unit: str = ""  # of an arrow drawn to its scene's scale
    size: float = 0.0  # the largest norm of such an arrow; the radius of a cylinder or a ball
    curve: bool = False  # kept as a pale trace when the figure is frozen
    drag: tuple[str, ...] = ()  # the controls that a reader moves by holding it
    # In space, `points` and `motion` are what the scene's first view shows of these two.
    space: np.ndarray | None = None  # (frames or 1, vertices, 3); None if it faces the reader
    place: np.ndarray | None = None  # (frames or 1, 3): where a rigid shape is carried
    pinned: bool = False  # its first vertex keeps its place on the page when the view turns
    # What a view makes of a mark in space.
    depth: np.ndarray | None = None  # (frames or 1,): the greater is painted later
    gaps: np.ndarray | None = None  # (frames or 1, gaps, 2): hidden stretches, in vertex numbers
    reading: str | None = None  # the legend of a plot's stroke, if pointing at it reads its values

    def __post_init__(self) -> None:
        state = vars(self)
        state["colour"] = as_hex(self.colour)
        # numpy's scalars and arrays of one item would make no key, and no JSON.
        for name in ("opaque", "closed", "trail"):
            state[name] = bool(state[name])
        try:
            for name in ("width", "opacity", "fill"):
                state[name] = float(state[name])
        except (TypeError, ValueError):
            raise MecaError(
                "width, size, opacity et fill sont des nombres, les mêmes à chaque instant."
            ) from None
        if self.dash not in DASHES:
            raise MecaError(
                f"dash vaut « {self.dash} ». Choisissez {french.listing(DASHES, 'ou')}."
            )

    def but(self, **changes: Any) -> "Mark":
        """A copy with other fields, unchecked: a picture makes hundreds of them."""
        twin, state = object.__new__(Mark), self.__dict__ | changes
        state.pop("content", None)
        object.__setattr__(twin, "__dict__", state)
        return twin

    @cached_property
    def content(self) -> frozenset[Any]:
        """A key that is equal for two marks that draw the same thing. A set keeps its hash."""
        arrays = [a if a is None else (a.shape, a.tobytes()) for a in _ARRAYS(self)]
        return frozenset({(_STYLE(self), *arrays)})


_ARRAYS = attrgetter(*(field.name for field in fields(Mark) if "ndarray" in str(field.type)))
_STYLE = attrgetter(*(field.name for field in fields(Mark) if "ndarray" not in str(field.type)))


def each_mark(marks: Any) -> Iterator[Mark]:
    """The marks in nested lists, in order; None stands for nothing."""
    if isinstance(marks, Mark):
        yield marks
    elif isinstance(marks, Iterable) and not isinstance(marks, str | np.ndarray):
        for item in marks:
            yield from (item,) if isinstance(item, Mark) else each_mark(item)
    elif marks is not None:
        raise MecaError(
            "Une figure se compose de tracés, comme scene.arrow(...) ou plot.curve(...), "
            f"et non d'objets {type(marks).__name__}."
        )


def stacked(arrays: list[np.ndarray]) -> np.ndarray:
    """Arrays broadcast together along a new first axis, faster than by ``np.stack``."""
    by_shape = {array.shape: array for array in arrays}
    if len(by_shape) == 1:
        return np.array(arrays, dtype=float)
    result = np.empty((len(arrays), *np.broadcast(*by_shape.values()).shape))
    for index, array in enumerate(arrays):
        result[index] = array
    return result


def components_last(array: np.ndarray) -> np.ndarray:
    """Move the first axis to the end."""
    return array.T if array.ndim < 3 else array.transpose(*range(1, array.ndim), 0)


def coordinates(position: Any, dimension: int) -> np.ndarray:
    """A position as an array with its components first; a complex number is a point (x, y)."""
    if (
        type(position) is tuple
        and len(position) == dimension
        and {*map(type, position)} <= _NUMBERS
    ):
        return np.array(position, dtype=float)
    try:
        if isinstance(position, complex | np.ndarray) and np.iscomplexobj(position):
            array = np.array((position.real, position.imag), dtype=float)
        elif isinstance(position, np.ndarray) and position.ndim and position.dtype == float:
            array = np.array(position)
        else:
            array = stacked([np.asarray(component, dtype=float) for component in position])
    except (TypeError, ValueError):
        array = np.empty(0)
    if dimension == 2 and len(array) == 3:  # a vector of a plane problem, from meca.numeric
        return array[:2]
    if len(array) != dimension:
        raise MecaError(
            f"Une position a ici {dimension} composantes : des nombres, ou des tableaux de même "
            "longueur. Convertissez une expression littérale avec meca.numeric."
        )
    return array


def polar(radius: Any, angle: Any, z: Any = None) -> Any:
    """The position at a distance and an angle in radians: a complex number, or (x, y, z) with `z`.

    >>> complex(polar(2, 0)), polar(2, 0, 5).tolist()
    ((2+0j), [2.0, 0.0, 5.0])
    """
    try:
        flat = np.asarray(radius, dtype=float) * np.exp(1j * np.asarray(angle, dtype=float))
        return flat if z is None else stacked([flat.real, flat.imag, np.asarray(z, dtype=float)])
    except (TypeError, ValueError):
        raise MecaError(
            "meca.polar demande des nombres, ou des tableaux de même longueur. "
            "Convertissez une expression littérale avec meca.numeric."
        ) from None


def held_by(drag: Any) -> tuple[str, ...]:
    """Guard: the names of the controls that a handle moves."""
    names = tuple(drag) if isinstance(drag, list | tuple) else (drag,) if drag else ()
    if not all(isinstance(name, str) for name in names) or len(names) > min(len({*names}), 2):
        raise MecaError('drag nomme un ou deux curseurs : drag="angle", ou drag=("x", "y").')
    return names


def written(value: Any, unit: str, digits: int) -> tuple[str, ...]:
    """A read-out's text: one, or one per frame if its value changes."""
    suffix = unit if unit in ("", "°") else f" {unit}"
    if isinstance(value, float | int):
        return (french.number(float(value), digits) + suffix,)
    values = np.atleast_1d(value)
    if values.dtype.kind in "US":
        texts = tuple(f"{item}{suffix}" for item in values)
    else:
        values = values.astype(float)
        largest = np.abs(values[np.isfinite(values)]).max(initial=0)
        values = np.where(np.abs(values) < 1e-9 * largest, 0, values)
        texts = tuple(french.number(item, digits) + suffix for item in values)
    return texts[:1] if len(set(texts)) == 1 else texts


def readout(
    label: str, value: Any, unit: str = "", *, digits: int = 3, colour: str = colours.ink
) -> Mark:
    """A number or a few words under the figure. An array gives the value at each instant.

    >>> readout("$F_A$ =", 12.345, "N").texts
    ('12,3 N',)
    """
    texts = written(value, unit, digits)
    return Mark("readout", None, np.zeros((1, 1, 2)), colour, label=label, texts=texts)


def indicator(label: str, holds: Any, yes: str, no: str) -> Mark:
    """A `readout` of a condition: `yes` in green if it holds at every instant, else `no` in red.

    >>> indicator("Contact :", np.array([3, 1, -1]) > 0, "maintenu", "rompu").texts
    ('rompu',)
    """
    if np.asarray(holds).dtype != bool:
        raise MecaError("meca.indicator demande une condition sur des nombres, comme N > 0.")
    text, colour = (yes, colours.green) if np.all(holds) else (no, colours.red)
    return readout(label, text, colour=colour)
