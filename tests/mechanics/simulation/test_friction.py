"""Dry friction against closed forms."""

import numpy as np
import pytest
import sympy as sp

import meca
from meca import Friction, Joint, Torsor, simulate, t

m, g, k, f, F, T, T2, N = meca.parameters("m g k f F T T_2 N")
x, y, theta = meca.variables("x y theta")
v, a, w = x.diff(t), x.diff(t, 2), theta.diff(t)
REST, DATA = {x: 0, v: 0}, {m: 1, k: 100, f: 0.1, g: 9.81}
FLOOR = Friction(T, v, m * g, f)


def close(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("rows", "law", "options"),
    [
        ([], {}, {"friction": FLOOR}),
        ([], {T: -f * m * g * sp.sign(v)}, {}),
        ([N - m * g], {T: -f * N * sp.sign(v)}, {"unknowns": N}),
        ([N + m * g], {T: f * N * sp.sign(v)}, {"unknowns": N}),
        ([N + m * g], {T: -f * abs(N) * sp.sign(v)}, {"unknowns": N}),
    ],
)
def test_a_mass_on_a_spring_stops_for_good(rows, law, options):
    motion = simulate([m * a + k * x - T, *rows], DATA | law, {x: 0.105, v: 0}, 20, **options)
    swing = np.minimum(motion.t * 10 // np.pi, 5)
    shift = 0.00981 * (-1) ** swing
    exact = shift + (0.105 - (2 * swing + 1) * 0.00981) * np.cos(10 * motion.t)
    assert motion[x] == close(np.where(swing < 5, exact, -0.0069))
    assert not motion[v][swing == 5].any() and np.ptp(motion[x][swing == 5]) == 0
    assert motion[T][-1] == close(-0.69)


def test_a_growing_load_breaks_away_at_the_static_limit():
    motion = simulate(a - 2 * t - T, {}, REST, 4, friction=Friction(T, v, 10, 0.3, static=0.5))
    late = motion.t > 2.5
    assert motion[v] == close(late * (motion.t**2 - 2.5**2 - 3 * (motion.t - 2.5)))
    assert motion[T] == close(np.where(late, -3, -2 * motion.t))


def test_it_stops_then_starts_again_under_a_short_push():
    push = sp.Piecewise((-12, (t > 7.3) & (t < 7.31)), (1, True))
    motion = simulate(a - push - T, {}, {x: 0, v: 1}, [0, 5, 10], friction=Friction(T, v, 2, 1))
    assert motion[x] == close([0, 0.5, 0.5 - 5e-4 - 0.01 / 6])


def test_a_brief_peak_between_two_instants_is_seen():
    load = 1.05 * sp.sin(20 * t) ** 2
    coarse, fine = (
        simulate(a - load - T, {}, REST, times, friction=Friction(T, v, 1, 1))[x][-1]
        for times in ([0, np.pi / 5], np.linspace(0, np.pi / 20, 300))
    )
    assert fine > 0 and coarse == pytest.approx(4 * fine, rel=1e-4)


def test_stick_slip_on_a_belt():
    belt = Friction(T, v - 0.1, 10, 0.3, static=0.5)
    slip = (2 * np.pi - 2 * np.arctan(0.02 * 10 / 0.1)) / 10
    times = [0, 0.5, 0.5 + slip, 0.7 + slip, 0.9 + 2 * slip]
    motion = simulate(a + 100 * x - T, {}, {x: 0, v: 0.1}, times, friction=belt)
    assert motion[x] == close([0, 0.05, 0.01, 0.03, 0.01])


def test_a_normal_force_that_depends_on_the_speed():
    hoop = Friction(T, v, v**2 / 2, 0.4)
    motion = simulate(a - T, {}, {x: 0, v: 3}, 5, friction=hoop)
    assert motion[v] == close(3 / (1 + 0.6 * motion.t))


@pytest.mark.parametrize("slope", [0.2, 0.9])
def test_a_wheel_thrown_up_a_slope_ends_rolling_or_slipping(slope):
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z, at=R0.point("G", x * R0.x + R0.y))
    wheel = meca.Solid("1", R1, meca.cylinder(1, 1, R1.origin, R1.z, mass=2))
    weight = Torsor.force(-20 * (np.sin(slope) * R0.x + np.cos(slope) * R0.y), R1.origin)
    ground = Torsor.force(T * R0.x + N * R0.y, R0.point("I", x * R0.x))
    system = meca.pfd(wheel, R0, [weight, ground], frame=R0)
    start, contact = {x: 0, v: 3, theta: 0, w: 0}, Friction(T, v + w, N, 0.3)
    motion = simulate(system, {}, start, [0, 2], unknowns=N, friction=contact)
    sine, cosine = 10 * np.sin(slope), 10 * np.cos(slope)
    turn = 3 / (sine + 0.9 * cosine)
    before, after = -sine - 0.3 * cosine, -2 * sine / 3
    after = after if np.tan(slope) < 0.9 else -sine + 0.3 * cosine
    assert motion[v][-1] == close(3 + before * turn + after * (2 - turn))


