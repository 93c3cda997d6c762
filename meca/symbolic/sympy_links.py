"""How sympy's points and frames are linked: the only private attributes of sympy that are read."""

from collections.abc import Iterator

import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector


def offsets(point: Point) -> dict[Point, Vector]:
    """The points placed directly from this one, or it from them, and the vector from each."""
    return dict(point._pos_dict)


def routes(start: Point) -> Iterator[list[Point]]:
    """The shortest chain of directly placed points from `start` to each other, nearest first."""
    chains, reached = [[start]], {start}
    for chain in chains:
        yield chain
        chains += [[*chain, point] for point in offsets(chain[-1]) if point not in reached]
        reached.update(offsets(chain[-1]))


def route(start: Point, end: Point) -> list[Point]:
    """That which leads to `end`, or nothing. sympy's own search lists every path there is."""
    return next((chain for chain in routes(start) if chain[-1] is end), [])


def orientations(frame: ReferenceFrame) -> dict[ReferenceFrame, sp.Matrix]:
    """The frames oriented directly from this one, or it from them, each with ``frame.dcm``."""
    return dict(frame._dcm_dict)
