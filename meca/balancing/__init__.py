"""Numeric balancing of rigid rotors, in SI units."""

from meca.balancing.rotor import Rotor
from meca.balancing.weight import Weight

__all__ = ["Rotor", "Weight"]
