"""A LaTeX source and its pictures, for pdflatex or lualatex, written with pandoc."""

import copy
import hashlib
import io
import re
import sys
import warnings
from pathlib import Path
from types import ModuleType
from urllib.request import urlopen

from bs4 import BeautifulSoup, Tag
from PIL import Image, ImageOps

from meca.course.paper import characters
from meca.course.paper.document import Document
from meca.course.pictures import SVG
from meca.errors import MecaError, MecaWarning

PICTURES = "images"
_LINE = 673  # pixels: A4 less its margins
_SVG_ZOOM = 3  # 288 dots an inch
_PIXELS = {"": 1, "px": 1, "%": _LINE / 100, "cm": 96 / 2.54, "mm": 9.6 / 2.54, "em": 14}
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
        f"« {sys.executable} -m pip install pypandoc_binary resvg_py », ou changez de --format."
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
    for announced in body.select("p.announced, div.announced, table.announced"):
        announced.wrap(body.new_tag("div", attrs={"class": "with-previous"}))
    for link in body.select("a"):
        if not str(link.get("href")).startswith("http"):
            link.unwrap()
    for tag in body.select("[id]"):
        del tag["id"]


def _detach(picture: Tag, pictures: dict[str, bytes]) -> None:
    """Move a picture's content to `pictures`, and give its width as a share of the line."""
    try:
        content, zoom = _bitmap(str(picture.get("src")))
        image = Image.open(io.BytesIO(content))
        # A camera only notes which way is up, and LaTeX does not read the note.
        upright = ImageOps.exif_transpose(image) or image
    except (OSError, ValueError, ImportError) as error:
        about = picture.get("alt") or str(picture.get("src"))[:40]
        remedy = "Installez resvg_py" if isinstance(error, ImportError) else "Donnez-la en PNG"
        warnings.warn(
            f"LaTeX ne peut pas inclure l’image « {about} » : elle manquera. {remedy}.",
            MecaWarning,
            stacklevel=2,
        )
        picture.replace_with(f"[{about}]")
        return
    ending = "jpg" if image.format in ("JPEG", "MPO") else "png"
    # Written anew, without a resolution that LaTeX could not handle.
    if ending == "jpg":
        upright.convert("RGB").save(written := io.BytesIO(), "jpeg", quality=92)
    else:
        upright.convert("RGBA").save(written := io.BytesIO(), "png")
    path = f"{PICTURES}/{hashlib.sha256(content).hexdigest()[:12]}.{ending}"
    pictures[path] = written.getvalue()
    width = _length(picture, "width") or _length(picture, "height") * upright.width / upright.height
    share = (width or upright.width / zoom) / _LINE
    picture.attrs = {"src": path, "width": f"{min(max(share, 0.01), 1):.2f}"}


def _bitmap(address: str) -> tuple[bytes, int]:
    """The content of a picture that is written out in its address, and how much it is enlarged."""
    if not address.startswith("data:"):
        raise FileNotFoundError(address)
    with urlopen(address) as picture:
        if picture.headers.get_content_type() != SVG:
            return picture.read(), 1
        import resvg_py

        drawing = picture.read().decode("utf-8-sig")
        return bytes(resvg_py.svg_to_bytes(drawing, zoom=_SVG_ZOOM, dpi=96)), _SVG_ZOOM


def _length(picture: Tag, name: str) -> float:
    """A picture's width or height in pixels, from its style or its attribute; else 0."""
    stated = f"{picture.get('style', '')};{name}:{picture.get(name, '')}"
    found = re.search(rf"(?<![\w-]){name}\s*:\s*(\d*\.?\d+)([a-z%]*)", stated)
    return float(found[1]) * _PIXELS.get(found[2], 0) if found else 0
