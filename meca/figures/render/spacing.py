"""Labels step aside for each other.

A label gives way along one direction for the whole period, and starts early enough to glide.
"""

import math
from typing import NamedTuple

import numpy as np

from meca.figures.marks import Mark
from meca.figures.render.glyphs import glyph

_ANGLES = np.arange(12) * np.pi / 6 + 1e-6  # never quite along an axis: both components divide
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])[..., None]
_PADDING = np.array([2.0, 1.1])
_SPEED = 350  # pixels a period, at most, while stepping aside
_HABIT = 1.4  # a label keeps its direction until that costs this much more, so as not to flicker
_COVERING = 14  # pixels of detour that are worth not covering a dot or a label yet to be placed

Habits = dict[object, tuple[int, float]]
"""By label: the direction that it last took, and the cost up to which it keeps it."""


class Patch(NamedTuple):
    """The rectangle that a label inks, in pixels."""

    centres: np.ndarray  # (frames or 1, 2)
    half: np.ndarray
    rank: int = 0  # a higher rank gives way to a lower one; 0 never moves
    name: object = None  # the same from one picture to the next


def patch(lines: list[Mark], rank: int = 0, name: object = None) -> Patch:
    """The rectangle round text strokes that move together."""
    left, top, right, bottom = math.inf, math.inf, -math.inf, -math.inf
    for line in lines:
        texts = [text for text in (line.label, max(line.texts, key=len, default="")) if text]
        shapes, size = [glyph(text) for text in texts or [""]], line.width
        width = size * (sum(shape.width + 0.35 for shape in shapes) - 0.35)
        start, baseline = -width * "lcr".index(line.side) / 2, 0.35 * size
        if line is not lines[0]:
            baseline += np.fmax.reduce((line.points - lines[0].points)[:, 0, 1], initial=0)
        left, right = min(left, start), max(right, start + width)
        top = min(top, *(baseline - size * shape.top for shape in shapes))
        bottom = max(bottom, *(baseline - size * shape.bottom for shape in shapes))
    centres = lines[0].points[:, 0] + ((left + right) / 2, (top + bottom) / 2)
    return Patch(centres, _PADDING + ((right - left) / 2, (bottom - top) / 2), rank, name)


def shifts(
    patches: list[Patch], dots: list[Patch], page: tuple[float, float], habits: Habits
) -> dict[int, np.ndarray]:
    """How far to move the labels that must, as (frames or 1, 2) by their index in `patches`."""
    if not patches:
        return {}
    # Still labels are placed first, so that they never have to move during play.
    order = sorted(range(len(patches)), key=lambda k: (len(patches[k].centres), patches[k].rank))
    every = [patches[k] for k in order] + dots
    frames = max(len(item.centres) for item in every)
    wanted = np.empty((len(every), 2, frames))  # frames last: numpy is slow along a short axis
    for row, item in zip(wanted, every, strict=True):
        row[:] = item.centres.T
    halves = np.array([item.half for item in every])[..., None]
    count, size = len(patches), np.array(page)[:, None]
    centres = _on_page(wanted, halves, size)
    centres[count:] = wanted[count:]
    clashes = _clashes(centres[:count], halves[:count])
    for k in range(count):
        if every[k].rank and clashes[k].any():
            span = slice(len(every[k].centres))
            centres[k] = _aside(k, every[k].name, centres[..., span], halves, size, habits)
            later = slice(k + 1, count)
            clashes[later, k] = _overlap(centres[later] - centres[k], halves[later] + halves[k])
    moves = centres[:count] - wanted[:count]
    moves[np.isnan(moves)] = 0
    moved = np.flatnonzero(moves.any(axis=(1, 2)))
    return {order[k]: moves[k, :, : len(every[k].centres)].T for k in moved if every[k].rank}


def _on_page(centres: np.ndarray, halves: np.ndarray, page: np.ndarray) -> np.ndarray:
    """A label that the page's edge would cut is brought in; one far beyond it is left out there."""
    inside = np.minimum(np.maximum(centres, halves), page - halves)
    near = np.abs(inside - centres) <= 2 * halves + 8
    return np.where(near[:, :1] & near[:, 1:], inside, centres)


