"""From opening a notebook to its being alive, and the memory of a tour of the whole course."""

import statistics
import threading
import time
from contextlib import contextmanager, suppress

import nbformat
import psutil
from course import BASELINE, RETIMED, UNTIL_CALM

# Both clocks start before the file is read and the kernel started.
OPEN_AND_RUN = """async path => {
    const start = performance.now();
    const panel = await jupyterapp.commands.execute("docmanager:open", { path });
    await Promise.all([panel.revealed, panel.sessionContext.ready]);
    await jupyterapp.commands.execute("notebook:run-all-cells");
    if (panel.model.cells.get(0).executionCount !== 1) throw new Error("The baseline did not run");
    return (performance.now() - start) / 1000;
}"""

OPEN_AND_WAKE = """async path => {
    const start = performance.now();
    const { node, model } = await jupyterapp.commands.execute("docmanager:open", { path });
    const when = condition => new Promise((done, fail) => {
        const timer = setInterval(() => {
            const seconds = (performance.now() - start) / 1000;
            if (!condition() && seconds < 120) return;
            clearInterval(timer);
            condition() ? done(seconds) : fail(new Error(`${path} did not wake`));
        }, 20);
    });
    const live = () => node.querySelectorAll(".meca-figure[data-busy=false], .meca-answer").length;
    const outputs = () => [...model.cells].flatMap(cell => cell.outputs?.toJSON() ?? []);
    const first = when(live);
    await when(() => node.dataset.mecaState === "awake");
    if (outputs().some(output => output.output_type === "error")) throw new Error(`${path} failed`);
    // JupyterLab puts the cells that are out of sight on the page at its leisure.
    const { widgets } = jupyterapp.shell.currentWidget.content;
    return Promise.all([first, when(() => !widgets.some(cell => cell.isPlaceholder()))]);
}"""

SLIDING = "06_equilibrage"
REST = 30  # seconds: the browser frees memory when it is idle
SLIDE = """async () => {
    const slider = jupyterapp.shell.currentWidget.node.querySelector("[data-name=m_2] input");
    const figure = slider.closest(".meca-figure");
    figure.scrollIntoView();
    const times = [];
    for (let k = 0; k < 40; k += 1) {
        await new Promise(done => setTimeout(done, k ? 100 : 2000));
        const start = performance.now();
        slider.value = 2 + (7 * k) % 20 / 2;
        slider.dispatchEvent(new Event("input"));
        await new Promise(done => {
            const watch = new MutationObserver(() => done(watch.disconnect()));
            watch.observe(figure, { attributeFilter: ["data-busy"] });
        });
        times.push(performance.now() - start);
    }
    return times;
}"""

CLOSE_ALL = """async () => {
    for (const widget of [...jupyterapp.shell.widgets()]) {
        if (widget.context || widget.path) widget.dispose();
    }
    await jupyterapp.serviceManager.sessions.shutdownAll();
}"""


def _timed(lab, name):
    seconds = lab.page.evaluate(
        OPEN_AND_RUN if name == "baseline" else OPEN_AND_WAKE, f"{name}.ipynb"
    )
    lab.page.evaluate(CLOSE_ALL)
    lab.page.evaluate(UNTIL_CALM)
    _wait_for_the_spare()
    return seconds


def _server():
    (server,) = (child for child in psutil.Process().children() if "jupyterlab" in child.cmdline())
    return server


def _wait_for_the_spare():
    """The server prepares its next kernel after each notebook, which would slow the baseline."""
    for _ in range(100):
        with suppress(psutil.NoSuchProcess):
            spares = _server().children()
            if spares and not any(spare.cpu_percent(0.2) for spare in spares):
                return
        time.sleep(0.1)
    raise RuntimeError("The server has no kernel ready")


def _browser_mb():
    """The proportional sizes of Chromium's processes: a shared page counts once."""
    processes = psutil.Process().children(recursive=True)
    return sum(p.memory_full_info().pss for p in processes if "chrom" in p.name()) / 1e6


def _slider_ms(lab):
    lab.page.evaluate(OPEN_AND_WAKE, f"{SLIDING}.ipynb")
    lab.page.evaluate(UNTIL_CALM)
    return statistics.median(lab.page.evaluate(SLIDE))


def _new_page(lab):
    """A page keeps something of each notebook that it has shown, and slows down with dozens."""
    lab.page.goto(f"{lab.url}/lab?reset&token={lab.token}")
    lab.page.wait_for_function("window.jupyterapp")
    lab.page.evaluate("async () => void await jupyterapp.restored")
    lab.page.evaluate(UNTIL_CALM)


@contextmanager
def _sampling(server):
    """Yield a list that fills with (resident MB of the server and its kernels, kernels)."""
    samples, stop = [], threading.Event()

    def sample():
        while not stop.wait(0.2):
            with suppress(psutil.NoSuchProcess):
                kernels = server.children(recursive=True)
                total = sum(process.memory_info().rss for process in [server, *kernels])
                samples.append((total / 1e6, len(kernels)))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        stop.set()
        thread.join()


def tour(lab, names):
    """Every notebook is opened in turn, and its tab left open."""
    _new_page(lab)
    before = _slider_ms(lab)
    lab.page.evaluate(CLOSE_ALL)
    with _sampling(_server()) as samples:
        for name in names:
            lab.page.evaluate(OPEN_AND_WAKE, f"{name}.ipynb")
    lab.page.wait_for_timeout(1000 * REST)
    results = {"tour_browser_mb": _browser_mb(), "tour_slider_ratio": _slider_ms(lab) / before}
    lab.page.evaluate(CLOSE_ALL)
    megabytes, kernels = map(max, zip(*samples, strict=True))
    return results | {"tour_peak_mb": megabytes, "tour_peak_kernels": kernels}


def measure(lab, names, repeats, report):
    """Each notebook is timed once; then the slowest afresh, in turn with the baseline."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    baseline = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(BASELINE)], metadata=kernel
    )
    nbformat.write(baseline, lab.folder / "baseline.ipynb")
    once = {}
    for rank, name in enumerate(names):
        if rank % 7 == 0:
            _new_page(lab)
        once[name] = _timed(lab, name)
    for name, (first, whole) in once.items():
        report(f"{name}: first live after {first:.1f} s, awake after {whole:.1f} s")
    ranked = (sorted(names, key=lambda name: -once[name][k])[: RETIMED // 2] for k in (0, 1))
    runs = {name: [] for slowest in ranked for name in slowest}
    baselines = []
    for _ in range(repeats):
        _new_page(lab)
        for rank, name in enumerate(runs):
            if rank % 2 == 0:
                baselines.append(_timed(lab, "baseline"))
            runs[name].append(_timed(lab, name))
    results = {"open_baseline_s": statistics.median(baselines)}
    for k, key in enumerate(("first_live", "awake")):
        seconds = {name: statistics.median(run[k] for run in runs[name]) for name in runs}
        report(f"{key}, medians: " + ", ".join(f"{n} {s:.2f} s" for n, s in seconds.items()))
        results[f"worst_{key}_ratio"] = max(seconds.values()) / results["open_baseline_s"]
    return results
