"""The chapter's results, by virtual work, sums over facets, and searches for admissible forces."""

import numpy as np
import pytest
from contacts import holds
from lessons import assert_all_accepted, lesson


@pytest.fixture(scope="module")
def n():
    return lesson("09_statique")


def value(expression, **values):
    return float(expression.subs({s: values[s.name] for s in expression.free_symbols}))


def readouts(n, rank, **values):
    figure = n.all_figures[rank]
    figure.update(**values)
    texts = {text for stroke in figure._picture.strokes for text in stroke.texts}
    figure._act([{"reset": True}])
    return texts


@pytest.mark.parametrize("d", [1.2, 3])
def test_the_tension_is_that_of_virtual_work(n, d):
    data = {"F": 1, "a": 2, "d": d, "alpha": np.radians(20)}
    turn, C = np.exp(1e-7j), 2j * np.tan(data["alpha"])
    tension = (d * turn).imag / (abs(2 - C) - abs(2 * turn - C))
    T, X, Y = (value(n.efforts[u], **data) for u in (n.T, n.XA, n.YA))
    assert pytest.approx(tension, rel=1e-5) == T
    assert pytest.approx(1j - T * (C - 2) / abs(C - 2)) == X + 1j * Y
    assert (Y < 0) == (d > 2) and (d < 3 or round(T, 1) == 4.4)


def test_the_bush_and_the_clutch(n):
    assert n.coussinet.result == n.meca.Torsor.force(2 * n.p * n.R * n.L * n.y0, n.O)
    x, y = np.meshgrid(*[np.linspace(-0.1, 0.1, 1500)] * 2)
    radii = np.hypot(x, y)[(np.hypot(x, y) > 0.07) & (np.hypot(x, y) < 0.1)]
    torque = 0.3 * 4000 * radii.mean()
    assert value(n.couple, N=4000, f=0.3, R_i=0.07, R_e=0.1) == pytest.approx(torque, rel=1e-3)
    assert torque == pytest.approx(2 / 3 * 0.3 * 4000 * (10**3 - 7**3) / (10**2 - 7**2) / 100, 1e-3)
    assert n.q5.check(2 * torque).correct


@pytest.mark.parametrize("beta", [-40, -26, 0, 26, 27])
def test_the_pad_slips_where_no_force_of_the_cone_holds_it(n, beta):
    force = -1j * np.exp(1j * np.radians(beta))
    state = "adhère" if holds([(0, 1j, 0.5)], [(0, force)]) else "glisse"
    assert state in readouts(n, 1, tilt=beta)


@pytest.mark.parametrize(("h", "state"), [(0.5, "glisse"), (0.95, "glisse"), (1.05, "bascule")])
def test_the_wardrobe_holds_as_long_as_two_feet_can(n, h, state):
    data = {"m": 40, "g": 9.81, "f": 0.3, "b": 0.6, "h": h}
    limit = min(value(n.glissement, **data), value(n.basculement, **data))

    def stands(F, f=0.3):
        return holds([(-0.3, 1j, f), (0.3, 1j, f)], [(0.9j, -392.4j), (-0.3 + 1j * h, F)])

    assert stands(0.99 * limit) and not stands(1.01 * limit)
    assert stands(1.01 * limit, f=5) == (state == "glisse")
    assert state in readouts(n, 2, level=h, push=limit + 3)
    assert "tient" in readouts(n, 2, level=h, push=limit - 3)


def test_the_wheel_spends_the_work_of_its_rolling_moment(n):
    Q, delta, R, turn = 500, 0.002, 0.1, 3
    assert value(n.roue[n.F], Q=Q, delta=delta, R=R) * R * turn == pytest.approx(delta * Q * turn)


@pytest.mark.parametrize("F", [1, 1e4])
def test_the_door_stop_and_the_ladder_hold_from_their_thresholds_on(n, F):
    strut = -value(n.bequille[n.T] / n.bequille[n.N], beta=0.4)
    ladder = -value(n.echelle[n.T] / n.echelle[n.N], alpha=1.1)
    A, B, top, foot = 1j * np.cos(0.4), np.sin(0.4), 1j * np.sin(1.1), np.cos(1.1)
    for share in (0.99, 1.01):
        assert holds([(A, -1j, 0), (B, 1j, share * strut)], [(A, F)]) == (share > 1)
        weight = ((top + foot) / 2, -1j * F)
        assert holds([(top, 1, 0), (foot, 1j, share * ladder)], [weight]) == (share > 1)


def test_a_students_answers(n):
    answers = {
        n.q1: "{ Z z0 ; L x0 + M y0 }O",
        n.q2: "c",
        n.q3: "{ ρ g b h²/2 x0 ; -ρ g b h^3/6 z0 }O",
        n.q4: "2 f tan α >= 1",
        n.q5: "206 N.m",
        n.q6: "110 N",
    }
    assert_all_accepted(n, answers)


def test_usual_mistakes_are_named(n):
    assert "mi-hauteur" in n.q3.check("{ ρ g b h²/2 x0 ; -ρ g b h^3/4 z0 }O").message
    assert n.q4.check("f <= 1/(2 tan α)").kind == "direction"
    assert not n.q4.check("f >= tan(α)/2").correct
    assert "deux faces" in n.q5.check("103").message
    assert "partagent" in n.q6.check("441").message
    assert "diamètre" in n.q6.check("55").message
    assert "sens opposé" in n.q3.check("{ ρ g b h²/2 x0 ; ρ g b h^3/6 z0 }O").message


def test_the_pressure_of_the_bottom_taken_everywhere_is_named(n):
    """A uniform ρ g h gives ρ g b h², at mid-height."""
    assert "qu’au fond" in n.q3.check("{ ρ g b h² x0 ; -ρ g b h^3/2 z0 }O").message
