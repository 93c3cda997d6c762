"""What bodies hide: stretches of lines, and each other."""

from collections.abc import Sequence

import numpy as np

from meca.figures.render.bodies import ConvexBody

_STEP = 2e-4  # of depth: enough to tell two surfaces apart in a float32


def _gathered(arrays: Sequence[np.ndarray], frames: int) -> np.ndarray:
    """As (bodies, frames, rows, columns); an array with fewer rows repeats its last."""
    rows = max(array.shape[1] for array in arrays)
    result = np.empty((len(arrays), frames, rows, arrays[0].shape[2]))
    for slot, array in zip(result, arrays, strict=True):
        slot[:, : array.shape[1]], slot[:, array.shape[1] :] = array, array[:, -1:]
    return result


def _meet(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    both = (one[..., 0, :] <= other[..., 1, :]) & (other[..., 0, :] <= one[..., 1, :])
    return both[..., 0] & both[..., 1]


def _heights(planes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(pairs, planes, points): how far outside each plane each point is."""
    return planes[..., :3] @ points.swapaxes(-1, -2) + planes[..., 3:]


class BodyArrays:
    """Bodies side by side in arrays. A point within `slack` of a surface is on it, and shows."""

    def __init__(self, bodies: Sequence[ConvexBody], slack: float) -> None:
        self.frames = max(len(array) for body in bodies for array in body)
        self.rim, self.front, self.samples, self.box = (
            _gathered(arrays, self.frames) for arrays in zip(*bodies, strict=True)
        )
        self.front[..., 3] += slack

    def gaps(
        self, lines: np.ndarray, margins: np.ndarray, *, dots: bool
    ) -> list[np.ndarray | None]:
        """The hidden stretches of each line, as (frames, gaps, 2) vertex numbers padded with NaN.

        Silhouettes are widened by its margin. With `dots`, a hidden vertex k is the gap (k, k + 1).
        """
        flat = lines[..., :2]
        boxes = np.stack([np.fmin.reduce(flat, axis=2), np.fmax.reduce(flat, axis=2)], axis=2)
        near = _meet(self.box, boxes[:, None])
        line, body, frame = np.nonzero(near)
        if not len(body):
            return [None] * len(lines)
        at, points = (body, frame % self.frames), lines[line, frame % lines.shape[1]]
        rim = _heights(self.rim[at], points) - margins[line, None, None]
        heights = np.concatenate([rim, _heights(self.front[at], points)], axis=1)
        before, after = (heights, heights) if dots else (heights[..., :-1], heights[..., 1:])
        pair, segment = np.nonzero(np.minimum(before, after).max(axis=1) < 0)
        before, after = before[pair, :, segment], after[pair, :, segment]
        crossing = before / (before - after)
        starts = np.where(before > 0, crossing, 0).max(axis=1) + segment
        ends = np.where(after > 0, crossing, 1).min(axis=1) + segment
        hidden = starts < ends
        if not hidden.any():
            return [None] * len(lines)
        frames = near.shape[2]
        rows = (line * frames + frame)[pair[hidden]]
        gaps = _merged(rows, starts[hidden], ends[hidden], len(lines) * frames)
        gaps = gaps.reshape(len(lines), frames, -1, 2)
        counts = (gaps[..., 0] >= 0).sum(axis=2).max(axis=1)
        return [own[:, :count] if count else None for own, count in zip(gaps, counts, strict=True)]

    def in_order(self, owners: np.ndarray, depths: np.ndarray) -> np.ndarray:
        """`depths` (surfaces, frames), raised until each is above the surfaces that it hides.

        `owners` gives each body's surface. Of two that lie in one plane, the later is above.
        """
        near = _meet(self.box[:, None], self.box) & (owners[:, None] < owners)[..., None]
        one, other, frame = np.nonzero(near)
        first, second = self._behind(one, other, frame), self._behind(other, one, frame)
        met = (first != 0) | (second != 0)
        back, front = owners[np.where(first >= second, [one, other], [other, one])[:, met]]
        depths, frame = depths.copy(), frame[met]
        for _ in depths:
            if (depths[front, frame] > depths[back, frame] + _STEP / 2).all():
                break
            np.maximum.at(depths, (front, frame), depths[back, frame] + _STEP)
        return depths

    def _behind(self, one: np.ndarray, other: np.ndarray, frame: np.ndarray) -> np.ndarray:
        """From 1, if `other` hides all that it covers of `one`, to -1; 0 if it covers nothing."""
        points = self.samples[one, frame]
        covered = _heights(self.rim[other, frame], points).max(axis=1) < 0
        hidden = covered & (_heights(self.front[other, frame], points).max(axis=1) < 0)
        return (2 * hidden.sum(axis=1) - covered.sum(axis=1)) / np.maximum(covered.sum(axis=1), 1)


def _merged(frame: np.ndarray, starts: np.ndarray, ends: np.ndarray, frames: int) -> np.ndarray:
    """Join the stretches that touch, all frames at once: each is moved to a range of its own."""
    shift = frame * (ends.max() + 1)
    order = np.argsort(starts + shift)
    frame, starts, shift = frame[order], starts[order], shift[order]
    reached = np.maximum.accumulate(ends[order] + shift)
    first = np.flatnonzero(np.append(True, (starts + shift)[1:] > reached[:-1] + 1e-6))
    last, frame = np.append(first[1:], len(order)) - 1, frame[first]
    slot = np.arange(len(first)) - np.searchsorted(frame, frame)
    gaps = np.full((frames, slot.max() + 1, 2), np.nan)
    gaps[frame, slot, 0], gaps[frame, slot, 1] = starts[first], (reached - shift)[last].round(6)
    return gaps
