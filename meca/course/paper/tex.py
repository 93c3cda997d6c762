"""A LaTeX source and its pictures, for pdflatex or lualatex, written with pandoc."""

import base64
import copy
import hashlib
import io
import re
import sys
import warnings
from pathlib import Path
from types import ModuleType

from bs4 import BeautifulSoup, Tag
from PIL import Image

from meca.course.paper import characters
from meca.course.paper.document import Document
from meca.errors import MecaError, MecaWarning

PICTURES = "images"
_LINE = 673  # pixels: A4 less its margins
_PACKAGES = {r"\\[bx]?cancel": "cancel", r"\\mathscr": "mathrsfs", r"\\href|\\url": "hyperref"}


def pandoc() -> ModuleType:
    """pypandoc, once it is known to have a pandoc to run."""
    try:
        import pypandoc

        if int(pypandoc.get_pandoc_version().split(".")[0]) >= 3:
            return pypandoc
    except (ImportError, OSError):
        pass
    raise MecaError(
        "Pour écrire du LaTeX, il faut pandoc 3, qui n’est pas installé. Lancez "
        f"« {sys.executable} -m pip install pypandoc_binary », ou choisissez un autre --format."
    )


def source(document: Document) -> tuple[str, dict[str, bytes]]:
    """The source, and its pictures by their paths from it. A picture is named by its content."""
    body, pictures = copy.copy(document.body), dict[str, bytes]()
    for unseen in body.select("script, style"):
        unseen.decompose()
    for picture in body.select("img"):
        _detach(picture, pictures)
    _name_blocks(body)
    for formula in body.select("span.math"):
        # pandoc reads such a script as it is, up to the first closing tag.
        tex = characters.in_formula(formula.get_text()).replace("</", "< /")
        mode = "; mode=display" if "display" in formula["class"] else ""
        formula.name, formula.attrs, formula.string = "script", {"type": f"math/tex{mode}"}, tex
    folder = Path(__file__).parent
    text = pandoc().convert_text(
        re.sub(r"(?s)<script .*?</script>", _as_typed, str(body)),
        "latex-smart",
        "html-auto_identifiers",
        extra_args=[
            "--wrap=preserve",
            f"--template={folder / 'sheet.tex'}",
            f"--lua-filter={folder / 'sheet.lua'}",
            f"--variable=running:{characters.escaped(document.title)}",
            f"--variable=kind:{characters.escaped(document.kind)}",
        ],
    )
    needed = "".join(f"\\usepackage{{{v}}}\n" for k, v in _PACKAGES.items() if re.search(k, text))
    text = text.replace("\r\n", "\n").replace("\\begin{document}", needed + "\\begin{document}", 1)
    return characters.printable(text), pictures


def _as_typed(script: re.Match[str]) -> str:
    """A blank line would end the formula's paragraph."""
    return re.sub(r"\n\s*\n", "\n", script[0])


def _name_blocks(body: BeautifulSoup) -> None:
    """Turn what pandoc would flatten into divisions, which sheet.lua knows by their class."""
    for summary in body.select("summary"):
        summary.name = "strong"
        for inner in summary.select("b, strong"):
            inner.unwrap()
        summary.wrap(body.new_tag("p"))
    for block in body.select("details"):
        block.attrs = {"class": "worked"}
    for block in body.select("section, details"):
        block.name = "div"
    for choices in body.select("ul.choices"):
        choices.wrap(body.new_tag("div", attrs={"class": "choices"}))
    for link in body.select("a"):
        if not str(link.get("href")).startswith("http"):
            link.unwrap()
    for tag in body.select("[id]"):
        del tag["id"]


def _detach(picture: Tag, pictures: dict[str, bytes]) -> None:
    """Move a picture's content to `pictures`, and give its width as a share of the line."""
    try:
        content = base64.b64decode(str(picture.get("src")).partition(";base64,")[2])
        image = Image.open(io.BytesIO(content))
    except (OSError, ValueError):
        about = picture.get("alt") or str(picture.get("src"))[:40]
        warnings.warn(
            f"LaTeX ne peut pas inclure l’image « {about} » : elle manquera. Donnez-la en PNG.",
            MecaWarning,
            stacklevel=2,
        )
        picture.replace_with(f"[{about}]")
        return
    if image.format not in ("PNG", "JPEG"):
        image.convert("RGBA").save(converted := io.BytesIO(), "png")
        content = converted.getvalue()
    ending = "jpg" if image.format == "JPEG" else "png"
    path = f"{PICTURES}/{hashlib.sha256(content).hexdigest()[:12]}.{ending}"
    pictures[path] = content
    given = re.fullmatch(r"([\d.]+)(%|px)?", str(picture.get("width")))
    share = float(given[1]) / (100 if given[2] == "%" else _LINE) if given else image.width / _LINE
    picture.attrs = {"src": path, "width": f"{min(share, 1):.2f}"}
