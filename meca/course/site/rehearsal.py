"""Run a notebook as the browser will, to learn its fields and the files that it reads.

As a program, it takes the notebook, its name in the site, and the file to write the result in.
"""

import json
import os
import sys
import tempfile
from pathlib import Path, PurePosixPath
from typing import Any, cast

from ipywidgets.embed import dependency_state

from meca.course.site.kernel.session import Session
from meca.fields import drafts, storage, views
from meca.fields.location import WELCOME, name_of
from meca.fields.stores import Folder
from meca.fields.widget import AnswerField

ROOT = "/cours"  # the course's folder in the browser; web/python.js says the same
_WIDGET = "application/vnd.jupyter.widget-view+json"


def rehearse(notebook: Path, name: str) -> dict[str, Any]:
    """Where each field shows and the state of its widgets; the files read; the errors met."""
    messages: list[dict[str, Any]] = []
    read: set[str] = set()

    def note_file(event: str, arguments: tuple[Any, ...]) -> None:
        is_read = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if is_read and isinstance(arguments[0], str | Path):
            read.add(os.path.abspath(arguments[0]))

    with tempfile.TemporaryDirectory() as root:
        session = Session(root, str(notebook), lambda text, *_: messages.append(json.loads(text)))
        Path(root, WELCOME).touch()
        storage.use(storage.Notebook(session.answers, name_of(Path(root, name))))
        sys.addaudithook(note_file)
        while session.run_next():
            pass
    cells = [message for message in messages if message["type"] == "cell"]
    local = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    return {
        **_fields(cells, drafts.scope(session.answers)),
        "read": sorted(read | {os.path.abspath(file) for file in local if isinstance(file, str)}),
        "failed": [
            cell["cell"]
            for cell in cells
            if any(output["output_type"] == "error" for output in cell["outputs"])
        ],
    }


def _fields(cells: list[dict[str, Any]], scope: str) -> dict[str, Any]:
    """Their drafts get the browser's scope, in place of this run's `scope`."""
    fields = {view.model_id: view for view in views.SHOWN if isinstance(view, AnswerField)}
    places = []
    models: dict[str, Any] = {}
    for cell in cells:
        for rank, output in enumerate(cell["outputs"]):
            name = output.get("data", {}).get(_WIDGET, {}).get("model_id")
            if field := fields.get(name):
                places.append({"cell": cell["cell"], "rank": rank, "id": name})
                models |= dependency_state(field, drop_defaults=False)
    states = json.dumps({name: model["state"] for name, model in models.items()})
    in_browser = drafts.scope(Folder(cast(Path, PurePosixPath(ROOT))))
    return {"fields": places, "models": json.loads(states.replace(scope, in_browser))}


if __name__ == "__main__":
    source, published, target = sys.argv[1:]
    Path(target).write_text(json.dumps(rehearse(Path(source), published)), "utf-8")
