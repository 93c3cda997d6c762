"""The lines of a solid: from port to port along its own basis, and round its symbols."""

from itertools import combinations, pairwise, permutations, product

import numpy as np

from meca.figures.joint_layout import Terminal
from meca.figures.poses import Triad, dot, first, unit

# For each order in which to run along three axes, the share of each that is done at each corner.
_ORDERS = np.array(
    [np.vstack([[0, 0, 0], np.eye(3)[[*p]].cumsum(0)]) for p in permutations(range(3))]
)


def wires(
    pose: Triad, ends: list[Terminal], obstacles: list[np.ndarray], size: float
) -> list[list]:
    """The corners of the shortest set of lines that joins the ends."""

    def seen(place: np.ndarray) -> np.ndarray:
        return first(pose.local(place - pose.origin)) / size

    centres = np.array([seen(end.centre) for end in ends])
    avoided = np.array([seen(place) for place in obstacles])
    distances = np.linalg.norm(centres[:, None] - centres, axis=-1).round(6)
    joined = [min(combinations(range(len(ends)), 2), key=distances.__getitem__)[0]]
    found: list[list[np.ndarray]] = []
    while left := [k for k in range(len(ends)) if k not in joined]:
        i, j = min(product(joined, left), key=distances.__getitem__)
        starts = list(ends[i].ports)
        for one, other in (leg for corners in found for leg in pairwise(corners)):
            run = seen(other) - seen(one)  # a branch may leave a line where it is nearest
            if run @ run > 1e-9:
                share = np.clip((centres[j] - seen(one)) @ run / (run @ run), 0, 1)
                starts.append((one + share * (other - one), np.zeros((1, 3))))
        here, there = (
            np.array([(seen(at), first(pose.local(way))) for at, way in ports])
            for ports in (starts, ends[j].ports)
        )
        costs = _costs(here[:, None, None], there[:, None], avoided).round(6)
        a, b, order = np.unravel_index(costs.argmin(), costs.shape)
        start, run = starts[a][0], pose.local(ends[j].ports[b][0] - starts[a][0])
        found.append([start + pose.vector(run * share) for share in _ORDERS[order]])
        joined.append(j)
    return found


def _costs(start: np.ndarray, end: np.ndarray, avoided: np.ndarray) -> np.ndarray:
    """By start, end and order: the length, plus what bends, U-turns and near symbols are worth."""
    corners = start[..., :1, :] + _ORDERS * (end - start)[..., :1, :]
    legs = np.diff(corners, axis=-2)
    offsets = avoided.reshape(-1, 1, 1, 1, 1, 3) - corners[..., :-1, :]
    shares = (dot(offsets, legs) / np.maximum(dot(legs, legs), 1e-12)).clip(0, 1)
    gaps = np.linalg.norm(offsets - shares * legs, axis=-1).min(axis=-1)
    costs = abs(legs).sum(axis=(-1, -2)) + (20 * (gaps < 1.1) + 1 / (1 + gaps)).sum(axis=0)
    heading = start[..., 1, :]
    for way in (*np.moveaxis(unit(legs * (abs(legs) > 1e-6)), -2, 0), -end[..., 1, :]):
        turning, cosine = heading.any(axis=-1) & way.any(axis=-1), dot(heading, way)[..., 0]
        costs += turning * (0.5 * (cosine < 0.9) + 10 * (cosine < -0.9))
        heading = np.where(way.any(axis=-1, keepdims=True), way, heading)
    return costs
