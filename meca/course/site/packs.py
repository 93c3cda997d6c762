"""Many files as one download, compressed whatever the host does. `web/packs.js` reads them."""

import gzip
import hashlib
import json
from collections.abc import Mapping

Files = dict[str, bytes]
STATIC = "static"


def joined(files: Mapping[str, bytes]) -> bytes:
    """A line of JSON that gives each file's name and size, then the files."""
    names = sorted(files)
    index = json.dumps([[name, len(files[name])] for name in names]).encode()
    return b"".join([index, b"\n", *(files[name] for name in names)])


def pack(files: Mapping[str, bytes], level: int = 9) -> bytes:
    """The files, joined and in gzip."""
    return gzip.compress(joined(files), level, mtime=0)


def unpack(content: bytes) -> Files:
    """The files of a pack.

    >>> unpack(pack({"b": b"2\\n", "a": b""}))
    {'a': b'', 'b': b'2\\n'}
    """
    index, _, body = gzip.decompress(content).partition(b"\n")
    files, start = {}, 0
    for name, size in json.loads(index):
        files[name] = body[start : start + size]
        start += size
    return files


def digest(files: Mapping[str, bytes]) -> str:
    """A short name that changes with any of the files."""
    sums = [(name, hashlib.sha256(files[name]).hexdigest()) for name in sorted(files)]
    return hashlib.sha256(json.dumps(sums).encode()).hexdigest()[:12]


def named(kind: str, content: bytes, suffix: str = "pack") -> str:
    """The place of a file that never changes, since its name comes from its content."""
    return f"{STATIC}/{kind}-{digest({kind: content})}.{suffix}"
