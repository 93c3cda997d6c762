"""Drawing in three dimensions. `kinematic_scenes` is slow to import, and is left out here."""

from meca.figures.space.rotors import RotorScene
from meca.figures.space.scenes import Scene3D

__all__ = ["RotorScene", "Scene3D"]
