"""Uploads, and how Voilà projects a notebook. Jupyter's server runs this file and provides `c`."""

from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from tornado.web import RequestHandler

from meca.course.notebook import is_score


def before_projecting(request: RequestHandler, notebook: NotebookNode, cwd: str) -> NotebookNode:
    """Have a question that cannot show a field give its solution, which the page then folds."""
    # Reading it sets the cookie without which the page may not stop its kernel when it is left.
    request.xsrf_token  # noqa: B018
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
    config.VoilaConfiguration.prelaunch_hook = before_projecting
