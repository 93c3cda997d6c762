"""From what a user hands over (a path, bytes, an upload) to bytes, then to text."""

import codecs
import math
import os
from collections.abc import Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import charset_normalizer

from meca.errors import MecaError
from meca.french import number

MAX_BYTES = 100_000_000
_BLOCK = 2**20  # bytes
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]


class NotText(MecaError):
    """Bytes that no known encoding turns into text."""


def check_size(size: int, limit: int, what: str = "Le fichier") -> None:
    """Refuse what is too large to be read."""
    if size > limit:
        raise MecaError(
            f"{what} dépasse la limite de {number(limit / 1e6)} Mo. "
            "Enregistrez seulement la partie utile, en CSV ou en texte."
        )


def load(source: Any, limit: int) -> bytes:
    """Return the content of a path, of bytes, of a FileUpload or of its value."""
    if isinstance(source, str | os.PathLike):
        return _read(Path(source), limit)
    source = getattr(source, "value", source)
    if isinstance(source, tuple | list):
        if len(source) != 1:
            cause = f"{len(source)} fichiers ont été" if source else "Aucun fichier n’a été"
            raise MecaError(
                f"{cause} déposé{'s' * bool(source)}. "
                "Choisissez un seul fichier avec le bouton de dépôt, puis recommencez."
            )
        source = source[0]
    if isinstance(source, Mapping):
        source = source.get("content")
    if not isinstance(source, bytes | bytearray | memoryview):
        raise MecaError(
            "Ce qui est donné à lire n’est pas un fichier. "
            "Donnez son chemin, son contenu en octets ou le bouton de dépôt."
        )
    check_size(len(source), limit)
    return bytes(source)


def _read(path: Path, limit: int) -> bytes:
    try:
        path = path.expanduser()
        check_size(path.stat().st_size, limit)
        with path.open("rb") as file:
            # Asked for `limit` bytes at once, Python would set them all aside, whatever the file.
            blocks = iter(partial(file.read, _BLOCK), b"")
            data = b"".join(islice(blocks, limit // _BLOCK + 1))
    except MecaError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = "est introuvable" if isinstance(error, FileNotFoundError) else "ne s’ouvre pas"
        raise MecaError(
            f"Le fichier « {str(path)[:200]} » {cause}. Vérifiez son nom, son dossier "
            "(relatif à celui du notebook) et vos droits de lecture."
        ) from None
    check_size(len(data), limit)
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode UTF-8, UTF-16 or cp1252, with or without a byte-order mark."""
    try:
        text = data.decode(encoding) if encoding else _detected(data)
    except (ValueError, LookupError):
        text = None
    if text is None or "\0" in (text := text.replace("\ufeff", "").rstrip("\0\x1a")):
        raise NotText(
            "Le fichier n’est pas du texte dans un encodage reconnu (UTF-8, UTF-16, cp1252). "
            "Enregistrez-le de nouveau en texte UTF-8, ou en CSV UTF-8 pour un tableau."
        )
    return text


def _detected(data: bytes) -> str:
    if b"\0" not in data.rstrip(b"\0"):
        return data.decode("utf-8", "meca-cp1252")
    # Signs and digits score as noise: nothing is refused for that.
    return str(charset_normalizer.from_bytes(data, cp_isolation=_WIDE, threshold=math.inf)[0])


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Read as cp1252 the bytes that are not UTF-8: a file edited in two programs holds both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("meca-cp1252", _as_cp1252)
