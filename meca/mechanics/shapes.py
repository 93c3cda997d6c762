"""The inertia of the usual homogeneous solids, by ``mass=`` or by ``density=``."""

from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.inertia import SIZES, Inertia, Part
from meca.mechanics.limits import with_positive_sizes
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar


def _mass(mass: Any, density: Any, extent: sp.Expr) -> sp.Expr:
    if (mass is None) == (density is None):
        raise MecaError("Donnez soit la masse (mass=...), soit la masse volumique (density=...).")
    if density is None:
        return checks.size(mass, "La masse")
    total = checks.size(density, "La masse volumique") * extent
    if with_positive_sizes(total).is_negative:
        raise MecaError(f"Avec ces dimensions, la masse est négative. {SIZES}")
    if total.is_zero:
        raise MecaError(
            "Avec cette masse volumique et ces dimensions, la masse est nulle. Donnez mass=..."
        )
    return total.xreplace({sp.pi: sp.pi.evalf()}) if total.has(sp.Float) else total


def _body(mass: sp.Expr, centre: Point, matrix: sp.Matrix, frame: Frame | None) -> Inertia:
    centre = checks.point(centre, "Le centre d'inertie")
    part = Part(mass, centre, sp.ImmutableMatrix(matrix.applyfunc(tidy_scalar)), centre, frame)
    return Inertia._of((part,), centre, frame)


def _round(mass: sp.Expr, centre: Point, axis: Vector, along: sp.Expr, across: sp.Expr) -> Inertia:
    """A solid of revolution, from its two moments per unit of mass."""
    axis = vectors.direction(axis, "L'axe du solide")
    frame = max((frame for _, frame in axis.args), key=lambda f: len(vectors.lineage(f)))
    column = vectors.components(axis, frame)
    on_axis = column * column.T
    return _body(mass, centre, mass * (along * on_axis + across * (sp.eye(3) - on_axis)), frame)


def point_mass(mass: Any, centre: Point) -> Inertia:
    """A mass at a point.

    >>> R0 = Frame("0")
    >>> point_mass(2, R0.point("P", 3 * R0.x)).moment_about(R0.origin, R0.z)
    18
    """
    return _body(checks.size(mass, "La masse"), centre, sp.zeros(3), None)


def rod(
    length: Any, centre: Point, axis: Vector, *, mass: Any = None, density: Any = None
) -> Inertia:
    """A thin rod; its `density` is a mass per unit of length.

    >>> R0 = Frame("0")
    >>> rod(1, R0.origin, R0.x, mass=1).moment_about(R0.origin, R0.z)
    1/12
    """
    length = checks.size(length, "La longueur de la tige")
    return _round(_mass(mass, density, length), centre, axis, sp.S.Zero, length**2 / 12)


def cylinder(
    radius: Any, height: Any, centre: Point, axis: Vector, *, mass: Any = None, density: Any = None
) -> Inertia:
    """A solid cylinder; a disc when its height is 0.

    >>> R0 = Frame("0")
    >>> cylinder(1, 0, R0.origin, R0.z, mass=1).moment_about(R0.origin, R0.z)
    1/2
    """
    radius = checks.size(radius, "Le rayon du cylindre")
    return tube(radius, 0, height, centre, axis, mass=mass, density=density)


def tube(
    outer_radius: Any,
    inner_radius: Any,
    height: Any,
    centre: Point,
    axis: Vector,
    *,
    mass: Any = None,
    density: Any = None,
) -> Inertia:
    """A hollow cylinder; a thin shell, or a hoop, when its radii are equal.

    >>> R0 = Frame("0")
    >>> tube(2, 2, 0, R0.origin, R0.z, mass=1).moment_about(R0.origin, R0.z)
    4
    """
    outer = checks.size(outer_radius, "Le rayon extérieur")
    inner = checks.size(inner_radius, "Le rayon intérieur")
    height = checks.size(height, "La hauteur")
    if with_positive_sizes(outer - inner).is_negative:
        raise MecaError("Le rayon intérieur dépasse le rayon extérieur, qui se donne en premier.")
    total = _mass(mass, density, sp.pi * (outer**2 - inner**2) * height)
    squares = outer**2 + inner**2
    return _round(total, centre, axis, squares / 2, squares / 4 + height**2 / 12)


def cone(
    radius: Any, height: Any, centre: Point, axis: Vector, *, mass: Any = None, density: Any = None
) -> Inertia:
    """A solid cone. `centre` is its centre of inertia, a quarter of the height above its base.

    >>> R0 = Frame("0")
    >>> cone(1, 4, R0.origin, R0.z, mass=1).moment_about(R0.origin, R0.z)
    3/10
    """
    radius, height = checks.size(radius, "Le rayon du cône"), checks.size(height, "La hauteur")
    total = _mass(mass, density, sp.pi * radius**2 * height / 3)
    return _round(total, centre, axis, 3 * radius**2 / 10, 3 * (4 * radius**2 + height**2) / 80)


def box(
    a: Any, b: Any, c: Any, centre: Point, frame: Frame, *, mass: Any = None, density: Any = None
) -> Inertia:
    """A box with edges `a`, `b`, `c` along the x, y, z of `frame`; a plate when one is 0.

    >>> R0 = Frame("0")
    >>> box(1, 2, 3, R0.origin, R0, mass=12).moment_about(R0.origin, R0.z)
    5
    """
    a, b, c = (checks.size(edge, "Une arête du pavé") for edge in (a, b, c))
    total = _mass(mass, density, a * b * c)
    matrix = total * sp.diag(b**2 + c**2, a**2 + c**2, a**2 + b**2) / 12
    return _body(total, centre, matrix, frame_of(frame, "La base du pavé"))


def sphere(
    radius: Any, centre: Point, frame: Frame, *, mass: Any = None, density: Any = None
) -> Inertia:
    """A solid ball, shown in the basis of `frame`.

    >>> R0 = Frame("0")
    >>> sphere(1, R0.origin, R0, mass=1).moment_about(R0.origin, R0.z)
    2/5
    """
    radius = checks.size(radius, "Le rayon de la boule")
    total = _mass(mass, density, 4 * sp.pi * radius**3 / 3)
    return _body(total, centre, 2 * total * radius**2 / 5 * sp.eye(3), frame_of(frame, "La base"))
