import numpy as np
import pytest
import sympy as sp
from scipy.special import ellipj

import meca
from meca import Joint, Torsor, simulate, t

m, g, L, Cm, omega, k = meca.parameters("m g L C_m omega k")
theta, phi, x, y = meca.variables("theta phi x y")
speed, v, a = theta.diff(t), x.diff(t), x.diff(t, 2)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", L * R1.x)
bob = meca.Solid("1", R1, meca.point_mass(m, G))
pivot = Joint("pivot", R0, bob, O, axis=R0.z, frame=R1, name="O")
loads = [Torsor.force(m * g * R0.x, G), Torsor.couple(Cm * R0.z)]
pendulum = meca.pfd(bob, R0, [pivot.action, *loads], at=O)
DATA = {m: 2, g: 9.81, L: 0.5}
FREE, RELEASED, REST = {**DATA, Cm: 0}, {theta: 2, speed: 0}, {x: 0, v: 0}


def close(expected):
    return pytest.approx(expected, rel=2e-5, abs=2e-5)


def test_a_wide_pendulum_follows_the_elliptic_sine_and_loads_its_pivot():
    motion = simulate(pendulum, FREE, RELEASED, 3)
    sn, cn, dn, _ = ellipj(np.sqrt(9.81 / 0.5) * motion.t, np.sin(1) ** 2)
    angle = 2 * np.arcsin(np.sin(1) * cn / dn)
    assert motion[theta] == close(angle)
    assert motion[pivot.unknowns[0]] == close(-2 * 9.81 * (3 * np.cos(angle) - 2 * np.cos(2)))
    assert motion[G, R0] == close(0.5 * np.array([np.cos(angle), np.sin(angle), 0 * sn]))
    assert motion[pivot.action.resultant, R1] == close(motion[pivot.unknowns[:3]])
    assert repr(motion).startswith("Simulation de 0 à 3 s, 501 instants : θ, θ̇, θ̈, X_O")


def test_a_spatial_double_pendulum_keeps_its_energy():
    R2 = R1.rotated("2", phi, R1.y, at=G)
    rod = meca.Solid("2", R2, meca.rod(L, R2.point("H", L / 2 * R2.x), R2.x, mass=m))
    elbow = Joint("pivot", bob, rod, G, axis=R1.y)
    system = meca.pfd(bob, R0, [pivot.action, -elbow.action, loads[0]])
    system += meca.pfd(rod, R0, [elbow.action, Torsor.force(m * g * R0.x, rod.inertia.centre)])
    motion = simulate(system, DATA, {**RELEASED, phi: 1, phi.diff(t): 3}, 3)
    depth = (meca.position(O, G) + meca.position(O, rod.inertia.centre)).dot(R0.x)
    kinetic = meca.kinetic_energy([bob, rod], R0)
    assert np.ptp(motion[kinetic - m * g * depth]) < 1e-5 < 10 < np.ptp(motion[kinetic])


@pytest.mark.parametrize(
    ("law", "initial"), [({theta: omega * t, omega: 3}, {}), ({speed: 3.0}, {theta: 0})]
)
def test_an_imposed_motion_gives_the_drive(law, initial):
    motion = simulate(pendulum, DATA | law, initial, 2, unknowns=[Cm])
    assert motion[Cm] == close(9.81 * np.sin(3 * motion.t))
    assert motion[theta.diff(t, 2)] == close(0 * motion.t)


def test_a_bead_leaves_a_turning_rod_as_a_hyperbolic_cosine():
    R2 = R1.translated("2", x * R1.x)
    bead = meca.Solid("2", R2, meca.point_mass(m, R2.origin))
    guide = Joint("glissière", R1, bead, R2.origin, axis=R1.x)
    system = meca.pfd(bead, R0, [guide.action])
    motion = simulate(system, {m: 2, theta: 1.5 * t, L: 0.1}, {x: L, v: 0}, 2)
    assert motion[x] == close(0.1 * np.cosh(1.5 * motion.t))
    assert motion[guide.unknowns[0]] == close(2 * 2 * 0.1 * 1.5**2 * np.sinh(1.5 * motion.t))


@pytest.mark.parametrize(
    ("push", "gain"),
    [
        (sp.Piecewise((1000, (t > 7.3) & (t < 7.301)), (0, True)), 1),
        (1000 * (sp.Heaviside(t - 7.3) - sp.Heaviside(t - 7.301)), 1),
        (sp.Piecewise((1, sp.cos(t - 7) > sp.cos(0.02)), (0, True)), 0.08),
        (sp.Piecewise((1, v < 2), (0, True)), 2),
    ],
)
def test_a_short_push_is_not_stepped_over(push, gain):
    assert simulate(a - k, {k: push}, REST, 10)[v][-1] == close(gain)


def test_a_constraint_is_kept_even_where_a_coordinate_vanishes():
    rows = [a + k * x, y.diff(t, 2) + k * y + g, x**2 + y**2 - L**2]
    start = {x: 0, y: -0.5, v: 1, y.diff(t): 0}
    motion = simulate(rows, DATA, start, 2, unknowns=k)
    assert motion[x] == close(simulate(pendulum, FREE, {theta: 0, speed: 2}, 2)[G, R0][1])
    with pytest.raises(meca.MecaError, match="conditions initiales sur .* ne respectent pas"):
        simulate(rows, DATA, start | {y.diff(t): 1}, 2, unknowns=k)


