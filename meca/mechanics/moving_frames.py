"""The dynamic torsor as seen from a frame that is not Galilean."""

from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Part
from meca.mechanics.kinematics import Body, acceleration, velocity
from meca.mechanics.kinetics import Solids, dynamic_torsor, summed
from meca.mechanics.notation import Typeset, latex
from meca.mechanics.solids import solids_of
from meca.mechanics.torsors import Torsor


class _Torsors(NamedTuple):
    relative: Torsor
    transport: Torsor
    coriolis: Torsor


class DynamicSplit(Typeset, _Torsors):
    """A named tuple of the `relative`, `transport` and `coriolis` dynamic torsors."""

    def _typeset(self) -> str:
        rows = (
            rf"\{{\mathcal{{D}}_{{\text{{{name}}}}}\}} &= {latex(torsor)}"
            for name, torsor in zip(("rel", "ent", "cor"), self, strict=True)
        )
        return r"\begin{aligned} " + r" \\[6pt] ".join(rows) + r" \end{aligned}"


def split_dynamic_torsor(
    system: Solids, moving: Body, reference: Body, at: Point | None = None
) -> DynamicSplit:
    """{D(system/reference)} as the sum of its relative, transport and Coriolis parts.

    They sum the three terms of Γ(P/reference) = Γ(P/moving) + Γ(P ∈ moving/reference)
    + 2 Ω(moving/reference) ∧ V(P/moving) over the mass. The inertial actions of a PFD written in
    `moving` are ``-parts.transport`` and ``-parts.coriolis``.

    >>> from meca import Solid, point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> R2 = R1.translated("2", 5 * t * R1.x)
    >>> parts = split_dynamic_torsor(Solid("2", R2, point_mass(1, R2.origin)), R1, R0)
    >>> parts.transport.resultant, parts.coriolis.resultant
    (- 45*t*1.x, 30*1.y)
    """
    solids, reference = solids_of(system), frame_of(reference, "Le repère galiléen")
    carrier = frame_of(moving, "Le repère mobile")
    turn = vectors.spin(carrier, reference)

    def transport(part: Part, _: Frame) -> Torsor:
        """That of the solid frozen in the moving frame: I Ω̇ + Ω ∧ I Ω at the centre."""
        moment = part.apply(vectors.derivative(turn, reference))
        moment += vectors.wedge(turn, part.apply(turn))
        if part.point is not part.centre:
            moment += _of_mass(part, acceleration(part.point, carrier, reference))
        return Torsor(part.mass * acceleration(part.centre, carrier, reference), moment, part.point)

    def coriolis(part: Part, frame: Frame) -> Torsor:
        """2 ∫ r ∧ (Ω ∧ (Ω_rel ∧ r)) dm = (tr I − 2 I) Ω ∧ Ω_rel at the centre."""

        def field(point: Point) -> Vector:
            return 2 * vectors.wedge(turn, velocity(point, frame, carrier))

        spread = replace(part, matrix=sp.trace(part.matrix) * sp.eye(3) - 2 * part.matrix)
        moment = vectors.wedge(spread.apply(turn), vectors.spin(frame, carrier))
        if part.point is not part.centre:
            moment += _of_mass(part, field(part.point))
        return Torsor(part.mass * field(part.centre), moment, part.point)

    return DynamicSplit(
        dynamic_torsor(solids, carrier, at),
        summed(transport, solids, at),
        summed(coriolis, solids, at),
    )


def _of_mass(part: Part, uniform: Vector) -> Vector:
    """The moment, at the point of the matrix, of an acceleration that all the mass shares."""
    return part.mass * vectors.wedge(position(part.point, part.centre), uniform)