def test_a_pivot_whose_load_depends_on_its_own_friction():
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    bob = meca.Solid("1", R1, meca.point_mass(2, R1.point("G", R1.x / 2)))
    pivot = Joint("pivot", R0, bob, R0.origin, axis=R0.z, frame=R1)
    system = meca.pfd(bob, R0, [pivot.action, Torsor.couple(T * R0.z)], at=R0.origin)
    X, Y = pivot.unknowns[:2]
    bush = Friction(T, w, 0.5 * sp.sqrt(X**2 + Y**2), 0.6)
    motion = simulate(system, {}, {theta: 0, w: 4}, np.linspace(0, 1, 9), friction=bush)
    assert motion[w] == close(4 / (1 + 4 * 0.75 * motion.t))  # 0.75 = 0.6 / √(1 − 0.6²)


def test_a_pendulum_stops_off_the_vertical_with_its_energy_spent():
    hinge = Friction(T, w, 1, 0.8)
    motion = simulate(
        theta.diff(t, 2) + 10 * sp.sin(theta) - T, {}, {theta: 0.2, w: 0}, 3, friction=hinge
    )
    end = motion[theta][-1]
    assert 10 * (np.cos(end) - np.cos(0.2)) == close(0.8 * (0.2 - end)) and end < 0


def test_two_stacked_blocks_start_together_then_part():
    u = y.diff(t)
    rows = [2 * a - 3 * t - T + T2, u.diff(t) - T2]
    contacts = [Friction(T, v, 30, 0.1), Friction(T2, u - v, 10, 0.2)]
    motion = simulate(rows, {}, REST | {y: 0, u: 0}, 5, friction=contacts)
    top = np.clip(motion.t - 1, 0, 2)
    assert motion[u.diff(t)] == close(top)
    assert motion[a] == close(np.where(motion.t < 3, top, (3 * motion.t - 5) / 2))


def test_contacts_that_hold_one_motion_give_way_together():
    contacts = [Friction(T, v, 1, 1, static=2), Friction(T2, 3 * v, 1, 0.5, static=1)]
    motion = simulate(a - t - T - 3 * T2, {}, REST, np.arange(0.1, 7, 0.2), friction=contacts)
    assert motion[a] == close((motion.t > 5) * (motion.t - 2.5))


def test_an_imposed_motion_gives_the_drive():
    motion = simulate(a - F - T, DATA | {x: 1 - sp.cos(t)}, {}, 9, unknowns=F, friction=FLOOR)
    assert motion[F] == close(np.cos(motion.t) + 0.981 * np.sign(np.sin(motion.t + 1e-9)))


def test_a_sign_that_is_not_dry_friction_never_sticks():
    drag = simulate(a + 1 + v**2 * sp.sign(v), {}, {x: 0, v: 1}, [0, 2])
    assert drag[v][-1] == close(-np.tanh(2 - np.pi / 4))
    assert simulate(a - 1 - 2 * sp.sign(v), {}, REST, [0, 1])[v][-1] == close(3)
    assert simulate(a + sp.sign(x), {}, {x: 0.5, v: 0}, [0, 2])[x][-1] == close(-0.5)


def test_no_friction_at_all_and_new_numbers_compile_nothing(monkeypatch):
    def run(coefficient):
        contact = Friction(T, v, 10, coefficient)
        return simulate(a + x - T, {}, {x: 1, v: 0}, [0, 4], friction=contact)[x][-1]

    assert run(0) == close(np.cos(4))
    monkeypatch.setattr(sp, "lambdify", None)
    assert run(0.04) == close(-0.2)


def slide(friction, rows=a - T, values=DATA, **options):
    return simulate(rows, values, {x: 0, v: 1}, 1, friction=friction, **options)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Friction(2 * T, v, 1, 1), "symbole de l'effort"),
        (lambda: Friction(T, v, 1, -0.1), "positive"),
        (lambda: Friction(T, "v", 1, 1), "vitesse de glissement doit être un scalaire"),
        (lambda: slide(0.1), "liste de contacts"),
        (lambda: slide([FLOOR, FLOOR]), "deux fois"),
        (lambda: slide(FLOOR, values=DATA | {T: 1}), "deux fois"),
        (lambda: slide(FLOOR, values=DATA | {f: -1}), "0 ≤ coefficient"),
        (lambda: slide(Friction(T, v, 1, 0.3, static=0.2)), "0,3.*0,2"),
        (lambda: slide(FLOOR, a), "Aucune équation ne contient"),
        (lambda: slide(FLOOR, a + T), "serait moteur"),
        (lambda: slide(FLOOR, a - T**2), "premier degré"),
        (lambda: slide(Friction(T, v, N, f)), "valeur pour N"),
        (lambda: slide(Friction(T, x, 1, f)), "pas une position"),
        (lambda: simulate(v - T, DATA, {x: 0}, 1, friction=FLOOR), "une masse"),
        (lambda: slide(Friction(T, v, N, f), [a - T, N + F - 1], unknowns=[N, F]), "hyperstatique"),
        (lambda: slide(Friction(T, v, N, 2), [a - T, N + T - 1], unknowns=N), "arc-boutement"),
        (lambda: slide(Friction(T, v, sp.sqrt(0.5 - t), f)), "pas de valeur"),
        (lambda: slide(FLOOR, max_evaluations=5), "pas suffi"),
    ],
)
def test_guards(call, words):
    with pytest.raises(meca.MecaError, match=words):
        call()
