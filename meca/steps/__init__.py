"""Worked steps: the way to a result, in French, as a good solution would write it.

Each function takes the arguments of the plain one and returns a `Working`.
"""

from meca.steps._dynamics import pfd
from meca.steps._inertia import huygens
from meca.steps._kinematics import acceleration, velocity
from meca.steps._kinetics import dynamic_moment, kinetic_moment
from meca.steps._torsors import transport
from meca.steps._working import Working

__all__ = [
    "Working",
    "acceleration",
    "dynamic_moment",
    "huygens",
    "kinetic_moment",
    "pfd",
    "transport",
    "velocity",
]
