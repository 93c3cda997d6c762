"""Fields in a real JupyterLab, used with the keyboard and the mouse."""

import json
import shutil
import sys

import nbformat
import pytest
from fields import Field, flat
from lab import browser_page, free_port, private_jupyter, serve
from lessons import NOTEBOOKS
from playwright.sync_api import expect

SET_UP = """import meca, sympy as sp
m, L = meca.parameters("m L", positive=True)
theta = meca.variables("theta")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
q1 = meca.Question(L * theta.diff(meca.t) * R1.y, name="Q1", hints=["Un.", "Deux."],
    solution=lambda: ["Le calcul."])
q2 = meca.Question([sp.Eq(m, 1), sp.Eq(L, 2), sp.Eq(theta, 3)], name="Q2")
q3 = meca.Question(solution=["Parce que."], name="Q3")
q4 = meca.Question("b", choices=["Non.", "Oui, $x^2$."], name="Q4")"""
ANSWERS = [
    nbformat.v4.new_code_cell(f"q{k}.check(...)", metadata={"tags": ["answer"]})
    for k in range(1, 5)
]
# Worked on paper, for the unbalanced disc.
K = "((B-A) sin α cos α + m e L/2 cos α)"
J, P = "(A cos²α + B sin²α)", "(B-A) sin α cos α"
DISC = [
    [["m(R²/2 + e²)", "0", "0"], ["0", "m(3R²+H²)/12", "0"], ["0", "0", "m(3R²+H²)/12 + me²"]],
    ["-meθ' cos α z1", "Aθ' cos α x1' + Bθ' sin α y1'", ""],
    ["me cos α (θ'² y1 - θ'' z1)", f"{J}θ'' x1 + {P}(θ'' y1 + θ'² z1)", "C"],
    f"½ {J} θ̇²",
    [
        "0",
        f"mg(L/2 + e sin α)/L + (me cos α - {K}/L) ω² cos θ",
        f"(me cos α - {K}/L) w² sin wt",
        f"[mg(L/2 - e sin α) + {K} ω² cos θ]/L",
        f"{K} ω² sin θ/L",
    ],
    "Cm = m g e cos α sin θ",
    "ace",
]


def test_a_whole_exercise_is_done_kept_carried_and_cleared(lab, tmp_path):
    course = shutil.copytree(NOTEBOOKS, tmp_path / "cours")
    server = lab(course, waking=True, viewport=(1366, 768))
    page, exercise = server.page, "exercices/07_disque_desequilibre.ipynb"

    def visit(notebook):
        page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
        server.open(notebook)
        server.wait_awake()
        return page.locator(".meca-progress")

    board = visit(exercise)
    assert Field(page, 5).answer("-" + DISC[5][5:]) == "sign"
    assert [Field(page, k).answer(entry) for k, entry in enumerate(DISC)] == ["correct"] * 7
    expect(board).to_contain_text("7 réponses justes sur 7")
    with page.expect_download() as download:
        board.get_by_role("button", name="Télécharger").click()
    download.value.save_as(carried := tmp_path / "reponses.json")
    assert not page.evaluate("jupyterapp.shell.currentWidget.context.model.dirty")

    visit(exercise)
    field = Field(page, 5)
    expect(field[".meca-verdict"]).to_contain_text("C’est juste")
    assert (field.verdict(), field.boxes.input_value()) == ("correct", DISC[5])
    expect(field[".meca-tries"]).to_have_text("2 essais")

    board = visit("00_bienvenue.ipynb")
    row = board.locator("tr", has_text="Disque déséquilibré")
    expect(row).to_contain_text("7 sur 7")
    board.get_by_role("button", name="Effacer").click()
    assert list(course.glob("reponses/exercices/*.json"))
    board.get_by_role("button", name="Oui, effacer").click()
    expect(row).to_contain_text("0 sur 7")
    board.locator("input[type=file]").set_input_files(course / "04_pfd.ipynb")
    expect(board).to_contain_text("est un notebook")
    board.locator("input[type=file]").set_input_files(carried)
    expect(row).to_contain_text("7 sur 7")
    row.get_by_role("link").click()
    page.wait_for_function(
        "name => jupyterapp.shell.currentWidget.context.path === name", arg=exercise
    )


