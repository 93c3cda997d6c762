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
    with browser_page() as page:
        with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url:
            page.goto(url)
            page.locator("[data-meca-state=awake] a[href*='06_']").first.click()
            page.get_by_role("tabpanel", name="06_").wait_for()
            page.wait_for_timeout(3000)  # JupyterLab stores its layout after a delay
            page.goto("about:blank")
        with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url:
            page.goto(url)
            awake = page.locator("[data-meca-state=awake]")
            awake.wait_for()
            for name in ("06_", "00_"):
                page.get_by_role("tab", name=name).click()
                panel = page.get_by_role("tabpanel", name=name)
                panel.and_(awake).wait_for(timeout=180_000)
                panel.locator(".meca-figure[data-busy=false]").first.wait_for(state="attached")
                assert "Loading widget" not in panel.text_content()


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
