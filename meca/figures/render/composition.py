"""From marks to a picture: strokes in pixels, which the stills and the canvas paint alike."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from meca.errors import MecaError
from meca.figures.marks import Mark, each_mark
from meca.figures.panels import Panel, Plot
from meca.figures.render import captions, depth, layout, scales, spacing, turning
from meca.figures.render.glyphs import glyph
from meca.figures.render.layout import TITLE, Box, Size, Viewport
from meca.figures.render.recall import Recall
from meca.figures.render.spacing import Patch
from meca.figures.render.strokes import scaled, strokes

_REACH = 0.33  # the longest scaled arrow, as a share of its scene's smaller side

Memory = dict[Any, Any]
"""What lasts between pictures: scales by (panel, axis or unit), cameras by (panel, CAMERA)…"""
CAMERA, HELD = ("camera",), ("held",)  # no unit has these names


class Handle(NamedTuple):
    """A mark that the reader can hold: a dot, an arrow by its tip, or a cursor."""

    name: str  # the same from one picture to the next
    mark: Mark
    view: Viewport
    gain: float

    def pixels(self, mark: Mark) -> np.ndarray:
        """Where it would be at each frame, on today's scales, if it were that mark."""
        if self.view.camera:
            mark = mark.panel._projected(mark, self.view.camera)
        pixels = self.view.pixels(scaled(mark, self.gain)[:, -1])
        if mark.kind == "cursor":
            pixels[:, 1] = self.view.box.top
        return pixels


@dataclass(frozen=True)
class Picture:
    """A whole period of a figure.

    A stroke is a path, arrow, dot or text mark whose points are pixels, and whose `panel` is the
    index of the view that clips it, or None. A text's `side` is l, c or r: its alignment.
    """

    size: Size
    views: tuple[Viewport, ...]
    strokes: tuple[Mark, ...]
    handles: tuple[Handle, ...] = ()

    def over(self, frozen: "Picture | None") -> "Picture":
        """The picture with another's curves as pale traces, on today's scales."""
        traces = []
        for stroke in frozen.strokes if frozen else ():
            if frozen and stroke.curve:
                then, now = frozen.views[stroke.panel], self.views[stroke.panel]
                if then.camera == now.camera:
                    points = now.pixels(then.units(stroke.points))
                    traces.append(stroke.but(points=points, opacity=0.3, trail=False, depth=None))
        return replace(self, strokes=(*traces, *self.strokes))

    @property
    def backdrop(self) -> tuple[Viewport, ...]:
        """The views, less what does not show in the background: turning leaves that alone."""
        blank: dict[str, Any] = {"xlim": (0, 1), "ylim": (0, 1), "camera": None}
        return tuple(replace(view, **blank) if view.camera else view for view in self.views)


class _PlacedMark(NamedTuple):
    """A mark's strokes, and the room that its name or its dot takes."""

    shapes: list[Mark]
    words: list[Mark]
    patch: Patch | None
    dot: Patch | None = None
    held: bool = False  # a handle's dot, which no label may cover


def compose(drawn: Any, cells: dict[Panel, Box], frames: int, memory: Memory) -> Picture:
    """Lay out what a figure's function returned, updating the scales in `memory`."""
    marks = [_checked(mark, cells, frames) for mark in each_mark(drawn)]
    recall = memory[Recall] = Recall(memory.get(Recall))
    views, handles = [], []
    groups: list[list[_PlacedMark]] = []
    for index, (panel, cell) in enumerate(cells.items()):
        own = [mark for mark in marks if mark.panel is panel]
        legend = captions.legend_rows(own, cell)
        view = home = _view(panel, cell, marks, len(legend), memory)
        flat = own
        if home.camera:
            view, flat = _in_space(own, home, memory, recall)
        gains, bars = _arrow_scales(view, own, memory)
        views.append(view)
        handles += [
            Handle(f"{index} {name}", mark, view, gains.get(mark.unit, 1))
            for name, mark in holdable(own).items()
        ]
        group, frame = [], (view.box, view.xlim, view.ylim)
        for mark in flat:
            gain = gains.get(mark.unit, 1)
            same = mark if view.camera else mark.content  # in space, it is already a recalled one
            group.append(recall((same, frame, gain), _placed, mark, view, index, gain))
        notes = (*bars, *captions.legend(view, legend))
        groups.append(group + [recall(note.content, _caption, note) for note in notes])
    bottom = max(cell.top + cell.height for cell in cells.values())
    panels = Size(round(max(cell.left + cell.width for cell in cells.values())), bottom)
    size, readouts = captions.readouts([m for m in marks if m.kind == "readout"], panels)
    spaced = _spaced(groups, views, panels, memory.setdefault(Patch, {}))
    return Picture(size, tuple(views), (*spaced, *readouts), tuple(handles))


def holdable(marks: list[Mark]) -> dict[str, Mark]:
    """The marks of one panel that can be held, by a name that other values leave the same."""
    found, counts = {}, Counter[str]()
    for mark in marks:
        if mark.drag or (mark.kind == "cursor" and len(mark.points) > 1):
            kind = " ".join((mark.kind, *mark.drag))
            counts[kind] += 1
            found[f"{kind} {counts[kind]}"] = mark
    return found


