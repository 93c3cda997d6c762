"""Where panels stand on the page, in pixels from the top left of a figure 960 wide."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from meca.errors import MecaError
from meca.figures.camera import Camera
from meca.figures.panels import Limits, Panel, Plot

WIDTH = 960
ROW = 26
"""The height of a line of text: a title, a legend, a row of read-outs."""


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

    def pixels(self, points: np.ndarray) -> np.ndarray:
        """Points in the panel's units, on the page."""
        return (points - self._corners[0]) * self.zoom + self._corners[1]

    def units(self, pixels: np.ndarray) -> np.ndarray:
        """Points on the page, in the panel's units."""
        return (pixels - self._corners[1]) / self.zoom + self._corners[0]


def cells(panels: Any, height: float) -> dict[Panel, Box]:
    """Share the page between columns, each a panel or a list of panels one above the other."""
    listed = panels if isinstance(panels, Sequence) else [panels]
    columns = [list(column) if isinstance(column, Sequence) else [column] for column in listed]
    if not (columns and all(c and all(isinstance(panel, Panel) for panel in c) for c in columns)):
        raise MecaError(
            "Les panneaux d'une figure sont des meca.Scene ou des meca.Plot : "
            "[scene, plot], ou [scene, [plot_1, plot_2]] pour en superposer deux."
        )
    placed: dict[Panel, Box] = {}
    left = 0.0
    for column in columns:
        width = WIDTH * column[0]._width / sum(other[0]._width for other in columns)
        share = height / len(column)
        placed |= {panel: Box(left, k * share, width, share) for k, panel in enumerate(column)}
        left += width
    return placed


def plot_view(plot: Plot, cell: Box, legend_rows: int, xlim: Limits, ylim: Limits) -> Viewport:
    """Leave room for the title, the legend, the ticks and the axis labels."""
    top = 10 + ROW * (bool(plot._title) + legend_rows)
    left, right, bottom = 88, 22, 28 + 22 * bool(plot._xlabel)
    box = Box(
        cell.left + left, cell.top + top, cell.width - left - right, cell.height - top - bottom
    )
    return Viewport(plot, cell, box, xlim, ylim)


def scene_view(scene: Panel, cell: Box, legend_rows: int) -> Viewport:
    """Widen the limits along one axis so that both have the same scale."""
    assert scene._xlim and scene._ylim
    top = ROW * (bool(scene._title) + legend_rows)
    box = Box(cell.left, cell.top + top, cell.width, cell.height - top)
    zoom = min(box.width / _span(scene._xlim), box.height / _span(scene._ylim))
    xlim, ylim = (
        (sum(limits) / 2 - size / zoom / 2, sum(limits) / 2 + size / zoom / 2)
        for limits, size in ((scene._xlim, box.width), (scene._ylim, box.height))
    )
    return Viewport(scene, cell, box, xlim, ylim, getattr(scene, "_camera", None))
