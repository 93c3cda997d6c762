"""Constants, and functions of time."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.symbolic.time import t

_NAME = re.compile(r"[^\W\d_][^\W_]*'*([_^][^\W_]+)*'*")

Units = str | Sequence[str | None] | None

DECLARED: dict[sp.Expr, tuple[str | None, ...]] = {}
"""The units that each symbol has been declared with; the latest symbol and unit come last."""


def _names(text: str) -> list[str]:
    names = text.replace(",", " ").split() if isinstance(text, str) else []
    if not names:
        raise MecaError('Donnez les noms dans un seul texte, séparés par des espaces : "m g x_G".')
    for name in names:
        if not _NAME.fullmatch(name):
            raise MecaError(
                f"« {name} » ne peut pas nommer un symbole. "
                "Employez des lettres et des chiffres, avec _ devant un indice : x_G, theta_1."
            )
        if name == "t":
            raise MecaError("Le nom t est celui du temps. Employez meca.t, ou un autre nom.")
    return names


def _declare(made: list[sp.Expr], unit: Units) -> Any:
    units: list[Any] = list(unit) if isinstance(unit, list | tuple) else [unit] * len(made)
    if len(units) != len(made) or not all(isinstance(u, str | None) for u in units):
        raise MecaError(
            f"unit ne convient pas à {french.listing(symbol.name for symbol in made)}. Donnez une "
            'unité pour tous les noms, unit="m", ou une par nom, unit=["kg", "m/s²"].'
        )
    for symbol, latest in zip(made, units, strict=True):
        DECLARED[symbol] = (*(u for u in DECLARED.pop(symbol, ()) if u != latest), latest)
    return made[0] if len(made) == 1 else tuple(made)


def parameters(names: str, *, positive: bool = False, unit: Units = None) -> Any:
    """Real constants: one symbol for one name, a tuple for several.

    `unit`, for all the names or one for each, lets questions check homogeneity. It converts
    nothing, and the symbol is the same with or without it.

    >>> m, E = parameters("m E", unit=["kg", "kg·m²"])
    >>> (m * E).diff(t)
    0
    """
    assumptions = {"positive": True} if positive else {"real": True}
    return _declare([sp.Symbol(name, **assumptions) for name in _names(names)], unit)


def variables(names: str, *, unit: Units = None) -> Any:
    """Real functions of time: one for one name, a tuple for several. `unit` is as for constants.

    >>> variables("theta", unit="rad").diff(t)
    Derivative(theta(t), t)
    """
    return _declare([sp.Function(name, real=True)(t) for name in _names(names)], unit)
