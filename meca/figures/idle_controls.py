"""Find the controls that change nothing, which `meca refresh` reports to an author."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from meca.figures import session
from meca.figures.controls import Control, Slider
from meca.figures.figure_state import FigureState


def _tries(control: Control) -> list[Any]:
    if not isinstance(control, Slider):
        return list(control.options)
    steps = (control.maximum - control.minimum) / control.step
    # Both ends of a whole turn are alike, and so are its quarters for a square.
    inner = (control.minimum + control.step * round(share * steps) for share in (0.37, 0.71))
    return [*(min(value, control.maximum) for value in inner), control.minimum, control.maximum]


def _situations(figure: FigureState) -> Iterator[dict[str, Any]]:
    """A control may act only once another is set: an angle does once there is a mass."""
    controls = figure._controls.values()
    yield figure.values
    moved = figure.values | {c.name: _tries(c)[0] for c in controls if isinstance(c, Slider)}
    yield moved
    yield from (moved | {c.name: value} for c in controls for value in _tries(c))
    for name in figure._presets:
        with suppress(Exception):
            yield figure.values | dict(figure._settings({"preset": name}))


def _drawing(figure: FigureState, values: dict[str, Any]) -> Any:
    try:
        return [mark.content for mark in figure._marks_at(values)]
    except Exception as error:  # the reader would see its message
        return str(error)
    finally:
        figure._drawn.clear()


def _acts(figure: FigureState, control: Control) -> bool:
    for values in _situations(figure):
        before = _drawing(figure, values)
        if any(_drawing(figure, values | {control.name: v}) != before for v in _tries(control)):
            return True
    return False


def idle_controls(figure: FigureState) -> list[str]:
    """The names of the controls that leave every mark as it is, in all the situations tried."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [name for name, control in figure._controls.items() if not _acts(figure, control)]


def remarks() -> list[str]:
    """A sentence for each idle control of the figures on screen."""
    return [
        f"le réglage {name} ne change rien à la figure « {figure._alt} ». "
        "Servez-vous-en dans la fonction qui dessine, ou retirez-le."
        for figure in session.figures()
        if isinstance(figure, FigureState)
        for name in idle_controls(figure)
    ]
