"""Make a notebook that has run the same from one run, and one machine, to the next."""

import hashlib
import re

import nbformat
from nbformat import NotebookNode

from meca.course.notebook import tags

FOLDED = {"figure", "hide-input"}
VOLATILE_TEXT = {
    r" at 0x[0-9a-fA-F]+": "",
    r"(?m)^.*(\.py|>):\d+: (?=\w*Warning: )": "",  # the file or the cell that a warning comes from
}

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_KERNEL = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
_VOLATILE = ("execution", "ExecuteTime", "collapsed", "scrolled", "trusted", "lines_to_next_cell")


def clean(notebook: NotebookNode) -> NotebookNode:
    """Remove, in place, what depends on the machine or the moment, and fold the tagged code."""
    for key in ("widgets", "jupytext"):
        notebook.metadata.pop(key, None)
    notebook.metadata.update(nbformat.from_dict(_KERNEL))
    ids: set[str] = set()
    for cell in notebook.cells:
        cell.id = _new_id(cell.source, ids)
        for key in _VOLATILE:
            cell.metadata.pop(key, None)
        if tags(cell) & FOLDED:
            cell.metadata["jupyter"] = {**cell.metadata.get("jupyter", {}), "source_hidden": True}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if _clean_output(output)]
    return notebook


def _new_id(source: str, taken: set[str]) -> str:
    """An id drawn from the cell's text, so that it survives a round trip through jupytext."""
    name = hashlib.sha256(source.encode()).hexdigest()[:8]
    while name in taken:
        name = hashlib.sha256(name.encode()).hexdigest()[:8]
    taken.add(name)
    return name


def _clean_output(output: NotebookNode) -> bool:
    """Clean one output in place; tell whether anything is left to show."""
    if output.output_type == "stream":
        output.text = _steady(output.text)
    if "data" not in output:
        return True
    if "text/plain" in output.data:
        output.data["text/plain"] = _steady(output.data["text/plain"])
    was_widget = output.data.pop(_WIDGET_VIEW, None) is not None
    return bool(set(output.data) - {"text/plain"}) or not was_widget


def _steady(text: str) -> str:
    for pattern, replacement in VOLATILE_TEXT.items():
        text = re.sub(pattern, replacement, text)
    return text
