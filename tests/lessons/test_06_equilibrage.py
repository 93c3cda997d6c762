import numpy as np
import pytest
from lessons import lesson

from meca.balancing import Weight


@pytest.fixture
def nb():
    return lesson("06_equilibrage")


def test_orders_of_magnitude(nb):
    found = [nb.freinage, nb.rayon, nb.masse_volant, nb.force_volant, nb.essorage]
    assert found == pytest.approx([2.006e6, 0.0958, 22.1, 874, 241], rel=3e-3)


def test_the_disc_obeys_the_lever_rule(nb):
    pull = 0.02 * 0.12 * 50**2
    expected = {
        "aucune": [0, 0],
        "une": [-pull / 4, -3 * pull / 4],
        "deux opposées": [pull / 2, -pull / 2],
    }
    for case, forces in nb.paliers.items():
        assert [force(0, 50, 0.02, 0.1)[0] for force in forces] == pytest.approx(expected[case])


def test_the_plotted_forces_match_the_numeric_rotor(nb):
    angle = np.linspace(0, 6, 7)
    wheel = nb.wheel.with_weights([Weight(0.02, 1, 0.19, -0.09), Weight(-0.03, 4, 0.19, 0.09)])
    expected = wheel.reactions(nb.bearings, 100, angle, g=0)
    for plotted, force in zip(nb.restants, expected, strict=True):
        assert plotted(angle, 100, 0.02, 1, -0.03, 4) == pytest.approx(force)


@pytest.mark.parametrize("method", ["ajouter", "percer"])
def test_the_button_applies_the_two_plane_correction(nb, method):
    weights = nb.wheel.balance(nb.planes, nb.rim, remove=method == "percer")
    expected = [value for w in weights for value in (1e3 * abs(w.mass), np.degrees(w.angle))]
    assert list(nb.solution({"method": method}).values()) == pytest.approx(expected)


def test_the_questions(nb):
    assert nb.q2.check(["25 g", "233,1°"]).correct
    assert nb.q3.check("481 g·mm").correct
    assert nb.q2.check(["0,025 kg", "-127°"]).correct and nb.q3.check("4,8.10^-4 kg.m").correct
    assert nb.q2.check(["25", "53°"]).kind == "half_turn"
