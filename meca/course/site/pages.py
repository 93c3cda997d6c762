"""A notebook's page: its stored results, and what its scripts need to bring it to life."""

import base64
import copy
import io
import posixpath
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit, urlunsplit

from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from nbformat import NotebookNode, from_dict
from PIL import Image

from meca.course import pictures
from meca.course.notebook import is_score
from meca.course.server import JUPYTER_FOLDER
from meca.course.site.kernel.shell import digest
from meca.course.site.packs import Files, named
from meca.course.site.sources import Source, page_of

_HERE = Path(__file__).parent
_PROJECTION = JUPYTER_FOLDER / "voila" / "templates" / "meca"
_PNG = "data:image/png;base64,"
_LONG = 500  # characters from which a text that several widgets hold is written once


class Pages:
    """Writes pages with the cells, the style and the slides of `meca present`.

    `pictures` gathers those of the course's stored results. Python draws them again, so a browser
    needs only those of the pages that it opens.
    """

    def __init__(self) -> None:
        self.pictures: Files = {}
        self._exporter = HTMLExporter(
            template_name="lab",
            template_file="page.html.j2",
            extra_template_paths=[str(_HERE), str(_PROJECTION)],
            exclude_input_prompt=True,
            exclude_output_prompt=True,
            exclude_anchor_links=False,
        )
        self._exporter.log.setLevel("ERROR")  # its remarks are in English

    def scripts(self) -> Files:
        """The scripts and the style that all pages share."""
        files = {file.name: file.read_bytes() for file in (_HERE / "web").iterdir()}
        templates = self._exporter.environment
        for name in ("slides.js", "site.css"):
            files[name] = templates.get_template(f"{name}.j2").render().encode()
        return files

    def page(
        self, source: Source, rehearsed: dict[str, Any], assets: dict[str, str], more: list[Source]
    ) -> bytes:
        """The page of a notebook. It ends with links to the `more` notebooks."""
        notebook = _for_a_page(source, {field["cell"] for field in rehearsed["fields"]})
        root = "../" * source.name.count("/") or "./"
        facts = {
            "notebook": source.name,
            "assets": assets,
            "digests": {
                rank: [digest(output) for output in cell.outputs]
                for rank, cell in enumerate(notebook.cells)
                if cell.cell_type == "code"
            },
            "fields": rehearsed["fields"],
            **_without_repeats(rehearsed["models"]),
        }
        site = {
            "title": source.title,
            "root": root,
            "download": quote(source.path.name),
            "more": [(root + quote(other.page), other.title) for other in more],
            "facts": facts,
        }
        html, _ = self._exporter.from_notebook_node(notebook, {"site": site})
        page = BeautifulSoup(html, "html.parser")
        _link(page, source)
        for image in [] if source.own else page.select(f'.jp-RenderedImage img[src^="{_PNG}"]'):
            content = base64.b64decode(str(image["src"]).removeprefix(_PNG))
            self.pictures[name := named("figure", content, "png")] = content
            with Image.open(io.BytesIO(content)) as picture:  # its place is kept while it loads
                width = int(str(image.get("width") or picture.width))
                height = round(width * picture.height / picture.width)
            image.attrs |= {"src": root + name, "width": str(width), "height": str(height)}
        return str(page).encode()


def _for_a_page(source: Source, with_field: set[int]) -> NotebookNode:
    notebook = copy.deepcopy(source.notebook)
    for rank, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            pictures.attach(cell, source.path.parent)
            cell.source = pictures.inlined(cell.source, cell.get("attachments", {}))
        elif cell.cell_type == "code":
            cell.metadata["has_field"] = rank in with_field
            for output in cell.outputs:  # it runs when its cell does
                output.get("data", {}).pop("application/javascript", None)
            if is_score(cell):
                cell.metadata["slideshow"] = from_dict({"slide_type": "skip"})
    return notebook


def _without_repeats(models: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Each field carries the same script. `shared` gives a model's long texts by their rank."""
    texts: dict[str, int] = {}
    short = {}
    for name, state in models.items():
        long = {key for key, value in state.items() if isinstance(value, str) and value[_LONG:]}
        short[name] = {
            "state": {key: value for key, value in state.items() if key not in long},
            "shared": {key: texts.setdefault(state[key], len(texts)) for key in sorted(long)},
        }
    return {"models": short, "texts": list(texts)}


def _link(page: BeautifulSoup, source: Source) -> None:
    """Lead the text's links to pages, and name headings as JupyterLab does."""
    folder = posixpath.dirname(source.name) or "."
    for link in page.select("#rendered_cells a[href]"):
        address = urlsplit(str(link["href"]))
        if address.path.endswith(".ipynb") and not (address.scheme or address.netloc):
            target = page_of(posixpath.normpath(posixpath.join(folder, unquote(address.path))))
            path = quote(posixpath.relpath(target, folder))
            link["href"] = urlunsplit(address._replace(path=path))
    for heading in page.select(":is(h1, h2, h3, h4, h5, h6)[id]"):
        heading["id"] = unquote(str(heading["id"]))
    for anchor in page.select(".anchor-link"):
        anchor.decompose()
