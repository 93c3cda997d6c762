"""The arrows and curves of `meca.explore(system)`, against routes that do not use meca."""

import subprocess
import sys
from pathlib import Path

import machines
import numpy as np
import pytest
import sympy as sp
from clouds import Chain, rate
from machines import MACHINES, Cm, F, L, a, c, g, m, omega, theta
from scipy.integrate import solve_ivp

import meca
from meca import t
from meca.mechanics.motions import Motion

PHASE = np.linspace(0, 1, 97)


def arrows(figure, label):
    """The vectors drawn under a label, one row an instant; a plane's are on the page."""
    marks = [x for x in figure._marks if x.unit and x.label == label]
    ends = [x.points if x.space is None else x.space for x in marks]
    return [end[:, 1] - end[:, 0] for end in ends]


def force(figure, index):
    (found,) = arrows(figure, rf"$\vec{{R}}_{{{index}}}$")
    return found


def curves(figure):
    """The ordinates of each curve, from the top plot down."""
    return [mark.points[0, :, 1] for mark in figure._marks if mark.curve]


def words(figure):
    return " ".join(x.label + "".join(x.texts) for x in figure._marks if x.kind == "readout")


def close(found, expected, share=1e-4):
    return abs(found - expected).max() <= share * abs(np.asarray(expected)).max()


@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (1, 2, 3))])
def test_a_random_chain_against_its_cloud_of_masses(seed):
    chain, joints, actions = Chain(seed, 3), [], {}
    bodies = [chain.ground, *chain.solids]
    for k, (turns, axis, *_) in enumerate(chain.links):
        pair, frame = bodies[k : k + 2], chain.solids[k].frame
        unit, drive = list(frame)[axis], meca.parameters(f"u_{k}")
        joints.append(meca.Joint("pivot" if turns else "glissière", *pair, frame.origin, axis=unit))
        parts = (0, drive * unit) if turns else (drive * unit, 0)
        actions[f"moteur {k}"] = meca.Torsor(*parts, frame.origin), *pair
    laws = {q: sum(float(x) * t**n for n, x in enumerate(p.coef)) for q, p in chain.laws.items()}
    system = meca.System(joints, actions=actions, gravity=-g * chain.ground.z, data=laws | {g: 9})
    figure = meca.explore(system, (t, 0, 1))
    for k, (turns, axis, *_) in enumerate(chain.links):
        figure.update(liaison=f"M {k}→{k + 1}")
        (moment,) = arrows(figure, rf"$\vec{{M}}_{{{k}{k + 1}}}$")
        for frame in (10, 70):
            time = PHASE[frame]
            gains = rate(lambda s: rate(chain.places, s), time) + [0, 0, 9]
            needs, (turn, origin) = (chain.masses[:, None] * gains)[5 * k :], chain.pose(k, time)
            total = [needs.sum(0), np.cross(chain.places(time)[5 * k :] - origin, needs).sum(0)]
            total[turns] -= (total[turns] @ turn[:, axis]) * turn[:, axis]  # the drive's share
            assert close(force(figure, f"{k}{k + 1}")[frame], total[0])
            assert close(moment[frame], total[1])


def crank_and_slider(angle, r=0.1, length=0.3):
    return r * np.cos(angle) + np.sqrt(length**2 - (r * np.sin(angle)) ** 2)


@pytest.mark.parametrize("kind", ["imposed", "spatial"])
def test_a_closed_chain_by_virtual_work_as_its_sliders_move(kind):
    figure, angle = meca.explore(machines.engine(kind)), 2 * np.pi * PHASE
    for length in (0.3, 0.305, 0.16, 0.45):
        figure.update(L=length)

        def lever(q, length=length):
            return rate(lambda s: crank_and_slider(s, length=length), q)

        push = 2 * 30**2 * rate(lever, angle) + 100
        slant = -0.1 * np.sin(angle) / np.sqrt(length**2 - (0.1 * np.sin(angle)) ** 2)
        assert close(curves(figure)[0], push * lever(angle))
        for index in ("01", "12", "23"):
            assert close(force(figure, index)[:, :2], np.column_stack([push, push * slant]))
        assert close(force(figure, "03")[:, 1], -push * slant)
    assert ("Hyperstatique" in words(figure)) == (kind == "spatial")
    assert ("Z^{O}_{01}" in words(figure)) == (kind == "spatial")
    assert "X^{O}_{01}" not in words(figure)


def test_a_free_closed_chain_by_lagrange():
    def slope(_, state):
        lever = rate(crank_and_slider, state[0])
        bend = rate(lambda q: rate(crank_and_slider, q), state[0])
        return state[1], (1 - 5 * lever - 2 * lever * bend * state[1] ** 2) / (0.2 + 2 * lever**2)

    angle = solve_ivp(slope, (0, 2), [0.5, 0], t_eval=2 * PHASE, rtol=1e-9, atol=1e-9).y[0]
    assert close(curves(meca.explore(machines.engine("free")))[0], np.degrees(angle))


