import linkages as k
import numpy as np
import pytest
import sympy as sp
from linkages import L, a, b, c, d, delta, e, lam, p, phi, psi, theta

import meca
from meca import Joint, MecaError, Mechanism

SIZES = {a: 1, b: 3, c: 2.5, d: 3.2, e: 1, L: 3, p: 0.002, delta: 0.6}


@pytest.mark.parametrize("build", [k.slider_crank, k.relative_slider_crank])
def test_slider_crank(build):
    root = sp.sqrt(L**2 - (e * sp.sin(theta)) ** 2)
    right, left = build().law(theta, lam).branches
    assert sp.simplify(right - e * sp.cos(theta) - root) == 0
    assert sp.simplify(left - e * sp.cos(theta) + root) == 0


def test_geneva_drive_and_right_hand_screw():
    angle = k.geneva().law(theta, phi).branches[0]
    assert angle == sp.atan2(e * sp.cos(theta), L - e * sp.sin(theta))
    assert k.screw_jack().law(theta, lam).branches == (-p * theta / (2 * sp.pi),)


@pytest.mark.parametrize(
    ("build", "output"),
    [
        (k.slider_crank, phi),
        (k.relative_slider_crank, phi),
        (k.four_bar, psi),
        (k.four_bar, phi),
        (k.cardan, psi),
        (k.geneva, lam),
        (k.bennett, phi),
    ],
)
def test_a_branch_and_its_ratio_match_the_numeric_law(build, output):
    mechanism, angles = build(), np.linspace(0.2, 1.2, 7)
    law, swept = mechanism.law(theta, output), mechanism.sweep(theta, angles, SIZES)
    gaps = meca.numeric(list(law.branches), [theta], SIZES)(angles) - swept[output]
    assert np.abs(np.exp(1j * gaps) - 1).max(axis=1).min() < 1e-8
    ratio = meca.numeric(law.ratio, [theta, output], SIZES)(angles, swept[output])
    assert ratio == pytest.approx(swept[output.diff(meca.t)])


def test_a_law_without_closed_form_points_to_the_sweep():
    """A pin on a rolling wheel: its angle stands both in and out of a cosine."""
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", theta, R0.z, at=R0.point("A", a * theta * R0.x))
    R2 = R0.translated("2", lam * R0.x)
    pin = R1.point("P", a / 2 * R1.x)
    wheel = Mechanism(
        [
            Joint("appui plan", R0, R1, R0.origin, normal=R0.z),
            Joint("ponctuelle", R1, R2, pin, normal=R0.x, meets=R2.origin),
            Joint("glissière", R0, R2, R0.origin, axis=R0.x),
        ]
    )
    with pytest.raises(MecaError, match="sweep"):
        wheel.law(lam, theta)
    angle = wheel.sweep(lam, np.linspace(0, 9, 5), {a: 1})[theta]
    assert angle + np.cos(angle) / 2 == pytest.approx(np.linspace(0, 9, 5))


@pytest.mark.parametrize("options", [{}, {"relative": True}, {"rocker": True}])
def test_a_rod_between_two_balls_gives_the_law_by_its_length(options):
    upper, lower = k.spatial(**options).law(theta, lam).branches
    assert sp.expand(upper**2 - (L**2 - a**2 - d**2 + 2 * a * d * sp.cos(theta))) == 0
    assert lower == -upper and upper.subs({theta: 0, a: 1, d: 4, L: 5}) == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "driver", "output"),
    [
        ({"slider": False}, theta, psi),
        ({"slider": False, "relative": True}, psi, theta),
        ({}, theta, psi),
        ({"chained": True}, theta, psi),
        ({}, lam, theta),
    ],
)
def test_spatial_loops_match_the_sweep(options, driver, output):
    mechanism, sizes = k.spatial(rocker=True, **options), {a: 1, b: 3.6, c: 2.5, d: 3.2, L: 5}
    swept = mechanism.sweep(theta, np.linspace(0.5, 0.7, 4), sizes)
    branches = mechanism.law(driver, output).branches
    gaps = meca.numeric(list(branches), [driver], sizes)(swept[driver]) - swept[output]
    assert len(branches) == 2 and np.abs(np.exp(1j * gaps) - 1).max(axis=1).min() < 1e-8


def test_the_order_of_the_branches():
    first, second = k.slider_crank().law(theta, phi).branches
    assert first == -sp.asin(e * sp.sin(theta) / L) and second == sp.pi - first
    first, second = k.slider_crank().law(lam, theta).branches
    assert first.func is sp.acos and second == -first


def test_guards():
    crank = k.slider_crank()
    for call, words in [
        (lambda: crank.law(theta, theta), "même variable"),
        (lambda: crank.law(theta, psi), "« ψ ».*parmi"),
        (lambda: crank.law("theta", lam), "sans guillemets"),
        (lambda: k.bennett(stretch=2).law(theta, phi), "ne commande pas"),
    ]:
        with pytest.raises(MecaError, match=words):
            call()
