"""Guards on the options that an author gives a question. Each returns its option, cleaned."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca.errors import MecaError
from meca.mechanics.system import System
from meca.symbolic import checks
from meca.symbolic.time import quantities


def system(given: Any) -> System | None:
    """A `System`, or None."""
    if given is not None and not isinstance(given, System):
        raise MecaError(f"system est un meca.System, pas {checks.kind_of(given)}.")
    return given


def symbols(given: Any, option: str) -> tuple[sp.Expr, ...]:
    """Symbols, for the option of that name."""
    for symbol in given:
        if not isinstance(symbol, sp.Expr) or quantities(symbol) != {symbol}:
            raise MecaError(
                f"Dans {option}, « {symbol} » n’est pas un symbole. Écrivez le symbole lui-même, "
                "sans guillemets."
            )
    return tuple(given)


def abbreviations(names: Any) -> dict[str, Any]:
    """Names, each with its scalar or vector."""
    if not isinstance(names, Mapping) or not all(isinstance(name, str) for name in names):
        raise MecaError('names donne des abréviations de l’énoncé : {"K": m * e**2}.')
    return {
        name: value if isinstance(value, Vector) else checks.scalar(value, f"L’abréviation {name}")
        for name, value in names.items()
    }


def dimensions(given: Any) -> dict[sp.Expr, str]:
    """Symbols, each with its unit."""
    if not isinstance(given, Mapping) or not all(isinstance(u, str) for u in given.values()):
        raise MecaError('dimensions donne l’unité de chaque symbole : {m: "kg", L: "m"}.')
    return dict(zip(symbols(given, "dimensions"), given.values(), strict=True))


def limit(given: Any) -> str | None:
    """One of "min", "max" or None."""
    if given not in (None, "min", "max"):
        raise MecaError('limit vaut "min" si l’on demande une valeur minimale, "max" sinon.')
    return given


def tolerance(given: Any) -> Any:
    """A fraction, or a gap with its unit; or one for each of several values."""
    if isinstance(given, Mapping):
        return {key: tolerance(item) for key, item in given.items()}
    if isinstance(given, list | tuple):
        return [tolerance(item) for item in given]
    if isinstance(given, str):
        percent = re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*%\s*", given)
        return tolerance(float(percent[1].replace(",", ".")) / 100) if percent else given
    if given is not None and not (isinstance(given, numbers.Real) and 0 <= float(given) < 1):
        raise MecaError(
            f"La tolérance vaut {given}. Donnez une fraction, 0.02 pour 2 %, ou un écart "
            'avec son unité, "0,5°".'
        )
    return None if given is None else float(given)
