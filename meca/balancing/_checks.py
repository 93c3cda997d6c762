"""Guards shared by the numeric modules. Each names the quantity in French."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meca.errors import MecaError
from meca.french import listing, number

Floats = NDArray[np.floating[Any]]


def numbers(value: Any, name: str, kind: type = float) -> NDArray[Any]:
    """Return a new array of finite numbers of that kind, float or complex."""
    try:
        given = np.asarray(value)
        if value is None or given.dtype.kind in ("SUb" if kind is complex else "SUbc"):
            raise TypeError
        array: NDArray[Any] = given.astype(kind)
    except (TypeError, ValueError, OverflowError):
        raise MecaError(
            f"Pour {name}, {repr(value)[:60]} ne convient pas. Donnez des valeurs numériques en "
            "unités SI, sans guillemets ni symboles, avec un point décimal."
        ) from None
    if not np.isfinite(array).all():
        raise MecaError(
            f"Pour {name}, une valeur est infinie ou indéfinie (NaN). "
            "Vérifiez le calcul qui la fournit."
        )
    return array


def real(value: Any, name: str) -> float:
    """Return one finite number."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = numbers(value, name)
    if array.ndim:
        raise MecaError(
            f"Pour {name}, il faut un seul nombre, pas une liste. "
            "En Python, la virgule décimale s’écrit avec un point : 0.5."
        )
    return float(array)


def positive(value: Any, name: str, *, or_zero: bool = False) -> float:
    """Return one finite number above zero."""
    result = real(value, name)
    if result < 0 or (result == 0 and not or_zero):
        wanted = "positive ou nulle" if or_zero else "strictement positive"
        raise MecaError(
            f"Pour {name}, {number(result)} est impossible. Donnez une valeur {wanted}."
        )
    return result


def whole(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Return an integer within bounds."""
    try:
        result = value if type(value) is int else real(value, name)
    except MecaError:
        result = math.nan
    if result % 1 or result < least or (most is not None and result > most):
        bounds = f"au moins égal à {least}" if most is None else f"de {least} à {number(most, 9)}"
        given, how = str(value)[:60], ", sans guillemets" * isinstance(value, str)
        raise MecaError(f"Pour {name}, {given} ne convient pas. Donnez un entier {bounds}{how}.")
    return int(result)


def several(value: Any, count: int, name: str, example: str) -> tuple[float, ...]:
    """Return exactly `count` finite numbers."""
    array = numbers(value, name)
    if array.shape != (count,):
        raise MecaError(f"Pour {name}, il faut {count} nombres. Écrivez par exemple {example}.")
    return tuple(array.tolist())


def two_planes(value: Any, name: str) -> tuple[float, float]:
    """Return two different positions along the axis."""
    first, second = several(value, 2, name, "(-0.08, 0.08), leurs cotes z en mètres")
    if math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-12):
        raise MecaError(
            f"{name[0].upper()}{name[1:]} sont confondus (z = {number(first * 1e3)} mm) : ils ne "
            "peuvent pas s’opposer à un couple. Donnez deux cotes différentes."
        )
    return first, second


def two_radii(value: Any) -> tuple[float, float]:
    """Return a radius for each of two planes, from one value or two."""
    if not numbers(value, "le rayon").ndim:
        value = (value, value)
    first, second = several(value, 2, "les rayons", "(0.2, 0.18), ou un seul rayon pour les deux")
    return positive(first, "le rayon"), positive(second, "le rayon")


def choice(value: Any, name: str, allowed: Sequence[str]) -> str:
    """Return one of the allowed words."""
    if not isinstance(value, str) or value not in allowed:
        options = listing((f'"{word}"' for word in allowed), "ou")
        raise MecaError(f"{name}={value!r} est inconnu. Choisissez {options}.")
    return value
