"""The canvas view: a background in SVG, and a whole period of strokes for the browser."""

import re
import zlib
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from meca.figures.controls import Slider
from meca.figures.figure_state import FigureState
from meca.figures.palette import IN_THE_DARK, colours
from meca.figures.render.composition import Picture
from meca.figures.render.encoding import PLAIN, encode, panel_setup
from meca.figures.render.glyphs import glyph
from meca.figures.render.layout import WIDTH, Size, Viewport
from meca.figures.render.recall import Recall
from meca.figures.render.vectors import background_svg, still_svg
from meca.figures.tables import curves_csv

_WEB = Path(__file__).parent / "web"


def _joined(pattern: str) -> str:
    """One text, since a widget loads one module; and a short one, since it travels with each."""
    text = "\n".join(path.read_text("utf-8") for path in sorted(_WEB.glob(pattern)))
    return re.sub(r"(?m)^\s*(//.*\n|/\*.*\*/\n)?| // .*", "", text)


@lru_cache(maxsize=24)
def _background(size: Size, views: tuple[Viewport, ...]) -> bytes:
    return zlib.compress(background_svg(size, views), 3)


class CanvasView(anywidget.AnyWidget):
    """One request at a time comes from the browser; each is answered by a new `frame`."""

    _esm = _joined("*.js")
    _css = _joined("*.css")

    setup = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
    # These two travel only when they change.
    background = traitlets.Bytes().tag(sync=True)
    glyphs = traitlets.Dict().tag(sync=True)

    def __init__(self, figure: FigureState, *, diagram: bool = False) -> None:
        self._figure, self._request = figure, ""
        self._frozen: Picture | None = None
        self._recall = Recall()
        controls = [
            asdict(control)
            | (
                {"glyph": glyph(f"${control.symbol}$")._asdict()}
                if isinstance(control, Slider) and control.symbol
                else {}
            )
            for control in figure._controls.values()
        ]
        setup = {
            "alt": figure._alt,
            "width": WIDTH,
            "controls": controls,
            "presets": list(figure._presets),
            "period": figure._period,
            "frames": len(figure._phase),
            "start": figure._start,
            "plain": PLAIN,
            "panels": [panel_setup(view) for view in figure._picture.views],
            "diagram": diagram,
            "paper": colours.paper,
            "dark": IN_THE_DARK,
        }
        super().__init__(setup=setup, **self._content())
        self.on_msg(self._receive)
        figure._listeners.append(self.refresh)

    def _content(self) -> dict[str, Any]:
        figure = self._figure
        picture = figure._picture
        state = {"request": self._request, "values": figure.values, "error": figure._message}
        labels = {stroke.label for stroke in picture.strokes if stroke.label.count("$") > 1}
        self._recall = Recall(self._recall)
        return {
            "frame": encode(picture, self._recall) | state,
            "background": _background(picture.size, picture.backdrop),
            "glyphs": {label: glyph(label)._asdict() for label in sorted(labels)},
        }

    def _receive(self, _widget: Any, request: dict[str, Any], _buffers: Any) -> None:
        if "freeze" in request:
            self._frozen = self._figure._picture if request["freeze"] else None
        elif "save" in request:
            self.send({"saved": request["id"]}, [self._file(request["save"], request["phase"])])
        else:
            self._request = request["id"]
            self._figure._act(request["actions"])

    def _file(self, kind: str, phase: float) -> bytes:
        if kind == "csv":
            return curves_csv(self._figure._marks, phase)
        return still_svg(self._figure._picture.over(self._frozen), phase)  # the page makes the PNG

    def refresh(self) -> None:
        """Send the figure's current picture, in one message."""
        with self.hold_sync():
            for name, value in self._content().items():
                setattr(self, name, value)

    def close(self) -> None:
        """Release the widget and its layout, which is a widget too."""
        if self.comm is not None:
            self.layout.close()
            self.on_msg(self._receive, remove=True)
            self._figure._listeners.remove(self.refresh)
        super().close()
