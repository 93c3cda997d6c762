"""What a kernel remembers for the pages that show its notebook, which forget all at each reload.

A page calls `answer` silently, so nothing shows in the student's history or variables.
"""

import json
from typing import Any

from IPython import get_ipython
from IPython.display import JSON, display

NEWS = "application/vnd.meca.news"

_shipped: set[str] = set()
_uploads: list[bool] = []
_results: dict[str, Any] = {}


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
        counts = {cell: result["count"] for cell, result in _results.items()}
        _results.update(_later(fields["results"], counts))
        display({NEWS: ""}, raw=True)
    if fields.get("uploaded"):
        _uploads.append(True)
    history = {source.strip() for source in get_ipython().history_manager.input_hist_raw} - {""}
    used = bool(_uploads or history - _shipped)
    reply: dict[str, Any] = {"used": used}
    if "known" in fields:
        reply["results"] = _later(_results, fields["known"])
        reply["history"] = sorted(history) if used else []
    return JSON(reply)


def _later(results: dict[str, Any], counts: dict[str, int]) -> dict[str, Any]:
    return {cell: new for cell, new in results.items() if new["count"] > counts.get(cell, 0)}
