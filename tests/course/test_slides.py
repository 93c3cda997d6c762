"""A notebook as slides, in a browser window of 1280 × 720."""

import shutil

import nbformat
import pytest
from fields import Pad
from lab import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from slides import measure, press, projected, screens, settle

FIGURE = """\
scene = meca.Scene((-2, 2), (-1, 1))
def draw(x):
    yield scene.point((x, 0), drag="x"), meca.readout("x", x, "m")
meca.LiveFigure(draw, [scene], [meca.Slider("x", -1, 1, 0, step=0.1)], alt="Un point")"""
WORKING = """\
theta, beta, lam = meca.variables("theta beta lambda")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R2 = R1.rotated("2", beta, R1.x)
P = R2.point("P", lam * R2.y)
meca.steps.acceleration(P, R2.translated("3", P), R0)"""
QUESTION = """\
q = meca.Question(4, name="Question 1", solution=lambda: ["On compte.", "On recompte."])
q.check(...)"""
SENTENCES = [f"Voici la phrase numéro {k} de ce paragraphe sans fin." for k in range(70)]
ROWS = [f"| rang {k} | $x_{{{k}}}$ |" for k in range(30)]
ITEMS = [f"{k}. article {k} fini" for k in range(1, 31)]

# A teacher's own notebook: no marks, and cells of any length.
UNMARKED = [
    new_markdown_cell("# Cours\n\nAccroche.\n\n## Figure\n\n**Prévoir.** Où va le point ?"),
    new_code_cell("import meca\nmeca.init_notebook()"),
    new_code_cell(FIGURE, metadata={"tags": ["figure"]}),
    new_markdown_cell(
        "**Observer.** Tirez-le.\n\n<details><summary>Expliquer</summary>\n\nIl suit.\n\n</details>"
    ),
    new_markdown_cell("## Calcul"),
    new_code_cell(WORKING),
    new_markdown_cell("## Exercice\n\n**Question 1.** Combien font deux et deux ?"),
    new_code_cell(QUESTION, metadata={"tags": ["answer"]}),
    new_markdown_cell(
        "\n\n".join(
            [
                "## Longueurs",
                " ".join(SENTENCES),
                "\n".join(["| Nom | Valeur |", "|--|--|", *ROWS]),
                "\n".join(ITEMS),
                "$$" + " + ".join(f"a_{{{k}}}" for k in range(20)) + "$$",
            ]
        )
    ),
    new_code_cell("for k in range(50): print('ligne', k, 'finie')"),
]
FIGURE_SLIDE, WORKING_SLIDE, QUESTION_SLIDE, LONG_SLIDE = 2, 3, 4, 5


def written(folder, cells):
    nbformat.write(new_notebook(cells=cells), folder / "leçon n°1.ipynb")
    return folder / "leçon n°1.ipynb"


def marked(cell, kind):
    cell.metadata["slideshow"] = {"slide_type": kind}
    return cell


def go(page, slide):
    page.evaluate("slide => { document.activeElement.blur(); location.hash = slide }", slide)
    return measure(page)


