"""The scratch pad in a real JupyterLab, on a laptop and on a phone."""

import shutil

from fields import Field, Pad
from lessons import NOTEBOOKS
from playwright.sync_api import expect

from meca.fields import records

EXERCISE = "exercices/14_arc_boutement"


def test_lines_are_marked_kept_and_sent_to_the_field(lab, tmp_path):
    course = shutil.copytree(NOTEBOOKS, tmp_path / "cours")
    server = lab(course, viewport=(1366, 768))
    page = server.page
    server.open(f"{EXERCISE}.ipynb")
    server.run_all()

    pad = Pad(page, 3)
    pad.press("Et ensuite")
    expect(pad.root).to_contain_text("théorème de la résultante")
    assert pad.write("NA = NB") + pad.write("F + TA + TB = 0") == "✓✗"
    assert pad.write("F = TA + TB", rank=1) == "✓"
    assert pad.write("(e + d/2) F = l NA + d TA") == "✓"
    pad.press("Reporter dans la réponse")
    assert Field(page, 3).verdict() == "correct"

    kept = records.loads((course / "reponses" / f"{EXERCISE}.json").read_bytes())[EXERCISE]
    assert kept["q4"].verdicts == ["correct"] and kept["q4/brouillon"].verdicts == []
    assert kept["q4/brouillon"].attempts[0].entry == ["NA = NB", "F + TA + TB = 0"]

    page.evaluate("window.jupyterapp.serviceManager.sessions.shutdownAll()")
    page.set_viewport_size({"width": 390, "height": 844})
    page.context.new_cdp_session(page).send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    server.open(f"{EXERCISE}.ipynb")
    server.run_all()
    pad = Pad(page, 3)
    assert pad.marks() == "✓✓✓"
    for key, text in (("résultante : R(0→1)", "0"), ("→", "1)")):
        pad.root.get_by_role("button", name=key, exact=True).click()
        page.keyboard.type(text)
    page.keyboard.type(" = -F y0 + 0 (" + " + ".join(["NA x0"] * 12) + ")\n")
    pad.settle()
    assert pad.marks() == "✓✓✓✓"
    spills = "[...document.querySelectorAll('.meca-panel')].map(p => p.scrollWidth - p.clientWidth)"
    assert max(page.evaluate(spills)) <= 1
    assert server.console_errors == []
