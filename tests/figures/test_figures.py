import io
import json

import numpy as np
import pytest
import resvg_py
import sympy as sp
from PIL import Image

import meca
from meca.figures.render import scales
from meca.figures.render.canvas import CanvasView


def line_figure(**options):
    plot = meca.Plot("x", "y", xlim=(0, 1), **options)

    def draw(a):
        return [plot.curve([0, 1], [0, a]), meca.readout("Inverse :", 1 / a)]

    controls = [meca.Slider("a", 0, 1000, 8)]
    presets = {"double": lambda values: {"a": 2 * values["a"]}, "un": {"a": 1}}
    return meca.LiveFigure(draw, [plot], controls, presets=presets, alt="Une droite")


def test_scales_hold_until_the_data_leave_or_become_too_small():
    figure, seen = line_figure(), []
    for a in (8, 10, 3, 11, 19, 4, 2, 900):
        figure.update(a=a)
        seen.append(figure._picture.views[0].ylim[1])
    assert seen == [10, 10, 10, 20, 20, 20, 2, 1000]


def test_given_limits_are_the_smallest_frame():
    figure = line_figure(ylim=(-50, 50))
    for a, expected in ((0.001, (-50, 50)), (120, (-50, 200)), (30, (-50, 50))):
        figure.update(a=a)
        assert figure._picture.views[0].ylim == expected
    fixed = line_figure(ylim=(0, 1), rescale=False)
    assert fixed._picture.views[0].ylim == (0, 1)


@pytest.mark.parametrize("seed", range(20))
def test_a_frame_always_holds_its_data(seed):
    draw, frame = np.random.default_rng(seed), None
    smallest = [None, (-1.0, 1.0), (2.0, 5.0), (-8.0, -3.0)][seed % 4]
    for _ in range(30):
        data = (draw.normal(size=4) + draw.normal()) * 10 ** draw.uniform(-4, 6)
        frame = scales.frame_for(data, smallest, frame)
        assert frame[0] <= data.min() and data.max() <= frame[1]


def test_a_scaled_arrow_is_proportional_to_its_value_and_points_the_right_way():
    scene = meca.Scene((-1, 1), (-1, 1), scales={"N": 100})
    figure = meca.LiveFigure(
        lambda F: scene.arrow((0, 0), (0, F), unit="N"),
        scene,
        [meca.Slider("F", 0, 99, 20)],
        alt="",
    )
    short = np.diff(figure._picture.strokes[0].points[0], axis=0)[0]
    figure.update(F=80)
    arrow, bar, legend = figure._picture.strokes
    assert np.diff(arrow.points[0], axis=0)[0] == pytest.approx(4 * short) and short[1] < 0
    assert legend.label == "50 N"
    assert np.ptp(bar.points[..., 0]) == pytest.approx(-short[1] * 50 / 20)


@pytest.mark.parametrize("up", "xyz")
def test_space_is_seen_right_handed_with_the_chosen_axis_up(up):
    scene = meca.Scene3D((-1, 1), (-1, 1), up=up)
    upward, after, last = (
        scene.point(np.roll([1, 0, 0], "xyz".index(up) + k)).points[0, 0] for k in range(3)
    )
    assert upward[0] == pytest.approx(0) and upward[1] > 0
    assert np.linalg.det([after, last]) > 0  # seen from above, the turn is anticlockwise


def test_the_still_shows_a_rigid_shape_where_it_was_carried():
    scene = meca.Scene((-4.8, 4.8), (-2, 2))

    def draw(phase):
        return scene.polygon(
            ([0, 1, 1, 0], [0, 0, 0.2, 0.2]), at=(4 * phase, 0), angle=np.pi * phase, fill=1
        )

    png = meca.LiveFigure(draw, scene, period=1, start=0.5, alt="").png()
    rows, columns = np.nonzero(np.asarray(Image.open(io.BytesIO(png)).convert("L")) < 200)
    box = np.array([columns.min(), columns.max(), rows.min(), rows.max()]) / 1.5
    assert box == pytest.approx([660, 680, 100, 200], abs=2)


