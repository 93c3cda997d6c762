"""Tells this kernel's fields, boards and settings when the kept answers have changed."""

import asyncio
import traceback
from collections.abc import Callable
from contextlib import suppress
from itertools import count

from meca.fields import storage
from meca.fields.stores import Folder

_PERIOD = 0.5  # seconds between two looks at the folder
_RETRY = 10  # looks between two tries at a disk that refused

_followers: list[Callable[[], None]] = []
_watches: dict[Folder, "asyncio.Task[None]"] = {}


def follow(callback: Callable[[], None]) -> None:
    """Call back after every change that may concern it, whichever kernel made it."""
    _followers.append(callback)
    folder = storage.this_folder()
    if folder and folder not in _watches:
        with suppress(RuntimeError):  # outside a kernel, nothing runs between two calls
            _watches[folder] = asyncio.get_running_loop().create_task(_watch(folder))


def unfollow(callback: Callable[[], None]) -> None:
    """Stop calling back."""
    _followers.remove(callback)


def announce() -> None:
    """Call every follower. One that fails does not stop the others."""
    for callback in list(_followers):
        try:
            callback()
        except Exception:
            traceback.print_exc()


async def _watch(folder: Folder) -> None:
    """Look, rather than ask the system for events, which a network disk does not send."""
    known = None
    for look in count(1):
        await asyncio.sleep(_PERIOD)
        if look % _RETRY == 0:
            folder.retry()
        with suppress(OSError):
            found = folder.mark(), set(folder.troubles), set(folder.unread)
            if found != known:
                known = found
                announce()
