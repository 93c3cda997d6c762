"""What meca ships and has shipped, known by the text of its cells.

Today's edition is read from the course itself. Past releases are in `releases.json`, to which
`python -m meca.course.editions COMMIT` adds one.
"""

import hashlib
import io
import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from meca.course import working_folder

RELEASES = Path(__file__).with_name("releases.json")
ANSWERS = "reponses"

# A file's marks: for a notebook, one for each cell that is not empty; otherwise one in all.
# A mark is a letter for the kind, then a digest of the text.
Marks = tuple[str, ...]
CODE, ANSWER, TEXT, DATA = "catd"


class Cell(NamedTuple):
    kind: str
    source: str
    id: str


def digest(text: str) -> str:
    """128 bits of a text's SHA-256, whatever its line endings and trailing blanks."""
    steady = text.replace("\r\n", "\n").rstrip()
    return hashlib.sha256(steady.encode(errors="backslashreplace")).hexdigest()[:32]


def marks(name: str, content: bytes) -> Marks:
    """What running and saving a file leaves unchanged."""
    if name.endswith(".ipynb") and (cells := _cells(content)) is not None:
        return tuple(cell.kind + digest(cell.source) for cell in cells if cell.source.strip())
    return (DATA + hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:32],)


def _cells(content: bytes) -> list[Cell] | None:
    """None for a damaged notebook. nbformat, which validates, would take many times as long."""
    try:
        return [
            Cell(_kind(cell), "".join(cell["source"]), str(cell.get("id")))
            for cell in json.loads(content)["cells"]
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _kind(cell: dict) -> str:
    if cell["cell_type"] != "code":
        return TEXT
    return ANSWER if "answer" in cell.get("metadata", {}).get("tags", []) else CODE


def originals() -> dict[str, bytes]:
    """The files of today's course, by their path in it.

    A clone's notebooks/ may hold someone's work, so there the course is what was last committed.
    Without git, it is the notebooks that have not been edited since `meca refresh`.
    """
    folder = working_folder.source()
    if os.environ.get("MECA_COURSE") or not working_folder.is_checkout(folder):
        return files_in(folder)
    return committed(folder, "HEAD") or {
        name: content
        for name, content in files_in(folder).items()
        if not name.endswith(".ipynb") or _is_refreshed(content)
    }


def _is_refreshed(content: bytes) -> bool:
    """`meca refresh` draws a cell's id from its text; editing it in Jupyter leaves the id."""
    cells = _cells(content) or []
    ids = {cell.id for cell in cells}
    texts = (cell.source.encode(errors="backslashreplace") for cell in cells if cell.source)
    return bool(cells) and all(hashlib.sha256(text).hexdigest()[:8] in ids for text in texts)


def files_in(folder: Path) -> dict[str, bytes]:
    """A course folder's files, without hidden ones or students' answers."""
    paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    return {
        name: path.read_bytes() for name, path in paths.items() if _counts(name) and path.is_file()
    }


def committed(folder: Path, commit: str) -> dict[str, bytes]:
    """The files of a clone's notebooks/ at a commit; none if git cannot tell."""
    if not (folder.parent / ".git").exists():
        return {}
    try:
        command = ["git", "archive", "--format=tar", commit]
        packed = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return {}
    with tarfile.open(fileobj=io.BytesIO(packed), encoding="utf-8") as archive:
        return {
            member.name: stream.read()
            for member in archive
            if member.isfile() and _counts(member.name) and (stream := archive.extractfile(member))
        }


def _counts(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return parts[0] != ANSWERS and not any(part.startswith((".", "__")) for part in parts)


def edition(files: Mapping[str, bytes]) -> dict[str, Marks]:
    """The marks of each file."""
    return {name: marks(name, content) for name, content in files.items()}


def releases() -> dict[str, dict[str, Marks]]:
    """The past editions, by commit."""
    record = json.loads(RELEASES.read_text(encoding="utf-8"))
    return {
        commit: {name: tuple(line.split()) for name, line in files.items()}
        for commit, files in record.items()
    }


def shipped_notebooks() -> list[Marks]:
    """Every notebook of every edition, today's first."""
    editions = [edition(originals()), *releases().values()]
    return [files[name] for files in editions for name in files if name.endswith(".ipynb")]


def shipped_cells(sources: Sequence[str], notebooks: Iterable[Marks]) -> list[int]:
    """The ranks of the code cells that are the course's own, if this is one of its notebooks.

    It is one if it has at least half of a shipped notebook's code, answer cells apart. Only cells
    of that notebook count, once each and in its order: a medley of shipped cells is a new program.
    """
    digests = [digest(source) for source in sources]
    best: list[int] = []
    for notebook in notebooks:
        code = [mark for mark in notebook if mark[0] in (CODE, ANSWER)]
        matcher = SequenceMatcher(None, digests, [mark[1:] for mark in code], autojunk=False)
        pairs = [(a + k, b + k) for a, b, n in matcher.get_matching_blocks() for k in range(n)]
        found = sum(code[rank][0] == CODE for _, rank in pairs)
        if 2 * found >= sum(mark[0] == CODE for mark in code) and len(pairs) > len(best):
            best = [rank for rank, _ in pairs]
    return best


def shipped_texts(texts: Sequence[str], notebooks: Iterable[Marks]) -> list[int]:
    """The ranks of the Markdown cells that are the course's own."""
    shipped = {mark for notebook in notebooks for mark in notebook}
    return [rank for rank, text in enumerate(texts) if TEXT + digest(text) in shipped]


def record_release(commit: str) -> None:
    """Add a commit of this clone to the past editions."""
    files = committed(working_folder.source(), commit)
    if not files:
        sys.exit(f"git has no notebooks at {commit}. Run this in a clone with its history.")
    record = {
        release: {name: " ".join(line) for name, line in lines.items()}
        for release, lines in (releases() | {commit: edition(files)}).items()
    }
    RELEASES.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        record_release(argument)
