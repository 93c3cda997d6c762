"""What a joint asks of the parameters, where the frames do not already ensure it."""

from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.joints import Joint
from meca.mechanics.solids import is_fixed
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.time import t
from meca.symbolic.zero_test import is_zero


class ClosureCondition(NamedTuple):
    """An expression that is zero once the mechanism is assembled: a length, or else an angle."""

    residual: sp.Expr
    is_length: bool


def conditions(joint: Joint, basis: Frame) -> list[ClosureCondition]:
    """The closure of position, projected on `basis`, then that of orientation."""
    first, second = map(frame_of, joint.solids)
    found = [ClosureCondition(tidy_scalar(gap), True) for gap in _gaps(joint, first, second, basis)]
    found += [ClosureCondition(tidy_scalar(turn), False) for turn in _turns(joint, first, second)]
    return [condition for condition in found if not is_zero(condition.residual)]


def _gaps(joint: Joint, first: Frame, second: Frame, basis: Frame) -> list[sp.Expr]:
    here, there = joint.point, joint._other_point
    if there is None:
        return []
    gap = position(there, here)
    slides = "u" if joint._pitch is not None else joint._type.translations
    if not slides:
        return vectors.projections(gap, basis)
    direction = joint._directions[-1]
    if own := _own_variables(gap, first, second):  # they say where the point has slid to
        frame = direction.args[0][1]
        for unit in (frame.x, frame.y, frame.z) if len(slides) == 2 else ():
            if is_zero(vectors.dot(unit, direction)) and not vectors.dot(gap, unit).has(*own):
                gap -= vectors.dot(gap, unit) * unit
        return vectors.projections(gap, basis)
    along = vectors.dot(gap, direction)
    if len(slides) == 2:
        return [along]
    across = vectors.projections(gap - along * direction, direction.args[0][1])
    angle = None if joint._pitch is None else _angle_about(direction, first, second)
    if angle is None:
        return across
    forward = is_fixed(there, first) and is_fixed(here, second)
    return [*across, (along if forward else -along) - joint._pitch * angle / (2 * sp.pi)]


def _own_variables(gap: Vector, first: Frame, second: Frame) -> set[sp.Expr]:
    """The variables of the gap that place neither solid."""
    root = vectors.lineage(first)[-1]
    placing = set()
    for frame in (first, second):
        placing |= vectors.rotation(root, frame).atoms(AppliedUndef)
        placing |= vectors.components(position(root.origin, frame.origin), root).atoms(AppliedUndef)
    return vectors.components(gap, root).atoms(AppliedUndef) - placing


def _turns(joint: Joint, first: Frame, second: Frame) -> list[sp.Expr]:
    spin = vectors.spin(second, first)
    if joint._other_axis is not None:
        pairs = [(joint._directions[0], joint._other_axis)]
    elif not joint._type.rotations and not vectors.is_null(spin):
        pairs = [(first.x, second.x), (first.y, second.y), (first.z, second.z)]
    else:
        return []
    pairs = [pair for pair in pairs if not vectors.is_null(pair[0] - pair[1])]
    parts = vectors.terms(spin)
    if pairs and len(parts) == 1:  # in a plane, the angles simply add up
        axis = vectors.assemble([(sp.S.One, parts[0][1])])
        angle = _angle_about(axis, first, second)
        flat = all(is_zero(vectors.dot(axis, unit)) for pair in pairs for unit in pair)
        if angle is not None and flat:
            start, end = pairs[0]
            if not vectors.is_null(vectors.derivative(start, first)):
                start, end = end, start
            sine, cosine = vectors.dot(vectors.wedge(start, end), axis), vectors.dot(start, end)
            rest = dict.fromkeys(angle.atoms(AppliedUndef), sp.S.Zero)
            return [angle + sp.atan2(sine.xreplace(rest), cosine.xreplace(rest))]
    return [c for one, other in pairs for c in vectors.projections(one - other, first)]


def _angle_about(axis: Vector, first: Frame, second: Frame) -> sp.Expr | None:
    """The angle that `second` has turned from `first`, if that is a plain sum of variables."""
    speed = tidy_scalar(vectors.dot(vectors.spin(second, first), axis))
    angle = speed.xreplace({rate: rate.expr for rate in speed.atoms(sp.Derivative)})
    return angle if is_zero(angle.diff(t) - speed) else None
