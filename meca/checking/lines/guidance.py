"""The next useful step of a working: its idea, then its formula, then its result."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.ask import Quantity, _equations, _gears, _inertia, _kinematics, _kinetics, _quantity
from meca.ask._forms import form_of
from meca.checking.lines import blame, gaps, inference
from meca.checking.lines.marks import Mark
from meca.checking.lines.truth import Link
from meca.checking.lines.world import World
from meca.checking.reading.operations import Operator
from meca.checking.reading.working import nature
from meca.checking.verdicts import formula
from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.isolation import Projection
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor

_RATE = r"\left[\frac{\mathrm d%s}{\mathrm dt}\right]_0"
_ENERGY = r"\frac{\mathrm dE_c}{\mathrm dt} = P_{\text{ext}} + P_{\text{int}}"
_FORMULAS: dict[type, str] = {
    _kinematics.Position: r"\overrightarrow{AC} = \overrightarrow{AB} + \overrightarrow{BC}",
    _kinematics.Spin: r"\vec\Omega(k/i) = \vec\Omega(k/j) + \vec\Omega(j/i)",
    _kinematics.Velocity: r"\vec V(B \in S/0) = \vec V(A \in S/0)"
    r" + \overrightarrow{BA} \wedge \vec\Omega(S/0)",
    _kinematics.Acceleration: r"\vec\Gamma(P \in S/0) = " + _RATE % r"\vec V(P \in S/0)",
    _kinematics.Derivative: _RATE % r"\vec u_i" + r" = \vec\Omega(i/0) \wedge \vec u_i",
    _quantity.Moved: r"\vec M(B) = \vec M(A) + \overrightarrow{BA} \wedge \vec R",
    _kinetics.Energy: r"2E_c(S/0) = m\,\vec V(G \in S/0)^2"
    r" + \vec\Omega(S/0) \cdot I(G, S)\,\vec\Omega(S/0)",
    _kinetics.EquivalentInertia: r"E_c = \tfrac12\,J_{\text{éq}}\,\dot q^2",
    _kinetics.Power: r"P = \vec R \cdot \vec V(A \in S/0) + \vec M(A) \cdot \vec\Omega(S/0)",
    _kinetics.InertialForce: r"\vec F_{ie} = -m\,\vec\Gamma(G \in 1/0), \quad"
    r" \vec F_{ic} = -2m\,\vec\Omega(1/0) \wedge \vec V(G/1)",
    _inertia.Matrix: r"I(A, S)\,\vec u = I(G, S)\,\vec u"
    r" + m\,\overrightarrow{AG} \wedge (\vec u \wedge \overrightarrow{AG})",
    _inertia.Axial: r"I(A, \vec u) = \vec u \cdot I(A, S)\,\vec u = I(G, \vec u) + m\,d^2",
    _inertia.Centre: r"m\,\overrightarrow{OG} = \sum m_i\,\overrightarrow{OG_i}",
    _gears.Speed: r"\frac{\omega_{j/p}}{\omega_{i/p}} = \pm\frac{Z_i}{Z_j}",
}
_MOMENTS = {
    1: r"\vec\sigma(A, S/0) = I(G, S)\,\vec\Omega(S/0)"
    r" + \overrightarrow{AG} \wedge m\,\vec V(G \in S/0)",
    2: r"\vec\delta(A, S/0) = "
    + _RATE % r"\vec\sigma(A, S/0)"
    + r" + m\,\vec V(A/0) \wedge \vec V(G/0)",
}


class Step(NamedTuple):
    """An `idea` in Markdown, a general `formula`, and the `value` that it gives to `label`."""

    idea: str
    formula: str
    label: str
    value: Any
    quantity: Quantity | None = None

    def tiers(self) -> list[str]:
        """What is told, one click after the other."""
        side = f"{self.label} = " if self.label and not isinstance(self.value, sp.Rel) else ""
        found = [self.idea, self.formula and f"La formule : {formula(self.formula)}"]
        return [*filter(None, found), f"On trouve {formula(side + latex(self.value))}"]


def next_step(world: World, marks: Sequence[Mark], hints: Sequence[str]) -> list[str]:
    """A false line comes first; then the step after the furthest one that is written."""
    wrong = [number for number, mark in enumerate(marks, 1) if mark.is_false]
    first = [f"Reprenez d’abord la ligne {wrong[0]}, qui est fausse."] if wrong else []
    links = [link for mark in marks for link in mark.links]
    steps = list(_steps(world))
    with np.errstate(all="ignore"):
        done = [any(_gives(link, step) for link in links) for step in steps]
    reached = {
        x for step, is_done in zip(steps, done, strict=True) if is_done for x in _under(step)
    }
    pairs = zip(steps, done, strict=True)
    left = [step for step, is_done in pairs if not is_done and step.quantity not in reached]
    if not steps:
        return [*first, *hints, "Je n’ai pas d’autre étape à proposer : voyez le corrigé."]
    if not left:
        return [*first, "Vous avez le résultat : reportez-le dans le champ de réponse."]
    is_bare = len(steps) <= len(world.asked) and not left[0].formula  # it has no known derivation
    return [*first, *(hints if is_bare else ()), *left[0].tiers()]


def _under(step: Step) -> list[Quantity]:
    """What a step makes needless, once it is written."""
    return step.quantity._family()[:-1] if step.quantity else []


def _steps(world: World) -> Iterator[Step]:
    """Those of the question's own derivation that no earlier question went through."""
    seen = set(inference.family(world.earlier))
    for one in world.asked:
        found = list(_walk(world, one.quantity, seen)) if one.quantity else []
        if not isinstance(one.value, Equations) or not found:
            label = one.label or (one.quantity._label if one.quantity else "")
            idea = f"Il reste à en tirer ${label}$." if label else "Il reste à conclure."
            if found and found[-1].value is one.value:
                found.pop() if not found[-1].formula else None
            values = one.value if isinstance(one.value, Equations) else [one.value]
            is_told = bool(found) and found[-1].value is one.value
            found += [Step(idea, "", label, x, one.quantity) for x in values if not is_told]
        yield from found


