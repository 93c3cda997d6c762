"""How sympy's points and frames are linked: the only private attributes of sympy that are read."""

import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector


def offsets(point: Point) -> dict[Point, Vector]:
    """The points placed directly from this one, or it from them, and the vector from each."""
    return dict(point._pos_dict)


def route(start: Point, end: Point) -> list[Point]:
    """The shortest chain of directly placed points, both ends included."""
    return [start] if start is end else start._pdict_list(end, 0)


def orientations(frame: ReferenceFrame) -> dict[ReferenceFrame, sp.Matrix]:
    """The frames oriented directly from this one, or it from them, each with ``frame.dcm``."""
    return dict(frame._dcm_dict)
