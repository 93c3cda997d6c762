"""The server's half of the JupyterLab extension that wakes the course; `web/` is the browser's."""

from typing import Any


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    from meca.course.waking.handlers import register  # kernels import this package too

    register(server.web_app)
