"""`meca new`, and the exercise that it writes."""

import re

import nbformat
import pytest
import sympy as sp
from fields import Field
from lessons import lesson
from live import Live

from meca import cli, t
from meca.course.commands.new import TEMPLATE
from meca.course.refresh import refresh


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
    assert sum(bool(line) for cell in cells for line in cell.source.splitlines()) <= 70
    assert sum("image/png" in output.data for cell in cells for output in cell.outputs) == 2
    assert all(cell.metadata.jupyter.source_hidden for cell in cells)


def test_two_exercises_share_no_question_even_under_one_name(tmp_path):
    assert cli.main(["new", "a/td 1"]) == cli.main(["new", "b/td 1.ipynb"]) == 0
    first, second = (variables(tmp_path / folder / "td 1.ipynb") for folder in "ab")
    assert len({*first, *second}) == 6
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
    assert sp.simplify(torque - arm.couple.value) == 0
    assert arm.maintien(0, 1.2) == pytest.approx(10 * 9.81 * 1.2)


def test_its_questions_know_polar_coordinates_and_name_mistakes(arm):
    velocity, acceleration, torque = arm.all_questions
    assert velocity.check("λ' x1 + λ θ' y1").correct
    assert acceleration.check("(λ'' - λ θ'²) x1 + (λ θ'' + 2 λ' θ') y1").correct
    assert torque.check("(J + m λ²) θ'' + 2 m λ λ' θ' + m g λ cos θ").correct
    assert "Coriolis" in acceleration.check("(λ'' - λ θ'²) x1 + λ θ'' y1").message
    assert velocity.check("λ' x1 + θ' y1").kind == "homogeneity"
    assert "weight" in torque.check("(J + m λ²) θ'' + 2 m λ λ' θ'").faults
    assert "earlier" in torque.check("(J + m λ²) θ'' + m g λ cos θ").faults


@pytest.mark.slow
def test_it_is_stored_as_it_runs(tmp_path):
    def text(path):
        outputs = (output.data for cell in code(path) for output in cell.outputs)
        return [(data["text/plain"], data.get("text/markdown")) for data in outputs]

    cli.main(["new", "grue"])
    refresh(tmp_path / "grue.ipynb")
    assert text(tmp_path / "grue.ipynb") == text(TEMPLATE)


def test_from_a_field_and_a_handle_to_the_results(tmp_path, lab):
    cli.main(["new", "eleve/grue"])
    session = lab(tmp_path / "eleve")
    session.open("grue.ipynb")
    session.run_all()
    assert Field(session.page, 0).answer("λ' x1 + λ θ' y1") == "correct"
    figure = Live(session.page)
    figure.root.scroll_into_view_if_needed()
    handle = figure.centre("[data-drag]")
    figure.stroke([handle - step * (20 + 20j) for step in range(3)])
    figure.settle()
    assert float(figure.field("angle").input_value().replace(",", ".")) > 40

    assert cli.main(["results", "eleve/reponses", "--notebook", "eleve/grue.ipynb"]) == 0
    assert "(1 sur 1)" in (tmp_path / "bilan_reponses.html").read_text("utf-8")