def test_infinities_and_nan_leave_gaps():
    plot = meca.Plot("x", "y")
    figure = meca.LiveFigure(
        lambda: plot.curve(range(5), [1, np.inf, 2, np.nan, -np.inf]), plot, alt=""
    )
    assert np.isnan(figure._picture.strokes[0].points[0, :, 0]).tolist() == [0, 1, 0, 1, 1]
    assert figure._picture.views[0].ylim == (0, 2)


def test_a_failure_is_kept_until_the_next_valid_value():
    figure = line_figure()
    with pytest.raises(ZeroDivisionError):
        figure.update(a=0)
    assert "ne peut pas être calculée" in figure._message
    figure._act([{"preset": "un"}, {"preset": "double"}])
    assert (figure._message, figure.values) == ("", {"a": 2})
    figure._act([{"set": {"a": 600}}, {"preset": "double"}])
    assert "Restez entre 0 et 1000" in figure._message and figure.values == {"a": 600}


def test_a_later_cell_may_reuse_the_names_that_a_figure_reads():
    cell = {"meca": meca, "gain": 3}
    source = """
def scaled(a): return gain * a
plot = meca.Plot("x", "y")
figure = meca.LiveFigure(
    lambda a: [plot.curve([0], [0]), meca.readout("", scaled(a))],
    plot, [meca.Slider("a", 0, 9, 1)], alt="")
gain = scaled = plot = None
"""
    exec(source, cell)
    cell["figure"].update(a=2)
    assert cell["figure"]._picture.strokes[-1].texts == ("6",)


def test_explore_plots_the_expression():
    a, E = meca.parameters("lambda E")
    figure = meca.explore(E * sp.sqrt(a - meca.t), (meca.t, 0, 6), {a: (0, 9, 4, "s")})
    view, curve = figure._picture.views[0], figure._picture.strokes[0].points[0]
    assert curve[0] == pytest.approx(view.pixels(np.array([0, 2])))
    assert np.isnan(curve[401:]).all() and np.isfinite(curve[:400]).all()


def test_the_simple_view_follows_its_sliders_and_releases_its_widgets():
    from ipywidgets.widgets.widget import _instances

    from meca.figures.render.simple import SimpleView

    before, figure = len(_instances), line_figure()
    view = SimpleView(figure)
    first = bytes(view._image.value)
    view._inputs["a"].value = 5
    assert figure.values == {"a": 5} and bytes(view._image.value) != first
    view._inputs["a"].value = 0
    assert "ZeroDivisionError" in view._message.value
    view.close()
    assert len(_instances) == before


def test_a_value_rounded_just_past_the_end_of_a_slider_is_that_end():
    figure = meca.LiveFigure(lambda a: [], SCENE, [meca.Slider("a", -0.7, 0.7, 0)], alt="")
    for sign in (1, -1):
        figure.update(a=sign * 7 * 0.1)
        assert figure.values == {"a": sign * 0.7}
        with pytest.raises(meca.MecaError, match="Restez entre"):
            figure.update(a=sign * 0.700001)