def _walk(
    world: World, quantity: Quantity, seen: set[Quantity], rows: list[int] | None = None
) -> Iterator[Step]:
    if quantity in seen:
        return
    if isinstance(quantity, _quantity.Chosen):
        yield from _walk(world, quantity._operands[0], seen, quantity._ranks)
        return
    seen.add(quantity)
    if isinstance(quantity, _quantity.Unknown) and (plan := _plan(world, quantity, seen)):
        yield from plan
    for operand in quantity._operands:
        yield from _walk(world, operand, seen)
    if isinstance(quantity, _equations.Theorems):
        for rank in range(len(quantity.value)) if rows is None else rows:
            bodies = quantity._isolation.solids
            yield _theorem(bodies, quantity._projections[rank], quantity.value[rank], quantity)
    elif isinstance(quantity, _equations.EnergyTheorem):
        idea = f"Isolez {_names(quantity._isolation.solids)} : théorème de l’énergie cinétique."
        yield Step(idea, _ENERGY, "", quantity.value[0], quantity)
    elif isinstance(quantity, _gears.Meshes):
        return
    elif isinstance(quantity.value, Equations):
        idea = f"Écrivez {quantity._step or 'la condition que donne l’énoncé'}."
        is_new = not any(isinstance(x.value, Equations) for x in quantity._operands)
        yield from (Step(idea, "", "", row, quantity) for row in quantity.value if is_new)
    elif (general := _formula(quantity)) or (quantity._step and quantity._label):
        what = f"${quantity._label}$" if quantity._label else "la grandeur suivante"
        idea = f"Cherchez {what}." + f" Étape : {quantity._step}." * bool(quantity._step)
        if any(x != 0 for x in _coefficients(quantity.value)):
            yield Step(idea, general, quantity._label, quantity.value, quantity)


