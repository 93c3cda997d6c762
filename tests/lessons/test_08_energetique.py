from unittest import mock

import numpy as np
import pytest
import sympy as sp
from lessons import lesson
from scipy.integrate import solve_ivp

import meca
from meca.symbolic.zero_test import is_zero


@pytest.fixture
def nb():
    return lesson("08_energetique")


def test_the_theorem_and_the_three_isolations_give_one_motion(nb):
    found = nb.calcul.result.solve([nb.acceleration])[nb.acceleration]
    assert is_zero(found - nb.par_le_pfd[nb.acceleration])
    assert is_zero(found * nb.J_eq - nb.Cm + nb.M * nb.g * nb.k * nb.R)
    assert is_zero(nb.M_eq * (nb.k * nb.R) ** 2 - nb.J_eq)


def test_the_efficiency_is_a_loss_of_tooth_force(nb):
    """The wheel gets η times the pinion's force going up, and gives η times its own going down."""
    for torque, passed in ((nb.couple_montee, nb.eta), (nb.couple_descente, 1 / nb.eta_i)):
        equations = nb.isolements[:1] + nb.isolements[1:].subs({nb.F: passed * nb.F})
        assert is_zero(equations.subs(nb.loi).solve([nb.Cm, nb.F, nb.T])[nb.Cm] - torque)


def test_the_shares_that_the_text_quotes(nb):
    fast, slow = nb.masses(0.2, 60), nb.masses(0.02, 60)
    assert [round(100 * fast[2] / fast.sum()), round(100 * slow[0] / slow.sum())] == [88, 86]
    assert nb.masses([0.1, 0.05], 60)[0] == pytest.approx([16, 64])


@pytest.mark.parametrize(
    ("motor", "ratio", "gain"),
    [("petit", 0.05, 6.25), ("gros", 0.1, 6.25), ("à rotor fin", 0.0395, 11.86)],
)
def test_a_search_finds_the_derived_optimum(nb, motor, ratio, gain):
    ratios = np.linspace(0.01, 0.2, 3801)
    gains, (torque, inertia, _) = nb.trip(ratios, motor, 60, 1)[0], nb.catalogue[motor]
    assert [ratios[gains.argmax()], gains.max()] == pytest.approx([ratio, gain], rel=2e-3)
    values = {nb.J1: inertia, nb.Jc: 0.16, nb.Cm: torque, nb.R: 0.05}
    assert float(nb.k_optimal.subs(values)) == pytest.approx(ratio, rel=2e-3)
    assert nb.trip(2 * ratio, motor, 60, 1)[0] == pytest.approx(0.8 * gain, rel=2e-3)


@pytest.mark.parametrize(("ratio", "duration"), [(0.05, 1.12), (0.09, 0.89), (0.16, 1.06)])
def test_the_durations_against_an_integration_of_half_the_trip(nb, ratio, duration):
    def motion(_, state):
        return [state[1], 2 / (4e-4 + 0.16 * ratio**2) * (state[1] < 4000 * np.pi / 30)]

    def halfway(_, state):
        return 0.05 * ratio * state[0] - 0.5

    half = solve_ivp(motion, (0, 1), [0, 0], events=halfway, rtol=1e-8).t_events[0][0]
    assert nb.trip(ratio, "petit", 60, 1)[2] == pytest.approx(2 * half, rel=1e-4)
    assert round(2 * half, 2) == duration


@pytest.mark.parametrize("ratio", [0.01, 0.2])
def test_a_long_trip_is_drawn_and_played_to_its_end(nb, ratio):
    with (
        mock.patch.object(nb.clock, "curve") as curve,
        mock.patch.object(meca, "readout") as readout,
    ):
        list(nb.draw(np.linspace(0, 1, 5), "petit", ratio, 200, 2))
    shown = {call.args[0]: call.args[1] for call in readout.call_args_list}
    assert shown["Chronomètre :"][-1] == shown["Durée :"] > 2.5
    assert np.isfinite(curve.call_args.args[1]).all()


