"""Processes that run notebooks and derive exercises, and that can be stopped at any time.

On Linux, each is a copy of one process that has imported the libraries and run nothing else
(`preload.py`), so it starts at once. Elsewhere copying a process is unsafe, and each imports anew.
"""

import multiprocessing
import os
import pkgutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import forkserver
from typing import Any

from meca.errors import MecaError

AT_ONCE = min(os.cpu_count() or 1, 4)  # at about 200 MB each
_COPIES = sys.platform == "linux"
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _COPIES else "spawn")
# The current folder may hold what a class handed in: nothing is imported from there.
_AT_START = {"PYTHONHASHSEED": "0", "PYTHONSAFEPATH": "1", "MECA_PRELOAD": "1"}
_STARTING = threading.Lock()


class WorkerStopped(MecaError):
    """The worker was stopped, or died."""


class Worker:
    """An object in another process, whose environment also has `env`. `kind` is "module:Class"."""

    def __init__(self, kind: str, **env: str) -> None:
        prepare()
        self._line, far_end = _CONTEXT.Pipe()
        with _starting() as usual, far_end:
            self._process = _CONTEXT.Process(target=_serve, args=(kind, usual | env, far_end))
            self._process.start()

    def call(self, name: str, *arguments: Any, seconds: float | None = None) -> Any:
        """What the object's method `name` returns. Past so many `seconds`, the worker stops."""
        try:
            self._line.send((name, arguments))
            if not self._line.poll(seconds):
                self.close()
                raise WorkerStopped(f"le calcul a dépassé {seconds:g} s")
            error, result = self._line.recv()
        except (EOFError, OSError):
            self.close()
            raise WorkerStopped("le calcul s’est interrompu") from None
        if error:
            raise MecaError(error)
        return result

    def close(self) -> None:
        """Stop the process, whatever it is doing."""
        if self._process.is_alive():
            self._process.kill()
            self._process.join()
        self._line.close()


def prepare(*modules: str) -> None:
    """Have the libraries and these modules imported in the background, for the workers to come."""
    if _COPIES:
        forkserver.set_forkserver_preload(["meca.course.preload", *modules])
        with _starting():
            forkserver.ensure_running()


def silence() -> None:
    """From now on, what this process prints or asks for goes nowhere."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)


@contextmanager
def _starting() -> Iterator[dict[str, str]]:
    """Give the usual environment; meanwhile, a new Python gets `_AT_START` too."""
    with _STARTING:
        usual = dict(os.environ)
        os.environ.update(_AT_START)
        try:
            yield usual
        finally:
            for name in _AT_START:
                del os.environ[name]
            os.environ.update(usual)


def _serve(kind: str, env: dict[str, str], line: Any) -> None:
    silence()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it with the command
    os.environ.clear()
    os.environ.update(env)
    sys.path[:] = [folder for folder in sys.path if folder != os.getcwd()]
    served = pkgutil.resolve_name(kind)()
    while True:
        name, arguments = line.recv()
        try:
            line.send(("", getattr(served, name)(*arguments)))
        except Exception as error:  # one request must not stop the next
            line.send((str(error) if isinstance(error, MecaError) else "erreur interne", None))