def _coefficients(value: Any) -> list[Any]:
    form = form_of(value)
    return list(form) if isinstance(form, tuple | sp.MatrixBase) else [form]


def _formula(quantity: Quantity) -> str:
    if isinstance(quantity, _kinetics.Momentum):
        return _MOMENTS[quantity._order]
    return next((_FORMULAS[kind] for kind in type(quantity).__mro__ if kind in _FORMULAS), "")


def _plan(world: World, unknown: _quantity.Unknown, seen: set[Quantity]) -> list[Step]:
    """The system's strategy, where the author wrote more equations than the unknowns need."""
    system, source = world.model.system, unknown._operands[0]
    is_whole = isinstance(source, _equations.Theorems) and len(source.value) > 1
    if not (system and is_whole) or source in seen or source._isolation._laws is not system._laws:  # type: ignore[attr-defined]
        return []
    with suppress(MecaError):  # hyperstatic, or too large: the author's route is followed
        plan = system.strategy(unknown._wanted)
        before = [x for operand in source._operands for x in _walk(world, operand, seen)]
        seen.add(source)
        for step in plan:
            projection = Projection(step.direction, step.point) if step.direction else None
            general = _projected(projection, False) if projection else _ENERGY
            before.append(Step(str(step), general, "", step.equations[0], source))
        return before
    return []


def _theorem(bodies: Any, projection: Projection, row: sp.Eq, source: Quantity) -> Step:
    direction, point = projection
    theorem = f"du moment en ${latex(point)}$" if point else "de la résultante"
    idea = f"Isolez {_names(bodies)} : théorème {theorem}, selon ${latex(direction)}$."
    return Step(idea, _projected(projection, source.value._static), "", row, source)


def _projected(projection: Projection, is_static: bool) -> str:
    direction, point = projection
    along, place = rf" \cdot {latex(direction)}", f"{latex(point)}, " if point else ""
    actions = rf"\vec {'M' if point else 'R'}({place}\text{{ext}} \to S){along}"
    motion = rf"\vec\delta({place}S/0)" if point else r"m\,\vec\Gamma(G \in S/0)"
    return f"{actions} = " + ("0" if is_static else motion + along)


def _names(bodies: Any) -> str:
    return "$" + " + ".join(name_latex(body.name) for body in bodies) + "$"


def _gives(link: Link, step: Step) -> bool:
    """Whether a true line spells out the result of a step, or the part of it that matters."""
    world, value = link.world, Operator.of(step.value)
    if isinstance(value, sp.Eq):
        is_written = link.sign == "=" and link.is_plain
        return is_written and blame.results_from(link, (value,), world)
    if isinstance(value, sp.Rel):
        return link.sign != "=" and link.is_plain
    for member, other, typed in zip(link.members, link.members[::-1], link.values, strict=True):
        if member.quantities or (nature(typed) == "scalaire" and typed.is_Symbol):
            continue  # a name is no result
        if other.whole and _is_part(other.whole, step.quantity):
            return True
        wanted = value.moment if isinstance(value, Torsor) and isinstance(typed, Vector) else value
        if nature(wanted) != nature(typed) or (_is_number(wanted) and not _is_number(typed)):
            continue
        pairs = gaps.blocks(wanted, typed)
        cases = (states for states in world.particular() if states.exist)
        if any(gaps.gap(pairs, states, link.precisions).is_null for states in cases):
            return True
    return False


def _is_number(value: Any) -> bool:
    return bool(getattr(value, "is_number", False))


def _is_part(typed: Quantity, quantity: Quantity | None) -> bool:
    """Whether a named quantity is that of a step, its moment, or a projection of these."""
    while typed is not quantity and isinstance(typed, _quantity.Half | _quantity.Combined):
        typed = typed._operands[0]
    return typed is quantity
