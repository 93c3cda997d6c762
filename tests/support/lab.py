"""A real JupyterLab on localhost, driven by Chromium.

    with Lab(folder) as lab:
        lab.open("04_pfd.ipynb")
        lab.run_all()
        lab.page.locator(".meca-figure").first.screenshot()

    with Lab(folder, waking=True) as lab:  # as a student has it
        lab.open("04_pfd.ipynb")
        lab.wait_awake()

Nothing here reads the interface's words, so it works in any language.
"""

import copy
import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parents[2]
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

_RUN_ALL = """seconds => new Promise(async (done, fail) => {
    setTimeout(() => fail(new Error("Run All did not finish")), 1000 * seconds);
    await jupyterapp.commands.execute("notebook:run-all-cells").catch(() => {});
    const loading = () => [...document.querySelectorAll(".jp-OutputArea-output")].some(
        output => /^(Loading widget|Chargement d)/.test(output.textContent));
    do await new Promise(requestAnimationFrame); while (loading());
    requestAnimationFrame(done);
})"""

_AWAKE = """seconds => new Promise((done, fail) => {
    setTimeout(() => fail(new Error("The notebook did not wake")), 1000 * seconds);
    const { node } = jupyterapp.shell.currentWidget;
    const check = () => node.dataset.mecaState === "awake" && done();
    new MutationObserver(check).observe(node, { attributeFilter: ["data-meca-state"] });
    check();
})"""


def find_chromium():
    """The browser named by MECA_CHROMIUM, else the first one on PATH, else None."""
    chosen = os.environ.get("MECA_CHROMIUM")
    names = [chosen] if chosen else ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def private_jupyter(home):
    """Environment variables that keep Jupyter away from the user's own files."""
    return {
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        "IPYTHONDIR": str(home / "ipython"),
    }


