"""Holding, turning, reading and saving a figure, in a real JupyterLab on a laptop's screen."""

import shutil
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
from lab import Lab
from lessons import NOTEBOOKS
from live import Live, grey, in_kernel

FIGURE = r"""
import time
import numpy as np
import meca

space = meca.RotorScene((-0.2, 0.2), 0.13, axis="horizontal")
face = meca.Scene((-1.3, 1.3), (-1.3, 1.3))
plot = meca.TurnPlot("Effort (N)", ylim=(-5, 5))
calls = []

def draw(phase, phi, slow):
    calls.append(phi)
    time.sleep(slow)
    angle = 2 * np.pi * phase
    yield space.rotor(angle, discs=[(0, 0.13, 0.1)]), space.mass(0.1, angle, -0.05, "$m$")
    yield face.point(0j, "$O$"), face.point(meca.polar(1, phi), "$P$", drag="phi")
    yield face.point(meca.polar(0.5, angle), drag="phase")
    yield plot.curve(4 * np.sin(angle), label="$F_x$ <b>")

controls = [meca.Slider("phi", 0, 360, 0, unit="°"), meca.Slider("slow", 0, 1, 0, unit="s")]
figure = meca.LiveFigure(draw, [space, face, plot], controls, period=60, si=True, alt="Rotor")
figure
"""
DIAGRAM = """
scene = meca.Scene3D((-2, 2), (-2, 2))
meca.diagram(scene.cylinder((0, 0, 0), (0, 0, 1), 1), scene.axes((0, 0, 0), 1.7, "0"), alt="Plot")
meca.diagram(face.circle(0j, 1), alt="Un cercle")
"""
CROWDED = """
def pair(small, large):
    yield face.point((small, 0), size=3, drag="small")
    yield face.point((large, 0), size=14, drag="large")

both = [meca.Slider("small", -1, 1, 0, step=0.01), meca.Slider("large", -1, 1, 0.08, step=0.01)]
crowded = meca.LiveFigure(pair, face, both, alt="Deux poignées")
crowded
"""
ARC = np.exp(1j * np.radians(np.linspace(0, 120, 9)))  # clockwise on the screen, whose y runs down


