"""Drawing in three dimensions."""

from meca.display.space.kinematic_scenes import KinematicScene3D
from meca.display.space.rotors import RotorScene
from meca.display.space.scenes import Scene3D

__all__ = ["KinematicScene3D", "RotorScene", "Scene3D"]
