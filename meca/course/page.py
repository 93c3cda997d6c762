"""One HTML file, for the screen and for A4, that needs no network."""

import copy
from importlib.resources import files
from pathlib import Path

from jinja2 import Template
from pygments.formatters import HtmlFormatter

from meca.course.paper.document import Document


def page(document: Document, *, spoken: bool = True) -> str:
    """The document with its style, and MathJax. Formulas are `spoken` by screen readers."""
    body = copy.copy(document.body)
    for formula in body.select("span.math"):
        opens, closes = [r"\[", r"\]"] if "display" in formula["class"] else [r"\(", r"\)"]
        formula.string = f"{opens}{formula.get_text()}{closes}"
    template = Path(__file__).with_name("page.html.j2").read_text(encoding="utf-8")
    return Template(template).render(
        document=document,
        body=body,
        spoken=spoken,
        running_title="".join(f"\\{ord(letter):06x}" for letter in document.title),
        code_style=HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        mathjax=mathjax_script(),
    )


def mathjax_script() -> str:
    """MathJax in one script, for a page that needs no network."""
    mathjax = files("mathjax") / "static" / "mathjax" / "es5" / "tex-svg-full.js"
    return mathjax.read_text(encoding="utf-8")
