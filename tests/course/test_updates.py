import json
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from meca import cli
from meca.course import editions, updates, working_folder
from meca.course.updates import Changes, update
from meca.errors import MecaError

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
LESSON, DATA = "exercices/01.ipynb", "donnees/mesure.csv"
NEW = "exercices/01 (nouvelle version).ipynb"


def sources(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


def edit(path, rank=-1, text="q.check(42)"):
    notebook = nbformat.read(path, 4)
    notebook.cells[rank].source = text
    nbformat.write(notebook, path)
    return path.read_bytes()


def run_and_save(path):
    notebook = nbformat.read(path, 4)
    notebook.metadata["language_info"] = {"name": "python", "version": "3.12"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [new_output("stream", text="1")], 77
    notebook.cells.append(new_code_cell())  # Shift+Enter on the last cell
    path.write_text(nbformat.writes(notebook), encoding="utf-8", newline="\r\n")


def git(folder, *words):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    command = ["git", *identity, "-c", "commit.gpgsign=false", *words]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def publish(store, tmp_path, monkeypatch):
    """`publish(n)` makes version n of a small course the installed one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(working_folder, "_PACKAGE", tmp_path / "site/meca")
    monkeypatch.setattr(editions, "releases", dict)

    def write(version, origin=tmp_path / "site/meca/notebooks"):
        store(origin / working_folder.WELCOME, "import meca")
        store(origin / LESSON, new_markdown_cell(f"Énoncé {version}"), "a = 1", "q.check(...)")
        for name in (DATA, ".ipynb_checkpoints/a.ipynb", "__pycache__/a.pyc", "reponses/a.json"):
            (origin / name).parent.mkdir(exist_ok=True)
            (origin / name).write_text(f"0;{version}\n")
        return origin

    return write


@pytest.fixture
def work(publish, tmp_path):
    publish(1)
    update(tmp_path / "mon cours/été")
    return tmp_path / "mon cours/été"


def test_the_course_is_copied_without_checkpoints_or_answers(publish, tmp_path):
    origin, folder = publish(1), tmp_path / "work"
    names = [working_folder.WELCOME, DATA, LESSON]
    assert update(folder) == Changes(copied=[folder / name for name in names])
    assert editions.files_in(folder) == {name: (origin / name).read_bytes() for name in names}
    assert not (folder / "reponses").exists()


def test_without_a_correction_only_missing_files_are_copied(work):
    mine = edit(work / LESSON)
    (work / DATA).unlink()
    assert update(work) == Changes(copied=[work / DATA])
    assert (work / LESSON).read_bytes() == mine


def test_a_correction_replaces_what_was_only_run_and_saved(work, publish):
    run_and_save(work / LESSON)
    answers = work / "reponses/a.json"
    answers.parent.mkdir()
    answers.write_text("mes réponses")
    origin = publish(2)
    assert update(work) == Changes(replaced=[work / DATA, work / LESSON])
    assert editions.files_in(work) == editions.files_in(origin)
    assert answers.read_text() == "mes réponses"


@pytest.mark.parametrize("rank", [0, 1, 2])
def test_an_edited_notebook_gets_the_new_version_beside_it_once(work, publish, rank):
    mine = edit(work / LESSON, rank)
    publish(2)
    changes = update(work)
    assert changes.beside == {work / LESSON: work / NEW}
    assert "« 01 (nouvelle version).ipynb »" in " ".join(changes.lines(work))
    assert sources(work / NEW)[0] == "Énoncé 2"
    assert update(work) == Changes()
    (work / NEW).unlink()
    assert update(work) == Changes()
    assert (work / LESSON).read_bytes() == mine


def test_a_new_version_is_itself_replaced_unless_edited(work, publish):
    edit(work / LESSON)
    for version in (2, 3):
        publish(version)
        update(work)
    assert sources(work / NEW)[0] == "Énoncé 3"
    mine = edit(work / NEW)
    publish(4)
    assert update(work).beside == {work / LESSON: work / NEW.replace("n)", "n 2)")}
    assert (work / NEW).read_bytes() == mine


@pytest.mark.parametrize("name", [LESSON, DATA])
def test_a_file_that_cannot_be_recognised_is_kept(work, publish, name):
    (work / name).write_bytes(b"\xff mon travail")
    publish(2)
    assert list(update(work).beside) == [work / name]
    assert (work / name).read_bytes() == b"\xff mon travail"


@pytest.mark.parametrize("ledger", ["", "[]", '{"given": 3}', '{"given": [[1]]}'])
def test_a_damaged_ledger_loses_nothing(work, publish, ledger, monkeypatch):
    first = editions.edition(editions.originals())
    monkeypatch.setattr(editions, "releases", lambda: {"first": first})
    mine = edit(work / LESSON)
    publish(2)
    for _ in range(2):
        (work / updates.LEDGER).write_text(ledger)
        assert update(work).beside == {work / LESSON: work / NEW}
    assert (work / LESSON).read_bytes() == mine


def test_an_edited_copy_of_todays_version_needs_no_other(publish, tmp_path, monkeypatch):
    publish(1)
    first = editions.edition(editions.originals())
    monkeypatch.setattr(editions, "releases", lambda: {"first": first})
    folder = shutil.copytree(publish(2), tmp_path / "copie")
    edit(folder / LESSON)
    assert update(folder) == Changes()


def test_a_folder_of_the_first_release_is_brought_up_to_date(tmp_path, monkeypatch):
    released = editions.committed(NOTEBOOKS, "9dbdffe")
    if not released:
        pytest.skip("this copy has no history")
    course, folder = shutil.copytree(NOTEBOOKS, tmp_path / "course"), tmp_path / "work"
    monkeypatch.setenv("MECA_COURSE", str(course))
    for name, content in released.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    for name in ("04_pfd.ipynb", "03_inertie.ipynb"):
        edit(course / name, 0, "# Un titre corrigé")
    run_and_save(folder / "04_pfd.ipynb")
    mine = edit(folder / "03_inertie.ipynb")
    update(folder)
    expected = editions.edition(editions.files_in(course))
    expected["03_inertie (nouvelle version).ipynb"] = expected["03_inertie.ipynb"]
    expected["03_inertie.ipynb"] = editions.marks(".ipynb", mine)
    assert expected.items() <= editions.edition(editions.files_in(folder)).items()


def test_an_interrupted_copy_leaves_no_half_file(publish, tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    publish(1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("os.fsync", interrupt)
        update(tmp_path / "work")
    assert len(update(tmp_path / "work").copied) == 3


def test_a_read_only_folder_opens_and_is_updated_later(work, publish, monkeypatch):
    def refuse(descriptor):
        raise PermissionError(13, "Permission denied")

    publish(2)
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", refuse)
        assert "n’a pas pu être mis à jour" in next(update(work).lines(work))
    assert len(update(work).replaced) == 2


@pytest.mark.parametrize(
    ("folder", "message"),
    [
        ("file", "est un fichier"),
        ("file/work", "Impossible de créer"),
        ("site/meca/notebooks/copy", "cours d’origine"),
    ],
)
def test_a_folder_that_cannot_serve_is_refused(publish, tmp_path, folder, message):
    publish(1)
    (tmp_path / "file").touch()
    with pytest.raises(MecaError, match=message):
        update(tmp_path / folder)


@pytest.fixture(params=["git", "zip"])
def clone(request, publish, tmp_path, monkeypatch):
    root = tmp_path / "clone"
    publish(1, root / "notebooks")
    shutil.copy(NOTEBOOKS.parent / ".gitignore", root)
    monkeypatch.setattr(working_folder, "_PACKAGE", root / "meca")
    monkeypatch.setattr(cli, "serve", lambda folder, *_, **__: print("served", folder))
    if request.param == "git":
        if not shutil.which("git"):
            pytest.skip("no git")
        for words in (["init"], ["add", "."], ["commit", "-m", "Publish"]):
            git(root, *words)
    return root


def test_in_a_clone_the_student_works_in_an_ignored_copy(clone, capsys):
    run_and_save(clone / "notebooks" / LESSON)
    before = editions.files_in(clone / "notebooks")
    assert cli.main([]) == 0
    said = capsys.readouterr().out
    assert f"served {clone / 'cours-meca'}" in said
    assert editions.files_in(clone / "cours-meca").keys() == before.keys()
    assert editions.files_in(clone / "notebooks") == before
    if (clone / ".git").exists():
        assert "cours-meca" not in git(clone, "status", "--porcelain")


def test_work_saved_in_a_clones_notebooks_stays_there_and_opens_by_name(clone, capsys):
    source, folder = clone / "notebooks", clone / "cours-meca"
    mine = edit(source / LESSON)
    assert cli.main([]) == 0
    assert mine not in editions.files_in(folder).values()
    assert cli.main([str(source)]) == 0
    assert f"served {source}" in capsys.readouterr().out
    assert (source / LESSON).read_bytes() == mine
    assert 2 not in editions.shipped_cells(sources(source / LESSON), editions.shipped_notebooks())


def test_work_that_an_earlier_release_recovered_is_left_alone(work, publish):
    recovered = shutil.copy(work / LESSON, work / "exercices/01 (retrouvé).ipynb")
    mine = edit(recovered)
    ledger = json.loads((work / updates.LEDGER).read_text())
    (work / updates.LEDGER).write_text(json.dumps(ledger | {"found": [[LESSON, "0" * 32]]}))
    publish(2)
    assert update(work) == Changes(replaced=[work / DATA, work / LESSON])
    assert recovered.read_bytes() == mine
