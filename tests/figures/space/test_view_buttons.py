"""The buttons that look along a scene's axes."""

from itertools import permutations

import numpy as np
import pytest

import meca
from meca.figures.camera import Camera
from meca.figures.render.encoding import panel_setup


def buttons(names, axis):
    """By letter, the unit vector that points at the reader once that button is pressed."""
    scene = meca.RotorScene((-1, 1), 0.5, axis=axis, names=names)
    [view] = meca.LiveFigure(lambda: scene.rotor(0), [scene], [], alt="Un arbre.")._picture.views
    return {name: Camera(view.camera.up, *to).rows[2] for name, to in panel_setup(view)["axes"]}


@pytest.mark.parametrize("axis", ["vertical", "horizontal"])
@pytest.mark.parametrize("names", ["".join(p) for p in permutations("xyz ", 3) if " " in p])
def test_two_named_axes_give_the_third_of_a_right_handed_basis(names, axis):
    found = buttons(names, axis)
    assert list(found) == ["x", "y", "z"]
    assert np.cross(found["x"], found["y"]) == pytest.approx(found["z"])
    for name, unit in zip(names, np.eye(3), strict=True):
        assert name == " " or found[name] == pytest.approx(unit)


def test_an_axis_whose_name_is_unknown_has_no_button():
    assert list(buttons(" vu", "horizontal")) == ["v", "u"]
