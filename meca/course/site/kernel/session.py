"""One notebook's life in a Python that has run others, and will run more."""

import asyncio
import atexit
import base64
import inspect
import json
import os
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import comm
import ipywidgets
import numpy as np
from comm.base_comm import BaseComm
from sympy.core.cache import clear_cache
from sympy.core.sympify import converter

from meca.course.site.kernel.answers import BrowserFolder
from meca.course.site.kernel.missing import MissingLibraries
from meca.course.site.kernel.shell import Shell, Stream, digest
from meca.fields import storage
from meca.fields.location import name_of
from meca.fields.stores import Store
from meca.figures.stand_in import VOUCHED

Emit = Callable[..., object]  # takes a message in JSON, then its buffers


class _Channel(BaseComm):
    """A widget's line to the page."""

    def __init__(self, send: Callable[..., None], **options: Any) -> None:
        self._send = send
        super().__init__(**options)

    def publish_msg(
        self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **_: Any
    ) -> None:
        message = {"type": msg_type, "id": self.comm_id, "data": data, "metadata": metadata}
        self._send(message, *map(bytes, buffers or ()))


class Session:
    """Runs the notebook at `path`, and keeps its answers under `root` unless it is projected.

    A widget's id is its cell and its rank there. A field thus has the same id in the browser as
    when the site was built, which lets the page show it before Python is up.
    """

    def __init__(self, root: str, path: str, emit: Emit, projected: bool = False) -> None:
        self._root, self._path, self._emit = Path(root), Path(path), emit
        cells = json.loads(self._path.read_bytes())["cells"]
        self._sources = {
            rank: "".join(cell["source"])
            for rank, cell in enumerate(cells)
            if cell["cell_type"] == "code"
        }
        self._waiting, self._cell = list(self._sources), 0
        self._opened: Counter[int] = Counter()
        self._is_open = True
        self.answers = BrowserFolder(self._root)
        storage.use(storage.Notebook(Store() if projected else self.answers, name_of(self._path)))
        self._undo = ExitStack()
        self._set_process()
        self._missing = MissingLibraries()
        self._shell.ast_transformers.append(self._missing)
        self._shell.push({self._missing.GUARD: self._missing.forgiven}, interactive=False)

    def _set_process(self) -> None:
        """All that `close` undoes, be it changed here or by the notebook."""
        undo, folder = self._undo, self._path.parent
        undo.callback(_restore, dict(os.environ), list(sys.path), sys.modules["__main__"])
        undo.enter_context(warnings.catch_warnings())
        undo.enter_context(np.printoptions())
        undo.enter_context(np.errstate())
        undo.enter_context(chdir(folder))
        os.environ.update({"JPY_SESSION_NAME": str(self._path), VOUCHED: "1"})
        os.environ.update(MECA_FIGURES="", MECA_SOLUTIONS="")
        sys.path.append(str(folder))
        undo.callback(setattr, comm, "create_comm", comm.create_comm)
        undo.callback(ipywidgets.Widget.on_widget_constructed, None)
        comm.create_comm = self._channel
        self._shell = Shell.start()
        undo.enter_context(redirect_stdout(Stream(self._shell.outputs, "stdout")))
        undo.enter_context(redirect_stderr(Stream(self._shell.outputs, "stderr")))

    def run_next(self) -> bool:
        """Run one more cell, if one is left, and send what it shows."""
        if not self._waiting:
            return False
        self._cell = self._waiting.pop(0)
        shell, name = self._shell, f"cell-{self._cell}"
        shell.parent_header = {"header": {"msg_id": name}, "metadata": {"cellId": name}}
        shell.outputs.take()  # what a widget's callback printed has no cell
        result = shell.run_cell(self._sources[self._cell], store_history=True, cell_id=name)
        outputs, error = shell.outputs.take(), result.error_in_exec
        message = {
            "type": "cell",
            "cell": self._cell,
            "outputs": [output | {"digest": digest(output)} for output in outputs],
            "missing": self._missing.names if error and self._missing.explain(error) else [],
            "left": len(self._waiting),
        }
        self._send(message)
        return True

    def run_again(self) -> None:
        """Start again from the first cell, with the variables as they are."""
        self._waiting = list(self._sources)

    def receive(self, text: str, *buffers: Any) -> None:
        """Give a widget a message from its view."""
        message = json.loads(text)
        self._shell.parent_header = {"header": {"msg_id": message["request"]}}
        content = {"comm_id": message["id"], "data": message["data"]}
        if channel := comm.get_comm_manager().comms.get(message["id"]):
            views = [memoryview(buffer) for buffer in buffers]
            channel.handle_msg({"content": content, "buffers": views})
        self._send({"type": "served", "id": message["id"]})

    def combine(self, base: str, stored: str) -> str:
        """`BrowserFolder.combine`, in JSON."""
        return json.dumps(self.answers.combine(json.loads(base), json.loads(stored)))

    def close(self) -> None:
        """Leave nothing to the next notebook but the libraries, which are slow to import.

        meca's own modules go too, with the questions, units and figures that they remember.
        """
        self._is_open = False
        with suppress(RuntimeError):  # outside a browser, no loop is running
            for task in asyncio.all_tasks():
                task.cancel()
        ipywidgets.Widget.close_all()
        atexit.unregister(self._shell.atexit_operations)
        self._shell.reset()
        self._shell.cleanup()
        self._shell.user_ns.clear()  # IPython's completer keeps the first one for ever
        Shell.clear_instance()
        self._undo.close()
        clear_cache()
        for kind, convert in list(converter.items()):  # each would keep all this meca in memory
            if convert.__module__.startswith("meca."):
                del converter[kind]
        for name, module in list(sys.modules.items()):
            file = str(
                inspect.getattr_static(module, "__file__", "")
            )  # some load what is asked for
            if name.partition(".")[0] == "meca" or file.startswith(f"{self._root}{os.sep}"):
                del sys.modules[name]

    def _channel(self, **options: Any) -> BaseComm:
        self._opened[self._cell] += 1
        name = f"{self._cell}.{self._opened[self._cell]}"
        return _Channel(self._send, **options | {"comm_id": name})

    def _send(self, message: dict[str, Any], *buffers: bytes) -> None:
        if self._is_open:
            request = self._shell.parent_header.get("header", {}).get("msg_id")
            self._emit(_json(message | {"request": request}), *buffers)


def _restore(environment: dict[str, str], search: list[str], main: Any) -> None:
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:], sys.modules["__main__"] = search, main


def _json(message: dict[str, Any]) -> str:
    """As Jupyter sends it: a number that JSON lacks becomes a text."""
    try:
        return json.dumps(message, default=_plain, allow_nan=False)
    except ValueError:
        return json.dumps(json.loads(json.dumps(message, default=_plain), parse_constant=str))


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else list(value)
