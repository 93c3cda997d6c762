"""What a kernel remembers for the pages that show its notebook, which forget all at each reload.

A page calls `answer` silently, so nothing shows in the student's history or variables.
"""

import json
from typing import Any

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionResult
from IPython.display import JSON, display

NEWS = "application/vnd.meca.news"

_shipped: set[str] = set()
_uploads: list[bool] = []
_results: dict[str, Any] = {}  # by cell id
_last_runs: dict[str, int] = {}  # cell id → execution count


def answer(request: str) -> JSON:
    """Take note of a request, and tell whether this kernel holds something of the student's.

    `shipped` lists code that is the course's own, `uploaded` says that a file was received, and
    `results` are what cells show after running: every page is told that there are new ones.
    `known` gives the execution count of the results that a page has for each cell. Later ones come
    back, and with them, if the student has used this kernel, all the code that ran.
    """
    fields = json.loads(request)
    _shipped.update(source.strip() for source in fields.get("shipped", []))
    if "results" in fields:
        for cell, result in fields["results"].items():
            if result["count"] >= _last_runs.get(cell, 0):
                _results[cell] = result
        display({NEWS: ""}, raw=True)
    if fields.get("uploaded"):
        _uploads.append(True)
    history = {source.strip() for source in get_ipython().history_manager.input_hist_raw} - {""}
    used = bool(_uploads or history - _shipped)
    reply: dict[str, Any] = {"used": used}
    if "known" in fields:
        reply["results"] = {
            cell: result
            for cell, result in _results.items()
            if result["count"] > fields["known"].get(cell, 0)
        }
        reply["history"] = sorted(history) if used else []
    return JSON(reply)


def _after_cell(run: ExecutionResult) -> None:
    """A cell's earlier results are void, even if its page is gone before it leaves new ones."""
    if run.info and run.info.cell_id and run.execution_count:
        _last_runs[run.info.cell_id] = run.execution_count
        _results.pop(run.info.cell_id, None)


if shell := get_ipython():
    shell.events.register("post_run_cell", _after_cell)
