"""Constants, and functions of time."""

import re
from typing import Any

import sympy as sp

from meca.errors import MecaError
from meca.symbolic.time import t

_NAME = re.compile(r"[^\W\d_][^\W_]*'*([_^][^\W_]+)*'*")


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


def parameters(names: str, *, positive: bool = False) -> Any:
    """Real constants: one symbol for one name, a tuple for several.

    >>> m, E = parameters("m E")
    >>> (m * E).diff(t)
    0
    """
    assumptions = {"positive": True} if positive else {"real": True}
    made = tuple(sp.Symbol(name, **assumptions) for name in _names(names))
    return made[0] if len(made) == 1 else made


def variables(names: str) -> Any:
    """Real functions of time: one for one name, a tuple for several.

    >>> variables("theta").diff(t)
    Derivative(theta(t), t)
    """
    made = tuple(sp.Function(name, real=True)(t) for name in _names(names))
    return made[0] if len(made) == 1 else made
