"""Run All time and kernel memory of every notebook, and the memory of a whole class."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import nbformat
import psutil
from lessons import NOTEBOOKS, cells
from live import in_kernel

BASELINE = "import sympy\nimport matplotlib.pyplot\nimport ipywidgets"

# Opening a notebook typesets its stored outputs, which is not part of Run All.
UNTIL_CALM = """async () => {
    for (let calm = 0; calm < 20; ) {
        const start = performance.now();
        await new Promise((done) => setTimeout(done, 30));
        calm = performance.now() - start < 45 ? calm + 1 : 0;
    }
}"""

# Each move waits for its picture, so none is merged with the next.
MOVE_SLIDERS = """async moves => {
    const sliders = [...document.querySelectorAll(".meca-controls input[type=range]")];
    for (let k = 0; k < moves; k++) {
        const slider = sliders[Math.floor(k * sliders.length / moves)];
        const root = slider.closest(".meca-figure");
        const answered = new Promise((done) => {
            const watch = new MutationObserver(() => {
                if (root.dataset.busy === "false") { watch.disconnect(); done(); }
            });
            watch.observe(root, { attributeFilter: ["data-busy"] });
        });
        slider.value = +slider.min + (slider.max - slider.min) * (0.5 + 0.5 * Math.sin(k / 7));
        slider.dispatchEvent(new Event("input"));
        await answered;
    }
}"""


def stop_kernel(lab):
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def _run_all(lab, name):
    """Seconds for Run All in a kernel that has just started."""
    lab.open(f"{name}.ipynb")
    lab.page.evaluate(UNTIL_CALM)
    start = time.perf_counter()
    lab.run_all()
    elapsed = time.perf_counter() - start
    outputs = (output for cell in lab.cells() for output in cell.get("outputs", []))
    if any(output["output_type"] == "error" for output in outputs):
        raise RuntimeError(f"{name} failed")
    return elapsed


def measure(lab, names, moves, report):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BASELINE)])
    nbformat.write(notebook, lab.folder / "baseline.ipynb")
    baselines, seconds, memory = [], {}, {}
    for index, name in enumerate(names):
        if index % 4 == 0 or len(names) < 8:
            baselines.append(_run_all(lab, "baseline"))
            stop_kernel(lab)
        seconds[name] = _run_all(lab, name)
        kernel = psutil.Process(int(in_kernel(lab.page, "__import__('os').getpid()")))
        start = time.perf_counter()
        lab.page.evaluate(MOVE_SLIDERS, moves)
        pace = 1000 * (time.perf_counter() - start) / max(moves, 1)
        memory[name] = kernel.memory_info().rss / 1e6
        report(f"{name}: {seconds[name]:.1f} s, {memory[name]:.0f} MB, {pace:.0f} ms a move")
        stop_kernel(lab)
    baseline = statistics.median(baselines)
    return {
        "worst_run_all_ratio": max(seconds.values()) / baseline,
        "worst_kernel_mb": max(memory.values()),
        "baseline_s": baseline,
        "slowest_notebook": max(seconds, key=seconds.get),
        "heaviest_notebook": max(memory, key=memory.get),
    }


def measure_class(students=24):
    """Kernels that all run the balancing chapter at once, with live figures and no browser."""
    from jupyter_client.manager import start_new_kernel

    code = [cell.source for cell in cells("06_equilibrage") if cell.cell_type == "code"]

    def work(client):
        for source in code:
            reply = client.execute_interactive(source, timeout=900, output_hook=lambda _: None)
            if reply["content"]["status"] != "ok":
                raise RuntimeError(reply["content"]["evalue"])

    with ExitStack() as stack:
        kernels = []
        for _ in range(students):
            manager, client = start_new_kernel(cwd=str(NOTEBOOKS))
            stack.callback(manager.shutdown_kernel, now=True)
            stack.callback(client.stop_channels)
            kernels.append((psutil.Process(manager.provisioner.pid), client))
        start = time.perf_counter()
        with ThreadPoolExecutor(students) as pool:
            list(pool.map(work, (client for _, client in kernels)))
        elapsed = time.perf_counter() - start
        usage = [process.memory_full_info() for process, _ in kernels]
    return {
        "class_run_all_s": elapsed,
        "class_mb_per_kernel": statistics.mean(getattr(u, "pss", u.uss) for u in usage) / 1e6,
    }
