import nbclient
import nbformat
import pytest
from lab import browser_page
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from meca.course.handouts import destinations, export
from meca.errors import MecaError, MecaWarning

PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADU"
    + "lEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
STATEMENT = r"""# Rotor </title>
Soit $\overrightarrow{OG}$, $\overline{\overline{I}}$ et $a<b$.

$$\left\{\begin{array}{cc} X & L \\ Y & M \end{array}\right\}_O
\quad \begin{aligned} x_1 &= 1 \\ x_2 &= 2 \end{aligned}$$

<details><summary>Réponse</summary>

SECRET-folded $x$

</details>
<!-- SECRET-comment -->"""


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    """A teacher's notebook, never run, with a secret in every place that can hold one."""
    path = tmp_path_factory.mktemp("lesson") / "td.ipynb"
    path.with_name("data.txt").write_text("GIVEN-file")
    cells = [
        new_markdown_cell(STATEMENT, attachments={"SECRET.png": {"image/png": "SECRETAA"}}),
        code("import os\nfrom IPython.display import Latex, Markdown\nmass = 3\n'GIVEN-' + 'mass'"),
        code("Latex('$' + ' + '.join(['x^2'] * 80) + '$')"),
        code("print(open('data.txt').read())"),
        code("result = 'SECRET-code'\nprint('SECRET-' + 'output')", "solution"),
        new_markdown_cell("SECRET-text", metadata={"tags": ["solution"]}),
        new_raw_cell("SECRET-raw"),
        code("from meca import Question as Q\ndef make():\n    Q(solution=['SECRET-question'])"),
        code("q = 'SECRET-question'\nmake()"),
        code(
            "Markdown(q.replace('question', 'worked') if os.environ['MECA_SOLUTIONS'] else '')"
            "  # SECRET-typed",
            "answer",
        ),
        code("print(result.replace('code', 'derived'))"),
        code(
            f"print(result)  # SECRET-figure\ndisplay({{'image/png': '{PIXEL}'}}, raw=True)",
            "figure",
        ),
        code("helper = 'GIVEN-helper'", "figure"),
        code("print(helper)"),
        code("Markdown('GIVEN-hint <details>SECRET-' + 'inside</details>')", "hide-input"),
        code("mass * 111"),
    ]
    nbformat.write(new_notebook(cells=cells, metadata={"note": "SECRET-metadata"}), path)
    return path


@pytest.fixture(scope="module")
def subject(lesson):
    with pytest.warns(MecaWarning) as caught:
        export(lesson, lesson.with_name("sujet.html"))
    omitted, drawn = (str(w.message) for w in caught if w.category is MecaWarning)
    assert "dépend d’une solution (cellule 11)" in omitted and "la cellule 12" in drawn
    return lesson.with_name("sujet.html")


def check_subject(text):
    assert "SECRET" not in text
    for given in ("GIVEN-mass", "GIVEN-file", "GIVEN-helper", "GIVEN-hint", "333", PIXEL):
        assert given in text


def test_the_students_page_has_the_statement_and_no_answer(subject):
    text = subject.read_text(encoding="utf-8")
    check_subject(text)
    assert text.count('<div class="blank">') == 1
    assert "<title>Rotor &lt;/title&gt; — Sujet</title>" in text


def test_the_students_notebook_has_no_answer_and_runs_anywhere(lesson, tmp_path):
    target = tmp_path / "sujet.ipynb"
    with pytest.warns(MecaWarning):
        export(lesson, target)
    check_subject(target.read_text(encoding="utf-8"))
    sheet = nbformat.read(target, 4)
    nbformat.validate(sheet)
    again = nbclient.execute(sheet, cwd=tmp_path)
    assert again.cells[-1].outputs[0].data["text/plain"] == "333"
    assert [cell.source for cell in sheet.cells if "answer" in cell.metadata.get("tags", [])] == [
        "# Votre réponse :\n"
    ]


def test_the_solution_sheet_shows_every_answer(lesson, tmp_path):
    before = lesson.read_bytes()
    export(lesson, tmp_path / "corrige.html", solutions=True)
    text = (tmp_path / "corrige.html").read_text(encoding="utf-8")
    for shown in ("folded", "code", "output", "text", "worked", "derived", "inside"):
        assert f"SECRET-{shown}" in text
    for hidden in ("typed", "figure", "question"):
        assert f"SECRET-{hidden}" not in text
    assert text.count("<details open") == 2
    assert lesson.read_bytes() == before


