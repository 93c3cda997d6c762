import numpy as np
import pytest
from lessons import lesson, prose
from scipy.optimize import fsolve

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


def weights_that_unload_the_bearings(lumps, radius, planes):
    """Grams and degrees that cancel the centrifugal forces of point masses, and their moments."""

    def load(unknowns):
        added = [(1, (*unknowns[:2], planes[0])), (1, (*unknowns[2:], planes[1]))]
        forces = [mass * np.array([x, y, 0]) for mass, (x, y, _) in lumps + added]
        moments = np.cross([place for _, place in lumps + added], forces)
        return [*np.sum(forces, axis=0)[:2], *moments.sum(axis=0)[:2]]

    found = fsolve(load, np.full(4, 1e-3)).reshape(2, 2) @ [1, 1j]
    return [x for u in found for x in (1e3 * abs(u) / radius, np.angle(u, deg=True) % 360)]


def as_lumps(mass, x, y, D, E):
    """Two halves at z = ±1 m, with this centre and these products of inertia."""
    return [(mass / 2, (x + z * E / mass, y + z * D / mass, z)) for z in (-1, 1)]


def test_the_worked_balancing_is_that_of_the_wheel_in_the_figure(nb):
    wheel = as_lumps(16, 0.3e-3, 0.2e-3, D=1e-3, E=-0.2e-3)
    expected = weights_that_unload_the_bearings(wheel, 0.19, (-0.09, 0.09))
    assert list(nb.solution({"method": "ajouter"}).values()) == pytest.approx(expected)
    text = prose("06_equilibrage").replace("{,}", ".")
    for value in expected:
        assert f"= {value:.1f}" in text
    for mass, angle in (expected[:2], expected[2:]):
        u = 0.19 * mass * np.exp(1j * np.radians(angle))
        assert f"({u.real:.3f} {'+' if u.imag > 0 else '-'} {abs(u.imag):.3f}" in text


def test_the_bearing_force_follows_the_formula_of_the_text(nb):
    unbalance = abs(4.8e-3 + 3.2e-3j + (-0.2e-3 + 1e-3j) / 0.25) / 2
    expected = [unbalance * 46.3**2, unbalance * 102**2]
    assert [nb.en_ville, nb.sur_route] == pytest.approx(expected, rel=5e-3)


def test_the_blower_is_balanced_by_the_expected_masses(nb):
    blower = as_lumps(8, -0.25e-3, 0.15e-3, D=-0.14e-3, E=0.3e-3)
    expected = weights_that_unload_the_bearings(blower, 0.1, (-0.05, 0.15))
    assert nb.q4.check(expected).correct and nb.q4.check("34 ; 332 ; 10,8 ; 158").correct
