"""Drawing in three dimensions. `kinematic_scenes` is slow to import, and is left out here."""

from meca.display.space.rotors import RotorScene
from meca.display.space.scenes import Scene3D

__all__ = ["RotorScene", "Scene3D"]
