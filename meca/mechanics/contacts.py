"""Contacts that can open or slip, and the conditions under which they hold."""

from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import velocity
from meca.mechanics.limits import Limit
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.zero_test import is_zero

# What each contact transmits once it sticks.
_STUCK = {"sphère-plan": "sphérique", "cylindre-plan": "pivot", "appui plan": "encastrement"}


class Contact(NamedTuple):
    """A joint that only pushes, along `normal`; with a `friction`, it sticks within that cone.

    `joint` has the unknowns that the contact transmits, which are more than a smooth one's.
    """

    joint: Joint
    normal: Vector
    friction: sp.Expr | None

    @classmethod
    def of(cls, joint: Joint, friction: Any = None) -> "Contact":
        """The contact at a joint whose normal points from its first solid into its second."""
        if joint.kind not in _STUCK:
            raise MecaError(
                f"La liaison {joint.kind} en {joint.point.name} n'est pas un contact. Seules une "
                "sphère-plan, une cylindre-plan et un appui plan peuvent se décoller ou glisser."
            )
        normal = joint._directions[-1]
        if friction is None:
            return cls(joint, normal, None)
        coefficient = checks.size(friction, "Le coefficient de frottement")
        return cls(joint._as_kind(_STUCK[joint.kind]), normal, coefficient)

    def forces(self, plane: Vector | None) -> tuple[sp.Expr, sp.Expr]:
        """The normal force, and the norm of the tangential one: in the `plane`, if there is one."""
        force = self.joint.action.resultant
        if plane is not None:
            tangent = vectors.wedge(plane, self.normal)
            return _along(force, self.normal), abs(_along(force, tangent))
        pressure = _along(force, self.normal)
        return pressure, sp.sqrt(tidy_scalar(sp.expand(vectors.dot(force, force) - pressure**2)))

    def limits(self, plane: Vector | None) -> list[Limit]:
        """N ≥ 0, then f N − |T| ≥ 0."""
        pressure, grip = self.forces(plane)
        where = f"Le contact en {self.joint.point.name}"
        opens = f"{where} se décolle : son effort normal devient négatif. "
        found = [Limit(pressure, opens + "Étudiez cette phase sans cette liaison.")]
        if self.friction is not None:
            slips = f"{where} glisse : l'effort tangentiel sort du cône de frottement. "
            remedy = "Étudiez cette phase avec T = f N, ou augmentez le frottement."
            found.append(Limit(self.friction * pressure - grip, slips + remedy))
        return found

    def rolling(self) -> list[sp.Expr]:
        """What must be null for it not to slip."""
        if self.friction is None:
            return []
        first, second = self.joint.solids
        slip = velocity(self.joint.point, second, first)
        basis = self.normal.args[0][1]
        across = slip - vectors.dot(slip, self.normal) * self.normal
        return [tidy_scalar(c) for c in vectors.projections(across, basis) if not is_zero(c)]


def _along(force: Vector, direction: Vector) -> sp.Expr:
    return tidy_scalar(vectors.dot(force, direction))