@pytest.fixture(scope="module")
def session(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gestures")
    cells = [nbformat.v4.new_code_cell(code) for code in (FIGURE, DIAGRAM, CROWDED)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "hands.ipynb")
    shutil.copy(NOTEBOOKS / "06_equilibrage.ipynb", folder)
    with Lab(folder, viewport=(1366, 650)) as lab:  # what a browser leaves of 1366 × 768
        lab.open("hands.ipynb")
        lab.run_all()
        yield lab
        assert lab.console_errors == []


@pytest.fixture
def live(session):
    live = Live(session.page)
    live.press("Réinitialiser")
    live[".meca-player input"].fill("0")
    live.wait_frames(2)
    return live


def number(live, expression):
    return float(in_kernel(live.page, expression))


def wheel(live):
    """The centre of the face on the screen, and the radius of its handle."""
    far, near = live.centre("[data-drag=phi]"), live.centre("[data-drag=phase]:not(.meca-cursor)")
    return 2 * near - far, 2 * (far - near)


def camera(live):
    eye = "figure._picture.views[0].camera"
    return number(live, f"float({eye}.azimuth)"), number(live, f"float({eye}.elevation)")


@pytest.mark.parametrize("touch", [False, True])
def test_a_handle_is_dragged_round_and_its_slider_follows(live, touch):
    centre, radius = wheel(live)
    live.stroke(centre + radius * ARC * np.linspace(1, 0.8, 9), touch)
    assert number(live, "figure.values['phi']") == pytest.approx(240, abs=1.5)
    assert float(live.field("phi").input_value()) == number(live, "figure.values['phi']")
    assert live.centre("[data-drag=phi]") == pytest.approx(centre + radius * ARC[-1], abs=4)


@pytest.mark.parametrize("touch", [False, True])
@pytest.mark.parametrize("name", ["small", "large"])
def test_of_two_handles_that_overlap_the_nearer_is_taken(session, name, touch):
    live = Live(session.page, 1)
    live.press("Réinitialiser")
    live.stroke(live.centre(f"[data-drag={name}]") + np.linspace(0, 80, 5), touch)
    assert in_kernel(live.page, "[k for k, x in crowded.values.items() if x > 0.3]") == repr([name])


def test_a_handle_keeps_up_with_the_pointer_when_the_kernel_does_not(live):
    centre, radius = wheel(live)
    live.type("slow", "0,3")
    before, mouse = number(live, "len(calls)"), live.page.mouse
    mouse.move((centre + radius).real, (centre + radius).imag)
    mouse.down()
    for place in centre + radius * np.exp(1j * np.linspace(0, 0.5, 40))[1:]:
        mouse.move(place.real, place.imag)
        box = live["[data-drag=phi]"].bounding_box()
        assert box["y"] + box["height"] / 2 == pytest.approx(place.imag, abs=1.5)
    mouse.up()
    live.settle()
    assert number(live, "figure.values['phi']") == pytest.approx(360 - np.degrees(0.5), abs=1.5)
    assert number(live, "len(calls)") - before < 30


def test_a_crank_and_a_cursor_move_time(live):
    centre, radius = wheel(live)
    time = live[".meca-player input"]
    live.stroke(centre + radius / 2 * ARC.conj())
    assert float(time.input_value()) == pytest.approx(1 / 3, abs=0.01)
    cursor = live.centre(".meca-cursor")
    live.stroke([cursor + 100j, cursor + 2000 + 100j], touch=True)
    assert float(time.input_value()) == pytest.approx(1)


@pytest.mark.parametrize("touch", [False, True])
def test_a_view_turns_while_it_plays_and_a_double_click_resets_it(live, touch):
    before, (azimuth, elevation) = live.picture(), camera(live)
    live.press("Lecture")
    live.stroke(live.centre(".meca-turn") + np.linspace(0, 80 + 40j, 6), touch)
    assert camera(live)[0] < azimuth - 20 and camera(live)[1] > elevation + 10
    assert live.paints_during(10) >= 9
    live[".meca-player input"].fill("0")
    assert np.abs(live.picture() - before).max() > 100
    live[".meca-turn"].dblclick()
    live.settle()
    assert np.array_equal(live.picture(), before)


def test_the_views_along_an_axis_are_painted_as_their_stills(live):
    for expected in ((0, 0), (180, 0)):
        live.press("Vue selon l’axe z")
        assert camera(live) == expected
        with live.page.expect_download() as saved:
            live[".meca-save summary"].click()
            live.press("PNG")
        gap = np.abs(live.picture((120, 50)) - grey(saved.value.path().read_bytes(), (120, 50)))
        assert gap.mean() < 1 and gap.max() < 40


def test_pointing_at_a_curve_reads_it(live):
    left, top, across, down = eval(in_kernel(live.page, "tuple(figure._picture.views[2].box)"))
    box = live[".meca-marks"].bounding_box()
    zoom = box["width"] / 960
    x, y = box["x"] + zoom * (left + across / 4), box["y"] + zoom * (top + down / 10)
    live.page.mouse.move(x, y - 5)
    legend, angle, force = live[".meca-reading"].inner_text().split("\n")
    assert (legend, force) == ("F_x <b>", "Effort = 4 N")
    assert float(angle.removeprefix("θ = ")[:-1].replace(",", ".")) == pytest.approx(90, abs=2)
    live.page.mouse.move(x, y + 0.8 * zoom * down)
    assert live[".meca-reading"].is_hidden()
    live.stroke([complex(x, y)], touch=True)
    assert live[".meca-reading"].is_visible()


def test_the_menu_saves_the_drawing_and_the_curves(live):
    files = {}
    for kind in ("SVG", "CSV"):
        with live.page.expect_download() as saved:
            live[".meca-save summary"].click()
            live.press(kind)
        files[saved.value.suggested_filename] = saved.value.path().read_text("utf-8-sig")
    assert ElementTree.fromstring(files["figure.svg"]).tag.endswith("svg")
    rows = files["courbes.csv"].splitlines()
    assert (rows[0], rows[7]) == ("θ (°);F_x <b>, Effort (N)", "22,5;1,530733729")


def test_a_diagram_in_space_turns_and_keeps_its_stored_picture(session):
    diagram = Live(session.page, kind=".meca-diagram")
    before = diagram.picture()
    diagram.stroke(diagram.centre(".meca-turn") + np.linspace(0, 60j, 4))
    assert np.abs(diagram.picture() - before).max() > 100
    spatial, flat = (output["data"] for output in session.cells()[1]["outputs"])
    assert "<img" in spatial["text/html"] and set(flat) == {"text/html", "text/plain"}


def test_the_wheel_of_the_course_fits_every_screen_and_is_balanced_by_dragging(session):
    session.open("06_equilibrage.ipynb")
    session.run_all()
    live, page = Live(session.page, 2), session.page
    for width, height, least in ((800, 1100, 0.97), (1920, 1080, 0.97), (1366, 650, 0.75)):
        page.set_viewport_size({"width": width, "height": height})
        live.root.scroll_into_view_if_needed()
        live.wait_frames(10)
        whole, room = live.root.bounding_box(), page.locator(".jp-Notebook").bounding_box()
        assert whole["height"] <= room["height"] and live.root.evaluate(
            "root => root.scrollWidth <= root.clientWidth && root.scrollHeight <= root.clientHeight"
        )
        assert live[".meca-marks"].bounding_box()["width"] > least * whole["width"]

    def grade():
        texts = "[s.texts[0] for s in equilibrage._picture.strokes if s.label == 'Qualité :'][0]"
        return float(in_kernel(page, texts).strip("'").split()[0].replace(",", "."))

    assert grade() > 40
    starts = np.exp(-1j * np.radians([45, 160]))
    one, two = (live.centre(f"[data-drag=phi_{k}] >> nth=1") for k in (1, 2))
    radius = abs((one - two) / (starts[0] - starts[1]))
    centre = one - radius * starts[0]
    for first, last, touch in ((160, 260, False), (45, 132, True)):
        live.stroke(centre + radius * np.exp(-1j * np.radians(np.linspace(first, last, 12))), touch)
    assert grade() < 40
    live.drag("m_1", 28 / 60)
    live.drag("m_2", 38 / 60)
    assert 0 < grade() < 6.3
    live.press("percer")
    live.press("Appliquer la solution")
    assert grade() == 0 and live.field("phi_2").input_value().startswith("79,")
