"""A handle finds its sliders' values from where the hand is."""

import numpy as np
import pytest

import meca

SCENE, SPACE = meca.Scene((-2, 2), (-2, 2)), meca.Scene3D((-2, 2), (-2, 2))
PLOT = meca.Plot("x", "y", xlim=(0, 2), ylim=(0, 1))
ANGLE, RADIUS = meca.Slider("a", 0, 360, 10, unit="°"), meca.Slider("r", 0, 2, 0)
X, Y = meca.Slider("x", 0, 2, 1), meca.Slider("y", -1, 9, 0.5, step=0.01)


def figure_of(draw, panel, *controls, **options):
    return meca.LiveFigure(draw, panel, controls, si=True, alt="", **options)


def drag(figure, *places, phase=0):
    """The values once the hand has gone through places, given in the panel's units."""
    for place in places:
        [handle] = figure._picture.handles
        view = handle.view
        flat = view.camera.sees(np.array(place))[:2] if view.camera else [place.real, place.imag]
        to = view.pixels(np.array(flat)).tolist()
        figure._act([{"drag": handle.name, "to": to, "phase": phase}])
    assert not figure._message
    return figure.values


@pytest.mark.parametrize("distance", [0.3, 1, 1.9])
@pytest.mark.parametrize("degrees", [12, 100, 190, 350])
def test_an_angle_follows_a_hand_off_its_circle_and_across_zero(degrees, distance):
    figure = figure_of(lambda a: SCENE.point(meca.polar(1, a), drag="a"), SCENE, ANGLE)
    found = drag(figure, meca.polar(distance, np.radians(degrees)))["a"]
    assert found == pytest.approx(degrees, abs=max(1, 1.5 / distance))


def test_a_smooth_move_costs_about_one_call():
    calls = []

    def draw(a):
        calls.append(a)
        return SCENE.point(meca.polar(1, a), drag="a")

    found = drag(figure_of(draw, SCENE, ANGLE), *meca.polar(1.05, np.radians(range(10, 310, 5))))
    assert found == {"a": 305} and len(calls) < 1.5 * 60


def test_two_sliders_leave_the_centre_where_the_angle_does_nothing_and_stop_at_their_ends():
    figure = figure_of(
        lambda r, a: SCENE.arrow(0j, meca.polar(r, a), drag=("r", "a")), SCENE, RADIUS, ANGLE
    )
    assert drag(figure, -0.3j, -0.6j, -1j) == pytest.approx({"r": 1, "a": 270}, abs=0.011)
    assert drag(figure, -3 + 0j) == {"r": 2, "a": 180}


def test_a_point_in_space_is_dragged_in_its_plane_from_any_side():
    figure = figure_of(lambda x, y: SPACE.point((x, y, 1), drag=("x", "y")), SPACE, X, Y)
    figure._act([{"turn": 0, "to": [200, -40]}])
    assert drag(figure, (0.3, -0.8, 1)) == pytest.approx({"x": 0.3, "y": -0.8}, abs=0.011)


def test_a_moving_handle_is_held_at_the_instant_shown():
    def draw(phase, a):
        return SCENE.pen(1, angle=2 * np.pi * phase).point(meca.polar(1, a), drag="a")

    assert drag(figure_of(draw, SCENE, ANGLE, period=1), -1 + 0j, phase=0.25) == {"a": 90}


def test_a_plot_keeps_its_frame_until_the_handle_is_let_go():
    figure = figure_of(lambda y: PLOT.point((1, y), drag="y"), PLOT, Y)
    assert drag(figure, 1 + 1.1j, 1 + 1.2j) == {"y": 1.2}
    assert figure._picture.views[0].ylim == (0, 1)
    figure._act([{"release": True}])
    assert figure._picture.views[0].ylim == (0, 2)


def test_a_cursor_ignores_the_height_of_the_hand():
    assert drag(figure_of(lambda x: PLOT.cursor(x, drag="x"), PLOT, X), 0.4 - 5j) == {"x": 0.4}


def test_a_handle_stops_where_the_figure_cannot_be_drawn():
    def draw(x):
        if x > 1.5:
            raise meca.MecaError("Trop loin.")
        return SCENE.point((x, 0), drag="x")

    assert 1.4 < drag(figure_of(draw, SCENE, X), 1.9 + 0j)["x"] <= 1.5


@pytest.mark.parametrize(
    ("names", "message"),
    [("z", "Ses curseurs : x"), ("phase", "Avec period"), (["x"] * 2, "un ou deux"), (3, "un ou")],
)
def test_bad_names(names, message):
    with pytest.raises(meca.MecaError, match=message):
        figure_of(lambda x: SCENE.point((x, 0), drag=names), SCENE, X).png()
