"""The buttons that look along a scene's axes."""

import meca
from meca.display.render.encoding import panel_setup


def test_an_axis_without_a_name_has_no_button():
    scene = meca.RotorScene((-1, 1), 0.5, axis="horizontal", names=" yx")
    figure = meca.LiveFigure(lambda: scene.rotor(0), [scene], [], alt="Un arbre.")
    [view] = figure._picture.views
    assert [name for name, _ in panel_setup(view)["axes"]] == ["y", "x"]
