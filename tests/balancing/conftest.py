from pathlib import Path

import pytest

from meca.balancing import Bench, Rotor


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[2] / "notebooks" / "donnees"


@pytest.fixture(scope="session")
def sample_bench():
    """The wheel on which the sample measurement files were simulated."""
    return Bench(Rotor(18, (0.4e-3, -0.25e-3, 0), D=3e-4, E=-5e-4))
