"""Column headers: a name, a unit, and the kind of quantity that they announce."""

import math
import re
from dataclasses import dataclass

from meca.french import unaccented

_UNITS = {
    "time": {
        "s sec seconde secondes second seconds": 1.0,
        "ms milliseconde millisecondes milliseconds": 1e-3,
        "μs us": 1e-6,
        "ns": 1e-9,
        "min": 60.0,
    },
    "angle": {
        "rad radian radians": 1.0,
        "° deg degre degres degree degrees": math.pi / 180,
        "tr tour tours rev turn turns": math.tau,
    },
    "speed": {
        "rad/s rad.s-1 rads-1": 1.0,
        "tr/min tr/mn tr.min-1 trmin-1 tours/min t/min rpm rev/min min-1": math.tau / 60,
        "tr/s tours/s hz": math.tau,
        "°/s deg/s": math.pi / 180,
    },
    "force": {"n newton newtons": 1.0, "dan": 10.0, "kn": 1e3, "mn": 1e-3, "kgf": 9.80665},
    "other": {"v mv volt volts m/s2 m.s-2 mm/s mm μm g kg -": 1.0},
}
_SCALES = {
    spelling: (kind, scale)
    for kind, units in _UNITS.items()
    for spellings, scale in units.items()
    for spelling in spellings.split()
}
_NAMES = {
    "time": re.compile(r"^t$|\b(temps|time|instant|duree)\b"),
    "angle": re.compile(r"\b(angle|angulaire|theta|θ)\b"),
    "speed": re.compile(r"\b(vitesse|speed|omega|ω|regime|rotation)\b"),
    "pulse": re.compile(r"\b(top|tops|tach[oy]\w*|pulse|impulsions?|trigger|keyphasor|sync\w*)\b"),
}
_BRACKETED = re.compile(r"(.*)(?:\((?:en |in )?([^()]*)\)|\[([^\[\]]*)\])")
_SUFFIXED = re.compile(r"(.+?)(?: en | in |\s*/\s*|_|, | )(?=(\S+)$)")


def scale(unit: str) -> tuple[str, float]:
    """Return the kind of a unit and its value in SI; the kind is empty for an unknown unit.

    >>> scale("daN"), scale("furlong")
    (('force', 10.0), ('', 1.0))
    """
    if unit == "MN":
        return "force", 1e6
    key = unaccented(unit).replace(" ", "").replace("·", ".").replace("−", "-").replace("^", "")
    return _SCALES.get(key, ("", 1.0))


def bare_unit(cell: str) -> str | None:
    """Return the unit in a cell that holds nothing else."""
    found = _BRACKETED.fullmatch(cell)
    if found and not found[1].strip():
        return (found[2] or found[3] or "").strip()
    cell = cell.removeprefix("en ")
    return cell if scale(cell)[0] else None


@dataclass(frozen=True)
class Header:
    """What stands above a column."""

    name: str
    unit: str = ""

    @classmethod
    def parse(cls, cell: str) -> "Header":
        """Split a cell into a name and a unit.

        >>> Header.parse("Vitesse en tr/min"), Header.parse("t [ms]")
        (Header(name='Vitesse', unit='tr/min'), Header(name='t', unit='ms'))
        """
        cell = re.sub(r"^'(?=[-=+@#'])", "", " ".join(cell[:300].split()))
        cell = cell.replace("（", "(").replace("）", ")")
        if found := _BRACKETED.fullmatch(cell):
            return cls(found[1].strip(), (found[2] or found[3] or "").strip())
        if (found := _SUFFIXED.match(cell)) and scale(found[2])[0] not in ("", "other"):
            return cls(found[1], found[2])
        return cls(cell)

    def is_named(self, role: str) -> bool:
        """Tell whether the name is one usually given to that role."""
        return bool(_NAMES[role].search(unaccented(self.name).replace("_", " ")))

    def may_be(self, role: str) -> bool:
        """Tell whether the column can play that role: its unit decides, else its name."""
        kind = scale(self.unit)[0]
        if role == "pulse":
            return kind in ("", "other") and self.is_named(role)
        if unaccented(self.unit) == "hz":  # a sampling rate, unless the name says otherwise
            return role == "speed" and self.is_named(role)
        return kind == role if kind else self.is_named(role)

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name
