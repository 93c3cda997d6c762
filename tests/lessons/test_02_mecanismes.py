import linkages
import numpy as np
import pytest
import sympy as sp
from lessons import lesson

import meca
from meca.display.marks import each_mark


@pytest.fixture(scope="module")
def nb():
    return lesson("02_mecanismes")


def drawn(figure, **values):
    return list(each_mark(figure._draw(np.linspace(0, 1, 97), **figure.values | values)))


def curve(marks, label):
    return next(mark for mark in marks if mark.label == label).points[0, :, 1]


def test_the_piston_and_the_figures_in_the_text(nb):
    angles = np.radians(np.arange(0, 180, 0.01))
    results = [nb.position_piston, nb.vitesse_piston]
    piston = meca.numeric(results, [nb.theta, nb.theta.diff(meca.t)], {nb.e: 40, nb.L: 140})
    place, speed = piston(angles, 1)
    assert np.abs(place - 40 * np.exp(1j * angles)) == pytest.approx(140)
    assert speed[1:-1] == pytest.approx(np.gradient(place, angles)[1:-1], abs=1e-4)
    squared = nb.sans_phi.subs(nb.lam, nb.position_piston)
    assert sp.expand(squared) == nb.L**2
    assert round(np.degrees(angles[speed.argmin()])) == 75
    assert round(100 * float(nb.parcouru)) == round(100 * (180 - place[9000]) / 80) == 57


def test_a_jam_is_written_on_the_figure(nb):
    marks = drawn(nb.all_figures[0], rod=32)
    assert any(mark.label == "Point mort en θ = 53,13°" for mark in marks)
    assert np.isfinite(curve(marks, "piston")).sum() == 15


def test_the_swinging_slot(nb):
    pin = 2.4 + np.exp(1.1j)
    values = {nb.e: 1, nb.d: 2.4, nb.theta: 1.1}
    assert float(meca.tidy(nb.tangente, values)) == pytest.approx(pin.imag / pin.real)
    assert float(meca.tidy(nb.carre, values)) == pytest.approx(abs(pin) ** 2)


def test_mobility_and_hyperstatism(nb):
    mechanisms = [nb.moteur, nb.isostatique, nb.deux_rotules, nb.arbre, nb.porte]
    counts = [(mechanism.mobility, mechanism.hyperstatism) for mechanism in mechanisms]
    assert counts == [(1, 3), (1, 0), (2, 0), (1, 0), (1, 5)]
    assert nb.rainure().kind == "sphère-cylindre"


def test_transmissions(nb):
    Z1, Z4, K = nb.Z1, nb.Z4, nb.raison
    assert nb.rapport_exterieur == -Z1 / nb.Z2
    assert sp.expand(nb.tan_beta * sp.cos(nb.delta) * sp.cos(nb.alpha)) == sp.sin(nb.alpha)
    assert nb.reducteur.ratio("1", "4") == -Z1 * nb.Z22 / (nb.Z21 * Z4)
    assert sp.cancel(nb.visseuse - K / (K - 1)) == 0 == K + Z1 / Z4
    assert nb.moyeu == Z4 / (Z1 + Z4)
    assert nb.loi_ecrou.branches == (-nb.pas * nb.theta / (2 * sp.pi),)


def test_the_cardan_law_against_the_closure_of_its_four_pivots(nb):
    angles = np.linspace(0, 2 * np.pi, 97)
    motion = linkages.cardan().sweep(linkages.theta, angles, {linkages.delta: np.radians(30)})
    ratio = curve(drawn(nb.all_figures[2]), "arbre 3")
    assert ratio == pytest.approx(motion[linkages.psi.diff(meca.t)])
    assert round(100 * np.ptp(ratio)) == 29
    assert round(100 * np.ptp(curve(drawn(nb.all_figures[2], first=10), "arbre 3"))) == 3
    assert nb.vitesse_max == pytest.approx(540 / np.cos(np.radians(25)))


def test_a_double_cardan_joint_cancels_or_squares_the_ripple(nb):
    figure = nb.all_figures[2]
    assert curve(drawn(figure, mounting="doublé"), "arbre 4") == pytest.approx(1)
    assert curve(drawn(figure, mounting="doublé", twist=90), "arbre 4").max() == pytest.approx(
        4 / 3
    )


def test_questions_accept_the_right_answers_only(nb):
    length = sp.sqrt(nb.d**2 + nb.e**2 + 2 * nb.d * nb.e * sp.cos(nb.theta))
    right = ["b", length, "c", nb.Z4 / (nb.Z1 + nb.Z4), "596 tr/min"]
    wrong = ["d", nb.d + nb.e, "a", nb.Z1 / (nb.Z1 + nb.Z4), "489 tr/min"]
    for question, good, bad in zip(nb.all_questions, right, wrong, strict=True):
        assert question.check(good).correct and not question.check(bad).correct
