"""The way to the equations of the PFD and of the PFS: only the actions and projections needed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.mechanics import dynamics, statics, vectors
from meca.mechanics.dynamics import actions_of
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.isolation import Projection
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.powers import joint_of
from meca.mechanics.torsors import Torsor, agreed
from meca.steps._kinetics import Kinetics
from meca.steps._lines import MathLine, along, tidied, total, wedge, written
from meca.steps._sheet import Sheet, coincide
from meca.steps._torsors import Labels, owner_latex
from meca.steps._working import Working
from meca.symbolic import checks
from meca.symbolic.substitution import Values
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero

Actions = Iterable[Torsor] | Mapping[str, Torsor]
Row = tuple[Projection, sp.Eq]


def pfd(
    system: Solids,
    reference: Body,
    actions: Actions,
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
    actions = actions if isinstance(actions, Mapping) else actions_of(actions)
    study = Kinetics(system, reference, at)
    equations = dynamics.pfd(study.solids, reference, actions, at=study.point, frame=frame)
    isolated = Isolated(study.sheet, study.owner, actions, study)
    return isolated.in_basis(equations, study.point, frame_of(frame or study.solids[0]))


def pfs(
    actions: Actions, *, at: Point | None = None, frame: Frame | None = None, name: str = "Sigma"
) -> Working:
    """The way to the equations of ``meca.pfs``. `name` is what is isolated, as "2" or "1+2".

    >>> R0 = Frame("0")
    >>> load = Torsor.force(-20 * R0.y, R0.point("A", 2 * R0.x))
    >>> pfs({"charge": load}, at=R0.origin, name="1").result[5]
    Eq(-40, 0)
    """
    actions = actions if isinstance(actions, Mapping) else actions_of(actions)
    point, basis = statics.place(actions_of(actions), at, frame)
    S = owner_latex(checks.name(name, "Le nom du système isolé"))
    isolated = Isolated(Sheet(), rf"\{{{S}\}}" if "+" in str(name) else S, actions, None)
    return isolated.in_basis(statics.pfs(actions, at=point, frame=basis), point, basis)


class Action(NamedTuple):
    """What the isolated solids receive. `owner` is the LaTeX of "0 → 1"."""

    owner: str
    torsor: Torsor
    joint: Joint | None


class Isolated:
    """Some solids, whose LaTeX is `name`, under their actions. With no `study`, they rest."""

    def __init__(self, sheet: Sheet, name: str, actions: Actions, study: Kinetics | None) -> None:
        self.sheet, self.name, self.study = sheet, name, study
        if study is not None:
            study.ends = False
        torsors = actions_of(actions)
        keys = list(actions) if isinstance(actions, Mapping) else [None] * len(torsors)
        self.actions = []
        for rank, (key, torsor) in enumerate(zip(keys, agreed(torsors), strict=True), 1):
            joint, sides = joint_of(torsor)
            owner = r" \to ".join(name_latex(side.name) for side in sides) or f"a_{{{rank}}}"
            if key is not None:
                owner = owner_latex(checks.name(key, "Le nom d'une action"))
            owner += "" if r" \to " in owner else rf" \to {name}"
            self.actions.append(Action(owner, torsor, joint))

    def in_basis(self, equations: Equations, point: Point, basis: Frame) -> Working:
        """The way to six equations, or to the three that count if the problem is plane."""
        projections = [Projection(unit, at) for at in (None, point) for unit in basis]
        rows, normal = list(zip(projections, equations, strict=True)), None
        unknowns = set(equations._joint_unknowns())
        for k in (2, 1, 0):
            outside = [rows[rank] for rank in (k, 3 + (k + 1) % 3, 3 + (k + 2) % 3)]
            held = quantities(sp.Tuple(*(row for _, row in outside))) & unknowns
            inside = [row for row in rows if row not in outside]
            sides = (side for _, row in outside for side in row.args)
            is_idle = all(is_zero(side.xreplace(dict.fromkeys(held, sp.S.Zero))) for side in sides)
            if is_idle and not any(row.has(*held) for _, row in inside):
                rows, normal = inside, list(basis)[k]
                break
        self.write(rows, normal, {})
        return self.sheet.finish(equations)

    def write(
        self, rows: Sequence[Row], normal: Vector | None, laws: Values, reason: str = ""
    ) -> None:
        """The way to some equations. `normal` is that of a plane problem, and `laws` are its
        hypotheses. A plan gives the `reason` why some joints drop out.
        """
        self._open(normal)
        for point in dict.fromkeys(projection.point for projection, _ in rows):
            own = [(p.direction, row) for p, row in rows if p.point is point]
            axes, equations = zip(*own, strict=True)
            self._theorem(point, axes, equations, normal, laws, reason)

    def _open(self, normal: Vector | None) -> None:
        """Say what is isolated, unless it already is, and list its actions the first time."""
        sheet, key = self.sheet, (self.name, *(action.owner for action in self.actions))
        current = sheet.known.get("isolated")
        if current is not None and current.value == key:
            return
        text = f"**On isole ${self.name}$.**"
        if not sheet.has(key):
            if normal is not None and not sheet.has(("plane", normal)):
                sheet.known["plane", normal] = written(normal)
                text += f" Le problème est plan, de normale ${latex(vectors.tidy_vector(normal))}$."
            listed = french.listing(map(self._described, self.actions)) or "aucune"
            text += f" Actions extérieures : {listed}."
        sheet.write(text)
        sheet.known["isolated"] = sheet.known[key] = written(key, self.name)

    def _described(self, action: Action) -> str:
        owner, torsor, joint = action
        if joint is not None:
            return f"${owner}$ (liaison {joint.kind} en ${self.sheet.name(joint.point)}$)"
        if torsor.point is None or not torsor.resultant.args:
            return f"${owner}$ (couple)"
        kind = "torseur" if torsor.moment.args else "force"
        return f"${owner}$ ({kind} en ${self.sheet.name(torsor.point)}$)"

    def _theorem(
        self,
        point: Point | None,
        axes: Sequence[Vector],
        rows: Sequence[sp.Eq],
        normal: Vector | None,
        laws: Values,
        reason: str,
    ) -> None:
        """That of the moment at a point, or else of the resultant, along some `axes`."""
        sheet, u = self.sheet, None if axes[1:] else vectors.tidy_vector(axes[0])
        axes = axes if u is None else [u]
        kind = "dynamique" if self.study else "statique"
        what = f"du moment {kind} en ${sheet.name(point)}$" if point else f"de la résultante {kind}"
        counted, idle = [], defaultdict(list)
        for action in self.actions:
            vector = action.torsor.moment_at(point) if point else action.torsor.resultant
            if not all(is_zero(action.torsor._valued(vectors.dot(vector, x))) for x in axes):
                counted.append(action)
            elif not (reason and action.joint):
                idle[self._why_not(action, point, u)].append(f"${action.owner}$")
        causes = " ; ni pour ".join(
            f"{french.listing(names)} ({why})" for why, names in idle.items()
        )
        title = f"**Théorème {what}, selon {french.listing(f'${latex(x)}$' for x in axes)}.**"
        sheet.write(
            " ".join(filter(None, [title, reason, causes and f"Pas de terme pour {causes}."]))
        )
        terms = [self._term(x, point, u, normal, "On a" * (x is counted[0])) for x in counted]
        if self.study:
            terms.append((self.study.moment if point else self.study.resultant)("delta", u))
        sizes = sp.Tuple(*((x if u else along(x, axis)).value for x in terms for axis in axes))
        used = [f"${latex(q)} = {latex(laws[q])}$" for q in laws if q in quantities(sizes)]
        text = f"Avec {french.listing(used)}, il vient" if used else "Le théorème s'écrit"
        sheet.write(text, written(Equations(rows), latex(rows)))
        sheet.known.update({row: written(row) for row in rows})

    def _why_not(self, action: Action, point: Point | None, u: Vector | None) -> str:
        """Why an action is absent from an equation."""
        torsor, way = action.torsor, "ces directions" if u is None else f"${latex(u)}$"
        if action.joint is not None:
            return f"la liaison ne transmet pas {'ce moment' if point else 'cette force'}"
        if not torsor.resultant.args:
            return f"couple perpendiculaire à {way}" if point else "un couple n'a pas de résultante"
        if point is None:
            return f"force perpendiculaire à {way}"
        if torsor.moment.args or torsor._values or u is None and torsor.moment_at(point).args:
            return f"moment nul selon {way}"
        if u is None or vectors.is_null(torsor.moment_at(point)):
            return f"force passant par ${self.sheet.name(point)}$"
        if vectors.is_null(vectors.wedge(torsor.resultant, u)):
            return f"force parallèle à {way}"
        return "force qui rencontre l'axe"

    def _term(
        self,
        action: Action,
        point: Point | None,
        u: Vector | None,
        normal: Vector | None,
        text: str,
    ) -> MathLine:
        """What one action brings to the equations."""
        sheet, torsor = self.sheet, action.torsor
        if action.joint is not None and normal is not None:
            torsor = _in_plane(torsor, normal)
        labels, start = Labels(sheet, torsor, "M", action.owner), torsor.point
        name = along(labels.moment(point) if point else labels.resultant, u)
        terms = [written(torsor.moment if point else torsor.resultant)]
        if point and start and torsor.resultant.args and not coincide(start, point):
            terms.append(wedge(written(position(point, start)), written(torsor.resultant)))
        steps, result = [along(total(*terms), u)], tidied(name)
        if not terms[1:] and (u is None or not result.value.has(sp.sin, sp.cos)):
            steps, result = [], terms[0] if u is None else result  # there is nothing to work out
        if torsor._values:  # they may place the points, so no lever arm is shown
            steps, result = [], result if u is None else written(torsor._valued(result.value))
        sheet.write(text, name, *steps, result)
        return result


def _in_plane(torsor: Torsor, normal: Vector) -> Torsor:
    """A joint's action, without the unknowns that a plane problem takes as zero."""
    forces, moments = (vectors.terms(v) for v in (torsor.resultant, torsor.moment))
    units = [(size, vectors.assemble([(sp.S.One, unit)])) for size, unit in (*forces, *moments)]
    idle = [size for size, u in units[: len(forces)] if vectors.is_null(vectors.wedge(u, normal))]
    idle += [size for size, u in units[len(forces) :] if is_zero(vectors.dot(u, normal))]
    zeros = {unknown: 0 for unknown, _ in torsor._unknowns if {unknown, -unknown} & {*idle}}
    halves = (vectors.substitute_vector(v, zeros) for v in (torsor.resultant, torsor.moment))
    return replace(torsor, resultant=next(halves), moment=next(halves))
