"""What a question asks for: a value that remembers how it is derived.

Most functions take the arguments of the plain one of the same name, and return a `Quantity`.
"""

from meca.ask._equations import energy_theorem, equation, moment, pfd, resultant
from meca.ask._gears import gear_ratio, gear_speed
from meca.ask._inertia import centre, inertia
from meca.ask._kinematics import (
    acceleration,
    angular_velocity,
    derivative,
    kinematic_torsor,
    position,
    velocity,
)
from meca.ask._kinetics import (
    dynamic_torsor,
    equivalent_inertia,
    inertial_forces,
    kinetic_energy,
    kinetic_torsor,
    power,
)
from meca.ask._method import actions, joint_graph, strategy
from meca.ask._plans import solve
from meca.ask._quantity import Quantity, formula

__all__ = [
    "Quantity",
    "acceleration",
    "actions",
    "angular_velocity",
    "centre",
    "derivative",
    "dynamic_torsor",
    "energy_theorem",
    "equation",
    "equivalent_inertia",
    "formula",
    "gear_ratio",
    "gear_speed",
    "inertia",
    "inertial_forces",
    "joint_graph",
    "kinematic_torsor",
    "kinetic_energy",
    "kinetic_torsor",
    "moment",
    "pfd",
    "position",
    "power",
    "resultant",
    "strategy",
    "solve",
    "velocity",
]
