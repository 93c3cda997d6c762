"""Where a figure's controls stand, and the picture that follows from them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from meca import french
from meca.errors import MecaError
from meca.figures.camera import Camera
from meca.figures.controls import Choice, Control, Slider
from meca.figures.dragging import Grip, Values
from meca.figures.marks import Mark, each_mark
from meca.figures.panels import Plot
from meca.figures.render import layout
from meca.figures.render.composition import CAMERA, HELD, Memory, Picture, compose, holdable
from meca.figures.render.cropping import cropped
from meca.figures.snapshots import Snapshot
from meca.units import si_size

Settings = Mapping[str, Any]


Preset = Settings | Callable[[Settings], Settings]


class FigureState:
    """What a view shows and acts on. `LiveFigure` describes the arguments."""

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
        si: bool = False,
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
        self._function, self._columns, self._height = draw, layout.columns_of(panels), height
        self._cells = layout.cells(self._columns, height, layout.WIDTH)
        self._sizes = {c.name: si_size(c.unit) for c in controls if si and isinstance(c, Slider)}
        self._presets = {
            name: Snapshot(preset).function if callable(preset) else self._accepted(preset)
            for name, preset in (presets or {}).items()
        }
        self._alt, self._period = alt, period
        self._phase = np.linspace(0, 1, frames if period else 1)
        self._start = round(start * (frames - 1)) / (frames - 1)
        self._memory: Memory = {}
        self._listeners: list[Callable[[], None]] = []
        self._failure: Exception | None = None
        self._values = {name: control.value for name, control in self._controls.items()}
        self._picture: Picture = compose([], self._cells, 1, {})
        self._marks: list[Mark] = []
        self._drawn: dict[tuple[Any, ...], list[Mark]] = {}  # by values, during one request
        self._grip: tuple[str, Grip] | None = None
        # A list that the function itself fills, as a log or a cache, stays the notebook's.
        before = Snapshot(draw)
        self._redraw()
        filled = before.resized()
        self._function = (Snapshot(draw, filled) if filled else before).function

    @property
    def values(self) -> dict[str, Any]:
        """Where the controls stand now."""
        return dict(self._values)

    def update(self, **values: Any) -> None:
        """Move controls from Python. A failure of the figure's function is raised here."""
        self._act([{"set": self._accepted(values)}])
        self._raise_failure()

    def _accepted(self, values: Settings) -> dict[str, Any]:
        for name in values.keys() - self._controls.keys():
            known = french.listing(self._controls) or "aucun"
            raise MecaError(f"La figure n'a pas de réglage « {name} ». Ses réglages : {known}.")
        return {name: self._controls[name]._accept(value) for name, value in values.items()}

    def _act(self, actions: Sequence[Mapping[str, Any]]) -> None:
        """Apply what the reader did, in order: set values, press a preset, reset, drag or turn.

        The page also tells the width that it has.
        """
        refusal = None
        if not self._failure and all(
            action.keys() & {"turn", "drag", "release", "width"} for action in actions
        ):
            self._drawn[tuple(self._values.values())] = self._marks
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
        if "drag" in action:
            return self._dragged(action["drag"], np.array(action["to"], float), action["phase"])
        self._grip = self._memory[HELD] = None
        if "width" in action:
            width = max(action["width"], layout.NARROWEST)
            self._cells = layout.cells(self._columns, self._height, width)
        if "turn" in action:
            view = self._picture.views[action["turn"]]
            home = view.panel._camera  # type: ignore[attr-defined]
            camera = Camera(home.up, *map(float, action["to"])) if action["to"] else home
            self._memory[view.panel, CAMERA] = camera
        if "preset" in action:
            preset = self._presets[action["preset"]]
            return preset(self.values) if callable(preset) else preset
        if "reset" in action:
            self._memory.clear()
            return {name: control.value for name, control in self._controls.items()}
        return action.get("set", {})

    def _drawing_for(self, width: float) -> Picture:
        """A diagram, laid out for a narrower page."""
        panels = cropped(self._picture)
        marks = [mark.but(panel=panels.get(mark.panel)) for mark in self._marks]
        columns = [[panels[panel] for panel in column] for column in self._columns]
        with np.errstate(all="ignore"):
            return compose(marks, layout.cells(columns, self._height, width), 1, {})

    def _dragged(self, name: str, hand: np.ndarray, phase: float) -> Settings:
        handle = next((handle for handle in self._picture.handles if handle.name == name), None)
        if handle is None:
            return {}
        names, panel = handle.mark.drag, handle.view.panel

        def pixel(mark: Mark) -> np.ndarray:
            pixels = handle.pixels(mark)
            return pixels[round(phase * (len(pixels) - 1))]

        def locate(values: Values) -> np.ndarray:
            try:
                marks = self._marks_at(self._values | dict(zip(names, values, strict=True)))
                return pixel(
                    holdable([m for m in marks if m.panel is panel])[name.split(" ", 1)[1]]
                )
            except Exception:  # the handle cannot go where the figure cannot be drawn
                return np.full(2, np.nan)

        if self._grip is None or self._grip[0] != name:
            sliders: list[Any] = [self._controls[name] for name in names]
            values = tuple(float(self._values[name]) for name in names)
            self._grip = name, Grip(sliders, values, locate(values), locate)
            if handle.mark.unit or (isinstance(panel, Plot) and handle.mark.kind != "cursor"):
                self._memory[HELD] = panel
        if handle.mark.kind == "cursor":
            hand[1] = handle.view.box.top
        return dict(zip(names, self._grip[1].towards(hand), strict=True))

    def _draw(self, *phase: Any, **values: Any) -> Any:
        """Call the figure's function with values in the units shown."""
        converted = {n: size * values[n] for n, size in self._sizes.items() if n in values}
        return self._function(*phase, **values | converted)

    def _marks_at(self, values: Settings) -> list[Mark]:
        key = tuple(values.values())
        if key not in self._drawn:
            time = [self._phase.copy()] if self._period else []
            with np.errstate(all="ignore"):
                marks = list(each_mark(self._draw(*time, **values)))
            plots = (panel for panel in self._cells if isinstance(panel, Plot))
            self._drawn[key] = marks + [m for plot in plots for m in plot._own_marks(self._phase)]
        return self._drawn[key]

    def _redraw(self) -> None:
        try:
            marks = self._marks_at(self._values)
            for mark in marks:
                self._check_handle(mark.drag)
            with np.errstate(all="ignore"):
                self._picture = compose(marks, self._cells, len(self._phase), self._memory)
            self._marks, self._failure = marks, None
        except Exception as error:  # the last good picture stays until the next valid value
            self._failure = error
        self._drawn.clear()

    def _check_handle(self, names: tuple[str, ...]) -> None:
        for name in names:
            in_time = self._period and names == ("phase",)
            if not (in_time or isinstance(self._controls.get(name), Slider)):
                known = [c.name for c in self._controls.values() if isinstance(c, Slider)]
                raise MecaError(
                    f"drag nomme « {name} », qui n'est pas un curseur de la figure. Ses curseurs : "
                    f'{french.listing(known) or "aucun"}. Avec period, drag="phase" règle le temps.'
                )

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
