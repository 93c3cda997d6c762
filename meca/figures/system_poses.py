"""Positions in which a system could be drawn, whatever values its data leave out."""

from typing import Any

import numpy as np
import sympy as sp

from meca.errors import MecaError
from meca.figures.space.viewpoints import openings
from meca.mechanics.rewriting import numeric
from meca.mechanics.system import System
from meca.symbolic.substitution import substitute
from meca.symbolic.time import quantities, t

_LENGTHS = (1.0, 1.3, 0.8, 1.15, 0.65)  # of lengths without a value, against the usual one


def candidate_poses(system: System) -> dict[sp.Expr, Any]:
    """Numbers for the constants, and arrays over some poses for what moves."""
    angles, placing = system._placing
    stated = {**system.initial, **system.data, **system._laws}
    start = {q: substitute(q, stated) for q in placing}
    start = {
        q: value if value.has(*_variables(value)) else value.subs(t, 0)
        for q, value in start.items()
    }
    pose: dict[sp.Expr, Any] = {q: float(value) for q, value in start.items() if value.is_number}
    closed = system.mechanism._geometry.closure.variables
    if closed and not {*system.mechanism._geometry.closure.constants} <= pose.keys():
        pose = system.mechanism.subs(_constants(pose))._geometry.poses[0].numbers | _constants(pose)
    elif closed:
        pose |= _assembled(system, pose, closed)

    # A hypothesis that holds a variable still, or ties it to others, is kept. A motion is not.
    tied = {q: law for q, law in system._laws.items() if q in placing and not _is_motion(law)}
    loose = [q for q in placing if q not in closed and q not in tied]
    turning = [q for q in loose if q in angles and (q.has(t) or q not in pose)]
    usual = float(
        np.median([abs(pose[q]) for q in loose if q not in angles and pose.get(q)] or [1])
    )
    for rank, q in enumerate(q for q in loose if q not in angles):
        if q not in pose or (q.has(t) and not pose[q]):
            pose[q] = usual * _LENGTHS[rank % len(_LENGTHS)]
    tried = openings(len(turning))
    pose |= dict(zip(turning, tried[:, 0] if closed else tried, strict=True))
    for q, law in tied.items():
        law = substitute(law, {**system.data, **system._laws}, pose.keys() - tied.keys())
        needed = list(quantities(law))
        pose[q] = numeric(law, needed)(*(pose.get(other, 0.5) for other in needed))
    return pose


def _variables(value: sp.Expr) -> list[sp.Expr]:
    return [q for q in quantities(value) if not q.is_Symbol]


def _is_motion(law: sp.Expr) -> bool:
    return law.has(t) and not _variables(law)


def _constants(pose: dict[sp.Expr, Any]) -> dict[sp.Expr, Any]:
    return {q: value for q, value in pose.items() if not q.has(t)}


def _assembled(system: System, start: dict[sp.Expr, float], closed: list[sp.Expr]) -> dict:
    """The closed chain as it starts; and then further on, if it is driven by an angle."""
    imposed = [q for q in closed if q in start and q not in system.initial]
    given = [*imposed, *(q for q in system.initial if q in closed), *closed]
    driver, at = given[0], start.get(given[0], 0.5)
    stays = driver in system._laws and not _is_motion(system._laws[driver])
    steps = [0] if stays or driver not in system._placing[0] else [0, *np.sort(openings(1)[0])]
    near = {q: start[q] for q in closed if q in start}
    for count in range(len(imposed), len(closed)):  # each further mobility holds one more variable
        held = {q: start.get(q, 0.5) for q in list(dict.fromkeys(given))[1:count]}
        try:
            values = _constants(start) | held
            swept = system.mechanism.sweep(
                driver, np.add(at, steps), values, near=near, partial=True
            )
        except MecaError:
            continue
        if np.isfinite(swept[driver][0]):
            return {q: swept[q] for q in closed}
    return system.mechanism.subs(_constants(start))._geometry.poses[0].numbers | _constants(start)
