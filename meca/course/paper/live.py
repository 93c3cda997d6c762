"""An IPython extension that tells which cells show a live figure, whose still does not."""

import sys
from typing import Any

from IPython.display import display

LIVE = "application/vnd.meca.live"


def load_ipython_extension(shell: Any) -> None:
    """Add an output of type `LIVE` to each cell that shows a figure for the first time."""
    seen: list[Any] = []

    def after_cell(_: Any) -> None:
        session = sys.modules.get("meca.figures.session")
        new = [figure for figure in session.figures() if figure not in seen] if session else []
        if new:
            seen.extend(new)
            display({LIVE: "", "text/plain": ""}, raw=True)

    shell.events.register("post_run_cell", after_cell)
