import numpy as np
import pytest
from clouds import rate
from lessons import lesson
from scipy.integrate import trapezoid

import meca


@pytest.fixture
def nb():
    return lesson("exercices/13_bras_a_vis")


def newton(law, time, eta=1):
    """The screw's speed and torque, by the moment on the arm and the thrust of the nut."""

    def rod(when):
        return 0.25 * np.exp(1j * law(when)) + 0.15j

    def turn(when):
        return abs(rod(when)) * 2 * np.pi / 0.008

    lever = (0.25 * np.exp(-1j * law(time)) * rod(time) / abs(rod(time))).imag
    thrust = (0.9 * law.deriv(2)(time) + 4 * 9.81 * 0.45 * np.cos(law(time))) / lever
    own = 8e-5 * rate(lambda when: rate(turn, when), time)
    return rate(turn, time), own + thrust * 0.008 / (2 * np.pi) / eta


@pytest.mark.parametrize("time", [0, 0.2, 0.5])
def test_the_plotted_speed_and_torque_against_the_pfd(nb, time):
    law = np.polynomial.Polynomial([-0.2, 1.5, 2])
    state = [law.deriv(order)(time) for order in range(3)]
    assert nb.etat(*state, 0.008)[:2] == pytest.approx(newton(law, time), rel=1e-6)
    lossy = nb.reel.subs(nb.K, nb.rapport).doit()
    torque = meca.numeric(
        lossy, [nb.theta, nb.vitesse, nb.acceleration], nb.donnees | {nb.eta: 0.7}
    )
    assert torque(*state) == pytest.approx(newton(law, time, 0.7)[1], rel=1e-6)


def test_the_ratio_against_the_closure_of_the_drawn_mechanism(nb):
    pose = nb.mecanisme.sweep(nb.theta, 0.4, nb.donnees, near={nb.lam: 0.33, nb.beta: 0.8})
    speed, *_, length, slope = nb.etat(0.4, 1, 0, 0.008)
    found = [pose[nb.phi.diff(meca.t)], pose[nb.lam], pose[nb.beta]]
    assert np.ravel(found) == pytest.approx([speed, length, slope])


def test_the_move_and_what_the_text_says_of_it(nb):
    time = np.linspace(0, 1.2, 1201)
    angle, speed, gain = move = nb.move(time, np.pi / 3, 1.2, 0.25)
    assert [angle[-1], speed[-1], speed.max(), gain[0]] == pytest.approx(
        [np.pi / 3, 0, nb.Omega, nb.gamma]
    )
    _, torque, holding, *_ = nb.etat(*move, 0.008)
    assert (torque < holding)[301:899].all() and (np.diff(holding) > 0).all()
    assert trapezoid(torque * nb.etat(*move, 0.008)[0], time) == pytest.approx(
        4 * 9.81 * 0.45 * np.sin(np.pi / 3), rel=2e-3
    )
    pitches = np.arange(2, 20.5, 0.5)
    assert pitches[np.argmin([abs(nb.etat(*move, p / 1e3)[1]).max() for p in pitches])] == 3
    assert nb.etat(*nb.move(time / 2.4, np.pi / 3, 0.5, 0.25), 0.008)[1].min() < 0


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("q1", "√(a² + b² + 2ab sin θ)", None),
        ("q2", "2π a b cos θ/(p λ)", None),
        ("q2", "a b cos θ/(p λ)", "d’un tour est oublié"),
        ("q3a", "J1 + K² J3", None),
        ("q3a", "J1 + J3 (2π a b cos θ/(p λ))²", None),
        ("q3a", "J1 + K J3", "carré"),
        ("q3b", ["101", "1,72"], None),
        ("q4", ["-m g L θ' cos θ", "Cm K θ'"], None),
        ("q4", ["-m g L θ' cos θ", "Cm φ'"], None),
        ("q4", ["Cm K θ' - m g L θ' cos θ", "0"], "intérieur"),
        ("q5", "((J1 + J3 K²) θ'' + J3 K K' θ' + m g L cos θ)/K", None),
        ("q5", "J3 φ'' + (J1 θ'' + m g L cos θ)/K", None),
        ("q5", "((J1 + J3 K²) θ'' + m g L cos θ)/K", "dériver"),
        ("q6", ["1,16", "3,88"], None),
        ("q7", "0,241", None),
        ("q8", "0,330", None),
        ("q8", "0,344", "en aval des pertes"),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, words):
    verdict = getattr(nb, name).check(text)
    assert verdict.correct == (words is None) and (words or "") in verdict.message


def test_the_mean_speed_is_named(nb):
    assert "moyenne" in nb.q6.check(["0,873", "2,91"]).message
