"""What a kernel remembers for the page, which forgets all at each reload.

The page calls `answer` silently, so nothing shows in the student's history or variables.
"""

import json
from typing import Any

from IPython import get_ipython
from IPython.display import JSON

_shipped: set[str] = set()
_uploads: list[bool] = []
_results: dict[str, Any] = {}


def answer(request: str) -> JSON:
    """Take note of a request, and tell whether this kernel holds something of the student's.

    `shipped` lists code that is the course's own, `uploaded` says that a file was received, and
    `results` are what cells now show. With `recall`, these come back, with all the code that ran.
    """
    fields = json.loads(request)
    _shipped.update(source.strip() for source in fields.get("shipped", []))
    _results.update(fields.get("results", {}))
    if fields.get("uploaded"):
        _uploads.append(True)
    history = {source.strip() for source in get_ipython().history_manager.input_hist_raw} - {""}
    reply: dict[str, Any] = {"used": bool(_uploads or history - _shipped)}
    if fields.get("recall") and reply["used"]:
        reply |= {"results": _results, "history": sorted(history)}
    return JSON(reply)
