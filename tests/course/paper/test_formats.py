import base64
import io
import os
import shutil
import subprocess
import sys

import pytest
from nbformat.v4 import new_markdown_cell
from PIL import Image
from pypdf import PdfReader

from meca import cli
from meca.course import markup
from meca.course.paper import formats, pdf
from meca.errors import MecaError, MecaWarning

TYPED = r"Zoé <b>$x$</b> \input{a} 5%_#&~^|*"
FIGURE = """import meca
plot = meca.Plot("x", "y")
meca.LiveFigure(lambda a: plot.curve([0, 1], [0, a]), [plot], [meca.Slider("a", 0, 2, 1)], alt="%s")
"""


def picture(kind):
    Image.new("RGB", (40, 20), "red").save(content := io.BytesIO(), kind)
    return f"![rouge](data:image/{kind};base64,{base64.b64encode(content.getvalue()).decode()})"


def sheet():
    wide = " + ".join(["x^2"] * 80)
    texts = [
        r"# Rotor à 50 % & $\omega_0$ </style> \"",
        markup.as_text(TYPED),
        r"θ₀ ≤ 15° pour 3 \$ ou 4 \$, $\alpha = 15°$, $v_é \lt 1$ $\newcommand{\R}{R}$ et $\R$.",
        rf"$${wide}$$",
        r"$$\begin{array}{c} a \\ b \end{array}$$ $$\begin{align} a &= 1 \end{align}$$",
        "| A | $|x|$ |\n|-|-:|\n| " + "long " * 40 + "| 2 |",
        "<details open><summary>Réponse</summary>\n\n- **a.** Un\n- **b.** Deux\n\n</details>",
        "```\n\\end{verbatim} {\n```\n\n[lien](https://example.org/a_b#c) ~~barré~~",
        f'{picture("png")}\n\n{picture("gif")}\n\n<div class="blank"></div>',
    ]
    last = new_markdown_cell("Fin.", metadata={"tags": ["new-page", "worked"]})
    return [*map(new_markdown_cell, texts), last]


