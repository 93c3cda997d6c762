import pytest

from meca.course import working_folder
from meca.course.updates import update
from meca.errors import MecaError
from meca.fields.location import root_of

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


def test_an_installed_course_goes_to_one_working_folder(wheel, tmp_path, monkeypatch):
    folder = working_folder.student_folder()
    assert folder == working_folder.default_folder() == tmp_path / "cours-meca"
    update(folder)
    monkeypatch.chdir(folder)
    assert working_folder.student_folder() == working_folder.default_folder() == folder


@pytest.mark.parametrize("here", ["", "clone", "clone/notebooks"])
def test_in_a_clone_students_get_a_copy_and_authors_the_source(here, tmp_path, monkeypatch):
    notebooks = make_course(monkeypatch, tmp_path / "clone/meca", tmp_path / "clone/notebooks")
    monkeypatch.chdir(tmp_path / here)
    assert working_folder.default_folder() == notebooks
    assert working_folder.student_folder() == tmp_path / "clone/cours-meca"


def test_another_course_may_be_named(wheel, tmp_path, monkeypatch):
    monkeypatch.setenv("MECA_COURSE", str(tmp_path / "td"))
    with pytest.raises(MecaError, match="MECA_COURSE"):
        working_folder.source()
    (tmp_path / "td").mkdir()
    assert working_folder.source() == tmp_path / "td"
    assert working_folder.student_folder() == tmp_path / "cours-meca"


def test_an_installation_without_notebooks_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(working_folder, "_PACKAGE", tmp_path / "meca")
    with pytest.raises(MecaError, match="Réinstallez"):
        working_folder.source()


def test_the_root_of_a_notebook(wheel, tmp_path):
    assert root_of(wheel / "exercices/01.ipynb") == wheel
    assert root_of(tmp_path / "a/b/seul.ipynb") == tmp_path / "a/b"
