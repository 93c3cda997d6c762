"""A figure declared once, and shown live or as a still picture."""

import base64
import html
import math
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any

import numpy as np
from IPython.display import display

from meca import french
from meca.display import layout, session
from meca.display.controls import Choice, Control, Slider
from meca.display.marks import flatten
from meca.display.painting import still_png
from meca.display.pictures import Memory, Picture, compose
from meca.display.snapshots import snapshot
from meca.errors import MecaError

Settings = Mapping[str, Any]
Preset = Settings | Callable[[Settings], Settings]
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class LiveFigure:
    """Panels, controls, and one numpy function that returns the marks to draw.

    `draw` receives each control by name. If the figure has a `period`, the seconds that one play
    lasts, it first receives the phase: `frames` values from 0 to 1. `start` is the phase of the
    still. `panels` lists columns, each a panel or a list of stacked ones. A preset is a dictionary
    of values, or a function from the current values to one. `alt` describes the picture.

    >>> from meca import Plot, Slider
    >>> plot = Plot("x", "y")
    >>> figure = LiveFigure(
    ...     lambda a: plot.curve([0, 1], [0, a]), [plot], [Slider("a", 0, 2, 1)], alt="Une droite"
    ... )
    >>> figure.update(a=1.5)
    >>> figure.values
    {'a': 1.5}
    """

    def __init__(
        self,
        draw: Callable[..., Any],
        panels: Any,
        controls: Sequence[Control] = (),
        *,
        alt: str,
        presets: Mapping[str, Preset] | None = None,
        period: float | None = None,
        frames: int = 97,
        start: float = 0,
        height: float = 400,
    ) -> None:
        if not callable(draw) or not all(isinstance(c, Slider | Choice) for c in controls):
            raise MecaError(
                "Écrivez LiveFigure(fonction, panneaux, réglages), où les réglages sont une liste "
                "de meca.Slider et de meca.Choice."
            )
        if not (period is None or 0 < period < math.inf) or frames < 2 or not 0 <= start <= 1:
            raise MecaError("Il faut period > 0 (en secondes), frames ≥ 2 et start entre 0 et 1.")
        self._controls = {control.name: control for control in controls}
        if len(self._controls) < len(controls):
            raise MecaError("Deux réglages de la figure portent le même nom. Renommez-en un.")
        self._draw, self._cells = snapshot(draw), layout.cells(panels, height)
        self._presets = {
            n: snapshot(p) if callable(p) else self._accepted(p) for n, p in (presets or {}).items()
        }
        self._alt, self._period = alt, period
        self._phase = np.linspace(0, 1, frames if period else 1)
        self._start = round(start * (frames - 1)) / (frames - 1)
        self._memory: Memory = {}
        self._listeners: list[Callable[[], None]] = []
        self._failure: Exception | None = None
        self._values = {name: control.value for name, control in self._controls.items()}
        self._picture: Picture = compose([], self._cells, 1, {})
        self._redraw()

    @property
    def values(self) -> dict[str, Any]:
        """Where the controls stand now."""
        return dict(self._values)

    def update(self, **values: Any) -> None:
        """Move controls from Python. A failure of the figure's function is raised here."""
        self._act([{"set": self._accepted(values)}])
        self._raise_failure()

    def png(self) -> bytes:
        """The still picture for the current values."""
        self._raise_failure()
        return still_png(self._picture, self._start)

    def show(self) -> None:
        """Display the figure in the notebook."""
        mode = session.mode()
        if mode == "still":
            _display(self.png(), self._alt)
            session.register(self, lambda: None)
            return
        if mode == "canvas":
            from meca.display.canvas import CanvasView as View
        else:
            from meca.display.simple import SimpleView as View  # type: ignore[assignment]
        view = View(self)
        # This picture is seen only where the widget cannot be, so a plain one will do.
        _display(still_png(self._picture, self._start, density=1), self._alt, view)
        self._listeners.append(view.refresh)

        def close() -> None:
            self._listeners.remove(view.refresh)
            view.close()

        session.register(self, close)

    _ipython_display_ = show

    def _accepted(self, values: Settings) -> dict[str, Any]:
        for name in values.keys() - self._controls.keys():
            known = french.listing(self._controls) or "aucun"
            raise MecaError(f"La figure n'a pas de réglage « {name} ». Ses réglages : {known}.")
        return {name: self._controls[name]._accept(value) for name, value in values.items()}

    def _act(self, actions: Sequence[Mapping[str, Any]]) -> None:
        """Apply what the reader did, in order: set values, press a preset, or reset."""
        refusal = None
        for action in actions:
            try:
                self._values |= self._accepted(self._settings(action))
            except Exception as error:  # shown under the figure: a callback has no cell to fail in
                refusal = error
        self._redraw()
        self._failure = refusal or self._failure
        for listener in self._listeners:
            listener()

    def _settings(self, action: Mapping[str, Any]) -> Settings:
        if "preset" in action:
            preset = self._presets[action["preset"]]
            return preset(self.values) if callable(preset) else preset
        if "reset" in action:
            self._memory.clear()
            return {name: control.value for name, control in self._controls.items()}
        return action["set"]

    def _redraw(self) -> None:
        time = [self._phase.copy()] if self._period else []
        try:
            with np.errstate(all="ignore"):
                marks = self._draw(*time, **self._values)
                self._picture = compose(marks, self._cells, len(self._phase), self._memory)
            self._failure = None
        except Exception as error:  # the last good picture stays until the next valid value
            self._failure = error

    def _raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure

    @property
    def _message(self) -> str:
        """What to show under the figure."""
        if self._failure is None or isinstance(self._failure, MecaError):
            return str(self._failure or "")
        return (
            "La figure ne peut pas être calculée pour ces valeurs "
            f"({type(self._failure).__name__} : {self._failure}). Essayez-en d'autres."
        )


def diagram(*marks: Any, alt: str, height: float = 360, panels: Any = None) -> None:
    """Display a still drawing. Its panels stand side by side, in the order they are first used.

    >>> from meca import Scene
    >>> diagram(Scene((-1, 1), (-1, 1)).circle((0, 0), 1), alt="Un cercle")  # doctest: +ELLIPSIS
    {...'text/plain': 'Un cercle'}
    """
    drawn = list(flatten(marks))
    used = list(dict.fromkeys(mark.panel for mark in drawn if mark.panel is not None))
    with np.errstate(all="ignore"):
        picture = compose(drawn, layout.cells(panels or used, height), 1, {})
    _display(still_png(picture, 0), alt)


def diagrams_as_markdown(draw: Callable[[], Any]) -> str:
    """The diagrams that a function shows, as images inside Markdown instead."""
    images: list[str] = []
    token = _collected.set(images)
    try:
        draw()
    finally:
        _collected.reset(token)
    return "\n\n".join(images)


def _display(png: bytes, alt: str, view: Any = None) -> None:
    data: dict[str, Any] = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    if (images := _collected.get()) is not None:
        source = f"data:image/png;base64,{data['image/png']}"
        images.append(f'<img src="{source}" alt="{html.escape(alt)}" width="{layout.WIDTH}">')
        return
    if view is not None:
        reference = {"model_id": view.model_id, "version_major": 2, "version_minor": 1}
        data["application/vnd.jupyter.widget-view+json"] = reference
    display(data, metadata={"image/png": {"width": layout.WIDTH, "alt": alt}}, raw=True)
