"""The model of a question whose author gave none: what its own quantities carry."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point

from meca.ask import Quantity
from meca.ask._quantity import Chosen, Rewritten, Valued
from meca.checking.lines.model import Bound, Model, stated
from meca.checking.reading.vocabulary import contents
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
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


def family(asked: Iterable[Asked]) -> list[Quantity]:
    """All that some values are derived from, the earliest first."""
    return list(dict.fromkeys(x for one in asked for x in one.quantity._family()))


def inferred(asked: Sequence[Asked], systems: Iterable[System]) -> Model:
    """The solids and points of the quantities, the equations that they use, and their data."""
    members = family(asked)
    held = list(_held(members))
    isolations = [item for item in held if isinstance(item, Isolation)]
    own = (x for x in systems if any(isolation._laws is x._laws for isolation in isolations))
    system = next(own, None)
    solids = [item for item in held if isinstance(item, Solid)]
    solids += [solid for isolation in isolations for solid in isolation._massive]
    found = list(contents([held, [x.value for x in members], [x.inertia for x in solids]]))
    frames = [*(item for item in found if isinstance(item, Frame)), *map(frame_of, solids)]
    cases = list(dict.fromkeys(tuple(stated(_values(one.quantity))) for one in asked))
    return Model(
        system,
        motion=None if system and _is_whole(system) else [],
        solids=[*(older for frame in frames for older in vectors.lineage(frame)), *solids],
        points=[item for item in found if isinstance(item, Point)],
        hypotheses=[isolation._laws for isolation in isolations],
        facts=list(results(asked)),
        cases=[case for case in cases if case],
        unknowns=[unknown for x in members for unknown in getattr(x, "_wanted", ())],
    )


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
        for value in vars(member).values():
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, Isolation | Solid | Frame | Point):
                    yield item


def _is_whole(system: System) -> bool:
    """Whether joints hold every solid, and no motion is imposed without an action to drive it."""
    held = {frame_of(body) for joint in system.joints for body in joint.solids}
    has_drive = any(not (load.joint or load.is_weight) for load in system._loads)
    is_driven = bool(system._laws or len(system._relations))
    return held >= set(map(frame_of, system._moving())) and (has_drive or not is_driven)
