"""The tables that a workbook or a zip archive holds, and the choice of one."""

import contextlib
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import PurePosixPath

from meca.balancing._doubts import DoubtError
from meca.balancing.files import loading, text_rows
from meca.balancing.files.text_rows import HEAD, MAX_COLUMNS, Row, count
from meca.errors import MecaError
from meca.french import listing

MAX_CELLS = 20_000_000
MAX_FILES = 1000
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_METADATA = re.compile(r"(?i)(^|/)m[eé]ta(data|donn[eé]es)?(\b|_)")
_HIDDEN = re.compile(r"(^|/)(\.|__MACOSX/|~\$)")
Splitter = Callable[[bytes], Iterator[Row]]  # what cuts a text file into rows
Sheets = dict[str, Callable[[], Iterator[Row]]]


def sheets(data: bytes, split: Splitter = text_rows.split) -> Sheets:
    """Return a reader for each sheet or member, by name. A text file is one, with no name."""
    if not data.startswith((_ZIP, _XLS)):
        return {"": partial(split, data)}
    if found := _sheets(data, split, [loading.MAX_BYTES]):
        return found
    raise MecaError("Cette archive ne contient aucun tableau. Exportez le tableau en CSV.")


def likely(found: Sheets) -> list[str]:
    """Return the names of the sheets that may hold measurements: one at least."""
    names = [name for name in found if len(found) == 1 or _has_numbers(found[name])]
    return [name for name in names if not _METADATA.search(name)] or names or [*found][:1]


def choose(found: Sheets, wanted: str | None) -> str:
    """Return the name of the sheet to read."""
    if wanted is None or "" in found:
        names = likely(found)
    elif wanted in found:
        names = [wanted]
    else:
        names = [n for n in found if wanted in (PurePosixPath(n).name, PurePosixPath(n).stem)]
    if len(names) != 1:
        cause = "plusieurs feuilles de nombres" if names else "d’autres feuilles"
        names = names or [*found]
        raise DoubtError(
            f"Le fichier contient {cause} : {listing(f'« {name} »' for name in names[:20])}.",
            "sheet",
            f'Choisissez-en une, par exemple sheet="{names[0]}".',
        )
    return names[0]


def _has_numbers(sheet: Callable[[], Iterator[Row]]) -> bool:
    with contextlib.suppress(loading.NotText):  # a picture beside the table
        return sum(count(row) >= 2 for row in islice(sheet(), HEAD)) > 1
    return False


@contextlib.contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except (MecaError, KeyboardInterrupt):
        raise
    except BaseException as error:  # zipfile and zlib share no base class; Rust panics have none
        raise MecaError(
            "Ce classeur ou cette archive ne s’ouvre pas : le fichier est abîmé, ou protégé par "
            "un mot de passe. Enregistrez de nouveau le tableau, sans protection, ou en CSV."
        ) from error


def _sheets(data: bytes, split: Splitter, room: list[int], inner: bool = False) -> Sheets:
    """List the tables; `room` holds the bytes that may still be unpacked, at any depth."""
    files = _unpack(data, room) if data.startswith(_ZIP) else {}
    if data.startswith(_XLS) or {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & {*files}:
        for name, content in files.items():
            if name == "content.xml" or name.startswith("xl/worksheets/"):
                _check_extent(content)
        return _workbook(data)
    found: Sheets = {}
    for name, content in files.items():
        if inner or _HIDDEN.search(name):
            continue
        if content.startswith((_ZIP, _XLS)):
            held = _sheets(content, split, room, inner=True)
            found |= {f"{name}/{sheet}": read for sheet, read in held.items()}
        else:
            found[name] = partial(split, content)
    return found


def _unpack(data: bytes, room: list[int]) -> dict[str, bytes]:
    with _opening(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        room[0] -= sum(member.file_size for member in members)
        unpacked = loading.MAX_BYTES - room[0]
        loading.check_size(unpacked, loading.MAX_BYTES, "Une fois décompressé, le fichier")
        if len(members) > MAX_FILES:
            raise MecaError(f"L’archive contient plus de {MAX_FILES} fichiers. N’en gardez qu’un.")
        # A bounded read: a member larger than it declares fails its checksum.
        return {m.filename: archive.open(m).read(m.file_size + 1) for m in members}


def _check_extent(xml: bytes) -> None:
    """calamine allocates the whole rectangle up to the last cell, and aborts Python if it can't."""
    letters = set(re.findall(rb"""\sr=["']([A-Za-z]{1,7})\d""", xml))
    width = max(map(_rank, letters), default=0)
    height = max(map(int, set(re.findall(rb"""\sr=["'][A-Za-z]*(\d{1,12})""", xml))), default=0)
    row = column = 0  # OpenDocument has no addresses: it repeats rows and cells
    for tag in re.finditer(rb"<table:(?:covered-)?table(-row|-cell)?(\s[^<>]*)?>", xml):
        repeated = re.search(rb"""-repeated=["'](\d{1,12})""", tag[2] or b"")
        times = int(repeated[1]) if repeated else 1
        if tag[1] != b"-cell":
            row, column = row + times if tag[1] else 0, 0
            continue
        column += times
        if b"value" in tag[0] or b"formula" in tag[0]:
            width, height = max(width, column), max(height, row)
    if width * height > MAX_CELLS:
        raise MecaError(
            f"Une feuille du classeur s’étend sur {height} lignes et {width} colonnes : c’est "
            "trop. Copiez le seul tableau des mesures dans un nouveau classeur, ou en CSV."
        )


def _rank(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _workbook(data: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    def cells(name: str) -> Iterator[Row]:
        with _opening():
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return ([_spelled(cell) for cell in row[: MAX_COLUMNS + 1]] for row in grid)

    with _opening():
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = [tab.name for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    return {name: partial(cells, name) for name in tabs}


def _spelled(cell: object) -> str:
    # With an exponent, a true number cannot be taken for a group of thousands.
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.17e}"
    return str(cell)
