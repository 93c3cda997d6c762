"""The symbols of the joints as things in space, in units of the symbol's size.

Each half has a right-handed basis (u, v, w) at the joint's centre: u is along the axis, and v
points to the rest of its solid. A guide reaches from `low` to `high`, given along u and w.
"""

from typing import Literal, NamedTuple

import numpy as np

_U, _V, _W = np.eye(3)
_LENGTH, _BORE, _BALL, _CUP, _MOUTH = 1.15, 0.62, 0.78, 1.05, 0.55


class Primitive(NamedTuple):
    """A line or a face through points, a cylinder between two, or a ball round one.

    A facet has no outline and a bead is solid. A bowl and a gutter are silhouettes.
    """

    kind: Literal["line", "edge", "face", "facet", "cylinder", "ball", "bowl", "gutter", "bead"]
    points: np.ndarray
    radius: float = 0


class HalfShape(NamedTuple):
    """What one solid shows of a joint, and its ports: each is a place and a way out."""

    primitives: list[Primitive]
    ports: list[tuple[np.ndarray, np.ndarray]]


def _line(*points: np.ndarray) -> Primitive:
    return Primitive("line", np.array(points))


def _stemmed(
    start: float, end: float, *primitives: Primitive, at: np.ndarray = 0 * _U
) -> HalfShape:
    return HalfShape([*primitives, _line(at + start * _V, at + end * _V)], [(at + end * _V, _V)])


def _around(first: np.ndarray, second: np.ndarray, angles: np.ndarray) -> np.ndarray:
    return np.outer(np.cos(angles), first) + np.outer(np.sin(angles), second)


def _prism(section: np.ndarray, low: float, high: float) -> list[Primitive]:
    near, far = section + low * _U, section + high * _U
    sides = [np.array([near[k - 1], near[k], far[k], far[k - 1]]) for k in range(len(section))]
    return [Primitive("face", points) for points in (near, far, *sides)]


def sleeve() -> HalfShape:
    """The housing of a pivot or of a pivot glissant."""
    return _stemmed(_BORE, 1.6, Primitive("cylinder", np.outer([-_LENGTH, _LENGTH], _U), _BORE))


def nut(left_handed: bool) -> HalfShape:
    """A sleeve with a thread, of which only the near side shows."""
    share = np.linspace(-1, 1, 49)
    turns = 2 * np.pi * share * (-1 if left_handed else 1)
    thread = 1.03 * _BORE * _around(_V, _W, turns) + np.outer(0.92 * _LENGTH * share, _U)
    return sleeve()._replace(primitives=[*sleeve().primitives, Primitive("edge", thread)])


def box() -> HalfShape:
    """The housing of a glissière, with a cross on each end."""
    section = 0.58 * np.array([_V + _W, _V - _W, -_V - _W, _W - _V])
    crosses = [
        Primitive("edge", section[k::2] + u * _U) for k in (0, 1) for u in (-_LENGTH, _LENGTH)
    ]
    return _stemmed(0.58, 1.6, *_prism(section, -_LENGTH, _LENGTH), *crosses)


def shaft(low: np.ndarray, high: np.ndarray) -> HalfShape:
    """A guide: the line that runs through a housing."""
    start, end = low[0] * _U, high[0] * _U
    return HalfShape([_line(start, end)], [(end, _U), (start, -_U)])


def stopped_shaft() -> HalfShape:
    """The shaft of a pivot, with a stop at each end of the housing."""
    bare = shaft(-2.3 * _U, 2.3 * _U)
    stops = [_line(u * _U - 0.6 * _V, u * _U + 0.6 * _V) for u in (-1.65, 1.65)]
    return bare._replace(primitives=bare.primitives + stops)


def ball() -> HalfShape:
    """The inner half of the four joints that have a sphere."""
    return _stemmed(_BALL, 1.8, Primitive("ball", np.zeros((1, 3)), _BALL))


def finger() -> HalfShape:
    """A ball's finger, along v."""
    return HalfShape([_line(_BALL * _V, 1.55 * _V)], [])


def cup() -> HalfShape:
    """A hollow sphere, open away from its stem."""
    rim = np.sqrt(_CUP**2 - _MOUTH**2) * _around(_U, _W, np.linspace(0, 2 * np.pi, 33))
    bowl = Primitive("bowl", np.outer([0, -_MOUTH], _V), _CUP)
    return _stemmed(_CUP, 1.8, bowl, Primitive("edge", rim - _MOUTH * _V))


def slotted_cup() -> HalfShape:
    """A cup with a slot in the plane (u, v), on the side of u."""
    side = _CUP * _around(_U, _V, np.linspace(-0.55, 0.8, 9))
    slot = np.vstack([side + 0.17 * _W, side[::-1] - 0.17 * _W])
    return cup()._replace(primitives=[*cup().primitives, Primitive("edge", slot)])


def gutter(low: np.ndarray, high: np.ndarray) -> HalfShape:
    """A guide: the half cylinder in which a ball lies."""
    radius, start, end = 1.08 * _BALL, low[0] * _U, high[0] * _U
    section = radius * _around(_W, _V, np.linspace(0, np.pi, 9))
    edge = Primitive("edge", np.vstack([section + start, section[::-1] + end, section[:1] + start]))
    outline = Primitive("gutter", np.array([start, end, start + radius * _V]), 1.02 * radius)
    facets = []
    for k, chord in enumerate(0.04 * np.diff(section, axis=0)):  # they overlap, or seams would show
        one, other = section[k] - chord * (k > 0), section[k + 1] + chord * (k < 7)
        corners = np.array([one + start, other + start, other + end, one + end])
        facets.append(Primitive("facet", corners))
    return _stemmed(radius, 1.8, *facets, edge, outline, at=(start + end) / 2)


def plane(low: np.ndarray, high: np.ndarray, level: float) -> HalfShape:
    """A guide: a rectangle across v, at that `level`."""
    corners = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])]
    face = np.array([(u, level, w) for u, w in corners])
    return _stemmed(level, level + 1.9, Primitive("face", face), at=face.mean(axis=0) - level * _V)


def floor(low: np.ndarray, high: np.ndarray, kind: str) -> HalfShape:
    """The plane of a joint, where the other half touches it."""
    return plane(low, high, {"sphère-plan": _BALL, "appui plan": 0.16}.get(kind, 0))


def pad() -> HalfShape:
    """The smaller plane of an appui plan."""
    return plane(-np.ones(2), np.ones(2), 0.16)


def wedge() -> HalfShape:
    """A prism on its edge, which is the line of contact of a cylindre-plan."""
    return _stemmed(1, 2, *_prism(np.array([0.01 * _V, _V + 0.5 * _W, _V - 0.5 * _W]), -1.1, 1.1))


def bar() -> HalfShape:
    """The outer half of an encastrement."""
    return _stemmed(0, 1.3, _line(-1.4 * _U, 1.4 * _U))


def weld() -> HalfShape:
    """The inner half of an encastrement, with its bead."""
    bead = (Primitive("bead", 0.55 * np.array([way, _V, -way])) for way in (_U, 0.6 * _W))
    return _stemmed(0, 1.8, *bead)


def hatch() -> HalfShape:
    """The sign of the ground, at the end of a stem."""
    feet = np.outer(np.linspace(-0.55, 0.9, 5), _U) + 0.5 * _V
    strokes = np.stack([feet, feet - 0.35 * _U + 0.5 * _V, feet * np.nan], axis=1).reshape(-1, 3)
    return _stemmed(0, 0.5, _line(0.5 * _V - 0.9 * _U, feet[-1]), Primitive("edge", strokes))
