"""A solid: a frame and the inertia it carries."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sympy.physics.vector import Point

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import SIZES, Inertia, Part, as_inertia
from meca.mechanics.limits import Limit, with_positive_sizes
from meca.mechanics.notation import Typeset, latex, name_latex
from meca.symbolic import checks
from meca.symbolic.time import rate
from meca.symbolic.zero_test import is_zero


@dataclass(frozen=True, eq=False)
class Solid(Typeset):
    """A rigid body. Its inertia must be at rest in its frame.

    >>> from meca import point_mass
    >>> R0 = Frame("0")
    >>> Solid("1", R0, point_mass(2, R0.origin)).inertia.mass
    2
    """

    name: str
    frame: Frame
    inertia: Inertia

    _kind = "un solide"

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checks.name(self.name, "Le nom du solide"))
        object.__setattr__(self, "frame", frame_of(self.frame, f"Le repère du solide {self.name}"))
        for part in as_inertia(self.inertia, f"L'inertie du solide {self.name}")._parts:
            if not is_fixed(part.centre, self.frame):
                raise MecaError(
                    f"Le centre d'inertie {part.centre.name} se déplace dans le repère "
                    f"{self.frame.name} du solide {self.name}. Placez-le avec les vecteurs de ce "
                    "repère, ou donnez au solide un repère qui le suit."
                )
            if not self._carries(part):
                raise MecaError(
                    f"La matrice d'inertie du solide {self.name} varie dans son repère "
                    f"{self.frame.name}. Donnez-la en un point et dans une base liés au solide."
                )

    def _carries(self, part: Part) -> bool:
        same_basis = part.frame is None or not vectors.spin(part.frame, self.frame).args
        if same_basis and is_fixed(part.point, self.frame):
            return True
        # A basis that turns about an axis of revolution serves as well as the solid's own.
        return all(is_zero(rate(entry)) for entry in part.matrix_at(part.centre, self.frame))

    def _typeset(self) -> str:
        inertia = self.inertia
        facts = (
            rf"\text{{ : masse }} {latex(inertia.mass)} \text{{, centre }} {latex(inertia.centre)}"
        )
        return rf"\text{{solide }} {name_latex(self.name)} {facts}"


@lru_cache(maxsize=1024)
def is_fixed(point: Point, frame: Frame) -> bool:
    """Whether a point is at rest in a frame."""
    return vectors.is_null(vectors.derivative(position(frame.origin, point), frame))


def mass_limits(solids: Iterable[Solid]) -> list[Limit]:
    """Those of the masses that are differences, and that later values could make negative."""
    found = []
    for solid in solids:
        fault = f"La masse du solide {solid.name}, ou d'un de ses morceaux, vaut {{}}. {SIZES}"
        pieces = [-part.mass if part.hollow else part.mass for part in solid.inertia._parts]
        masses = dict.fromkeys([*pieces, solid.inertia.mass])
        found += [Limit(m, fault, m) for m in masses if not with_positive_sizes(m).is_nonnegative]
    return found


def solids_of(system: Any) -> tuple[Solid, ...]:
    """Guard: one solid, or several different ones."""
    solids = (
        tuple(system)
        if isinstance(system, Iterable) and not isinstance(system, Frame)
        else (system,)
    )
    for solid in solids or (None,):
        if not isinstance(solid, Solid):
            raise MecaError(
                f"Il faut ici un solide ou une liste de solides, pas {checks.kind_of(solid)}. "
                'Donnez une masse à un repère avec meca.Solid("1", R1, inertie).'
            )
        if solids.count(solid) > 1:
            raise MecaError(
                f"Le solide {solid.name} figure deux fois dans la liste. Retirez-en un."
            )
    return solids
