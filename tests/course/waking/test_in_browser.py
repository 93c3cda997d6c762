"""The extension in a real JupyterLab, on a small course that is quick to run."""

import ast
import shutil
from pathlib import Path

import nbformat
import pytest
from fields import Pad
from lab import ROOT, Lab
from lessons import cells as lesson_cells
from live import Live, in_kernel
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect

from meca.course import editions
from meca.course.cleaning import clean

PANEL = "jupyterapp.shell.currentWidget"
BUTTON = ".jp-NotebookPanel:visible .widget-button"
COUNTER = """\
import ipywidgets
button = ipywidgets.Button(description="0")
button.on_click(lambda b: setattr(b, "description", str(int(b.description) + step)))
button"""
TRACE = "open('a tourné', 'w').close()"


def stored(source):
    return new_code_cell(source, outputs=[new_output("stream", text="stored")])


def text(count):
    return [new_markdown_cell(f"Paragraphe {n}\n\nde trois\n\nlignes") for n in range(count)]


COURSE = {
    "lesson": [
        "order = ['first']",
        "step = 1",
        COUNTER,
        stored("print('step', step)"),
        "order.append('last'); print(order)",
    ],
    "closing": [  # as a figure or a field does, it is closed when its cell runs again
        "from meca.figures import session\nstep = 1",
        COUNTER.replace("\nbutton.on", "\nsession.register(None, button.close)\nbutton.on"),
    ],
    "text": [new_markdown_cell("Un **solide** indéformable"), "a = 1"],
    "failing": ["a = 1", "1 / 0", "print('after', a)"],
    "upload": ["import meca.balancing", "meca.balancing.Upload()"],
    "fatal": ["print('start')", "import os; os.mkdir(f'life {os.getpid()}'); os._exit(1)"],
    "long": [
        "import pathlib, time\nwhile not pathlib.Path('go').exists(): time.sleep(0.05)",
        *(cell for n in range(8) for cell in (*text(4), stored(f"print('{n}\\n' * 30)"))),
    ],
}


def write(path, cells):
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    for count, cell in enumerate(cells, 1):
        if cell.cell_type == "code":
            cell.execution_count = count
    nbformat.write(clean(new_notebook(cells=cells)), path)


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    course = tmp_path_factory.mktemp("course")
    for name, cells in COURSE.items():
        write(course / f"{name}.ipynb", cells)
    shutil.copy(ROOT / "notebooks/00_bienvenue.ipynb", course)
    shutil.copy(
        ROOT / "notebooks/exercices/11_roulement_sans_glissement.ipynb", course / "exercice.ipynb"
    )
    folder = tmp_path_factory.mktemp("work")
    with Lab(folder, waking=True, whole=False, env={"MECA_COURSE": str(course)}) as lab:
        lab.course = course
        lab.page.goto(f"{lab.url}/lab?token={lab.token}")
        yield lab


@pytest.fixture
def student(server):
    """A fresh copy of the course in a JupyterLab with nothing open."""
    for path in server.folder.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copytree(server.course, server.folder, dirs_exist_ok=True)
    ready(server)
    yield server
    server.page.evaluate(
        """async () => {
            for (const widget of [...jupyterapp.shell.widgets()]) widget.dispose();
            await jupyterapp.serviceManager.sessions.shutdownAll();
        }"""
    )


def ready(lab):
    lab.page.wait_for_function("window.jupyterapp")
    lab.page.evaluate("async () => void await jupyterapp.restored")


def command(lab, name, **arguments):
    script = "async ([name, args]) => void await jupyterapp.commands.execute(name, args)"
    lab.page.evaluate(script, [name, arguments])


def show(lab, name, awake=True, **options):
    command(lab, "docmanager:open", path=f"{name}.ipynb", options=options)
    lab.page.wait_for_function(f"{PANEL}?.context?.path === '{name}.ipynb' && {PANEL}.isRevealed")
    if awake:
        lab.wait_awake(60)


def reload(lab):
    lab.page.wait_for_timeout(1500)  # JupyterLab stores its layout after a delay
    lab.page.reload()
    ready(lab)
    lab.page.wait_for_function(f"{PANEL}?.context")


def outputs(lab):
    code = (cell for cell in lab.cells() if cell["cell_type"] == "code")
    return [
        "".join(out.get("text") or out.get("ename") or "shown" for out in cell["outputs"]).strip()
        for cell in code
    ]


