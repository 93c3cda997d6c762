"""Labels against the ink that is painted."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.transforms import Bbox

import meca
from meca.figures.render.layers import layers
from meca.figures.render.painting import as_path
from meca.figures.render.strokes import strokes

SCENE = meca.Scene((-2, 2), (-1, 1))


def ink(stroke, phase):
    """Round the letters' control points, which hold their curves."""
    paths = [as_path(part.shape) for part in layers(stroke, phase)]
    points = np.vstack([path.vertices[path.codes != path.CLOSEPOLY] for path in paths])
    return Bbox([points.min(axis=0), points.max(axis=0)])


def inks(figure, phase=0):
    return [ink(stroke, phase) for stroke in figure._picture.strokes if stroke.kind == "text"]


def are_apart(boxes):
    return not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(5))
def test_a_crowd_of_labels_spreads_out(seed):
    places = np.random.default_rng(seed).normal(0, 0.08, (12, 2))
    marks = [SCENE.point(place, rf"$\vec{{F}}_{{{k}}}$") for k, place in enumerate(places)]
    marks.append(SCENE.text(0j, "deux\nlignes", value=12.5, unit="N"))
    assert are_apart(inks(meca.LiveFigure(lambda: marks, SCENE, alt="")))


def test_a_moving_label_glides_round_a_still_one_and_comes_back():
    def draw(phase, still):
        yield SCENE.point((0.5 * np.cos(2 * np.pi * phase), 0), "mobile")
        yield SCENE.point((0, still), "fixe")

    figure = meca.LiveFigure(draw, SCENE, [meca.Slider("still", 0, 1, 0.8)], period=1, alt="")
    free = figure._picture.strokes[2].points
    figure.update(still=0)
    moving, still = figure._picture.strokes[2:]
    detour = (moving.points - free)[:, 0]
    assert len(still.points) == 1 and not detour[0].any() and not detour[-1].any()
    assert np.linalg.norm(np.diff(detour, axis=0), axis=1).max() < 4
    assert all(are_apart(inks(figure, phase)) for phase in np.linspace(0, 1, 49))


@pytest.mark.parametrize("size", [3, 8, 14])
@pytest.mark.parametrize("side", ["n", "ne", "e", "sw", "c"])
def test_a_label_uncovers_another_handle_and_stays_by_its_own(side, size):
    def draw(x, y):
        yield SCENE.point((x, y), size=6, drag=("x", "y"))
        yield SCENE.point(0j, "$G_2$", side=side, size=size, drag="x")

    controls = [meca.Slider("x", -2, 2, 1.5), meca.Slider("y", -1, 1, 0)]
    figure = meca.LiveFigure(draw, SCENE, controls, alt="")
    view, (free,) = figure._picture.views[0], inks(figure)
    (alone,) = strokes(figure._marks[1], view, 0, 1)[1:]
    assert np.array_equal(figure._picture.strokes[-1].points, alone.points)
    middle = free.get_points().mean(axis=0)
    x, y = view.units(middle)
    figure.update(x=x, y=y)
    assert are_apart([*inks(figure), Bbox([middle - 5, middle + 5])])


def test_a_label_at_the_edge_stays_on_the_page_and_a_free_one_stays_put():
    marks = [SCENE.point((2.38, 0.98), "au bord"), SCENE.text(0j, "libre"), SCENE.text(0j, "libre")]
    figure = meca.LiveFigure(lambda: marks, SCENE, alt="")
    edge = inks(figure)[0]
    assert edge.x1 <= 960 and edge.y0 >= 0
    assert [s.points.tolist() for s in figure._picture.strokes[2:]] == [[[[480, 200]]]] * 2
