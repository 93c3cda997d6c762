"""An oracle that shares no code with meca: random chains as numpy clouds of point masses."""

import numpy as np
import sympy as sp
from scipy.spatial.transform import Rotation

import meca

STEP = 1e-3


def rate(function, time):
    """A five-point derivative."""
    near = function(time + STEP) - function(time - STEP)
    far = function(time + 2 * STEP) - function(time - 2 * STEP)
    return (8 * near - far) / (12 * STEP)


def vector(frame, components):
    return sum(float(c) * u for c, u in zip(components, (frame.x, frame.y, frame.z), strict=True))


class Chain:
    """Solids in series, each turning about or sliding along an axis of the one before."""

    def __init__(self, seed, size=2):
        draw = np.random.default_rng(seed)
        self.ground = frame = meca.Frame("0")
        self.links, self.solids, self.laws = [], [], {}
        for k in range(1, size + 1):
            turns, axis = draw.random() < 0.75, int(draw.integers(3))
            offset, law = draw.integers(-2, 3, 3), draw.uniform(-1, 1, 3)
            masses, places = draw.uniform(0.5, 2, 5), draw.uniform(-1, 1, (5, 3))
            q, unit = meca.variables(f"q_{k}"), (frame.x, frame.y, frame.z)[axis]
            if turns:
                frame = frame.rotated(
                    str(k), q, unit, at=frame.point(f"O{k}", vector(frame, offset))
                )
            else:
                frame = frame.translated(str(k), vector(frame, offset) + q * unit)
            self.laws[q] = np.polynomial.Polynomial(law)
            self.links.append((turns, axis, offset, self.laws[q], masses, places))
            self.solids.append(meca.Solid(str(k), frame, _inertia(frame, masses, places, k % 2)))

    def pose(self, index, time):
        """The rotation matrix and origin of a solid."""
        turn, origin = np.eye(3), np.zeros(3)
        for turns, axis, offset, law, _, _ in self.links[: index + 1]:
            move = law(time) * np.eye(3)[axis]
            origin = origin + turn @ (offset if turns else offset + move)
            turn = turn @ Rotation.from_rotvec(move).as_matrix() if turns else turn
        return turn, origin

    @property
    def masses(self):
        return np.concatenate([link[4] for link in self.links])

    def places(self, time):
        poses = (self.pose(k, time) for k in range(len(self.links)))
        pairs = zip(poses, self.links, strict=True)
        return np.concatenate([origin + link[5] @ turn.T for (turn, origin), link in pairs])

    def value(self, result, time):
        """One of meca's results as numbers, a vector being projected on the ground."""
        values = {
            q.diff(meca.t, n): law.deriv(n)(time) for q, law in self.laws.items() for n in range(3)
        }
        result = (
            result.to_matrix(self.ground) if hasattr(result, "to_matrix") else sp.Matrix([result])
        )
        return np.array(result.xreplace({k: sp.Float(v) for k, v in values.items()}), float).ravel()


def _inertia(frame, masses, places, at_origin):
    centre = masses @ places / masses.sum()
    x, y, z = (places if at_origin else places - centre).T
    terms = [y * y + z * z, x * x + z * z, x * x + y * y, y * z, x * z, x * y]
    return meca.Inertia(
        masses.sum(),
        frame.point(f"G{frame.name}", vector(frame, centre)),
        frame,
        **{name: masses @ term for name, term in zip("ABCDEF", terms, strict=True)},
        at=frame.origin if at_origin else None,
    )
