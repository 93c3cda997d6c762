"""The canvas view: matplotlib's background, and a whole period of strokes for the browser."""

import zlib
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from meca.display.controls import Slider
from meca.display.figure_state import FigureState
from meca.display.marks import DASHES, Mark
from meca.display.palette import IN_THE_DARK, colours
from meca.display.render.composition import Picture
from meca.display.render.glyphs import outline
from meca.display.render.layout import WIDTH, View
from meca.display.render.painting import background_svg

_WEB = Path(__file__).parent / "web"
_SCRIPTS = ("canvas.js", "controls.js", "view.js")  # joined: a widget loads one module, from a blob
_STYLE = ("colour", "width", "opacity", "fill", "opaque", "closed", "trail", "label", "curve")
_PLAIN = Mark("path", None, np.empty(0))


@lru_cache(maxsize=24)
def _background(height: float, views: tuple[View, ...]) -> bytes:
    return zlib.compress(background_svg(height, views), 3)


def _encode(picture: Picture) -> dict[str, Any]:
    """Strokes as their departures from the plain style, and their points in one float32 buffer."""
    strokes, arrays = [], [np.empty(0)]
    for stroke in picture.strokes:
        entry = {
            key: value for key in _STYLE if (value := getattr(stroke, key)) != getattr(_PLAIN, key)
        }
        entry |= {"kind": stroke.kind, "shape": stroke.points.shape[:2]}
        arrays.append(stroke.points.ravel())
        if stroke.motion is not None:
            entry["motion"] = len(stroke.motion)
            arrays.append(stroke.motion.ravel())
        if stroke.panel is not None:
            entry["view"] = stroke.panel
        if stroke.dash != "-":
            entry["dash"] = DASHES[stroke.dash]
        if stroke.kind == "text":
            entry |= {"align": "lcr".index(stroke.side) / 2, "texts": stroke.texts}
        strokes.append(entry)
    views = [{"box": v.box, "xlim": v.xlim, "ylim": v.ylim} for v in picture.views]
    data = np.concatenate(arrays).astype("<f4").tobytes()
    return {"height": picture.height, "views": views, "strokes": strokes, "data": data}


class CanvasView(anywidget.AnyWidget):
    """One request at a time comes from the browser; each is answered by a new `frame`."""

    _esm = "\n".join((_WEB / name).read_text("utf-8") for name in _SCRIPTS)
    _css = (_WEB / "figure.css").read_text("utf-8")

    setup = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
    # These two travel only when they change.
    background = traitlets.Bytes().tag(sync=True)
    glyphs = traitlets.Dict().tag(sync=True)

    def __init__(self, figure: FigureState) -> None:
        self._figure, self._request = figure, ""
        controls = [
            asdict(control)
            | (
                {"glyph": outline(f"${control.symbol}$")}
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
            "plain": {key: getattr(_PLAIN, key) for key in _STYLE},
            "paper": colours.paper,
            "dark": IN_THE_DARK,
        }
        super().__init__(setup=setup, **self._content())
        self.on_msg(self._receive)

    def _content(self) -> dict[str, Any]:
        figure = self._figure
        picture = figure._picture
        state = {"request": self._request, "values": figure.values, "error": figure._message}
        labels = {stroke.label for stroke in picture.strokes if stroke.label.count("$") > 1}
        return {
            "frame": _encode(picture) | state,
            "background": _background(picture.height, picture.views),
            "glyphs": {label: outline(label) for label in sorted(labels)},
        }

    def _receive(self, _widget: Any, request: dict[str, Any], _buffers: Any) -> None:
        self._request = request["id"]
        self._figure._act(request["actions"])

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
        super().close()
