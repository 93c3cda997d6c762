"""The size of a mechanism's symbols, and where they stand so as not to overlap.

A symbol moves only where its joint stays the same: along its axis, or anywhere for a glissière.
"""

from itertools import combinations, count
from typing import Any, NamedTuple

import numpy as np

from meca.figures.poses import dot, first

_MOVABLE = ("pivot", "pivot glissant", "hélicoïdale", "glissière")
_SMALLEST = 0.55  # of the usual size: below it, symbols move rather than shrink
_ARM, _NEST = 3.2, 4.2  # in sizes: from concurrent axes' point to the first symbols, and the next


class Unplaced(NamedTuple):
    """A joint before its symbol is placed."""

    kind: str
    centre: np.ndarray
    ways: list[np.ndarray]  # where it may move, the better first
    depth: int  # how far its solids are from the ground, in joints


def _reach(one: Unplaced, other: Unplaced) -> float:
    """The distance, in sizes, from which two symbols cannot touch."""
    radii = {"sphérique": 1.2, "sphérique à doigt": 1.6, "encastrement": 1.5}
    return sum(1.8 if s.kind in _MOVABLE else radii.get(s.kind, 2.9) for s in (one, other))


def _distances(one: np.ndarray, other: np.ndarray) -> tuple[float, float]:
    """The least and the greatest, over the instants."""
    lengths = np.linalg.norm(one - other, axis=1)
    return np.fmin.reduce(lengths, initial=np.inf), np.fmax.reduce(lengths, initial=0)


def fitting_size(spots: list[Unplaced], usual: float) -> float:
    """The `usual` size, or less if joints come close."""
    size = usual
    for one, other in combinations(spots, 2):
        room = _distances(one.centre, other.centre)[0] / _reach(one, other)
        if room > usual * (_SMALLEST if one.ways or other.ways else 0.1):
            size = min(size, room)
        elif room > usual * 0.01:  # so that the size does not jump as they come closer
            size = min(size, usual * (_SMALLEST if one.ways or other.ways else 0.1))
    return size


def concurrent(spots: list[Unplaced], spot: Unplaced, size: float) -> list[Unplaced]:
    """The pivots whose axes cross at this one's centre, as in a wrist or a Cardan joint."""
    if spot.kind != "pivot" or not spot.ways:
        return []
    pivots = (other for other in spots if other.kind == "pivot" and other.ways)
    group = [other for other in pivots if _distances(other.centre, spot.centre)[1] < 1e-4 * size]
    parallel = (abs(first(dot(other.ways[0], spot.ways[0]))) > 1 - 1e-9 for other in group)
    return [] if all(parallel) else group


def centres(spots: list[Unplaced], size: float, chosen: dict[Any, Any]) -> list[np.ndarray]:
    """Where each symbol stands. `chosen` keeps the ways taken, from one drawing to the next."""
    placed: dict[int, np.ndarray] = {}

    def rank(k: int) -> tuple[bool, bool, int]:
        return bool(spots[k].ways), spots[k].kind == "glissière", -spots[k].depth

    for k in sorted(range(len(spots)), key=rank):
        spot = spots[k]
        placed[k] = spot.centre.copy()  # two joints may share a point, but not a place
        others = [(at, size * _reach(spot, spots[j])) for j, at in placed.items() if j != k]
        start = _nested(spot, concurrent(spots, spot, size))
        for distance in count(start, 0.25) if spot.ways else ():
            options = [spot.centre + distance * size * way for way in spot.ways]
            rooms = [[_distances(o, at)[0] / need for at, need in others] for o in options]
            free = [n for n, room in enumerate(rooms) if min(room, default=1) > 1 - 1e-9]
            if free and distance:
                crowding = [sum(1 / r**2 for r in room) for room in rooms]
                best = min(free, key=lambda n: crowding[n] * (1 + 0.25 * n))
                chosen[k] = chosen[k] if chosen.get(k) in free else best
                placed[k] = options[chosen[k]]
            if free:
                break
    return [placed[k] for k in range(len(spots))]


def _nested(spot: Unplaced, group: list[Unplaced]) -> float:
    """Concurrent pivots stand like gimbals: the nearer the ground, the further out."""
    depths = [other.depth for other in group]
    if not depths:
        return 0
    inner = _ARM if depths.count(max(depths)) > 1 else 0
    return inner + _NEST * len({depth for depth in depths if depth > spot.depth})
