"""Guards on arguments. `what` starts the French sentence: "La masse", "L'axe de la liaison"."""

import numbers
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector

from meca.errors import MecaError

_NOT_FINITE = (sp.nan, sp.oo, -sp.oo, sp.zoo)


def kind_of(value: Any) -> str:
    """What a value is, in French, for an error message."""
    kinds: list[tuple[Any, str]] = [
        (Vector, "un vecteur"),
        (Point, "un point"),
        (ReferenceFrame, "un repère"),
        (str, "un texte"),
        (sp.MatrixBase, "une matrice"),
        (numbers.Number | sp.Expr, "un scalaire"),
        (list | tuple, "une liste"),
        (type(None), "None"),
    ]
    for kind, words in kinds:
        if isinstance(value, kind):
            return words
    return getattr(value, "_kind", f"un objet {type(value).__name__}")


def scalar(value: Any, what: str) -> sp.Expr:
    """A finite real number or a sympy expression."""
    if not isinstance(value, numbers.Number | sp.Expr) or isinstance(value, bool | sp.MatrixBase):
        raise MecaError(
            f"{what} doit être un scalaire, pas {kind_of(value)}. "
            "Donnez un nombre, ou un symbole créé par meca.parameters."
        )
    expression = sp.sympify(value, strict=True)
    if expression.has(*_NOT_FINITE, sp.I):
        raise MecaError(f"{what} vaut {value}. Donnez un nombre réel et fini.")
    return expression


def size(value: Any, what: str, *, zero: bool = True) -> sp.Expr:
    """A mass or a length: a scalar that is not known to be negative."""
    expression = scalar(value, what)
    if expression.is_negative or (expression.is_zero and not zero):
        bound = "positive ou nulle" if zero else "strictement positive"
        raise MecaError(f"{what} vaut {str(value).replace('.', ',')}. Donnez une valeur {bound}.")
    return expression


def vector(value: Any, what: str) -> Vector:
    """A finite vector; the scalar 0 stands for the null vector."""
    if isinstance(value, numbers.Number) and value == 0:
        return Vector(0)
    if not isinstance(value, Vector):
        raise MecaError(
            f"{what} doit être un vecteur, pas {kind_of(value)}. "
            "Précisez sa direction avec un vecteur de base, comme dans a * R0.x."
        )
    if any(components.has(*_NOT_FINITE) for components, _ in value.args):
        raise MecaError(f"{what} a une composante infinie ou NaN. Vérifiez vos valeurs.")
    return value


def point(value: Any, what: str) -> Point:
    """A sympy point."""
    if not isinstance(value, Point):
        raise MecaError(
            f"{what} doit être un point, pas {kind_of(value)}. "
            'Prenez R0.origin, ou créez-le avec R0.point("A", a * R0.x).'
        )
    return value


def name(value: Any, what: str) -> str:
    """A non-empty name; a whole number is taken as its digits."""
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise MecaError(f'{what} doit être un texte non vide, par exemple "1" ou "A".')
    return value
