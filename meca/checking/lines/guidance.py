"""The next useful step of a working: its idea, then its formula, then its result."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca.ask import Quantity, _equations, _gears, _inertia, _kinematics, _kinetics, _quantity
from meca.checking.lines import blame, gaps, inference
from meca.checking.lines.inference import Asked
from meca.checking.lines.marks import LineMark
from meca.checking.lines.truth import Link
from meca.checking.lines.world import World
from meca.checking.reading.operations import Operator, coefficients
from meca.checking.reading.working import nature
from meca.checking.verdicts import formula
from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.isolation import Projection
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic.time import quantities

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
    1: (
        r"\vec\sigma",
        r"\vec\sigma(A, S/0) = I(G, S)\,\vec\Omega(S/0)"
        r" + \overrightarrow{AG} \wedge m\,\vec V(G \in S/0)",
    ),
    2: (
        r"\vec\delta",
        r"\vec\delta(A, S/0) = "
        + _RATE % r"\vec\sigma(A, S/0)"
        + r" + m\,\vec V(A/0) \wedge \vec V(G/0)",
    ),
}
_RELATION = "Traduisez par une équation la condition de l’énoncé."


class Advice(NamedTuple):
    """An `idea` in Markdown, a general `formula`, and the `value` that it gives to `label`.

    Without an idea, it is to find the label. `goal` says what it prepares.
    """

    quantity: Quantity
    value: Any
    label: str = ""
    formula: str = ""
    idea: str = ""
    goal: str = ""

    def tiers(self) -> list[str]:
        """What is told, one click after the other."""
        idea = self.idea or (f"Cherchez ${self.label}$." if self.label else "Concluez.")
        side = f"{self.label} = " if self.label and not isinstance(self.value, sp.Rel) else ""
        found = [f"{self.goal} {idea}".strip()]
        found += [f"La formule : {formula(self.formula)}"] * bool(self.formula)
        return [*found, f"On trouve {formula(side + latex(self.value))}"]


def next_step(world: World, marks: Sequence[LineMark], hints: Sequence[str]) -> list[str]:
    """A false line comes first; then the first step that is neither written nor passed.

    Where meca knows no formula for it, the author's hints are its idea.
    """
    wrong = [number for number, mark in enumerate(marks, 1) if mark.is_false]
    first = [f"Reprenez d’abord la ligne {wrong[0]}, qui est fausse."] if wrong else []
    links, steps = [link for mark in marks for link in mark.links], _Route(world).steps()
    if not steps:
        return [*first, *hints, "Je n’ai pas d’autre étape à proposer : voyez le corrigé."]
    with np.errstate(all="ignore"):
        done = [step for step in steps if any(_gives(link, step) for link in links)]
    left = [step for step in steps if not _is_passed(step, done, world)]
    if not left:
        return [*first, "Vous avez le résultat : reportez-le dans le champ de réponse."]
    return [*first, *(() if left[0].formula or done else hints), *left[0].tiers()]


def _is_passed(step: Advice, done: list[Advice], world: World) -> bool:
    """Whether it is written, or so is a later step, on the way to each answer that needs it."""
    if any(x is step or (step.goal and x.idea == step.goal) for x in done):
        return True
    later = {x.quantity for x in done if step.quantity in x.quantity._family()[:-1]}
    later = {x for x in later if not isinstance(x.value, Equations) or not step.goal}
    ways = [way for one in world.asked if step.quantity in (way := set(one.quantity._family()))]
    return bool(later) and all(later & way for way in ways)


class _Route:
    """The steps of a question's own derivation that no earlier question went through."""

    def __init__(self, world: World) -> None:
        self.world, self.seen = world, set(inference.family(world.earlier))
        self.found: list[Advice] = []

    def steps(self) -> list[Advice]:
        for one in self.world.asked:
            count = len(self.found)
            self._walk(one.quantity)
            if not isinstance(one.value, Equations):
                self._conclude(one, is_new=len(self.found) > count)
            elif len(self.found) == count:
                self.found += [Advice(one.quantity, row, idea=_RELATION) for row in one.value]
        return self.found

    def _conclude(self, one: Asked, is_new: bool) -> None:
        """The last step gives the answer under its name; a number comes after its formula."""
        literal = inference.literal(one.quantity)
        is_number = literal is not one.quantity and _is_number(one.value)
        result = literal if is_number else one.quantity
        step = Advice(result, result.value if is_number else one.value, one.label)
        if is_new and (self.found[-1].quantity is _core(result) or self._repeats(step)):
            last = self.found.pop()
            step = step._replace(label=one.label or last.label, formula=last.formula)
        if not is_number:
            self.found.append(step)
            return
        self.found += [step] * (is_new and not _is_number(step.value))
        shown = "" if is_new else " = ".join(filter(None, [one.label, latex(literal.value)]))
        idea = "Faites l’application numérique" + f" de ${one.label}$" * bool(one.label)
        idea += ", en unités SI."
        self.found.append(Advice(one.quantity, one.value, one.label, shown, idea))

    def _repeats(self, step: Advice) -> bool:
        last = self.found[-1]
        return bool(step.label) and (last.label == step.label or last.value is step.value)

    def _walk(self, quantity: Quantity, rows: Sequence[int] | None = None) -> None:
        if isinstance(quantity, _quantity.Chosen):
            self._walk(quantity._operands[0], quantity._ranks)
        elif isinstance(quantity, _equations.Theorems):
            is_seen = quantity in self.seen
            self.seen.add(quantity)
            for rank in () if is_seen else rows or range(len(quantity.value)):
                self._theorem(quantity, rank, quantity)
        elif quantity not in self.seen:
            self.seen.add(quantity)
            if isinstance(quantity, _quantity.Unknown):
                self._follow_plan(quantity)
            for operand in quantity._operands:
                self._walk(operand)
            self.found += _own_steps(quantity)

    def _theorem(self, theorems: Any, rank: int, source: Quantity, idea: str = "") -> None:
        """One projection, after the accelerations or the dynamic moments that it needs."""
        direction, point = theorems._projections[rank]
        name = f"du moment en ${latex(point)}$" if point else "de la résultante"
        bodies = _names(theorems._isolation.solids)
        idea = idea or f"On isole {bodies} : théorème {name}, selon ${latex(direction)}$."
        count = len(self.found)
        for member in theorems._family():
            is_moment = isinstance(member, _kinetics.Momentum) and len(member._solids) == 1
            if isinstance(member, _kinematics.Acceleration) or (point and is_moment):
                self._walk(member)
        self.found[count:] = [step._replace(goal=idea) for step in self.found[count:]]
        general = _projected(theorems._projections[rank], theorems.value._static)
        self.found.append(Advice(source, theorems.value[rank], "", general, idea))

    def _follow_plan(self, unknown: _quantity.Unknown) -> None:
        """The system's strategy, with its reasons, in the place of the author's projections."""
        system, source = self.world.model.system, unknown._operands[0]
        source = source._operands[0] if isinstance(source, _quantity.Chosen) else source
        if not (system and isinstance(source, _equations.Theorems)) or source in self.seen:
            return
        try:
            plan = system.strategy(unknown._wanted)
        except MecaError:  # hyperstatic, or about actions that the system names otherwise
            return
        states = self.world.general()
        rows = (step.equations[0] for step in plan)
        is_true = all(gaps.are_equal(row.lhs, row.rhs, states) for row in rows)
        if not is_true or any(step.direction is None for step in plan):
            return
        self.seen.add(source)
        for step in plan:
            projection = Projection(step.direction, step.point)
            theorem = _equations.Theorems(system.isolate(step.solids), [projection])
            self._theorem(theorem, 0, source, str(step))