def stays_asleep(lab):
    """Once the kernel has answered and a second has gone by, tell whether it has run nothing."""
    lab.page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel?.status === 'idle'")
    lab.page.wait_for_timeout(1000)
    return in_kernel(lab.page, "In") == "['']"


def is_dirty(lab):
    return lab.page.evaluate(f"{PANEL}.model.dirty")


def run_cell(lab, rank, source=None):
    if source:
        script = f"text => {PANEL}.model.cells.get({rank}).sharedModel.setSource(text)"
        lab.page.evaluate(script, source)
    lab.page.evaluate(f"{PANEL}.content.activeCellIndex = {rank}")
    command(lab, "notebook:run-cell")


def count(lab, expected):
    lab.page.locator(BUTTON).click()
    shows(lab, expected)


def shows(lab, expected):
    lab.page.locator(BUTTON).get_by_text(str(expected), exact=True).wait_for(timeout=30_000)


def sessions(lab, method="GET", name=""):
    headers = {"Authorization": f"token {lab.token}"}
    return lab.page.request.fetch(f"{lab.url}/api/sessions{name}", method=method, headers=headers)


def running(lab):
    return {Path(session["path"]).stem: session["id"] for session in sessions(lab).json()}


def stop_from_outside(lab, name):
    sessions(lab, "DELETE", f"/{running(lab)[name]}")


def wait_running(lab, expected):
    for _ in range(300):
        if running(lab).keys() == expected:
            break
        lab.page.wait_for_timeout(100)
    assert running(lab).keys() == expected


def test_a_notebook_wakes_on_opening_reloading_and_restarting(student):
    show(student, "lesson")
    assert outputs(student) == ["", "", "shown", "step 1", "['first', 'last']"]
    count(student, 1)
    student.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    student.wait_awake(60)
    count(student, 1)
    assert not is_dirty(student)
    reload(student)
    student.wait_awake(60)
    count(student, 2)
    command(student, "application:close")
    assert student.page.locator(".jp-NotebookPanel, .jp-Dialog").count() == 0


def test_the_welcome_page_has_a_live_figure(student):
    show(student, "00_bienvenue")
    assert Live(student.page).picture().std() > 5
    assert "error" not in {o["output_type"] for c in student.cells() for o in c.get("outputs", [])}
    assert not is_dirty(student)


def test_a_failing_cell_does_not_stop_the_others(student):
    show(student, "failing")
    assert outputs(student) == ["", "ZeroDivisionError", "after 1"]


def test_only_the_students_changes_ask_to_be_saved(student):
    show(student, "lesson")
    run_cell(student, 3)
    student.page.evaluate(f"{PANEL}.content.widgets[1].inputHidden = true")
    assert not is_dirty(student)
    student.page.evaluate(f"{PANEL}.model.cells.get(3).sharedModel.setSource('step + 1')")
    student.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    student.wait_awake(60)
    assert is_dirty(student)
    student.page.evaluate(f"{PANEL}.context.save()")
    assert not is_dirty(student)
    run_cell(student, 3)
    assert is_dirty(student)


def save(lab):
    """Save the notebook on screen, and give its file's text."""
    path = lab.page.evaluate(f"{PANEL}.context.save().then(() => {PANEL}.context.path)")
    return (lab.folder / path).read_text(encoding="utf-8")


def test_a_notebook_that_was_only_run_is_saved_as_the_teacher_stored_it(student):
    teachers = (student.course / "exercice.ipynb").read_text(encoding="utf-8")
    show(student, "exercice")
    assert save(student) == teachers
    reload(student)
    student.wait_awake(60)
    student.page.locator(".jp-Placeholder-content").first.click()
    student.run_all()
    student.page.evaluate(f"{PANEL}.content.activeCellIndex = {len(student.cells()) - 1}")
    command(student, "notebook:run-cell-and-select-next")
    assert save(student) == teachers


def test_only_what_the_student_changed_or_computed_differs_in_the_file(student):
    teachers = nbformat.read(student.course / "lesson.ipynb", 4).cells
    show(student, "lesson")
    run_cell(student, 1, "step = 7")
    run_cell(student, 3)
    for _ in range(2):
        cells = nbformat.reads(save(student), 4).cells
        assert [a == b for a, b in zip(cells, teachers, strict=True)] == [1, 0, 1, 0, 1]
        assert cells[1].source == "step = 7" and cells[3].outputs[0].text == "step 7\n"
        reload(student)
        student.wait_awake(60)
    command(student, "notebook:clear-all-cell-outputs")
    assert not any(cell.outputs for cell in nbformat.reads(save(student), 4).cells)


