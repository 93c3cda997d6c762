"""Why a line is false: an earlier line that it follows from, or a fault of the table."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.ask import Quantity
from meca.checking.diagnosis.replay import Earlier, Origin, fitting
from meca.checking.diagnosis.wording import worded
from meca.checking.findings import VAGUE, Cause, Finding
from meca.checking.lines import gaps, inference
from meca.checking.lines.gaps import Gap
from meca.checking.lines.truth import Link
from meca.checking.lines.world import states_of
from meca.checking.reading.working import nature
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.evaluation import Points
from meca.symbolic.states import States
from meca.symbolic.time import quantities

_POINTS = 8
_MOST_EARLIER = 4  # lines that a false one is tried against


class Written(NamedTuple):
    """A link of an earlier line, with that line's number."""

    number: int
    link: Link
    is_true: bool


def explained(link: Link, earlier: Sequence[Written]) -> Finding:
    """The finding on a false link. Its message may be empty."""
    wrong = [line for line in earlier if not line.is_true][-_MOST_EARLIER:]
    if source := next((line for line in wrong if _follows(link, line, earlier)), None):
        return _carried(source.number)
    if link.sign != "=":
        return Finding("direction", "C’est l’inégalité contraire qui est vraie.")
    states = _states(link)
    finding = _description(link, states)
    for quantity, rank in _subjects(link, states):
        carried = [answer for line in wrong for answer in _as_answer(line)]
        fits = _fits(link, states, quantity, rank, carried)
        if number := next((int(x.clause) for x in fits if x.id == "earlier"), None):
            return _carried(number)
        if fits := tuple(cause for cause in fits if cause.doubt < VAGUE):
            return worded(finding._replace(fits=fits))
    return finding


def _carried(number: int) -> Finding:
    message = f"Elle découle de la ligne {number}, qui est fausse : corrigez d’abord celle-là."
    return Finding("carried", message)


def _states(link: Link) -> States:
    """A formula's fault shows best with any data."""
    general = link.world.general()
    return general if general.exist and not link.is_rounded else link.world.particular()[0]


def _description(link: Link, states: States) -> Finding:
    opposite = [(left, [-x for x in right]) for left, right in link.blocks]
    if gaps.gap(opposite, states, link.precisions).is_null:
        return Finding("sign", "Les deux membres sont opposés : cherchez une erreur de signe.")
    has_decimals = any(x.has(sp.Float) for pair in link.blocks for side in pair for x in side)
    is_stated = not (link.is_rounded or has_decimals or link.world.is_inferred)
    if is_stated and not link.is_homogeneous and not any(x.is_number for x in link.blocks[0][1]):
        return Finding("homogeneity", "Elle n’est pas homogène.")
    return Finding("unknown")


# The table of faults


def _subjects(link: Link, states: States) -> Iterator[tuple[Quantity, int | None]]:
    """The quantities that a member is, with its rank; then the equations that the line may be."""
    members = inference.family(link.world.asked)[::-1]
    for rank, (member, value) in enumerate(zip(link.members, link.values, strict=True)):
        if nature(value) not in ("scalaire", "vecteur"):
            continue
        same = (
            x
            for x in members
            if _is(x, value, states)
            and quantities(x.value if nature(value) == "scalaire" else sp.S.One) != {value}
        )
        if found := member.whole or next(same, None):
            yield found, rank
            return
    are_scalars = all(nature(value) in ("", "scalaire") for value in link.values)
    if are_scalars and not link.is_rounded:  # some fault would fit a mere number by chance
        yield from ((x, None) for x in members if isinstance(x.value, Equations) and x._step)


def _is(quantity: Quantity, value: Any, states: States) -> bool:
    is_alike = isinstance(quantity.value, sp.Expr | Vector) and nature(quantity.value) == nature(
        value
    )
    return is_alike and gaps.are_equal(quantity.value, value, states)


def _as_answer(line: Written) -> Iterator[Earlier]:
    """A false line that gives a value to a quantity, as a wrong answer to it."""
    quantity, rank = next(_subjects(line.link, _states(line.link)), (None, None))
    if quantity and rank is not None and nature(line.link.values[1 - rank]):
        yield Earlier(str(line.number), quantity, line.link.values[1 - rank], ())


def _fits(
    link: Link, states: States, quantity: Quantity, rank: int | None, earlier: list[Earlier]
) -> tuple[Cause, ...]:
    """The faults that give the other member; for equations, those that leave the same gap."""
    few = Points(lambda q: states.value(q).real[:_POINTS], _POINTS)
    world = link.world
    origin = Origin(quantity, world.model.system, Dimensions(world.units), lambda: earlier)
    found = link.gap(few, whole=True)
    margin = found.fine + 1e-7 * abs(found.value)

    def numbers(symbol: sp.Expr) -> np.ndarray:
        return few.value(symbol).real

    if rank is not None:
        error, direction = found.value if rank else -found.value, partial(_direction, points=few)
        return origin.fits(numbers, direction, error, margin)
    coefficients, causes = origin.outcomes(numbers, _POINTS)
    tables = ((x[1:] - x[0])[..., None] for x in coefficients.values())
    tries = ((table, way * found.value) for table in tables for way in (1, -1))
    return tuple(fit for table, gap in tries for fit in fitting(table, causes, gap, margin))


def _direction(slot: Any, points: Points) -> np.ndarray:
    if not isinstance(slot, tuple):
        return np.ones((len(points), 1))
    unit = vectors.assemble([(sp.S.One, slot[1])])
    return np.transpose([points.value(x) for x in gaps.components(unit)])


# Following from other lines


def _follows(link: Link, source: Written, earlier: Sequence[Written]) -> bool:
    states = _states(link)
    own, other = (x.gap(states, whole=True) for x in (link, source.link))
    if link.sign == source.link.sign == "=" and _is_same_gap(own, other):
        return True
    if not (link.is_plain and source.link.is_plain and source.link.sign == "="):
        return False
    true = [x.link for x in earlier if x.is_true and x.link.is_plain and x.link.sign == "="]
    helps = [[], *([one] for one in true[-_MOST_EARLIER:]), true[-2 * _MOST_EARLIER :]]
    premises = dict.fromkeys(tuple(map(equation_of, [source.link, *more])) for more in helps)
    return any(results_from(link, laws, link.world.background) for laws in premises)


def _is_same_gap(own: Gap, other: Gap) -> bool:
    if own.value.shape != other.value.shape:
        return False
    margin = own.fine + other.fine
    return any(np.all(abs(own.value - way * other.value) <= margin) for way in (1, -1))


def equation_of(link: Link) -> sp.Eq:
    """That of a link between scalars."""
    return sp.Eq(*link.values, evaluate=False)


def results_from(link: Link, laws: tuple[sp.Eq, ...], background: tuple[Any, ...]) -> bool:
    """Whether some equations, with a `background`, give a line that this alone does not.

    Equations that hold together only where something vanishes would give any line, and give none.
    """
    data = tuple(link.world.data.items()) if link.is_rounded else ()
    loose, tied = (states_of((*background, *more), data) for more in ((), laws))
    if not (loose.exist and tied.exist) or link.gap(loose).is_null:
        return False
    stated = {law.lhs for law in laws if law.rhs == 0}
    vanishing = (q for q in quantities(sp.Tuple(*laws)) - stated if loose.value(q).all())
    return link.gap(tied).is_null and (
        len(laws) == 1 or all(tied.value(q).all() for q in vanishing)
    )
