"""Numeric balancing of rigid rotors, in SI units: corrections, measurements, CAD reports."""

from importlib import import_module

from meca.balancing.bench import Bench
from meca.balancing.files.numerals import read_numbers
from meca.balancing.identification import identify
from meca.balancing.measurement_file import read_measurements
from meca.balancing.readings import Readings
from meca.balancing.rotor import Rotor
from meca.balancing.solidworks import read_solidworks
from meca.balancing.trial_mass import trial_mass_correction
from meca.balancing.weight import Weight

__all__ = [
    "Bench",
    "Preview",
    "Readings",
    "Rotor",
    "Upload",
    "Weight",
    "identify",
    "read_measurements",
    "read_numbers",
    "read_solidworks",
    "trial_mass_correction",
]


def __getattr__(name: str) -> object:
    """The widget libraries load only for a widget."""
    if name not in ("Preview", "Upload"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{name.lower()}"), name)
