"""The model of a question whose author gave none: what its own quantities carry."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point

from meca.ask import Quantity
from meca.ask._gears import Ratio, Speed
from meca.ask._kinetics import Energy
from meca.ask._quantity import Chosen, Rewritten, Unknown, Valued
from meca.checking.judging.answers import Answer
from meca.checking.judging.expectations import Several
from meca.checking.lines.figures import size_of
from meca.checking.lines.model import Bound, Model, stated
from meca.checking.reading.vocabulary import contents
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.inertia import Inertia
from meca.mechanics.isolation import Isolation
from meca.mechanics.solids import Solid
from meca.mechanics.system import System
from meca.symbolic.time import quantities


class Asked(NamedTuple):
    """One expected value: its left-hand side if it has one, and its quantity."""

    side: Any
    value: Any
    quantity: Quantity
    unit: str = ""
    label: str = ""  # in LaTeX


def asked_for(answer: Answer, given: Any, key: Any = None, label: str = "") -> Iterator[Asked]:
    """The values that lines may lead to, from what the author has `given`. Numbers are in SI."""
    if isinstance(answer, Several):
        for (own, part), (shown, _) in zip(answer.value.items(), answer.shape.parts, strict=True):
            is_named = not isinstance(own, int)
            yield from asked_for(part, given[own], own if is_named else None, shown * is_named)
    elif quantity := answer.criteria.origin.quantity:
        unit, value = answer.criteria.unit, answer.value
        if isinstance(given, Quantity):
            value = given.value if isinstance(given.value, Bound) else quantity.value
        elif unit:
            value = value * size_of(unit)
        side = answer.criteria.subject or quantity._label if key is None else key
        yield Asked(side, value, quantity, unit, label or quantity._label)


def family(asked: Iterable[Asked]) -> list[Quantity]:
    """All that some values are derived from, the earliest first."""
    return list(dict.fromkeys(x for one in asked for x in one.quantity._family()))


def inferred(asked: Sequence[Asked], earlier: Sequence[Asked], around: Sequence[Any]) -> Model:
    """The solids and points of the quantities, the equations that they use, and their data.

    `around` are the notebook's variables, where the system of an isolation may be.
    """
    members = family(asked)
    held, isolations = list(_held(members)), isolations_of(asked)
    systems = (x for x in around if isinstance(x, System))
    system = next((x for x in systems if any(one._laws is x._laws for one in isolations)), None)
    solids = [item for item in held if isinstance(item, Solid)]
    solids += [solid for isolation in isolations for solid in isolation._massive]
    held += [frame_of(body) for isolation in isolations for body in isolation.solids]
    loads = [load.torsor for isolation in isolations for load in isolation._outer]
    found = list(contents([held, loads, [x.value for x in members], [x.inertia for x in solids]]))
    frames = [*(item for item in found if isinstance(item, Frame)), *map(frame_of, solids)]
    bodies = [*(older for frame in frames for older in vectors.lineage(frame)), *solids]
    pieces = _pieces(held, list(_held(family(earlier))))
    cases = dict.fromkeys(tuple(stated(_values(one.quantity))) for one in asked)
    trains = [member for member in members if isinstance(member, Speed)]
    return Model(
        system,
        motion=None if system and _is_whole(system) else [],
        solids={body.name: body for body in bodies} | pieces,
        points=[item for item in found if isinstance(item, Point)],
        hypotheses=[x._laws for x in (*isolations, *members) if isinstance(x, Isolation | Energy)],
        facts=[*results(asked), *(law for speed in trains[:1] for law in _meshing(speed))],
        cases=[case for case in cases if case],
        names={k: v for speed in trains[:1] for k, v in _speeds(speed).items()},
        unknowns=[unknown for x in members if isinstance(x, Unknown) for unknown in x._wanted],
    )


def isolations_of(asked: Iterable[Asked]) -> list[Isolation]:
    """Those whose equations some values come from."""
    return list(dict.fromkeys(x for x in _held(family(asked)) if isinstance(x, Isolation)))


def _pieces(own: list[Any], earlier: list[Any]) -> dict[str, Solid]:
    """An inertia that no solid bears is that of S, or of one of its pieces S1, S2…"""
    inertias = [item for item in own if isinstance(item, Inertia)]
    if len(set(inertias)) != 1 or any(isinstance(item, Solid | Isolation) for item in own):
        return {}
    centres = {part.centre for part in inertias[0]._parts}
    wholes = (x for x in (*inertias, *earlier) if isinstance(x, Inertia))
    wholes = (x for x in wholes if centres <= {part.centre for part in x._parts})
    whole = max(wholes, key=lambda inertia: len(inertia._parts))
    frames = [item for item in (*own, *contents(whole)) if isinstance(item, Frame)]
    parts = [-part if part.hollow else part for part in whole._parts]
    named = {f"S{k}": Inertia._of((x,), x.point, x.frame) for k, x in enumerate(parts, 1)}
    named = {"S": whole} | (named if len(parts) > 1 and not whole._values else {})
    try:
        return {name: Solid(name, frames[0], inertia) for name, inertia in named.items()}
    except (IndexError, MecaError):  # it has no basis, or moves in the one that is asked for
        return {}


def _meshing(speed: Speed) -> Iterator[sp.Eq]:
    """A train's meshes, and the speeds that are given. A ratio's driver may have any."""
    unknowns = speed._train._speeds
    yield from (sp.Eq(*sides, evaluate=False) for sides in speed._train._sides(unknowns, {}))
    for name, value in speed._known.items():
        if name in unknowns and not (isinstance(speed, Ratio) and value != 0):
            yield sp.Eq(unknowns[name], value, evaluate=False)


def _speeds(speed: Speed) -> dict[str, sp.Expr]:
    """ω_ij, for two members of a train that turn in the same frame."""
    train = speed._train
    names = (k for k in train._speeds if not train._slides(k, None))
    turning = {k: train._speeds[k] for k in names if train._reference(k) == train._ground}
    return {f"omega_{i}{j}": turning[i] - turning[j] for i, j in permutations(turning, 2)}


def results(asked: Iterable[Asked]) -> Iterator[Any]:
    """What answers say: their equations, those that they come from, and each symbol's formula."""
    for one in asked:
        if isinstance(one.value, Bound):
            yield one.value
        is_formula = isinstance(one.value, sp.Expr) and not one.value.is_Matrix
        if isinstance(one.side, sp.Expr) and is_formula and quantities(one.side):
            source = literal(one.quantity)
            value = one.value if source is one.quantity else source.value
            yield sp.Eq(one.side, value, evaluate=False)
        yield from _equations(one.quantity)


