"""An IPython extension that tells what a cell's outputs do not: its live figures, its questions."""

import inspect
import linecache
import sys
import traceback
from typing import Any

LIVE = "application/vnd.meca.live"
ASKS = "application/vnd.meca.asks+json"


def load_ipython_extension(shell: Any) -> None:
    """Add an output of type `LIVE` to each cell that shows a figure for the first time.

    A cell that makes a question gets one of type `ASKS`, with the source of every cell that took
    part: a function that makes a question holds its answer too.
    """
    # These are slow to import, and only the kernel needs them.
    from IPython.display import display

    from meca.questions import Question

    seen: list[Any] = []
    sources: list[str] = []
    enrol = Question._enrol

    def watched_enrol(question: Question) -> None:
        callers = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
        files = {frame.f_code.co_filename for frame in callers if frame.f_globals is shell.user_ns}
        sources.extend("".join(linecache.getlines(file)) for file in files or [""])
        enrol(question)

    def after_cell(_: Any) -> None:
        session = sys.modules.get("meca.figures.session")
        new = [figure for figure in session.figures() if figure not in seen] if session else []
        if new:
            seen.extend(new)
            display({LIVE: "", "text/plain": ""}, raw=True)
        if sources:
            display({ASKS: list(sources)}, raw=True)
            sources.clear()

    Question._enrol = watched_enrol  # type: ignore[method-assign,assignment]
    shell.events.register("post_run_cell", after_cell)
