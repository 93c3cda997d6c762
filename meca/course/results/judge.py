"""Ask `worker.py` for verdicts. It is a process, so that an endless computation can be stopped."""

from typing import Any

from meca.course.workers import Worker, WorkerStopped

ENTRY_SECONDS = 20.0
PAD_SECONDS = 60.0
NOTEBOOK_SECONDS = 600.0


class Judge:
    """Holds one notebook, or one draw after another, and opens it again after a stop."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._opened: tuple[Any, ...] = ()
        self._description: dict[str, Any] = {}

    def open(self, *source: Any) -> dict[str, Any]:
        """Describe ("notebook", path, settings) or ("draw", number), and turn to its questions."""
        if source != self._opened or self._worker is None:
            self._opened = ()
            self._description = self._ask(source, NOTEBOOK_SECONDS)
            self._opened = source
        return self._description

    def entry(self, key: str, entry: Any, earlier: list[tuple[str, Any]]) -> dict[str, Any]:
        """The finding on an entry, given the student's `earlier` wrong ones."""
        self.open(*self._opened)
        return self._ask(("entry", key, entry, earlier), ENTRY_SECONDS)

    def pad(self, key: str, versions: list[list[str]]) -> dict[str, Any]:
        """Where a scratch pad first went wrong, from its states in order; empty if nowhere."""
        self.open(*self._opened)
        return self._ask(("pad", key, versions), PAD_SECONDS)

    def close(self) -> None:
        """Stop the worker."""
        if self._worker:
            self._worker.close()
        self._worker = None

    def _ask(self, request: tuple[Any, ...], seconds: float) -> dict[str, Any]:
        self._worker = self._worker or Worker(
            "meca.course.results.worker:Examiner", MECA_FIGURES="still", MECA_SOLUTIONS=""
        )
        try:
            return self._worker.call(*request, seconds=seconds)
        except WorkerStopped:
            self._worker = None
            raise
