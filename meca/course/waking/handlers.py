"""What the page asks the server: which cells may run unasked, and which kernels may stop."""

import asyncio
import sys
import time
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler, FileFindHandler
from jupyter_server.utils import url_path_join
from tornado import web

from meca.course import editions
from meca.course.waking.audience import Audience


def register(application: Any) -> None:
    """Add the routes, and tell the page that they exist."""
    base = url_path_join(application.settings["base_url"], "meca")
    files = {"path": str(Path(__file__).with_name("web")), "no_cache_paths": ["/"]}
    routes = [
        (f"{base}/web/(.*)", FileFindHandler, files),
        (f"{base}/cells", _Cells),
        (f"{base}/kernels", _Kernels, {"audience": Audience()}),
    ]
    application.add_handlers(".*$", routes)
    application.settings.setdefault("page_config_data", {})["mecaWaking"] = True


def impostor(folder: Path) -> str | None:
    """A file of `folder` that a kernel there would import in place of an installed library."""
    for path in [*folder.glob("*.py"), *folder.glob("*.pyc"), *folder.glob("*/__init__.py")]:
        entry = path if path.parent == folder else path.parent
        if entry.stem in {"test", *sys.stdlib_module_names}:  # IPython looks for these first
            continue
        installed = PathFinder.find_spec(entry.stem)
        if installed and installed.origin and Path(installed.origin).resolve() != path.resolve():
            return entry.name
    return None


class _Handler(APIHandler):
    auth_resource = "kernels"

    def text(self, key: str) -> str:
        value = self._field(key)
        if not isinstance(value, str):
            raise web.HTTPError(400, f"{key} must be a string")
        return value

    def texts(self, key: str) -> list[str]:
        value = self._field(key)
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise web.HTTPError(400, f"{key} must be a list of strings")
        return value

    def _field(self, key: str) -> object:
        body = self.get_json_body()
        return body.get(key) if isinstance(body, dict) else None


class _Cells(_Handler):
    @web.authenticated
    @authorized
    async def post(self) -> None:
        sources, path = self.texts("sources"), self.text("path")
        root = Path(getattr(self.contents_manager, "root_dir", ".")).resolve()
        folder = (root / path).parent
        if not folder.is_relative_to(root) or ".." in folder.parts:
            raise web.HTTPError(400, "path must be in the served folder")
        notebooks = await asyncio.to_thread(editions.shipped_notebooks)
        shipped = editions.shipped_cells(sources, notebooks)
        lesson = editions.shipped_texts(self.texts("texts"), notebooks) if shipped else []
        found = impostor(folder) if shipped else None
        self.finish({"shipped": shipped, "lesson": lesson, "impostor": found})


class _Kernels(_Handler):
    def initialize(self, audience: Audience) -> None:
        self.audience = audience

    @web.authenticated
    @authorized
    def post(self) -> None:
        now = time.monotonic()
        self.audience.report(self.text("page"), self.texts("shown"), self.texts("hidden"), now)
        unseen = self.audience.unseen(self.kernel_manager.list_kernel_ids(), now)
        self.finish({"unseen": unseen})