def test_the_rolling_cylinder_against_the_pfd(nb):
    X, Y = meca.parameters("X Y")
    contact = meca.Torsor.force(
        X * nb.R0.x + Y * nb.R0.y, nb.R0.point("I", -nb.R * nb.R0.y, start=nb.C)
    )
    equations = meca.pfd(nb.cylindre, nb.R0, [nb.pesanteur, contact], frame=nb.R0)
    gain = nb.x.diff(meca.t, 2)
    found = equations.subs({nb.theta: -nb.x / nb.R}).solve([gain, X, Y])[gain]
    assert found == nb.pente == 2 * nb.g * sp.sin(nb.alpha) / 3


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("q1", "J + M (p/(2π))²", None),
        ("q1", "J + M p/(2π)", "carré"),
        ("q1", "J + M p²", "d’un tour est oublié"),
        ("q2", "bd", None),
        ("q3", "2/3 g sin α", None),
        ("q3", "g sin α", "rotation"),
        ("q4", ["1,96", "1,26"], None),
        ("q4", ["1,26", "1,96"], "rendement"),
        ("q5", "12,6 mm", None),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, words):
    verdict = getattr(nb, name).check(text)
    assert verdict.correct == (words is None) and (words or "") in verdict.message


def test_a_torque_reversed_for_the_descent_is_named(nb):
    assert "retient" in nb.q4.check(["1,96", "-1,26"]).message


def test_the_best_pitch_is_in_millimetres_a_turn(nb):
    assert sp.simplify(nb.elan.diff(nb.p).subs(nb.p, nb.pas_optimal)) == 0
    assert nb.q5.check("12,6 mm/tr").correct
    assert nb.q5.check("79 mm/tr").kind == "factor"


def test_a_wrong_inertia_is_carried_to_the_pitch(nb):
    nb.q1.check("J + M p²")
    assert "earlier" in nb.q5.check("2 mm/tr").faults
    nb.q1.check(nb.ramenee)
    assert "earlier" not in nb.q5.check("2 mm/tr").faults


@pytest.mark.parametrize(("inertia", "degrees"), [(10.6, 60), (2, 180), (30, 20)])
def test_the_crusher_follows_its_equation_of_motion(nb, inertia, degrees):
    angle, width = np.radians(np.arange(361)), np.radians(degrees)
    _, drive, speed = nb.concasseur(angle, inertia, width)

    def slope(turned, omega):
        return (drive - 600 * (turned < width)) / (inertia * omega)

    run = solve_ivp(slope, angle[[0, -1]], speed[:1], t_eval=angle, rtol=1e-9, max_step=0.05)
    assert run.y[0] == pytest.approx(speed, rel=1e-5)
    assert speed[-1] == pytest.approx(speed[0])
    assert (speed.max() + speed.min()) / 2 == pytest.approx(10 * np.pi)
    if inertia == 10.6:
        assert (drive, np.ptp(speed) / (10 * np.pi)) == pytest.approx((100, 0.05), rel=2e-3)


def test_the_press_regains_its_speed_in_four_turns(nb):
    inertia, torque = float(nb.J_volant.value), float(nb.couple_presse.value)
    slow, fast = 7 * np.pi, 8 * np.pi
    duration = inertia * (fast - slow) / torque
    assert (slow + fast) / 2 * duration == pytest.approx(4 * 2 * np.pi)
    assert torque * 4 * 2 * np.pi == pytest.approx(3000)
    assert nb.q6.check("40,5 ; 119").correct


def test_the_torsion_pendulum_swings_with_the_stated_periods(nb):
    stiffness = 1.6e-3 * (2 * np.pi / 1.2) ** 2
    start, times = {nb.theta: 1, nb.theta.diff(meca.t): 0}, np.array([0, 0.25, 0.5, 1])
    for piece, period in ((0.9e-3, 1.5), (3.3e-3, 2.1)):
        values = {nb.J0: 1.6e-3, nb.Jp: piece, nb.Kt: stiffness}
        swing = nb.pendule.simulate(start, period * times, values)
        assert swing[nb.theta] == pytest.approx([1, 0, -1, 1], abs=1e-5)
    assert nb.q7.check("3,3").correct
