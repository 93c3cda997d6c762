"""The body of a sheet as one HTML tree, from which both the page and the LaTeX source are made."""

import base64
import io
import re
from dataclasses import dataclass

from bs4 import BeautifulSoup, Tag
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from PIL import Image, ImageChops

from meca.course import markup, pictures
from meca.course.notebook import tags
from meca.course.paper import breaks
from meca.figures.render.layout import WIDTH

_FORMULA = re.compile(
    r"\$\$(?P<display>.+?)\$\$|\\\[(?P<brackets>.+?)\\\]"
    r"|(?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:\\.|[^$\\])+)\$|\\\((?P<parentheses>.+?)\\\)",
    re.DOTALL,
)
_LOOSE_PICTURES = "section > img, details > img, :is(center, figure, div[align]) > img:only-of-type"
_SKETCH = 0.7  # the scale of a picture that stands beside its text
_OUT_OF_PLACE = r"(?i)<(?=/?(title|head|body|html|textarea|plaintext|xmp)\b)"  # tags, as text


@dataclass(frozen=True)
class Document:
    """In `body`, each formula is the text of a `span.math`, which may also be `.display`."""

    title: str
    kind: str
    body: BeautifulSoup

    @classmethod
    def of(cls, cells: list[NotebookNode], kind: str, name: str) -> "Document":
        """Render Markdown cells, titled by their first heading or else by `name`."""
        body = BeautifulSoup("", "html.parser")
        for cell in cells:
            section = body.new_tag("section")
            section["class"] = " ".join(sorted(tags(cell) & {"worked", "new-page", "sketch"}))
            section.append(BeautifulSoup(_html(cell), "html.parser"))
            body.append(section)
        for link in body.select("a.anchor-link"):
            link.decompose()
        heading = body.h1
        if heading is None:
            heading = body.new_tag("h1", attrs={"class": "mathjax_ignore"})
            heading.string = name.replace("_", " ")
            body.insert(0, heading)
        _mark_formulas(body)
        for picture in body.select(_LOOSE_PICTURES):
            picture.wrap(body.new_tag("p"))
        for paragraph in body.select("p:has(img)"):
            if not paragraph.get_text().strip():
                paragraph["class"] = "picture"
        breaks.keep_together(body)
        for picture in body.select("img[src^='data:image/png;base64,'][width]"):
            _trim(picture)
        for choices in body.select("ul"):
            if all(re.match(r"\s*[a-z]\.\s", item.get_text()) for item in choices.select("li")):
                choices["class"] = "choices"
                worked = choices.parent
                if worked and worked.get("class") == "worked" and worked.find(True) is choices:
                    worked.insert_before(choices)  # they belong to the question
        return cls(_plain(heading), kind, body)


def _html(cell: NotebookNode) -> str:
    attachments = cell.get("attachments", {})
    markdown = MarkdownWithMath(IPythonRenderer(escape=False, attachments=attachments))
    html = markdown.render(markup.with_plain_dollars(cell.source))
    return pictures.inlined(re.sub(_OUT_OF_PLACE, "&lt;", html), attachments)


def _mark_formulas(body: BeautifulSoup) -> None:
    as_typed = body.select("pre, code, script, style, .mathjax_ignore")
    skipped = {id(text) for tag in as_typed for text in tag.find_all(string=True)}
    for text in body.find_all(string=_FORMULA):
        if id(text) in skipped or type(text).__name__ == "Comment":
            continue
        words, start = str(text), 0
        in_paragraph = text.parent and text.parent.name in ("p", "div") and len(text.parent) == 1
        for match in _FORMULA.finditer(words):
            inline = match["inline"] or match["parentheses"]
            tex = inline or match["display"] or match["brackets"] or match["environment"]
            alone = in_paragraph and match[0] == words.strip() and r"\displaystyle" in tex[:15]
            formula = body.new_tag("span")
            formula["class"] = "math display" if alone or not inline else "math"
            formula.string = tex.strip().removeprefix(r"\displaystyle ") if alone else tex
            text.insert_before(words[start : match.start()], formula)
            start = match.end()
        text.replace_with(words[start:])


def _trim(picture: Tag) -> None:
    """Cut the blank margins of one of meca's pictures, and keep its scale: `WIDTH` is a line."""
    if picture["width"] != str(WIDTH):
        return
    try:
        image = Image.open(io.BytesIO(base64.b64decode(str(picture["src"]).partition(",")[2])))
        flat: Image.Image = image
        if image.has_transparency_data:
            white = Image.new("RGBA", image.size, "white")
            flat = Image.alpha_composite(white, image.convert("RGBA"))
        box = ImageChops.invert(flat.convert("L")).getbbox() or (0, 0, *image.size)
    except (OSError, ValueError):
        return
    trimmed = io.BytesIO()
    image.crop(box).save(trimmed, "png")
    picture["src"] = f"data:image/png;base64,{base64.b64encode(trimmed.getvalue()).decode()}"
    scale = _SKETCH if picture.css.closest(".sketch") else 1
    picture["width"] = f"{100 * scale * (box[2] - box[0]) / image.width:.0f}%"


def _plain(heading: Tag) -> str:
    """A heading as bare text, for the top of each page."""
    parts = (
        re.sub(r"\\(vec|math\w+|text|over\w+)|[\\{}_^]", "", text)
        if text.parent and "math" in str(text.parent.get("class")).split()
        else text
        for text in heading.find_all(string=True)
    )
    return " ".join("".join(parts).split())