@contextmanager
def serve(command, log, env=None, cwd=None, timeout=120):
    """Run a Jupyter server; yield the address it prints, token included, once it listens."""
    with log.open("w") as stream:
        process = subprocess.Popen(
            [str(word) for word in command],
            env={**os.environ, "PYTHONUNBUFFERED": "1", **(env or {})},
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + timeout
        while not (address := _listening(log)):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start:\n{log.read_text(errors='replace')}")
            time.sleep(0.1)
        yield address
    finally:
        process.send_signal(signal.SIGTERM)  # the server then stops its own kernels
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _listening(log):
    pattern = r"http://(?:localhost|127\.0\.0\.1):(\d+)/\S*(?=\s)"
    if found := re.search(pattern, log.read_text(errors="replace")):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", int(found[1]))) == 0:
                return found[0]
    return None


@contextmanager
def browser_page(viewport=(1280, 900), scale=1, **options):
    """Yield a Playwright page in a new headless Chromium."""
    from playwright.sync_api import sync_playwright

    executable = find_chromium()
    if executable is None:
        raise RuntimeError("No Chromium: put it on PATH, or set MECA_CHROMIUM.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=CHROMIUM_FLAGS)
        try:
            size = {"width": viewport[0], "height": viewport[1]}
            context = browser.new_context(viewport=size, device_scale_factor=scale, **options)
            context.set_default_timeout(60_000)
            yield context.new_page()
        finally:
            browser.close()


class Lab:
    """JupyterLab serving `folder`, and one browser `page` on it.

    `console_errors` collects the page's console errors and uncaught exceptions; `log` is the path
    of the server's output. `env` reaches the server and its kernels. With `whole`, every cell is
    painted even off screen, for screenshots; without it, JupyterLab keeps its default.
    With `waking`, the course wakes when it is shown. The course is then this tree's notebooks/,
    committed or not, unless `env` gives another MECA_COURSE.
    """

    def __init__(
        self,
        folder,
        *,
        dark=False,
        viewport=(1280, 900),
        scale=1,
        env=None,
        whole=True,
        waking=False,
    ):
        self._whole, self._waking = whole, waking
        self.folder = Path(folder)
        self.console_errors = []
        self._dark, self._viewport, self._scale, self._env = dark, viewport, scale, env or {}

    def __enter__(self):
        with ExitStack() as stack:
            home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="meca-lab-")))
            self._write_settings(home / "settings")
            self._install_extension(home)
            self.token = secrets.token_hex(16)
            self.log = home / "server.log"
            command = [
                *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
                *("--ip=127.0.0.1", f"--port={free_port()}", "--expose-app-in-browser"),
                f"--ServerApp.root_dir={self.folder}",
                "--LabApp.extension_manager=readonly",
            ]
            env = {**private_jupyter(home), "JUPYTER_TOKEN": self.token}
            env |= {"JUPYTER_PATH": str(home / "data"), "MECA_COURSE": str(ROOT / "notebooks")}
            env |= self._env
            self.url = stack.enter_context(serve(command, self.log, env)).split("/lab")[0]
            self.page = stack.enter_context(browser_page(self._viewport, self._scale))
            self.page.on("console", self._note_console)
            self.page.on("pageerror", lambda error: self.console_errors.append(str(error)))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception):
        self._stack.close()

    def open(self, notebook):
        """Show one notebook, named from `folder`, and wait for its cells and its kernel."""
        path = Path(notebook)
        name = (path.relative_to(self.folder) if path.is_absolute() else path).as_posix()
        self.page.goto(f"{self.url}/lab/tree/{quote(name)}?reset&token={self.token}")
        self.page.wait_for_function(
            """name => {
                const panel = window.jupyterapp?.shell.currentWidget;
                return panel?.context?.path === name && panel.context.isReady && panel.isRevealed
                    && panel.sessionContext.session?.kernel?.connectionStatus === "connected";
            }""",
            arg=name,
        )
        self.page.evaluate(
            """async () => {
                await jupyterapp.restored;
                await jupyterapp.shell.currentWidget.sessionContext.session.kernel.info;
                jupyterapp.shell.collapseLeft();
                jupyterapp.shell.collapseRight();
            }"""
        )

    @contextmanager
    def second_tab(self):
        """Yield this `Lab` as another tab of the same browser has it, with nothing open yet."""
        other = copy.copy(self)
        with self.page.context.new_page() as other.page:
            other.page.goto(f"{self.url}/lab/workspaces/second?reset&token={self.token}")
            other.page.wait_for_function("window.jupyterapp")
            other.page.evaluate("async () => void await jupyterapp.restored")
            yield other

    def run_all(self, timeout=300):
        """Run every cell, up to the first error; return once the outputs are on the page."""
        # Awaited, not polled: polling makes the page render sixty frames a second meanwhile.
        self.page.evaluate(_RUN_ALL, timeout)

    def wait_awake(self, timeout=300):
        """Return once the notebook on screen has woken, and its widgets are drawn."""
        self.page.evaluate(_AWAKE, timeout)

    def cells(self):
        """The open notebook's cells, outputs included, as they would be saved."""
        return self.page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")

    def _note_console(self, message):
        if message.type == "error":
            self.console_errors.append(f"{message.text} {message.location['url']}".strip())

    def _install_extension(self, home):
        """This tree's extension, whatever pip has installed, and the page that meca serves."""
        page = shutil.copytree(ROOT / "meca/course/jupyter/labconfig", home / "config/labconfig")
        overrides = page / "default_setting_overrides.json"
        settings = json.loads(overrides.read_text())
        settings["@jupyterlab/translation-extension:plugin"] = {"locale": "en"}
        overrides.write_text(json.dumps(settings))
        for name, place in (("labextensions", "data"), ("jupyter_server_config.d", "config")):
            shutil.copytree(ROOT / "meca/course/jupyter" / name, home / place / name)
        path = home / "settings/meca/waking.jupyterlab-settings"
        path.parent.mkdir()
        path.write_text(json.dumps({"automatic": self._waking}))

    def _write_settings(self, folder):
        settings = {
            "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
            "apputils-extension/themes": {
                "theme": f"JupyterLab {'Dark' if self._dark else 'Light'}"
            },
            "docmanager-extension/plugin": {"autosave": False},
            "notebook-extension/tracker": {"autoStartDefaultKernel": True},
        }
        if self._whole:
            settings["notebook-extension/tracker"]["windowingMode"] = "none"
        for plugin, values in settings.items():
            path = folder / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values))
