"""Chapter 6 in JupyterLab, on a phone, a tablet and a laptop."""

import shutil

import numpy as np
import pytest
from lab import Lab
from lessons import NOTEBOOKS
from live import Live, grey, in_kernel

from meca.figures.panels import SMALL_TEXT

SIDEWAYS = """() => [document.documentElement, ...document.querySelectorAll(".jp-Notebook *")]
    .filter(node => node.scrollWidth > node.clientWidth + 1 && node.clientWidth > 1)
    .filter(node => /auto|scroll/.test(getComputedStyle(node).overflowX) || !node.parentElement)
    .filter(node => !node.querySelector("mjx-container") || node.querySelector(".jp-Cell"))
    .map(node => `${node.className}: ${node.textContent.slice(0, 40)}`)"""


@pytest.fixture(scope="module")
def lab(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    shutil.copy(NOTEBOOKS / "06_equilibrage.ipynb", folder)
    with Lab(folder, viewport=(800, 1100), waking=True) as lab:
        # Not by `open`, which closes the list of files itself.
        lab.page.goto(f"{lab.url}/lab/tree/06_equilibrage.ipynb?token={lab.token}")
        lab.page.wait_for_selector(".meca-course")
        lab.wait_awake()
        screen = lab.page.context.new_cdp_session(lab.page)
        screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        yield lab


def wheel_at(lab, width, height):
    lab.page.set_viewport_size({"width": width, "height": height})
    live = Live(lab.page, 2)
    live.wait_frames(10)
    live.settle()
    return live


def test_the_list_of_files_starts_closed_on_a_narrow_screen(lab):
    assert lab.page.evaluate("jupyterapp.shell.leftCollapsed")


@pytest.mark.parametrize("width, height, rows", [(800, 1100, 1), (1366, 768, 1), (390, 844, 3)])
def test_text_is_at_least_twelve_pixels_high(lab, width, height, rows):
    live = wheel_at(lab, width, height)
    page = float(in_kernel(lab.page, "equilibrage._picture.size.width"))
    assert SMALL_TEXT * live[".meca-marks"].bounding_box()["width"] / page >= 11.99
    assert in_kernel(lab.page, "len({v.cell.top for v in equilibrage._picture.views})") == str(rows)
    sizes = "all => all.map(node => parseFloat(getComputedStyle(node).fontSize))"
    assert min(live["span, button, input"].evaluate_all(sizes)) >= 12


def test_nothing_scrolls_sideways_on_a_phone(lab):
    wheel_at(lab, 390, 844)
    assert lab.page.evaluate(SIDEWAYS) == []


def test_a_finger_moves_a_mass_while_the_forces_are_in_view(lab):
    live = wheel_at(lab, 390, 844)
    live[".meca-stage"].evaluate("stage => stage.scrollIntoView()")
    before, mass = live.field("phi_1").input_value(), live.centre("[data-drag=phi_1] >> nth=1")
    live.stroke(mass + np.linspace(0, -30 - 20j, 6), touch=True)
    assert float(live.field("phi_1").input_value().replace(",", ".")) > float(before) + 10
    stage, room = (
        item.bounding_box() for item in (live[".meca-stage"], lab.page.locator(".jp-Notebook"))
    )
    assert -1 <= stage["y"] - room["y"] <= room["height"] - stage["height"]


def test_a_finger_scrolls_past_a_view_in_space_and_turns_it_sideways(lab):
    live = wheel_at(lab, 390, 844)
    camera = "equilibrage._picture.views[0].camera"
    start, before = live.centre(".meca-turn") - 100, in_kernel(lab.page, camera)
    top = live.root.bounding_box()["y"]
    live.stroke(start + np.linspace(0, 120j, 8), touch=True)
    assert live.root.bounding_box()["y"] > top + 50 and in_kernel(lab.page, camera) == before
    live.wait_frames(60)
    live.stroke(live.centre(".meca-turn") - 100 + np.linspace(0, 80, 8), touch=True)
    assert in_kernel(lab.page, camera) != before
    assert live.root.evaluate("root => root.querySelector('.meca-turn:focus-within') !== null")


def test_a_diagram_is_stacked_on_a_phone_and_follows_the_dark_theme(lab):
    wheel_at(lab, 390, 844)
    still = lab.page.locator("picture .meca-still").first
    still.scroll_into_view_if_needed()
    assert SMALL_TEXT * still.evaluate("image => image.width / image.naturalWidth") >= 12
    assert np.median(grey(still.screenshot())) > 240
    change = "theme => jupyterapp.commands.execute('apputils:change-theme', { theme })"
    lab.page.evaluate(change, "JupyterLab Dark")
    lab.page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
    lab.page.wait_for_selector("#jupyterlab-splash", state="detached")
    assert np.median(grey(still.screenshot())) == pytest.approx(0x11, abs=2)
