from pathlib import Path

import pytest

from meca.course import working_folder
from meca.errors import MecaError

FILES = [working_folder.WELCOME, "donnees/mesure.csv", "exercices/01.ipynb"]


def make_course(monkeypatch, package, notebooks):
    monkeypatch.setattr(working_folder, "_PACKAGE", package)
    for name in [*FILES, ".ipynb_checkpoints/a.ipynb", "exercices/__pycache__/a.pyc"]:
        (notebooks / name).parent.mkdir(parents=True, exist_ok=True)
        (notebooks / name).write_text(name)
    return notebooks


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return make_course(monkeypatch, tmp_path / "site/meca", tmp_path / "site/meca/notebooks")


def test_notebooks_and_data_are_copied_without_checkpoints(wheel, tmp_path):
    folder = tmp_path / "mon cours" / "été"
    assert working_folder.install(folder) == [folder / name for name in FILES]
    assert [(folder / name).read_text() for name in FILES] == FILES


def test_only_missing_files_are_copied(wheel, tmp_path):
    folder = tmp_path / "work"
    working_folder.install(folder)
    (folder / FILES[0]).write_text("mon travail")
    (folder / FILES[1]).unlink()
    assert working_folder.install(folder) == [folder / FILES[1]]
    assert (folder / FILES[0]).read_text() == "mon travail"


def test_an_interrupted_copy_leaves_no_half_file(wheel, tmp_path, monkeypatch):
    def interrupt(path):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "read_bytes", interrupt)
        working_folder.install(tmp_path / "work")
    assert len(working_folder.install(tmp_path / "work")) == len(FILES)


@pytest.mark.parametrize(
    ("folder", "message"),
    [
        ("file", "est un fichier"),
        ("file/work", "Impossible de créer"),
        ("site/meca/notebooks/copy", "cours d’origine"),
    ],
)
def test_a_folder_that_cannot_serve_is_refused(wheel, tmp_path, folder, message):
    (tmp_path / "file").touch()
    with pytest.raises(MecaError, match=message):
        working_folder.install(tmp_path / folder)


def test_an_installed_course_goes_to_one_working_folder(wheel, tmp_path, monkeypatch):
    folder = working_folder.default_folder()
    assert folder == tmp_path / "cours-meca"
    working_folder.install(folder)
    monkeypatch.chdir(folder)
    assert working_folder.default_folder() == folder


def test_a_checkout_opens_its_own_notebooks(tmp_path, monkeypatch):
    notebooks = make_course(monkeypatch, tmp_path / "clone/meca", tmp_path / "clone/notebooks")
    monkeypatch.chdir(tmp_path)
    assert working_folder.default_folder() == notebooks


def test_an_installation_without_notebooks_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(working_folder, "_PACKAGE", tmp_path / "meca")
    with pytest.raises(MecaError, match="Réinstallez"):
        working_folder.source()


def test_the_root_of_a_notebook(wheel, tmp_path):
    assert working_folder.root_of(wheel / "exercices/01.ipynb") == wheel
    assert working_folder.root_of(tmp_path / "a/b/seul.ipynb") == tmp_path / "a/b"
