"""Positions in which a system could be drawn, whatever values its data leave out."""

from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.figures.space.viewpoints import openings
from meca.mechanics.rewriting import numeric
from meca.mechanics.system import System
from meca.symbolic.substitution import substitute
from meca.symbolic.time import quantities, t, variable_of

_LENGTHS = (1.0, 1.3, 0.8, 1.15, 0.65)  # of lengths without a value, against the usual one
_ANY = 0.5  # for a variable of which nothing is known

Pose = dict[sp.Expr, Any]


def candidate_poses(system: System) -> Pose:
    """Numbers for the constants, and arrays over some poses for what moves.

    A hypothesis that holds a variable still, or ties it to others, is kept. A motion is not.
    """
    (angles, placing), pose = system._placing, _at_the_start(system)
    closed = system.mechanism._geometry.closure.variables
    if closed:
        pose |= _swept(system, pose, closed) or _any_assembly(system, pose)
    tied = {q: law for q, law in system._laws.items() if q in placing and not _is_motion(law)}
    loose = [q for q in placing if q not in closed and q not in tied]

    lengths = [q for q in loose if q not in angles]
    usual = float(np.median([abs(pose[q]) for q in lengths if pose.get(q)] or [1]))
    for rank, length in enumerate(lengths):
        if length not in pose or (length.has(t) and not pose[length]):
            pose[length] = usual * _LENGTHS[rank % len(_LENGTHS)]

    turning = [q for q in loose if q in angles and (q.has(t) or q not in pose)]
    tried = openings(len(turning))
    pose |= dict(zip(turning, tried[:, 0] if closed and turning else tried, strict=True))
    for quantity, law in tied.items():
        law = substitute(law, system.data | system._laws, pose.keys() - tied.keys())
        needed = list(quantities(law))
        pose[quantity] = numeric(law, needed)(*(pose.get(other, _ANY) for other in needed))
    return pose


def _at_the_start(system: System) -> Pose:
    """What has a number at time 0."""
    stated = system.initial | system.data | system._laws
    values = {quantity: substitute(quantity, stated) for quantity in system._placing[1]}
    known = {q: value.subs(t, 0) for q, value in values.items() if not value.has(AppliedUndef)}
    return {quantity: float(value) for quantity, value in known.items() if value.is_number}


def _is_motion(law: sp.Expr) -> bool:
    return law.has(t) and not law.has(AppliedUndef)


def _constants(pose: Pose) -> Pose:
    return {quantity: value for quantity, value in pose.items() if not quantity.has(t)}


def _swept(system: System, start: Pose, closed: list[sp.Expr]) -> Pose:
    """A closed chain as it starts, then further on if an angle drives it; or else nothing."""
    driven = {variable_of(key)[0] for key in system.data | system._laws}
    imposed = [q for q in closed if q in driven]
    stated = [*imposed, *(q for q in system.initial if q in closed)]
    driver, *others = dict.fromkeys([*stated, *closed])
    stays = driver in system._laws and not _is_motion(system._laws[driver])
    steps = [0] if stays or driver not in system._placing[0] else [0, *np.sort(openings(1)[0])]
    positions = np.add(start.get(driver, 0 if imposed else _ANY), steps)
    near = {q: start[q] for q in closed if q in start}
    for count in range(len(closed)):  # each further mobility holds one more variable
        values = _constants(start) | {q: start.get(q, _ANY) for q in others[:count]}
        with suppress(MecaError):
            swept = system.mechanism.sweep(driver, positions, values, near=near, partial=True)
            if np.isfinite(swept[driver][0]):
                return {quantity: swept[quantity] for quantity in closed}
    return {}


def _any_assembly(system: System, start: Pose) -> Pose:
    """One position that closes, with seeded values for the dimensions that have none."""
    return system.mechanism.subs(_constants(start))._geometry.poses[0].numbers