def test_a_whole_exercise_survives_two_tabs_restarts_and_reloads(lab, tmp_path):
    course = shutil.copytree(NOTEBOOKS, tmp_path / "cours")
    first, exercise = lab(course, waking=True, viewport=(1366, 768)), "07_disque_desequilibre"
    session = "jupyterapp.shell.currentWidget.sessionContext"
    first.open(f"exercices/{exercise}.ipynb")
    first.wait_awake()
    assert Field(first.page, 0).answer(DISC[0]) == "correct"
    with first.second_tab() as second:
        tabs = one, other = first.page, second.page
        other.evaluate(
            "path => void jupyterapp.commands.execute('docmanager:open', { path })",
            f"exercices/{exercise}.ipynb",
        )
        other.locator(".meca-answer").nth(6).wait_for()
        second.wait_awake()

        # One answer, begun in one tab and finished in the other.
        Field(one, 1).fill([DISC[1][0]])
        expect(Field(other, 1).boxes.first).to_have_value(DISC[1][0])
        Field(other, 1).boxes.nth(1).press_sequentially(DISC[1][1])
        Field(one, 1).boxes.first.press("Enter")
        assert [Field(tab, 1).verdict() for tab in tabs] == ["correct"] * 2

        # The other tab restarts the kernel, and the keys go on until the field has been replaced.
        field = Field(one, 3)
        field.boxes.fill(DISC[3][0])
        old = field.root.element_handle()
        other.evaluate(f"void {session}.restartKernel()")
        typed = DISC[3][0]
        while old.evaluate("field => field.isConnected"):
            one.keyboard.type(" ", delay=150)
            typed += " "
            assert len(typed) < 1500
        one.keyboard.type(DISC[3][1:])
        one.keyboard.press("Enter")
        for tab in (first, second):
            tab.wait_awake()
            assert Field(tab.page, 3).verdict() == "correct"
            assert Field(tab.page, 3).boxes.input_value() == typed + DISC[3][1:]

        # The kernel is busy, and the tab is closed before it hears anything.
        other.evaluate(
            f"void {session}.session.kernel.requestExecute("
            "{ code: 'import time; time.sleep(600)', silent: true })"
        )
        Field(other, 4).fill(DISC[4])
        expect(Field(other, 4)[".meca-trouble"]).to_contain_text("navigateur", timeout=30_000)
        other.screenshot(path=tmp_path / "silent.png")
    one.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    Field(one, 2).fill(DISC[2])
    one.keyboard.press("Enter")
    one.reload()
    one.locator(".meca-answer").nth(6).wait_for(timeout=180_000)
    first.wait_awake()
    assert Field(one, 2).verdict() == "correct"
    assert [box.input_value() for box in Field(one, 4).boxes.all()] == DISC[4]
    Field(one, 4).press("Vérifier")

    assert Field(one, 5).answer("-" + DISC[5][5:]) == "sign"
    Field(one, 5).fill("m g e")
    Field(one, 5).settle()
    one.screenshot(path=tmp_path / "mending.png")
    assert [Field(one, k).answer(DISC[k]) for k in (5, 6)] == ["correct"] * 2
    expect(one.locator(".meca-progress")).to_contain_text("7 réponses justes sur 7")
    kept = json.loads((course / f"reponses/exercices/{exercise}.json").read_text("utf-8"))
    records = kept["notebooks"][f"exercices/{exercise}"].values()
    given = [*DISC[:3], typed + DISC[3][1:], *DISC[4:]]
    assert sorted(flat(record["entry"]) for record in records) == sorted(map(flat, given))
    assert sum(bool(one["verdict"]) for record in records for one in record["attempts"]) == 8


def test_the_keyboard_the_palette_and_text_that_stays_text(lab, tmp_path, write_notebook):
    server = lab(tmp_path, dark=True)
    server.open(write_notebook(SET_UP, *ANSWERS))
    server.run_all()
    page, keys, field = server.page, server.page.keyboard, Field(server.page)
    before = [cell["source"] for cell in server.cells()]

    field.boxes.click()
    keys.type("<img src> dd a b m $x$")
    keys.press("Shift+Enter")
    assert field.verdict() == "form" and not field["img"].count()
    assert (
        field.boxes.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)") == "<"
    )
    expect(field[".meca-tries"]).to_have_text("")

    field.boxes.fill("L")
    for key in ("θ", "dérivée", "vecteur y1"):
        field.root.get_by_role("button", name=key, exact=True).click()
    field.settle()
    assert field[".meca-preview mjx-container"].count() == 1
    keys.press("Enter")
    assert field.verdict() == "correct"
    for key in ("Tab", "ArrowRight", "Tab", "d", "d", "Tab", "Enter"):
        keys.press(key)
    expect(field[".meca-hints"]).to_have_text("Indice 1. Un.")
    keys.press("Enter")
    keys.press("Enter")
    expect(field[".meca-solution-text"]).to_contain_text("Le calcul.")
    assert field.boxes.evaluate("box => getComputedStyle(box).backgroundColor") == "rgb(17, 17, 17)"

    assert Field(page, 1).answer(["m = 1", "L = 2"]) == "missing_equation"
    assert Field(page, 1).answer(["m = 1", "L = 2", "θ = 3"]) == "correct"
    assert Field(page, 2).answer("Car…\nvoilà.") == "open"
    assert [Field(page, 3).answer(letter) for letter in "ab"] == ["choice", "correct"]
    keys.type("dd")
    assert [cell["source"] for cell in server.cells()] == before
    assert all(
        box.get_attribute("aria-label")
        for box in page.locator(".meca-answer :is([type=text], textarea)").all()
    )

    kept = json.loads((tmp_path / "reponses/essai.json").read_text("utf-8"))["notebooks"]["essai"]
    assert [kept[key]["entry"] for key in ("q1", "q3")] == [["L θ' y⃗1"], ["Car…\nvoilà."]]
    shutil.rmtree(tmp_path / "reponses")
    (tmp_path / "reponses").write_text("a file in the way")
    assert Field(page).answer("-Lθ' y1") == "sign"
    expect(field[".meca-trouble"]).to_contain_text("n’est pas enregistrée")
    assert server.console_errors == []


