"""A notebook projected as slides in Chromium, and what can be measured of a screen."""

import sys
from contextlib import contextmanager

from lab import browser_page, free_port, private_jupyter, serve

# Nothing is awaited on this screen, and the page has had time to lay out what came last.
_SETTLE = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const awaited = () => !document.querySelector(".meca-ready") || [...document.querySelectorAll(
        ".meca-awaited, .meca-solution-text:empty, .meca-draft, .meca-figure:not([data-busy=false])"
    )].some(node => node.checkVisibility());
    const deadline = Date.now() + 120000;
    do {
        if (Date.now() > deadline) throw new Error("The slide is still loading");
        await document.fonts.ready;
        await frame();
        await frame();
    } while (awaited());
    await frame();
}"""

# Read from what is painted, and not from the slides' own bookkeeping.
_MEASURE = """() => {
    const root = document.getElementById("rendered_cells");
    const floor = document.querySelector(".meca-slide-bar").getBoundingClientRect().top;
    const seen = node => node.checkVisibility({ visibilityProperty: true })
        && !node.closest("mjx-assistive-mml, .meca-overlay");
    const boxes = [], sizes = [], formulas = [];
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode, parent = text.parentElement, range = new Range();
        if (!text.data.trim() || !seen(parent)) continue;
        range.selectNode(text);
        boxes.push(range.getBoundingClientRect());
        if (!parent.closest(".meca-figure, mjx-container, sub, sup, .meca-palette"))
            sizes.push(parseFloat(getComputedStyle(parent).fontSize));
    }
    for (const node of root.querySelectorAll("mjx-math, img, canvas, input, button, table")) {
        if (!seen(node)) continue;
        boxes.push(node.getBoundingClientRect());
        if (node.matches("mjx-math")) formulas.push(parseFloat(getComputedStyle(node).fontSize));
    }
    const excess = box => Math.max(-box.top, -box.left, box.right - innerWidth, box.bottom - floor);
    return {
        place: location.hash,
        text: root.innerText.trim(),
        overflow: Math.max(0, ...boxes.map(excess)),
        smallest: Math.min(99, ...sizes),
        smallest_formula: Math.min(99, ...formulas),
        empty: !boxes.length,
    };
}"""


def settle(page):
    page.evaluate(_SETTLE)


def press(page, key):
    """Press a key; return the measures of the screen that it leads to."""
    page.keyboard.press(key)
    return measure(page)


def measure(page):
    settle(page)
    return page.evaluate(_MEASURE)


def screens(page):
    """Yield the measures of every screen from this one on, each wholly unfolded."""
    place = None
    if "…" not in page.inner_text(".meca-count"):
        place = (screen := measure(page))["place"]
        yield screen
    while (screen := press(page, "ArrowDown"))["place"] != place:
        if "…" in page.inner_text(".meca-count"):  # a solution came meanwhile
            continue
        place = screen["place"]
        yield screen


@contextmanager
def projected(path, home):
    """Yield a page of 1280 × 720 that shows the first slide of the notebook at `path`."""
    command = [sys.executable, "-m", "meca", "present", path, "--slides", "--no-browser"]
    with (
        serve([*command, "--port", free_port()], home / "log", private_jupyter(home)) as url,
        browser_page((1280, 720)) as page,
    ):
        page.goto(url, timeout=300_000)
        settle(page)
        yield page
