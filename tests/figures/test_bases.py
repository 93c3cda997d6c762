import numpy as np
import pytest
import sympy as sp

import meca
from meca import Frame, MecaError
from meca.figures.bases import figure_marks, grouped_turns
from meca.figures.lettering import SolidColours

psi, theta, phi = meca.variables("psi theta phi")
R0 = Frame("0")


@pytest.mark.parametrize("angle", [theta, -theta, theta - psi, theta + sp.pi / 2, sp.pi / 6])
@pytest.mark.parametrize("axis", "xyz")
def test_the_angle_and_the_axis_are_read_from_the_frame(angle, axis):
    [[turn]] = grouped_turns([R0.rotated("1", angle, getattr(R0, axis))])
    assert ("xyz"[turn.axis], turn.angle) == (axis, angle)


def test_a_reversed_axis_gives_the_opposite_angle():
    assert grouped_turns([R0.rotated("1", theta, -R0.y)])[0][0].angle == -theta


@pytest.mark.parametrize("axis", "xyz")
def test_projections_read_on_the_figure_are_the_true_ones(axis):
    R1 = R0.rotated("1", theta, getattr(R0, axis))
    marks = figure_marks(meca.Scene((-1, 1), (-1, 1)), grouped_turns([R1])[0], SolidColours(R0))
    units = {f"${meca.latex(u)}$": u for R in (R0, R1) for u in (R.x, R.y, R.z)}
    drawn = [(units[m.label], m.points[0, 1]) for m in marks if m.kind == "arrow" and m.label]
    assert len(drawn) == 4
    for u, tip in drawn:
        for v, other in drawn:
            assert float(u.dot(v).subs(theta, np.radians(20))) == pytest.approx(tip @ other)
    assert drawn[0][0].cross(drawn[1][0]) == getattr(R0, axis)  # towards the reader


def test_turns_about_one_axis_share_a_figure_and_those_between_are_added():
    R1 = R0.rotated("1", psi, R0.z)
    R2 = R1.rotated("2", theta, R1.z)
    R3 = R2.rotated("3", phi, R2.x)
    assert [[t.angle for t in f] for f in grouped_turns([R0, R3])] == [[psi, theta], [phi]]
    assert [[t.angle for t in f] for f in grouped_turns([R3])] == [[phi]]


def test_guards():
    with pytest.raises(MecaError, match="aucune rotation"):
        meca.plane_figures(R0, R0.translated("1", R0.x))
    with pytest.raises(MecaError, match="intermédiaire"):
        meca.plane_figures(R0.rotated("1", theta, R0.x + R0.y))
    with pytest.raises(MecaError, match="doit être un repère"):
        meca.plane_figures(R0.x)
