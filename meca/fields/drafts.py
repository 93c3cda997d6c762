"""The kernel's side of `web/drafts.js`, which holds what was typed until it is on the disk."""

import hashlib
from datetime import datetime
from typing import Any, NamedTuple

from meca.fields import records
from meca.fields.storage import Slot
from meca.fields.stores import Folder, Store


class Draft(NamedTuple):
    """An entry typed at the time `at`, over the record of the time `seen`."""

    entry: Any
    at: str
    seen: str

    @classmethod
    def of(cls, sent: dict[str, Any] | None) -> "Draft | None":
        """The draft that a page sent, unless it would damage the file."""
        try:
            draft = cls(*((sent or {})[name] for name in cls._fields))
            datetime.fromisoformat(draft.at)
        except (KeyError, TypeError, ValueError):
            return None
        return draft if records.is_entry(draft.entry) else None


def place(slot: Slot) -> dict[str, str]:
    """Where a page keeps the drafts of a slot."""
    return {
        "scope": scope(slot.store),
        "notebook": slot.notebook,
        "key": slot.key,
        "name": slot.name,
    }


def scope(store: Store | None) -> str:
    """What tells a folder's drafts from those of others in one browser. Memory has none."""
    if not isinstance(store, Folder):
        return ""
    return hashlib.sha256(bytes(store.root)).hexdigest()[:16]
