"""The named moves, against the long way of writing them; and what a figure saves or reports."""

import csv
import io

import numpy as np
import pint
import pytest

import meca
from meca import colours
from meca.figures.idle_controls import idle_controls
from meca.figures.marks import each_mark
from meca.units import si_size

SCENE, SPACE = meca.Scene((-3, 3), (-3, 3)), meca.Scene3D((-3, 3), (-3, 3))
UNITS = {"°": "deg", "tr/min": "rpm", "g·m²": "g*m**2", "km/h": "km/h", "km⁻¹": "1/km"}
UNITS |= {"kg·mm²": "kg*mm**2", "m/s^2": "m/s**2", "N/(mm·s)": "N/mm/s", "daN.m": "daN*m"}


def test_si_sizes_are_pints():
    registry = pint.get_application_registry()
    expected = [registry(unit).to_base_units().magnitude for unit in UNITS.values()]
    assert [si_size(unit) for unit in UNITS] == pytest.approx(expected)


def test_si_reaches_the_function_alone():
    seen, slider = [], meca.Slider("m", 0, 50, 20, unit="g")
    figure = meca.LiveFigure(lambda m: seen.append(m), SCENE, [slider], si=True, alt="")
    figure.update(m=5)
    assert seen == [0.02, 0.005] and figure.values == {"m": 5}
    with pytest.raises(meca.MecaError, match="coudées"):
        meca.LiveFigure(list, SCENE, [meca.Slider("m", 0, 5, 2, unit="coudées")], si=True, alt="")


def png(draw, panel, **options):
    return meca.LiveFigure(draw, panel, period=1, start=0.25, alt="", **options).png()


def test_a_pen_draws_in_the_basis_and_colour_of_its_solid():
    def short(phase):
        pen = SCENE.pen(2, at=(1, 0), angle=2 * np.pi * phase)
        yield pen.rectangle((1, 0), 2, 0.5), pen.axis(0j, (2.5, 0), "x_2"), pen.guide(0j, 1j)

    def long(phase):
        yield SCENE.rectangle((1, 1), 2, 0.5, angle=np.pi / 2, colour=colours.red)
        yield SCENE.arrow((1, 0), (0, 2.5), r"$\vec{x}_2$", colour=colours.red, width=1.6)
        yield SCENE.line((1, 0), 0j, colour=colours.red, width=1.3, dash=":")

    assert png(short, SCENE) == png(long, SCENE)


def test_names_take_the_colours_of_their_solids():
    places = {"2 bielle": 1j, "$A$": (2, 0), "30°": -1j, "0": 0j}
    tints = colours.red, colours.ink, colours.ink, colours.grey
    long = [
        SCENE.text(P, name, colour=c) for (name, P), c in zip(places.items(), tints, strict=True)
    ]
    assert png(lambda _: SCENE.texts(places), SCENE) == png(lambda _: long, SCENE)
    assert {mark.colour for mark in SCENE.pen(1).texts(places)} == {colours.blue}
    for wrong in ([("A", 0j)], {0j: "A"}):
        with pytest.raises(meca.MecaError, match="noms et leurs positions"):
            SCENE.texts(wrong)


def test_an_arc_shows_where_it_is_counted_from():
    ray, *_ = SCENE.arc((1, 0), 0.5, np.array([0, np.pi / 2]), 2, guide=2)
    assert ray.dash == ":" and ray.points == pytest.approx(
        np.array([[(1, 0), (3, 0)], [(1, 0), (1, 2)]])
    )
    ray, *_ = SPACE.arc((1, 0, 0), 0.5, 0, 1, plane=((0, 0, 5), (0, 1, 0)), guide=2)
    assert ray.space[0] == pytest.approx(np.array([(1, 0, 0), (1, 0, 2)]))


def test_a_dimension_stands_aside_on_its_ties():
    def short(phase):
        return SCENE.dimension(0j, (4 * phase, 0), "$x$", offset=(0, -2))

    def long(phase):
        yield SCENE.guide(0j, -2.15j), SCENE.guide((4 * phase, 0), (4 * phase, -2.15))
        yield SCENE.dimension(-2j, (4 * phase, -2), "$x$")

    assert png(short, SCENE) == png(long, SCENE)
    tie, *_, name = SPACE.dimension((0, 0, 0), (2, 0, 0), "$x$", offset=(0, 0, 1))
    assert tie.space[0, 1] == pytest.approx([0, 0, 1.15]) and name.space.tolist() == [[[1, 0, 1]]]


