"""The units that a question knows its symbols by: those they were declared with, and its own."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import sympy as sp

from meca.checking.reading.vocabulary import contents, declared_in
from meca.errors import MecaError, Unreadable
from meca.mechanics.joints import Joint
from meca.mechanics.symbols import DECLARED
from meca.units import read_unit


def dimensions_of(
    expected: Any, notebook: Mapping[str, Any], stated: Mapping[sp.Expr, str]
) -> dict[sp.Expr, str]:
    """One unit a name, as things stand now. `stated` prevails, then the symbols of `expected`."""
    values = [value for name, value in notebook.items() if name[:1].isalpha()]
    holders = Counter(value for value in values if isinstance(value, sp.Expr) and value in DECLARED)
    around = set(declared_in(values))
    latest_last = [symbol for symbol in DECLARED if symbol in around]
    own = [item for item in contents(expected) if isinstance(item, sp.Expr)]
    found = {}
    for symbol in {symbol.name: symbol for symbol in (*latest_last, *own)}.values():
        units = DECLARED.get(symbol, ())
        if not units or units[-1] is None:
            continue
        _read(symbol, units[-1])
        # Two variables hold it, and it has had two meanings: nothing tells which one is at work.
        if holders[symbol] < 2 or len(set(map(_dimension, units))) == 1:
            found[symbol] = units[-1]
    if found:
        for joint in (value for value in values if isinstance(value, Joint)):
            found = _of_joint(joint) | found
    return {symbol: unit for symbol, unit in found.items() if symbol not in stated} | {**stated}


def _of_joint(joint: Joint) -> dict[sp.Expr, str]:
    """A screw's moment holds its force, and its speed its rotation: so the resultants come last."""
    action, motion = joint.action, joint.kinematic
    halves = {"N·m": action.moment, "m/s": motion.moment}
    halves |= {"N": action.resultant, "rad/s": motion.resultant}
    return {
        symbol: unit
        for unit, vector in halves.items()
        for symbol in (*joint.unknowns, *joint.freedoms)
        if any(column.has(symbol) for column, _ in vector.args)
    }


def _read(symbol: sp.Expr, unit: str) -> None:
    try:
        read_unit(unit)
    except Unreadable as error:
        raise MecaError(
            f'L’unité de {symbol.name}, déclarée par unit="{unit}", est à revoir. {error}'
        ) from None


def _dimension(unit: str | None) -> Any:
    try:
        return None if unit is None else read_unit(unit).dimension
    except Unreadable:
        return None
