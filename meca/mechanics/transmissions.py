"""Gears, belts, racks and worms. Seen from the solid that carries them, all obey one relation:

    second size × second speed = sign × first size × first speed

Each class only says what its two sizes are, and its sign.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import sympy as sp

from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.symbolic import checks


def member(value: Any, what: str) -> str:
    """Guard: a solid's name, or the solid."""
    return checks.name(getattr(value, "name", value), what)


def _count(value: Any, what: str, remedy: str = "") -> sp.Expr:
    count = checks.scalar(value, what)
    if count.is_positive is False or (count.is_number and float(count) % 1):
        raise MecaError(f"{what} vaut {plain_text(count)}. Donnez un entier positif{remedy}.")
    return sp.Integer(count) if count.is_Float else count


def _length(value: Any, what: str) -> sp.Expr:
    return checks.size(value, what, zero=False)


def _either(first: tuple, second: tuple, words: str) -> bool:
    """Whether the first of two ways to give the sizes is used; exactly one must be, in full."""
    given = [{value is not None for value in way} for way in (first, second)]
    if given not in ([{True}, {False}], [{False}, {True}]):
        raise MecaError(f"Donnez soit {words}.")
    return given[0] == {True}


@dataclass(frozen=True)
class Transmission:
    """Two solids that drive each other, and the `carrier` that guides both, or the ground."""

    first: str
    second: str
    _: KW_ONLY
    carrier: str | None = None

    _kind: ClassVar[str] = "une transmission"

    def __post_init__(self) -> None:
        self._set(first=member(self.first, "Le nom d'une roue"))
        self._set(second=member(self.second, "Le nom d'une roue"))
        if self.carrier is not None:
            self._set(carrier=member(self.carrier, "Le porte-satellite"))
        if len({self.first, self.second, self.carrier}) < 3:
            raise MecaError(
                f"La transmission entre {self.first} et {self.second} nomme deux fois le même "
                "solide. Il en faut trois : ces deux-là, et celui qui porte leurs axes (carrier)."
            )
        self._relation()

    @property
    def ratio(self) -> sp.Expr:
        """The speed of `second` over that of `first`, both relative to the carrier."""
        sign, first, second = self._relation()
        return sign * first / second

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        """The sign, and the two sizes."""
        raise NotImplementedError

    def _set(self, **fields: Any) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class _Wheels(Transmission):
    first_teeth: Any = None
    second_teeth: Any = None
    _: KW_ONLY
    radii: tuple[Any, Any] | None = None

    def _sizes(self) -> tuple[sp.Expr, sp.Expr]:
        teeth, names = (self.first_teeth, self.second_teeth), (self.first, self.second)
        if _either(teeth, (self.radii,), "les deux nombres de dents, soit radii=(r1, r2)"):
            first, second = (
                _count(count, f"Le nombre de dents de {name}", ", ou des rayons : radii=(r1, r2)")
                for count, name in zip(teeth, names, strict=True)
            )
            self._set(first_teeth=first, second_teeth=second)
            return first, second
        if not (isinstance(self.radii, tuple | list) and len(self.radii) == 2):
            raise MecaError("radii donne les deux rayons primitifs : radii=(0.02, 0.03).")
        first, second = map(_length, self.radii, (f"Le rayon de {name}" for name in names))
        self._set(radii=(first, second))
        return first, second


@dataclass(frozen=True, kw_only=True)
class _Across(Transmission):
    """Axes that are not parallel. On a carrier that turns, `planet` is the one across its axis."""

    planet: str | None = None
    reverse: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.planet is None:
            return
        self._set(planet=member(self.planet, "Le satellite"))
        if self.carrier is None or self.planet not in (self.first, self.second):
            raise MecaError(
                f"Le satellite (planet) est {self.first} ou {self.second}, et il lui faut un "
                "porte-satellite (carrier). Si les deux axes sont fixes, retirez planet."
            )