def test_a_double_pendulum_hangs_by_two_tensions():
    def tensions(state):
        p, q, dp, dq = state
        cos = np.cos(q - p)
        matrix = [[1 / 2, -cos / 2], [-cos / 2, 1 / 2 + 1]]
        return np.linalg.solve(matrix, [0.5 * dp**2 + 9.81 * np.cos(p), 0.4 * dq**2])

    def slope(_, state):
        (p, q, dp, dq), (upper, lower) = state, tensions(state)
        gap = np.sin(q - p)
        return dp, dq, (lower * gap / 2 - 9.81 * np.sin(p)) / 0.5, -upper * gap / 2 / 0.4

    states = solve_ivp(slope, (0, 2), [0.8, 0.2, 0, 0], t_eval=2 * PHASE, rtol=1e-9, atol=1e-9).y
    upper, lower = np.array([tensions(state) for state in states.T]).T
    figure = meca.explore(machines.double_pendulum())
    for index, pull, angle in (("01", upper, states[0]), ("12", lower, states[1])):
        on_page = np.column_stack([-pull * np.sin(angle), pull * np.cos(angle)])  # x0 is downwards
        assert close(force(figure, index), on_page, 1e-3)


def test_statics_follow_a_datum_and_stand_at_its_slider():
    figure = meca.explore(machines.shelf(), (c, 0, 80, "cm"), values={c: 0.2})
    reach = 0.8 * PHASE
    assert close(np.array(curves(figure)), [-200 * reach / 0.3, 200 * (1 - reach / 0.4)])
    assert close(force(figure, "21"), [200 * 0.2 / 0.3, 200 * 0.2 / 0.4])
    assert figure._period is None


def test_a_held_loop_by_virtual_work():
    angle = np.radians(np.linspace(10, 70, 97))
    stroke = rate(lambda q: abs(1.5 * np.exp(1j * q) - (2 - 0.6j)), angle)
    rise = rate(lambda q: 2 * np.sin(q) + 0.4 * np.cos(q), angle)
    figure = meca.explore(machines.tipper(), (theta, 10, 70))
    assert close(curves(figure)[0], 3000 * 9.81 * rise / stroke)


def test_two_bearings_share_a_load_by_the_lever_rule():
    figure, angle = meca.explore(machines.shaft(), sliders={omega: (0, 600, 300, "tr/min")}), PHASE
    whirl = -3 * 0.1 * (10 * np.pi) ** 2 * np.exp(2j * np.pi * angle)
    load = np.column_stack([0 * angle, whirl.real, whirl.imag + 3 * 9.81])
    assert list(figure.values) == ["liaison", "omega"]
    assert close(arrows(figure, r"$\vec{R}_{01}^{O}$")[0], load * 2 / 3)
    assert close(arrows(figure, r"$\vec{R}_{01}^{H}$")[0], load / 3)


def test_two_pivots_give_their_torque_and_no_reaction():
    figure = meca.explore(machines.shaft("pivot", "pivot"))
    (torque,) = curves(figure)
    assert close(torque, 3 * 9.81 * 0.1 * np.cos(2 * np.pi * PHASE))
    assert not [mark for mark in figure._marks if mark.unit == "N"]
    assert "Hyperstatique" in words(figure)


def test_a_cardan_joint_by_its_power():
    def turned(q):
        return np.unwrap(np.arctan2(np.sin(q), np.cos(q) * np.cos(np.pi / 6)))

    angle = 2 * np.pi * PHASE
    ratio, bend = rate(turned, angle), rate(lambda q: rate(turned, q), angle)
    expected = ratio * (10 + 0.01 * 100 * bend)
    assert close(curves(meca.explore(machines.cardan()))[0], expected)


def test_a_wheel_rolls_until_its_friction_is_too_low():
    figure = meca.explore(machines.wheel())
    _, travel, grip, pressure = curves(figure)
    assert close(travel, 9.81 * np.sin(0.2) / 1.5 * (2 * PHASE) ** 2 / 2)
    assert close(grip, -4 * 9.81 * np.sin(0.2) / 3)
    assert close(pressure, 4 * 9.81 * np.cos(0.2))
    figure.update(f=0.06)
    assert "Le contact en I glisse" in words(figure)
    assert np.isnan(curves(figure)).all()


def test_a_transmission_gives_its_drive_and_claims_no_reaction():
    figure = meca.explore(machines.gears())
    (torque,) = curves(figure)
    assert close(torque, -0.5 * 5 * 9.81 * 0.3 * np.cos(2 * np.pi * PHASE))
    assert "restent inconnues" in words(figure)
    assert not [mark for mark in figure._marks if mark.unit == "N"]


