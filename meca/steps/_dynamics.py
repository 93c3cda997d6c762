"""The way to the six equations of the PFD."""

from collections.abc import Iterable, Mapping

from sympy.physics.vector import Point

from meca.mechanics import dynamics
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import System
from meca.mechanics.notation import basis_latex, latex, name_latex
from meca.mechanics.torsors import Torsor
from meca.steps._kinetics import Study
from meca.steps._lines import Line, written
from meca.steps._torsors import Labels, owner_latex
from meca.steps._working import Working
from meca.symbolic import checks


def pfd(
    system: System,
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
    torsors = dynamics.actions_of(actions)
    keys = list(actions) if isinstance(actions, Mapping) else [None] * len(torsors)
    A, R = sheet.name(point), sheet.name(study.reference)
    outside = rf"\text{{ext}} \to {S}"
    sheet.write(
        f"On isole ${S}$. Dans ${R}$, pris pour galiléen, le PFD s'écrit "
        rf"$\{{\mathcal{{D}}({S}/{R})\}} = \{{\mathcal{{T}}({outside})\}}$ ; "
        f"on réduit tous les torseurs en ${A}$."
    )
    sheet.write("**Bilan des actions extérieures.**")
    total = Torsor(0, 0, point)
    for rank, (key, action) in enumerate(zip(keys, torsors, strict=True), 1):
        text, owner = _described(study, key, action, rank)
        labels = Labels(sheet, action, "M", owner)
        sheet.write(text, labels.whole, written(action))
        total += labels.moved(point) if action.point not in (None, point) else action
    whole = Line(rf"\{{\mathcal{{T}}({outside})\}}", lambda: sum(torsors, Torsor(0, 0, point)))
    text = f"Leur somme en ${A}$ :" if torsors else "Il n'y en a aucune :"
    if len(torsors) != 1:
        sheet.write(text, whole, written(total))
    sheet.write("**Résultante dynamique.**")
    resultant = study.resultant()
    sheet.write("**Moment dynamique.**")
    moment = study.moment("delta")
    values = tuple(table for solid in study.solids for table in solid.inertia._values)
    equations = dynamics.equate(Torsor(resultant, moment, point, _values=values), total, basis)
    for theorem, rows in (
        ("de la résultante dynamique", equations[:3]),
        (f"du moment dynamique en ${A}$", equations[3:]),
    ):
        sheet.write(f"**Théorème {theorem}**, en projection sur ${basis_latex(basis)}$ :")
        sheet.write("", written(rows, latex(rows)))
    return sheet.finish(equations)


def _described(study: Study, key: object, action: Torsor, rank: int) -> tuple[str, str]:
    """The sentence that introduces an action, and the "0 → 1" of its name."""
    text, owner = "", ""
    joints = dict.fromkeys(joint for _, joint in action._unknowns)
    for joint in joints if len(joints) == 1 else ():
        for sign in (1, -1):
            if action == sign * joint.action:
                text = f"Liaison {joint.kind} en ${study.sheet.name(joint.point)}$ :"
                owner = r" \to ".join(name_latex(side.name) for side in joint.solids[::sign])
    if key is not None:
        owner = owner_latex(checks.name(key, "Le nom d'une action"))
        owner += "" if r" \to " in owner else rf" \to {study.owner}"
    if not text and action.point is not None and action.resultant.args:
        kind = "Action réduite" if action.moment.args else "Force appliquée"
        text = f"{kind} en ${study.sheet.name(action.point)}$ :"
    return text or "Couple, le même en tout point :", owner or rf"a_{{{rank}}} \to {study.owner}"