def _core(quantity: Quantity) -> Quantity:
    """What a quantity only renames, rewrites or takes one half of."""
    while isinstance(quantity, _quantity.Rewritten | _quantity.Half):
        quantity = quantity._operands[0]
    return quantity


def _own_steps(quantity: Quantity) -> list[Advice]:
    value, label = quantity.value, quantity._label
    if isinstance(quantity, _equations.EnergyTheorem):
        idea = f"On isole {_names(quantity._isolation.solids)} : théorème de l’énergie cinétique."
        return [Advice(quantity, value[0], "", _ENERGY, idea)]
    if isinstance(value, Equations):
        idea = f"Écrivez {quantity._step}." if quantity._step else _RELATION
        is_new = not any(isinstance(x.value, Equations) for x in quantity._operands)
        return [Advice(quantity, row, idea=idea) for row in value if is_new]
    if isinstance(quantity, _quantity.Unknown):
        return [Advice(quantity, value, label, idea=f"Tirez ${label}$ de vos équations.")]
    general = next((_FORMULAS[kind] for kind in type(quantity).__mro__ if kind in _FORMULAS), "")
    idea = ""
    if isinstance(quantity, _kinetics.Momentum):
        owner = f"{_names(quantity._solids).strip('$')}/{name_latex(quantity._reference.name)}"
        sign, general = _MOMENTS[quantity._order]
        value, label = value.moment, f"{sign}({latex(quantity._point)}, {owner})"
    elif isinstance(quantity, _quantity.Moved):
        idea = f"Transportez le torseur en ${latex(value.point)}$."
    elif not label:
        idea = f"Calculez {quantity._step or 'la grandeur demandée'}."
    is_null = not general or all(x == 0 for x in coefficients(Operator.of(value)))
    return [] if is_null else [Advice(quantity, value, label, general, idea)]


