"""A diagnosis in a real JupyterLab: its formula is typeset, and its link opens the course."""

import shutil

from fields import Field
from lessons import NOTEBOOKS
from playwright.sync_api import expect


def test_the_marked_formula_shows_and_the_link_opens_the_chapter(lab, tmp_path):
    server = lab(shutil.copytree(NOTEBOOKS, tmp_path / "cours"), waking=True, viewport=(1366, 768))
    server.open("exercices/02_machine_a_vibrer.ipynb")
    server.wait_awake()
    field = Field(server.page, 1)
    assert field.answer("x'' x0 + c ω² x2") == "term_sign"
    verdict = field[".meca-verdict"]
    expect(verdict).to_contain_text("produit vectoriel")
    expect(verdict.locator("mjx-munder").first).to_be_visible()
    expect(verdict.locator("mjx-merror")).to_have_count(0)
    server.page.screenshot(path=tmp_path / "verdict.png")
    verdict.get_by_role("link", name="Dériver un vecteur").click()
    server.page.wait_for_function(
        "jupyterapp.shell.currentWidget.context.path == '01_cinematique.ipynb'"
    )
