import shutil
import subprocess

import pytest
from lab import browser_page
from nbformat.v4 import new_markdown_cell
from pypdf import PdfReader

from meca.course.page import page
from meca.course.paper import formats
from meca.course.paper.document import Document

MATRIX = r"\begin{pmatrix} \text{FIRST} \\ 0 \\ 0 \\ 0 \\ \text{LAST} \end{pmatrix}"
FORMS = [
    [f"SENTENCE vaut\n\n$${MATRIX}$$"],
    [f"SENTENCE vaut $${MATRIX}$$ en $G$."],
    ["SENTENCE vaut", rf'<div class="formula">$\displaystyle {MATRIX}$</div>'],
    [f"SENTENCE :\n\n$I = {MATRIX}$."],
]
# Whether the last sign of each paragraph is on the line of what comes before it.
ALONE = """() => [...document.querySelectorAll("p")].filter(paragraph => {
    const walker = document.createTreeWalker(paragraph, NodeFilter.SHOW_TEXT), range = new Range();
    let last;
    while (walker.nextNode()) if (walker.currentNode.data.trim()) last = walker.currentNode;
    range.setStart(last, last.length - 1);
    range.setEnd(last, last.length);
    return range.getBoundingClientRect().left < paragraph.getBoundingClientRect().left + 8;
}).map(paragraph => paragraph.textContent)"""


def document(*texts):
    return Document.of([new_markdown_cell(text) for text in texts], "Sujet", "a")


def test_punctuation_never_starts_a_line(chromium):
    texts = ["Un mot $x + y$.", "Un **$x + y$**,", "Un mot ?", "Un $x + y$ ;", "Un ($x + y$)"]
    with browser_page() as browser:
        browser.set_content(page(document(*texts)))
        browser.evaluate("MathJax.startup.promise")
        for width in range(60, 160, 2):
            browser.evaluate(f"document.body.style.width = '{width}px'")
            assert browser.evaluate(ALONE) == []


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("Donc $$x = 1$$.", r"x = 1 \,\text{.}"),
        ("Donc\n$$x = 1$$ ; puis", r"x = 1 \,\text{;}"),
        ("$$x = 1$$\n\n, où", r"x = 1 \,\text{,}"),
        (r"\begin{align} x &= 1 \end{align},", r"\begin{align} x &= 1 \,\text{,} \end{align}"),
    ],
)
def test_a_displayed_formula_takes_in_its_punctuation(text, formula):
    body = document(text).body
    assert body.select_one(".display").extract().get_text().split() == formula.split()
    assert not set(body.get_text()) & set(".;,")


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["pdf", "tex"])
def test_a_matrix_stays_on_the_page_of_its_sentence(chromium, ending, tmp_path):
    cells = []
    for form in FORMS:
        for lines in (31, 33, 39, 41):  # some of these bring the sentence to the foot of a page
            cells.append(new_markdown_cell("x\n\n" * lines, metadata={"tags": ["new-page"]}))
            cells += map(new_markdown_cell, form)
    formats.save(cells, tmp_path / f"a.{ending}", "Sujet", "a")
    if ending == "tex":
        if not shutil.which("pdflatex"):
            pytest.skip("no pdflatex")
        command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
        subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    texts = [sheet.extract_text() for sheet in PdfReader(tmp_path / "a.pdf").pages]
    assert sum("SENTENCE" in text for text in texts) == 4 * len(FORMS)
    assert ["SENTENCE" in text for text in texts] == ["LAST" in text for text in texts]
