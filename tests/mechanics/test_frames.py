import pytest
import sympy as sp
from sympy.physics.vector import ReferenceFrame

import meca
from meca.symbolic.zero_test import is_zero

R = meca.parameters("R")
theta, phi, lam = meca.variables("theta phi lambda")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R2 = R1.rotated("2", phi, R1.z, at=R1.point("A", R * R1.x))


def test_results_stay_in_mixed_bases():
    slider = R2.translated("3", lam * R2.x)
    assert meca.latex(meca.velocity(slider.origin, slider, R0)) == (
        r"\dot{\lambda}\,\vec{x}_{2} + \lambda (\dot{\varphi} + \dot{\theta})\,\vec{y}_{2}"
        r" + R\,\dot{\theta}\,\vec{y}_{1}"
    )


def test_bases_that_undo_each_other_cancel():
    assert meca.tidy(R1.x - sp.cos(theta) * R0.x - sp.sin(theta) * R0.y + R2.z - R0.z) == 0


def test_a_frame_may_turn_about_a_slanted_axis():
    turned = R0.rotated("4", 2 * sp.pi / 3, R0.x + R0.y + R0.z)
    assert meca.express(turned.x, R0) == R0.y


def test_sympy_makes_frames_that_meca_can_use():
    top = R2.orientnew("5", "Axis", (lam, R2.x))
    assert meca.velocity(top.origin, top, R0) == R * theta.diff(meca.t) * R1.y


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: R0.point("A", R), "vecteur, pas un scalaire"),
        (lambda: R0.point("A", float("nan") * R0.x), "NaN"),
        (lambda: R0.point("", R0.x), "texte non vide"),
        (lambda: R0.rotated("1", R0.z, theta), "scalaire, pas un vecteur"),
        (lambda: R0.rotated("1", theta, 0 * R0.z), "vecteur nul"),
        (lambda: R0.rotated("1", phi, R1.x), "pas fixe dans le repère 0"),
        (lambda: meca.Frame("0", axes="xy"), "trois lettres"),
        (lambda: meca.velocity(meca.Frame("9", origin="K").origin, R1, R0), "ne relie O à K"),
        (lambda: meca.express(meca.Frame("9").x, R0), "base 9 à la base 0"),
        (lambda: meca.angular_velocity(meca.Frame("9"), R0), "base 9 à la base 0"),
        (lambda: meca.velocity(R0.x, R1, R0), "point, pas un vecteur"),
        (lambda: meca.velocity(R0.origin, "1", R0), "repère ou un solide"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


@pytest.mark.parametrize("components", [(0, 0, 1), (0, -2, 0), (1, 2, 2), (1, -1, 0)])
def test_a_turned_frame_and_a_point_are_those_that_sympy_makes(components):
    theta, R0 = meca.variables("theta"), meca.Frame("0")
    x, y, z = components
    axis = x * R0.x + y * R0.y + z * R0.z
    ours, theirs = R0.rotated("1", 2 * theta, axis), ReferenceFrame("S")
    theirs.orient_axis(R0, axis, 2 * theta)
    assert all(map(is_zero, ours.dcm(theirs) - sp.eye(3)))
    for gap in (R0.ang_vel_in(ours) + theirs.ang_vel_in(R0), ours.ang_vel_in(theirs)):
        assert all(map(is_zero, gap.to_matrix(R0)))
    point = ours.point("A", axis + ours.x)
    assert point.pos_from(R0.origin) == -R0.origin.pos_from(point) == axis + ours.x