SCENE = meca.Scene((0, 1), (0, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: meca.Slider("a", 1, 0, 0), "un maximum plus grand"),
        (lambda: meca.Slider("a", 0, 1, float("nan")), "Restez entre"),
        (lambda: meca.Slider("une masse", 0, 1, 0), "ne peut pas nommer"),
        (lambda: meca.Choice("a", "oui"), "liste de textes"),
        (lambda: meca.Plot("x", "y", ylim=(1, 0)), "dans cet ordre"),
        (lambda: meca.Scene(None, None), "ses limites"),
        (lambda: meca.Scene3D((0, 1), (0, 1), up="w"), "axe vertical"),
        (lambda: meca.RotorScene((0, 1), 1, axis="couché"), "horizontal"),
        (lambda: SCENE.point((meca.t, 0)), "meca.numeric"),
        (lambda: SCENE.line((0, 0), (1, 1), dash="_"), "Choisissez"),
        (lambda: meca.diagram(SCENE.point((0, 0), "A", side="haut"), alt=""), "Choisissez"),
        (lambda: meca.diagram(SCENE.point((0, 0), colour="bleu"), alt=""), "couleur"),
        (lambda: meca.diagram(SCENE.text((0, 0), r"$\oops$"), alt=""), "ne sait pas écrire"),
        (lambda: meca.diagram(SCENE.point(([0, 1], 0)), alt=""), "2 positions"),
        (lambda: meca.diagram(3, alt=""), "se compose de tracés"),
        (lambda: meca.LiveFigure(list, [3], alt=""), "Les panneaux"),
        (lambda: meca.LiveFigure(SCENE, list, alt=""), "Écrivez LiveFigure"),
        (lambda: meca.LiveFigure(list, SCENE, period=0, alt=""), "period > 0"),
        (lambda: meca.LiveFigure(list, SCENE, [meca.Choice("a", ["b"])] * 2, alt=""), "même nom"),
        (
            lambda: meca.LiveFigure(lambda: SCENE.point(0j), meca.Plot("", ""), alt="").png(),
            "absent",
        ),
        (lambda: line_figure().update(b=1), "Ses réglages : a"),
        (lambda: meca.explore(meca.t, meca.t), "L'abscisse"),
        (lambda: meca.explore(meca.t, (meca.t, 0, 1), {"a": (0, 1)}), "Un curseur"),
        (lambda: meca.init_notebook(figures="vite"), "Choisissez canvas"),
        (lambda: meca.show("F", float("nan"), unit="N"), "vaut nan"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


def test_a_dimension_points_at_both_ends_and_is_named_in_the_middle():
    flat = meca.Scene((0, 4), (0, 4)).dimension((1, 1), (3, 2), "$L$")
    assert [mark.points.tolist() for mark in flat] == [
        [[[2, 1.5], [1, 1]]],
        [[[2, 1.5], [3, 2]]],
        [[[2, 1.5]]],
    ]
    space = meca.Scene3D((0, 4), (0, 4), azimuth=0, elevation=0)
    for ours, plane in zip(space.dimension((9, 1, 1), (5, 3, 2), "$L$"), flat, strict=True):
        assert ours.points == pytest.approx(plane.points)


def test_numpy_scalars_in_a_style_reach_the_browser():
    mark = SCENE.circle(0j, 1, width=np.array(3), fill=np.float32(0.5), opaque=np.True_)
    view = CanvasView(meca.LiveFigure(lambda: mark, SCENE, height=np.int64(300), alt=""))
    [stroke] = json.loads(view.frame["json"])["strokes"]
    view.close()
    assert (stroke["width"], stroke["fill"], stroke["opaque"]) == (3, 0.5, True)


def test_the_svg_and_the_png_are_one_picture():
    scene, plot = meca.Scene((-1, 1), (-1, 1), title="Roue"), meca.Plot("$t$ (s)", "Force (N)")

    def draw():
        yield scene.circle(0j, 1.4, fill=0.3), scene.point(0.5j, "$G_1$", hollow=True)
        yield scene.arrow(0j, (0.7, 0.2), r"$\vec{\Omega}$"), scene.ground((-1, -0.5), (1, -0.5))
        yield plot.curve([0, 1, np.nan, 2, 3], [0, 2, 0, 1, 3], dash="--", label=r"$\frac{a}{b}$")
        yield plot.dots([1, 2], [1, 2], size=6), meca.readout("Norme :", 12.5, "N")

    figure = meca.LiveFigure(draw, [scene, plot], alt="")
    traced = bytes(resvg_py.svg_to_bytes(svg_string=figure.svg().decode()))
    svg, png = (
        np.asarray(Image.open(io.BytesIO(data)).convert("L").resize((240, 110)), float)
        for data in (traced, figure.png())
    )
    assert png.std() > 15 and np.abs(svg - png).max() < 45