def test_a_shaken_spring_against_its_closed_form():
    time, own = 4 * 2 * np.pi / 10 * PHASE, np.sqrt(400 / 10)
    swing = 2 * 0.2 * 100 / (400 - 10 * 100) * (np.cos(10 * time) - np.cos(own * time))
    assert close(curves(meca.explore(machines.shaker()))[1], swing)


def test_a_short_blow_is_not_stepped_over():
    x, R0 = meca.variables("x"), meca.Frame("0")
    R1 = R0.translated("1", x * R0.x)
    cart = meca.Solid("1", R1, meca.point_mass(2, R1.origin))
    blow = sp.Piecewise((2000, (t > 0.77) & (t < 0.771)), (0, True))
    system = meca.System(
        [meca.Joint("glissière", R0, cart, R0.origin, axis=R0.x)],
        actions={"choc": (meca.Torsor.force(blow * R0.x, R1.origin), cart)},
    )
    speeds = Motion(system).over({}, t, [0.5, 2]).values[x.diff(t)]
    assert speeds == pytest.approx([0, 1], abs=0.005)


def test_a_dead_point_stops_the_curves_and_says_so():
    figure = meca.explore(machines.engine(), sliders={L: (0.05, 0.5)})
    figure.update(L=0.08)
    assert "point mort" in words(figure)
    assert np.isfinite(curves(figure)[0][:14]).all()
    assert np.isnan(curves(figure)[0][15:]).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", MACHINES)
def test_every_control_goes_to_its_ends(name):
    figure = meca.explore(MACHINES[name]())
    for control in figure._controls.values():
        is_slider = isinstance(control, meca.Slider)
        for end in (control.minimum, control.maximum) if is_slider else control.options:
            figure._act([{"reset": True}, {"set": {control.name: end}}])
            assert not figure._message, (control.name, end)


def pendulum(data, *drives, axis=2, **options):
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    bob = meca.Solid("1", R1, meca.point_mass(m, R1.point("G", L * R1.x)))
    actions = {str(drive): (meca.Torsor.couple(drive * R0.z), bob) for drive in drives}
    joint = meca.Joint("pivot", R0, bob, R0.origin, axis=list(R0)[axis])
    return meca.System([joint], actions=actions, gravity=-g * R0.y, data=data, **options)


DATA = {m: 1, L: 1, g: 10}


def test_values_of_a_position_and_of_its_rates_are_those_at_the_start():
    system = pendulum(DATA | {theta: 0.3, theta.diff(t): 1, theta.diff(t, 2): 4}, Cm)
    expected = 4 + 10 * np.cos(0.3 + PHASE + 2 * PHASE**2)
    assert close(curves(meca.explore(system, (t, 0, 1)))[0], expected)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: meca.explore(pendulum({m: 1, g: 10})), "manque une valeur pour L"),
        (lambda: meca.explore(pendulum(DATA, Cm)), "le mouvement de θ ou la valeur d'une action"),
        (lambda: meca.explore(pendulum(DATA | {theta: 1}, Cm, F)), "la valeur d'une action"),
        (lambda: meca.explore(pendulum(DATA | {theta: t})), "effort moteur"),
        (lambda: meca.explore(pendulum(DATA | {theta: 1})), "effort moteur"),
        (lambda: meca.explore(pendulum(DATA), (L, 1, 2)), "θ est libre"),
        (lambda: meca.explore(pendulum(DATA), (t, 2, 1)), "deux nombres croissants"),
        (lambda: meca.explore(pendulum(DATA), sliders=[a]), "n'est pas une donnée"),
        (lambda: meca.explore(pendulum(DATA), sliders={m: 3}), r"\(minimum, maximum\)"),
        (lambda: meca.explore(pendulum(DATA | {theta: sp.sqrt(t - 5)}, Cm)), "suivi|assemble"),
        (lambda: meca.explore(pendulum(DATA, axis=0)), "ne respecte pas la liaison pivot"),
        (lambda: pendulum(DATA, initial={m: 1}), "Mettez cette valeur dans data"),
        (lambda: pendulum({theta: 1}, initial={theta: 1}), "dans data et dans initial"),
        (lambda: meca.explore(machines.engine("free", 0.02)), "ne s'assemble pas"),
        (lambda: meca.diagram(meca.System(solids=pendulum(DATA)._moving())), "pas de liaison"),
    ],
)
def test_an_impossible_request_is_told_its_cause(ask, cause):
    with pytest.raises(meca.MecaError, match=cause):
        ask()


def test_it_needs_neither_scipy_nor_matplotlib():
    code = (
        "import sys, meca, machines\n"
        "meca.explore(machines.engine('free')).update(m=3)\n"
        "assert not {'scipy', 'matplotlib'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], cwd=Path(machines.__file__).parent, check=True)
