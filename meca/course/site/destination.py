"""The folder that a site is written to. It lists its files, and no other is ever replaced."""

import json
from contextlib import suppress
from pathlib import Path

from meca import files
from meca.course.site.packs import Files
from meca.errors import MecaError

MANIFEST = "meca-site.json"
_FORMAT = "meca-site"


def check(folder: Path) -> list[str]:
    """The files of the site that is in a folder. Refuses one that holds anything but a site."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return []
    with suppress(OSError, ValueError, KeyError, TypeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] == _FORMAT:
            inside = folder.resolve()
            return [n for n in manifest["files"] if (inside / n).resolve().is_relative_to(inside)]
    raise MecaError(
        f"{folder} existe déjà, et ce n’est pas un site écrit par meca : rien n’y a été changé. "
        "Donnez à --output un dossier nouveau, ou vide."
    )


def write(folder: Path, site: Files) -> None:
    """Put a site in place of the last one. What was added beside it, such as `.git`, stays."""
    before = check(folder)
    for name in sorted(site.keys() - set(before)):
        if (folder / name).exists():
            raise MecaError(
                f"Le site remplacerait {folder / name}, que meca n’a pas écrit : rien n’a été "
                "changé. Déplacez ce fichier, ou donnez un autre dossier à --output."
            )
    folder.mkdir(parents=True, exist_ok=True)
    _list(folder, {*before, *site})  # first, so that an interrupted build can be done again
    for name, content in site.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        files.write(folder / name, content)
    for name in set(before) - site.keys():
        (folder / name).unlink(missing_ok=True)
        with suppress(OSError):  # up to the first folder that still holds something
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()
    _list(folder, set(site))


def _list(folder: Path, names: set[str]) -> None:
    manifest = {"format": _FORMAT, "files": sorted(names)}
    files.write(folder / MANIFEST, json.dumps(manifest, indent=0).encode())
