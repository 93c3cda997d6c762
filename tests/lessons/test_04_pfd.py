import numpy as np
import pytest
import sympy as sp
from lessons import lesson

import meca
from meca.balancing import Rotor


@pytest.fixture
def nb():
    return lesson("04_pfd")


def test_the_action_of_the_pivot(nb):
    M, g, x, D, E, w, dw = nb.M, nb.g, nb.xG, nb.D, nb.E, nb.vitesse, nb.acceleration
    expected = [
        [-M * x * w**2, D * w**2 - E * dw],
        [M * x * dw, -D * dw - E * w**2 - M * g * x],
        [M * g, 0],
    ]
    assert nb.liaison.components(nb.R1).expand() == sp.Matrix(expected)


@pytest.mark.parametrize(("label", "basis"), [("fixe", "fixed"), ("tournante", "rotating")])
def test_the_plotted_forces_match_the_numeric_rotor(nb, label, basis):
    angle = np.linspace(0, 6, 7)
    rotor = Rotor(10, (3e-3, 0, 0.05), 5e-3, -2e-3)
    expected = rotor.reactions((-0.2, 0.2), 40, angle, 700, basis=basis)
    for plotted, force in zip(nb.radial[label], expected, strict=True):
        assert plotted(angle, 40, 700, 3e-3, 5e-3, -2e-3)[:2] == pytest.approx(force[:2])


def test_the_horizontal_rotor_gains_the_work_of_its_motor(nb):
    time, angle, speed = nb.essai.t, nb.essai[nb.theta], nb.essai[nb.vitesse]
    energy = 0.08 * speed**2 / 2 + 0.981 * np.sin(angle)
    assert np.ptp(energy[time < 4]) < 1e-6
    assert np.ptp((energy - 1.2 * angle)[time > 4]) < 1e-4


@pytest.mark.parametrize(("torque", "turns"), [(0.71, False), (0.72, True)])
def test_the_threshold_quoted_for_a_standing_start(nb, torque, turns):
    values = {**nb.rotor_couche, **nb.demarrage, nb.xG: 0.01, nb.C0: torque}
    motion = meca.simulate(nb.couche, values, {nb.theta: -np.pi / 2, nb.vitesse: 0}, 7)
    assert (motion[nb.theta].max() > np.pi / 2) == turns


def test_the_questions(nb):
    assert nb.q1.check(-nb.E * nb.omega**2 * nb.R1.y).correct
    assert nb.q2.check("133 N").correct


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("q1", "-E θ'² y1", "correct"),
        ("q1", "Eω²(sin ωt x0 - cos ωt y0)", "correct"),
        ("q1", "Eθ'²(sin θ x0 - cos θ y0)", "correct"),
        ("q1", "-Eω² y1 - E θ'' x1", "correct"),
        ("q1", "E θ'² y1", "sign"),
        ("q1", "-Eω² y0", "basis"),
        ("q2", "1,3e2 N", "correct"),
        ("q2", "1,2e4 N", "factor"),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, kind):
    assert getattr(nb, name).check(text).kind == kind


def test_the_crane_agrees_with_lagrange(nb):
    lam, theta, t = nb.lam, nb.theta, meca.t
    energy = ((nb.J + nb.m2 * lam**2) * theta.diff(t) ** 2 + nb.m2 * lam.diff(t) ** 2) / 2
    torque, pull = (energy.diff(q.diff(t)).diff(t) - energy.diff(q) for q in (theta, lam))
    assert sp.expand(meca.ask.solve(nb.grue, nb.Cm)[nb.Cm].value - torque) == 0
    assert nb.q5.check(pull).correct


def test_the_jib_alone_keeps_the_two_unknowns_that_the_text_names(nb):
    (equation,) = nb.grue.isolate(nb.fleche).moment(nb.O, nb.R0.z)
    assert {u.name for u in nb.rail.unknowns if equation.has(u)} == {"Y_12", "N_12"}


def test_the_questions_on_the_method(nb):
    assert nb.essai_grue.check("2 : résultante selon x1 ; 1 + 2 : moment en O selon y1").correct
    assert not nb.essai_grue.check("2 : résultante selon x1 ; 1 : moment en O selon y1").correct
    assert nb.q4.check("1 → 2 ; câble ; poids de 2").correct
