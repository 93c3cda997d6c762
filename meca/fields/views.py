"""What the field and the board share: a widget that answers requests, one at a time."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from meca.fields import changes
from meca.figures import session

_WEB = Path(__file__).parent / "web"
SHOWN: list["View"] = []


def script(*names: str) -> str:
    """Files of `web`, joined, since a widget loads one module."""
    return "\n".join((_WEB / name).read_text("utf-8") for name in names)


class View(anywidget.AnyWidget):
    """`setup` never changes; `state` is all that a page needs to draw the rest, at any time."""

    _css = script("field.css")
    setup = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)

    def __init__(self, setup: dict[str, Any], state: dict[str, Any], **more: Any) -> None:
        super().__init__(setup=setup, state=state, **more)
        self.on_msg(self._receive)
        SHOWN.append(self)
        changes.follow(self.reload)

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        raise NotImplementedError

    def reload(self) -> None:
        """Follow a change to the kept answers."""
        raise NotImplementedError

    def close(self) -> None:
        """Release the widget and its layout, which is a widget too."""
        if self in SHOWN:
            SHOWN.remove(self)
            changes.unfollow(self.reload)
            self.layout.close()
            self.on_msg(self._receive, remove=True)
        super().close()


def are_live() -> bool:
    """Whether there is a page to show widgets on."""
    has_kernel = hasattr(get_ipython(), "kernel")
    return has_kernel and session.mode() == "canvas"


def bundle(view: View, markdown: str) -> dict[str, Any]:
    """The output that shows a widget, or `markdown` where it cannot be."""
    session.register(None, view.close)
    reference = {"model_id": view.model_id, "version_major": 2, "version_minor": 1}
    return {"application/vnd.jupyter.widget-view+json": reference, "text/markdown": markdown}
