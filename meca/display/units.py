"""The size in SI units of what a slider shows. pint would take longer to load than a figure."""

import math
import re

from meca.errors import MecaError

_PREFIXES = {"G": 1e9, "M": 1e6, "k": 1e3, "da": 10, "": 1, "d": 0.1, "c": 0.01, "m": 1e-3}
_PREFIXES |= {"µ": 1e-6, "μ": 1e-6}
_BASES = dict.fromkeys(("m", "s", "N", "J", "W", "Pa", "Hz", "V", "A", "rad"), 1.0)
_BASES |= {"g": 1e-3, "L": 1e-3, "bar": 1e5}
_SIZES = {p + base: a * b for p, a in _PREFIXES.items() for base, b in _BASES.items()}
_SIZES |= {"°": math.pi / 180, "deg": math.pi / 180, "tr": 2 * math.pi, "min": 60, "h": 3600}
_SIZES |= {"t": 1e3, "%": 0.01, "1": 1, "dents": 1}
_PLAIN = str.maketrans("⁻¹²³⁴−", "-1234-", "^")


def si_size(unit: str) -> float:
    """What a number in that unit is multiplied by to be in SI units.

    >>> si_size("g·mm"), round(si_size("km/h"), 4), si_size("")
    (1e-06, 0.2778, 1.0)
    """
    size = 1.0
    for rank, product in enumerate(unit.translate(_PLAIN).split("/")):
        for factor in re.findall(r"[^·⋅.*\s()]+", product):
            found = re.fullmatch(r"(\D+?|1)(-?\d)?", factor)
            if not found or found[1] not in _SIZES:
                raise MecaError(
                    f"si=True ne sait pas convertir l'unité « {unit} ». Écrivez-la avec des "
                    "symboles (mm, g·m², tr/min, °), ou placez ce mot dans label."
                )
            size *= _SIZES[found[1]] ** (int(found[2] or 1) * (-1 if rank else 1))
    return size