class TestAnUnmarkedNotebook:
    @pytest.fixture(scope="class")
    @staticmethod
    def page(chromium, tmp_path_factory):
        folder = tmp_path_factory.mktemp("slides")
        with projected(written(folder, UNMARKED), folder) as page:
            yield page

    def test_it_splits_at_headings_and_every_key_moves(self, page):
        assert go(page, 1)["text"].split() == ["Cours", "Accroche."]
        for forth, back in (("ArrowRight", "ArrowLeft"), ("PageDown", "PageUp")):
            assert press(page, forth)["text"].startswith("Figure")
            assert press(page, back)["text"].startswith("Cours")
        assert press(page, "Space")["place"] == "#2"
        assert press(page, "Shift+Space")["place"] == "#1"

    def test_a_prediction_comes_before_its_figure_and_the_explanation_after(self, page):
        first = go(page, FIGURE_SLIDE)["text"]
        assert "Prévoir" in first and "Observer" not in first
        assert "Observer" in press(page, "ArrowRight")["text"]
        assert not page.locator(".meca-figure").is_visible()
        assert "Il suit" not in press(page, "ArrowRight")["text"]
        box = page.locator(".meca-figure").bounding_box()
        assert box["width"] > 1200 and box["height"] > 640
        assert "Il suit" in press(page, "ArrowRight")["text"]

    def test_the_figure_is_live_and_a_remote_works_after_its_slider(self, page):
        go(page, FIGURE_SLIDE)
        press(page, "ArrowRight")
        place = press(page, "ArrowRight")["place"]
        value = page.locator(".meca-slider input[type=text]")
        page.locator(".meca-handle").hover()
        page.mouse.down()
        page.mouse.move(1270, 300, steps=3)
        page.mouse.up()
        settle(page)
        assert value.input_value() == "1"
        page.locator(".meca-slider input[type=range]").click()
        assert press(page, "ArrowRight")["place"] == place
        assert value.input_value() == "0,1"
        assert "Il suit" in press(page, "PageDown")["text"]
        assert press(page, "ArrowLeft")["place"] == place

    def test_a_working_unfolds_line_by_line(self, page):
        go(page, WORKING_SLIDE)
        formulas = page.locator("#rendered_cells mjx-math").filter(visible=True)
        counts = [formulas.count()]
        for _ in range(3):
            press(page, "ArrowRight")
            counts.append(formulas.count())
        assert counts[0] == 0 and counts == sorted(set(counts))
        rows, seen = page.locator("#rendered_cells mjx-mtr").filter(visible=True), []
        while not press(page, "ArrowRight")["text"].startswith("Exercice"):
            seen.append(rows.count())
        assert {1, 2} <= set(seen)

    def test_a_question_keeps_its_keys_and_shows_before_its_answer(self, page):
        question = go(page, QUESTION_SLIDE)
        assert "deux et deux" in question["text"] and "On compte" not in question["text"]
        field = page.locator(".meca-answer input[type=text]")
        field.press_sequentially("2 + pf")
        assert press(page, "ArrowLeft")["place"] == question["place"]
        assert field.input_value() == "2 + pf"
        answer = press(page, "PageDown")["text"]
        assert "On compte" in answer and "On recompte" not in answer
        assert "On recompte" in press(page, "PageDown")["text"]
        assert "On compte" not in go(page, QUESTION_SLIDE)["text"]
        page.locator(".meca-actions [aria-expanded]").click()
        assert "On compte" in measure(page)["text"]

    def test_a_scratch_pad_goes_with_its_field_and_stays_on_the_screen(self, page):
        question = go(page, QUESTION_SLIDE)
        pad = Pad(page)
        for text in ("2 + 2 = 4", *(f"{k} + 1 = {k}" for k in range(5))):
            pad.write(text)
        assert pad.root.locator(".meca-mark").all_inner_texts()[:2] == ["✓", "✗"]
        screen = measure(page)
        assert screen["place"] == question["place"] and not screen["overflow"]
        assert "Brouillon" not in press(page, "PageDown")["text"]
        assert "Brouillon (6 lignes)" in press(page, "PageUp")["text"]

    def test_what_is_long_is_split_and_neither_shrunk_nor_lost(self, page):
        go(page, LONG_SLIDE)
        seen = list(screens(page))
        assert [s for s in seen if s["overflow"] or s["smallest"] < 24 or s["empty"]] == []
        text = " ".join(" ".join(screen["text"] for screen in seen).split())
        wanted = [*SENTENCES, *(f"rang {k} " for k in range(30))]
        wanted += [*(item.split(". ")[1] for item in ITEMS), "ligne 0 finie", "ligne 49 finie"]
        assert [words for words in wanted if text.count(words) != 1] == []
        assert all("Valeur" in screen["text"] for screen in seen if "rang" in screen["text"])

    def test_the_outline_jumps_and_a_reload_stays_there_offline(self, page):
        go(page, 1)
        page.keyboard.press("p")
        page.locator(".meca-outline").get_by_text("Calcul").click()
        press(page, "ArrowRight")
        before, requests = press(page, "ArrowRight"), []
        page.on("request", lambda request: requests.append(request.url))
        page.reload()
        assert before["text"].startswith("Calcul") and measure(page) == before
        local = (page.url.split("/voila")[0], "data:", "blob:")
        assert [address for address in requests if not address.startswith(local)] == []


def test_standard_marks_decide(chromium, tmp_path):
    cells = [
        marked(new_markdown_cell("un"), "slide"),
        new_markdown_cell("### deux"),
        marked(new_markdown_cell("sauté"), "skip"),
        marked(new_markdown_cell("noté"), "notes"),
        marked(new_code_cell("print('trois')"), "fragment"),
        marked(new_code_cell("word = 'quatre'"), "subslide"),
        marked(new_code_cell("word += '!'"), "skip"),
        new_code_cell("print(word)"),
    ]
    with projected(written(tmp_path, cells), tmp_path) as page:
        seen = [measure(page), *(press(page, "ArrowRight") for _ in range(3))]
    texts = [" ".join(screen["text"].split()) for screen in seen]
    assert texts == ["un deux", "un deux trois", "quatre!", "quatre!"]


def test_no_screen_of_a_chapter_overflows_or_is_small(chromium, tmp_path):
    path = shutil.copy(ROOT / "notebooks/04_pfd.ipynb", tmp_path)
    with projected(path, tmp_path) as page:
        seen = list(screens(page))
    assert len(seen) > 30 and "La suite" in seen[-1]["text"]
    assert [screen for screen in seen if screen["overflow"] or screen["empty"]] == []
    assert min(min(screen["smallest"], screen["smallest_formula"]) for screen in seen) >= 24
