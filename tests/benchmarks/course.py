"""Run All time and kernel memory of every notebook, and the memory of a whole class."""

import ast
import math
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import nbformat
import psutil
from jupyter_client import BlockingKernelClient
from jupyter_client.manager import start_new_kernel
from lessons import NOTEBOOKS, cells
from live import in_kernel

BASELINE = "import sympy\nimport matplotlib.pyplot\nimport ipywidgets"
RETIMED = 6  # notebooks

# Opening a notebook typesets its stored outputs, which is not part of Run All.
UNTIL_CALM = """async () => {
    for (let calm = 0; calm < 20; ) {
        const start = performance.now();
        await new Promise((done) => setTimeout(done, 30));
        calm = performance.now() - start < 45 ? calm + 1 : 0;
    }
}"""

KERNEL = """(
    __import__("os").getpid(),
    __import__("ipykernel").get_connection_file(),
    [
        (comm_id, control["name"], control["minimum"], control["maximum"], control["step"])
        for comm_id, widget in __import__("ipywidgets").widgets.widget._instances.items()
        for control in getattr(widget, "setup", {}).get("controls", [])
        if "minimum" in control
    ],
).__repr__()"""


def stop_kernel(lab):
    headers = {"Authorization": f"token {lab.token}"}
    lab.page.goto("about:blank")
    for session in lab.page.request.get(f"{lab.url}/api/sessions", headers=headers).json():
        lab.page.request.delete(f"{lab.url}/api/sessions/{session['id']}", headers=headers)


def _memory_after(lab, moves):
    """Send the open notebook's kernel the requests that its sliders would, each awaited.

    The page is closed first: it would triple the time, and the kernel cannot tell.
    """
    pid, connection, sliders = ast.literal_eval(ast.literal_eval(in_kernel(lab.page, KERNEL)))
    lab.page.goto("about:blank")
    client = BlockingKernelClient(connection_file=connection)
    client.load_connection_file()
    client.start_channels()
    client.wait_for_ready(60)
    for move in range(moves):
        comm_id, name, low, high, step = sliders[move * len(sliders) // moves]
        value = min(low + step * round((high - low) / step * (1 + math.sin(move / 7)) / 2), high)
        request = {"id": str(move), "actions": [{"set": {name: value}}]}
        content = {"comm_id": comm_id, "data": {"method": "custom", "content": request}}
        client.shell_channel.send(client.session.msg("comm_msg", content))
        frame = {}
        while frame.get("request") != request["id"]:
            reply = client.get_iopub_msg(timeout=60)["content"]
            frame = reply.get("data", {}).get("state", {}).get("frame", {})
        if frame["error"]:
            raise RuntimeError(f"{name} = {value}: {frame['error']}")
    client.stop_channels()
    return psutil.Process(pid).memory_info().rss / 1e6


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


def measure(lab, names, moves, repeats, report):
    """Every notebook runs twice; then the slowest are timed afresh, in turn with the baseline.

    The largest of many single timings would measure the machine's noise, and its speed drifts.
    """
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BASELINE)])
    nbformat.write(notebook, lab.folder / "baseline.ipynb")
    first, memory = {}, {}
    for name in names:
        first[name], memory[name] = _run_all(lab, name), _memory_after(lab, moves)
        report(f"{name}: {first[name]:.1f} s, {memory[name]:.0f} MB")
        stop_kernel(lab)
    for name in names:  # again, later: one lucky timing could hide the slowest
        first[name] += _run_all(lab, name)
        stop_kernel(lab)
    slowest = sorted(names, key=first.get, reverse=True)[:RETIMED]
    runs = {name: [] for name in ["baseline", *slowest]}
    for _ in range(repeats):
        for rank, name in enumerate(slowest):
            for timed in [name] if rank % 2 else ["baseline", name]:
                runs[timed].append(_run_all(lab, timed))
                stop_kernel(lab)
    seconds = {name: statistics.median(times) for name, times in runs.items()}
    for name, times in runs.items():
        report(f"{name}: median {seconds[name]:.2f} s, from {min(times):.2f} to {max(times):.2f}")
    baseline = seconds.pop("baseline")
    return {
        "worst_run_all_ratio": max(seconds.values()) / baseline,
        "worst_kernel_mb": max(memory.values()),
        "baseline_s": baseline,
        "slowest_notebook": max(seconds, key=seconds.get),
        "heaviest_notebook": max(memory, key=memory.get),
    }


def measure_class(students=24):
    """Kernels that all run the balancing chapter at once, with live figures and no browser."""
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
