"""What `Mechanism.sweep` gives, and `simulate` may start from."""

from typing import Any

import numpy as np
import sympy as sp

from meca.errors import MecaError
from meca.mechanics.notation import plain_list, plain_text
from meca.symbolic.time import variable_of


class _AbsentError(MecaError, KeyError):
    __str__ = MecaError.__str__


class Sweep(dict):
    """Symbol → numbers: an array for each variable, speed and acceleration, and the constants.

    `obstacle` is empty, or says in French what stopped the mechanism.
    """

    obstacle: str = ""

    def __missing__(self, key: Any) -> Any:
        variable, order = variable_of(key)
        if order == 2 and variable in self:
            raise _AbsentError(
                f"{plain_text(key)} dépend de l'accélération de l'entrée, dont la vitesse varie. "
                "Donnez-la à sweep avec acceleration=..., ou écrivez speed en fonction de l'entrée."
            )
        name = plain_text(key) if isinstance(key, sp.Expr) else key
        raise _AbsentError(
            f"Le balayage ne contient pas « {name} ». "
            f"Choisissez parmi {plain_list(self)}, sans guillemets."
        )

    def __or__(self, other: Any) -> "Sweep":
        merged = Sweep({**self, **other})
        merged.obstacle = self.obstacle
        return merged


def is_pose(table: dict[sp.Expr, Any]) -> bool:
    """Whether a plain dictionary was taken from a sweep: constants beside several variables."""
    speeds = [key for key in table if variable_of(key)[1] == 1 and key.expr in table]
    return len(speeds) > 1 and any(key.is_Symbol for key in table)


def single_pose(swept: Sweep) -> dict[sp.Expr, Any]:
    """Guard: a sweep through one position, as numbers."""
    if swept.obstacle:
        raise MecaError(swept.obstacle)
    if any(np.size(value) > 1 for value in swept.values()):
        raise MecaError(
            "Ce balayage contient plusieurs positions. Pour le départ, n'en demandez qu'une : "
            "mecanisme.sweep(theta, 0.5, valeurs, speed=0)."
        )
    return {key: np.asarray(value).item() for key, value in swept.items()}
