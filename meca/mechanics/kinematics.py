"""Velocities and accelerations, always derived from positions: sympy's ``Point.vel`` guesses."""

from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.solids import Solid, is_fixed
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks

Body = Frame | Solid


def derivative(vector: Vector, reference: Body) -> Vector:
    """The time derivative of a vector, seen from `reference`.

    >>> from meca import variables
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", variables("theta"), R0.z)
    >>> derivative(R1.x, R0)
    Derivative(theta(t), t)*1.y
    """
    vector = checks.vector(vector, "Ce qu'on dérive dans un repère")
    return vectors.tidy_vector(vectors.derivative(vector, frame_of(reference)))


def angular_velocity(solid: Body, reference: Body) -> Vector:
    """Ω(solid/reference).

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> angular_velocity(R0.rotated("1", 3 * t, R0.z), R0)
    3*0.z
    """
    return vectors.spin(frame_of(solid, "Le solide"), frame_of(reference))


def velocity(point: Point, solid: Body, reference: Body) -> Vector:
    """V(point ∈ solid/reference): the field of the solid there, even if the point moves in it.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> velocity(R0.point("I", R0.x), R0.rotated("1", 3 * t, R0.z), R0)
    3*0.y
    """
    frame, reference = frame_of(solid, "Le solide"), frame_of(reference)
    lever = position(frame.origin, checks.point(point, "Le point dont on cherche la vitesse"))
    carried = vectors.derivative(position(reference.origin, frame.origin), reference)
    return vectors.tidy_vector(carried + vectors.wedge(vectors.spin(frame, reference), lever))


def acceleration(point: Point, solid: Body, reference: Body) -> Vector:
    """Γ(point ∈ solid/reference): that of the particle of the solid which is at the point.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> acceleration(R0.point("I", R0.x), R0.rotated("1", 3 * t, R0.z), R0)
    - 9*0.x
    """
    frame, reference = frame_of(solid, "Le solide"), frame_of(reference)
    change = vectors.derivative(velocity(point, frame, reference), reference)
    if not is_fixed(point, frame):  # take out what comes from the point visiting other particles
        drift = vectors.derivative(position(frame.origin, point), frame)
        change -= vectors.wedge(vectors.spin(frame, reference), drift)
    return vectors.tidy_vector(change)


def kinematic_torsor(solid: Body, reference: Body, at: Point | None = None) -> Torsor:
    """{V(solid/reference)}, at `at` or at the origin of the solid's frame.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> kinematic_torsor(R0.translated("1", 2 * t * R0.x), R0).moment
    2*0.x
    """
    point = frame_of(solid, "Le solide").origin if at is None else at
    return Torsor(angular_velocity(solid, reference), velocity(point, solid, reference), point)
