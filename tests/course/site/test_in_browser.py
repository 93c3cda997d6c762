"""A built site in Chromium, under a prefix. One visit goes through most of it, in order."""

import json
import os
import shutil

import nbformat
import pytest
import slides
from fields import Field
from hosting import ERRORS, follow, hosted, wait_awake, wait_offline_copy
from lab import ROOT, browser_page
from live import Live
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from meca.balancing import Bench, read_measurements
from meca.cli import main
from meca.fields import records

# CI publishes a part of the course; MECA_WHOLE_SITE=1 publishes and runs all of it.
WHOLE = bool(os.environ.get("MECA_WHOLE_SITE"))
PART = ["00_bienvenue", "06_equilibrage", "07_equilibreuse", "exercices/00_entrainement"]
PREFIX = "classe/méca 2/"
OWN = "td/grue n°1"
STORED = new_output("stream", text="courbe enregistrée\n")
CELLS = [
    new_markdown_cell("# La grue\n\n[Le cours](../06_equilibrage.ipynb) donne $x^2$."),
    new_code_cell("import matplotlib.pyplot as plt\nimport meca\nmeca.init_notebook()"),
    new_code_cell("plt.plot([0, 1])", outputs=[STORED]),
    new_code_cell("print('roue' if 'equilibrage' in dir() else 'rien', open('m.txt').read())"),
    new_code_cell("q1 = meca.Question(4, name='Question 1')\nq1.check(...)"),
    new_code_cell("q2 = meca.Question(5, name='Question 2')\nq2.check(...)"),
    new_code_cell("meca.summary()"),
]


def publish(folder, title="La grue"):
    cells = [new_markdown_cell(CELLS[0].source.replace("La grue", title)), *CELLS[1:]]
    nbformat.write(new_notebook(cells=cells), folder / f"prof/{OWN}.ipynb")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MECA_COURSE", str(folder / "cours"))
        assert main(["site", str(folder / "prof"), "--output", str(folder / "www" / PREFIX)]) == 0


@pytest.fixture(scope="module")
def folder(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "notebooks", folder / "cours")
    for file in (folder / "cours").rglob("*.ipynb"):
        if not WHOLE and file.relative_to(folder / "cours").as_posix()[:-6] not in PART:
            file.unlink()
    (folder / "prof/td").mkdir(parents=True)
    (folder / "prof/td/m.txt").write_text("12 kg")
    (folder / "prof/td/notes.csv").write_text("Léa;12")
    publish(folder)
    return folder


@pytest.fixture(scope="module")
def host(folder):
    with hosted(folder / "www") as host:
        host.page = lambda name: f"{host.url}{PREFIX}{name}.html"
        yield host


@pytest.fixture(scope="module")
def page(host):
    """On a phone. It must meet no error, and ask nothing of another host."""
    with browser_page((390, 844)) as page:
        faults = []
        page.context.on("weberror", lambda error: faults.append(str(error.error)))
        page.context.on(
            "request",
            lambda sent: sent.url.startswith((host.url, "blob:", "data:")) or faults.append(sent),
        )
        yield page
        assert faults == []


def go(page, host, name):
    follow(page, host.page(name))
    wait_awake(page)
    assert page.locator(ERRORS).all_inner_texts() == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path()


def answers(page):
    file = download(page, page.get_by_role("button", name="Télécharger mes réponses"))
    return file, {key: kept.entry for key, kept in records.loads(file.read_bytes())[OWN].items()}


def test_an_answer_typed_before_python_is_up_is_judged_where_it_stands(page, host, folder):
    host.held = "/static/python-"
    page.goto(host.page(OWN))
    page.locator("mjx-container").first.wait_for()
    field = Field(page)
    field.fill("2 + 2")
    page.keyboard.press("Enter")
    box = field.boxes.first.element_handle()
    assert page.get_attribute("main", "data-meca-state") == "waking"
    host.held = None
    wait_awake(page)
    assert field.verdict() == "correct"
    assert box.evaluate("box => box === document.activeElement")


def test_a_missing_library_costs_only_the_cells_that_use_it(page, folder):
    assert "courbe enregistrée" in page.inner_text("main")
    assert "matplotlib" in page.inner_text(".meca-cell .meca-notice")
    assert "rien 12 kg" in page.inner_text("main")
    assert not list((folder / "www").rglob("notes.csv"))


def test_a_link_keeps_python_and_a_figure_answers(page):
    page.evaluate("window.visit = 1")
    page.get_by_role("link", name="Le cours").click()
    page.wait_for_url("**/06_equilibrage.html")
    wait_awake(page)
    assert page.evaluate("window.visit") == 1
    assert page.locator(f"{ERRORS}, .meca-notice, mjx-merror").count() == 0
    assert not page.locator(".meca-code pre").first.is_visible()
    wheel = Live(page, kind=".meca-figure:has([data-name=m_2])")
    before = wheel[".meca-marks"].screenshot()
    wheel.type("m_2", "7")
    assert wheel[".meca-marks"].screenshot() != before
    notebook = download(page, page.get_by_role("link", name="Notebook", exact=True))
    assert json.loads(notebook.read_bytes()) == json.loads(
        (ROOT / "notebooks/06_equilibrage.ipynb").read_bytes()
    )


