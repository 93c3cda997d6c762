"""`meca results`, from files to the page and the workbook."""

import re
from pathlib import Path

import nbformat
import pytest
from lab import browser_page
from lessons import lesson
from openpyxl import load_workbook
from writing import right_entry

from meca import cli
from meca.course.commands import _common
from meca.course.results import judge
from meca.course.results.notebooks import Shelf
from meca.course.results.report import KINDS
from meca.errors import MecaError
from meca.fields import records
from meca.practice.draws import Draw

MODEL = """
import meca
m, L = meca.parameters("m L", positive=True)
q1 = meca.Question(m * L**2 / 3, name="Inertie")
q2 = meca.Question({"a": 2, "b": 3}, name="Deux valeurs")
q3 = meca.Question(solution=["Parce que."], name="Pourquoi")
"""
HOSTILE = (
    '=HYPERLINK("x") <img src=x onerror=alert(1)> $\\href{javascript:x}{y}$ \\(z\\) \x07\ud800'
)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(name):
    return [list(row) for row in load_workbook("bilan_rendus.xlsx")[name].values][1:]


@pytest.mark.slow
def test_a_class_is_judged_again_and_its_mistakes_ranked(
    answers, hand_in, write_notebook, capsys, monkeypatch
):
    monkeypatch.setattr(_common, "PATIENCE", 0.002)
    write_notebook(nbformat.v4.new_markdown_cell("# Tige"), MODEL, name="td.ipynb")
    hand_in(
        {
            "A.json": answers(q1=["L² m/3"], q2=[["2", "3"]], q3=["Voilà."]),
            "B.json": answers("exercices/td (1)", q1=["-m L²/3", "m L²/3", "m L² /("]),
            "C.json": answers("mon DM", by=("C", "1"), title="Tige", q1=["-L L m/3"], q2=[["2"]]),
            "D.json": answers(q1=["m L²/6"], q9=["1"]),
            "E.json": answers("ailleurs", q1=["1"]),
        }
    )
    assert cli.main(["results", "rendus"]) == 0
    assert [row[:7] for row in table("Élèves")] == [
        ["A", 2, 2, 3, "juste d’emblée", "juste d’emblée", "rédigé"],
        ["B", 1, 0, 1, "juste ensuite", None, None],
        ["C", 0, 0, 2, "faux", "non jugé", None],
        ["D", 0, 0, 1, "faux", None, None],
        ["E", 0, 0, 0, None, None, None],
    ]
    assert table("Questions")[0] == ["Tige", "Inertie", 1, 1, 2, 0, 0, 1, 0.5]
    assert [row[2:] for row in table("Erreurs")] == [
        ["Signe du résultat", 2, 1, "-m L²/3", "B, C"],
        ["Facteur numérique", 1, 1, "m L²/6", "D"],
    ]
    told = capsys.readouterr().err
    assert "ailleurs : Ce notebook" in told and "D vont à des questions" in told
    assert "mon DM : Ce notebook de C est jugé comme td.ipynb" in told
    assert "questions jugées : 8 sur 8" in told


@pytest.mark.slow
def test_plans_are_judged_from_the_text_that_their_picker_wrote(answers, hand_in):
    lever = "{2} : deux forces ; {1} : moment en O selon z0"
    plans = {"A": f"{lever} ; {{3}} : résultante selon x0", "B": lever}
    practice = "exercices/00_entrainement"
    hand_in({f"{k}.json": answers(practice, **{"1130008.2": [text]}) for k, text in plans.items()})
    assert cli.main(["results", "rendus"]) == 0
    assert [row[:2] for row in table("Élèves")] == [["A", 1], ["B", 0]]
    assert "inconnue de liaison reste" in str(table("Erreurs"))


