"""A rigid rotor turning about z: its unbalance, its bearing reactions and its correction.

Vectors across the axis are complex numbers x + iy, in the rotor's basis unless said otherwise.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meca.balancing import _checks, _text
from meca.balancing._checks import Floats
from meca.balancing.weight import Weight, Weights, cancelling, placed
from meca.errors import MecaError

GRADES = (0.4, 1.0, 2.5, 6.3, 16.0, 40.0, 100.0, 250.0, 630.0, 1600.0, 4000.0)


def lever(total: Any, moment: Any, planes: tuple[float, float]) -> tuple[Any, Any]:
    """Solve u₁ + u₂ = total and z₁u₁ + z₂u₂ = moment, for numbers or arrays."""
    first, second = planes
    span = second - first
    return (second * total - moment) / span, (moment - first * total) / span


@dataclass(frozen=True)
class Rotor:
    """A solid turning about (O, z), in SI units.

    `centre` is OG in the rotor's basis. D = ∫yz dm, E = ∫xz dm and the optional moment of inertia
    C about the axis are taken at the origin O.

    >>> wheel = Rotor(18, (0.4e-3, -0.25e-3, 0), D=3e-4, E=-5e-4)
    >>> for weight in wheel.balance(planes=(0.08, -0.08), radius=0.2):
    ...     print(weight)
    Ajouter 3,026 g à 141,7°, au rayon 200 mm, dans le plan z = 80 mm
    Ajouter 39,45 g à 148,5°, au rayon 200 mm, dans le plan z = −80 mm
    """

    mass: float
    centre: tuple[float, ...]
    D: float
    E: float
    C: float | None = None

    def __post_init__(self) -> None:
        values = {
            "mass": _checks.positive(self.mass, "la masse du rotor"),
            "centre": _checks.several(self.centre, 3, "le centre d’inertie", "(0.001, 0, 0.05)"),
            "D": _checks.real(self.D, "le produit d’inertie D"),
            "E": _checks.real(self.E, "le produit d’inertie E"),
        }
        if self.C is not None:
            values["C"] = _checks.positive(self.C, "le moment d’inertie C", or_zero=True)
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def static_unbalance(self) -> complex:
        """M (x_G + i y_G), in kg·m."""
        return self.mass * complex(*self.centre[:2])

    @property
    def couple_unbalance(self) -> complex:
        """E + iD moved from the origin to the centre of mass, in kg·m²."""
        return complex(self.E, self.D) - self.centre[2] * self.static_unbalance

    def unbalances(self, planes: Sequence[float]) -> tuple[complex, complex]:
        """Return the two unbalances (kg·m), one in each plane, that act as the rotor's own.

        >>> Rotor(2, (0.5, 0, 0), D=0, E=0).unbalances((-1, 3))
        ((0.75+0j), (0.25+0j))
        """
        return lever(
            self.static_unbalance, complex(self.E, self.D), _checks.two_planes(planes, "les plans")
        )

    def balance(
        self, planes: Sequence[float], radius: float | Sequence[float], remove: bool = False
    ) -> Weights:
        """Return the two weights that cancel the unbalance, in the order of `planes` (their z).

        `radius` is one value or one per plane. With `remove`, the masses are negative and the
        angles are those at which to drill.
        """
        planes = _checks.two_planes(planes, "les plans de correction")
        places = zip(self.unbalances(planes), _checks.two_radii(radius), planes, strict=True)
        return Weights(cancelling(unbalance, r, z, remove) for unbalance, r, z in places)

    def with_weights(self, weights: Weight | Iterable[Weight]) -> "Rotor":
        """Return the rotor once these weights are fitted, or drilled out.

        >>> Rotor(1, (0, 0, 0), 0, 0).with_weights([Weight(1, 0, radius=0.2, z=0.5)]).centre
        (0.1, 0.0, 0.25)
        """
        points = placed(weights)
        mass = self.mass + sum(m for m, _, _ in points)
        axial = None if self.C is None else self.C + sum(m * abs(p) ** 2 for m, p, _ in points)
        if mass <= 0 or (axial is not None and axial < 0):
            raise MecaError(
                "Ces perçages retirent plus de matière que le rotor n’en a à cet endroit. "
                "Vérifiez que les masses sont en kilogrammes et les rayons en mètres."
            )
        static = self.static_unbalance + sum(m * p for m, p, _ in points)
        height = self.mass * self.centre[2] + sum(m * z for m, _, z in points)
        moment = complex(self.E, self.D) + sum(m * p * z for m, p, z in points)
        centre = (static.real / mass, static.imag / mass, height / mass)
        return Rotor(mass, centre, moment.imag, moment.real, axial)

    def reactions(
        self,
        bearings: Sequence[float],
        speed: ArrayLike,
        angle: ArrayLike,
        spin_up: ArrayLike = 0.0,
        axis: str = "vertical",
        basis: str = "fixed",
        g: float = 9.81,
    ) -> tuple[Floats, Floats]:
        """Return the force (N) of each bearing on the rotor, as arrays of shape (3, n).

        `bearings` are their two z; the first takes the axial load. `speed` (θ̇), `angle` (θ, from
        x₀ to x₁) and `spin_up` (θ̈) broadcast together; plain numbers give shape (3,). With a
        "vertical" axis z is up, with a "horizontal" one y₀ is. `basis` is "fixed" or "rotating".

        >>> first, _ = Rotor(2, (1e-3, 0, 0), 0, 0).reactions((-0.1, 0.1), speed=100, angle=0)
        >>> first.round(2).tolist()
        [-9.9, 0.0, 19.62]
        """
        planes = _checks.two_planes(bearings, "les paliers")
        upright = _checks.choice(axis, "axis", ("vertical", "horizontal")) == "vertical"
        fixed = _checks.choice(basis, "basis", ("fixed", "rotating")) == "fixed"
        g = _checks.positive(g, "la pesanteur g", or_zero=True)
        motion = (
            _checks.numbers(speed, "la vitesse de rotation"),
            _checks.numbers(angle, "l’angle"),
            _checks.numbers(spin_up, "l’accélération angulaire"),
        )
        try:
            speeds, angles, spin_ups = np.broadcast_arrays(*motion)
        except ValueError:
            raise MecaError(
                "speed, angle et spin_up n’ont pas la même longueur. "
                "Donnez pour chacun un nombre, ou une valeur par instant."
            ) from None

        turn = np.exp(1j * angles)
        acceleration = 1j * spin_ups - speeds**2
        total = acceleration * self.static_unbalance
        moment = acceleration * complex(self.E, self.D)
        if upright:
            moment = moment - g * self.static_unbalance
        else:
            support = 1j * self.mass * g / turn
            total, moment = total + support, moment + self.centre[2] * support
        first, second = (force * turn if fixed else force for force in lever(total, moment, planes))
        axial = np.full(angles.shape, self.mass * g if upright else 0.0)
        return (
            np.stack([first.real, first.imag, axial]) + 0.0,
            np.stack([second.real, second.imag, np.zeros_like(axial)]) + 0.0,
        )

    def grade(self, speed: float, bearings: Sequence[float]) -> float:
        """Return the balance quality reached at that service speed (rad/s), in mm/s.

        It is the smallest G for which the unbalance in each bearing plane is within that plane's
        share of G m/ω. As in ISO 21940-11, the share is the distance from the centre of mass to
        the other bearing over the span, at least 0.3 and at most 0.7 (1.3 if overhung).

        >>> round(Rotor(10, (20e-6, 0, 0), 0, 0).grade(300, bearings=(-0.1, 0.1)), 6)
        6.0
        """
        speed = abs(_checks.real(speed, "la vitesse de rotation"))
        planes = _checks.two_planes(bearings, "les paliers")
        loads = lever(1.0, self.centre[2], planes)
        ceiling = 1.3 if min(loads) < 0 else 0.7
        needed = max(
            abs(unbalance) / min(max(abs(load), 0.3), ceiling)
            for unbalance, load in zip(self.unbalances(planes), loads, strict=True)
        )
        return 1e3 * needed * speed / self.mass

    def grade_class(self, speed: float, bearings: Sequence[float]) -> float:
        """Return the finest standard class met, from 0.4 to 4000 mm/s, or infinity if none is.

        >>> Rotor(10, (20e-6, 0, 0), 0, 0).grade_class(300, bearings=(-0.1, 0.1))
        6.3
        """
        reached = self.grade(speed, bearings)
        return next((grade for grade in GRADES if reached <= grade * (1 + 1e-9)), math.inf)

    def permissible_unbalance(self, grade: float, speed: float) -> float:
        """Return G m/ω in kg·m, for a grade in mm/s and a service speed in rad/s.

        >>> round(Rotor(10, (0, 0, 0), 0, 0).permissible_unbalance(6.3, 300), 9)
        0.00021
        """
        grade = _checks.positive(grade, "la classe d’équilibrage")
        speed = abs(_checks.real(speed, "la vitesse de rotation"))
        return 1e-3 * grade * self.mass / _checks.positive(speed, "la vitesse de rotation")

    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        centre = " ; ".join(_text.quantity(round(x * 1e3, 9), "") for x in self.centre)
        inertia = {"Produit D en O": self.D, "Produit E en O": self.E, "Moment C": self.C}
        rows = [
            ("Masse", _text.quantity(self.mass, "kg")),
            ("Centre d’inertie", f"({centre}) mm"),
            *(
                (name, _text.quantity(round(value * 1e6, 9), "kg·mm²"))
                for name, value in inertia.items()
                if value is not None
            ),
            ("Balourd statique", _text.polar(self.static_unbalance * 1e6, "g·mm")),
            ("Balourd de couple en G", _text.polar(self.couple_unbalance * 1e9, "g·mm²")),
        ]
        return _text.table("Rotor d’axe (O, z)", rows)