def test_a_formula_that_left_sight_comes_back_whole(page):
    formula = page.locator(".jp-RenderedMarkdown mjx-container").first
    formula.scroll_into_view_if_needed()
    before = formula.inner_html(), formula.bounding_box()["width"]
    page.locator(".meca-cell").last.evaluate("cell => cell.scrollIntoView()")
    skipped = "node => !node.checkVisibility({ contentVisibilityAuto: true })"
    page.wait_for_function(skipped, arg=formula.element_handle())
    formula.scroll_into_view_if_needed()
    assert (formula.inner_html(), formula.bounding_box()["width"]) == before
    assert "mjx-assistive-mml" in before[0]


def test_the_next_notebook_starts_clean(page):
    page.go_back()
    page.get_by_text("rien 12 kg").wait_for()
    wait_awake(page)
    board = page.inner_text(".meca-progress")
    assert "Question 2" in board and "Question 3" not in board


def test_the_lab_changes_its_wheel_saves_a_file_and_reads_an_upload(page, host, tmp_path):
    go(page, host, "07_equilibreuse")
    page.get_by_label("Numéro de votre roue").fill("12")
    page.get_by_role("button", name="Monter la roue").click()
    page.get_by_text("La roue n° 12 est sur la machine").wait_for()
    wait_awake(page)
    saved = download(page, page.get_by_role("button", name="Enregistrer").first)
    assert len(read_measurements(shutil.copy(saved, tmp_path / "roue.csv")).channels) == 2
    run = Bench.wheel(3).spin(60, turns=30, direction="vertical")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Déposer").click()
    chooser.value.set_files(run.write(tmp_path / "essai.csv"))
    form = page.locator(".widget-vbox", has_text="Fichier reçu : essai.csv")
    form.get_by_text("Les ± sont").first.wait_for()
    assert "2160 mesures" in form.first.inner_text()


def test_the_practice_draws_another_exercise(page, host):
    go(page, host, "exercices/00_entrainement")
    page.get_by_label("Numéro de l’exercice").fill("810002")
    page.keyboard.press("Enter")
    page.locator(".meca-practice[data-number='810002']").wait_for()
    assert Field(page).answer("Z1") not in ("correct", "form")


@pytest.mark.skipif(not WHOLE, reason="takes minutes: set MECA_WHOLE_SITE=1")
def test_every_cell_of_every_notebook_runs(page, host, folder):
    for file in sorted((folder / "cours").rglob("*.ipynb"))[1:]:
        go(page, host, file.relative_to(folder / "cours").as_posix()[:-6])
        assert page.locator(".meca-notice, .meca-early, mjx-merror").count() == 0, file.name
        assert not any(page.locator(".meca-error").all_inner_texts()), file.name


def test_offline_a_second_tab_shares_the_answers(page, host):
    wait_offline_copy(page)
    go(page, host, "index")
    page.locator(".meca-more").get_by_role("link", name="La grue").click()
    page.get_by_text("rien 12 kg").wait_for()
    host.is_down = True
    with page.context.new_page() as other:
        other.goto(host.page(OWN))
        assert Field(other).boxes.first.input_value() == "2 + 2"
        wait_awake(other)
        assert Field(other, 1).answer("6") != "correct"
    host.is_down = False
    Field(page, 1).verdict()
    assert answers(page)[1] == {"q1": ["2 + 2"], "q2": ["6"]}


def test_a_newer_build_replaces_the_copy_and_keeps_the_answers(page, host, folder):
    publish(folder, "La grande grue")
    page.evaluate("() => { navigator.serviceWorker.oncontrollerchange = () => (renewed = 1) }")
    page.evaluate("navigator.serviceWorker.ready.then(worker => void worker.update())")
    page.wait_for_function("window.renewed", polling=200)
    host.is_down = True
    page.reload()
    wait_awake(page)
    host.is_down = False
    assert page.title() == "La grande grue"
    assert len(page.evaluate("caches.keys()")) == 2
    file, kept = answers(page)
    assert kept == {"q1": ["2 + 2"], "q2": ["6"]}

    page.get_by_role("button", name="Effacer…").click()
    page.get_by_role("button", name="Oui, effacer").click()
    page.get_by_text("sont effacées").wait_for()
    page.locator(".meca-progress input[type=file]").set_input_files(file)
    page.get_by_text("2 questions à jour").wait_for()


def test_the_slides_have_live_figures(page, host):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(host.page("06_equilibrage") + "?slides")
    wait_awake(page)
    figure = page.locator(".meca-filled .meca-figure:visible")
    for screen in slides.screens(page):
        assert screen["overflow"] <= 1 and not screen["empty"], screen["place"]
        if figure.count():
            return
    pytest.fail("No slide shows a figure")


def test_a_browser_that_will_not_store_is_told_so(page, host):
    with page.context.browser.new_context(service_workers="block") as context:
        refusal = (
            "IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError') };"
        )
        context.route(
            "**/shelf.js",
            lambda route: route.fulfill(response=(r := route.fetch()), body=refusal + r.text()),
        )
        other = context.new_page()
        other.goto(host.page(OWN))
        other.get_by_text("Ce navigateur ne garde pas vos réponses").wait_for()
        wait_awake(other)
        assert Field(other).answer("4") == "correct"
        other.get_by_text("Votre réponse n’est pas enregistrée").wait_for()
        assert answers(other)[1] == {"q1": ["4"]}
