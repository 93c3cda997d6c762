import cmath
import math

import numpy as np
import pytest

from meca.balancing import Weight
from meca.errors import MecaError, MecaWarning


@pytest.mark.parametrize("angle, kept", [(-1e-20, 0), (math.tau, 0), (-math.pi / 2, 1.5 * math.pi)])
def test_the_angle_stays_within_one_turn(angle, kept):
    assert Weight(1, angle).angle == pytest.approx(kept)


@pytest.mark.parametrize("positions", [3, 5, 12, [0.3, 5.9, 2.5, 4.0], [-1, 1, 3]])
def test_split_weights_have_the_effect_and_the_sign_of_the_whole(positions):
    rng = np.random.default_rng(0)
    allowed = np.arange(positions) * math.tau / positions if np.isscalar(positions) else positions
    for mass, angle in rng.uniform((-0.05, 0), (0.05, math.tau), (50, 2)):
        parts = Weight(mass, angle, 0.2, 0.1).split(positions)
        assert sum(cmath.rect(p.mass, p.angle) for p in parts) == pytest.approx(
            cmath.rect(mass, angle)
        )
        for part in parts:
            assert part.mass * mass > 0 and (part.radius, part.z) == (0.2, 0.1)
            assert np.cos(np.array(allowed) - part.angle).max() == pytest.approx(1)


def test_a_weight_on_a_spoke_is_not_split():
    assert Weight(0.01, math.pi).split(2) == (Weight(0.01, math.pi),)


def test_a_weight_reads_as_an_instruction():
    assert str(Weight(-0.0125, math.pi, 0.05, -0.01)) == (
        "Retirer 12,5 g à 180°, au rayon 50 mm, dans le plan z = −10 mm"
    )
    measured = Weight(0.03945, 1, mass_error=0.00082, angle_error=0.02)
    assert str(measured) == "Ajouter (39,45 ± 0,82) g à (57,3 ± 1,1)°"
    assert "peu fiable" in str(Weight(0.001, 1, mass_error=0.0008, angle_error=0.8))
    assert str(Weight(0, 1)) == "Ne rien ajouter"
    assert repr(Weight(0.005, 1)) == "Weight(mass=0.005, angle=1)"


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Weight(math.nan, 0), "NaN"),
        (lambda: Weight(1, 0, radius=-1), "rayon"),
        (lambda: Weight(1, 0).rounded(0), "pas des masselottes"),
        (lambda: Weight(1, 1).split(2), "180° ou plus"),
        (lambda: Weight(1, 1).split(1), "180° ou plus"),
        (lambda: Weight(1, 1).split(2.5), "entier"),
        (lambda: Weight(1, 1).split([0, 120, 240]), "radians"),
        (lambda: Weight(1, 1).split([]), "liste d’angles"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(MecaError, match=message):
        call()


def test_an_angle_that_looks_like_degrees_is_pointed_out():
    with pytest.warns(MecaWarning, match=r"numpy.radians\(145\)"):
        Weight(0.02, 145)
