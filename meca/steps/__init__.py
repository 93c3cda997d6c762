"""Worked steps: the way to a result, in French, as a good solution would write it.

Each function takes the arguments of the plain one and returns a `Working`.
"""

from meca.steps._distributed import distributed_action
from meca.steps._energy import energy_theorem, equivalent_inertia, kinetic_energy
from meca.steps._gears import gear_ratio, gear_speeds
from meca.steps._inertia import huygens
from meca.steps._kinematics import acceleration, velocity
from meca.steps._kinetics import dynamic_moment, kinetic_moment
from meca.steps._theorems import pfd, pfs
from meca.steps._torsors import transport
from meca.steps._working import Working

__all__ = [
    "Working",
    "acceleration",
    "distributed_action",
    "dynamic_moment",
    "energy_theorem",
    "equivalent_inertia",
    "gear_ratio",
    "gear_speeds",
    "huygens",
    "kinetic_energy",
    "kinetic_moment",
    "pfd",
    "pfs",
    "transport",
    "velocity",
]
