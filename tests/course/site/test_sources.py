"""What a site publishes of a teacher's folder, and what it refuses before any work."""

import shutil

import pytest
from nbformat.v4 import new_markdown_cell

from meca.cli import main
from meca.course import working_folder
from meca.course.site import libraries, sources
from meca.course.site.destination import MANIFEST
from meca.fields import records


def put(folder, name, text="x"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)


def own(folder):
    return [source for source in sources.notebooks(folder) if source.own]


def test_a_working_copy_adds_only_what_its_teacher_wrote(write_notebook, tmp_path):
    shutil.copy(working_folder.source() / "04_pfd.ipynb", tmp_path)
    kept = ["06_equilibrage.ipynb", "td/grue.ipynb"]
    left = [".ipynb_checkpoints/a.ipynb", "reponses/b.ipynb", "ancien/c.ipynb", "env/d.ipynb"]
    for name in [*kept, *left, "06_equilibrage (nouvelle version).ipynb"]:
        write_notebook("1", name=name)
    put(tmp_path, f"ancien/{MANIFEST}")
    put(tmp_path, "env/pyvenv.cfg")
    assert [source.name for source in own(tmp_path)] == kept
    assert "exercices/05_drone.html" in [source.page for source in sources.notebooks(tmp_path)]


def test_only_the_files_that_a_notebook_needs_are_published(write_notebook, tmp_path):
    folder = tmp_path / "cours"
    private = [".env", "reponses/grue.json", "../dehors.csv", "copie.json", "lien.csv"]
    links = "".join(f"[a]({name})" for name in ["le%20sujet.pdf#page=2", *private])
    code = f"%time 1\nfichiers = {['mesures/a.csv', 'x' * 5000, '', *private]}"
    write_notebook(new_markdown_cell(links), code, name="cours/grue.ipynb")
    for name in ["le sujet.pdf", "mesures/a.csv", "mesures/lu.csv", "notes.xlsx", *private[:3]]:
        put(folder, name)
    put(folder, "copie.json", records.dumps({}))
    (folder / "lien.csv").symlink_to(tmp_path / "dehors.csv")
    opened = [str(folder / name) for name in ["mesures/lu.csv", *private]]
    found = sources.needed_files(own(folder)[0], opened)
    assert sorted(found) == ["le sujet.pdf", "mesures/a.csv", "mesures/lu.csv"]


def test_what_is_left_beside_the_course_is_not_published(tmp_path, monkeypatch):
    for name in ["donnees/banc.csv", "resultats.xlsx", "exercices/05_drone_corrige.pdf"]:
        put(tmp_path, name)
    monkeypatch.setenv("MECA_COURSE", str(tmp_path))
    assert list(sources.course_files()) == ["donnees/banc.csv"]


def test_the_browser_gets_the_libraries_of_the_live_part_and_no_server():
    live = libraries.live_part()
    assert {"meca/fields/web/field.js", "meca/course/site/kernel/session.py"} <= live.keys()
    assert "meca/course/server.py" not in live
    shipped = libraries.versions(live).keys()
    assert {"sympy", "mpmath", "anywidget", "traitlets", "python-calamine"} <= shipped
    assert not {"jupyterlab", "matplotlib", "scipy", "pexpect", "jedi"} & shipped


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("index.ipynb", "{}", "place de l’accueil"),
        ("abime.ipynb", "{", "pas un notebook lisible"),
        ("notes.txt", "", "aucun notebook"),
    ],
)
def test_a_folder_that_cannot_be_published_is_refused(name, content, words, tmp_path, capsys):
    put(tmp_path, f"cours/{name}", content)
    assert main(["site", str(tmp_path / "cours"), "--output", str(tmp_path / "site")]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_it_says_that_node_is_missing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["site", "--output", str(tmp_path / "site")]) == 1
    assert "demande Node.js" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()
