"""A simulated balancing machine for any rotor, and numbered wheels to put on it."""

import hashlib
import math
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from meca.balancing import _checks, _text
from meca.balancing._rotation import rpm
from meca.balancing.readings import Readings
from meca.balancing.rotor import GRADES, Rotor
from meca.balancing.weight import Weight, Weights, placed
from meca.errors import MecaError
from meca.french import listing, number as written

MAX_SAMPLES = 2_000_000


def _draws(key: str) -> tuple[int, ...]:
    """Return eight integers that depend on the key alone, on any machine, for ever."""
    return struct.unpack(">8I", hashlib.sha256(key.encode()).digest())


@dataclass(frozen=True)
class Residual:
    """What is left: the size of the unbalance in each plane (kg·m), the grade and its class."""

    planes: tuple[float, ...]
    unbalances: tuple[float, ...]
    speed: float
    grade: float
    grade_class: float

    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        rows = [
            (f"Plan z = {_text.quantity(z * 1e3, 'mm')}", _text.quantity(round(u * 1e6, 6), "g·mm"))
            for z, u in zip(self.planes, self.unbalances, strict=True)
        ]
        rows.append((f"Qualité à {rpm(self.speed)}", _text.quantity(round(self.grade, 6), "mm/s")))
        rows.append(("Classe", _class(self.grade_class)))
        note = "Jugé dans les plans de correction, et non dans ceux des paliers (ISO 21940-11)."
        return _text.table("Balourd résiduel", rows, note=note)


def _class(grade: float) -> str:
    return f"G {written(grade)}" if grade in GRADES else "hors classe"


