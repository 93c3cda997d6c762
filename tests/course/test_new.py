"""`meca new`, and the exercise that it writes."""

import re

import nbformat
import pytest
import sympy as sp
from fields import Field
from lessons import lesson
from live import Live
from writing import right_entry

from meca import cli, t
from meca.course.commands.new import TEMPLATE
from meca.course.refresh import refresh
from meca.fields.location import outline


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def code(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def variables(path):
    return re.findall(r"(?m)^(\w+)\.check\(", "\n".join(cell.source for cell in code(path)))


def test_it_is_short_and_opens_with_its_pictures(tmp_path):
    assert cli.main(["new", "grue"]) == 0
    cells = code(tmp_path / "grue.ipynb")
    lines = [line for cell in cells for line in cell.source.splitlines()]
    assert sum(line[:1] not in ("", "#") for line in lines) <= 70
    assert sum("image/png" in output.data for cell in cells for output in cell.outputs) == 3
    assert all(cell.metadata.jupyter.source_hidden for cell in cells)


def test_two_exercises_share_no_question_even_under_one_name(tmp_path):
    assert cli.main(["new", "a/td 1"]) == cli.main(["new", "b/td 1.ipynb"]) == 0
    first, second = (variables(tmp_path / folder / "td 1.ipynb") for folder in "ab")
    assert len({*first, *second}) == 18
    source = "\n".join(cell.source for cell in code(tmp_path / "a/td 1.ipynb"))
    assert re.findall(r'\bid="(\w+)"', source) == first


def test_a_bare_name_goes_to_the_working_folder(tmp_path):
    (tmp_path / "cours-meca").mkdir()
    assert cli.main(["new", "éolienne"]) == 0
    assert (tmp_path / "cours-meca/éolienne.ipynb").is_file()


def test_no_file_is_replaced(tmp_path, capsys):
    (tmp_path / "grue.ipynb").write_text("à moi")
    assert cli.main(["new", "grue"]) == 1
    assert "existe déjà" in capsys.readouterr().err
    assert (tmp_path / "grue.ipynb").read_text() == "à moi"


@pytest.mark.parametrize(
    "name", ["", " ", ".", "..", ".cache", "a/", "a?b", "a\nb", "NUL", "x" * 81, "04_PFD", "a (1)"]
)
def test_a_bad_name_is_refused(name, tmp_path, capsys):
    assert cli.main(["new", name]) == 1
    assert re.search("ne peut pas nommer|notebook du cours", capsys.readouterr().err)
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def arm():
    return lesson(str(TEMPLATE.with_suffix("")))


def test_the_torque_is_that_of_lagrange(arm):
    x, y = arm.lam * sp.cos(arm.theta), arm.lam * sp.sin(arm.theta)
    rate = arm.theta.diff(t)
    energy = arm.J * rate**2 / 2 + arm.m * (x.diff(t) ** 2 + y.diff(t) ** 2) / 2
    lagrangian = energy - arm.m * arm.g * y
    torque = lagrangian.diff(rate).diff(t) - lagrangian.diff(arm.theta)
    assert sp.simplify(torque - arm.q7_modele._expected[arm.Cm]) == 0


def test_its_questions_know_polar_coordinates_and_name_mistakes(arm):
    velocity, acceleration, efforts = arm.q3_modele, arm.q4_modele, arm.q7_modele
    thrust = "m (λ'' - λ θ'² + g sin θ)"
    assert velocity.check("λ' x1 + λ θ' y1").correct
    assert acceleration.check("(λ'' - λ θ'²) x1 + (λ θ'' + 2 λ' θ') y1").correct
    assert efforts.check(["(J + m λ²) θ'' + 2 m λ λ' θ' + m g λ cos θ", thrust]).correct
    assert "Coriolis" in acceleration.check("(λ'' - λ θ'²) x1 + λ θ'' y1").message
    assert velocity.check("λ' x1 + θ' y1").kind == "homogeneity"
    assert "weight" in efforts.check(["(J + m λ²) θ'' + 2 m λ λ' θ'", thrust]).faults
    assert "earlier" in efforts.check(["(J + m λ²) θ'' + m g λ cos θ", thrust]).faults


@pytest.mark.parametrize("machine", ["shelf", "governor"])
def test_another_mechanism_needs_no_other_edit(machine, tmp_path):
    cli.main(["new", "autre"])
    notebook = nbformat.read(tmp_path / "autre.ipynb", 4)
    (model,) = (cell for cell in notebook.cells if cell.source.startswith("# Le mécanisme"))
    model.source = f"import machines\nsysteme = machines.{machine}()"
    nbformat.write(notebook, tmp_path / "autre.ipynb")
    other = lesson(str(tmp_path / "autre"))
    assert [q.check(right_entry(q)).correct for q in other.all_questions] == [True] * 9
    assert len(other.all_figures) == 1
    assert outline(tmp_path / "autre.ipynb").code.count(".check(...)") == 9


@pytest.mark.slow
def test_a_students_sheet_has_the_prompts_and_no_answer(tmp_path):
    cli.main(["new", "grue"])
    assert cli.main(["export", "grue.ipynb", "--format", "ipynb"]) == 0
    (sheet,) = (tmp_path / "fiches").iterdir()
    text = sheet.read_text("utf-8")
    assert all(f"**Question {rank}.**" in text for rank in range(1, 10))
    assert "Paramétrage" in text
    assert "etude.question" not in text
    assert "Réponse" not in text


@pytest.mark.slow
def test_it_is_stored_as_it_runs(tmp_path):
    def text(path):
        outputs = (output.data for cell in code(path) for output in cell.outputs)
        return [(data["text/plain"], data.get("text/markdown")) for data in outputs]

    cli.main(["new", "grue"])
    refresh(tmp_path / "grue.ipynb")
    assert text(tmp_path / "grue.ipynb") == text(TEMPLATE)


def test_from_a_field_and_a_slider_to_the_results(tmp_path, lab):
    cli.main(["new", "eleve/grue"])
    session = lab(tmp_path / "eleve")
    session.open("grue.ipynb")
    session.run_all()
    assert Field(session.page, 2).answer("λ' x1 + λ θ' y1") == "correct"
    figure = Live(session.page)
    figure.root.scroll_into_view_if_needed()
    before = figure.picture()
    figure.type("m", "15")
    figure.settle()
    assert (figure.picture() != before).any()

    assert cli.main(["results", "eleve/reponses", "--notebook", "eleve/grue.ipynb"]) == 0
    page = (tmp_path / "bilan_reponses.html").read_text("utf-8")
    assert "(1 sur 1)" in page
    assert "Exprimez la vitesse" in page
