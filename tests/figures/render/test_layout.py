"""A figure on a page narrower than its own."""

from itertools import combinations

import numpy as np
import pytest

import meca
from meca.figures.figure_state import FigureState
from meca.figures.render.backgrounds import background
from meca.figures.render.layers import Words, layers

WORDS = r"Effort que le palier $\vec{F}_A + \vec{F}_B$ exerce sur le rotor quand il tourne"


def figure_of(title=""):
    scene = meca.Scene((-1, 1), (-1, 1), title=title)
    plots = [meca.Plot("$t$ (s)", name) for name in "ab"]

    def draw(x):
        yield scene.point((x, 0), "$P$", drag="x"), scene.text(0.5j, "petit", size=6)
        yield [plot.curve([0, 1], [0, x]) for plot in plots]
        yield meca.readout(f"{title} :", x, "N"), meca.readout("État :", title or "calme")

    return meca.LiveFigure(draw, [scene, plots], [meca.Slider("x", -1, 1, 0, step=0.01)], alt="")


@pytest.mark.parametrize("width, rows", [(950, 1), (800, 1), (640, 2), (420, 2), (320, 2)])
def test_panels_share_the_page_and_no_word_leaves_it(width, rows):
    figure = figure_of(WORDS)
    figure._act([{"width": width}])
    picture = figure._picture
    scene, above, below = cells = [view.cell for view in picture.views]
    assert picture.size.width == width and (above.top > scene.top) == (rows > 1)
    assert below.top == above.top + above.height and below.left == above.left
    for a, b in combinations(cells, 2):
        assert a.left + a.width <= b.left + 1e-6 or a.top + a.height <= b.top
    found = [layer for stroke in picture.strokes for layer in layers(stroke, 0)]
    found += background(picture.size, picture.backdrop)
    words = [shape for shape, *_ in found if isinstance(shape, Words) and not shape.up]
    assert all(w.x >= 0 and w.x + w.size * w.glyph.width <= width + 1 for w in words)
    assert min(w.size for w in words) == 15


def test_a_width_keeps_the_values_and_a_wide_page_gives_the_first_picture_back():
    figure = figure_of()
    figure.update(x=0.5)
    before = figure.svg()
    figure._act([{"width": 400}])
    assert figure.values == {"x": 0.5} and figure.svg() != before
    figure._act([{"width": 960}])
    assert figure.svg() == before


def test_a_handle_is_dragged_on_the_narrow_page():
    figure = figure_of()
    figure._act([{"width": 400}])
    (handle,) = figure._picture.handles
    hand = handle.view.pixels(np.array([-0.4, 0]))
    figure._act([{"drag": handle.name, "to": hand, "phase": 0}])
    assert figure.values["x"] == pytest.approx(-0.4, abs=0.011)


def test_a_narrow_diagram_gives_up_its_blank_margins_first():
    scene = meca.Scene((-10, 10), (-1.2, 1.2))
    figure = FigureState(lambda: scene.circle(0j, 1), scene, alt="", height=120)
    wide, narrow = figure._picture.views[0], figure._drawing_for(390).views[0]
    assert narrow.zoom[0] >= wide.zoom[0] and narrow.xlim[0] < -1 < 1 < narrow.xlim[1]
