"""The server's half of the JupyterLab extension that wakes the course; `web/` is the browser's.

Kernels import this package too, so the server's libraries are imported only when it calls.
"""

import os
from typing import Any

from traitlets.config import Config


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _link_jupyter_server_extension(server: Any) -> None:
    from meca.course.waking.host import StaticFiles

    settings = {"static_handler_class": StaticFiles} | server.tornado_settings
    server.update_config(Config(ServerApp=Config(tornado_settings=settings)))


def _load_jupyter_server_extension(server: Any) -> None:
    from meca.course.waking import handlers, host, spare
    from meca.figures.stand_in import VOUCHED

    handlers.register(server.web_app)
    os.environ[VOUCHED] = "1" if host.has_widgets(server) else ""
    spare.install(server)
