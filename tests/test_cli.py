import json
import socket
import sys
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from lab import browser_page, free_port, private_jupyter, serve
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from playwright.sync_api import expect

from meca import cli
from meca.course import working_folder
from meca.course.commands import _common

COUNTER = '''\
import anywidget, traitlets
class Counter(anywidget.AnyWidget):
    count = traitlets.Int(0).tag(sync=True)
    _esm = """export default { render({ model, el }) {
        el.innerHTML = '<button id="counter">0</button>';
        el.onclick = () => model.send({});
        model.on("change:count", () => { el.firstChild.textContent = model.get("count"); });
    } }"""
counter = Counter()
counter.on_msg(lambda *_: setattr(counter, "count", 41 + 1))
counter'''


@pytest.fixture
def served(monkeypatch, tmp_path):
    """What the command would have served."""
    calls = []
    monkeypatch.setattr(cli, "serve", lambda *where, **options: calls.append((*where, options)))
    monkeypatch.chdir(tmp_path)
    return calls


@pytest.mark.parametrize("command", [[], *([name] for name in cli._COMMANDS)])
def test_help_is_french(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main([*command, "--help"])
    text = capsys.readouterr().out
    assert text.startswith("usage : meca") and "afficher cette aide" in text
    assert "positional" not in text and "options:" not in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--vite", "argument inconnu : --vite"),
        ("--port", "--port attend une valeur"),
        ("--port x", "--port attend un nombre entier"),
        ("--no-browser=1", "ne prend pas de valeur"),
        ("present", "il manque NOTEBOOK"),
        ("export --format doc", "--format accepte"),
    ],
)
def test_misuse_is_explained_in_french(words, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(words.split())
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("exprot", "« meca export »"),
        ("04_pfd.ipynb", "est un notebook"),
        ("present absent.ipynb", "introuvable"),
        ("present .", "est un dossier"),
        ("refresh .", "aucun notebook"),
        ("export absent.ipynb", "introuvable"),
    ],
)
def test_a_slip_starts_nothing_and_writes_nothing(words, message, served, tmp_path, capsys):
    assert cli.main(words.split()) == 1
    assert message in capsys.readouterr().err
    assert not served and not list(tmp_path.iterdir())


def test_export_without_a_course_says_what_to_do(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(working_folder, "default_folder", lambda: tmp_path / "absent")
    assert cli.main(["export"]) == 1
    assert "lancez d’abord" in capsys.readouterr().err


def test_a_port_that_cannot_be_had_is_refused(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert cli.main([str(tmp_path), "--port", str(taken.getsockname()[1])]) == 1
    assert cli.main([str(tmp_path), "--port", "70000"]) == 1
    errors = capsys.readouterr().err
    assert "déjà pris" in errors and "n’existe pas" in errors


def test_a_checkout_that_is_named_is_opened_in_place(served, tmp_path):
    notebooks = Path(__file__).resolve().parents[1] / "notebooks"
    assert cli.main([str(notebooks)]) == 0
    assert served == [(notebooks, "lab/tree/00_bienvenue.ipynb", {"port": None, "browser": True})]
    assert not list(tmp_path.iterdir())


def test_one_bad_notebook_does_not_hold_up_the_others(served, write_notebook, tmp_path, capsys):
    (tmp_path / "a.ipynb").write_text("abîmé")
    write_notebook("6 * 7", name="b.ipynb")
    assert cli.main(["refresh", "."]) == 1
    assert "42" in json.dumps(json.loads((tmp_path / "b.ipynb").read_text())["cells"][0]["outputs"])
    assert "a.ipynb n’est pas un notebook" in capsys.readouterr().err


def test_export_overwrites_only_when_told(served, write_notebook, tmp_path):
    write_notebook(new_markdown_cell("Énoncé"))
    sheet = tmp_path / "fiches/essai_corrige.html"
    sheet.parent.mkdir()
    sheet.write_text("retouché")
    assert cli.main(["export", "essai.ipynb", "--solutions"]) == 1
    assert sheet.read_text() == "retouché"
    assert cli.main(["export", "essai.ipynb", "--solutions", "--force"]) == 0
    assert "Énoncé" in sheet.read_text(encoding="utf-8")


def test_a_sheet_that_cannot_be_written_is_reported(served, write_notebook, capsys):
    write_notebook()
    assert cli.main(["export", "essai.ipynb", "--output", "essai.ipynb/fiches"]) == 1
    assert "Impossible d’accéder" in capsys.readouterr().err


def wait_for_python(page):
    """Until the toolbar names the kernel, and the server has it idle and connected to the page."""
    expect(page.locator(".jp-Toolbar-kernelName")).to_have_text("Python 3", timeout=60_000)
    page.evaluate(
        """async () => {
            for (let tries = 0; tries < 300; tries += 1) {
                const [kernel] = await (await fetch("/api/kernels")).json();
                if (kernel?.connections && kernel.execution_state === "idle") return;
                await new Promise((done) => setTimeout(done, 200));
            }
            throw new Error("The kernel did not get ready");
        }"""
    )


def test_the_course_opens_in_french_with_its_own_python(chromium, write_notebook, tmp_path):
    stored = new_output("display_data", {"text/latex": r"$\vec{V}$"})
    welcome = write_notebook(
        new_markdown_cell("Mon travail $x$\n\n<details><summary>Réponse</summary>$y$</details>"),
        new_code_cell("import sys; print('in', sys.prefix)", outputs=[stored]),
        name=f"mon cours/{working_folder.WELCOME}",
        kernelspec={"name": "python3", "display_name": "Python 3"},
    )
    home = tmp_path / "home"
    spec = home / "data/kernels/python3/kernel.json"  # the user's own kernel, some other Python
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["missing"], "display_name": "x", "language": "python"}))
    env = {**private_jupyter(home), "JUPYTER_PREFER_ENV_PATH": "0"}
    port = free_port()
    command = [sys.executable, "-m", "meca", welcome.parent, "--no-browser", "--port", port]
    with serve(command, tmp_path / "log", env) as url, browser_page() as page:
        assert url.startswith(f"http://127.0.0.1:{port}/lab/tree/{working_folder.WELCOME}?token=")
        with pytest.raises(urllib.error.HTTPError, match="403"):
            urllib.request.urlopen(f"http://127.0.0.1:{port}/api/contents")
        page.goto(url)
        page.locator(".lm-MenuBar-itemLabel", has_text="Fichier").wait_for()
        # The notebook is not trusted, yet its stored formulas and its folds are there.
        page.locator(".jp-RenderedLatex mjx-container").wait_for()
        page.locator("details mjx-container").wait_for(state="attached")
        wait_for_python(page)
        page.locator(".jp-CodeCell .cm-content").click()
        page.keyboard.press("Control+Enter")
        expect(page.locator(".jp-RenderedText")).to_have_text(f"in {sys.prefix}", timeout=60_000)
    assert "Mon travail" in welcome.read_text(encoding="utf-8")
    written = [path for name in ("config", "settings") for path in (home / name).rglob("*.*")]
    assert written == []


