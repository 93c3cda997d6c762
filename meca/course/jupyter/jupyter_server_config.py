"""Uploads, and how Voilà projects a notebook. Jupyter's server runs this file and provides `c`."""

from pathlib import Path
from typing import Any

from nbconvert.filters.markdown_mistune import IPythonRenderer
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from voila.exporter import VoilaMarkdownRenderer

from meca.course import pictures
from meca.course.notebook import is_score


class Renderer(VoilaMarkdownRenderer):
    """Voilà's own way to read a picture's file fails in a server that reads asynchronously."""

    image = IPythonRenderer.image


def before_projecting(request: Any, notebook: NotebookNode, cwd: str) -> NotebookNode:
    """Have a question that cannot show a field give its solution, which the page then folds.

    The page also carries its pictures.
    """
    # Reading it sets the cookie without which the page may not stop its kernel when it is left.
    request.xsrf_token  # noqa: B018
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            pictures.attach(cell, Path(request.contents_manager.root_dir, cwd), download=False)
            cell.source = pictures.inlined(cell.source, cell.get("attachments", {}))
    switch = new_code_cell("__import__('os').environ['MECA_SOLUTIONS'] = '1'")
    notebook.cells = [switch, *(cell for cell in notebook.cells if not is_score(cell))]
    return notebook


config: Any = globals().get("c")
if config is not None:
    # For notebooks that use ipywidgets.FileUpload, which does nothing, in silence, past this size
    # (10 MiB by default). The course's own button sends a file in pieces and needs no setting.
    config.ServerApp.tornado_settings = {"websocket_max_message_size": 256 * 2**20}
    config.VoilaConfiguration.template = "meca"
    config.VoilaConfiguration.show_tracebacks = True
    config.VoilaConfiguration.language_kernel_mapping = {"python": "python3"}
    config.VoilaConfiguration.file_allowlist = [r"(?i).*\.(png|jpe?g|gif|svg|webp|avif|bmp)"]
    config.VoilaExporter.markdown_renderer_class = Renderer
    config.VoilaConfiguration.prelaunch_hook = before_projecting