@pytest.mark.slow
def test_draws_and_each_students_own_wheel(answers, hand_in):
    from meca.balancing import Bench

    lab = lesson("07_equilibreuse")
    static = lab.identifier(Bench.wheel(12))[0]
    of_wheel_12 = [[f"{static.real:.0f}", f"{static.imag:.0f}"]]
    right = {n: right_entry(Draw(n).questions[0]) for n in (210001, 210002)}
    files = {
        name: answers("07_equilibreuse", numero=[wheel], q2=of_wheel_12)
        for name, wheel in (("A", "12"), ("B", "13"), ("C", "12"))
    }
    for name, text in zip("ABC", (right[210001], right[210001], "0"), strict=True):
        files[name] = answers("exercices/00_entrainement", files[name], **{"210001.1": [text]})
    files["A"] = answers("exercices/00_entrainement", files["A"], **{"210002.1": [right[210002]]})
    hand_in(files)
    assert cli.main(["results", "rendus"]) == 0
    verdicts = [(row[0], row[1][:12], row[6] == "Juste") for row in table("Réponses")]
    assert [v[::2] for v in verdicts if "TP" in v[1]] == [("A", True), ("B", False), ("C", True)]
    assert [v[2] for v in verdicts if v[1].startswith("Exercice n°")] == [True, True, False]
    assert ("A", "Entraînement", True) in verdicts


@pytest.mark.slow
def test_an_endless_answer_is_stopped(answers, hand_in, write_notebook, monkeypatch):
    endless = """
judge = q1._judge
q1._judge = lambda entry: __import__("time").sleep(3600) if entry == "sans fin" else judge(entry)
q1.check("1")
"""
    write_notebook(MODEL, endless, name="td.ipynb")
    hand_in({"A.json": answers(q1=["sans fin"]), "B.json": answers(q1=["m L²/3"])})
    monkeypatch.setattr(judge, "ENTRY_SECONDS", 4)
    assert cli.main(["results", "rendus"]) == 0
    assert [row[4] for row in table("Élèves")] == ["non jugé", "juste d’emblée"]
    assert "dépassé 4 s" in table("Remarques")[0][1]


@pytest.mark.slow
def test_nothing_that_was_handed_in_runs(answers, hand_in, write_notebook, tmp_path, monkeypatch):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')"
    own = write_notebook(MODEL, name="prof/td.ipynb")
    write_notebook(trap, name="rendus/piege.ipynb")
    files = {"sympy.py": trap.encode(), "meca.py": trap.encode()}
    files |= {"A.json": answers(q1=[trap, "m L²/3"]), "B.json": answers("piege", q1=["1"])}
    monkeypatch.chdir(hand_in(files))
    assert cli.main(["results", ".", "--notebook", str(own)]) == 0
    assert table("Élèves")[0][4] == "juste d’emblée" and not (tmp_path / "ran").exists()


def test_only_the_teachers_notebooks_can_be_picked(write_notebook, hand_in, tmp_path):
    own = write_notebook(name="cours-meca/exercices/td.ipynb")
    theirs = write_notebook(name="rendus/piege.ipynb")
    write_notebook(name="autre classe/ancien.ipynb")
    shelf = Shelf(tmp_path / "rendus")
    assert shelf.find("TD (2)") == own and shelf.find("04_pfd").name == "04_pfd.ipynb"
    assert shelf.find("rendus/piege") is shelf.find("autre classe/ancien") is None
    with pytest.raises(MecaError, match="parmi les fichiers rendus"):
        Shelf(tmp_path / "rendus", [theirs])
    write_notebook(name="recu.ipynb")
    (tmp_path / "reponses-meca.json").touch()  # downloads land here
    assert Shelf(tmp_path / "rendus").find("recu") is None


def test_a_renamed_notebook_is_recognised_or_left_alone(write_notebook, tmp_path):
    heading = nbformat.v4.new_markdown_cell
    rod = write_notebook(heading("# Tige"), MODEL, name="tige.ipynb")
    crane = write_notebook(heading("# Grue"), MODEL, name="grue.ipynb")
    assert cli.main(["new", "pendule"]) == cli.main(["new", "treuil"]) == 0
    pendulum = tmp_path / "pendule.ipynb"
    own_key = re.search(r"q1_[0-9a-f]{6}", pendulum.read_text("utf-8"))[0]
    shelf = Shelf(tmp_path / "rendus")
    assert shelf.recognise("DM", "Tige", ["q1", "q2"]) == rod
    assert shelf.recognise("exercices/Roux_Grue", "", ["q1", "q2", "q9"]) == crane
    assert shelf.recognise("DM", "Mon devoir", [own_key]) == pendulum
    assert shelf.recognise("DM", "Autre", ["q1", "q2"]) is None
    assert shelf.recognise("grue 2", "Grue", ["q_autre"]) is None


