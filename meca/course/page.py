"""One HTML file, for the screen and for A4, that needs no network."""

import copy
from importlib.resources import files
from pathlib import Path

from jinja2 import Template
from pygments.formatters import HtmlFormatter

from meca.course.paper.document import Document


def page(document: Document, *, bare: bool = False) -> str:
    """The document with its style. A `bare` page relies on a `typesetter` that came before it."""
    body = copy.copy(document.body)
    for formula in body.select("span.math"):
        opens, closes = [r"\[", r"\]"] if "display" in formula["class"] else [r"\(", r"\)"]
        formula.string = f"{opens}{formula.get_text()}{closes}"
    return _template("page").render(
        document=document,
        body=body,
        running_title="".join(f"\\{ord(letter):06x}" for letter in document.title),
        code_style=HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        typesetter="" if bare else typesetter(shown=True),
    )


def typesetter(*, shown: bool) -> str:
    """The scripts that typeset a page's formulas, which are `shown` or else only printed."""
    return _template("typesetter").render(shown=shown, mathjax=mathjax_script())


def _template(name: str) -> Template:
    return Template(Path(__file__).with_name(f"{name}.html.j2").read_text(encoding="utf-8"))


def mathjax_script() -> str:
    """MathJax in one script, for a page that needs no network."""
    mathjax = files("mathjax") / "static" / "mathjax" / "es5" / "tex-svg-full.js"
    return mathjax.read_text(encoding="utf-8")
