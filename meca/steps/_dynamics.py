"""The way to the six equations of the PFD."""

from collections.abc import Iterable, Mapping

from sympy.physics.vector import Point

from meca.mechanics import dynamics
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.given_values import merged
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids
from meca.mechanics.solids import mass_limits
from meca.mechanics.torsors import Torsor
from meca.steps._actions import external_actions, theorems
from meca.steps._kinetics import Study
from meca.steps._working import Working


def pfd(
    system: Solids,
    reference: Body,
    actions: Iterable[Torsor] | Mapping[str, Torsor],
    *,
    at: Point | None = None,
    frame: Frame | None = None,
) -> Working:
    """The way to the equations of ``meca.pfd``: the actions, the dynamic torsor, the projections.

    The keys of a dictionary of actions say what exerts them: ``{"pesanteur": weight}``.

    >>> from meca import Solid, point_mass, variables
    >>> R0 = Frame("0")
    >>> R1 = R0.translated("1", variables("z") * R0.z)
    >>> stone = Solid("1", R1, point_mass(2, R1.origin))
    >>> pfd(stone, R0, {"pesanteur": Torsor.force(-20 * R0.z, R1.origin)}).result[2]
    Eq(2*Derivative(z(t), (t, 2)), -20)
    """
    study = Study(system, reference, at)
    sheet, point, S = study.sheet, study.point, study.owner
    basis = study.solids[0].frame if frame is None else frame_of(frame, "La base de projection")
    A, R = sheet.name(point), sheet.name(study.reference)
    outside = rf"\text{{ext}} \to {S}"
    sheet.write(
        f"On isole ${S}$. Dans ${R}$, pris pour galiléen, le PFD s'écrit "
        rf"$\{{\mathcal{{D}}({S}/{R})\}} = \{{\mathcal{{T}}({outside})\}}$ ; "
        f"on réduit tous les torseurs en ${A}$."
    )
    actions = actions if isinstance(actions, Mapping) else dynamics.actions_of(actions)
    dynamics.actions_of(actions, study.solids)
    total = external_actions(sheet, S, actions, point)
    sheet.write("**Résultante dynamique.**")
    resultant = study.resultant()
    sheet.write("**Moment dynamique.**")
    moment = study.moment("delta")
    values = merged(share._values for share in study.shares("delta"))
    equations = dynamics.equate(Torsor(resultant, moment, point, _values=values), total, basis)
    equations = Equations(equations, _limits=mass_limits(study.solids))
    return theorems(sheet, "dynamique", equations, point, basis)