def test_a_double_click_selects_a_word_of_the_lesson_and_a_teacher_can_still_edit(student):
    write(student.folder / "text.ipynb", [*COURSE["text"], new_markdown_cell("Ma **note**")])
    show(student, "text")
    page = student.page
    word, editor = (
        page.locator("strong", has_text="solide"),
        page.locator(".jp-MarkdownCell .cm-content:visible"),
    )
    word.dblclick()
    assert page.evaluate("String(getSelection())").strip() == "solide" and not editor.count()
    word.click(button="right")
    page.get_by_text("Modifier le texte").click()
    editor.press("End")
    editor.press("!")
    page.locator(".jp-CodeCell .cm-content").click()
    page.locator(".jp-RenderedMarkdown", has_text="Un solide indéformable!").wait_for()
    page.locator("strong", has_text="note").dblclick()
    assert editor.inner_text() == "Ma **note**"


def test_an_edited_cell_waits_for_the_student_and_so_does_what_needs_it(student):
    cells = COURSE["lesson"]
    write(student.folder / "lesson.ipynb", [cells[0], f"step = 5; {TRACE}", *cells[2:]])
    show(student, "lesson")
    assert outputs(student) == ["", "", "shown", "stored", "['first', 'last']"]
    assert "Animer" in student.page.locator(".meca-sign").inner_text()
    assert not (student.folder / "a tourné").exists()
    run_cell(student, 1)
    student.page.get_by_text("step 5").wait_for()
    student.page.locator(".meca-sign").wait_for(state="hidden")


def test_a_foreign_notebook_runs_by_the_button_alone(student):
    write(student.folder / "td.ipynb", ["step = 1", TRACE, "1 / 0", "print('end')"])
    show(student, "td", awake=False)
    assert stays_asleep(student)
    student.page.evaluate(f"{PANEL}.context.save()")  # which has Jupyter trust it
    reload(student)
    assert stays_asleep(student) and not (student.folder / "a tourné").exists()
    student.page.locator(".jp-Toolbar [data-command='meca:wake']").click()
    student.wait_awake(60)
    assert outputs(student) == ["", "", "ZeroDivisionError", "end"]
    student.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    assert stays_asleep(student)


def test_a_file_named_like_a_library_is_not_run(student):
    (student.folder / "ipywidgets.py").write_text(TRACE, encoding="utf-8")
    show(student, "lesson", awake=False)
    student.page.locator(".meca-sign", has_text="ipywidgets.py").wait_for()
    assert stays_asleep(student)


def test_the_setting_turns_waking_off(student):
    command(student, "meca:toggle-waking")
    try:
        show(student, "lesson", awake=False)
        assert stays_asleep(student)
    finally:
        command(student, "meca:toggle-waking")
    student.wait_awake(60)


def test_a_reload_keeps_the_students_variables_and_widgets(student):
    show(student, "lesson")
    run_cell(student, 3, "step = 10")
    count(student, 10)
    student.page.evaluate(f"{PANEL}.context.save()")
    reload(student)
    student.wait_awake(60)
    count(student, 20)
    assert in_kernel(student.page, "order") == "['first', 'last']"


def test_run_all_after_a_restart_runs_each_cell_once_even_past_a_typo(student):
    show(student, "lesson")
    student.page.evaluate(f"{PANEL}.model.cells.get(3).sharedModel.setSource('typo')")
    student.page.evaluate(
        f"""async () => {{
            await {PANEL}.sessionContext.restartKernel();
            await jupyterapp.commands.execute("notebook:run-all-cells").catch(() => {{}});
        }}"""
    )
    student.wait_awake(60)
    student.page.get_by_text("['first', 'last']").wait_for()
    assert outputs(student)[3] == "NameError"
    assert in_kernel(student.page, "len(In) - 1") == "5"


def test_the_page_stays_where_the_reader_is(student):
    depth = f"{PANEL}.content.widgets[22].node.getBoundingClientRect().top"
    show(student, "long", awake=False)
    student.page.get_by_role("progressbar", name="Le notebook s’anime").wait_for()
    student.page.evaluate(f"{PANEL}.content.scrollToItem(22, 'start')")
    student.page.wait_for_timeout(1000)
    student.page.evaluate(f"{PANEL}.content.widgets[22].node.scrollIntoView()")
    student.page.wait_for_timeout(300)
    before = student.page.evaluate(depth)
    assert 0 < before < 130
    (student.folder / "go").touch()
    student.wait_awake(60)
    student.page.wait_for_timeout(500)
    assert student.page.evaluate(depth) == pytest.approx(before, abs=2)
    assert student.page.locator(".meca-sign").is_hidden()
    reload(student)
    student.wait_awake(60)
    student.page.wait_for_function(f"{PANEL}.content.outerNode.scrollTop")
    student.page.wait_for_timeout(1500)
    assert student.page.evaluate(depth) == pytest.approx(before, abs=2)


