"""The lines of a solid: from port to port along its own basis, and round its symbols."""

from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from meca.display.space.poses import Pose, dot, first, unit

# For each order in which to run along three axes, the share of each that is done at each corner.
_ORDERS = np.array(
    [np.vstack([[0, 0, 0], np.eye(3)[[*p]].cumsum(0)]) for p in permutations(range(3))]
)


class Stop(NamedTuple):
    """What a solid must reach: a symbol, or a point. A port is a place and a way out of it."""

    centre: np.ndarray
    ports: list[tuple[np.ndarray, np.ndarray]]


def wires(pose: Pose, stops: list[Stop], obstacles: list[np.ndarray], size: float) -> list[list]:
    """The corners of the shortest set of lines that joins the stops."""

    def seen(place: np.ndarray) -> np.ndarray:
        return first(pose.local(place - pose.origin)) / size

    if len(stops) < 2:
        return []
    centres = np.array([seen(stop.centre) for stop in stops])
    avoided = np.array([seen(place) for place in obstacles])
    ports = [[(seen(at), first(pose.local(way))) for at, way in stop.ports] for stop in stops]
    distances = np.linalg.norm(centres[:, None] - centres, axis=-1).round(6)
    joined, left, found = [0], list(range(1, len(stops))), []
    while left:
        i, j = min(product(joined, left), key=lambda pair: distances[pair])
        pairs = list(product(range(len(ports[i])), range(len(ports[j]))))
        costs = np.array([_costs(ports[i][a], ports[j][b], avoided) for a, b in pairs])
        pair, order = divmod(int(costs.round(6).argmin()), len(_ORDERS))
        start, end = stops[i].ports[pairs[pair][0]][0], stops[j].ports[pairs[pair][1]][0]
        run = pose.local(end - start)
        found.append([start + pose.vector(run * share) for share in _ORDERS[order]])
        joined.append(j)
        left.remove(j)
    return found


def _costs(start: tuple, end: tuple, avoided: np.ndarray) -> np.ndarray:
    """For each order: the length, plus what bends, turning back and near symbols are worth."""
    corners = start[0] + _ORDERS * (end[0] - start[0])
    legs = np.diff(corners, axis=1)
    offsets = avoided[:, None, None] - corners[:, :-1]
    shares = (dot(offsets, legs) / np.maximum(dot(legs, legs), 1e-12)).clip(0, 1)
    gaps = np.linalg.norm(offsets - shares * legs, axis=-1).min(axis=2)
    costs = abs(legs).sum(axis=(1, 2)) + (20 * (gaps < 1.1) + 1 / (1 + gaps)).sum(axis=0)
    for k, route in enumerate(legs):
        ways = unit(np.array([way for way in (start[1], *route, -end[1]) if abs(way).max() > 1e-6]))
        cosines = dot(ways[1:], ways[:-1]) if len(ways) else ways
        costs[k] += 0.5 * (cosines < 0.9).sum() + 10 * (cosines < -0.9).sum()
    return costs