def _checked(mark: Mark, cells: dict[Panel, Box], frames: int) -> Mark:
    if mark.kind != "readout" and mark.panel not in cells:
        raise MecaError(
            "Un tracé appartient à un panneau absent de la figure. Ajoutez-le à la liste."
        )
    lengths = {
        len(mark.points),
        len(mark.texts) or 1,
        1 if mark.motion is None else len(mark.motion),
    }
    if not lengths <= {1, frames}:
        raise MecaError(
            f"Un tracé mobile a {max(lengths - {1, frames})} positions pour {frames} instant(s). "
            "Calculez-le à partir de la phase, premier argument d'une figure animée (period=...), "
            "ou employez curve ou dots pour une suite de points."
        )
    return mark


def _view(panel: Panel, cell: Box, marks: list[Mark], legend_rows: int, memory: Memory) -> Viewport:
    if not isinstance(panel, Plot):
        return layout.scene_view(panel, cell, legend_rows)
    if memory.get(HELD) is panel:  # a scale that changed under the hand would run away from it
        return layout.plot_view(panel, cell, legend_rows, memory[panel, 0], memory[panel, 1])
    data = [m for m in marks if m.kind in ("path", "dot") or m.side == "level"]
    twins = [m for m in data if isinstance(m.panel, Plot) and panel._shares_ordinate(m.panel)]
    for axis, smallest in enumerate((panel._xlim, panel._ylim)):
        shown = twins if axis else [mark for mark in data if mark.panel is panel]
        values = np.concatenate([[], *(mark.points[..., axis].ravel() for mark in shown)])
        following = scales.frame_for(values, smallest, memory.get((panel, axis)))
        memory[panel, axis] = following if panel._rescale or not smallest else smallest
    return layout.plot_view(panel, cell, legend_rows, memory[panel, 0], memory[panel, 1])


def _in_space(
    marks: list[Mark], home: Viewport, memory: Memory, recall: Recall
) -> tuple[Viewport, list[Mark]]:
    """A scene's view as the reader has turned it, and its marks on the page."""
    camera, key = memory.get((home.panel, CAMERA)), (home.panel, turning.cloud)
    if camera is None or camera == home.camera:
        memory.pop(key, None)
        return home, depth.flattened(marks, home, recall)
    if key not in memory:  # measured once, so that the frame holds still while a slider moves
        memory[key] = turning.cloud(marks, home)
    view = turning.turned(home, camera, memory[key])
    return view, depth.flattened(turning.repinned(marks, home, view), view, recall)


def _arrow_scales(
    view: Viewport, marks: list[Mark], memory: Memory
) -> tuple[dict[str, float], list[Mark]]:
    """For each unit, the factor on its arrows; and the scale bars."""
    box, gains, bars = view.box, {}, []
    reach = _REACH * min(box.width, box.height)
    for row, unit in enumerate(dict.fromkeys(mark.unit for mark in marks if mark.unit)):
        if memory.get(HELD) is not view.panel or (view.panel, unit) not in memory:
            longest = max(mark.size for mark in marks if mark.unit == unit)
            smallest = getattr(view.panel, "_scales", {}).get(unit)
            current = memory.get((view.panel, unit))
            memory[view.panel, unit] = scales.arrow_scale(longest, smallest, current)
        full = memory[view.panel, unit]
        gains[unit] = reach / view.zoom[0] / full
        bars += captions.scale_bar(box, row, reach / 2, full / 2, unit)
    return gains, bars


def _placed(mark: Mark, view: Viewport, index: int, gain: float) -> _PlacedMark:
    found = strokes(mark, view, index, gain)
    shapes, words = [s for s in found if s.kind != "text"], [s for s in found if s.kind == "text"]
    written = any(line.label or line.texts for line in words)
    rank = 1 if mark.kind == "text" else 2  # an author placed a text with more care than a name
    patch = spacing.patch(words, rank, (index, mark.kind, mark.label)) if written else None
    lone = mark.kind == "dot" and shapes and mark.points.shape[1] == 1
    dot = Patch(shapes[0].points[:, 0], np.full(2, mark.width - 2)) if lone else None
    held = bool(mark.drag) and not (written and mark.side == "c")
    return _PlacedMark(shapes, words, patch, dot, held)


def _caption(note: Mark) -> _PlacedMark:
    return _PlacedMark([], [note], spacing.patch([note]) if note.kind == "text" else None)


def _spaced(
    groups: list[list[_PlacedMark]], views: list[Viewport], page: Size, habits: spacing.Habits
) -> list[Mark]:
    """Each view's shapes, then its words, moved clear of each other and of the titles."""
    # A mark that is drawn twice is recalled as one object, and does not avoid itself.
    named = list({id(item): item for group in groups for item in group if item.patch}.values())
    patches = [item.patch for item in named if item.patch]
    for view in views:
        for line, x, y in view.titles:
            patches.append(
                Patch(np.array([(x, y - 6)]), TITLE / 2 * np.array([glyph(line).width, 1]))
            )
    dots: list[Patch] = []
    for item in chain(*groups):
        if item.dot:
            (patches if item.held else dots).append(item.dot)
    shifts = spacing.shifts(patches, dots, page, habits)
    moves = {id(named[k]): shift[:, None] for k, shift in shifts.items()}
    result = []
    for group in groups:
        result += [shape for item in group for shape in item.shapes]
        for item in group:
            move = moves.get(id(item))
            result += [w if move is None else w.but(points=w.points + move) for w in item.words]
    return result
