"""A picture for the browser: what ``web/canvas.js`` decodes."""

import json
from typing import Any

import numpy as np

from meca.figures.marks import DASHES, Mark
from meca.figures.panels import Plot
from meca.figures.render.composition import Handle, Picture
from meca.figures.render.layout import Viewport
from meca.figures.render.recall import Recall
from meca.figures.tables import plain

_STYLE = ("colour", "width", "opacity", "fill", "opaque", "closed", "trail", "label", "curve")
_SERIES = ("points", "motion", "depth", "gaps")
PLAIN = {key: getattr(Mark("path", None, np.empty(0)), key) for key in _STYLE}


_JSON = json.JSONEncoder(separators=(",", ":"), default=float).encode


def encode(picture: Picture, recall: Recall) -> dict[str, str | bytes]:
    """One JSON text, which the widgets' code need not walk through, and one buffer."""
    strokes = [recall(stroke, _stroke, stroke) for stroke in picture.strokes]
    places = [_packed(points=handle.pixels(handle.mark)) for handle in picture.handles]
    handles = [
        _handle(handle) | {"series": series}
        for handle, (series, _) in zip(picture.handles, places, strict=True)
    ]
    views = [_view(view) for view in picture.views]
    head = _JSON({**picture.size._asdict(), "views": views, "handles": handles})
    return {
        "json": f'{head[:-1]},"strokes":[{",".join(text for text, _ in strokes)}]}}',
        "data": b"".join(data for _, data in (*strokes, *places)),
    }


def _packed(**arrays: np.ndarray) -> tuple[dict[str, Any], bytes]:
    """By name, each array's rows, its size and the bytes of a number; and the numbers.

    Many points near the page go as sixteenths of a pixel, the least of which stands for NaN.
    """
    series, data = {}, b""
    for name, array in arrays.items():
        many = name == "points" and array.size > 16
        if many and np.fmax.reduce(np.abs(array), axis=None, initial=0) < 2047:
            numbers = np.fmax(np.rint(16 * array), -32768).astype("<i2")
        else:
            numbers = array.astype("<f4")
        series[name] = len(array), array.size, numbers.itemsize
        data += numbers.tobytes()
    return series, data


def _stroke(stroke: Mark) -> tuple[str, bytes]:
    """Its departures from the plain style, and its numbers."""
    fields = vars(stroke)
    entry = {key: fields[key] for key, usual in PLAIN.items() if fields[key] != usual}
    series, data = _packed(**{key: fields[key] for key in _SERIES if fields[key] is not None})
    entry |= {"kind": stroke.kind, "series": series}
    if stroke.panel is not None:
        entry["view"] = stroke.panel
    if stroke.dash != "-":
        entry["dash"] = DASHES[stroke.dash]
    if stroke.kind == "text":
        entry |= {"align": "lcr".index(stroke.side) / 2, "texts": stroke.texts}
    if stroke.reading is not None:
        entry["reading"] = plain(stroke.reading)
    return _JSON(entry), data


def _view(view: Viewport) -> dict[str, Any]:
    entry: dict[str, Any] = {"box": view.box, "xlim": view.xlim, "ylim": view.ylim}
    if view.camera:
        entry["camera"] = view.camera.azimuth, view.camera.elevation
    return entry


def _handle(handle: Handle) -> dict[str, Any]:
    mark = handle.mark
    entry: dict[str, Any] = {"name": handle.name, "controls": mark.drag, "colour": mark.colour}
    entry |= {"radius": mark.width} if mark.kind == "dot" else {}
    return entry | ({"box": handle.view.box} if mark.kind == "cursor" else {})


def panel_setup(view: Viewport) -> dict[str, Any]:
    """What never changes in a panel: the names of a plot's axes, or the views along a scene's."""
    if isinstance(view.panel, Plot):
        return {"labels": [plain(view.panel._xlabel), plain(view.panel._ylabel)]}
    if view.camera:
        return {"axes": view.camera.views(view.panel._names)}  # type: ignore[attr-defined]
    return {}
