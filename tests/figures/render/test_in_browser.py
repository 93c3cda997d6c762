"""Live figures in a real JupyterLab."""

import ast

import nbformat
import numpy as np
import pytest
from lab import Lab
from live import COUNT_PAINTS, Live, grey, in_kernel
from playwright.sync_api import expect

FIGURE = r"""
import time
import numpy as np
import meca

scene = meca.RotorScene((-0.2, 0.2), 0.13, scales={"N": 5})
plot = meca.Plot(r"$\theta$ (°)", "Effort (N)", xlim=(0, 360), ylim=(-5, 5))

def draw(phase, a, sense):
    time.sleep(0.02)  # slower than the hand, as over a poor network
    angle = 2 * np.pi * phase
    force = scene.place(a + 0 / (a - 7), angle, 0)
    return [
        scene.rotor(angle, discs=[(0, 0.13, 0.06)], forces=[force, force]),
        scene.rectangle((0, 0, 0), 0.1, 0.02, angle=angle, fill=1),
        plot.curve(360 * phase, np.where(abs(phase - 0.5) < 0.1, np.inf, force[0]), label="$F_x$"),
        plot.cursor(360 * phase),
        meca.readout("Effort :", a, "N"),
    ]

slider = meca.Slider("a", 0, 10, 2, label="<img src=x>", unit="N")
controls = [slider, meca.Choice("sense", ["+", "-"])]
figure = meca.LiveFigure(
    draw, [scene, plot], controls, presets={"fort": {"a": 9}}, period=60, start=0.125, alt="Rotor"
)
figure
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    filler = nbformat.v4.new_markdown_cell("texte\n\n" * 150 + "fin")
    simple = "import meca; meca.init_notebook(figures='simple')\n" + FIGURE
    for name, code in (("canvas", FIGURE), ("simple", simple)):
        cells = [nbformat.v4.new_code_cell(code), filler]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")
    return folder


@pytest.fixture(scope="module")
def session(chromium, folder):
    with Lab(folder, scale=2) as lab:
        lab.requests = []
        lab.page.on("request", lambda request: lab.requests.append(request.url))
        yield lab


@pytest.fixture
def live(session):
    if not session.page.locator(".meca-figure").count() or "canvas" not in session.page.url:
        session.open("canvas.ipynb")
    session.run_all()
    return Live(session.page)


def value(live):
    return float(in_kernel(live.page, "figure.values['a']"))


def test_the_live_figure_looks_like_its_still_and_is_sharp(session, live):
    still = ast.literal_eval(in_kernel(live.page, "figure.png()"))
    gap = np.abs(live.picture((120, 55)) - grey(still, (120, 55)))
    assert gap.mean() < 1 and gap.max() < 40
    assert live[".meca-marks"].evaluate("c => c.width / c.clientWidth") == pytest.approx(
        2, abs=0.01
    )
    assert all(url.startswith((session.url, "blob:", "data:")) for url in session.requests)
    assert not live["img"].count() and "<img src=x>" in live.root.inner_text()


def test_dragging_changes_the_picture_and_the_last_value_wins(live):
    before = live.picture()
    live.drag("a", 1)
    assert value(live) == 10 and live.field("a").input_value() == "10"
    assert np.abs(live.picture() - before).max() > 100
    live.press("Réinitialiser")
    assert np.array_equal(live.picture(), before)


def test_typed_values_the_keyboard_and_presets(live):
    live.type("a", "3,25")
    assert value(live) == 3.25
    for wrong in ("trois", "11", ""):
        live.type("a", wrong)
        assert "entre 0 et 10 N" in live[".meca-error"].inner_text() and value(live) == 3.25
    live.press("fort")
    live.slider("a").press("ArrowUp")
    live.settle()
    assert value(live) == 9.1


def test_a_failure_shows_under_the_figure_until_the_next_value(live):
    live.type("a", "7")
    assert "ZeroDivisionError" in live[".meca-error"].inner_text()
    live.type("a", "6")
    assert live[".meca-error"].inner_text() == ""


def test_play_survives_a_slider_and_stops_off_screen(live):
    time = live[".meca-player input"]
    assert live.paints_during(5) == 0
    live.press("Lecture")
    live.wait_frames(10)
    first = float(time.input_value())
    live.type("a", "4")
    assert 0.125 < first < float(time.input_value()) and live.paints_during(10) >= 9
    live.page.get_by_text("fin", exact=True).last.scroll_into_view_if_needed()
    live.wait_frames(5)
    assert live.paints_during(10) == 0
    live.root.scroll_into_view_if_needed()
    live.wait_frames(5)
    assert live.paints_during(10) >= 9
    time.fill("0.5")
    assert "Lecture" in live[".meca-play"].inner_text()


@pytest.mark.parametrize("changed", [False, True])
def test_a_figure_that_comes_back_into_sight_is_painted_only_if_it_changed(live, changed):
    live.type("a", "2,5" if changed else "2")
    canvas, pixels = live[".meca-marks"], "canvas => canvas.toDataURL()"
    expected = canvas.evaluate(pixels)
    live.press("Réinitialiser")
    live.page.get_by_text("fin", exact=True).last.scroll_into_view_if_needed()
    live.wait_frames(5)
    canvas.evaluate(COUNT_PAINTS)
    if changed:
        in_kernel(live.page, "figure.update(a=2.5)")
        expect(live.field("a")).to_have_value("2,5")
    live.root.scroll_into_view_if_needed()
    live.wait_frames(10)
    assert canvas.evaluate("canvas => canvas.paints") == changed
    assert canvas.evaluate(pixels) == expected


def test_a_frozen_curve_stays_as_a_pale_trace(live):
    live.type("a", "4")
    alone = live.picture()
    live.type("a", "2")
    live.press("Figer")
    live.type("a", "4")
    assert 20 < (alone - live.picture()).max() < 100
    live.press("Effacer")
    assert np.array_equal(live.picture(), alone)


def test_full_screen_holds_the_picture_and_every_control(live):
    live.press("Plein écran")
    live.page.wait_for_function("document.fullscreenElement")
    live.wait_frames(5)
    width, height = live.page.evaluate("[innerWidth, innerHeight]")
    assert live[".meca-marks"].bounding_box()["width"] > 0.9 * width
    last = live[".meca-presets"].bounding_box()
    assert last["y"] + last["height"] <= height
    live.press("Quitter")


def test_the_dark_theme_is_followed(live):
    theme = "name => jupyterapp.commands.execute('apputils:change-theme', { theme: name })"
    for name, light in (("JupyterLab Dark", "false"), ("JupyterLab Light", "true")):
        live.page.evaluate(theme, name)
        live.page.wait_for_selector(f"body[data-jp-theme-light={light}]", state="attached")
        live.page.wait_for_function(
            """light => (document.querySelector(".meca-stage canvas").getContext("2d")
                .getImageData(4, 4, 1, 1).data[0] > 128) === (light === "true")""",
            arg=light,
        )
        assert (np.median(live.picture()) > 128) == (light == "true")


def test_a_scale_that_changes_out_of_sight_is_shown_on_return(live):
    live.type("a", "10")
    expected = live.picture()
    live.press("Réinitialiser")
    live.root.evaluate("root => root.style.display = 'none'")
    in_kernel(live.page, "figure.update(a=10)")
    live.page.wait_for_function(
        "root => root.querySelector('input').value === '10'", arg=live.root.element_handle()
    )
    live.root.evaluate("root => root.style.display = ''")
    live.wait_frames(5)
    assert np.array_equal(live.picture(), expected)


def test_the_number_follows_the_slider_while_the_kernel_is_busy(live, tmp_path):
    code = f"import os\nwhile not os.listdir({str(tmp_path)!r}): time.sleep(0.05)"
    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    live.page.evaluate(f"code => void {kernel}.requestExecute({{ code }})", code)
    live.slider("a").press("End")
    expect(live.field("a")).to_have_value("10")
    expect(live.page.locator(".meca-busy")).to_have_text("Calcul en cours…")
    assert live.root.get_attribute("data-busy") == "true"
    (tmp_path / "go").touch()
    live.settle()
    expect(live.page.locator(".meca-busy")).to_be_hidden()
    assert value(live) == 10


def test_running_a_cell_again_leaks_no_widget(session, live):
    count = "len(__import__('ipywidgets').widgets.widget._instances)"
    before = in_kernel(live.page, count)
    for _ in range(3):
        session.run_all()
    assert in_kernel(live.page, count) == before == "2"


def test_the_simple_mode_needs_no_canvas(session):
    session.open("simple.ipynb")
    session.run_all()
    page = session.page
    image = page.locator("img.widget-image")
    before = image.get_attribute("src")
    page.get_by_role("button", name="fort").click()
    page.wait_for_function(
        "old => document.querySelector('img.widget-image').src !== old", arg=before
    )
    assert (
        in_kernel(page, "figure.values['a']") == "9.0" and not page.locator(".meca-figure").count()
    )
