"""The same figure through plain ipywidgets, where the canvas cannot load."""

import html
from typing import Any

import ipywidgets as widgets

from meca.figures.controls import Control, Slider
from meca.figures.figure_state import FigureState
from meca.figures.render.composition import Picture
from meca.figures.render.vectors import still_svg

_FRAME = 250  # milliseconds: time for the kernel to send one picture, and for the page to show it


def _input(control: Control) -> Any:
    if not isinstance(control, Slider):
        return widgets.Dropdown(options=control.options, description=control.label)
    symbol = f"${control.symbol}$" if control.symbol else ""
    return widgets.FloatSlider(
        min=control.minimum,
        max=control.maximum,
        step=control.step,
        description=f"{control.label} {symbol}" + (f" ({control.unit})" if control.unit else ""),
        readout_format=".4g",
        continuous_update=False,
        style={"description_width": "14em"},
        layout={"width": "32em"},
    )


class SimpleView:
    """A picture, and the controls under it."""

    def __init__(self, figure: FigureState) -> None:
        self._figure, self._syncing = figure, False
        self._frozen: Picture | None = None
        self._image = widgets.Image(
            format="svg+xml", layout={"width": "100%", "max_width": "960px"}
        )
        self._image.add_class("meca-still")
        self._message = widgets.HTML()
        self._inputs = {name: _input(control) for name, control in figure._controls.items()}
        for name, control in self._inputs.items():
            control.observe(
                lambda change, name=name: self._act({"set": {name: change.new}}), "value"
            )
        actions = {name: {"preset": name} for name in figure._presets} | {
            "Réinitialiser": {"reset": 1}
        }
        buttons = [widgets.Button(description=n, layout={"width": "auto"}) for n in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.on_click(lambda _, action=action: self._act(action))
        freeze = widgets.ToggleButton(description="Figer les courbes")
        freeze.observe(self._freeze, "value")
        last = max(len(figure._phase) - 1, 1)
        self._time = widgets.IntSlider(
            round(figure._start * last), 0, last, readout=False, description="Temps"
        )
        self._time.observe(lambda _: self._paint(), "value")
        player = [self._time]
        if figure._period:
            step = max(round(last * _FRAME / 1000 / figure._period), 1)
            player.insert(
                0,
                widgets.Play(
                    self._time.value, min=0, max=last, step=step, interval=_FRAME, repeat=True
                ),
            )
            player[0].observe(lambda change: setattr(self._time, "value", change.new), "value")
        self._player = widgets.HBox(player, layout={"display": None if figure._period else "none"})
        rows = [[*self._inputs.values()], [*buttons, freeze]]
        boxes = [widgets.Box(row, layout={"flex_flow": "row wrap"}) for row in rows]
        self._root = widgets.VBox([self._image, self._message, self._player, *boxes])
        self.model_id = self._root.model_id
        figure._listeners.append(self.refresh)
        self.refresh()

    def _act(self, action: dict[str, Any]) -> None:
        if not self._syncing:
            self._figure._act([action])

    def _freeze(self, change: Any) -> None:
        self._frozen = self._figure._picture if change.new else None
        self._paint()

    def _paint(self) -> None:
        phase = self._time.value / self._time.max
        self._image.value = still_svg(self._figure._picture.over(self._frozen), phase)

    def refresh(self) -> None:
        """Show the figure's current picture and values."""
        self._syncing = True
        for name, value in self._figure.values.items():
            self._inputs[name].value = value
        self._syncing = False
        self._message.value = f'<b style="color: #d55e00">{html.escape(self._figure._message)}</b>'
        self._paint()

    def close(self) -> None:
        """Release every widget, with its layout and its style."""
        self._figure._listeners.remove(self.refresh)
        pending = [self._root]
        while pending:
            widget = pending.pop()
            parts = (getattr(widget, name, None) for name in ("layout", "style"))
            pending += [*getattr(widget, "children", ()), *filter(None, parts)]
            widget.close()
