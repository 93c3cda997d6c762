"""From hand to pixels: the balancing figure, beside the same picture by interact and ipympl."""

import statistics
from collections import Counter, defaultdict
from contextlib import contextmanager, nullcontext
from pathlib import Path

import nbformat
from lessons import cells
from live import Live

SLIDER = "m_2"
# Values between which no scale changes, as in most of a drag; each differs from the one before.
VALUES = [2 + (7 * k) % 20 / 2 for k in range(65)]
TURN = 5  # moves of one technique before the next takes over; the first turn is a warm-up
PICTURES = {"meca": ".meca-marks", "interact": "img", "ipympl": "canvas"}
GESTURES = {"drag": "[data-drag=phi_2] >> nth=1", "turn": ".meca-turn"}  # on meca's figure
PLAY_MS = 4000
LAG_MS = 100

# The clock stops once the new picture is drawn and one of its pixels has been read back.
TIME_CHANGES = """async (root, { values, technique, selector, hand }) => {
    const probe = new OffscreenCanvas(240, 110).getContext("2d", { willReadFrequently: true });
    const pictures = () => [...root.querySelectorAll(selector)];
    const pixels = () => {
        probe.reset();
        for (const picture of pictures()) probe.drawImage(picture, 0, 0, 240, 110);
        return probe.getImageData(0, 0, 240, 110).data.join();
    };
    let drawn = () => {};
    const held = root.querySelector(".meca-held");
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
        if (hand) {
            const at = { pointerId: 1, clientX: hand[0] + 2 * value, clientY: hand[1] - 3 * value };
            return held.dispatchEvent(new PointerEvent("pointermove", { ...at, bubbles: true }));
        }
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

# The hand swings to and fro, one move a frame, while every message to the kernel is held back.
DRAG_WITH_LAG = """async (root, { hand, lag, duration }) => {
    const [held, send] = [root.querySelector(".meca-held"), WebSocket.prototype.send];
    let [frames, followed, waiting, backlog] = [0, 0, 0, 0];
    WebSocket.prototype.send = function (message) {
        backlog = Math.max(backlog, ++waiting);
        setTimeout(() => { waiting -= 1; send.call(this, message); }, lag);
    };
    for (const end = performance.now() + duration; performance.now() < end; frames += 1) {
        const y = hand[1] + 70 * Math.sin(frames / 12);
        const at = { pointerId: 1, clientX: hand[0], clientY: y, bubbles: true };
        held.dispatchEvent(new PointerEvent("pointermove", at));
        await new Promise(requestAnimationFrame);
        const box = held.getBoundingClientRect();
        followed += Math.abs(box.top + box.height / 2 - y) < 1.5;
    }
    const stop = performance.now();
    while (root.dataset.busy === "true") await new Promise(requestAnimationFrame);
    WebSocket.prototype.send = send;
    return { followed, backlog, settling: performance.now() - stop };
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


@contextmanager
def _holding(live, gesture):
    """Yield where the mouse is, while it holds a handle or the view."""
    place, mouse = live.centre(GESTURES[gesture]), live.page.mouse
    mouse.move(place.real, place.imag)
    mouse.down()
    yield [place.real, place.imag]
    mouse.up()
    live.press("Réinitialiser")


def _time_in_turns(outputs, traffic, live):
    """The techniques alternate, so that a drift in the machine's speed falls on all alike."""
    times, sizes = defaultdict(list), Counter()
    for first in range(0, len(VALUES), TURN):
        for name in (*outputs, *GESTURES):
            technique = name if name in outputs else "meca"
            output, selector = outputs[technique], PICTURES[technique]
            output.locator(selector).last.scroll_into_view_if_needed()
            output.page.wait_for_timeout(500)
            turn = {"values": VALUES[first : first + TURN], "technique": technique}
            with _holding(live, name) if name in GESTURES else nullcontext() as hand:
                traffic.sizes.clear()
                measured = output.evaluate(
                    TIME_CHANGES, turn | {"selector": selector, "hand": hand}
                )
                if first:
                    times[name] += measured
                    sizes[name] += sum(traffic.sizes)
    found = {f"ms_{name}": statistics.median(times[name]) for name in times}
    return found | {f"kb_{name}": sizes[name] / len(times[name]) / 1000 for name in outputs}


def measure(lab):
    traffic, page = Traffic(lab.page), lab.page
    _write(lab.folder / "response.ipynb")
    lab.open("response.ipynb")
    for index in range(2):
        _run_cell(lab, index)
    outputs = {technique: _run_cell(lab, index) for index, technique in enumerate(PICTURES, 2)}
    live = Live(page)
    found = _time_in_turns(outputs, traffic, live)

    idle = live[".meca-marks"].evaluate(COUNT_FRAMES, PLAY_MS)
    with _holding(live, "drag") as hand:
        lagged = live.root.evaluate(
            DRAG_WITH_LAG, {"hand": hand, "lag": LAG_MS, "duration": PLAY_MS}
        )
    live.press("Lecture")
    page.wait_for_timeout(500)
    traffic.sizes.clear()
    playing = live[".meca-marks"].evaluate(COUNT_FRAMES, PLAY_MS)
    if traffic.sizes:
        raise RuntimeError(f"{len(traffic.sizes)} kernel messages were sent during play")
    return {
        "speedup_vs_interact": found["ms_interact"] / found["ms_meca"],
        "speedup_vs_ipympl": found["ms_ipympl"] / found["ms_meca"],
        "drag_vs_slider": found["ms_drag"] / found["ms_meca"],
        "turn_vs_slider": found["ms_turn"] / found["ms_meca"],
        "lagged_handle_share": min(lagged["followed"] / idle["offered"], 1),
        "lagged_requests_at_once": lagged["backlog"],
        "lagged_settling_ms": lagged["settling"],
        "animation_share": min(playing["drawn"] / idle["offered"], 1),
        "kb_per_change": found.pop("kb_meca"),
        **found,
    }