def test_an_upload_may_exceed_jupyters_default_limit(chromium, write_notebook, tmp_path):
    code = (
        "import ipywidgets as w; file, size = w.FileUpload(), w.Label()\n"
        "file.observe(lambda _: setattr(size, 'value', f'{file.value[0].size} octets'), 'value')\n"
        "w.VBox([file, size])"
    )
    kernel = {"name": "python3", "display_name": "Python 3"}
    welcome = write_notebook(code, name=f"cours/{working_folder.WELCOME}", kernelspec=kernel)
    table = tmp_path / "mesures.csv"
    table.write_bytes(b"0;1\n" * 3_000_000)
    command = [sys.executable, "-m", "meca", welcome.parent, "--no-browser", "--port", free_port()]
    with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url, browser_page() as page:
        page.goto(url)
        wait_for_python(page)
        page.locator(".jp-CodeCell .cm-content").click()
        page.keyboard.press("Control+Enter")
        with page.expect_file_chooser() as chooser:
            page.locator(".widget-upload").click()
        chooser.value.set_files(table)
        assert page.get_by_text("12000000 octets").inner_text() == "12000000 octets"


def test_a_projection_hides_code_and_stays_live_offline(chromium, write_notebook, tmp_path):
    path = write_notebook(
        new_markdown_cell(r"# Titre $\overrightarrow{OG}$"),
        COUNTER,
        new_code_cell(
            "import os; print('worked', os.environ['MECA_SOLUTIONS'])",
            metadata={"tags": ["answer"]},
        ),
        name="leçon n°1.ipynb",
    )
    command = [sys.executable, "-m", "meca", "present", path, "--no-browser", "--port", free_port()]
    with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url, browser_page() as page:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(url.split("?")[0])
        assert "/login" in page.url
        page.goto(url)
        page.locator("h1 mjx-container").wait_for()
        page.click("#counter")
        page.locator("#counter", has_text="42").wait_for()
        assert "traitlets" not in page.inner_text("body")
        assert "worked 1" not in page.inner_text("body")
        page.get_by_text("Corrigé").click()
        assert "worked 1" in page.inner_text("body")
        local = (url.split("/voila")[0], "data:", "blob:")
        assert [address for address in requests if not address.startswith(local)] == []


def test_a_long_command_says_where_it_stands(monkeypatch, capsys):
    monkeypatch.setattr(_common, "PATIENCE", 0.01)
    said = []

    def work(path):
        while f"{path} : en cours" not in "".join(said):
            said.append(capsys.readouterr().err)
        return ""

    assert _common.for_each([Path("a.ipynb"), Path("b.ipynb")], work) == 0
    assert "b.ipynb : en cours, 2 sur 2" in "".join(said)
