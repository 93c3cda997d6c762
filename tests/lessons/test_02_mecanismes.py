import linkages
import numpy as np
import pytest
import sympy as sp
from lessons import lesson

import meca
from meca.figures.marks import each_mark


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
    marks = drawn(nb.all_figures[1], rod=32)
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
    ratio = curve(drawn(nb.all_figures[3]), "arbre 3")
    assert ratio == pytest.approx(motion[linkages.psi.diff(meca.t)])
    assert round(100 * np.ptp(ratio)) == 29
    assert round(100 * np.ptp(curve(drawn(nb.all_figures[3], first=10), "arbre 3"))) == 3
    assert nb.vitesse_max == pytest.approx(540 / np.cos(np.radians(25)))


def test_a_double_cardan_joint_cancels_or_squares_the_ripple(nb):
    figure = nb.all_figures[3]
    assert curve(drawn(figure, mounting="doublé"), "arbre 4") == pytest.approx(1)
    assert curve(drawn(figure, mounting="doublé", twist=90), "arbre 4").max() == pytest.approx(
        4 / 3
    )


def pushed(nb, kind, **values):
    figure = nb.all_figures[0]
    return list(each_mark(figure._draw(**figure.values | values | {"kind": kind})))


def solid_2(marks):
    own = (m for m in marks if m.colour == meca.colours.solid(2))
    return np.concatenate([(m.place if m.space is None else m.space).ravel() for m in own])


FREEDOMS = {
    "encastrement": "",
    "pivot": "p",
    "glissière": "u",
    "hélicoïdale": "pu",
    "pivot glissant": "pu",
    "sphérique à doigt": "qr",
    "sphérique": "pqr",
    "appui plan": "quw",
    "sphère-cylindre": "pqru",
    "cylindre-plan": "pquw",
    "sphère-plan": "pqruw",
}


@pytest.mark.parametrize("kind", FREEDOMS)
def test_a_joint_either_moves_or_pushes_back(nb, kind):
    rest = solid_2(pushed(nb, kind))
    for move, effort in zip("pqruvw", "LMNXYZ", strict=True):
        marks = pushed(nb, kind, **{move: 0.8})
        free = move in FREEDOMS[kind]
        assert np.allclose(solid_2(marks), rest) != free
        assert [
            m.label
            for m in marks
            if m.colour == meca.colours.purple and m.kind == "arrow" and m.label
        ] == [f"${effort}$"] * (not free)
        boxes = [m.motion[0, :2] for m in marks if m.panel is not marks[0].panel and m.fill]
        texts = (m for m in marks if m.kind == "text")
        lit = [m.label for m in texts if any(np.allclose(m.points, box) for box in boxes)]
        if free and kind == "hélicoïdale":
            assert len(lit) == 2 and lit[0] == "$p$" and "P_{h}" in lit[1]
        else:
            assert lit == [f"${move if free else effort}$"]


@pytest.mark.parametrize(("hand", "sign"), [("à droite", 1), ("à gauche", -1)])
def test_a_screw_advances_as_its_thread_winds(nb, hand, sign):
    rest, marks = pushed(nb, "hélicoïdale"), pushed(nb, "hélicoïdale", hand=hand, p=0.5)
    before, after = (next(m for m in each if m.drag).space[0, 0] for each in (rest, marks))
    assert np.cross(before, after)[0] > 0 and np.sign(after[0] - before[0]) == sign
    helix = max((m.space[0] for m in marks if m.space is not None), key=len)
    assert np.sign(np.cross(helix[0], helix[1])[0] * (helix[1] - helix[0])[0]) == sign


def test_each_arm_of_a_drawn_cross_lies_in_its_fork(nb):
    marks = drawn(nb.all_figures[3], mounting="doublé", first=40, second=15, twist=25)
    ends = np.array([m.space for m in marks if m.kind == "cylinder" and len(m.space) > 1])
    axes = ends[:, :, 1] - ends[:, :, 0]
    assert len(axes) == 8
    assert (axes[[0, 4]] * axes[[2, 6]]).sum(axis=-1) == pytest.approx(0, abs=1e-9)


TYPED = [
    (["b"], ["d"]),
    (
        ["√(d² + e² + 2 d e cos θ)", "μ = racine((d + e cos θ)^2 + e² sin²θ)"],
        ["d + e", "μ", "√(d² + e² - 2 d e cos θ)"],
    ),
    (["c"], ["a"]),
    (
        ["Z4/(Z1 + Z4)", "1/(1 + Z_1/Z_4)", "1/(1 - K)", "(Z1 + 2 Z2)/(2 Z1 + 2 Z2)"],
        ["Z1/(Z1 + Z4)", "1/(1 + K)"],
    ),
    (["596 tr/min", "595,8", "62,4 rad/s", "6,0.10^2 tours par minute"], ["489 tr/min", "540"]),
]


def test_questions_accept_the_right_answers_only(nb):
    for question, (right, wrong) in zip(nb.all_questions, TYPED, strict=True):
        assert [text for text in right + wrong if question.check(text).correct] == right
