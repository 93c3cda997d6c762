"""What the PFD and the PFS share: the list of external actions, and the projections."""

from collections.abc import Iterable, Mapping

from sympy.physics.vector import Point

from meca.mechanics.dynamics import actions_of
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame
from meca.mechanics.notation import basis_latex, latex, name_latex
from meca.mechanics.torsors import Torsor, agreed
from meca.steps._lines import MathLine, written
from meca.steps._sheet import Sheet
from meca.steps._torsors import Labels, owner_latex
from meca.steps._working import Working
from meca.symbolic import checks


def external_actions(
    sheet: Sheet, isolated: str, actions: Iterable[Torsor] | Mapping[str, Torsor], point: Point
) -> Torsor:
    """Write each action on the system whose LaTeX is `isolated`, and give their sum at `point`."""
    torsors = actions_of(actions)
    keys = list(actions) if isinstance(actions, Mapping) else [None] * len(torsors)
    A, outside = sheet.name(point), rf"\text{{ext}} \to {isolated}"
    sheet.write("**Bilan des actions extérieures.**")
    total = Torsor(0, 0, point)
    for rank, (key, action) in enumerate(zip(keys, agreed(torsors), strict=True), 1):
        text, owner = _described(sheet, isolated, key, action, rank)
        labels = Labels(sheet, action, "M", owner)
        sheet.write(text, labels.whole, written(action))
        total += labels.moved(point) if action.point not in (None, point) else action
    whole = MathLine(rf"\{{\mathcal{{T}}({outside})\}}", lambda: sum(torsors, Torsor(0, 0, point)))
    text = f"Leur somme en ${A}$ :" if torsors else "Il n'y en a aucune :"
    if len(torsors) != 1:
        sheet.write(text, whole, written(total))
    return total


def theorems(sheet: Sheet, kind: str, equations: Equations, point: Point, basis: Frame) -> Working:
    """End with the six equations; `kind` is "dynamique" or "statique"."""
    for theorem, rows in (
        (f"de la résultante {kind}", equations[:3]),
        (f"du moment {kind} en ${sheet.name(point)}$", equations[3:]),
    ):
        sheet.write(f"**Théorème {theorem}**, en projection sur ${basis_latex(basis)}$ :")
        sheet.write("", written(rows, latex(rows)))
    return sheet.finish(equations)


def _described(
    sheet: Sheet, isolated: str, key: object, action: Torsor, rank: int
) -> tuple[str, str]:
    """The sentence that introduces an action, and the "0 → 1" of its name."""
    text, owner = "", ""
    joints = dict.fromkeys(joint for _, joint in action._unknowns)
    for joint in joints if len(joints) == 1 else ():
        for sign in (1, -1):
            if action == sign * joint.action:
                text = f"Liaison {joint.kind} en ${sheet.name(joint.point)}$ :"
                owner = r" \to ".join(name_latex(side.name) for side in joint.solids[::sign])
    if key is not None:
        owner = owner_latex(checks.name(key, "Le nom d'une action"))
        owner += "" if r" \to " in owner else rf" \to {isolated}"
    if not text and action.point is not None and action.resultant.args:
        kind = "Action réduite" if action.moment.args else "Force appliquée"
        text = f"{kind} en ${sheet.name(action.point)}$ :"
    return text or "Couple, le même en tout point :", owner or rf"a_{{{rank}}} \to {isolated}"