def test_a_tour_stops_only_unseen_kernels_that_hold_nothing(student, tmp_path):
    for name in ("own", "beside", "a", "b", "c"):
        shutil.copy(student.folder / "lesson.ipynb", student.folder / f"{name}.ipynb")
    show(student, "beside")
    show(student, "own", mode="split-right")
    run_cell(student, 3, "mine = 1")
    show(student, "upload")
    (tmp_path / "mesures.csv").write_text("0;1")
    with student.page.expect_file_chooser() as chooser:
        student.page.get_by_role("button", name="Déposer").click()
    chooser.value.set_files(tmp_path / "mesures.csv")
    student.page.get_by_text("Fichier reçu").wait_for()
    show(student, "a")
    run_cell(student, 3)
    show(student, "b")
    command(student, "application:close")
    show(student, "c")
    wait_running(student, {"beside", "own", "upload", "c"})
    show(student, "a")
    button = student.page.locator(f"[id='{student.page.evaluate(f'{PANEL}.id')}'] .widget-button")
    button.click()
    button.get_by_text("1", exact=True).wait_for()
    assert not is_dirty(student)
    wait_running(student, {"beside", "own", "upload", "a"})


def test_a_kernel_stopped_from_another_window_starts_again(student):
    show(student, "lesson")
    show(student, "failing")
    stop_from_outside(student, "lesson")
    show(student, "lesson", awake=False)
    wait_running(student, {"lesson", "failing"})
    student.wait_awake(60)
    count(student, 1)


def test_a_cell_that_kills_the_kernel_is_not_run_again(student):
    show(student, "fatal", awake=False)
    student.page.locator(".jp-Dialog .jp-mod-accept").click()  # the kernel has died
    student.page.locator(".meca-sign", has_text="n’a pas pu").wait_for()
    assert stays_asleep(student) and len(list(student.folder.glob("life *"))) == 1


def test_restored_tabs_start_no_kernel_until_they_are_shown(student):
    for name in ("failing", "upload", "lesson"):
        show(student, name)
    student.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    reload(student)
    student.wait_awake(60)
    assert running(student).keys() == {"lesson"}
    show(student, "failing")
    assert outputs(student)[-1] == "after 1"
    show(student, "upload")
    student.page.get_by_role("button", name="Déposer").wait_for(timeout=20_000)


def test_two_tabs_share_their_widgets_whatever_either_runs(student):
    show(student, "closing")
    count(student, 1)
    with student.second_tab() as other:
        show(other, "closing")
        shows(other, 1)
        count(student, 2)
        count(other, 3)
        run_cell(other, 1)
        shows(student, 0)
        count(student, 1)
        command(student, "meca:wake")
        shows(other, 0)
        count(other, 1)
        other.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
        shows(student, 0)
        count(student, 1)
        count(other, 2)
        assert in_kernel(student.page, "len(In) - 1") == "2"
        assert not is_dirty(student) and not is_dirty(other)


def test_a_tab_opened_while_the_first_wakes_runs_nothing_twice(student):
    show(student, "long", awake=False)
    student.page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel?.status === 'busy'")
    with student.second_tab() as other:
        show(other, "long", awake=False)
        (student.folder / "go").touch()
        other.wait_awake(60)
        student.wait_awake(60)
        assert outputs(other) == outputs(student) and "stored" not in outputs(other)
        assert in_kernel(student.page, "len(In) - 1") == "9"


def test_a_cell_that_ran_for_a_page_that_is_gone_runs_again(student):
    show(student, "closing")
    student.page.evaluate(
        f"""async () => {{
            const cell = {PANEL}.model.cells.get(1), code = cell.sharedModel.getSource();
            const {{ kernel }} = {PANEL}.sessionContext.session;
            await kernel.requestExecute({{ code }}, true, {{ cellId: cell.id }}).done;
        }}"""
    )
    reload(student)
    student.wait_awake(60)
    count(student, 1)


