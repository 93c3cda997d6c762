"""Many files as one download, compressed whatever the host does. `web/packs.js` reads them."""

import gzip
import hashlib
import json
from collections.abc import Mapping

Files = dict[str, bytes]


def pack(files: Mapping[str, bytes]) -> bytes:
    """In gzip: a line of JSON that gives each file's name and size, then the files."""
    names = sorted(files)
    index = json.dumps([[name, len(files[name])] for name in names]).encode()
    return gzip.compress(b"".join([index, b"\n", *(files[name] for name in names)]), mtime=0)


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