def test_an_indicator_wants_its_condition_at_every_instant():
    conditions = True, np.ones(3) > 0, np.array([1, np.nan, 1]) > 0
    marks = [meca.indicator("Contact :", holds, "oui", "non") for holds in conditions]
    assert [(*mark.texts, mark.colour) for mark in marks] == [("oui", colours.green)] * 2 + [
        ("non", colours.red)
    ]
    for wrong in (2.5, "oui", meca.parameters("a") > 0):
        with pytest.raises(meca.MecaError, match="condition"):
            meca.indicator("", wrong, "oui", "non")


def test_a_pen_in_space_turns_about_z():
    pen = SPACE.pen(1, at=(0, 0, 1), angle=np.pi / 2)
    [cylinder], ring = (
        pen.cylinder((1, 0, 0), (2, 0, 0), 1),
        pen.circle((1, 0, 0), 1, normal=(1, 0, 0)),
    )
    assert cylinder.space[0] == pytest.approx(np.array([(0, 1, 1), (0, 2, 1)]))
    assert ring.place[0] == pytest.approx([0, 1, 1]) and abs(ring.space[..., 1]).max() < 1e-12


def test_a_turn_plot_is_a_plot_over_360_degrees_with_a_cursor():
    turn, plot = meca.TurnPlot("F"), meca.Plot(r"$\theta$ (°)", "F", xlim=(0, 360))

    def long(phase):
        yield plot.curve(360 * phase, phase, label=r"$\vec{F}_A \cdot \vec{x}_0$")
        yield plot.curve(360 * phase, 2, label=r"$\vec{F}_A \cdot \vec{z}_0$", dash="--")
        yield plot.cursor(360 * phase)

    def short(phase):
        return turn.components((phase, 0, 2 + 0 * phase), "F_A", "0", names="x z")

    assert png(short, turn) == png(long, plot)


def test_shapes_and_lines_carry_names_and_gravity_points_down():
    marks = [SCENE.rectangle(0j, 2, 2, label="A", side="n"), SCENE.guide(-2j, 2 - 2j, label="r")]
    picture = meca.LiveFigure(lambda: marks, SCENE, alt="")._picture
    shape, line = (picture.views[0].units(s.points[0, 0]) for s in picture.strokes[2:])
    assert shape == pytest.approx([0, 1.2], abs=0.05) and line == pytest.approx([1, -1.8], abs=0.05)
    [[start, end]] = meca.Scene3D((0, 1), (0, 1), up="y").gravity((1, 1, 1)).space
    assert np.sign(end - start).tolist() == [0, -1, 0]


def test_the_table_shares_abscissas_and_keeps_headings_as_text():
    plot = meca.Plot("$t$ (s)", "")
    marks = [
        plot.curve([0, 0.5], [1.25, np.nan], label="=1+1"),
        plot.curve([0, 0.5], [-3, 1e-7], label=r"$\omega$ ; a"),
        plot.dots([1, 2, 3], [4, 5, 6]),
    ]
    text = meca.LiveFigure(lambda: marks, plot, alt="").csv().decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text), delimiter=";")) == [
        ["t (s)", "'=1+1", "ω ; a", "t (s)", "courbe 3"],
        ["0", "1,25", "-3", "1", "4"],
        ["0,5", "", "1e-07", "2", "5"],
        ["", "", "", "3", "6"],
    ]


def test_only_a_control_that_never_acts_is_idle():
    def draw(m, phi, dead, mode, k):
        return SCENE.point(meca.polar(m, np.radians(phi)) + (k if mode == "b" else 0))

    sliders = [meca.Slider(name, 0, 360, 0) for name in ("m", "phi", "dead", "k")]
    figure = meca.LiveFigure(draw, SCENE, [*sliders, meca.Choice("mode", ["a", "b"])], alt="")
    assert idle_controls(figure) == ["dead"]


@pytest.mark.parametrize("kind", [meca.Scene, meca.Scene3D])
def test_an_arc_and_a_basis_are_the_same_in_a_plane_and_in_space(kind):
    scene, centre = kind((-2, 2), (-2, 2)), (1, 0, 0)
    [arc] = scene.arc(centre, 2, 0, np.pi / 2, plane=((0, 3, 0), (1, 0, 0)))
    *others, axis = scene.axes(centre, 1, "1", angle=np.pi / 2, names=" y")
    assert len(others) == (kind is meca.Scene)
    for mark, ends in ((arc, [(1, 2), (3, 0)]), (axis, [(1, 0), (0, 0)])):
        points = mark.points if mark.space is None else mark.space
        assert points[0, [0, -1], :2] == pytest.approx(np.array(ends))


def test_a_rotors_hidden_axis_leaves_no_empty_name():
    marks = meca.RotorScene((0, 1), 0.2, names=" yz").rotor(0.5, discs=[(0.5, 0.2, 0.1)])
    names = {mark.label for mark in each_mark(marks) if mark.kind == "arrow"}
    assert names == {"", r"$\vec{y}_{0}$", r"$\vec{z}_{0}$"}
