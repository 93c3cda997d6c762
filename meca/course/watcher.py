"""In a worker, tell what a cell's outputs do not: its live figures, and its questions."""

import inspect
import linecache
import traceback
from typing import Any

from meca.course.runner import Runner
from meca.figures import idle_controls, session
from meca.questions import Question


class Watcher(Runner):
    """A cell `asks` if it makes a question, or defines a function that does."""

    def __init__(self) -> None:
        super().__init__()
        self._cells: list[tuple[str, bool]] = []  # each source, and whether it made a live figure
        self._running, self._asking = "", set[str]()
        enrol = Question._enrol

        def watched_enrol(question: Question) -> None:
            callers = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
            files = (f.f_code.co_filename for f in callers if f.f_globals is self.shell.user_ns)
            sources = ("".join(linecache.getlines(file)).strip() for file in files)
            self._asking.update([self._running, *sources])
            enrol(question)

        Question._enrol = watched_enrol  # type: ignore[method-assign,assignment]

    def cell(self, source: str) -> list[str]:
        self._running, known = source.strip(), session.figures()
        failure = super().cell(source)
        self._cells.append((self._running, any(x not in known for x in session.figures())))
        return failure

    def notes(self) -> list[dict[str, Any]]:
        """The metadata of each cell that has run."""
        return [{"live": live, "asks": source in self._asking} for source, live in self._cells]

    def remarks(self) -> list[str]:
        """A sentence for each control that changes nothing in its figure."""
        return idle_controls.remarks()