def test_a_field_whose_script_is_slow_to_load_still_answers(lab, tmp_path, write_notebook):
    server = lab(tmp_path)
    server.open(write_notebook(SET_UP, ANSWERS[0]))
    server.page.evaluate("""() => {
        const make = URL.createObjectURL;
        const pause = "await new Promise((go) => setTimeout(go, 2500));";
        URL.createObjectURL = (blob) => make(new Blob([pause, blob], { type: blob.type }));
    }""")
    server.run_all()
    assert Field(server.page).answer("L θ' y1") == "correct"


@pytest.mark.usefixtures("chromium")
def test_a_field_works_in_a_projection_and_keeps_nothing(tmp_path, write_notebook):
    path = write_notebook(SET_UP, *ANSWERS, name="cours/essai.ipynb")
    command = [sys.executable, "-m", "meca", "present", path, "--no-browser", "--port", free_port()]
    with (
        serve(command, tmp_path / "log", private_jupyter(tmp_path)) as address,
        browser_page() as page,
    ):
        page.goto(address)
        field = Field(page)
        assert field.answer("L θ' y0") == "basis"
        assert field[".meca-preview mjx-container"].count() == 1
        field.press("Corrigé")
        expect(field[".meca-solution-text"]).to_contain_text("Le calcul.")
        expect(field[".meca-trouble"]).to_have_text("")
    assert not (path.parent / "reponses").exists()


CONDITIONS_AND_JOINTS = """import meca
f, N, L = meca.parameters("f N L", positive=True)
T, theta, R0 = meca.parameters("T"), meca.variables("theta"), meca.Frame("0")
A = R0.point("A", L * R0.x)
pivot = meca.Joint("pivot", R0, R0.rotated("1", theta, R0.x), A, axis=R0.x)
q1 = meca.Question(abs(T) <= f * N, name="Q1")
q2 = meca.Question(pivot, name="Q2")
q3 = meca.Question(pivot, torsor="action", name="Q3")"""


def test_a_condition_and_a_joint_are_typed_with_the_palette_and_kept(lab, tmp_path, write_notebook):
    server = lab(tmp_path)
    server.open(write_notebook(CONDITIONS_AND_JOINTS, *ANSWERS[:3]))
    server.run_all()
    page, keys = server.page, server.page.keyboard

    def tap(field, *names):
        for name in names:
            field.root.get_by_role("button", name=name, exact=True).click()

    condition = Field(page, 0)
    condition.boxes.click()
    tap(condition, "valeur absolue", "T")
    keys.press("End")
    tap(condition, "inférieur ou égal", "f", "N")
    keys.press("Enter")
    assert condition.verdict() == "correct" and condition.boxes.input_value() == "|T| ≤ f N"

    name = Field(page, 1)
    name.boxes.click()
    tap(name, "pivot", "d’axe", "parenthèses")
    keys.type("O,")
    tap(name, "vecteur x0")
    keys.press("Enter")
    assert name.verdict() == "correct"

    torsor, rows = Field(page, 2), [["X", "0"], ["Y", "M"], ["Z", "N"], ""]
    assert torsor.answer([["X", "0"], ["Y", ""], ["Z", "N"], ""]) == "incomplete"
    expect(torsor.boxes.nth(3)).to_be_focused()
    assert torsor.answer(rows) == "correct"
    server.run_all()
    expect(Field(page, 2).boxes.nth(5)).to_have_value("N")
    assert Field(page, 2).verdict() == "correct"
    assert not page.locator("mjx-merror").count() and server.console_errors == []


def test_a_copied_cell_that_names_the_old_question_shows_no_field(lab, tmp_path, write_notebook):
    made = "import meca\nq3, q4 = meca.Question(2, id='q3'), meca.Question(5, id='q4')"
    server = lab(tmp_path)
    server.open(write_notebook(made, "q3.check(...)", "q3.check(...)"))
    for _ in range(2):
        server.run_all()
        expect(server.page.get_by_text("a déjà son champ")).to_have_count(1)
        expect(server.page.locator(".meca-answer")).to_have_count(1)
