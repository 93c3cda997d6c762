# The public names, which make `__all__`. Editors read this file, and so does `__init__.py`.
# In a stub, only `name as name` is an export.

from . import ask as ask, balancing as balancing, steps as steps
from .checking.lines.model import Model as Model
from .errors import MecaError as MecaError, MecaWarning as MecaWarning
from .fields.board import progress as progress
from .fields.settings import Setting as Setting
from .figures.bases import plane_figures as plane_figures
from .figures.controls import Choice as Choice, Slider as Slider
from .figures.explorer import explore as explore
from .figures.formulas import init_notebook as init_notebook, show as show
from .figures.graphs import joint_graph as joint_graph
from .figures.live import LiveFigure as LiveFigure, diagram as diagram
from .figures.marks import indicator as indicator, polar as polar, readout as readout
from .figures.palette import colours as colours
from .figures.panels import Plot as Plot, Scene as Scene
from .figures.schematics import KinematicScene as KinematicScene
from .figures.space import RotorScene as RotorScene, Scene3D as Scene3D
from .figures.space.kinematic_scenes import KinematicScene3D as KinematicScene3D
from .figures.space.rotor_faces import RotorFace as RotorFace
from .figures.turn_plots import TurnPlot as TurnPlot
from .french import format_number as format_number
from .mechanics.distributed import distributed_action as distributed_action
from .mechanics.dynamics import pfd as pfd
from .mechanics.energy import (
    energy_theorem as energy_theorem,
    equivalent_inertia as equivalent_inertia,
)
from .mechanics.equations import Equations as Equations
from .mechanics.frames import Frame as Frame, position as position
from .mechanics.gears import GearTrain as GearTrain, Mesh as Mesh
from .mechanics.inertia import Inertia as Inertia
from .mechanics.joints import Joint as Joint
from .mechanics.kinematics import (
    acceleration as acceleration,
    angular_velocity as angular_velocity,
    derivative as derivative,
    kinematic_torsor as kinematic_torsor,
    velocity as velocity,
)
from .mechanics.kinetics import (
    dynamic_torsor as dynamic_torsor,
    kinetic_energy as kinetic_energy,
    kinetic_torsor as kinetic_torsor,
    power as power,
)
from .mechanics.mechanisms import Mechanism as Mechanism
from .mechanics.moving_frames import split_dynamic_torsor as split_dynamic_torsor
from .mechanics.notation import latex as latex
from .mechanics.rewriting import express as express, numeric as numeric, tidy as tidy
from .mechanics.shapes import (
    box as box,
    cone as cone,
    cylinder as cylinder,
    point_mass as point_mass,
    rod as rod,
    sphere as sphere,
    tube as tube,
)
from .mechanics.simulation import simulate as simulate
from .mechanics.simulation.friction import Friction as Friction
from .mechanics.solids import Solid as Solid
from .mechanics.statics import pfs as pfs
from .mechanics.symbols import parameters as parameters, variables as variables
from .mechanics.system import System as System
from .mechanics.torsors import Torsor as Torsor
from .mechanics.transmissions import Belt as Belt, Bevel as Bevel, Rack as Rack, Worm as Worm
from .mechanics.vectors import cross as cross
from .practice.studies import Study as Study
from .practice.trainer import Practice as Practice
from .questions import Question as Question, summary as summary
from .symbolic.time import t as t
