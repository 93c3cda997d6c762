"""The fundamental principle of dynamics."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.physics.vector import Point

from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids, dynamic_torsor
from meca.mechanics.powers import joint_of
from meca.mechanics.solids import Solid, mass_limits, solids_of
from meca.mechanics.torsors import Torsor, agreed, as_torsor


def pfd(
    system: Solids,
    reference: Body,
    actions: Iterable[Torsor] | Mapping[str, Torsor],
    *,
    at: Point | None = None,
    frame: Frame | None = None,
) -> Equations:
    """The six equations of the PFD, with `reference` taken as Galilean: resultant, then moment.

    Each reads "dynamic torsor = external actions", at `at` and in the basis of `frame`. By
    default these are the point of the first solid's matrix and that solid's basis.

    >>> from meca import Solid, parameters, point_mass, t, variables
    >>> m, g = parameters("m g")
    >>> z = variables("z")
    >>> R0 = Frame("0")
    >>> R1 = R0.translated("1", z * R0.z)
    >>> stone = Solid("1", R1, point_mass(m, R1.origin))
    >>> pfd(stone, R0, [Torsor.force(-m * g * R0.z, R1.origin)]).solve([z.diff(t, 2)])
    {Derivative(z(t), (t, 2)): -g}
    """
    solids = solids_of(system)
    basis = solids[0].frame if frame is None else frame_of(frame, "La base de projection")
    received = actions_of(actions, solids)
    dynamic, *torsors = agreed([dynamic_torsor(solids, reference, at), *received])
    equations = equate(dynamic, sum(torsors, Torsor(0, 0, dynamic.point)), basis)
    return Equations(equations, _limits=mass_limits(solids))


def actions_of(actions: Any, isolated: Iterable[Solid] = ()) -> list[Torsor]:
    """Guard: one torsor, a list of them, or a dictionary that names them, all received by what is
    isolated. A joint's action is that of its first solid on its second.
    """
    listed = actions.values() if isinstance(actions, Mapping) else actions
    listed = listed if isinstance(listed, Iterable) else [listed]
    torsors = [as_torsor(action, "Chaque action mécanique") for action in listed]
    joints = [(joint, sides[0], sides[1]) for joint, sides in map(joint_of, torsors) if joint]
    inside = {solid.frame for solid in isolated} or {frame_of(on) for _, _, on in joints}
    for joint, by, on in joints:
        if frame_of(by) in inside and (joint, on, by) not in joints:
            raise MecaError(
                f"Le bilan compte l'action de {by.name} sur {on.name} (liaison {joint.kind} en "
                f"{joint.point.name}), alors que {by.name} est isolé. Donnez son opposée, l'action "
                f"de {on.name} sur {by.name}, ou laissez meca.System faire le bilan."
            )
    return torsors


def equate(left: Torsor, right: Torsor, frame: Frame) -> Equations:
    """The six scalar equations of ``left = right``, at the point of `left`."""
    sides = (torsor.components(frame, left.point).T for torsor in agreed([left, right]))
    equations = [sp.Eq(*pair, evaluate=False) for pair in zip(*sides, strict=True)]
    return Equations(equations, _unknowns=left._unknowns + right._unknowns, _balances=equations)
