"""Where a figure's controls stand, and the picture that follows from them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from meca import french
from meca.display.controls import Choice, Control, Slider
from meca.display.render import layout
from meca.display.render.composition import Memory, Picture, compose
from meca.display.snapshots import snapshot
from meca.errors import MecaError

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
