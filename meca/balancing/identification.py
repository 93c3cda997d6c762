"""The unbalance of a rotor, with its uncertainty, from the forces on its two bearings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np

from meca.balancing import _checks, _text
from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtError
from meca.balancing._plausibility import check_offset, check_residuals, check_signals
from meca.balancing.readings import Readings, sinusoids
from meca.balancing.rotor import Rotor, lever
from meca.balancing.weight import Weights, cancelling
from meca.errors import MecaError
from meca.french import listing

_UNKNOWN_ANGLE = math.pi / math.sqrt(3)  # the standard deviation of an angle drawn at random


def _student(freedom: int, level: float) -> float:
    if not 0 < _checks.real(level, "le niveau de confiance") < 1:
        raise MecaError("Le niveau de confiance est entre 0 et 1. Pour 95 %, écrivez 0.95.")
    return _quantile(int(freedom), float(level))


@lru_cache(maxsize=64)
def _quantile(freedom: int, level: float) -> float:
    """The t that Student's variable stays within, in size, with probability `level`."""

    def excess(t: Any) -> Any:
        share = t**2 / (freedom + t**2)
        return mpmath.betainc(0.5, freedom / 2, 0, share, regularized=True) - level

    with mpmath.workdps(30):
        high = 1
        while excess(mpmath.mpf(high)) < 0:
            high *= 2
        return float(mpmath.findroot(excess, (high // 2, high), solver="ridder", tol=1e-26))


@dataclass(frozen=True)
class Estimate:
    """A measured value and its standard error, in SI units.

    >>> [round(bound, 2) for bound in Estimate(18.0, 0.1, freedom=1000).interval()]
    [17.8, 18.2]
    """

    value: float
    error: float
    freedom: int = field(repr=False)

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the confidence interval, by Student's law."""
        half = _student(self.freedom, level) * self.error
        return self.value - half, self.value + half

    def __float__(self) -> float:
        return self.value

    def _repr_markdown_(self) -> str:
        return _text.quantity(self.value, "(unités SI)", self.error)


@dataclass(frozen=True, eq=False)
class Identification:
    """What `identify` found. `mass` and `c` are None when the sensors cannot tell them.

    `covariance` is that of (Ma, Mb, D, E). `bearings`, `fitted` (the fitted signal) and `noise`
    (the standard deviation of what is left) have an entry per channel, in the channel's own unit.
    """

    Ma: Estimate
    Mb: Estimate
    D: Estimate
    E: Estimate
    mass: Estimate | None
    c: Estimate | None
    covariance: Floats = field(repr=False)
    bearings: Mapping[str, float] = field(repr=False)
    fitted: Mapping[str, Floats] = field(repr=False)
    noise: Mapping[str, float] = field(repr=False)

    def coverage_factor(self, level: float = 0.95) -> float:
        """Return the number of standard errors on each side of a confidence interval."""
        return _student(self.Ma.freedom, level)

    def balance(
        self, planes: Sequence[float], radius: float | Sequence[float], remove: bool = False
    ) -> Weights:
        """Return the weights of `Rotor.balance`, each with its `mass_error` and `angle_error`."""
        planes = _checks.two_planes(planes, "les plans de correction")
        values = np.array([self.Ma.value, self.Mb.value, self.D.value, self.E.value])
        maps = lever(np.array([1, 1j, 0, 0]), np.array([0, 0, 1j, 1]), planes)
        weights = []
        for row, r, z in zip(maps, _checks.two_radii(radius), planes, strict=True):
            unbalance = complex(row @ values)
            turned = row * np.exp(-1j * np.angle(unbalance))
            along, across = (_spread(part, self.covariance) for part in (turned.real, turned.imag))
            angle_error = min(across / abs(unbalance) if unbalance else math.inf, _UNKNOWN_ANGLE)
            weight = cancelling(unbalance, r, z, remove)
            weights.append(replace(weight, mass_error=along / r, angle_error=angle_error))
        return Weights(weights)

    def rotor(self, mass: float | None = None, c: float | None = None) -> Rotor:
        """Return the identified rotor; give its mass and the z of its centre if unmeasured."""
        weighed = self.mass if mass is None else mass
        height = self.c if c is None else c
        if weighed is None or height is None:
            raise MecaError(
                "Ces capteurs ne voient pas le poids : ils donnent les produits M a et M b, mais "
                "ni la masse M ni la cote c de G. Pesez le rotor et écrivez rotor(mass=…, c=…), "
                "ou mesurez avec des capteurs verticaux."
            )
        weighed = _checks.positive(weighed, "la masse du rotor")
        centre = (self.Ma.value / weighed, self.Mb.value / weighed, _checks.real(height, "c"))
        return Rotor(weighed, centre, self.D.value, self.E.value)

    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        rows = []
        for name, estimate, factor, unit in (
            ("M a", self.Ma, 1e6, "g·mm"),
            ("M b", self.Mb, 1e6, "g·mm"),
            ("D", self.D, 1e6, "kg·mm²"),
            ("E", self.E, 1e6, "kg·mm²"),
            ("M", self.mass, 1, "kg"),
            ("c", self.c, 1e3, "mm"),
        ):
            text = "inaccessible à ces capteurs"
            if estimate is not None:
                text = _text.quantity(estimate.value * factor, unit, estimate.error * factor)
            rows.append((name, text))
        rows += [
            (f"Voie « {name} »", f"en z = {_text.quantity(z * 1e3, 'mm')}")
            for name, z in self.bearings.items()
        ]
        return _text.table("Balourd identifié", rows, note="Valeurs ± incertitudes-types")


def identify(
    readings: Readings,
    bearings: Sequence[float] | Mapping[str, float],
    direction: str,
    *,
    gain: float | Sequence[float] | None = None,
    tared: bool = False,
    axis: str = "horizontal",
    g: float = 9.81,
) -> Identification:
    """Fit M a, M b, D and E to the force of each bearing on the rotor, at constant speed.

    `bearings` maps two channels to their z; a pair (z_A, z_B) will do for channels whose names end
    in A and B, or 1 and 2. Sensors are "horizontal" (along x₀) or "vertical" (along y₀, up), and
    vertical ones also give M and c, unless their zero is arbitrary (`tared`). `gain`, one value or
    two, is in newtons per unit of the channel: −1 for a sensor of the force on the bearing.

    >>> from meca.balancing import Bench
    >>> bench = Bench.wheel(7)
    >>> found = identify(bench.spin(direction="vertical"), bench.bearings, "vertical")
    >>> abs(found.mass.value - bench.rotor.mass) < 3 * found.mass.error
    True
    """
    if not isinstance(readings, Readings):
        raise MecaError("identify attend des mesures, issues de read_measurements ou de spin.")
    vertical = _checks.choice(direction, "direction", ("horizontal", "vertical")) == "vertical"
    upright = _checks.choice(axis, "axis", ("horizontal", "vertical")) == "vertical"
    if vertical and upright:
        raise MecaError(
            "Sur un axe vertical, des capteurs verticaux ne voient pas le balourd. "
            'Mesurez en travers de l’axe : direction="horizontal".'
        )
    g = _checks.positive(g, "la pesanteur g")
    places = _places(readings, bearings)
    names, z = list(places), np.array(list(places.values()))
    gains = _gains(readings, names, gain)
    if not readings.speed:
        raise DoubtError(
            "La vitesse de rotation est nulle ou inconnue, or le balourd ne se voit que par des "
            "forces en ω².",
            "speed",
            "Faites tourner le rotor, ou donnez speed=… (en rad/s) à la lecture.",
        )
    signals = np.column_stack([readings[name] for name in names])
    coefficients, fitted, inverse = sinusoids(readings.angle, signals)
    check_signals(names, signals, coefficients)
    residuals, freedom = signals - fitted, len(readings) - 3
    scatter = residuals.T @ residuals / freedom
    check_residuals(readings, names, residuals, coefficients)

    # Every unknown is linear in the six coefficients: cos, sin and constant of each channel.
    six, spread = coefficients.ravel(), np.kron(inverse, scatter)
    phasor = np.array([1j, 1, 0] if vertical else [1, -1j, 0]) / -(readings.speed**2)
    static, moment = np.kron(phasor, gains), np.kron(phasor, gains * z)
    if upright:
        moment = moment - g * static / readings.speed**2
    linear = np.array([static.real, static.imag, moment.imag, moment.real])
    Ma, Mb, D, E = values = linear @ six
    # Pulses that leave the zero of angles uncertain also leave the speed so, as a line's slope.
    turn = readings.angle_error * np.array([-Mb, Ma, E, -D])
    stretch = 2 * readings.angle_error / readings.angle.std() * values
    covariance = linear @ spread @ linear.T + np.outer(turn, turn) + np.outer(stretch, stretch)
    errors = [_spread(row, covariance) for row in np.eye(4)]
    found = [Estimate(float(v), e, freedom) for v, e in zip(values, errors, strict=True)]
    mass, c = _weigh(six, spread, gains / g, z, freedom) if vertical and not tared else (None, None)
    if not (vertical or upright or tared):
        offset = np.kron([0, 0, 1], gains)
        check_offset(float(offset @ six), _spread(offset, spread), g * math.hypot(Ma, Mb))
    return Identification(
        found[0],
        found[1],
        found[2],
        found[3],
        mass,
        c,
        covariance,
        places,
        fitted=dict(zip(names, fitted.T, strict=True)),
        noise=dict(zip(names, np.sqrt(np.diag(scatter)).tolist(), strict=True)),
    )


def _spread(gradient: Floats, covariance: Floats) -> float:
    return math.sqrt(max(float(gradient @ covariance @ gradient), 0))


def _weigh(
    six: Floats, spread: Floats, gains: Floats, z: Floats, freedom: int
) -> tuple[Estimate, Estimate]:
    total, moment = np.kron([0, 0, 1], gains), np.kron([0, 0, 1], gains * z)
    mass = Estimate(float(total @ six), _spread(total, spread), freedom)
    if mass.value <= 4 * mass.error + 1e-9:
        raise DoubtError(
            "Les capteurs verticaux ne portent pas le poids du rotor : sa masse vaudrait "
            f"{_text.quantity(mass.value, 'kg', mass.error)}.",
            "tared",
            "S’ils sont mis à zéro rotor en place, ajoutez tared=True ; s’ils mesurent l’action du "
            'rotor sur le palier, gain=-1 ; s’ils sont horizontaux, direction="horizontal".',
        )
    c = float(moment @ six) / mass.value
    return mass, Estimate(c, _spread((moment - c * total) / mass.value, spread), freedom)


def bearing_pair(units: Mapping[str, str]) -> list[str]:
    """Return the channels of A and B, if two names differ only by a final A and B, or 1 and 2."""
    forces = [name for name, unit in units.items() if unit == "N"]
    pair = sorted(forces if len(forces) >= 2 else units, key=str.casefold)
    stems, ends = {name[:-1].casefold() for name in pair}, "".join(name[-1:] for name in pair)
    return pair if len(stems) == 1 and ends.upper() in ("AB", "12") else []


def _places(readings: Readings, bearings: Any) -> dict[str, float]:
    names = list(readings.channels)
    if len(names) < 2:
        raise MecaError(
            "Un seul capteur ne suffit pas : sa sinusoïde donne deux nombres, et il en faut quatre "
            "(M a, M b, D, E). Mesurez aux deux paliers, ou équilibrez dans un seul plan avec "
            "trial_mass_correction."
        )
    if isinstance(bearings, Mapping):
        planes = _checks.two_planes(list(bearings.values()), "les paliers")
        return dict(zip(bearings, planes, strict=True))
    planes = _checks.two_planes(bearings, "les paliers")
    pair = bearing_pair(readings.units)
    if not pair:
        raise MecaError(
            f"Rien ne dit à quel palier correspond chacune des voies {listing(names)}. Donnez "
            f'la cote de deux d’entre elles : bearings={{"{names[0]}": …, "{names[1]}": …}}.'
        )
    return dict(zip(pair, planes, strict=True))


def _gains(readings: Readings, names: list[str], gain: Any) -> Floats:
    for name in names:
        readings[name]  # names the channels that exist, if this one does not
        if gain is None and (unit := readings.units[name]) != "N":
            raise MecaError(
                f"La voie « {name} » n’est pas une force en newtons (unité : {unit or 'aucune'}). "
                "Donnez l’étalonnage en newtons par unité avec gain=…, ou passez-vous "
                "d’étalonnage avec trial_mass_correction."
            )
    gains = _checks.numbers(1 if gain is None else gain, "le gain")
    if gains.shape not in ((), (2,)) or not gains.all():
        raise MecaError("Le gain doit être un nombre non nul, ou deux : un par capteur.")
    return gains * np.ones(2)
