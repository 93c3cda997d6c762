"""What hides what, read from the pixels and checked by casting rays."""

import io

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import meca
from meca import colours

SPACE = meca.Scene3D((-2, 2), (-2, 2))
EYES = [(30, 20), (140, -35), (-100, 60), (0, 0), (-90, 90), (200, 5)]
ALONG = np.linspace(1e-3, 8, 4000)[:, None]


def seen_from(eye, *marks):
    figure = meca.LiveFigure(lambda: marks, SPACE, alt="")
    figure._act([{"turn": 0, "to": eye}])
    view, image = figure._picture.views[0], Image.open(io.BytesIO(figure.png())).convert("RGB")

    def colour(point):
        pixel = 1.5 * view.pixels(view.camera.sees(np.array(point, float))[:2])
        return np.array(image.getpixel(tuple(pixel.astype(int).tolist()))) / 255

    return colour, view.camera.rows


def in_cylinder(p, grown):
    return (np.hypot(p[:, 0], p[:, 1]) < 1 + grown) & (abs(p[:, 2]) < 0.4 + grown)


def in_ball(p, grown):
    return np.linalg.norm(p, axis=1) < 1 + grown


def in_bracket(p, grown):
    x, y, z = p.T
    hollow = (x > grown) & (y > grown)
    return (abs(z) < 2e-3) & (np.maximum(abs(x), abs(y)) < 1 + grown) & ~hollow


BRACKET = ([-1, 1, 1, 0, 0, -1], [-1, -1, 0, 0, 1, 1], 0)
SOLIDS = {
    in_cylinder: SPACE.cylinder((0, 0, -0.4), (0, 0, 0.4), 1),
    in_ball: SPACE.circle((0, 0, 0), 1, opaque=True),
    in_bracket: SPACE.polygon(BRACKET, opaque=True),
}


@pytest.mark.parametrize("inside", SOLIDS)
@pytest.mark.parametrize("eye", EYES)
def test_a_line_shows_where_no_ray_to_the_eye_meets_the_solid(eye, inside):
    start, end = np.array([-1.3, 0.9, -1.2]), np.array([1.1, 0.1, 1.3])
    line = SPACE.line(start, end, colour=colours.red, width=5)
    colour, rows = seen_from(eye, *[line, SOLIDS[inside]][:: 1 if eye[0] > 0 else -1])
    checked = 0
    for point in np.linspace(start, end, 40):
        surely, maybe = (inside(point + ALONG * rows[2], grown).any() for grown in (-0.09, 0.09))
        if surely == maybe and not (inside is in_bracket and abs(point[2]) < 0.09):
            assert np.allclose(colour(point), to_rgb(colours.red), atol=0.1) != surely, point
            checked += 1
    assert checked > 20


def is_red(colour):
    return colour[0] > colour[2] + 0.03


@pytest.mark.parametrize("eye", [(a, e) for a in (0, 180) for e in (35, -35)])
def test_a_stud_near_the_rim_of_a_wide_disc_shows_from_its_own_side_only(eye):
    stud = SPACE.cylinder((1.2, 0, 0.05), (1.2, 0, 0.15), 0.15, colour=colours.red)
    colour, _ = seen_from(eye, stud, SPACE.cylinder((0, 0, -0.05), (0, 0, 0.05), 1.8))
    assert is_red(colour((1.2, 0, 0.15))) == (eye[1] > 0)


@pytest.mark.parametrize("side", [1, -1])
def test_a_shaft_through_a_disc_is_in_front_on_one_side_and_behind_on_the_other(side):
    shaft = SPACE.cylinder((0, 0, -1.5), (0, 0, 1.5), 0.15, colour=colours.red)
    colour, _ = seen_from((0, 40 * side), shaft, SPACE.cylinder((0, 0, -0.1), (0, 0, 0.1), 1.5))
    assert is_red(colour((0, 0, 0.6 * side))) and not is_red(colour((0, 0, -0.6 * side)))


def test_the_order_changes_during_play():
    def draw(phase):
        moon = meca.polar(1.5, 2 * np.pi * phase, 0)
        yield scene.circle(moon, 0.3, colour=colours.red, opaque=True)
        yield scene.circle((0, 0, 0), 1, opaque=True)

    scene = meca.Scene3D((-2, 2), (-2, 2), azimuth=0, elevation=0)
    for start in (0, 0.5):
        png = meca.LiveFigure(draw, scene, period=1, start=start, alt="").png()
        middle = np.array(Image.open(io.BytesIO(png)).convert("RGB").getpixel((720, 300))) / 255
        assert is_red(middle) == (start == 0)


def test_a_hidden_dot_shows_faintly():
    dot = SPACE.point((0, 0, -0.4), colour=colours.ink, size=8)
    above, below = (seen_from((0, e), dot, SOLIDS[in_cylinder])[0]((0, 0, -0.4)) for e in (60, -60))
    assert below.max() < 0.15 and 0.4 < above.max() < 0.8


@pytest.mark.parametrize("eye", EYES)
def test_a_turned_view_keeps_everything_in_sight(eye):
    scene = meca.Scene3D((-0.5, 0.5), (-0.5, 0.5), azimuth=0, elevation=0)
    figure = meca.LiveFigure(lambda: scene.line((9, 0, 0), (-3, 0.2, 0.2)), scene, alt="")
    figure._act([{"turn": 0, "to": eye}])
    points = figure._picture.strokes[0].points[0]
    assert (points > 0).all() and (points < (960, 400)).all()
