"""Labels step aside for each other.

A label gives way along one direction for the whole period, and starts early enough to glide.
"""

from typing import NamedTuple

import numpy as np

from meca.display.marks import Mark
from meca.display.render.glyphs import glyph

_ANGLES = np.arange(12) * np.pi / 6 + 1e-6  # never quite along an axis: both components divide
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_PADDING = np.array([2.0, 1.1])
_SPEED = 350  # pixels a period, at most, while stepping aside
_HABIT = 0.7  # the cost of last picture's direction, so that a slider does not make labels flicker
_COVERING = 14  # pixels of detour that are worth not covering a dot or a label yet to be placed


class Patch(NamedTuple):
    """The rectangle that a label inks, in pixels."""

    centres: np.ndarray  # (frames or 1, 2)
    half: np.ndarray
    rank: int = 0  # a higher rank gives way to a lower one; 0 never moves
    name: object = None  # the same from one picture to the next


def patch(lines: list[Mark], rank: int = 0, name: object = None) -> Patch:
    """The rectangle round text strokes that move together."""
    corners = []
    for line in lines:
        texts = [text for text in (line.label, max(line.texts, key=len, default="")) if text]
        shapes = [glyph(text) for text in texts or [""]]
        width = sum(shape.width + 0.35 for shape in shapes) - 0.35
        left = -width * "lcr".index(line.side) / 2
        top, bottom = max(s.top for s in shapes), min(s.bottom for s in shapes)
        box = line.width * np.array([(left, 0.35 - top), (left + width, 0.35 - bottom)])
        corners += [*box + np.nan_to_num(np.fmax.reduce(line.points - lines[0].points)[0])]
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    centres = lines[0].points[:, 0] + (low + high) / 2
    return Patch(centres, (high - low) / 2 + _PADDING, rank, name)


def shifts(
    patches: list[Patch], dots: list[Patch], page: tuple[float, float], habits: dict[object, int]
) -> dict[int, np.ndarray]:
    """How far to move the labels that must, as (frames or 1, 2) by their index in `patches`."""
    if not patches:
        return {}
    # Still labels are placed first, so that they never have to move during play.
    order = sorted(range(len(patches)), key=lambda k: (len(patches[k].centres), patches[k].rank))
    every = [patches[k] for k in order] + dots
    frames = max(len(item.centres) for item in every)
    wanted = np.empty((len(every), frames, 2))
    for row, item in zip(wanted, every, strict=True):
        row[:] = item.centres
    halves = np.array([item.half for item in every])[:, None]
    count = len(patches)
    centres = _on_page(wanted, halves, page)
    centres[count:] = wanted[count:]
    clashes = _overlap(centres[:count, None], halves[:count, None], centres[:count], halves[:count])
    clashes = np.tril(clashes.any(axis=-1), -1)
    for k in range(count):
        if every[k].rank and clashes[k].any():
            span = slice(len(every[k].centres))
            others = np.delete(centres[:, span], k, axis=0), np.delete(halves, k, axis=0)
            centres[k] = _aside(every[k], centres[k, span], *others, k, page, habits)
            later = slice(k + 1, count)
            clashes[later, k] = _overlap(centres[later], halves[later], centres[k], halves[k]).any(
                -1
            )
    moves = np.nan_to_num(centres[:count] - wanted[:count])
    moved = np.flatnonzero(moves.any(axis=(1, 2)))
    return {order[k]: moves[k, : len(every[k].centres)] for k in moved if every[k].rank}


def _on_page(centres: np.ndarray, halves: np.ndarray, page: tuple[float, float]) -> np.ndarray:
    """A label that the page's edge would cut is brought in; one far beyond it is left out there."""
    inside = np.minimum(np.maximum(centres, halves), np.subtract(page, halves))
    near = np.abs(inside - centres) <= 2 * halves + 8
    return np.where(near[..., :1] & near[..., 1:], inside, centres)


def _overlap(one: np.ndarray, half: np.ndarray, other: np.ndarray, its: np.ndarray) -> np.ndarray:
    reach = half + its
    across = np.abs(one[..., 0] - other[..., 0]) < reach[..., 0]
    return across & (np.abs(one[..., 1] - other[..., 1]) < reach[..., 1])


def _aside(
    label: Patch,
    start: np.ndarray,
    others: np.ndarray,
    halves: np.ndarray,
    placed: int,
    page: tuple[float, float],
    habits: dict[object, int],
) -> np.ndarray:
    """The label's centres, clear of the first `placed` others by the cheapest direction."""
    near = np.flatnonzero(_overlap(start, label.half + 90, others, halves).any(axis=1))
    offsets, reach = others[near] - start, halves[near] + label.half
    (x, y), (wide, high) = offsets.transpose(2, 0, 1), reach.transpose(2, 0, 1)
    u, v = 1 / _WAYS.T[..., None, None]
    # (directions, others, frames): the distances between which the label covers another.
    enter = np.maximum(x * u - wide * abs(u), y * v - high * abs(v))
    leave = np.minimum(x * u + wide * abs(u), y * v + high * abs(v))
    firm = np.searchsorted(near, placed)
    loops = bool(np.abs(start[0] - start[-1]).max() < 1)
    push = np.zeros((len(_WAYS), 1, len(start)))
    for _ in range(2 * firm + 2):
        blocked = (enter[:, :firm] < push) & (push < leave[:, :firm])
        if not blocked.any():
            break
        needed = np.where(blocked, leave[:, :firm] + 0.05, push).max(axis=1)
        push = _eased(needed, loops)[:, None]
    covering = ((enter[:, firm:] < push) & (push < leave[:, firm:]) & (push > 0)).any(axis=(1, 2))
    centres = start + push[:, 0, :, None] * _WAYS[:, None]
    beyond = (np.abs(centres - np.divide(page, 2)) > np.divide(page, 2) - label.half + 0.1).any(-1)
    cost = push.max(axis=(1, 2)) + push.mean(axis=(1, 2)) + _COVERING * covering
    cost += 1000 * (beyond & (push[:, 0] > 0)).any(axis=1)
    if label.name in habits:
        cost[habits[label.name]] *= _HABIT
    habits[label.name] = best = int(cost.argmin())
    return centres[best]


def _eased(push: np.ndarray, loops: bool) -> np.ndarray:
    """The least distances, by direction and frame, that reach `push` without hurrying."""
    frames = push.shape[1]
    if frames == 1:
        return push
    if loops:  # the last frame is the first
        push = push.copy()
        push[:, 0] = push[:, -1] = np.maximum(push[:, 0], push[:, -1])
        push = np.concatenate([push[:, :-1], push, push[:, 1:]], axis=1)
    ramp = np.arange(push.shape[1]) * _SPEED / (frames - 1)
    after = np.maximum.accumulate(push + ramp, axis=1) - ramp
    before = np.maximum.accumulate((push - ramp)[:, ::-1], axis=1)[:, ::-1] + ramp
    eased = np.maximum(after, before).round(6)
    return eased[:, frames - 1 : 2 * frames - 1] if loops else eased
