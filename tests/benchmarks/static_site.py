"""The static site beside stock JupyterLite, each in a new browser, and beside JupyterLab."""

import shutil
import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import lite
import psutil
import response
from hosting import ERRORS, follow, hosted, wait_awake, wait_offline_copy
from lab import Lab, browser_page
from lessons import NOTEBOOKS

from meca.course.site.build import build

SMALL, LARGEST, WHEEL = "exercices/14_arc_boutement", "02_mecanismes", "06_equilibrage"
TOUR = [LARGEST, SMALL, WHEEL, "index", "01_cinematique", "exercices/05_drone", "04_pfd"]
TOUR += ["07_equilibreuse"]
PATIENCE = 600_000  # milliseconds
TEXT = ".jp-RenderedMarkdown mjx-container"
# A field that the site shows ahead of Python takes answers, but does not count as live.
LIVE = """() => document.querySelector(
    ".meca-figure[data-busy=false], .meca-answer:not(.meca-early *)")"""
IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
READING = """() => {
    if (document.querySelector("main").matches(":not([data-meca-state]), [data-meca-state=waking]"))
        return true;
    const before = scrollY;
    scrollBy(0, innerHeight);
    return scrollY > before;
}"""
SLIDER = f".meca-figure:has([data-name={response.SLIDER}])"


def _until(page, condition):
    page.wait_for_function(condition, polling=50, timeout=PATIENCE)
    return time.monotonic()


def _tab():
    """The largest of the browser's page processes, which holds the worker too."""
    sizes = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if "--type=renderer" in " ".join(process.cmdline()):
                sizes[process] = process.memory_info().rss
    return max(sizes, key=sizes.get)


def _peak_mb(page):
    """The tab's largest resident size while a page wakes, and is then scrolled to its end."""
    sizes = []
    while not sizes or page.evaluate(READING):
        page.wait_for_timeout(200)
        sizes.append(_tab().memory_info().rss / 1e6)
    wait_awake(page)
    assert page.locator(ERRORS).all_inner_texts() == []
    return max(sizes)


def _tour(host, report):
    peaks = {}
    with browser_page() as page:
        for name in TOUR:
            address = f"{host.url}site/{name}.html"
            follow(page, address) if peaks else page.goto(address)
            peaks[name] = _peak_mb(page)
        private = _tab().memory_full_info().uss / 1e6
    report("tour, MB: " + ", ".join(f"{name} {size:.0f}" for name, size in peaks.items()))
    return {
        "site_tab_mb": peaks[LARGEST],
        "site_tour_mb": max(peaks.values()),
        "site_tour_private_mb": private,
    }


def _in_lite(host, name):
    with browser_page() as page:
        start = time.monotonic()
        page.goto(f"{host.url}lite/lab/index.html?path={name}.ipynb", wait_until="commit")
        text = _until(page, f"document.querySelector('{TEXT}')")
        _until(page, IDLE)
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        return {"lite_text_s": text - start, "lite_live_s": _until(page, LIVE) - start}


def _in_site(host, name, second):
    host.sent.clear()
    with browser_page() as page:
        start = time.monotonic()
        page.goto(f"{host.url}site/{name}.html", wait_until="commit")
        found = {"text_s": _until(page, f"document.querySelector('{TEXT}')") - start}
        found["live_s"] = _until(page, LIVE) - start
        wait_awake(page)
        found["awake_s"] = time.monotonic() - start
        wait_offline_copy(page)
        found["sent_mb"] = sum(size for _, size in host.sent) / 1e6
        found["tab_mb"] = _tab().memory_info().rss / 1e6
        start = time.monotonic()
        follow(page, f"{host.url}site/{second}.html")
        found["second_live_s"] = _until(page, LIVE) - start
        return found


def _slider_ms(page):
    figure = page.locator(SLIDER).first
    figure.scroll_into_view_if_needed()
    page.wait_for_timeout(3000)
    turn = {"values": response.VALUES, "technique": "meca", "selector": ".meca-marks", "hand": None}
    return statistics.median(figure.evaluate(response.TIME_CHANGES, turn)[response.TURN :])


def _sliders(host, course):
    with browser_page() as page:
        page.goto(f"{host.url}site/{WHEEL}.html")
        wait_awake(page)
        in_site = _slider_ms(page)
    with Lab(course, waking=True) as lab:
        lab.open(f"{WHEEL}.ipynb")
        lab.wait_awake()
        in_lab = _slider_ms(lab.page)
    return {
        "lab_slider_ms": in_lab,
        "site_slider_ms": in_site,
        "site_slider_vs_lab": in_site / in_lab,
    }


def measure(repeats, report):
    """Each ratio is that of medians, on the page where it is worst."""
    with tempfile.TemporaryDirectory() as scratch, hosted(scratch) as host:
        folder = Path(scratch)
        build(None, folder / "site", lambda line: None)
        memory = _tour(host, report)
        lite.build(NOTEBOOKS, folder / "work", folder / "lite")
        pages = []
        for name, second in ((SMALL, LARGEST), (LARGEST, SMALL)):
            runs = [_in_lite(host, name) | _in_site(host, name, second) for _ in range(repeats)]
            pages.append({key: statistics.median(run[key] for run in runs) for key in runs[0]})
            report(f"{name}: " + ", ".join(f"{k} {v:.1f}" for k, v in pages[-1].items()))
        return {
            "site_text_vs_lite": max(p["text_s"] / p["lite_text_s"] for p in pages),
            "site_live_vs_lite": max(p["live_s"] / p["lite_live_s"] for p in pages),
            "site_second_vs_first": max(p["second_live_s"] / p["live_s"] for p in pages),
            "site_sent_mb": max(p["sent_mb"] for p in pages),
            **memory,
            **_sliders(host, shutil.copytree(NOTEBOOKS, folder / "course")),
        }
