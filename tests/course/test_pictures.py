"""A picture in Markdown, in each usual form and format, prints, projects and goes to LaTeX."""

import base64
import io
import re
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import nbformat
import pytest
from bs4 import BeautifulSoup
from lab import browser_page, free_port, private_jupyter, serve
from nbformat.v4 import new_markdown_cell
from PIL import ExifTags, Image

from meca.course import pictures
from meca.course.handouts import export
from meca.course.paper import formats
from meca.errors import MecaWarning

DRAWING = """<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="120" height="60">
<rect width="120" height="60" fill="red"/><text x="9" y="20">Bâti</text></svg>"""
FILES = ["a.png", "mon schéma.png", "IMG (1).JPG", "a.jpeg", "a.gif", "a.webp", "a.bmp", "a.tif"]
FORMS = [
    "![Le [système] $S$](a.png)",
    'Dans le texte ![a](./a.png "Un titre"), puis la suite.',
    "![a](mon%20schéma.png)\n*Une légende*",
    "![a](<mon schéma.png>)",
    "![](IMG%20(1).JPG)",
    "[![a](a.jpeg)](autre.ipynb)",
    "- Un\n\n    ![a](a.gif)",
    "| A | B |\n|-|-|\n| 3 $ | ![a](a.webp) 4 $ |",
    "> ![a](a.bmp?raw=true)",
    "![a](a.tif)",
    "![a](a.svg)",
    "![a](../images/a.png)",
    "![a][plan]\n\n## Suite\n\nTexte.\n\n[plan]: a.png",
    "<center><IMG SRC=a.png width=50%></center>",
    "<figure>\n<img alt='a > b' src = 'mon schéma.png' style='width: 4cm'>\n</figure>",
    "![image.png](attachment:image.png)",
    "![a](attachment:capture%20d’écran.png)",
    '<img src="attachment:image.png" height="30">',
    "![a](attachment:a.svg)",
]


def red(kind="png", **options):
    Image.new("RGB", (120, 60), "red").save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


@pytest.fixture
def lesson(write_notebook, tmp_path):
    pasted = {"image/png": base64.b64encode(red()).decode()}
    drawn = {"image/svg+xml": base64.b64encode(DRAWING.encode()).decode()}
    attachments = {"image.png": pasted, "capture d’écran.png": pasted, "a.svg": drawn}
    cells = [new_markdown_cell(form, attachments=attachments) for form in FORMS]
    path = write_notebook(*cells, name="td/td.ipynb")
    (tmp_path / "images").mkdir()
    for name in [*FILES, "../images/a.png"]:
        Image.new("RGB", (120, 60), "red").save(path.parent / name)
    path.with_name("a.svg").write_text(DRAWING, "utf-8")
    return path


@pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
def test_every_picture_is_in_the_page_the_notebook_and_the_latex_source(lesson, tmp_path):
    export(lesson, tmp_path / "out/td.ipynb")
    cells = nbformat.read(tmp_path / "out/td.ipynb", 4).cells
    assert sum(len(cell.get("attachments", {})) for cell in cells) == len(FORMS)

    formats.save(cells, tmp_path / "out/td.html", "Sujet", "td")
    page = BeautifulSoup((tmp_path / "out/td.html").read_text("utf-8"), "html.parser")
    assert [picture["src"][:11] for picture in page.select("img")] == ["data:image/"] * len(FORMS)

    formats.save(cells, tmp_path / "out/td.tex", "Sujet", "td")
    included = re.findall(
        r"\\image\{([\d.]+)\}\{(.*?)\}", (tmp_path / "out/td.tex").read_text("utf-8")
    )
    widths = [width for width, _ in included]  # 120 pixels are 0.18 of a line
    assert widths == [*["0.18"] * 13, "0.50", "0.22", "0.18", "0.18", "0.09", "0.18"]
    for _, name in included:
        image = Image.open(tmp_path / "out" / name).convert("RGB")
        assert image.getpixel((110, 55)) == pytest.approx((255, 0, 0), abs=5)


def test_every_picture_is_projected(chromium, lesson, tmp_path):
    command = [
        sys.executable,
        "-m",
        "meca",
        "present",
        lesson,
        "--no-browser",
        "--port",
        free_port(),
    ]
    with (
        serve(command, tmp_path / "log", private_jupyter(tmp_path / "home")) as address,
        browser_page() as page,
    ):
        for query, ready in (("", "#rendered_cells img"), ("&slides", ".meca-ready img")):
            page.goto(address + query)
            page.wait_for_selector(ready)
            widths = page.locator(ready).evaluate_all("all => all.map(img => img.naturalWidth)")
            assert widths == [120] * len(FORMS)


def test_a_photograph_is_upright_in_latex(tmp_path):
    note = Image.Exif()
    note[ExifTags.Base.Orientation] = 6  # a quarter turn
    (tmp_path / "photo.jpg").write_bytes(red("jpeg", exif=note))
    pictures.attach(cell := new_markdown_cell("![a](photo.jpg)"), tmp_path)
    formats.save([cell], tmp_path / "a.tex", "Sujet", "a")
    assert [Image.open(path).size for path in (tmp_path / "images").iterdir()] == [(60, 120)]


def test_a_picture_on_the_web_is_downloaded(tmp_path):
    (tmp_path / "a.png").write_bytes(red())
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as web:
        threading.Thread(target=web.handle_request, daemon=True).start()
        cell = new_markdown_cell(f"![a](http://127.0.0.1:{web.server_port}/a.png)")
        pictures.attach(cell, tmp_path / "ailleurs")
    assert base64.b64decode(cell.attachments["image1.png"]["image/png"]) == red()


def test_a_cell_carries_no_picture_that_it_does_not_show(tmp_path):
    text = "`![a](attachment:a.png)` <!-- ![a](attachment:a.png) -->"
    cell = new_markdown_cell(text, attachments={"a.png": {"image/png": "Uw=="}})
    pictures.attach(cell, tmp_path)
    assert cell.source == text and "attachments" not in cell


@pytest.mark.parametrize("address", ["absent.png", "attachment:absent.png", "notes.txt"])
def test_a_missing_picture_is_named_and_the_sheet_still_made(tmp_path, address):
    (tmp_path / "notes.txt").write_text("SECRET")
    with pytest.warns(MecaWarning, match=f"{address} est introuvable ou illisible"):
        pictures.attach(cell := new_markdown_cell(f"![plan]({address})"), tmp_path)
    formats.save([cell], tmp_path / "a.html", "Sujet", "a")
    assert "attachments" not in cell and 'alt="plan"' in (tmp_path / "a.html").read_text("utf-8")
