"""The course's notebooks, and the working folder that a student keeps them in."""

import os
from pathlib import Path

from meca.errors import MecaError

WELCOME = "00_bienvenue.ipynb"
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
    return folder.name == "notebooks" and (folder.parent / "meca" / "cli.py").is_file()


def default_folder() -> Path:
    """The folder that a command works on when it is given none."""
    here = Path.cwd()
    for folder in (here, here / "notebooks"):
        if (folder / WELCOME).is_file():
            return folder
    return here / DEFAULT_FOLDER if source().parent == _PACKAGE else source()


def root_of(notebook: Path) -> Path:
    """The course folder that holds a notebook, so that its links work; else its own folder."""
    parents = notebook.resolve().parents
    return next((folder for folder in parents[:3] if (folder / WELCOME).is_file()), parents[0])


def install(folder: Path) -> list[Path]:
    """Copy into `folder` the course files that it lacks; return them. Nothing is overwritten."""
    if folder.exists() and not folder.is_dir():
        raise MecaError(f"{folder} est un fichier. Donnez le nom d’un dossier de travail.")
    origin = source().resolve()
    if origin in folder.resolve().parents:
        raise MecaError(f"{folder} est dans le cours d’origine. Choisissez un autre dossier.")
    copied = []
    for file in sorted(origin.rglob("*")):
        name = file.relative_to(origin)
        if not file.is_file() or any(part.startswith((".", "__")) for part in name.parts):
            continue
        try:
            if _copy_if_absent(file, folder / name):
                copied.append(folder / name)
        except OSError as error:
            raise MecaError(
                f"Impossible de créer {folder / name} ({error.strerror}). "
                "Choisissez un autre dossier de travail."
            ) from error
    return copied


def _copy_if_absent(original: Path, target: Path) -> bool:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        stream = target.open("xb")
    except FileExistsError:
        return False
    try:
        with stream:
            stream.write(original.read_bytes())
    except BaseException:
        target.unlink()  # half a file would be taken for the student's own ever after
        raise
    return True
