import linkages as k
import numpy as np
import pytest
import sympy as sp
from linkages import L, a, b, c, d, delta, e, lam, p, phi, psi, theta

from meca import Joint, MecaError, Mechanism, t

TURN = np.linspace(0, 2 * np.pi, 73)
CRANK = k.slider_crank()


@pytest.mark.parametrize("rod", [3, 1.2, 1.0001])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_the_branch_is_kept_even_where_the_other_comes_close(rod, side, unit):
    swept = CRANK.sweep(theta, TURN, {e: unit, L: rod * unit}, near={lam: e + side * L}, speed=2)
    root = side * np.sqrt(rod**2 - np.sin(TURN) ** 2)
    assert swept[lam] / unit == pytest.approx(np.cos(TURN) + root, abs=1e-8)
    speed = -2 * np.sin(TURN) * (1 + np.cos(TURN) / root)
    assert swept[lam.diff(t)] / unit == pytest.approx(speed, abs=1e-6)


def test_far_apart_and_unordered_positions_stay_on_the_branch():
    angles = np.array([0, 9.0, -4.0, 20.0])
    swept = k.cardan().sweep(theta, angles, {delta: 1.0})
    assert np.abs(swept[psi] - angles).max() < 0.4
    assert np.tan(swept[psi]) == pytest.approx(np.tan(angles) / np.cos(1.0))


def test_a_screw_makes_many_turns():
    assert k.screw_jack().sweep(lam, [0, 1], {p: 0.002})[theta][1] == pytest.approx(-1000 * np.pi)


def test_a_rod_too_short_stops_the_crank():
    with pytest.raises(MecaError, match="Point mort en θ = 30° : au-delà"):
        CRANK.sweep(theta, [0, np.pi], {e: 2, L: 1})  # both ends assemble, but not in between
    swept = CRANK.sweep(theta, TURN + 0.01, {e: 2, L: 1}, partial=True)
    assert "30°" in swept.obstacle
    assert np.isfinite(swept[lam]).tolist() == (np.pi / 6 > TURN + 0.01).tolist()


def test_crossing_branches_are_reported_between_two_samples():
    with pytest.raises(MecaError, match="θ = 90° : la géométrie seule"):
        CRANK.sweep(theta, [0, 2], {e: 1, L: 1})
    with pytest.raises(MecaError, match="θ = 180°"):
        k.four_bar().sweep(theta, [1, 4], {a: 1, b: 2, c: 1, d: 2}, near={psi: 1})


def test_the_piston_cannot_drive_through_top_dead_centre():
    with pytest.raises(MecaError, match="Point mort en λ = 4 "):
        CRANK.sweep(lam, [3, 4.5], {e: 1, L: 3}, near={theta: 1})
    with pytest.raises(MecaError, match="Point mort en λ = 4 "):
        CRANK.sweep(lam, [4, 3], {e: 1, L: 3})
    with pytest.raises(MecaError, match="ne s'assemble pas pour λ = 5"):
        CRANK.sweep(lam, [5, 3], {e: 1, L: 3})


def test_new_values_compile_nothing(monkeypatch):
    CRANK.sweep(theta, TURN, {e: 1, L: 3})
    monkeypatch.setattr(sp, "lambdify", None)
    assert CRANK.sweep(theta, 0, {e: 2, L: 5})[lam] == pytest.approx(7)


def test_a_second_mobility_must_be_given_a_value():
    R0, R2 = k.solid(CRANK, "0"), k.solid(CRANK, "2")
    R3 = R0.translated("3", lam * R0.x + psi * R0.y)
    pin = Joint("pivot", R2, R3, CRANK.joints[2].point, axis=R0.z, meets=R3.origin)
    plane = Joint("appui plan", R0, R3, R0.origin, normal=R0.z)
    loose = Mechanism([*CRANK.joints[:2], pin, plane])
    with pytest.raises(MecaError, match="autre mobilité"):
        loose.sweep(theta, TURN, {e: 1, L: 5})
    assert loose.sweep(theta, 0, {e: 1, L: 5, psi: 3}, near={phi: 0})[lam] == pytest.approx(5)


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((TURN, {e: 1}), {}, "manque une valeur pour L"),
        ((TURN, {e: 1, L: a}), {}, "reste littérale"),
        (([], {e: 1, L: 3}), {}, "nombre fini"),
        (([0, np.nan], {e: 1, L: 3}), {}, "nombre fini"),
        ((TURN, {e: 1, L: 3}), {"near": {psi: 0}}, "hors de la fermeture"),
        ((TURN, {e: 1, L: 3}), {"speed": [1, 2]}, "une seule vitesse"),
    ],
)
def test_guards(arguments, options, words):
    with pytest.raises(MecaError, match=words):
        CRANK.sweep(theta, *arguments, **options)