def pages(path):
    return ["".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_a_pdf_has_its_title_and_number_on_each_page(chromium, tmp_path):
    formats.save(sheet(), tmp_path / "a b#é.pdf", "Sujet", "a")
    first, second = pages(tmp_path / "a b#é.pdf")
    assert TYPED.replace(" ", "") in first and "3$ou4$" in first and "1/2" in first
    assert "alpha" not in first  # formulas were typeset before printing
    assert "Rotorà50%&omega0" in second and "Sujet" in second and "2/2" in second


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_a_latex_source_compiles_with_its_pictures(engine, tmp_path):
    needed = "luaotfload.sty" if engine == "lualatex" else "lmodern.sty"
    installed = shutil.which(engine) and subprocess.run(["kpsewhich", needed]).returncode == 0
    if not installed and not (os.environ.get("CI") and engine == "pdflatex"):
        pytest.skip(f"no {engine}")
    formats.save(sheet(), tmp_path / "td.tex", "Corrigé", "td")
    run = subprocess.run(
        [engine, "-interaction=nonstopmode", "td.tex"], cwd=tmp_path, capture_output=True
    )
    log = (tmp_path / "td.log").read_text(errors="replace")
    assert run.returncode == 0, log
    assert not [
        word for word in ("Overfull", "Missing character", "invalid in math") if word in log
    ]
    first, second = pages(tmp_path / "td.pdf")
    assert r"Zoé<b>$x$</b>\input{a}5%_#&" in first and r"\end{verbatim}{" in first
    assert len(PdfReader(tmp_path / "td.pdf").pages[0].images) == 2
    assert "Rotorà50%&" in second and "Corrigé" in second


def test_a_retouched_picture_is_kept_and_what_latex_lacks_is_named(tmp_path):
    formats.save([new_markdown_cell(picture("png"))], tmp_path / "a.tex", "Sujet", "a")
    (saved,) = (tmp_path / "images").iterdir()
    saved.write_text("retouché")
    cells = [new_markdown_cell(f"{picture('png')} 李 ![plan](plan.eps)")]
    with pytest.warns(MecaWarning) as caught:
        formats.save(cells, tmp_path / "b.tex", "Sujet", "b")
    assert "« plan »" in str(caught[0].message) and "« 李 »" in str(caught[1].message)
    assert saved.read_text() == "retouché"


@pytest.mark.parametrize(("kind", "remedy"), [("pdf", "--format html"), ("tex", "pypandoc_binary")])
def test_a_missing_tool_is_reported_before_any_work(
    kind, remedy, write_notebook, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.setitem(sys.modules, "pypandoc", None)
    path = str(write_notebook("typo"))
    assert cli.main(["export", path, "--format", kind, "--output", str(tmp_path / "out")]) == 1
    assert remedy in capsys.readouterr().err


@pytest.mark.parametrize(
    ("platform", "place"),
    [
        ("darwin", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("win32", "P86/Microsoft/Edge/Application/msedge.exe"),
        ("linux", "microsoft-edge"),
    ],
)
def test_a_browser_is_found_where_each_system_puts_it(platform, place, monkeypatch):
    monkeypatch.delenv("MECA_CHROMIUM", raising=False)
    monkeypatch.setenv("PROGRAMFILES(X86)", "P86")
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(shutil, "which", lambda name: name.replace("\\", "/") == place and place)
    assert pdf.find_browser() == place


def test_a_notebook_that_fails_stops_the_waiting_browser(
    chromium, write_notebook, tmp_path, capsys
):
    path = str(write_notebook("import time\ntime.sleep(3)", "typo"))
    assert cli.main(["export", path, "--format", "pdf", "--output", str(tmp_path / "out")]) == 1
    assert "cellule 2" in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_browser_that_prints_nothing_is_reported(monkeypatch):
    monkeypatch.setenv("MECA_CHROMIUM", sys.executable)
    with pytest.raises(MecaError, match="n’a pas produit de PDF.*--format html"):
        pdf.printed(lambda: "<p>a</p>")


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_a_browser_may_leave_the_printing_to_a_copy_of_itself(tmp_path, monkeypatch):
    browser = tmp_path / "edge"
    read = "import urllib.request as r; r.urlopen(input().split(chr(34))[-2])"
    script = (
        "#!/bin/sh\n"
        'for word in "$@"; do case "$word" in --print-to-pdf=*) pdf="${word#*=}";; esac; done\n'
        '(sleep 1; READ; echo "%PDF %%EOF" > "$pdf") &\n'
    )
    browser.write_text(script.replace("READ", f'"{sys.executable}" -c "{read}" < "${{word#*//}}"'))
    browser.chmod(0o700)
    monkeypatch.setenv("MECA_CHROMIUM", str(browser))
    assert pdf.printed(lambda: "<p>a</p>") == b"%PDF %%EOF\n"

    browser.write_text(script.replace("sleep 1; READ", "true"))  # it prints a blank page
    with pytest.raises(MecaError, match="n’a pas produit de PDF"):
        pdf.printed(lambda: "<p>a</p>")

    browser.write_text("#!/bin/sh\n")
    monkeypatch.setattr(pdf, "RELAUNCH", 0)
    with pytest.raises(MecaError, match="n’a pas produit de PDF"):
        pdf.printed(lambda: "<p>a</p>")


@pytest.mark.slow
def test_a_teachers_untagged_notebook_prints_well(write_notebook, tmp_path):
    path = write_notebook(
        new_markdown_cell('Voici le mécanisme. <span class="ecran">Déplacez le curseur.</span>'),
        FIGURE % "GIVEN",
        "import sys\nprint('NOISE', file=sys.stderr)\nobject()",
        new_markdown_cell("**Question 1.** Que vaut $a$ ?"),
        "q = meca.Question(2, solution=['WORKED'])",
        "q.check(...)",
        new_markdown_cell("NOTES", metadata={"slideshow": {"slide_type": "notes"}}),
        new_markdown_cell("## Voir\n\n**Prévoir.** Monte-t-elle ?"),
        FIGURE % "RESULT",
        new_markdown_cell("**Observer.** GESTURE."),
        "# Bilan\nmeca.summary()",
        name="mon_td.ipynb",
    )

    def shown(*options):
        assert cli.main(["export", str(path), "--output", str(tmp_path / "out"), *options]) == 0
        (page,) = (tmp_path / "out").iterdir()
        body = page.read_text(encoding="utf-8").split("<header>")[1].split("<script>")[0]
        page.unlink()
        words = "mon td|curseur|GIVEN|NOISE|object|LiveFigure|WORKED|NOTES|Prévoir|RESULT|GESTURE"
        return [word for word in [*words.split("|"), "Bilan", '"blank"'] if word in body]

    assert shown() == ["mon td", "GIVEN"]
    assert shown("--solutions") == ["mon td", "GIVEN", "WORKED", "NOTES", "Prévoir", "RESULT"]
    assert shown("--code", "--room") == ["mon td", "GIVEN", "NOISE", "object", '"blank"']
