"""The rotation that defines a frame, read from the frame itself."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.notation import latex, number_latex
from meca.symbolic.zero_test import is_zero


class Turn(NamedTuple):
    """`frame` is `parent` turned by `angle` about their common vector number `axis`."""

    parent: Frame
    frame: Frame
    axis: int
    angle: sp.Expr


def turn_of(frame: Frame) -> Turn | None:
    """The rotation that defines a frame, if there is one."""
    if frame._parent is None:
        return None
    matrix = vectors.rotation(frame._parent, frame)
    kept = [k for k in range(3) if is_zero(matrix[k, k] - 1)]
    if len(kept) == 3:
        return None
    if not kept:
        raise MecaError(
            f"La base {frame.name} ne tourne pas autour d'un vecteur de la base "
            f"{frame._parent.name}. Décomposez sa rotation, avec un repère intermédiaire."
        )
    first, second = (kept[0] + 1) % 3, (kept[0] + 2) % 3
    cosine, sine = matrix[first, first], matrix[second, first]
    waves = sp.ordered(cosine.atoms(sp.sin, sp.cos))
    guesses = (s * w.args[0] + n * sp.pi / 2 for w in waves for n in (0, 1, -1, 2) for s in (1, -1))
    fitting = (g for g in guesses if is_zero(sp.cos(g) - cosine) and is_zero(sp.sin(g) - sine))
    return Turn(frame._parent, frame, kept[0], next(fitting, sp.atan2(sine, cosine)))


@lru_cache(maxsize=256)
def plain_turn(frame: Frame) -> Turn | None:
    """The rotation that defines a frame, if it is about a vector of the basis before."""
    try:
        return turn_of(frame)
    except MecaError:
        return None


def angle_latex(angle: sp.Expr) -> str:
    """An angle's name, or its value in degrees."""
    return number_latex(math.degrees(angle)) + "°" if angle.is_number else latex(angle)
