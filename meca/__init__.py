"""Rigid-body mechanics in blackboard notation, for the notebooks of the course.

Each name is imported when it is first used, so ``import meca`` is quick and changes nothing.
"""

import gc
import sys
from importlib import import_module
from typing import Any

_HOMES = {
    "errors": "MecaError MecaWarning",
    "french": "format_number",
    "mechanics.symbols": "t parameters variables",
    "mechanics.frames": "Frame position",
    "mechanics.vectors": "cross",
    "mechanics.rewriting": "tidy express numeric",
    "mechanics.notation": "latex",
    "mechanics.torsors": "Torsor",
    "mechanics.kinematics": "derivative angular_velocity velocity acceleration kinematic_torsor",
    "mechanics.inertia": "Inertia",
    "mechanics.shapes": "point_mass rod cylinder tube box sphere cone",
    "mechanics.solids": "Solid",
    "mechanics.kinetics": "kinetic_torsor dynamic_torsor kinetic_energy power",
    "mechanics.joints": "Joint",
    "mechanics.equations": "Equations",
    "mechanics.dynamics": "pfd",
    "mechanics.moving_frames": "split_dynamic_torsor",
    "mechanics.simulation": "simulate",
    "mechanics.mechanisms": "Mechanism",
    "mechanics.gears": "GearTrain Mesh",
    "display.formulas": "init_notebook show",
    "display.controls": "Slider Choice",
    "display.marks": "readout",
    "display.palette": "colours",
    "display.panels": "Plot Scene",
    "display.space": "Scene3D RotorScene",
    "display.figures": "LiveFigure diagram",
    "display.explorer": "explore",
    "display.bases": "plane_figures",
    "display.graphs": "joint_graph",
    "display.schematics": "KinematicScene",
    "teaching.questions": "Question summary",
}
_MODULES = {"balancing": "balancing", "steps": "mechanics.steps"}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = [*_HOME_OF, *_MODULES]


def _load(module: str) -> Any:
    """An import makes no garbage, so the collector is paused for it."""
    collecting, first = gc.isenabled(), "sympy" not in sys.modules
    gc.disable()
    try:
        return import_module(f"meca.{module}")
    finally:
        if first and "sympy" in sys.modules and not gc.get_freeze_count():
            gc.freeze()  # these two calls age sympy's objects without a walk through them all
            gc.unfreeze()
        if collecting:
            gc.enable()


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        value = _load(_MODULES[name])
    elif name in _HOME_OF:
        value = getattr(_load(_HOME_OF[name]), name)
    else:
        raise AttributeError(f"meca n'a pas de nom « {name} ». dir(meca) donne ceux qui existent.")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
