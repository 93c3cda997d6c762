"""Drawing in three dimensions."""

from meca.display.space.rotors import RotorScene
from meca.display.space.scenes import Scene3D

__all__ = ["RotorScene", "Scene3D"]
