"""From slider to pixels: the balancing figure, beside the same picture by interact and ipympl."""

import statistics
from collections import Counter, defaultdict
from pathlib import Path

import nbformat
from lessons import cells
from live import Live

SLIDER = "m_2"
# Values between which no scale changes, as in most of a drag; each differs from the one before.
VALUES = [2 + (7 * k) % 20 / 2 for k in range(65)]
TURN = 5  # moves of one technique before the next takes over; the first turn is a warm-up
PICTURES = {"meca": ".meca-marks", "interact": "img", "ipympl": "canvas"}
PLAY_MS = 4000

# The clock stops once the new picture is drawn and one of its pixels has been read back.
TIME_CHANGES = """async (root, { values, technique, selector }) => {
    const probe = new OffscreenCanvas(240, 110).getContext("2d", { willReadFrequently: true });
    const pictures = () => [...root.querySelectorAll(selector)];
    const pixels = () => {
        probe.reset();
        for (const picture of pictures()) probe.drawImage(picture, 0, 0, 240, 110);
        return probe.getImageData(0, 0, 240, 110).data.join();
    };
    let drawn = () => {};
    const loaded = (event) => event.target.decode?.().then(() => drawn());
    root.addEventListener("load", loaded, true);
    for (const canvas of technique === "interact" ? [] : pictures()) {
        const context = canvas.getContext("2d");
        const method = technique === "meca" ? "clearRect" : "drawImage";
        context[method] = (...rest) => {
            CanvasRenderingContext2D.prototype[method].apply(context, rest);
            queueMicrotask(() => { context.getImageData(0, 0, 1, 1); drawn(); });
        };
    }
    const move = (value) => {
        if (technique !== "meca") return root.querySelector(".noUi-target").noUiSlider.set(value);
        const input = root.querySelector("[data-name=SLIDER] input");
        input.value = value;
        input.dispatchEvent(new Event("input"));
    };
    const times = [];
    for (const value of values) {
        await new Promise((done) => setTimeout(done, 250 + 17 * Math.random()));
        const before = pixels();
        const start = performance.now();
        times.push(await new Promise((done, fail) => {
            drawn = () => {
                const elapsed = performance.now() - start;
                if (pixels() !== before) { drawn = () => {}; done(elapsed); }
            };
            setTimeout(() => fail(new Error(`${technique}: the picture did not change`)), 20000);
            move(value);
        }));
    }
    root.removeEventListener("load", loaded, true);
    await new Promise((done) => setTimeout(done, 250));
    return times;
}""".replace("SLIDER", SLIDER)

COUNT_FRAMES = """async (canvas, duration) => {
    const context = canvas.getContext("2d");
    let [offered, drawn] = [0, 0];
    context.clearRect = (...box) => {
        drawn += 1;
        CanvasRenderingContext2D.prototype.clearRect.apply(context, box);
    };
    const end = performance.now() + duration;
    while (await new Promise(requestAnimationFrame) < end) offered += 1;
    return { offered, drawn };
}"""


class Traffic:
    """The sizes of the messages on the kernels' sockets."""

    def __init__(self, page):
        self.sizes = []
        page.on("websocket", self._listen)

    def _listen(self, socket):
        if "/kernels/" in socket.url:
            for event in ("framereceived", "framesent"):
                socket.on(event, lambda payload: self.sizes.append(len(payload)))


def _write(path):
    code = [cell.source for cell in cells("06_equilibrage") if cell.cell_type == "code"]
    last = next(k for k, source in enumerate(code) if "equilibrage = meca.LiveFigure" in source)
    quiet = "%%capture\n" + "\n".join(code[: last + 1]).removesuffix("equilibrage")
    imports = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); import rivals"
    calls = [f"rivals.with_{name}(equilibrage, {SLIDER!r})" for name in ("interact", "ipympl")]
    sources = [quiet, imports, "equilibrage.show()", *calls]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    nbformat.write(notebook, path)


def _run_cell(lab, index):
    lab.page.evaluate(
        """async index => {
            jupyterapp.shell.currentWidget.content.activeCellIndex = index;
            await jupyterapp.commands.execute("notebook:run-cell");
        }""",
        index,
    )
    for output in lab.cells()[index]["outputs"]:
        if output["output_type"] == "error":
            raise RuntimeError(f"{output['ename']}: {output['evalue']}")
    return lab.page.locator(".jp-Cell-outputArea").nth(index)


def _time_in_turns(outputs, traffic):
    """The techniques alternate, so that a drift in the machine's speed falls on all alike."""
    times, sizes = defaultdict(list), Counter()
    for first in range(0, len(VALUES), TURN):
        for technique, output in outputs.items():
            selector = PICTURES[technique]
            output.locator(selector).last.scroll_into_view_if_needed()
            output.page.wait_for_timeout(500)
            traffic.sizes.clear()
            turn = {"values": VALUES[first : first + TURN], "technique": technique}
            measured = output.evaluate(TIME_CHANGES, turn | {"selector": selector})
            if first:
                times[technique] += measured
                sizes[technique] += sum(traffic.sizes)
    found = {f"ms_{name}": statistics.median(times[name]) for name in outputs}
    return found | {f"kb_{name}": sizes[name] / len(times[name]) / 1000 for name in outputs}


def measure(lab):
    traffic, page = Traffic(lab.page), lab.page
    _write(lab.folder / "response.ipynb")
    lab.open("response.ipynb")
    for index in range(2):
        _run_cell(lab, index)
    outputs = {technique: _run_cell(lab, index) for index, technique in enumerate(PICTURES, 2)}
    found = _time_in_turns(outputs, traffic)

    live = Live(page)
    idle = live[".meca-marks"].evaluate(COUNT_FRAMES, PLAY_MS)
    live.press("Lecture")
    page.wait_for_timeout(500)
    traffic.sizes.clear()
    playing = live[".meca-marks"].evaluate(COUNT_FRAMES, PLAY_MS)
    if traffic.sizes:
        raise RuntimeError(f"{len(traffic.sizes)} kernel messages were sent during play")
    return {
        "speedup_vs_interact": found["ms_interact"] / found["ms_meca"],
        "speedup_vs_ipympl": found["ms_ipympl"] / found["ms_meca"],
        "animation_share": min(playing["drawn"] / idle["offered"], 1),
        "kb_per_change": found.pop("kb_meca"),
        **found,
    }