def _projected(projection: Projection, is_static: bool) -> str:
    direction, point = projection
    along, place = rf" \cdot {latex(direction)}", f"{latex(point)}, " if point else ""
    actions = rf"\vec {'M' if point else 'R'}({place}\text{{ext}} \to S){along}"
    motion = rf"\vec\delta({place}S/0)" if point else r"m\,\vec\Gamma(G \in S/0)"
    return f"{actions} = " + ("0" if is_static else motion + along)


def _names(bodies: Any) -> str:
    return "$" + " + ".join(name_latex(body.name) for body in bodies) + "$"


def _gives(link: Link, step: Advice) -> bool:
    """Whether a true line spells out the result of a step, or the part of it that matters."""
    world, value = link.world, Operator.of(step.value)
    if isinstance(value, sp.Eq):
        is_written = link.sign == "=" and link.is_plain
        backgrounds = ((), world.background) if is_written else ()
        return any(blame.results_from(link, (value,), laws) for laws in backgrounds)
    if isinstance(value, sp.Rel):
        return link.sign != "=" and link.is_plain
    for member, other, typed in zip(link.members, link.members[::-1], link.values, strict=True):
        is_name = isinstance(typed, sp.Expr) and quantities(typed) == {typed} and typed != value
        if member.quantities or is_name:
            continue  # a name is no result
        is_half = not isinstance(value, Torsor) and not _is_number(value)
        if is_half and other.whole and _is_part(other.whole, _core(step.quantity)):
            return True
        if nature(value) != nature(typed) or _is_number(value) != _is_number(typed):
            continue
        pairs, cases = gaps.blocks(value, typed), world.particular()
        if any(gaps.gap(pairs, states, link.precisions).is_null for states in cases):
            return True
    return False


def _is_number(value: Any) -> bool:
    return bool(getattr(value, "is_number", False))


def _is_part(typed: Quantity, quantity: Quantity) -> bool:
    """Whether a named quantity is that of a step, its moment, or a projection of these."""
    while typed is not quantity and isinstance(typed, _quantity.Half | _quantity.Combined):
        typed = typed._operands[0]
    return typed is quantity
