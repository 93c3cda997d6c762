"""Nothing that is typed is lost, and every view of a field holds the same text."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from fields import Field
from lab import Lab
from playwright.sync_api import expect

from meca.fields.storage import Slot
from meca.fields.stores import Folder

SET_UP = """import meca
m, L = meca.parameters("m L", positive=True)
q1 = meca.Question(m * L, name="Q1")
q2 = meca.Question(m / L, name="Q2")"""
WHEEL = """import ipywidgets
wheel = meca.Setting("numero")
mounted = ipywidgets.Label(f"roue {wheel.get('0')}")
wheel.observe(lambda text: setattr(mounted, "value", f"roue {text or 0}"))
mounted"""
CELLS = [SET_UP, "q1.check(...)", "q2.check(...)", "meca.summary()"]
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
SOON = {"timeout": 30_000}


@pytest.fixture(scope="module")
def shared(chromium, tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("drafts"), viewport=(1366, 768)) as server:
        yield server


@pytest.fixture
def opened(shared, tmp_path):
    """`opened(*cells)` runs a notebook in a new folder, and returns that folder's answers."""
    folder = shared.folder / tmp_path.name
    folder.mkdir()

    def run(*cells):
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        nbformat.write(notebook, folder / "td.ipynb")
        shared.open(folder / "td.ipynb")
        shared.run_all()
        return Folder(folder)

    shared.page.on("dialog", accept := lambda dialog: dialog.accept())
    yield run
    shared.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    shared.page.goto("about:blank")
    shared.page.remove_listener("dialog", accept)


def download(page):
    with page.expect_download() as event:
        page.get_by_role("button", name="Télécharger").click()
    return json.loads(Path(event.value.path()).read_text("utf-8"))


def test_two_views_hold_one_text_and_a_verdict_stays_with_its_own(shared, opened):
    folder, page = opened(*CELLS), shared.page
    page.evaluate("""() => {
        jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
        return jupyterapp.commands.execute("notebook:create-output-view").then(() => {});
    }""")
    expect(page.locator(".meca-answer")).to_have_count(3)
    first, second = Field(page, 0), Field(page, 2)
    assert first.answer("m L") == "correct"
    expect(second.boxes).to_have_value("m L")
    assert second.verdict() == "correct"

    second.boxes.press("Home")
    second.boxes.press("-")
    expect(first.boxes).to_have_value("-m L")
    for field in (first, second):
        expect(field[".meca-verdict"]).to_be_hidden()
    first.boxes.press("Enter")
    assert [first.verdict(), second.verdict()] == ["sign", "sign"]
    first.boxes.fill("m")
    first.settle()
    expect(first[".meca-verdict"]).to_be_hidden()
    expect(first[".meca-former"]).to_contain_text("« -m L »")
    record = folder.read("td")["q1"]
    assert (record.entry, [a.entry for a in record.attempts]) == (["m"], [["m L"], ["-m L"]])


def test_text_typed_while_the_kernel_restarts_is_kept_and_judged(shared, opened):
    folder, page = opened(*CELLS), shared.page
    Field(page, 0).fill("m")
    Field(page, 0).settle()
    page.evaluate(f"void (window.restarted = {KERNEL}.restart())")
    Field(page, 0).boxes.press_sequentially(" L")
    page.keyboard.press("Enter")
    Field(page, 1).boxes.click()
    page.evaluate("""void restarted.then(async () => {
        const { content, sessionContext } = jupyterapp.shell.currentWidget;
        for (const cell of content.widgets) await cell.constructor.execute(cell, sessionContext);
        window.ran = true;
    })""")
    typed = ""  # the keys go on while the field is replaced
    while not page.evaluate("window.ran && !!document.querySelector('[data-verdict=correct]')"):
        typed += (key := "abd"[len(typed) % 3])
        page.keyboard.type(key, delay=40)
        assert len(typed) < 1500
    expect(page.locator(".meca-answer")).to_have_count(2, **SOON)
    page.keyboard.type("!")
    expect(Field(page, 1).boxes).to_have_value(f"{typed}!")
    Field(page, 1).settle()
    kept = folder.read("td")
    assert (kept["q1"].entry, kept["q1"].verdicts) == (["m L"], ["correct"])
    assert kept["q2"].entry == [f"{typed}!"]


def test_a_replaced_field_hands_over_a_draft_that_the_storage_has_lost(shared, opened):
    folder, page = opened(*CELLS), shared.page
    page.evaluate(f"{KERNEL}.restart()")
    Field(page, 0).boxes.press_sequentially("m L")
    page.evaluate("""async () => {
        localStorage.clear();  // as another tab may, when it lets go of an older draft
        const { content, sessionContext } = jupyterapp.shell.currentWidget;
        for (const cell of content.widgets) await cell.constructor.execute(cell, sessionContext);
    }""")
    expect(page.locator(".meca-leaving")).to_have_count(0, **SOON)
    expect(Field(page, 0).boxes).to_have_value("m L")
    Field(page, 0).settle()
    assert folder.read("td")["q1"].entry == ["m L"]