@pytest.mark.slow
def test_a_checked_question_keeps_its_choices_and_gives_its_solution(write_notebook, tmp_path):
    path = write_notebook(
        "import meca",
        code(
            "q1 = meca.Question('b', choices=[('Double', 'SECRET-feedback'), 'Quadruple'],"
            " hints=['SECRET-hint'], solution=['SECRET-worked'])",
            "solution",
        ),
        code("q1.check(...)", "answer"),
        code("q1.check('a')", "answer"),  # as its author left it after trying it
        "meca.summary()",
    )
    export(path, tmp_path / "sujet.ipynb")
    subject = (tmp_path / "sujet.ipynb").read_text(encoding="utf-8")
    assert subject.count("**a.** Double") == subject.count("**b.** Quadruple") == 2
    assert "SECRET" not in subject and "summary" not in subject
    export(path, tmp_path / "corrige.ipynb", solutions=True)
    cells = nbformat.read(tmp_path / "corrige.ipynb", 4).cells
    assert [cell.cell_type for cell in cells] == ["code", "code", "markdown", "markdown"]
    assert "SECRET-worked" in cells[2].source and "**Réponse :**" in cells[2].source.replace(
        "\xa0", " "
    )


def test_without_code_only_results_are_left(write_notebook, tmp_path):
    export(write_notebook("6 * 7"), tmp_path / "out.ipynb", code=False)
    assert [cell.source for cell in nbformat.read(tmp_path / "out.ipynb", 4).cells] == [
        "```\n42\n```"
    ]


def test_a_broken_notebook_gives_no_sheet(write_notebook, tmp_path):
    with pytest.raises(MecaError, match="cellule 2"):
        export(write_notebook("1", "typo"), tmp_path / "out.html")
    assert not (tmp_path / "out.html").exists()


def test_the_page_is_typeset_offline_and_fits_a4(subject, chromium):
    with browser_page(viewport=(673, 1000), offline=True) as page:  # A4 less its margins
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.emulate_media(media="print")
        page.goto(subject.as_uri())
        page.evaluate("MathJax.startup.promise")
        assert page.locator("mjx-container > svg").count() == 5
        assert page.locator("[data-mjx-error], g[fill=red]").count() == 0
        assert "$" not in "".join(page.locator("p, .formula").all_inner_texts())
        assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [1]
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
        assert [url for url in requests if not url.startswith("data:")] == [subject.as_uri()]


def test_sheets_mirror_the_folder_and_earlier_sheets_are_passed_over(write_notebook, tmp_path):
    first, second = write_notebook(name="a.ipynb"), write_notebook(name="td/a.ipynb")
    write_notebook(name=".ipynb_checkpoints/a.ipynb")
    export(first, tmp_path / "out/old.ipynb")
    assert destinations([tmp_path], tmp_path / "out", "_sujet.html", overwrite=False) == {
        first: tmp_path / "out/a_sujet.html",
        second: tmp_path / "out/td/a_sujet.html",
    }
    with pytest.raises(MecaError, match="déjà exportées"):
        destinations([tmp_path / "out"], tmp_path, "_sujet.html", overwrite=False)


@pytest.mark.parametrize(
    ("names", "output", "overwrite", "message"),
    [
        (["a.ipynb"], ".", False, "existe déjà.*--force"),
        (["a.ipynb", "a_sujet.ipynb"], ".", True, "l’un des notebooks à exporter"),
        (["a.ipynb", "td/a.ipynb"], "out", True, "donneraient tous deux"),
        (["a.ipynb"], "a.ipynb", True, "est un fichier"),
    ],
)
def test_no_file_is_lost(write_notebook, tmp_path, names, output, overwrite, message):
    for name in ("a.ipynb", "a_sujet.ipynb", "td/a.ipynb"):
        write_notebook(name=name)
    paths = [tmp_path / name for name in names]
    with pytest.raises(MecaError, match=message):
        destinations(paths, tmp_path / output, "_sujet.ipynb", overwrite=overwrite)
