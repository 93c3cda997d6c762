"""Servers that `meca` did not start: one with two interfaces, and some that lack extensions."""

import json
import sys
from urllib.request import urlopen

import pytest
from lab import ROOT, free_port, private_jupyter, serve

# Like Notebook 7, it has static files that are named as JupyterLab's are.
SECOND_INTERFACE = """\
import pathlib
from jupyter_server.extension.application import ExtensionApp

class Second(ExtensionApp):
    name = "second"
    static_paths = [str(pathlib.Path(__file__).parent)]

def _jupyter_server_extension_points():
    return [{"module": "second", "app": Second}]
"""
FIGURE = """\
import meca
plot = meca.Plot("x", "y")
controls = [meca.Slider("a", 0, 2, 1)]
meca.LiveFigure(lambda a: plot.curve([0, 1], [0, a]), [plot], controls, alt="Une droite")"""


@pytest.mark.slow
def test_two_interfaces_each_get_their_own_file_of_one_name(tmp_path):
    (tmp_path / "second.py").write_text(SECOND_INTERFACE)
    (tmp_path / "package.json").write_text('{"name": "second"}')
    env = private_jupyter(tmp_path) | {"JUPYTER_CONFIG_PATH": str(ROOT / "meca/course/jupyter")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={free_port()}", "--ServerApp.jpserver_extensions=second=True"]
    with serve(command, tmp_path / "log", env, cwd=tmp_path) as url:
        addresses = (f"{url.split('/lab')[0]}/static/{ui}/package.json" for ui in ("second", "lab"))
        names = [json.load(urlopen(address))["name"] for address in addresses]
    assert names == ["second", "@jupyterlab/application-top"]


@pytest.mark.parametrize(
    "missing",
    [
        ["anywidget"],
        ["anywidget", "meca"],
        ["anywidget", "@jupyter-widgets/jupyterlab-manager"],
        ["meca"],
    ],
    ids="+".join,
)
def test_without_the_widgets_a_figure_is_a_picture_with_a_remedy(
    missing, lab, write_notebook, tmp_path
):
    path = write_notebook(FIGURE, "q = meca.Question(2)\nq.check(...)")
    settings = tmp_path / "hub/labconfig/page_config.json"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps({"disabledExtensions": dict.fromkeys(missing, True)}))
    extensions = {"jpserver_extensions": {"meca.course.waking": "meca" not in missing}}
    (tmp_path / "hub/jupyter_server_config.json").write_text(json.dumps({"ServerApp": extensions}))
    hub = lab(tmp_path, env={"JUPYTER_CONFIG_PATH": str(tmp_path / "hub")})
    hub.open(path)
    hub.run_all()
    page = hub.page
    remedies = page.get_by_text("environnement du serveur").locator("visible=true")
    pictures = page.locator(".jp-OutputArea img:visible")
    if "anywidget" in missing:
        remedies.nth(1).wait_for()
        assert pictures.count() == 1 and pictures.evaluate("image => image.naturalWidth") > 500
    else:
        page.locator(".meca-figure canvas").first.wait_for()
        page.locator(".meca-answer input").wait_for()
        assert pictures.count() == remedies.count() == 0
    assert "rror" not in page.inner_text(".jp-Notebook")
