import cmath
import math

import numpy as np
import pytest

from meca.balancing import Rotor, Weight
from meca.errors import MecaError

WHEEL = Rotor(18, (0.4e-3, -0.25e-3, 0), D=3e-4, E=-5e-4)


def rotor_of(masses, points):
    x, y, z = points.T
    centre = masses @ points / masses.sum()
    return Rotor(masses.sum(), centre, masses @ (y * z), masses @ (x * z), masses @ (x**2 + y**2))


def cloud(seed):
    rng = np.random.default_rng(seed)
    return rng.uniform(0.1, 2, 12), rng.uniform(-0.3, 0.3, (12, 3))


def turned(angle):
    c, s = math.cos(angle), math.sin(angle)
    return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("axis, up", [("vertical", (0, 0, 1)), ("horizontal", (0, 1, 0))])
def test_reactions_obey_newton_for_a_cloud_of_point_masses(seed, axis, up):
    masses, points = cloud(seed)
    angle, speed, spin_up, *bearings = np.random.default_rng(seed + 99).uniform(-5, 5, 5)
    step = 1e-4
    before, now, after = (
        points @ turned(angle + speed * t + spin_up * t**2 / 2).T for t in (-step, 0, step)
    )
    needed = masses[:, None] * ((before - 2 * now + after) / step**2 + 9.81 * np.array(up))

    rotor = rotor_of(masses, points)
    forces = rotor.reactions(bearings, speed, angle, spin_up, axis)
    moment = sum(np.cross((0, 0, z), force) for z, force in zip(bearings, forces, strict=True))
    assert sum(forces) == pytest.approx(needed.sum(axis=0), abs=1e-4)
    assert moment[:2] == pytest.approx(np.cross(now, needed).sum(axis=0)[:2], abs=1e-4)
    assert forces[1][2] == 0
    rotating = rotor.reactions(bearings, speed, angle, spin_up, axis, "rotating")
    assert np.array(rotating) @ turned(angle).T == pytest.approx(np.array(forces))


def test_reactions_have_one_column_an_angle():
    first, second = WHEEL.reactions((0, 1), 10, np.linspace(0, 6, 7), basis="rotating")
    assert first.shape == second.shape == (3, 7)


@pytest.mark.parametrize("seed", range(8))
def test_weights_are_point_masses(seed):
    masses, points = cloud(seed)
    weights = [
        Weight(m, math.atan2(y, x), math.hypot(x, y), z)
        for m, (x, y, z) in zip(masses[6:], points[6:], strict=True)
    ]
    built, whole = rotor_of(masses[:6], points[:6]).with_weights(weights), rotor_of(masses, points)
    assert (built.mass, *built.centre, built.D, built.E, built.C) == pytest.approx(
        (whole.mass, *whole.centre, whole.D, whole.E, whole.C)
    )
    x, y, z = (points - whole.centre).T
    assert whole.couple_unbalance == pytest.approx(masses @ ((x + 1j * y) * z))


@pytest.mark.parametrize("remove", [False, True])
@pytest.mark.parametrize("D", [-3e-4, 0, 3e-4])
@pytest.mark.parametrize("E", [-5e-4, 0, 5e-4])
def test_balancing_silences_the_bearings_in_every_quadrant(D, E, remove):
    for a, b in [(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 0), (0, 0)]:
        rotor = Rotor(18, (a * 1e-4, b * 2e-4, 0.03), D, E)
        weights = rotor.balance((0.1, -0.05), (0.2, 0.15), remove)
        assert [(w.radius, w.z) for w in weights] == [(0.2, 0.1), (0.15, -0.05)]
        assert all(0 <= w.angle < math.tau for w in weights)
        assert all(w.mass <= 0 if remove else w.mass >= 0 for w in weights)
        forces = rotor.with_weights(weights).reactions((-0.3, 0.4), 300, [0, 1], 50, g=0)
        assert np.abs(forces).max() < 1e-9


def test_the_car_wheel_matches_its_closed_form():
    static, moment = 18 * (0.4e-3 - 0.25e-3j), -5e-4 + 3e-4j
    expected = [-(0.08 * static + moment) / 0.032, (moment - 0.08 * static) / 0.032]
    weights = WHEEL.balance((0.08, -0.08), 0.2)
    assert [cmath.rect(w.mass, w.angle) for w in weights] == pytest.approx(expected)


@pytest.mark.parametrize(
    "z, factor",
    [(0.5, 1), (0.35, 1), (0.1, 0.9 / 0.7), (1.3, 1), (1.1, 1), (2, 2 / 1.3)],
)
def test_the_grade_of_an_eccentric_rotor(z, factor):
    rotor = Rotor(10, (1e-5, 0, z), D=0, E=10 * 1e-5 * z)
    assert rotor.grade(100, (0, 1)) == pytest.approx(factor)
    assert rotor.grade(-100, (1, 0)) == pytest.approx(factor)


def test_a_pure_couple_is_not_called_good():
    rotor = Rotor(10, (0, 0, 0), D=1e-3, E=0)  # 5000 g·mm in each bearing plane
    assert rotor.grade(100, (-0.1, 0.1)) == pytest.approx(100)
    assert rotor.grade_class(100, (-0.1, 0.1)) == 100
    assert rotor.grade_class(101, (-0.1, 0.1)) == 250
    assert rotor.grade_class(1e4, (-0.1, 0.1)) == math.inf


def test_the_permissible_unbalance_just_meets_its_grade():
    limit = WHEEL.permissible_unbalance(6.3, 200)
    assert Rotor(18, (0, limit / 18, 0), 0, 0).grade(200, (-1, 1)) == pytest.approx(6.3)


def test_a_rotor_is_shown_in_trade_units():
    assert "8491 g·mm à 328°" in WHEEL._repr_html_()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Rotor(-1, (0, 0, 0), 0, 0), "masse du rotor.*strictement positive"),
        (lambda: Rotor("1,5", (0, 0, 0), 0, 0), "valeurs numériques"),
        (lambda: Rotor((1, 5), (0, 0, 0), 0, 0), "un seul nombre"),
        (lambda: Rotor(1, 0.1, 0, 0), "centre d’inertie, il faut 3 nombres"),
        (lambda: Rotor(1, (0, 0, 0), math.nan, 0), "D.*NaN"),
        (lambda: Rotor(1, (0, 0, 0), 0, 1j), "E.*valeurs numériques"),
        (lambda: Rotor(1, (0, 0, 0), 0, 0, C=-1), "moment d’inertie C"),
        (lambda: WHEEL.balance((0.1, 0.1), 0.2), "plans de correction sont confondus"),
        (lambda: WHEEL.balance(0.1, 0.2), "il faut 2 nombres"),
        (lambda: WHEEL.balance((0, 1), -0.2), "rayon.*strictement positive"),
        (lambda: WHEEL.balance((0, 1), (1, 2, 3)), "rayons"),
        (lambda: WHEEL.reactions((0, 0), 1, 0), "paliers sont confondus"),
        (lambda: WHEEL.reactions((0, 1), 1, 0, axis="z"), '"vertical" ou "horizontal"'),
        (lambda: WHEEL.reactions((0, 1), [1, 2], [0, 1, 2]), "même longueur"),
        (lambda: WHEEL.permissible_unbalance(6.3, 0), "vitesse"),
        (lambda: WHEEL.with_weights(Weight(-20, 0, 0.1, 0)), "plus de matière"),
        (lambda: WHEEL.with_weights([Weight(1, 0)]), "pas de rayon"),
        (lambda: WHEEL.with_weights([0.005]), "pas une masselotte"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(MecaError, match=message):
        call()
