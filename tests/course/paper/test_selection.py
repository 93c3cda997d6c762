import re
import warnings
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from meca.course import handouts, markup
from meca.course.notebook import read, tags
from meca.course.paper.selection import for_paper
from meca.errors import MecaWarning

COURSE = Path(__file__).parents[3] / "notebooks"
NOTEBOOKS = sorted([*COURSE.glob("*.ipynb"), *COURSE.glob("exercices/*.ipynb")])
PREDICT = "La figure trace $v$.\n\n**Prévoir.**\n\n1. Plus\n   vite ?\n2. Moins ?"
OBSERVE = "**Observer.** Essayez\ntout. (L’écart est dessiné trop grand.)\n\nExplication."


def figure(name, *labels, live=True):
    output = new_output("display_data", {"image/png": ""})
    metadata = {"tags": ["figure", *labels], "live": live, "rank": 7}
    return new_code_cell(name, outputs=[output], metadata=metadata)


def printed(*cells, solutions=False):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    kept = for_paper(cells, solutions=solutions)
    return " ".join(" ".join(cell.source for cell in kept).split())


def exercise(solutions):
    return printed(
        "# Exercice",
        figure("DIAGRAM", live=False),
        "**Question 1.** Calculez.\n\n## Voir\n\nTout bouge.\n\n### Ici",
        PREDICT,
        figure("STILL"),
        OBSERVE,
        "## À retenir\n\nLa méthode.\n\n**La suite :** [deux](02.ipynb).",
        solutions=solutions,
    )


def test_a_statement_ends_with_its_last_question():
    assert exercise(False) == "# Exercice DIAGRAM **Question 1.** Calculez."


def test_a_solution_keeps_the_experiment_but_not_its_gestures():
    assert exercise(True).endswith(
        "2. Moins ? STILL (L’écart est dessiné trop grand.) Explication. ## À retenir La méthode."
    )


def test_a_chapter_keeps_the_stills_that_come_before_its_questions():
    cells = ["# Cours", new_code_cell("CODE"), PREDICT, figure("STILL"), OBSERVE]
    assert printed(*cells, "**Question 1.** Oui ?", "## À retenir\n\nTout.") == (
        "# Cours CODE La figure trace $v$. STILL (L’écart est dessiné trop grand.) Explication. "
        "**Question 1.** Oui ? ## À retenir Tout."
    )


def test_a_figure_between_questions_leaves_a_note_unless_it_is_marked():
    first, second = "**Question 1.** A ?", "On pose $a$. La figure le trace."
    with pytest.warns(MecaWarning, match="cellule 7.*« paper »"):
        text = printed(first, second, figure("STILL"), "**Question 2.** B ?")
    assert text == f"{first} {second} *La figure n’est pas reproduite ici.* **Question 2.** B ?"
    assert printed(first, second, figure("STILL", "paper")) == f"{first} {second} STILL"


def test_a_figure_for_the_screen_takes_its_experiment_off_both_sheets():
    for solutions in (False, True):
        text = printed(PREDICT, figure("STILL", "screen"), OBSERVE, solutions=solutions)
        assert text == "La figure trace $v$. *La figure n’est pas reproduite ici.* Explication."


@pytest.mark.parametrize(
    "text",
    [
        "Dépliez le bras jusqu'à l'horizontale. Déplacez le curseur. Cliquez.",
        "Exprimez $v$ avec `sp.sin(theta)`. Puis lancez `meca.tidy` sur 20 kg.",
        "| Nom | Dans `meca` | |-|-| | tige | `rod(m, L)` |",
    ],
)
def test_only_a_mark_takes_words_off_a_sheet(text):
    assert printed(f'{text} <span class="ecran">Cliquez.</span>') == text


def test_a_heading_goes_with_the_last_of_its_section():
    hidden = new_markdown_cell("Un formulaire.", metadata={"tags": ["screen"]})
    text = printed("# Titre\n\n## Un\n\n### Deux", hidden, "## Trois\n\nTexte.\n\n## Bilan")
    assert text == "# Titre ## Trois Texte."


# Wider than the rules of the export, and written apart from them.
UNPRINTABLE = re.compile(
    r"\b(meca|python|sympy|numpy|notebooks?|jupyter\w*|binder|curseurs?|boutons?|cliqu\w+|souris"
    r"|cerclés?|saisissez|tapez|dépliez|réglez|lancez la lecture|faites(-les?)? glisser (le|la|\$)"
    r"|dans (son|le) champ(?! de)|(la|cette) cellule|finissez d’abord"
    r"|tirez (le point|la pointe|\$))"
    r"(?!\w)|\*\*Observer|\.ipynb|`[^`\n]*\w[.(]\w[^`\n]*`(?<!csv`)(?<!txt`)",
    re.IGNORECASE,
)


@pytest.mark.parametrize("solutions", [False, True], ids=["statement", "solution"])
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_sheet_of_the_course_speaks_of_python_or_of_the_screen(path, solutions, monkeypatch):
    """The stored outputs stand for a run, and a figure's first line says whether it is live."""

    def stored(cells, *_, **__):
        for cell in cells:
            cell.metadata["live"] = cell.source.startswith("# Figure") and "figure" in tags(cell)
            if "answer" in tags(cell) and solutions:
                cell.outputs = []
        return cells

    if "screen" in tags(read(path).cells[0]):
        pytest.skip("made for the screen alone")
    sheets = []
    monkeypatch.setattr(handouts, "run", stored)
    monkeypatch.setattr(handouts.formats, "save", lambda cells, *_: sheets.extend(cells))
    with warnings.catch_warnings():
        warnings.simplefilter("error", MecaWarning)
        handouts.export(path, Path("sheet.html"), solutions=solutions, code=False)
    text = " ".join(" ".join(cell.source for cell in sheets).split())
    text = re.sub(r"<img[^>]*>", "", text)
    assert [text[max(0, m.start() - 40) : m.end() + 40] for m in UNPRINTABLE.finditer(text)] == []
    asked = (markup.as_marked(c.source) for c in read(path).cells if not tags(c))
    assert all(label in text for label in re.findall(r"\*\*Question \w+\.\*\*", "".join(asked)))
