"""Print a page to PDF, through a browser that is already installed."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

from meca.course.paper.late_script import LateScript
from meca.errors import MecaError

TIMEOUT = 300  # seconds
RELAUNCH = 30  # seconds, for a browser that has ended well to start again
_COMMANDS = (
    "google-chrome google-chrome-stable chromium chromium-browser chrome "
    "microsoft-edge microsoft-edge-stable msedge"
)
_OPTIONS = (
    "--headless",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    # Parts of a window that nobody sees, and a process kept for a second page.
    "--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,"
    "SpareRendererForSitePerProcess",
    "--disable-pdf-tagging",  # it would describe every glyph of every formula
    "--edge-skip-compat-layer-relaunch",
    "--no-first-run",
    "--no-pdf-header-footer",
    "--use-mock-keychain",
)
_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_WINDOWS = {"Google/Chrome": "chrome", "Chromium": "chrome", "Microsoft/Edge": "msedge"}
_BY_HAND = (
    "Exportez avec « --format html », ouvrez la page dans votre navigateur, puis choisissez "
    "Imprimer (Ctrl+P) et « Enregistrer au format PDF »."
)


def find_browser() -> str:
    """The browser named by MECA_CHROMIUM, else the first Chrome, Chromium or Edge installed."""
    chosen = os.environ.get("MECA_CHROMIUM")
    for place in [chosen] if chosen else _places():
        if found := shutil.which(place):
            return found
    missing = (
        f"MECA_CHROMIUM désigne {chosen}, qui est introuvable."
        if chosen
        else "Pour faire un PDF, il faut Chrome, Chromium ou Edge, et aucun n’a été trouvé."
    )
    raise MecaError(f"{missing} {_BY_HAND}")


def _places() -> Iterator[str]:
    yield from _COMMANDS.split()
    if sys.platform == "darwin":
        for root in (Path("/Applications"), Path.home() / "Applications"):
            yield from (str(root / f"{name}.app/Contents/MacOS/{name}") for name in _MACOS)
    elif sys.platform == "win32":
        roots = map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"))
        for top in filter(None, roots):
            yield from (str(Path(top, k, "Application", f"{v}.exe")) for k, v in _WINDOWS.items())
    else:
        yield from (
            "/opt/google/chrome/chrome",
            "/opt/microsoft/msedge/msedge",
            "/snap/bin/chromium",
        )


def printed(page: Callable[[], str], scripts: str = "") -> bytes:
    """The PDF of an HTML page. The browser starts while `page` is made, unseen, on its own profile.

    It opens a file, and loads its `scripts`. A last one keeps it waiting, then writes the page.
    """
    browser = find_browser()
    # Ubuntu's Chromium is a snap, which sees the home folder but has a /tmp of its own.
    confined = Path("/snap/bin/chromium").exists() and "chromium" in Path(browser).name
    with ExitStack() as stack:
        folder = stack.enter_context(
            tempfile.TemporaryDirectory(
                prefix="meca-", dir=Path.home() if confined else None, ignore_cleanup_errors=True
            )
        )
        source, result, profile = (Path(folder, x) for x in ("page.html", "page.pdf", "profile"))
        script = stack.enter_context(LateScript())
        late = f'<script src="{script.address}"></script>'
        source.write_text(f'<!DOCTYPE html><meta charset="utf-8">{scripts}{late}', "utf-8")
        command = [browser, *_OPTIONS, f"--user-data-dir={profile}", f"--print-to-pdf={result}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # it does not start otherwise
            command.append("--no-sandbox")
        unheard = subprocess.DEVNULL
        process = subprocess.Popen([*command, source.as_uri()], stdout=unheard, stderr=unheard)
        stack.callback(process.wait)
        stack.callback(process.kill)  # while it waits for its page, it heeds no gentler signal
        script.give(f"document.write({json.dumps(page())})")
        content = _wait(process, result, profile)
    if not (content and script.is_read):
        raise MecaError(f"{browser} n’a pas produit de PDF. {_BY_HAND}")
    return content


def _wait(browser: subprocess.Popen, result: Path, profile: Path) -> bytes:
    """Watch the file rather than the browser.

    A browser may stay open once it has printed. It may also end at once and leave the work to a
    copy of itself, as Edge does on Windows: that copy is known to have started by its `profile`.
    """
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < TIMEOUT:
        time.sleep(0.02)
        status = browser.poll()
        with suppress(OSError):  # not there yet, or locked while it is written
            if (content := result.read_bytes()).rstrip().endswith(b"%%EOF"):
                with suppress(subprocess.TimeoutExpired):
                    browser.wait(2)
                return content
        if status or (status == 0 and elapsed > RELAUNCH and not profile.exists()):
            break
    return b""
