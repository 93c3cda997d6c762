"""The fundamental principle of statics."""

from collections.abc import Iterable, Mapping

from sympy.physics.vector import Point

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.dynamics import actions_of, equate
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.torsors import Torsor, agreed
from meca.symbolic import checks


def pfs(
    actions: Iterable[Torsor] | Mapping[str, Torsor],
    *,
    at: Point | None = None,
    frame: Frame | None = None,
) -> Equations:
    """The six equations of equilibrium, "external actions = 0": resultant, then moment.

    They are written at `at` and in the basis of `frame`. By default these are the first action's
    point, and the basis of the first joint, or else the one that the others derive from.

    >>> from meca import Joint, parameters
    >>> F, a, C = parameters("F a C")
    >>> R0 = Frame("0")
    >>> pivot = Joint("pivot", R0, R0.translated("1", 0), R0.origin, axis=R0.z)
    >>> load = Torsor.force(-F * R0.y, R0.point("A", a * R0.x))
    >>> pfs([pivot.action, load, Torsor.couple(C * R0.z)]).solve([C])
    {C: F*a}
    """
    torsors = actions_of(actions)
    point, basis = place(torsors, at, frame)
    return at_rest(sum(agreed(torsors), Torsor(0, 0, point)), basis)


def place(torsors: list[Torsor], at: Point | None, frame: Frame | None) -> tuple[Point, Frame]:
    """Guard: the point and the basis of the equations."""
    used = [f for action in torsors for v in (action.resultant, action.moment) for _, f in v.args]
    if not torsors or (not used and frame is None):
        raise MecaError(
            "Le bilan ne contient aucune action. Donnez la liste des actions extérieures, "
            "par exemple pfs([pivot.action, poids])."
        )
    if frame is None:
        bases = (action._basis for action in torsors if action._basis is not None)
        frame = next(bases, None) or vectors.lineage(used[0])[-1]
    basis = frame_of(frame, "La base de projection")
    if at is None:
        at = next((action.point for action in torsors if action.point is not None), basis.origin)
    return checks.point(at, "Le point de réduction"), basis


def at_rest(total: Torsor, frame: Frame) -> Equations:
    """The six scalar equations of ``total = 0``."""
    return Equations(equate(total, Torsor(0, 0, total.point), frame), _static=True)
