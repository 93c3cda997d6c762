"""The fundamental principle of dynamics."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.physics.vector import Point

from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import System, dynamic_torsor
from meca.mechanics.solids import mass_limits, solids_of
from meca.mechanics.torsors import Torsor, agreed, as_torsor


def pfd(
    system: System,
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
    dynamic, *torsors = agreed([dynamic_torsor(solids, reference, at), *actions_of(actions)])
    equations = equate(dynamic, sum(torsors, Torsor(0, 0, dynamic.point)), basis)
    return Equations(equations, _limits=mass_limits(solids))


def actions_of(actions: Any) -> list[Torsor]:
    """Guard: one torsor, a list of them, or a dictionary that names them."""
    listed = actions.values() if isinstance(actions, Mapping) else actions
    listed = listed if isinstance(listed, Iterable) else [listed]
    return [as_torsor(action, "Chaque action mécanique") for action in listed]


def equate(left: Torsor, right: Torsor, frame: Frame) -> Equations:
    """The six scalar equations of ``left = right``, at the point of `left`."""
    sides = (torsor.components(frame, left.point).T for torsor in agreed([left, right]))
    equations = [sp.Eq(*pair, evaluate=False) for pair in zip(*sides, strict=True)]
    return Equations(equations, _unknowns=left._unknowns + right._unknowns, _balances=equations)