def test_names_and_answers_stay_text(answers, hand_in, write_notebook, tmp_path, chromium):
    write_notebook(MODEL, name="td.ipynb")
    name = "=1+1 $x$ &lt;b"
    hand_in({f"{name}.json": answers(q1=[HOSTILE, "-m L²/3"], q3=[HOSTILE])})
    assert cli.main(["results", "rendus"]) == 0
    cells = [cell for sheet in load_workbook("bilan_rendus.xlsx") for row in sheet for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert {name, HOSTILE[:-2] + "��"} <= {cell.value for cell in cells}
    with browser_page() as page:
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto((tmp_path / "bilan_rendus.html").as_uri())
        page.wait_for_selector("article li mjx-container")
        assert page.locator("tbody th").inner_text() == name
        assert HOSTILE[:-3] in page.locator("body").text_content()
        assert page.locator("img, mjx-container a, [data-mjx-error]").count() == 0
        page.check("#anonymous")
        assert name not in page.locator("body").inner_text()
    assert len(fetched) == 1


def test_every_documented_kind_of_verdict_has_its_words():
    manual = (Path(__file__).parents[3] / "docs/questions.md").read_text("utf-8")
    rows = manual.split("| `kind` |")[1].split("\n\n")[0].splitlines()[2:]
    kinds = {kind for row in rows for kind in re.findall(r"`(\w+)`", row.split("|")[1])}
    assert len(kinds) > 30 and kinds <= KINDS.keys()


def test_no_file_is_replaced_unasked(answers, hand_in, tmp_path, capsys):
    hand_in({"A.json": answers()})
    (tmp_path / "bilan_rendus.xlsx").write_text("mes notes")
    assert cli.main(["results", "rendus"]) == 1
    assert "--force" in capsys.readouterr().err and not (tmp_path / "bilan_rendus.html").exists()
    assert (tmp_path / "bilan_rendus.xlsx").read_text() == "mes notes"
    assert cli.main(["results", "rendus", "--force"]) == 0
    assert table("Élèves")[0][0] == "A"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["ailleurs"], "introuvable"),
        (["rendus/notes.txt"], "aucun fichier de réponses"),
        (["rendus", "--only", "drone"], "--only"),
        (["rendus", "--notebook", "td.ipynb"], "introuvable"),
    ],
)
def test_a_wrong_call_says_why(words, cause, answers, hand_in, tmp_path, capsys):
    hand_in({"A.json": answers(q1=["1"]), "notes.txt": b"rien"})
    assert cli.main(["results", *words]) == 1
    assert cause in capsys.readouterr().err and not list(tmp_path.glob("bilan*"))


@pytest.mark.slow
def test_the_first_false_line_of_each_scratch_pad_is_told(hand_in, write_notebook):
    def pad(*versions, key="q1"):
        earlier = [records.Attempt(records.now(), lines, None) for lines in versions[:-1]]
        record = records.Record("", versions[-1], records.now(), earlier)
        return records.dumps({"td": {key + records.PAD: record}}).encode()

    write_notebook(MODEL, name="td.ipynb")
    hand_in(
        {
            "A.json": pad(["L = L", "m L² = m L"], ["L = L", "m L² = L² m"]),  # mended since
            "B.json": pad([HOSTILE, "", "m L² = -m L²"]),
            "C.json": pad(["m = m"]),
            "D.json": pad(["Ω(1/0) = -Ω(1/0)"], key="210007.1"),
        }
    )
    assert cli.main(["results", "rendus"]) == 0
    found = sorted((row[0], *row[3:5]) for row in table("Brouillons"))
    assert found == [("A", 2, "m L² = m L"), ("B", 3, "m L² = -m L²"), ("D", 1, "Ω(1/0) = -Ω(1/0)")]
    page = Path("bilan_rendus.html").read_text("utf-8")
    assert (
        "3\xa0brouillons, dont 2 avec une ligne fausse" in page
        and "<b>2\xa0élèves</b>, sur" in page
    )
    assert table("Remarques") == []