def test_two_tabs_that_lost_their_kernel_meet_in_the_next(student):
    show(student, "closing")
    with student.second_tab() as other:
        show(other, "closing")
        for tab in (student, other):
            show(tab, "failing")
        stop_from_outside(student, "closing")
        for clicks, tab in enumerate((student, other), 1):
            show(tab, "closing", awake=False)
            tab.page.wait_for_timeout(1000)
            tab.wait_awake(60)
            count(tab, clicks)


def test_two_tabs_share_a_teachers_own_notebook(student):
    write(student.folder / "td.ipynb", [f"{cell}  # td" for cell in COURSE["closing"]])
    show(student, "td", awake=False)
    command(student, "meca:wake")
    count(student, 1)
    with student.second_tab() as other:
        show(other, "td", awake=False)
        command(other, "meca:wake")
        shows(student, 0)
        count(student, 1)
        count(other, 2)


def test_a_released_exercise_wakes_around_the_answers_typed_in_it(student):
    released = editions.committed(ROOT / "notebooks", "9dbdffe")
    if not released:
        pytest.skip("this copy has no history")
    notebook = nbformat.reads(released["exercices/03_retourneur.ipynb"].decode(), 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    typed = [cell for cell in code if "answer" in cell.metadata.get("tags", [])][1:]
    for cell in code:
        cell.execution_count = None
    for cell in typed:
        cell.source = cell.source.replace("...", TRACE)
    nbformat.write(notebook, student.folder / "ancien.ipynb")
    show(student, "ancien")
    cells = [cell for cell in student.cells() if cell["cell_type"] == "code"]
    assert [cell["execution_count"] is None for cell in cells] == [cell in typed for cell in code]
    assert "error" not in {out["output_type"] for cell in cells for out in cell["outputs"]}
    assert not (student.folder / "a tourné").exists()


def test_folded_code_is_a_thin_line_that_opens(student):
    cells = [new_code_cell("a = 1", metadata={"tags": ["hide-input"]}), *COURSE["failing"][1:]]
    write(student.folder / "failing.ipynb", cells)
    show(student, "failing")
    cell = student.page.locator(".jp-CodeCell").first
    assert cell.bounding_box()["height"] <= 16
    cell.locator(".jp-Placeholder-content").click()
    assert cell.locator(".cm-content").inner_text() == "a = 1"


def test_an_unseen_page_is_put_away_and_comes_back_where_it_was(student):
    page = student.page
    for name in "abc":
        shutil.copy(student.folder / "lesson.ipynb", student.folder / f"{name}.ipynb")
    show(student, "exercice")
    page.evaluate(f"{PANEL}.content.scrollToItem(12, 'start')")
    page.wait_for_timeout(500)
    top = f"{PANEL}.content.widgets[12].node.getBoundingClientRect().top"
    before = page.evaluate(top)
    for name in "abc":
        show(student, name)
    expect(page.locator(".jp-NotebookPanel")).to_have_count(2)
    tabs = page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text=".ipynb")
    names = [f"{name}.ipynb" for name in ("exercice", *"abc")]
    expect(tabs).to_have_text(names)
    reload(student)
    expect(tabs).to_have_text(names)
    tabs.first.click()
    page.wait_for_function(f"{PANEL}?.context?.path === 'exercice.ipynb' && {PANEL}.isRevealed")
    student.wait_awake(60)
    expect(tabs).to_have_text(names)
    page.wait_for_function(f"Math.abs({top} - {before}) < 60")


def test_what_was_typed_in_a_page_that_is_put_away_comes_back(student):
    for name in "abc":
        shutil.copy(student.folder / "lesson.ipynb", student.folder / f"{name}.ipynb")
    show(student, "exercice")
    boxes = student.page.locator(".meca-answer input[type=text], .meca-pad input")
    Pad(student.page).lines.first.locator("input").fill("v = R")
    boxes.first.fill("2 R +")
    for name in "abc":
        show(student, name)
    expect(boxes).to_have_count(0, timeout=30_000)
    show(student, "exercice")
    expect(boxes.first).to_have_value("2 R +")
    expect(Pad(student.page).lines.first.locator("input")).to_have_value("v = R")


def test_the_pages_that_are_put_away_do_not_pile_up_in_memory(student):
    page = student.page
    page.evaluate("window.opened = []")
    for name in "abcdefg":
        shutil.copy(student.folder / "upload.ipynb", student.folder / f"{name}.ipynb")
        show(student, name, awake=False)  # the timer of `wait_awake` would hold the page
        page.wait_for_function(f"{PANEL}.node.dataset.mecaState === 'awake'")
        page.evaluate(f"opened.push(new WeakRef({PANEL}.context))")
    expect(page.locator(".jp-NotebookPanel")).to_have_count(2, timeout=30_000)
    page.wait_for_timeout(2000)
    page.request_gc()
    kept = page.evaluate("opened.filter(context => context.deref()?.isDisposed).length")
    assert kept <= 1  # JupyterLab's hidden list of open tabs may be one behind


