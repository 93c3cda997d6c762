"""The answer files in what a school's platform hands a teacher: folders, files and zip archives."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from meca.errors import MecaError
from meca.fields import records
from meca.fields.records import Answers, Author

MAX_MEMBERS = 5000  # of an archive
MAX_UNPACKED = 500_000_000  # bytes read from one
_LITTER = ("__macosx", "thumbs.db", "desktop.ini", "__pycache__")
_BROKEN = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class Copy(NamedTuple):
    """A file that was read. An archive counts as a folder in its `path`."""

    path: PurePosixPath
    answers: Answers
    author: Author = Author()
    titles: Mapping[str, str] = {}


class Note(NamedTuple):
    """What the teacher should know about a file, a student or a notebook."""

    subject: str
    text: str


def read_all(handed_in: Path) -> Iterator[Copy | Note]:
    """Each file's answers, or the reason why it has none."""
    if not handed_in.exists():
        raise MecaError(f"{handed_in} est introuvable. Donnez le dossier des fichiers rendus.")
    root = handed_in if handed_in.is_dir() else handed_in.parent
    for file in _files(handed_in) if handed_in.is_dir() else [handed_in]:
        path = PurePosixPath(file.relative_to(root).as_posix())
        if file.is_symlink() and file != handed_in:
            yield _refused(path, "C’est un lien. Mettez ici le fichier lui-même.")
        elif file.is_dir():
            yield _refused(path, "Ce dossier est vide, ou illisible.")
        elif not file.is_file():
            yield _refused(path, "Ce n’est pas un fichier ordinaire.")
        else:
            try:
                with file.open("rb") as stream:
                    yield from _read(path, stream, depth=2)
            except OSError as error:
                yield _refused(path, f"Il ne s’ouvre pas ({error.strerror}). Vérifiez vos droits.")


def _files(folder: Path) -> Iterator[Path]:
    """Files, links, and the subfolders that give nothing."""
    try:
        names = sorted(name for name in os.listdir(folder) if not _is_litter(name))
    except OSError:
        names = []
    for path in (folder / name for name in names):
        inside = list(_files(path)) if path.is_dir() and not path.is_symlink() else []
        yield from inside or [path]


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _refused(path: PurePosixPath, why: str) -> Note:
    return Note(str(path), f"Non lu. {why}")


def _read(path: PurePosixPath, stream: IO[bytes], depth: int) -> Iterator[Copy | Note]:
    if path.suffix.lower() == ".zip" and depth:
        yield from _unpack(path, stream, depth)
        return
    content = stream.read(records.MAX_BYTES + 1)
    try:
        yield Copy(path, *records.parse(content))
    except records.TooRecent as error:
        yield _refused(path, str(error))
    except MecaError as error:
        cause = _damage(content) or str(error).partition(" Choisissez")[0]
        yield _refused(path, f"{cause} Demandez celui que donne « Télécharger mes réponses ».")


def _damage(content: bytes) -> str:
    """The causes that a JSON parser takes for a truncation."""
    if content.startswith(b"{") and "\ufffd" in content.decode(errors="replace")[:-1]:
        return "Ce fichier n’est plus en UTF-8 : un éditeur l’a réenregistré."
    return "" if content else "Ce fichier est vide."


def _unpack(path: PurePosixPath, stream: IO[bytes], depth: int) -> Iterator[Copy | Note]:
    """In memory: nothing is written, wherever a member's name leads."""
    try:
        archive = zipfile.ZipFile(stream)
    except _BROKEN:
        yield _refused(path, "Cette archive est abîmée. Téléchargez-la de nouveau.")
        return
    members = sorted((m for m in archive.infolist() if not m.is_dir()), key=lambda m: m.filename)
    sizes = (min(member.file_size, records.MAX_BYTES) for member in members)
    if len(members) > MAX_MEMBERS or sum(sizes) > MAX_UNPACKED:
        yield _refused(path, "Cette archive est trop grosse. Extrayez-en les fichiers de réponses.")
        return
    for member in members:
        parts = [part for part in _spelt(member).split("/") if part.strip(".")]
        if any(map(_is_litter, parts)):
            continue
        try:
            with archive.open(member) as packed:
                content = packed.read(records.MAX_BYTES + 1)
        except _BROKEN:
            yield _refused(path.joinpath(*parts), "Il est abîmé, ou protégé par un mot de passe.")
        else:
            yield from _read(path.joinpath(*parts), io.BytesIO(content), depth - 1)


def _spelt(member: zipfile.ZipInfo) -> str:
    """A member's name. macOS writes UTF-8 without saying so, and Windows the DOS code page."""
    name = member.filename.replace("\\", "/")
    if member.flag_bits & 0x800:
        return name
    try:
        return name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name.encode("cp437", "replace").decode("cp850")