def literal(quantity: Quantity) -> Quantity:
    """The formula that a number comes from; any other quantity is its own."""
    while isinstance(quantity, Valued | Rewritten) and getattr(quantity.value, "is_number", False):
        quantity = quantity._operands[0]
    return quantity


def _equations(quantity: Quantity) -> Iterator[Any]:
    """The rows that are left out of a choice may lack an action, and are not taken."""
    if isinstance(quantity.value, Equations) and not isinstance(quantity, Valued):
        yield from quantity.value
    elif not isinstance(quantity, Chosen):
        for operand in quantity._operands:
            yield from _equations(operand)


def _values(quantity: Quantity) -> dict[sp.Expr, Any]:
    """The values that are put into a quantity, on the way to it."""
    found: dict[sp.Expr, Any] = {}
    for operand in quantity._operands[: 1 if isinstance(quantity, Valued) else None]:
        found |= _values(operand)
    return found | (quantity._values if isinstance(quantity, Valued) else {})


def _held(members: Iterable[Quantity]) -> Iterator[Any]:
    """The isolations, solids, frames and points that quantities were made from."""
    for member in members:
        for value in (value for name, value in vars(member).items() if name != "value"):
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, Isolation | Solid | Inertia | Frame | Point):
                    yield item


def _is_whole(system: System) -> bool:
    """Whether joints hold every solid, and no motion is imposed without an action to drive it."""
    held = {frame_of(body) for joint in system.joints for body in joint.solids}
    has_drive = any(not (load.joint or load.is_weight) for load in system._loads)
    is_driven = bool(system._laws or len(system._relations))
    return held >= set(map(frame_of, system._moving())) and (has_drive or not is_driven)
