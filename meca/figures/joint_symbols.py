"""The planar symbols of NF EN ISO 3952, as strokes round the centre of the joint.

Points are complex numbers, in units of the symbol's size. An axis in the page is horizontal, and a
normal points up. The outer part is the housing, the cup or the plane.
"""

from typing import NamedTuple

import numpy as np


class Stroke(NamedTuple):
    """A line, or a closed outline that hides what is under it."""

    points: np.ndarray
    closed: bool = False
    fill: float = 0.0


class HalfSymbol(NamedTuple):
    """What one solid shows of a joint, and the ports where the rest of that solid may join it."""

    strokes: tuple[Stroke, ...]
    ports: tuple[complex, ...]


class Symbol(NamedTuple):
    """Both parts. `front` is the index of the one painted last."""

    outer: HalfSymbol
    inner: HalfSymbol
    front: int = 1


def _line(*points: complex) -> Stroke:
    return Stroke(np.array(points, complex))


def _arc(radius: float, start: float, end: float) -> Stroke:
    return Stroke(radius * np.exp(1j * np.radians(np.linspace(start, end, 25))))


def _disc(radius: float, fill: float = 0.0) -> Stroke:
    return Stroke(radius * np.exp(2j * np.pi * np.arange(32) / 32), True, fill)


def _box(x: float, y: float, centre: complex = 0) -> Stroke:
    return Stroke(centre + np.array([x + y * 1j, -x + y * 1j, -x - y * 1j, x - y * 1j]), True)


def _plane(level: float) -> HalfSymbol:
    foot = level * 1j
    return HalfSymbol((_line(foot - 1.6, foot + 1.6), _line(foot, foot - 1j)), (foot - 1j,))


def _shaft(*strokes: Stroke) -> HalfSymbol:
    return HalfSymbol((_line(-2.5, 2.5), *strokes), (2.5, -2.5))


def _round(*strokes: Stroke) -> HalfSymbol:
    return HalfSymbol(strokes, (0,))


_SLEEVE = HalfSymbol((_box(1.4, 0.7), _line(-0.7j, -1.5j)), (-1.5j,))
_BALL = _round(_disc(0.8))
_CUP = HalfSymbol((_arc(1.1, 140, 400), _line(-1.1j, -1.8j)), (-1.8j,))
_STOPS = (_line(-1.8 - 0.7j, -1.8 + 0.7j), _line(1.8 - 0.7j, 1.8 + 0.7j))
_THREAD = _line(*(np.linspace(-1.2, 1.2, 13) + 0.42j * np.sin(np.arange(13) * np.pi / 2)))
_FLOOR = HalfSymbol((_box(1.4, 1.4), _line(-1.4j, -2j)), (-2j,))
_CROSS = (_line(-0.8 - 0.8j, 0.8 + 0.8j), _line(-0.8 + 0.8j, 0.8 - 0.8j))


def _wedge(edge: float) -> HalfSymbol:
    outline = np.array([-edge, edge, edge + 0.6 + 1.1j, -edge - 0.6 + 1.1j])
    return HalfSymbol((Stroke(outline, True), _line(1.1j, 1.9j)), (1.9j,))


_WELD = Symbol(
    HalfSymbol((_line(-1.6, 1.6), _line(0, -1j)), (-1j,)),
    HalfSymbol((Stroke(np.array([0, 0.7, 0.7j]), True, 1.0), _line(0, 1.6j)), (1.6j,)),
)
_SPHERE = Symbol(_CUP, _BALL)
_FINGER = Symbol(_CUP, _round(_disc(0.8), _line(0.66 - 0.45j, 1.36 - 0.93j)))

SIDE = {
    "encastrement": _WELD,
    "pivot": Symbol(_SLEEVE, _shaft(*_STOPS)),
    "glissière": Symbol(_SLEEVE, _shaft(), front=0),
    "hélicoïdale": Symbol(
        _SLEEVE, HalfSymbol((_line(-2.5, -1.2), _THREAD, _line(1.2, 2.5)), (2.5, -2.5))
    ),
    "pivot glissant": Symbol(_SLEEVE, _shaft()),
    "sphérique à doigt": _FINGER,
    "sphérique": _SPHERE,
    "appui plan": Symbol(
        _plane(-0.2), HalfSymbol((_line(-1.6 + 0.2j, 1.6 + 0.2j), _line(0.2j, 1.2j)), (1.2j,))
    ),
    "sphère-cylindre": Symbol(
        HalfSymbol((_box(1.6, 0.5, -0.5j), _line(-1j, -1.8j)), (-1.8j,)), _BALL, front=0
    ),
    "cylindre-plan": Symbol(_plane(0), _wedge(0.8)),
    "sphère-plan": Symbol(_plane(-0.8), _BALL),
}
"""With the axis, or the normal, in the page."""

END = SIDE | {
    "pivot": Symbol(_round(_disc(0.8)), _round(), front=0),
    "glissière": Symbol(
        HalfSymbol((_box(0.8, 0.8), _line(-0.8j, -1.5j)), (-1.5j,)), _round(*_CROSS)
    ),
    "hélicoïdale": Symbol(_round(_disc(0.8)), _round(_arc(0.48, -90, 180))),
    "pivot glissant": Symbol(_round(_disc(0.8)), _round(_disc(0.14, 1.0))),
    "appui plan": Symbol(_FLOOR, _round(_box(0.9, 0.9))),
    "sphère-cylindre": Symbol(
        HalfSymbol((_arc(1.05, 180, 360), *_plane(-1.05).strokes), (-2.05j,)), _BALL
    ),
    "cylindre-plan": Symbol(_plane(0), _wedge(0)),
    "sphère-plan": Symbol(_FLOOR, _BALL),
}
"""Seen along the axis, or along the normal of a joint that has no axis."""

FROM_ABOVE = Symbol(_FLOOR, _round(_box(1.0, 0.3)))
"""A cylindre-plan seen along its normal."""


def _mirrored(symbol: Symbol) -> Symbol:
    strokes = tuple(s._replace(points=-s.points.conj()) for s in symbol.inner.strokes)
    return symbol._replace(inner=symbol.inner._replace(strokes=strokes))


LEFT_HANDED = _mirrored(SIDE["hélicoïdale"]), _mirrored(END["hélicoïdale"])
"""A left-hand thread, from the side and from the end."""
