"""One HTML file, for the screen and for A4, that needs no network."""

import re
from importlib.resources import files
from pathlib import Path

from nbconvert import HTMLExporter
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter


def page(sheet: NotebookNode, kind: str, name: str) -> str:
    """Render a notebook of Markdown cells, titled by its first heading or else by `name`."""
    headings = (re.match(r"\s*# +(.+)", cell.source) for cell in sheet.cells)
    title = next((heading[1] for heading in headings if heading), name)
    exporter = HTMLExporter(
        raw_template=Path(__file__).with_name("page.html.j2").read_text(encoding="utf-8"),
        exclude_anchor_links=True,
    )
    exporter.register_filter("inline_attachments", _inline_attachments)
    mathjax = files("mathjax") / "static" / "mathjax" / "es5" / "tex-svg-full.js"
    resources = {
        "title": title,
        "kind": kind,
        "code_style": HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        "mathjax": mathjax.read_text(encoding="utf-8"),
    }
    return exporter.from_notebook_node(sheet, resources)[0]


def _inline_attachments(html: str, cell: NotebookNode) -> str:
    """nbconvert inlines the attachments of Markdown pictures, but not those of `<img>` tags."""
    for name, picture in cell.get("attachments", {}).items():
        kind, content = next(iter(picture.items()))
        html = html.replace(f"attachment:{name}", f"data:{kind};base64,{content}")
    return html