def test_text_that_no_kernel_heard_is_back_after_a_reload(shared, opened):
    folder, page = opened(*CELLS), shared.page
    assert Field(page).answer("m L") == "correct"
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    Field(page).boxes.press_sequentially("/2")
    expect(Field(page)[".meca-verdict"]).to_be_hidden()
    expect(Field(page)[".meca-trouble"]).to_contain_text("ne répond pas", **SOON)
    opened(*CELLS)
    expect(Field(page).boxes).to_have_value("m L/2")
    Field(page).settle()
    assert folder.read("td")["q1"].entry == ["m L/2"]
    assert not [key for key in page.evaluate("Object.keys(localStorage)") if "meca-draft" in key]


def test_answers_that_the_disk_refuses_are_downloaded_and_outlast_the_kernel(shared, opened):
    folder, page = opened(*CELLS), shared.page
    folder.path.write_text("a file in the way")
    assert Field(page).answer("m L") == "correct"
    expect(Field(page)[".meca-trouble"]).to_contain_text("n’est pas enregistrée")
    page.get_by_label("Nom et prénom").fill("Léa Roux")
    file = download(page)
    assert file["notebooks"]["td"]["q1"]["attempts"][0]["verdict"] == "correct"
    assert file["student"]["name"] == "Léa Roux"

    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    opened(SET_UP, "meca.progress()")  # another kernel, which shows no field
    assert download(page)["notebooks"]["td"]["q1"]["entry"] == ["m L"]
    folder.path.unlink()
    opened(*CELLS)
    assert Field(page).verdict() == "correct" and folder.read("td")["q1"].entry == ["m L"]


def test_fields_and_settings_follow_what_is_loaded_cleared_or_kept_elsewhere(shared, opened):
    folder, page = opened(*CELLS, WHEEL), shared.page
    mounted, board = page.locator(".widget-label"), page.locator(".meca-progress")
    expect(mounted).to_have_text("roue 0")
    Slot(folder, "td", "numero", "").save(["12"])
    Slot(folder, "td", "q1", "Q1").save(["m L"], "correct")
    expect(mounted).to_have_text("roue 12", **SOON)
    expect(Field(page)[".meca-verdict"]).to_contain_text("juste", **SOON)
    expect(Field(page).boxes).to_have_value("m L")
    expect(board).to_contain_text("1 réponse juste")

    carried = shutil.copy(folder.path / "td.json", folder.root / "copie.json")
    board.get_by_role("button", name="Effacer").click()
    board.get_by_role("button", name="Oui, effacer").click()
    expect(mounted).to_have_text("roue 0")
    expect(Field(page).boxes).to_have_value("")
    board.locator("input[type=file]").set_input_files(carried)
    expect(mounted).to_have_text("roue 12")
    assert Field(page).verdict() == "correct"


def test_ctrl_s_saves_the_notebook_from_inside_a_field(shared, opened):
    folder, page = opened(*CELLS), shared.page
    Field(page).boxes.fill("m")
    with page.expect_response(
        lambda reply: reply.request.method == "PUT" and "td.ipynb" in reply.url, **SOON
    ):
        page.keyboard.press("Control+s")
    assert nbformat.read(folder.root / "td.ipynb", 4).cells[0].execution_count == 1
    expect(Field(page).boxes).to_be_focused()
    expect(Field(page).boxes).to_have_value("m")


def test_a_field_that_holds_the_caret_leaves_with_its_notebook(shared, opened):
    opened(*CELLS)
    Field(shared.page).boxes.fill("m")
    shared.page.evaluate("jupyterapp.shell.currentWidget.dispose()")
    shared.page.wait_for_function("!jupyterapp.shell.currentWidget?.context")
    expect(shared.page.locator(".meca-answer")).to_have_count(0)


def test_the_practice_comes_back_to_a_draw_that_holds_a_draft(shared, opened):
    cell, page = "import meca\nmeca.Practice()", shared.page
    opened(cell)
    page.get_by_label("Numéro de l’exercice").fill("810002")
    page.keyboard.press("Enter")
    page.locator(".meca-passage", has_text="n° 810002").wait_for()
    Field(page).settle()
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    Field(page).boxes.first.fill("Z1/Z2")
    opened(cell)
    expect(page.locator(".meca-practice")).to_have_attribute("data-number", "810002", **SOON)
    expect(page.locator(".meca-answer input").first).to_have_value("Z1/Z2", **SOON)
