"""Reading and writing a file that another program may be looking at."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4)  # seconds


def write(path: Path, content: bytes) -> None:
    """Replace a file in one step: a failure leaves the older one whole, and nothing else."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        patiently(lambda: os.replace(draft, path))
    finally:
        draft.unlink(missing_ok=True)


def create(path: Path, content: bytes) -> None:
    """Write a new file, or raise `FileExistsError`. A failure leaves no half of a file."""
    stream = path.open("xb")
    try:
        with stream:
            stream.write(content)
    except OSError:
        path.unlink()
        raise


def patiently(action: Callable[[], _Result]) -> _Result:
    """Try again for a moment: Windows refuses a file while an antivirus or a backup reads it."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()
