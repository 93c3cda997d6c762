"""Where panels stand on the page, in pixels from the top left of a figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from meca.errors import MecaError
from meca.figures.camera import Camera
from meca.figures.panels import TEXT, Limits, Panel, Plot
from meca.figures.render.glyphs import glyph, wrapped

WIDTH = 960
"""The page of a figure, unless the screen is too narrow for it."""
NARROWEST = 320
ROW = 26
"""The height of a line of text: a title, a legend."""
TITLE = TEXT - 1
_SHRINK = 0.66  # of its scale on the whole page: a scene moves to the next row rather than go below
_LEAST_PLOT, _LEAST_SCENE = 290, 170  # widths
_STACKED_PLOT, _STACKED_SCENE = 240, 290  # the greatest heights, once there are several rows


def _span(limits: Limits) -> float:
    return limits[1] - limits[0]


class Size(NamedTuple):
    """The page of a figure."""

    width: float
    height: float


class Box(NamedTuple):
    """A rectangle on the page."""

    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class Viewport:
    """A panel in its place, with the limits it shows now."""

    panel: Panel
    cell: Box  # with its title, legend and axis labels
    box: Box
    xlim: Limits
    ylim: Limits
    camera: Camera | None = None  # of a scene in space

    @cached_property
    def zoom(self) -> np.ndarray:
        """Pixels per unit, along x and y; y runs down the page."""
        return np.array([self.box.width / _span(self.xlim), -self.box.height / _span(self.ylim)])

    @cached_property
    def _corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The top left, in the panel's units and on the page."""
        return np.array([self.xlim[0], self.ylim[1]]), np.array(self.box[:2])

    @cached_property
    def titles(self) -> list[tuple[str, float, float]]:
        """Each line of the title, with the middle of its baseline."""
        found = []
        for row, line in enumerate(title_lines(self.panel, self.cell)):
            last = self.cell.left + self.cell.width - TITLE * glyph(line).width / 2
            x = min(self.box.left + self.box.width / 2, last)
            found.append((line, x, self.cell.top + 20 + ROW * row))
        return found

    def pixels(self, points: np.ndarray) -> np.ndarray:
        """Points in the panel's units, on the page."""
        return (points - self._corners[0]) * self.zoom + self._corners[1]

    def units(self, pixels: np.ndarray) -> np.ndarray:
        """Points on the page, in the panel's units."""
        return (pixels - self._corners[1]) / self.zoom + self._corners[0]


def columns_of(panels: Any) -> list[list[Panel]]:
    """Guard: columns, each given as a panel or as a list of panels one above the other."""
    listed = panels if isinstance(panels, Sequence) else [panels]
    columns = [list(column) if isinstance(column, Sequence) else [column] for column in listed]
    if not (columns and all(c and all(isinstance(panel, Panel) for panel in c) for c in columns)):
        raise MecaError(
            "Les panneaux d'une figure sont des meca.Scene ou des meca.Plot : "
            "[scene, plot], ou [scene, [plot_1, plot_2]] pour en superposer deux."
        )
    return columns


def cells(columns: list[list[Panel]], height: float, page: float) -> dict[Panel, Box]:
    """Share the page. If it is under `WIDTH`, a column that finds no room starts a new row."""
    placed: dict[Panel, Box] = {}
    left = 0.0
    for column in columns:
        width = WIDTH * column[0]._width / sum(other[0]._width for other in columns)
        share = height / len(column)
        placed |= {panel: Box(left, k * share, width, share) for k, panel in enumerate(column)}
        left += width
    return placed if page >= WIDTH else _reflowed(columns, placed, page)


def _reflowed(columns: list[list[Panel]], wide: dict[Panel, Box], page: float) -> dict[Panel, Box]:
    rows: list[list[tuple[list[Panel], float]]] = []
    for column in columns:
        least = max(_least_width(panel, wide[panel]) for panel in column)
        if not rows or sum(width for _, width in rows[-1]) + least > page:
            rows.append([])
        rows[-1].append((column, least))
    placed, top = {}, 0.0
    for row in rows:
        gain = page / sum(least for _, least in row)
        height = max(
            len(column) * round(_height(panel, wide[panel], gain * least, len(rows) > 1))
            for column, least in row
            for panel in column
        )
        left = 0.0
        for column, least in row:
            share = height / len(column)
            for k, panel in enumerate(column):
                placed[panel] = Box(left, top + k * share, gain * least, share)
            left += gain * least
        top += height
    return {panel: placed[panel] for panel in wide}


def _drawn(scene: Panel, cell: Box) -> Size:
    """The room that a scene's own limits take in a cell."""
    assert scene._xlim and scene._ylim
    across, down = scene_view(scene, cell, 0).zoom
    return Size(across * _span(scene._xlim), -down * _span(scene._ylim))


def _least_width(panel: Panel, wide: Box) -> float:
    least = _LEAST_PLOT if isinstance(panel, Plot) else _SHRINK * _drawn(panel, wide).width
    return min(max(least, _LEAST_SCENE, TITLE * glyph(panel._title).width + 12), wide.width)


def _height(panel: Panel, wide: Box, width: float, is_stacked: bool) -> float:
    cell = wide._replace(width=width)
    titles = ROW * len(title_lines(panel, cell))
    if isinstance(panel, Plot):
        return min(wide.height, _STACKED_PLOT + titles) if is_stacked else wide.height
    drawn = min(_drawn(panel, cell).height, _drawn(panel, wide).height)
    height = titles + (min(drawn, _STACKED_SCENE) if is_stacked else drawn)
    return min(height + ROW, wide.height)  # names do not shrink with the scene


def title_lines(panel: Panel, cell: Box) -> list[str]:
    """A panel's title, on as many lines as its cell needs."""
    return wrapped(panel._title, cell.width / TITLE) if panel._title else []


def plot_view(plot: Plot, cell: Box, legend_rows: int, xlim: Limits, ylim: Limits) -> Viewport:
    """Leave room for the title, the legend, the ticks and the axis labels."""
    top = 10 + ROW * (len(title_lines(plot, cell)) + legend_rows)
    left, right, bottom = 88, 22, 28 + 22 * bool(plot._xlabel)
    box = Box(
        cell.left + left, cell.top + top, cell.width - left - right, cell.height - top - bottom
    )
    return Viewport(plot, cell, box, xlim, ylim)


def scene_view(scene: Panel, cell: Box, legend_rows: int) -> Viewport:
    """Widen the limits along one axis so that both have the same scale."""
    assert scene._xlim and scene._ylim
    top = ROW * (len(title_lines(scene, cell)) + legend_rows)
    box = Box(cell.left, cell.top + top, cell.width, cell.height - top)
    zoom = min(box.width / _span(scene._xlim), box.height / _span(scene._ylim))
    xlim, ylim = (
        (sum(limits) / 2 - size / zoom / 2, sum(limits) / 2 + size / zoom / 2)
        for limits, size in ((scene._xlim, box.width), (scene._ylim, box.height))
    )
    return Viewport(scene, cell, box, xlim, ylim, getattr(scene, "_camera", None))
