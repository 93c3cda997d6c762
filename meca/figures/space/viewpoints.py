"""The pose and the view in which a diagram cannot mislead: no two directions fall on one line."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
from sympy.physics.vector import Point

from meca.figures.camera import Camera
from meca.figures.poses import Positions, first, unit
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.symbolic.substitution import Values

_APART = np.sin(np.radians(16))  # two lines that open this much are seen as two
_SQUARE = np.sin(np.radians(40))  # and this much, as a right angle in perspective
_SHORTEST = 0.55  # the share of a unit vector that must be left on the page
_AZIMUTHS = (*range(20, 71, 5), *range(110, 161, 10), *range(-70, -19, 10))
_ELEVATIONS = (20, 15, 25, 30, 35)
_OPENINGS = np.radians([30, 20, 40, 50, 60])
_MOST_POSES = 256


def cameras(up: str, elevation: float | None = None) -> list[Camera]:
    """The eyes worth trying: above the horizon, and well off the ground's axes."""
    heights = _ELEVATIONS if elevation is None else [elevation]
    return [Camera(up, azimuth, height) for height in heights for azimuth in _AZIMUTHS]


def openings(count: int) -> np.ndarray:
    """Poses to try for `count` angles, one row an angle. All are positive and acute."""
    if len(_OPENINGS) ** count <= _MOST_POSES:
        return np.array(list(product(_OPENINGS, repeat=count))).T
    return np.random.default_rng(0).choice(_OPENINGS, (count, _MOST_POSES))


def unit_vectors(frames: Iterable[Frame], read: Positions) -> np.ndarray:
    """Those of the frames and of the bases that they come from, each once: (poses, vectors, 3)."""
    bases = dict.fromkeys(base for frame in frames for base in vectors.lineage(frame))
    units = {vectors._oldest((base, k)): (base, k) for base in bases for k in range(3)}
    found = [read.pose(base).basis[:, k] for base, k in units.values()]
    return np.stack(np.broadcast_arrays(*found), axis=1)


def confusion(units: np.ndarray, eyes: Sequence[Camera]) -> np.ndarray:
    """How misleading each pose is from each eye, as (poses, eyes). It is 0 when all is clear.

    Two vectors may share a line of the page only if they are parallel in every pose.
    """
    one, other = np.triu_indices(units.shape[1], 1)
    sines = np.linalg.norm(np.cross(units[:, one], units[:, other]), axis=-1)
    wanted = np.minimum(np.fmax.reduce(sines), _APART)
    wanted[np.fmin.reduce(sines) > 1 - 1e-9] = _SQUARE
    costs = []
    for eye in eyes:  # all at once would take tens of MB, which a browser never gives back
        flat = units @ (eye.rows[0] + 1j * eye.rows[1])
        lengths = np.maximum(abs(flat), 1e-9)
        ways = flat / lengths
        seen = abs((ways[:, one] * ways[:, other].conj()).imag)
        merged = np.maximum(wanted - seen, 0) / np.maximum(wanted, _APART)
        end_on = np.maximum(1 - lengths / _SHORTEST, 0)
        costs.append((merged**2).sum(axis=-1) + (end_on**2).sum(axis=-1))
    return np.nan_to_num(np.transpose(costs), nan=np.inf)


def _oddness(eyes: Sequence[Camera]) -> np.ndarray:
    return np.array([abs(eye.azimuth - 45) / 150 + abs(eye.elevation - 20) / 100 for eye in eyes])


def _squeezing(places: Sequence[np.ndarray], eyes: Sequence[Camera]) -> np.ndarray:
    """How much each eye foreshortens the distances between places, as (poses, eyes)."""
    points = np.stack(np.broadcast_arrays(*places), axis=1)
    one, other = np.triu_indices(len(places), 1)
    depths = unit(points[:, one] - points[:, other]) @ np.array([eye.rows[2] for eye in eyes]).T
    return np.nan_to_num(depths**4).sum(axis=1) * 6 / len(places)


def clearest_pose(
    frames: Sequence[Frame], points: Sequence[Point], poses: Values, eyes: Sequence[Camera]
) -> Values:
    """Of values that are arrays over some poses, those that are clearest from their best eye.

    The `frames` start with the ground. Of two poses that are as clear, the earlier is taken.
    """
    read = Positions(frames[0], range(3), {}, poses)
    costs = 20 * confusion(unit_vectors(frames, read), eyes) + _oddness(eyes)
    costs = (costs + _squeezing([*map(read, points)], eyes)).min(axis=1)
    best = (costs + np.linspace(0, 0.1, len(costs))).argmin()
    return {key: value[best] if np.ndim(value) else value for key, value in poses.items()}


def clearest_view(
    eyes: Sequence[Camera], units: np.ndarray, centres: list, points: list, size: float
) -> Camera:
    """The eye from which the directions of the first pose, and the symbols, stand apart."""
    places = [first(place)[None] for place in (*centres, *points)]
    flat = np.array([eye.sees(np.vstack(places[: len(centres)]))[:, :2] / size for eye in eyes])
    apart = np.linalg.norm(flat[:, :, None] - flat[:, None], axis=-1)
    crowding = np.exp(-((apart / 4) ** 2)).sum(axis=(1, 2))
    costs = 20 * confusion(first(units)[None], eyes)[0] + crowding + _oddness(eyes)
    return eyes[int((costs + _squeezing(places, eyes)[0]).argmin())]