def test_stiff_redundant_or_solved_equations():
    assert simulate(v + 1e7 * (x - 1), {}, {x: 0}, [0, 5])[x] == close([0, 1])
    assert simulate([a + x, 2 * a + 2 * x], {}, {x: 1, v: 0}, [0, 1])[a] == close([-1, -np.cos(1)])
    solved = simulate(pendulum.solve(speed.diff(t)), FREE, RELEASED, 1)
    assert solved[theta] == close(simulate(pendulum, FREE, RELEASED, 1)[theta])


def test_a_hyperstatic_mount_gives_all_but_what_it_leaves_open():
    balls = [Joint("rotule", R0, bob, P, name=P.name) for P in (O, R0.point("P", L * R0.z))]
    system = meca.pfd(bob, R0, [*(ball.action for ball in balls), *loads])
    motion = simulate(system, FREE, RELEASED, 1)
    expected = simulate(pendulum, FREE, RELEASED, 1)[pivot.action.resultant, R0][0]
    assert motion[balls[0].unknowns[0]] == close(expected)
    with pytest.raises(meca.MecaError, match="hyperstatique.*Z_O"):
        motion[balls[0].unknowns[2]]


def test_new_numbers_repeat_no_symbolic_work(monkeypatch):
    def run(gain):
        law = sp.Piecewise((gain * t, t < gain), (0, True))
        return simulate(m * a - k, {m: gain, k: law}, REST, 3)[v * R0.x, R0][0, -1]

    run(1.5)
    monkeypatch.setattr(sp, "lambdify", None)
    assert run(2.5) == close(2.5**2 / 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate(pendulum, {m: 1, g: 1}, RELEASED, 1), "valeur pour C_m et L"),
        (lambda: simulate(pendulum, FREE, {theta: 1}, 1), "condition initiale pour θ̇"),
        (lambda: simulate(pendulum, FREE, RELEASED | {x: 0}, 1), "sur x ne sert pas"),
        (lambda: simulate(pendulum, FREE, {theta: k, speed: 0}, 1), "sur θ vaut k"),
        (lambda: simulate(pendulum, FREE | {m: 0}, RELEASED, 1), "t = 0 s.*masse"),
        (lambda: simulate(pendulum, FREE | {m: np.nan}, RELEASED, 1), "réel et fini"),
        (lambda: simulate(pendulum, FREE | {t: 1}, RELEASED, 1), "temps t"),
        (lambda: simulate(pendulum, FREE | {theta: t}, {}, 1), "Aucun mouvement"),
        (lambda: simulate(pendulum, DATA, RELEASED, 1, unknowns=Cm), "ne suffisent pas.*C_m"),
        (lambda: simulate(pendulum, FREE, RELEASED, 1, unknowns=Cm), "aussi dans unknowns"),
        (lambda: simulate([a, g], DATA, REST, 1), "Aucun mouvement.*g = 0"),
        (lambda: simulate([a, a - 1], {}, REST, 1), "Aucun mouvement"),
        (lambda: simulate(a**2 - 1, {}, REST, 1), "premier degré en x"),
        (lambda: simulate(a - k, {k: g, g: k}, REST, 1), "dépend d'elle-même"),
        (lambda: simulate(a - k, {x: sp.Heaviside(t - 1)}, {}, 2, unknowns=k), "fait un saut"),
        (lambda: simulate(v - x**2, {}, {x: 1}, 2), "t = 1 s.*diverge"),
        (lambda: simulate(v - x, {}, {x: 1}, 1000), "diverge"),
        (lambda: simulate(v - sp.sqrt(1 - t), {}, {x: 1}, 2), "pas de valeur"),
        (lambda: simulate(k - 1 / t, {}, {}, 2, unknowns=k), "t = 0 s.*pas de valeur"),
        (lambda: simulate(a + 1e9 * x, {}, {x: 1, v: 0}, 9, max_evaluations=999), "pas suffi"),
        (lambda: simulate(a, {}, REST, 1, max_evaluations=0), "entier positif"),
        (lambda: simulate(a, {}, REST, 1, tolerance=0), "erreur relative"),
        *(
            (lambda times=times: simulate(a, {}, REST, times), "durée positive")
            for times in (0, -1, np.inf, [0], [0, 2, 1], [0, np.nan], "long", None, k)
        ),
        (lambda: simulate(a, {}, REST, 1)[k * x], "ne connaît pas k"),
        (lambda: simulate(a, {}, REST, 1)[1 / x], "pas de valeur à t = 0 s"),
        (lambda: simulate(a, {}, REST, 1)[R0.x], "Précisez le repère"),
        (lambda: simulate(a, {}, REST, 1)["x"], "pas un texte"),
        (lambda: list(simulate(a, {}, REST, 1)), "se lit par grandeur"),
    ],
)
def test_no_short_curve(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()
