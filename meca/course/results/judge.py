"""Ask `worker.py` for verdicts. It is a process, so that an endless computation can be stopped."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from typing import IO, Any

from meca.errors import MecaError

ENTRY_SECONDS = 20.0
PAD_SECONDS = 60.0
NOTEBOOK_SECONDS = 600.0
_QUIET = {"MECA_FIGURES": "still", "MECA_SOLUTIONS": "", "MPLBACKEND": "agg", "PYTHONHASHSEED": "0"}


class WorkerStopped(MecaError):
    """The worker was stopped, or died."""


class Judge:
    """Holds one notebook, or one draw after another, and opens it again after a stop."""

    def __init__(self) -> None:
        self._process: Any = None
        self._opened: tuple[Any, ...] = ()
        self._description: dict[str, Any] = {}

    def open(self, *source: Any) -> dict[str, Any]:
        """Describe ("notebook", path, settings) or ("draw", number), and turn to its questions."""
        if source != self._opened or self._process is None:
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
        if process := self._process:
            self._process = None
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()

    def _start(self) -> None:
        # -P: the current folder may be the handed-in one, and nothing is imported from there.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "meca.course.results.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _QUIET,
            text=True,
        )
        self._replies: queue.SimpleQueue[str] = queue.SimpleQueue()
        ends = (self._process.stdout, self._replies)
        threading.Thread(target=_relay, args=ends, daemon=True).start()

    def _ask(self, request: tuple[Any, ...], seconds: float) -> dict[str, Any]:
        if self._process is None:
            self._start()
        try:
            print(json.dumps(request), file=self._process.stdin, flush=True)
            reply = json.loads(self._replies.get(timeout=seconds))
        except queue.Empty:
            self.close()
            raise WorkerStopped(f"le calcul a dépassé {seconds:g} s") from None
        except (OSError, ValueError):
            self.close()
            raise WorkerStopped("le calcul s’est interrompu") from None
        if "error" in reply:
            raise MecaError(reply["error"])
        return reply


def _relay(stream: IO[str], replies: "queue.SimpleQueue[str]") -> None:
    with stream:
        for line in stream:
            replies.put(line)
    replies.put("")
