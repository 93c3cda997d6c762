"""IPython, with its outputs in the notebook's format, and given to a cell or to a widget."""

import hashlib
import io
import json
from collections import defaultdict
from typing import Any

import ipywidgets
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

Output = dict[str, Any]


def digest(output: Output) -> str:
    """What tells the page that an output is the one that it already shows."""
    shown = output.get("data") or output.get("text") or output.get("traceback")
    return hashlib.sha256(json.dumps(shown, sort_keys=True, default=repr).encode()).hexdigest()[:12]


class Outputs:
    """Those of the running cell. Inside `with an_output_widget:`, they go to that widget."""

    def __init__(self) -> None:
        self._of_cell: list[Output] = []
        self._capturing: list[ipywidgets.Output] = []
        self._is_stale = False
        ipywidgets.Widget.on_widget_constructed(self._watch)

    def add(self, output: Output) -> None:
        """Add an output, or continue the last one if both are the same stream."""
        shown = [] if self._is_stale else self._shown()
        if shown and "name" in output and shown[-1].get("name") == output["name"]:
            output = output | {"text": shown.pop()["text"] + output["text"]}
        self._show([*shown, output])

    def clear(self, wait: bool) -> None:
        """Remove the outputs now, or when the next one comes."""
        if wait:
            self._is_stale = True
        else:
            self._show([])

    def take(self) -> list[Output]:
        """The cell's outputs, which are then forgotten."""
        taken, self._of_cell = self._of_cell, []
        return taken

    def _shown(self) -> list[Output]:
        return list(self._capturing[-1].outputs if self._capturing else self._of_cell)

    def _show(self, outputs: list[Output]) -> None:
        self._is_stale = False
        if self._capturing:
            self._capturing[-1].outputs = outputs
        else:
            self._of_cell = outputs

    def _watch(self, widget: ipywidgets.Widget) -> None:
        if isinstance(widget, ipywidgets.Output):
            widget.observe(self._capture, "msg_id")

    def _capture(self, change: Any) -> None:
        self._capturing = [widget for widget in self._capturing if widget is not change.owner]
        if change.new:
            self._capturing.append(change.owner)


class Stream(io.TextIOBase):
    """Standard output or error, as outputs."""

    def __init__(self, outputs: Outputs, name: str) -> None:
        self._outputs, self._name = outputs, name

    def write(self, text: str) -> int:
        if text:
            self._outputs.add({"output_type": "stream", "name": self._name, "text": text})
        return len(text)


class _Publisher(DisplayPublisher):
    """A display that has an id changes in place when it is updated."""

    shell: Any

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._named: dict[str, list[Output]] = defaultdict(list)

    def publish(self, data: Any, metadata: Any = None, *_: Any, **options: Any) -> None:  # type: ignore[override]
        name = (options.get("transient") or {}).get("display_id")
        displays = self._named[name] if name else []
        content = {"data": data, "metadata": metadata or {}}
        if not options.get("update"):
            displays.append({"output_type": "display_data", **content})
            self.shell.outputs.add(displays[-1])
        for output in displays:
            output.update(content)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.outputs.clear(wait)


class _LastValue(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        result = {"data": format_dict, "metadata": md_dict or {}}
        kind = {"output_type": "execute_result", "execution_count": self.prompt_count}
        self.shell.outputs.add(kind | result)

    def finish_displayhook(self) -> None:
        pass


class Shell(InteractiveShell):
    """`parent_header` is the request that is being served, as widgets expect of a kernel."""

    outputs: Outputs
    parent_header: dict[str, Any]

    @classmethod
    def start(cls) -> "Shell":
        """The shell that `get_ipython` gives from now on."""
        config = Config()
        config.HistoryManager.enabled = False
        shell = cls.instance(
            config=config, display_pub_class=_Publisher, displayhook_class=_LastValue
        )
        shell.outputs, shell.parent_header = Outputs(), {}
        return shell

    @property
    def kernel(self) -> "Shell":
        return self

    def get_parent(self) -> dict[str, Any]:
        return self.parent_header

    def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
        """The method that IPython has a kernel replace."""
        error = {"ename": etype.__name__, "evalue": str(evalue), "traceback": stb}
        self.outputs.add({"output_type": "error", **error})
