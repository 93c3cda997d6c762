"""What kinematic diagrams read from the calculations: places, and which solid has which part."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point

from meca import french
from meca.display.lettering import SolidColours
from meca.display.marks import Mark
from meca.display.panels import Scene
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.notation import plain_text
from meca.mechanics.rewriting import numeric
from meca.mechanics.solids import is_fixed
from meca.symbolic import checks
from meca.symbolic.substitution import Values
from meca.symbolic.time import quantities

SLEEVES = ("glissière", "pivot glissant", "hélicoïdale")
BALLS = ("sphère-cylindre", "cylindre-plan", "sphère-plan")
LINE = 3.0
LEFT_HAND = "à gauche"


class Placer:
    """Points and vectors as numbers, on some `rows` of the ground's basis. Each is compiled once.

    `carried` are the kinds of joint whose inner part goes to the solid that carries the centre.
    """

    def __init__(
        self, ground: Frame, rows: Sequence[int] = (0, 1, 2), carried: Sequence[str] = BALLS
    ) -> None:
        self._ground, self._rows, self._carried = ground, rows, carried
        self._compiled: dict[Any, tuple[list[sp.Expr], Callable[..., np.ndarray]]] = {}
        self._swapped: dict[Joint, bool] = {}

    def __call__(self, item: Any, values: Values | None) -> np.ndarray:
        """A point, a vector or a scalar, with its components first."""
        key = item if isinstance(item, Point | sp.Expr) else tuple(vectors.terms(item))
        if key not in self._compiled:
            column = self._column(item)
            needed = list(sp.ordered(quantities(sp.Tuple(*column))))
            self._compiled[key] = needed, numeric(column, needed)
        needed, function = self._compiled[key]
        values = values or {}
        unset = [q for q in needed if q not in values or getattr(values[q], "free_symbols", None)]
        if unset:
            raise MecaError(
                f"Pour dessiner, il manque la valeur numérique de "
                f"{french.listing(map(plain_text, unset))}. Complétez le dictionnaire des valeurs."
            )
        return function(*(values[quantity] for quantity in needed))

    def _column(self, item: Any) -> list[sp.Expr]:
        if isinstance(item, sp.Expr):
            return [item]
        vector = position(self._ground.origin, item) if isinstance(item, Point) else item
        projected = vectors.projections(vector, self._ground)
        return [projected[row] for row in self._rows]

    def is_swapped(self, joint: Joint) -> bool:
        """Whether the second solid has the housing, the cup or the plane."""
        if joint.kind not in SLEEVES and joint.kind not in self._carried:
            return False
        if joint not in self._swapped:
            first, second = (is_fixed(joint.point, frame_of(solid)) for solid in joint.solids)
            self._swapped[joint] = first != second and second == (joint.kind in SLEEVES)
        return self._swapped[joint]

    def is_left_handed(self, joint: Joint, values: Values | None) -> bool:
        """Whether its pitch is negative. A symbol with no value and no sign is positive."""
        if joint._pitch is None:
            return False
        signs = {q: -1 if q.is_nonpositive else 1 for q in quantities(joint._pitch)}
        given = {q: v for q, v in (values or {}).items() if not getattr(v, "free_symbols", None)}
        return bool((self(joint._pitch, signs | given) < 0).any())


class SolidLines(Scene):
    """What the scenes of both kinds of diagram draw for a solid."""

    _inks: SolidColours

    def place(self, item: Any, values: Values | None = None) -> Any:
        """A point or a vector as a position that any mark accepts."""
        raise NotImplementedError

    def colour(self, solid: Body) -> str:
        """The colour of a solid: that of its frame's number."""
        return self._inks[frame_of(solid, "Le solide")]

    def link(self, solid: Body, points: Any, values: Values | None = None) -> Mark:
        """A solid's line through points or positions. In a plane, list it before the joints."""
        if not isinstance(points, list | tuple) or len(points) < 2:
            raise MecaError("Un trait passe par une liste de points : scene.link(R1, [O, A], ...).")
        places = (self.place(point, values) for point in points)
        return self.line(*places, colour=self.colour(solid), width=LINE)


def check_joint(joint: Any, to: Any) -> None:
    """Guard: a joint, and where each of its solids goes."""
    if not isinstance(joint, Joint) or not isinstance(to, tuple | list) or len(to) != 2:
        raise MecaError(
            "Donnez une liaison, et au besoin un point par solide : "
            "scene.joint(pivot, valeurs, to=(None, A))."
        )


def check_mechanism(mechanism: Any) -> None:
    """Guard: a mechanism."""
    if not isinstance(mechanism, Mechanism):
        raise MecaError(
            f"Il faut ici un mécanisme, pas {checks.kind_of(mechanism)}. "
            "Réunissez les liaisons avec meca.Mechanism([...])."
        )
