"""The course's notebooks, and the working folder that a student keeps them in."""

import os
from pathlib import Path

from meca.errors import MecaError
from meca.fields.location import WELCOME

DEFAULT_FOLDER = "cours-meca"

_PACKAGE = Path(__file__).resolve().parents[1]


def source() -> Path:
    """The folder of the original notebooks: inside a wheel's package, or beside a checkout's."""
    if chosen := os.environ.get("MECA_COURSE"):
        if not Path(chosen).is_dir():
            raise MecaError(f"MECA_COURSE désigne {chosen}, qui n’est pas un dossier. Corrigez-la.")
        return Path(chosen).resolve()
    for folder in (_PACKAGE / "notebooks", _PACKAGE.parent / "notebooks"):
        if folder.is_dir():
            return folder
    raise MecaError("Les notebooks du cours manquent dans cette installation. Réinstallez meca.")


def is_checkout(folder: Path) -> bool:
    """Whether a folder is the notebooks/ of a clone, which are the course's source."""
    folder = folder.resolve()
    package = folder.parent / "meca"
    return folder.name == "notebooks" and (package == _PACKAGE or (package / "cli.py").is_file())


def is_source(folder: Path) -> bool:
    """Whether a folder holds originals, which are an author's to change and never updated."""
    return is_checkout(folder) or folder.resolve() == source().resolve()


def default_folder() -> Path:
    """The folder that `export` and `refresh` work on when they are given none."""
    here = Path.cwd()
    for folder in (here, here / "notebooks"):
        if (folder / WELCOME).is_file():
            return folder
    return here / DEFAULT_FOLDER if source().parent == _PACKAGE else source()


def student_folder() -> Path:
    """The folder that `meca` opens when it is given none: in a clone, an ignored copy."""
    folder = default_folder()
    if os.environ.get("MECA_COURSE") and folder.resolve() == source():
        return Path.cwd() / DEFAULT_FOLDER
    return folder.parent / DEFAULT_FOLDER if is_checkout(folder) else folder
