"""A balancing weight: a point mass added to a rotor, or drilled out of it."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from meca.balancing import _checks, _text
from meca.balancing._doubts import warn
from meca.errors import MecaError


@dataclass(frozen=True)
class Weight:
    """A mass (kg; negative for a hole) at an angle (rad, from x₁ towards y₁), a radius and a z (m).

    The angle is kept in [0, 2π). A weight found with trial masses has no radius or z: it goes
    where the trial mass was. One found from readings carries its standard errors.

    >>> print(Weight(0.040, -math.pi / 2, radius=0.2, z=0.08))
    Ajouter 40 g à 270°, au rayon 200 mm, dans le plan z = 80 mm
    """

    mass: float
    angle: float
    radius: float | None = None
    z: float | None = None
    mass_error: float | None = field(default=None, kw_only=True)
    angle_error: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        angle = _checks.real(self.angle, "l’angle de la masselotte")
        if angle.is_integer() and math.tau < abs(angle) <= 360:
            warn(
                f"L’angle {angle:.0f} de la masselotte est lu en radians. "
                f"Si ce sont des degrés, écrivez numpy.radians({angle:.0f})."
            )
        # The remainder of a tiny negative angle rounds to 2π, hence the second one.
        values = {
            "mass": _checks.real(self.mass, "la masse de la masselotte") + 0.0,
            "angle": angle % math.tau % math.tau,
        }
        if self.radius is not None:
            values["radius"] = _checks.positive(self.radius, "le rayon de la masselotte")
        if self.z is not None:
            values["z"] = _checks.real(self.z, "la cote z de la masselotte")
        for name in ("mass_error", "angle_error"):
            if (error := getattr(self, name)) is not None:
                values[name] = _checks.positive(error, "l’incertitude-type", or_zero=True)
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def rounded(self, step: float = 0.005) -> "Weight":
        """Return the nearest weight sold in multiples of `step` (kg), at the same place.

        >>> Weight(0.03945, 1.0).rounded().mass
        0.04
        """
        step = _checks.positive(step, "le pas des masselottes")
        return Weight(round(self.mass / step) * step, self.angle, self.radius, self.z)

    def split(self, positions: int | Sequence[float]) -> "Weights":
        """Share this weight between the two neighbouring fixed positions, with the same effect.

        `positions` is a number of evenly spaced spokes or holes, the first at angle 0, or their
        angles in radians. A weight that falls on a position comes back alone.

        >>> [round(part.mass, 4) for part in Weight(0.010, math.radians(30)).split(4)]
        [0.0087, 0.005]
        """
        given = _checks.numbers(positions, "les positions")
        if not given.ndim:
            count = _checks.whole(positions, "le nombre de positions", 1, 100_000)
            given = np.arange(count) * math.tau / count
        elif given.ndim > 1 or not given.size or np.abs(given).max() > 2 * math.tau:
            raise MecaError(
                "Les positions doivent être une liste d’angles en radians. "
                "S’ils sont en degrés, convertissez-les avec numpy.radians."
            )
        whole = replace(self, mass_error=None, angle_error=None)
        ahead, behind = (given - self.angle) % math.tau, (self.angle - given) % math.tau
        gaps = np.minimum(ahead, behind)
        if gaps.min() < 1e-9 or self.mass == 0:
            return Weights([replace(whole, angle=given[gaps.argmin()])])
        before, after = given[behind.argmin()], given[ahead.argmin()]
        opening = ahead.min() + behind.min()
        if opening > math.pi - 1e-9:
            raise MecaError(
                f"Les positions qui encadrent {_text.direction(self.angle)} sont écartées de 180° "
                "ou plus : deux masses ne peuvent pas y produire cette correction. "
                "Ajoutez une position entre elles."
            )
        scale = self.mass / math.sin(opening)
        return Weights(
            replace(whole, mass=scale * math.sin(gap), angle=angle)
            for angle, gap in ((before, ahead.min()), (after, behind.min()))
        )

    def __str__(self) -> str:
        error = None if self.mass_error is None else self.mass_error * 1e3
        mass = _text.quantity(abs(self.mass) * 1e3, "g", error)
        verb = "Retirer" if self.mass < 0 else "Ajouter"
        parts = [f"{verb} {mass} à {_text.direction(self.angle, self.angle_error)}"]
        if abs(self.mass) < 1e-12:
            parts = ["Ne rien ajouter"]
        elif self.radius is not None:
            parts.append(f"au rayon {_text.quantity(self.radius * 1e3, 'mm')}")
        if self.z is not None:
            parts.append(f"dans le plan z = {_text.quantity(self.z * 1e3, 'mm')}")
        noisy = self.mass_error is not None and 1e-12 < abs(self.mass) < 3 * self.mass_error
        return ", ".join(parts) + " (masse à peine distincte du bruit, angle peu fiable)" * noisy

    def __repr__(self) -> str:
        fields = (f"{name}={value:.6g}" for name, value in vars(self).items() if value is not None)
        return f"Weight({', '.join(fields)})"

    def _repr_markdown_(self) -> str:
        return f"{self}."


class Weights(tuple[Weight, ...]):
    """A tuple of weights that a notebook shows as a list of instructions."""

    def _repr_markdown_(self) -> str:
        lines = "\n".join(f"{rank}. {weight}." for rank, weight in enumerate(self, start=1))
        if any(weight.mass_error for weight in self):
            lines += "\n\nLes ± sont des incertitudes-types."
        return lines


def cancelling(unbalance: complex, radius: float, z: float, remove: bool) -> Weight:
    """Return the weight that cancels an unbalance in kg·m."""
    mass = abs(unbalance) / radius
    angle = cmath.phase(unbalance if remove else -unbalance) if unbalance else 0.0
    return Weight(-mass if remove else mass, angle, radius, z)


def placed(weights: Any) -> list[tuple[float, complex, float]]:
    """Return the mass, x + iy and z of a weight or of each weight in a list."""
    points = []
    for weight in weights if isinstance(weights, Iterable) else [weights]:
        if not isinstance(weight, Weight):
            raise MecaError(
                f"{repr(weight)[:60]} n’est pas une masselotte. "
                "Donnez une liste de Weight(masse, angle, rayon, z)."
            )
        if weight.radius is None or weight.z is None:
            raise MecaError(
                f"La masselotte « {weight} » n’a pas de rayon ou pas de cote. "
                "Complétez-la : Weight(masse, angle, rayon, z)."
            )
        points.append((weight.mass, cmath.rect(weight.radius, weight.angle), weight.z))
    return points
