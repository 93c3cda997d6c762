"""A picture for the browser: what ``web/canvas.js`` decodes."""

from typing import Any

import numpy as np

from meca.display.marks import DASHES, Mark
from meca.display.panels import Plot
from meca.display.render.composition import Handle, Picture
from meca.display.render.layout import View
from meca.display.tables import plain

_STYLE = ("colour", "width", "opacity", "fill", "opaque", "closed", "trail", "label", "curve")
_SERIES = ("points", "motion", "depth", "gaps")
PLAIN = {key: getattr(Mark("path", None, np.empty(0)), key) for key in _STYLE}


def encode(picture: Picture) -> tuple[dict[str, Any], bytes]:
    """Strokes as their departures from the plain style, and their numbers in one float32 buffer."""
    arrays = [np.empty(0)]

    def stored(array: np.ndarray) -> tuple[int, int]:
        arrays.append(array.ravel())
        return len(array), array.size

    strokes = []
    for stroke in picture.strokes:
        fields = vars(stroke)
        entry = {key: fields[key] for key, usual in PLAIN.items() if fields[key] != usual}
        entry["kind"] = stroke.kind
        entry["series"] = {key: stored(fields[key]) for key in _SERIES if fields[key] is not None}
        if stroke.panel is not None:
            entry["view"] = stroke.panel
        if stroke.dash != "-":
            entry["dash"] = DASHES[stroke.dash]
        if stroke.kind == "text":
            entry |= {"align": "lcr".index(stroke.side) / 2, "texts": stroke.texts}
        if stroke.reading is not None:
            entry["reading"] = plain(stroke.reading)
        strokes.append(entry)
    handles = [
        _handle(handle) | {"series": {"points": stored(handle.pixels(handle.mark))}}
        for handle in picture.handles
    ]
    views = [_view(view) for view in picture.views]
    frame = {"height": picture.height, "views": views, "strokes": strokes, "handles": handles}
    return frame, np.concatenate(arrays, dtype="<f4").tobytes()


def _view(view: View) -> dict[str, Any]:
    entry: dict[str, Any] = {"box": view.box, "xlim": view.xlim, "ylim": view.ylim}
    if view.camera:
        entry["camera"] = view.camera.azimuth, view.camera.elevation
    return entry


def _handle(handle: Handle) -> dict[str, Any]:
    mark = handle.mark
    entry: dict[str, Any] = {"name": handle.name, "controls": mark.drag, "colour": mark.colour}
    entry |= {"radius": mark.width} if mark.kind == "dot" else {}
    return entry | ({"box": handle.view.box} if mark.kind == "cursor" else {})


def panel_setup(view: View) -> dict[str, Any]:
    """What never changes in a panel: the names of a plot's axes, or the views along a scene's."""
    if isinstance(view.panel, Plot):
        return {"labels": [plain(view.panel._xlabel), plain(view.panel._ylabel)]}
    if view.camera:
        names = zip(view.panel._names, "xyz", strict=False)  # type: ignore[attr-defined]
        return {"axes": [(name, view.camera.along(axis)) for name, axis in names]}
    return {}