def test_the_widgets_of_one_kind_load_their_script_once(student):
    sizes = []
    with student.second_tab() as tab:
        debugger = tab.page.context.new_cdp_session(tab.page)
        debugger.on(
            "Debugger.scriptParsed",
            lambda script: script["url"].startswith("blob:") and sizes.append(script["length"]),
        )
        debugger.send("Debugger.enable")
        show(tab, "exercice")
        tab.page.locator(".meca-answer").nth(3).wait_for(state="attached")
    long = [size for size in sizes if size > 1000]
    assert long and len(long) == len(set(long))


def test_closing_a_view_or_a_notebook_leaves_its_kernels_widgets_alive(student):
    show(student, "lesson")
    count(student, 1)
    command(student, "docmanager:clone")
    expect(student.page.locator(BUTTON)).to_have_count(2)
    student.page.evaluate("[...jupyterapp.shell.widgets()].findLast(w => w.context).dispose()")
    count(student, 2)
    student.page.evaluate("[...jupyterapp.shell.widgets()].find(w => w.context).dispose()")
    show(student, "lesson")
    count(student, 3)


def test_a_page_with_unsaved_text_is_never_put_away(student):
    for name in "abc":
        shutil.copy(student.folder / "lesson.ipynb", student.folder / f"{name}.ipynb")
    show(student, "lesson")
    student.page.evaluate(f"{PANEL}.model.cells.get(3).sharedModel.setSource('mine = 1')")
    for name in "abc":
        show(student, name)
    wait_running(student, {"b", "c"})
    show(student, "lesson", awake=False)
    assert student.cells()[3]["source"] == "mine = 1"


def test_a_kernel_that_was_kept_ready_is_the_notebooks_own(student):
    is_spare = "'spare_kernel' in __import__('sys').argv[0]"
    show(student, "exercice")
    student.page.wait_for_timeout(3500)
    (student.folder / "td").mkdir()
    shutil.copy(student.folder / "exercice.ipynb", student.folder / "td/copie.ipynb")
    show(student, "td/copie")
    assert in_kernel(student.page, is_spare) == "True"
    place = "[__import__('os').getcwd(), __import__('os').environ['JPY_SESSION_NAME']]"
    folder, notebook = map(Path, ast.literal_eval(in_kernel(student.page, place)))
    assert (folder, notebook) == (student.folder / "td", student.folder / "td/copie.ipynb")
    (folder / "outils.py").write_text("g = 9.81")
    assert in_kernel(student.page, "__import__('outils').g") == "9.81"
    interrupted = r"""async () => {
        const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
        const future = kernel.requestExecute({ code: "print(flush=True)\nwhile True: pass" });
        future.onIOPub = ({ header }) => void (header.msg_type === "stream" && kernel.interrupt());
        return (await future.done).content.ename;
    }"""
    assert student.page.evaluate(interrupted) == "KeyboardInterrupt"
    student.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    assert in_kernel(student.page, is_spare) == "False"


def test_a_stored_figure_is_painted_and_described_and_other_pictures_stay_images(student):
    outputs = (x for c in lesson_cells("00_bienvenue") for x in c.get("outputs", []))
    still = next(output for output in outputs if "image/png" in output.get("data", {}))
    other = new_output("display_data", {"image/png": still.data["image/png"]})
    write(student.folder / "own.ipynb", [new_code_cell("0", outputs=[x]) for x in (still, other)])
    show(student, "own", awake=False)
    picture = student.page.get_by_role("img", name=still.metadata["image/png"]["alt"])
    expect(student.page.locator(".jp-RenderedImage > img")).to_have_count(1)
    inked = """canvas => {
        const copy = new OffscreenCanvas(200, 100).getContext("2d");
        copy.drawImage(canvas, 0, 0, 200, 100);
        return new Set(copy.getImageData(0, 0, 200, 100).data).size > 10;
    }"""
    student.page.wait_for_function(inked, arg=picture.element_handle())
    box, image = (
        x.bounding_box() for x in (picture, student.page.locator(".jp-RenderedImage img"))
    )
    assert box["width"] / box["height"] == pytest.approx(image["width"] / image["height"], rel=0.01)
