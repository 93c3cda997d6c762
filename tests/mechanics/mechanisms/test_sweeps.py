import linkages as k
import numpy as np
import pytest
import sympy as sp
from linkages import L, a, b, c, d, delta, e, lam, p, phi, psi, theta

from meca import Joint, MecaError, Mechanism, numeric, simulate, t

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


PISTON = e * sp.cos(theta) + sp.sqrt(L**2 - (e * sp.sin(theta)) ** 2)
SPEED, GAIN = theta.diff(t), theta.diff(t, 2)


@pytest.mark.parametrize("unit", [1e-3, 40])
@pytest.mark.parametrize(
    ("values", "options", "speed", "gain"),
    [
        ({}, {"speed": 7}, 7, 0),
        ({}, {"speed": 2 + TURN, "acceleration": 3}, 2 + TURN, 3),
        ({}, {"speed": 0, "acceleration": TURN}, 0, TURN),
        ({a: 4}, {"speed": sp.sqrt(1 + 2 * a * theta)}, np.sqrt(1 + 8 * TURN), 4),
        ({theta: 0.3, SPEED: 5, GAIN: 2}, {}, 5, 2),
        ({SPEED: 5, GAIN: 2}, {"speed": 3, "acceleration": 1}, 3, 1),
        ({theta: a * t, a: 6}, {}, 6, 0),
    ],
)
def test_accelerations(unit, values, options, speed, gain):
    sizes = {e: unit, L: 3 * unit}
    swept = CRANK.sweep(theta, TURN, sizes | values, **options)
    exact = numeric([PISTON.diff(t), PISTON.diff(t, 2)], [theta, SPEED, GAIN], sizes)
    found = np.array([swept[lam.diff(t)], swept[lam.diff(t, 2)]])
    assert found / unit == pytest.approx(exact(TURN, speed, gain) / unit, abs=1e-6)
    assert swept[GAIN] == pytest.approx(gain + 0 * TURN)


def test_accelerations_are_never_guessed():
    with pytest.raises(MecaError, match="λ̈ dépend.*acceleration="):
        CRANK.sweep(theta, TURN, {e: 1, L: 3}, speed=1 + TURN)[lam.diff(t, 2)]
    with pytest.raises(KeyError, match="ne contient pas « ψ »"):
        CRANK.sweep(theta, TURN, {e: 1, L: 3})[psi]
    stopped = CRANK.sweep(theta, TURN + 0.01, {e: 2, L: 1}, partial=True)
    assert (np.isnan(stopped[lam.diff(t, 2)]) == np.isnan(stopped[lam])).all()


def test_the_positions_win_over_a_value_of_the_driver():
    swept = CRANK.sweep(theta, TURN, {e: 1, L: 3, theta: 0.3, a: 2 * theta})
    assert swept[a] == pytest.approx(2 * TURN)
    assert CRANK.subs({L: 3}).sweep(theta, 0, {e: 1, L: 5})[lam] == pytest.approx(6)
    assert CRANK.subs({L: 3 * e}).sweep(theta, 0, {e: 2})[lam] == pytest.approx(8)
    with pytest.raises(MecaError, match="L dépend de l'entrée θ"):
        CRANK.sweep(theta, TURN, {e: 1, L: 3 + theta, theta: 0.3})


@pytest.mark.parametrize("start", [0, 0.7, np.pi, [2.0]])
def test_a_simulation_starts_from_a_pose(start):
    pose = CRANK.sweep(theta, start, {e: 40, L: 130}, speed=100)
    motion = simulate(CRANK.geometric_closure() + GAIN, {}, pose, np.linspace(0, 0.05, 6))
    swept = CRANK.sweep(theta, np.add(start, 100 * motion.t), {e: 40, L: 130}, speed=100)
    for quantity in (lam, phi.diff(t), lam.diff(t, 2)):
        assert motion[quantity] == pytest.approx(swept[quantity], rel=1e-4, abs=1e-3)


def test_a_pose_may_hold_more_than_the_simulation_needs():
    pose = CRANK.sweep(theta, 1, {e: 1, L: 3}, speed=2)
    assert simulate([GAIN - L], {L: 4}, pose, 1)[theta][-1] == pytest.approx(5)
    assert simulate([GAIN - L], {}, pose | {SPEED: 0}, 1)[theta][-1] == pytest.approx(2.5)
    assert simulate([GAIN - L], {}, dict(pose), 1)[theta][-1] == pytest.approx(4.5)
    with pytest.raises(MecaError, match="plusieurs positions"):
        simulate([GAIN], {}, CRANK.sweep(theta, TURN, {e: 1, L: 3}), 1)
    with pytest.raises(MecaError, match="ne respectent pas"):
        simulate(CRANK.geometric_closure() + GAIN, {L: 4}, pose, 1)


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
