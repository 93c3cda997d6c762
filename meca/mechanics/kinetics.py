"""Kinetic and dynamic torsors, kinetic energy and power."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Part
from meca.mechanics.kinematics import Body, acceleration, kinematic_torsor, velocity
from meca.mechanics.solids import Solid, is_fixed, solids_of
from meca.mechanics.torsors import Torsor, agreed, as_torsor
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar

Solids = Solid | Iterable[Solid]


def _parts(system: Iterable[Solid]) -> Iterator[tuple[Part, Frame]]:
    """Each body of each solid, with its matrix at a point that the solid carries."""
    for solid in system:
        for part in solid.inertia._parts:
            if is_fixed(part.point, solid.frame):
                yield part.unspun(), solid.frame
            else:
                matrix = part.matrix_at(part.centre, solid.frame).applyfunc(tidy_scalar)
                yield Part(part.mass, part.centre, matrix, part.centre, solid.frame), solid.frame


def _kinetic(part: Part, frame: Frame, reference: Frame) -> Torsor:
    """At A, a point of the solid: σ(A) = I(A) Ω + m AG ∧ V(A)."""
    moment = part.apply(vectors.spin(frame, reference))
    if part.point is not part.centre:
        lever = position(part.point, part.centre)
        moment += part.mass * vectors.wedge(lever, velocity(part.point, frame, reference))
    return Torsor(part.mass * velocity(part.centre, frame, reference), moment, part.point)


def _dynamic(part: Part, frame: Frame, reference: Frame) -> Torsor:
    """δ(A) = dσ(A)/dt + V(A) ∧ m V(G)."""
    kinetic = _kinetic(part, frame, reference)
    moment = vectors.derivative(vectors.tidy_vector(kinetic.moment), reference)
    if part.point is not part.centre:
        moment += vectors.wedge(velocity(part.point, frame, reference), kinetic.resultant)
    return Torsor(part.mass * acceleration(part.centre, frame, reference), moment, part.point)


def reduction_point(solids: tuple[Solid, ...], at: Point | None) -> Point:
    """`at`, or else the point where the first solid's matrix is given."""
    if at is not None:
        return checks.point(at, "Le point de réduction")
    return solids[0].inertia._point or solids[0].inertia.centre


def summed(of_part: Callable[[Part, Frame], Torsor], system: Solids, at: Point | None) -> Torsor:
    """The sum of a torsor over the bodies of a system, each given with the frame of its solid."""
    solids = solids_of(system)
    point = reduction_point(solids, at)
    if any(solid.inertia._values != solids[0].inertia._values for solid in solids):
        first, *others = agreed(summed(of_part, solid, point) for solid in solids)
        return sum(others, first)
    resultant = moment = Vector(0)
    for part, frame in _parts(solids):
        torsor = of_part(part, frame)
        resultant += torsor.resultant
        moment += torsor.moment + vectors.wedge(position(point, part.point), torsor.resultant)
    return Torsor(0, 0, point, _values=solids[0].inertia._values)._with(resultant, moment)


def kinetic_torsor(system: Solids, reference: Body, at: Point | None = None) -> Torsor:
    """{C(system/reference)}: momentum and kinetic moment σ, at any point, moving or not.

    Without `at`, the point is the one where the first solid's matrix is given.

    >>> from meca import point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> bob = Solid("1", R1, point_mass(2, R1.point("G", R1.x)))
    >>> kinetic_torsor(bob, R0, at=R0.origin).moment
    6*0.z
    """
    return summed(partial(_kinetic, reference=frame_of(reference)), system, at)


def dynamic_torsor(system: Solids, reference: Body, at: Point | None = None) -> Torsor:
    """{D(system/reference)}: m Γ(G) and the dynamic moment δ, at any point, moving or not.

    >>> from meca import point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> dynamic_torsor(Solid("1", R1, point_mass(2, R1.point("G", R1.x))), R0).resultant
    - 18*1.x
    """
    return summed(partial(_dynamic, reference=frame_of(reference)), system, at)


def kinetic_energy(system: Solids, reference: Body) -> sp.Expr:
    """Half the comoment of the kinetic and kinematic torsors, summed over the solids.

    >>> from meca import point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.translated("1", 3 * t * R0.x)
    >>> kinetic_energy(Solid("1", R1, point_mass(2, R1.origin)), R0)
    9
    """
    halves = (power(kinetic_torsor(s, reference), s, reference) / 2 for s in solids_of(system))
    return tidy_scalar(sp.Add(*halves))


def power(action: Torsor, solid: Body, reference: Body) -> sp.Expr:
    """The power of an action on a solid, in its motion relative to `reference`.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> power(Torsor.couple(2 * R0.z), R0.rotated("1", 3 * t, R0.z), R0)
    6
    """
    action = as_torsor(action, "L'action mécanique")
    motion = kinematic_torsor(solid, reference, at=action.point)
    return action.comoment(replace(motion, _values=action._values))