@dataclass(frozen=True)
class Bench:
    """A rotor on a horizontal shaft, with a force sensor at each of two `bearings` (their z).

    Weights go in two `planes`, at one `radius`, in multiples of `step` (kg; 0 for any mass). The
    grade is judged in those planes at `service_speed`, where ISO 21940-11 takes by default the
    bearings that carry the rotor in service. The bench never shows its `rotor`.

    >>> bench = Bench.wheel(12)
    >>> bench.residual().grade_class
    250.0
    >>> weights = [weight.rounded() for weight in bench.solution()]
    >>> bench.with_weights(weights).residual().grade_class
    2.5
    """

    rotor: Rotor = field(repr=False)
    bearings: tuple[float, float] = (-0.40, -0.15)
    planes: tuple[float, float] = (0.08, -0.08)
    radius: float = 0.2
    step: float = field(default=0.005, kw_only=True)
    service_speed: float = field(default=100.0, kw_only=True)
    seed: int = field(default=0, kw_only=True)
    weights: tuple[Weight, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.rotor, Rotor):
            raise MecaError("Bench attend un Rotor. Pour la roue n° 7, écrivez Bench.wheel(7).")
        for name, value in {
            "bearings": _checks.two_planes(self.bearings, "les paliers"),
            "planes": _checks.two_planes(self.planes, "les plans de correction"),
            "radius": _checks.positive(self.radius, "le rayon"),
            "step": _checks.positive(self.step, "le pas des masselottes", or_zero=True),
            "service_speed": _checks.positive(self.service_speed, "la vitesse de service"),
            "seed": _checks.whole(self.seed, "seed", 0),
        }.items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "weights", self._on_rim(self.weights))

    @classmethod
    def wheel(cls, number: int) -> "Bench":
        """Return the machine with that car wheel on it: a number always gives the same wheel."""
        number = _checks.whole(number, "le numéro de la roue", 0)
        mass, c, *draws = _draws(f"meca wheel {number}")
        true = cls(Rotor(16 + mass % 6001 / 1e3, (0, 0, (c % 301 - 150) / 1e4), 0, 0), seed=number)
        flaws = [
            Weight((1500 + size % 4501) / 1e5, math.radians(angle % 3600 / 10), true.radius, z)
            for size, angle, z in zip(draws[:2], draws[2:4], true.planes, strict=True)
        ]
        return replace(true, rotor=true.rotor.with_weights(flaws))

    @classmethod
    def answers(cls, numbers: Iterable[int]) -> dict[int, Weights]:
        """Return the exact correction of each numbered wheel; a notebook shows it as a table.

        >>> list(Bench.answers(range(1, 4)))
        [1, 2, 3]
        """
        numbers = numbers if isinstance(numbers, Iterable) else [numbers]
        return _Answers((bench.seed, bench.solution()) for bench in map(cls.wheel, numbers))

    def with_weights(self, weights: Weight | Iterable[Weight]) -> "Bench":
        """Return the bench with these weights fitted too.

        Two weights that have no z go in the two planes, in order; the radius is the rim's.
        """
        return replace(self, weights=self.weights + self._on_rim(weights))

    def _on_rim(self, weights: Weight | Iterable[Weight]) -> tuple[Weight, ...]:
        given = list(weights) if isinstance(weights, Iterable) else [weights]
        if not all(isinstance(weight, Weight) for weight in given):
            placed([weight for weight in given if not isinstance(weight, Weight)])
        if len(given) == 2 and all(weight.z is None for weight in given):
            given = [replace(weight, z=z) for weight, z in zip(given, self.planes, strict=True)]
        for weight in given:
            in_plane = weight.z is not None and min(abs(weight.z - z) for z in self.planes) < 1e-9
            if not in_plane or not math.isclose(weight.radius or self.radius, self.radius):
                raise MecaError(
                    f"« {weight} » : cette masselotte n’est pas sur la jante. Donnez "
                    f"z={listing(self.planes, 'ou')} et radius={self.radius}, ou bien deux "
                    "masselottes sans cote, une par plan."
                )
            if abs(weight.mass) >= self.rotor.mass / 2:
                raise MecaError(f"« {weight} » : c’est bien trop. Donnez la masse en kilogrammes.")
            if self.step and abs(weight.mass - weight.rounded(self.step).mass) > 1e-9:
                raise MecaError(
                    f"« {weight} » : les masselottes vont de {written(self.step * 1e3)} g en "
                    f"{written(self.step * 1e3)} g. La plus proche est de "
                    f"{written(abs(weight.rounded(self.step).mass) * 1e3)} g."
                )
        return tuple(Weight(weight.mass, weight.angle, self.radius, weight.z) for weight in given)

    def spin(
        self,
        speed: float = 10 * math.pi,
        *,
        turns: float = 10,
        noise: float = 1.0,
        direction: str = "horizontal",
        samples: int = 72,
        run: int = 0,
    ) -> Readings:
        """Return the force of each bearing on the rotor, as "Palier A" and "Palier B".

        `speed` is in rad/s (300 tr/min by default), `noise` is a standard deviation in newtons and
        `samples` is per turn. The same call gives the same noise; another `run` draws it afresh.
        """
        speed = _checks.positive(speed, "la vitesse de rotation")
        noise = _checks.positive(noise, "le bruit", or_zero=True)
        samples = _checks.whole(samples, "le nombre de mesures par tour", 1)
        count = _checks.positive(turns, "le nombre de tours") * samples
        if not 1 <= count <= MAX_SAMPLES:
            raise MecaError(
                f"La machine enregistre de 1 à {written(MAX_SAMPLES)} mesures, et non "
                f"{written(count)}. Changez le nombre de tours."
            )
        vertical = _checks.choice(direction, "direction", ("horizontal", "vertical")) == "vertical"
        angle = np.arange(round(count)) * math.tau / samples
        loaded = self.rotor.with_weights(self.weights)
        forces = loaded.reactions(self.bearings, speed, angle, axis="horizontal")
        fitted = [f"{w.mass:.4f} {w.angle:.3f} {w.z:.3f}" for w in self.weights]
        key = f"meca noise {self.seed} {_checks.whole(run, 'run', 0)} {direction} {fitted}"
        # RandomState is the one generator whose stream numpy promises never to change.
        errors = noise * np.random.RandomState(_draws(key)).standard_normal((len(angle), 2))
        return Readings(
            angle,
            {
                f"Palier {name}": force[int(vertical)] + error
                for name, force, error in zip("AB", forces, errors.T, strict=True)
            },
            speed,
            time=angle / speed,
            title=f"Mesures simulées, capteurs {'verticaux' if vertical else 'horizontaux'}, "
            f"{self._geometry()}",
        )

    def solution(self) -> Weights:
        """Return the exact weights that are still to be fitted."""
        return self.rotor.with_weights(self.weights).balance(self.planes, self.radius)

    def residual(self) -> Residual:
        """Return the true unbalance that is left and its grade, without telling where it lies."""
        loaded = self.rotor.with_weights(self.weights)
        return Residual(
            self.planes,
            tuple(abs(unbalance) for unbalance in loaded.unbalances(self.planes)),
            self.service_speed,
            loaded.grade(self.service_speed, self.planes),
            loaded.grade_class(self.service_speed, self.planes),
        )

    def _geometry(self) -> str:
        return f"paliers A et B en z = {_millimetres(self.bearings)}"

    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        rows = [
            ("Paliers A et B", f"z = {_millimetres(self.bearings)}"),
            ("Plans de correction", f"z = {_millimetres(self.planes)}"),
            ("Rayon de pose", _millimetres([self.radius])),
            ("Pas des masselottes", _text.quantity(self.step * 1e3, "g") if self.step else "libre"),
            *(("Déjà fait", str(weight)) for weight in self.weights),
        ]
        return _text.table("Équilibreuse simulée", rows)


def _millimetres(lengths: Iterable[float]) -> str:
    return listing(_text.quantity(length * 1e3, "mm") for length in lengths)


class _Answers(dict[int, Weights]):
    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        rows, planes = [], [f"Plan z = {_millimetres([z])}" for z in Bench.planes]
        for number, weights in self.items():
            bench = Bench.wheel(number)
            best = bench.with_weights(weight.rounded(bench.step) for weight in weights)
            rows.append(
                [
                    str(number),
                    _text.quantity(bench.rotor.mass, "kg"),
                    *(f"{written(w.mass * 1e3)} g à {_text.direction(w.angle)}" for w in weights),
                    *(_class(state.residual().grade_class) for state in (bench, best)),
                ]
            )
        header = ["Roue", "Masse", *planes, "Avant", "Après, masses arrondies"]
        return _text.table("Masses à poser sur chaque roue", rows, header)