def _overlap(offsets: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """For each pair of rectangles, whether they overlap at some frame."""
    within = np.abs(offsets) < reach
    return (within[:, 0] & within[:, 1]).any(axis=1)


def _clashes(centres: np.ndarray, halves: np.ndarray) -> np.ndarray:
    """At [j, k], whether label j ever overlaps an earlier label k."""
    low, high = np.fmin.reduce(centres - halves, axis=2), np.fmax.reduce(centres + halves, axis=2)
    before = low[:, None] < high
    clashes = before[..., 0] & before[..., 1]
    clashes = clashes & clashes.T & np.tri(len(low), k=-1, dtype=bool)
    j, k = np.nonzero(clashes)  # those whose paths meet
    clashes[j, k] = _overlap(centres[j] - centres[k], halves[j] + halves[k])
    return clashes


def _aside(
    k: int, name: object, every: np.ndarray, halves: np.ndarray, page: np.ndarray, habits: Habits
) -> np.ndarray:
    """The centres of label k, clear of the earlier ones by the cheapest direction."""
    start, half = every[k], halves[k]
    offsets, reach = every - start, halves + half
    near = _overlap(offsets, reach + 90)
    near[k] = False
    around = start, half, offsets[near], reach[near], int(np.count_nonzero(near[:k])), page
    way, bearable = habits.get(name, (-1, -1.0))
    if way >= 0:
        centres, cost = _detours(_WAYS[way : way + 1], *around)
        if cost[0] <= bearable:
            return centres[0]
    centres, cost = _detours(_WAYS, *around)
    if way < 0 or cost[way] > _HABIT * cost.min():
        way = int(cost.argmin())
    habits[name] = way, min(_HABIT * cost[way] + 4, 999)
    return centres[way]


def _detours(
    ways: np.ndarray,
    start: np.ndarray,
    half: np.ndarray,
    offsets: np.ndarray,
    reach: np.ndarray,
    firm: int,
    page: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each direction, the centres that clear the first `firm` neighbours, and their cost."""
    along, span = offsets / ways[:, None], reach / np.abs(ways[:, None])
    # (directions, neighbours, frames): the distances between which the label covers a neighbour.
    enter, leave = (along - span).max(axis=2), (along + span).min(axis=2)
    loops, frames = math.dist(start[:, 0], start[:, -1]) < 1, start.shape[1]
    push = np.zeros((len(ways), 1, frames))
    for _ in range(2 * firm + 2):
        covered = (enter < push) & (push < leave)
        if not covered[:, :firm].any():
            break
        needed = np.where(covered[:, :firm], leave[:, :firm] + 0.5, push).max(axis=1)
        push = _eased(needed, loops)[:, None]
    pushed, middle = push > 0, page / 2
    centres = start + push * ways
    beyond = (np.abs(centres - middle) > middle - half + 0.1) & pushed
    cost = push.max(axis=(1, 2)) + push.sum(axis=(1, 2)) / frames
    cost += _COVERING * (covered & pushed).any(axis=(1, 2)) + 1000 * beyond.any(axis=(1, 2))
    return centres, cost


def _eased(push: np.ndarray, loops: bool) -> np.ndarray:
    """The least distances, by direction and frame, that reach `push` without hurrying."""
    frames = push.shape[1]
    if frames == 1:
        return push
    if loops:  # the last frame is the first
        push[:, 0] = push[:, -1] = np.maximum(push[:, 0], push[:, -1])
        push = np.concatenate([push[:, :-1], push, push[:, 1:]], axis=1)
    ramp = np.arange(push.shape[1]) * _SPEED / (frames - 1)
    after = np.maximum.accumulate(push + ramp, axis=1) - ramp
    before = np.maximum.accumulate((push - ramp)[:, ::-1], axis=1)[:, ::-1] + ramp
    eased = np.maximum(after, before).round(6)
    return eased[:, frames - 1 : 2 * frames - 1] if loops else eased
