"""Exercise 15, against an exact crank and slider differentiated numerically."""

import numpy as np
import pytest
from lessons import assert_all_accepted, lesson

import meca

MASS, R, L, SPEED = 0.4, 0.03, 0.12, 200 * np.pi
TURN = np.arange(720) * np.pi / 360


@pytest.fixture(scope="module")
def nb():
    return lesson("exercices/15_monocylindre")


def piston(angle, bank=0.0):
    """Where the circle of radius L about the crank pin cuts the cylinder's axis."""
    axis, pin = np.exp(1j * bank), R * np.exp(1j * angle)
    along = (pin / axis).real
    return axis * (along + np.sqrt(along**2 + L**2 - R**2))


def acceleration(path, h=1e-3):
    return (path(TURN + h) - 2 * path(TURN) + path(TURN - h)) * (SPEED / h) ** 2


def shaking(share=0.0, offset=0.0, bank=0.0):
    def moment(angle):
        return MASS * (piston(angle + offset, bank) - share * R * np.exp(1j * (angle + offset)))

    return -acceleration(moment)


def order(values, n):
    return (values * np.exp(-1j * n * TURN)).mean()


def test_a_right_copy_typed_as_on_paper(nb):
    answers = {
        nb.q1: "R cos θ + √(L² - R² sin²θ)",
        nb.q2: ["-R ω²", "-R² ω²/L"],
        nb.q3: "-m x'' tan φ",
        nb.q4: ["m x'' + k m R ω² cos θ", "m x'' tan φ + k m R ω² sin ωt"],
        nb.q5: "m R ω² (cos θ + (R/L) cos 2θ) x0 - k m R ω² x1",
        nb.q6: ["4,74 kN", "1180"],
        nb.q7: "b",
        nb.q8: ["0,5", "m R ω²/2"],
        nb.q9: ["2 m R² ω² cos(2θ)/L", "m R ω² d cos θ"],
        nb.q10: "be",
        nb.q11: ["m R/2", "m R²/(8 L)"],
    }
    assert_all_accepted(nb, answers)


def test_usual_mistakes_are_named(nb):
    for question, typed, kind in [
        (nb.q2, ["-R ω²", "-R² ω²/(4 L)"], "known"),
        (nb.q3, "m x'' tan φ", "sign"),
        (nb.q5, "k m R ω² x1 - m R ω² (cos θ + (R/L) cos 2θ) x0", "sign"),
        (nb.q11, ["m R/2", "m R²/(2 L)"], "known"),
    ]:
        assert question.check(typed).kind == kind, typed


def test_the_bearing_and_the_cylinder_over_a_turn(nb):
    _, X, Y, wall = nb.efforts(TURN, SPEED, 0.3, L)
    assert X + 1j * (Y + wall) == pytest.approx(-shaking(0.3), abs=0.02)
    on_piston = MASS * acceleration(piston) - 1j * wall
    assert (on_piston / (piston(TURN) - R * np.exp(1j * TURN))).imag == pytest.approx(0, abs=0.1)


def test_two_orders_are_nearly_the_whole_force(nb):
    along, across, second = 1e3 * nb.secousses(TURN, 0.3)
    assert along + second + 1j * across == pytest.approx(shaking(0.3), abs=45)
    exact, orders = nb.course(TURN, SPEED, L)
    assert abs(exact - orders).max() < 0.01 * abs(exact).max()
    assert np.round(abs(shaking()[[0, 360]]) / 1e3, 1).tolist() == [5.9, 3.6]


def test_no_counterweight_touches_what_turns_backwards(nb):
    shares = np.linspace(0, 1, 21)
    peaks = [abs(order(shaking(s), 1)) + abs(order(shaking(s), -1)) for s in shares]
    assert shares[np.argmin(peaks)] == float(nb.meilleur)
    least = float(nb.residu.subs(nb.donnees))
    assert [order(shaking(s), -1) for s in shares] == pytest.approx([least] * 21, rel=1e-5)


@pytest.mark.parametrize("layout", [(0, 0), (180, 0), (270, 0), (0, 90), (180, 180), (150, 45)])
def test_the_twins_of_the_figure(nb, layout):
    offset, bank = np.radians(layout)
    exact = shaking(0.2) + shaking(0.2, offset, bank)
    assert 1e3 * nb.shaking(TURN, offset, bank, 0.2) == pytest.approx(exact, abs=90)


def test_what_the_prose_says_of_twins(nb):
    vee = shaking(0.5) + shaking(0.5, 0, np.pi / 2)
    assert abs(order(vee, 1)) + abs(order(vee, -1)) < 0.01
    assert abs(vee).max() == pytest.approx(np.sqrt(2) * float(nb.F2.subs(nb.donnees)), rel=0.03)
    assert abs(shaking() + shaking(0, np.pi, np.pi)).max() < 0.01
    rocking = meca.numeric(nb.moment_180, [nb.theta], nb.donnees | {nb.d: 0.1})(TURN)
    moments = [
        np.cross([0, 0, z], np.outer(shaking(0, offset).real, [1, 0, 0]))[:, 1]
        for z, offset in ((0.05, 0), (-0.05, np.pi))
    ]
    assert rocking == pytest.approx(sum(moments), abs=0.01)


def test_three_shafts_leave_under_one_percent(nb):
    u1, u2 = (float(u.subs(nb.donnees)) for u in nb.balourds.values())
    shafts = acceleration(lambda a: u1 * np.exp(-1j * a) + 2 * u2 * np.cos(2 * a))
    assert abs(shaking(0.5) + shafts).max() < 0.01 * abs(shaking()).max()
    assert (1e6 * u1, 1e6 * u2) == pytest.approx((6000, 375))


def test_slips_on_the_counterweight_and_the_shafts_are_named(nb):
    assert "Et selon" in nb.q8.check(["1", "0"]).message
    assert "partagent" in nb.q11.check(["mR/2", "mR²/(4L)"]).message
    assert "quatre fois" in nb.q11.check(["mR/2", "mR²/(2L)"]).message