@dataclass(frozen=True, kw_only=True)
class Mesh(_Wheels):
    """Two wheels on parallel axes: their solids, then their numbers of teeth or their `radii`.

    Without a `carrier` the axes are fixed. A stepped planet is one name in two meshes.

    >>> Mesh("1", "2", 20, 30).ratio, Mesh("2", "4", radii=(30, 80), internal=True).ratio
    (-2/3, 3/8)
    """

    internal: bool = False

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        first, second = self._sizes()
        if self.internal and (first - second).is_zero:
            raise MecaError(
                f"{self.first} et {self.second} ont "
                f"{'le même rayon' if self.radii else 'autant de dents'} : l'une ne tient pas dans "
                "l'autre. Agrandissez la couronne ; pour deux poulies, employez Belt."
            )
        return 1 if self.internal else -1, first, second


@dataclass(frozen=True)
class Belt(Transmission):
    """Two pulleys on parallel axes, and their radii; for a chain, numbers of teeth do as well.

    They turn the same way, unless the belt is `crossed`.

    >>> Belt("1", "2", 40, 40).ratio, Belt("1", "2", 40, 80, crossed=True).ratio
    (1, -1/2)
    """

    first_radius: Any
    second_radius: Any
    _: KW_ONLY
    crossed: bool = False

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        first = _length(self.first_radius, f"Le rayon de {self.first}")
        second = _length(self.second_radius, f"Le rayon de {self.second}")
        return -1 if self.crossed else 1, first, second


@dataclass(frozen=True)
class Rack(Transmission):
    """A pinion, then a rack; the pinion's `radius`, or its `teeth` and their `module`.

    The pinion turns about z. The rack slides along x beneath it, on the −y side, so V = R ω with
    ω in rad/s; with `reverse` it lies above, and V = −R ω. A `carrier` slides along x too.

    >>> Rack("1", "2", teeth=20, module=3).ratio
    30
    """

    radius: Any = None
    _: KW_ONLY
    teeth: Any = None
    module: Any = None
    reverse: bool = False

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        words = "le rayon du pignon, soit ses dents et leur module (teeth=20, module=0.002)"
        if _either((self.radius,), (self.teeth, self.module), words):
            radius = _length(self.radius, f"Le rayon de {self.first}")
        else:
            teeth = _count(self.teeth, f"Le nombre de dents de {self.first}")
            radius = _length(self.module, "La longueur du module") * teeth / 2
        return -1 if self.reverse else 1, radius, sp.S.One


@dataclass(frozen=True)
class Worm(_Across):
    """A worm, then its wheel; their `threads` and `teeth`, or the advance per turn and the radius.

    The wheel turns about z, and the worm about x above it, on the +y side. A right-hand thread
    then gives a positive ratio. `left_hand` changes its sign, and so does `reverse`: worm beneath.

    >>> Worm("1", "2", 2, 40).ratio, Worm("1", "2", pitch=6, radius=30, left_hand=True).ratio
    (1/20, -1/(10*pi))
    """

    threads: Any = None
    teeth: Any = None
    _: KW_ONLY
    pitch: Any = None
    radius: Any = None
    left_hand: bool = False

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        sign = 1 if bool(self.left_hand) == bool(self.reverse) else -1
        words = (
            "les nombres de filets et de dents, soit le pas (pitch) et le rayon de la roue (radius)"
        )
        if _either((self.threads, self.teeth), (self.pitch, self.radius), words):
            threads = _count(self.threads, f"Le nombre de filets de {self.first}")
            return sign, threads, _count(self.teeth, f"Le nombre de dents de {self.second}")
        pitch = _length(self.pitch, f"La longueur du pas de {self.first}")
        return sign, pitch, 2 * sp.pi * _length(self.radius, f"Le rayon de {self.second}")


@dataclass(frozen=True)
class Bevel(_Wheels, _Across):
    """Two wheels whose axes meet: their solids, then their numbers of teeth or their `radii`.

    Each axis points from the apex of the cones towards its wheel, which makes the ratio negative.
    With `reverse`, one of them points towards the apex, as for a differential's second side wheel.

    >>> Bevel("1", "2", 10, 40).ratio, Bevel("1", "2", 10, 40, reverse=True).ratio
    (-1/4, 1/4)
    """

    def _relation(self) -> tuple[int, sp.Expr, sp.Expr]:
        return 1 if self.reverse else -1, *self._sizes()
