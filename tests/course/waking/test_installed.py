"""The extension reaches JupyterLab by each of the ways in which the course is handed out."""

import os
import secrets
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from lab import ROOT, browser_page, free_port, private_jupyter, serve
from live import Live


def check_plain_lab(tmp_path, env, *launcher):
    """Under a hub's kind of address, with none of the options of the meca command."""
    home = shutil.copytree(ROOT / "notebooks", tmp_path / "home/cours").parent
    token = secrets.token_hex()
    env = private_jupyter(tmp_path) | {"JUPYTER_TOKEN": token} | env
    command = [*launcher, sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", f"--port={free_port()}", "--ServerApp.base_url=/user/eleve/"]
    command += ["--LabApp.extension_manager=readonly"]
    with serve(command, tmp_path / "log", env, cwd=home) as url, browser_page() as page:
        page.goto(f"{url.split('?')[0]}/tree/cours/00_bienvenue.ipynb?token={token}")
        assert Live(page).picture().std() > 5
        assert page.get_by_role("menuitem", name="Fichier").is_visible()
        assert (
            "notebook-extension:kernel-status"
            in page.locator("#jupyter-config-data").text_content()
        )


def test_the_meca_command(chromium, tmp_path):
    command = [sys.executable, "-m", "meca", tmp_path / "cours", "--no-browser"]
    command += ["--port", free_port()]
    with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url, browser_page() as page:
        page.goto(url)
        assert Live(page).picture().std() > 5


def test_coming_back_the_next_day_finds_every_tab_alive(chromium, tmp_path):
    command = [sys.executable, "-m", "meca", tmp_path / "cours", "--no-browser"]
    command += ["--port", free_port()]
    figure = ".jp-NotebookPanel:visible .meca-figure:not(.meca-diagram)"
    with browser_page() as page:
        with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url:
            page.goto(url)
            page.locator("[data-meca-state=awake] a[href*='06_']").first.click()
            page.locator(".lm-TabBar-tab.lm-mod-current", has_text="06_").wait_for()
            page.wait_for_timeout(3000)  # JupyterLab stores its layout after a delay
            page.goto("about:blank")
        with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url:
            page.goto(url)
            page.locator("[data-meca-state=awake]:visible").wait_for()
            for name in ("06_", "00_"):
                page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text=name).click()
                page.locator("[data-meca-state=awake]:visible").wait_for(timeout=180_000)
                assert Live(page, kind=figure).picture().std() > 5


@pytest.mark.skipif(sys.platform == "win32", reason="binder/start is a bash script")
def test_binder(chromium, tmp_path):
    env = {"MECA_COURSE": str(ROOT / "notebooks")}
    env["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    check_plain_lab(tmp_path, env, ROOT / "binder/start")


@pytest.mark.parametrize("kind", ["standard", "editable"])
def test_what_pip_installs(kind, chromium, tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    for name in ("meca", "notebooks"):
        shutil.copytree(ROOT / name, project / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, project)
    wheel = next(WheelBuilder(str(project)).build(directory=str(tmp_path), versions=[kind]))
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    (prefix,) = site.glob("meca-*.data/data")
    env = {
        "PYTHONPATH": str(site if kind == "standard" else project),
        "JUPYTER_PATH": str(prefix / "share/jupyter"),
        "JUPYTER_CONFIG_PATH": str(prefix / "etc/jupyter"),
    }
    check_plain_lab(tmp_path, env)
