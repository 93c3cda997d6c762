"""In a worker, run a notebook's cells as Jupyter's kernel would, with no messages to wait for."""

import base64
import json
import os
import re
import sys
from typing import Any

import matplotlib

from meca.course.site.kernel.shell import Shell, Stream


class _Shell(Shell):
    def enable_gui(self, gui: str | None = None) -> None:
        """`%matplotlib` asks for an event loop, which stills do not need."""


class Runner:
    """One notebook's variables and outputs."""

    def __init__(self) -> None:
        self.shell = _Shell.start()
        sys.stdout, sys.stderr = (Stream(self.shell.outputs, name) for name in ("stdout", "stderr"))
        self._results: list[dict[str, Any]] = []

    def enter(self, folder: str, *extensions: str) -> None:
        """Go to the notebook's folder, and load IPython extensions."""
        os.chdir(folder)
        sys.path.append(folder)
        matplotlib.rc_file(matplotlib.matplotlib_fname())  # the folder may have its own
        matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
        for name in extensions:
            self.shell.run_line_magic("load_ext", name)

    def cell(self, source: str) -> list[str]:
        """Run a cell. If it fails, give the lines of its traceback."""
        result = self.shell.run_cell(source, store_history=True)
        shown = self.shell.outputs.take()
        self._results.append({"outputs": shown, "execution_count": result.execution_count})
        for output in (output for output in shown if "text" in output):
            output["text"] = re.sub(r"(?m)^.*\r(?=[^\n])", "", output["text"])  # written over
        if result.success:
            return []
        told = [line for output in shown for line in output.get("traceback", [])]
        return told or [repr(result.error_before_exec or result.error_in_exec)]

    def finish(self) -> str:
        """Each cell's outputs and number, in JSON. The variables go, which closes open files."""
        self.shell.reset(new_session=False)
        return json.dumps(self._results, default=_plain)


def _plain(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes) else str(value)
