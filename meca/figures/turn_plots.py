"""The plot of what happens over one turn."""

from typing import Any

import numpy as np

from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import Plot, unit_label, vector_label


class TurnPlot(Plot):
    r"""A plot over one turn of `angle`, in degrees, with a cursor if the figure plays.

    >>> TurnPlot("F (N)").curve([1, 2, 3, 2, 1]).points[0, :, 0].tolist()
    [0.0, 90.0, 180.0, 270.0, 360.0]
    """

    def __init__(self, ylabel: str, *, angle: str = r"\theta", **options: Any) -> None:
        super().__init__(f"${angle}$ (°)" if angle else "", ylabel, xlim=(0, 360), **options)

    def _own_marks(self, phase: np.ndarray) -> list[Mark]:
        return [self.cursor(360 * phase)] if len(phase) > 1 else []

    def curve(self, *components: Any, **style: Any) -> Mark:
        """A curve of values spread evenly from 0 to 360°, or through degrees and values."""
        if len(components) == 1 and np.ndim(components[0]) < 2:
            components = np.linspace(0, 360, max(np.size(components[0]), 2)), components[0]
        return super().curve(*components, **style)

    def components(
        self, vector: Any, name: str, index: str, *, names: str = "xy", colour: str = colours.blue
    ) -> list[Mark]:
        """The curves of a vector's components in basis `index`; a space in `names` skips one."""
        shown = [(row, axis) for row, axis in zip(vector, names, strict=False) if axis != " "]
        label = vector_label(name)[:-1] + r" \cdot "
        return [
            self.curve(row, label=label + unit_label(axis, index)[1:], colour=colour, dash=dash)
            for (row, axis), dash in zip(shown, ("-", "--", ":"), strict=False)
        ]
