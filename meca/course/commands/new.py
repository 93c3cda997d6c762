"""`meca new`: write an exercise that works, for a teacher to make their own."""

import os
import re
import secrets
import unicodedata
from pathlib import Path

import nbformat

from meca import files, french
from meca.course import working_folder
from meca.course.cleaning import clean
from meca.course.commands._common import Parser
from meca.course.notebook import read
from meca.errors import MecaError

TEMPLATE = Path(__file__).parents[1] / "template" / "exercice.ipynb"
_NAME = re.compile(r"[^\W_]([\w .'’-]{0,78}\w)?")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # by Windows


def run(words: list[str]) -> int:
    parser = Parser(
        "meca new",
        "Crée un exercice complet. Décrivez-y votre mécanisme : l’énoncé, le schéma, neuf\n"
        "questions corrigées et une figure animée en découlent. Aucun fichier n’est remplacé.",
        f"Un nom seul va dans {working_folder.DEFAULT_FOLDER} si ce dossier est ici, et sinon ici.",
    )
    parser.add("name", metavar="NOM", help="le nom de l’exercice (pendule), ou son chemin")
    path = _destination(parser.parse_args(words).name)
    notebook = read(TEMPLATE)
    # Answers are kept under the questions' ids, which no other exercise must have.
    # An id is spelt like its question's variable, so both get the suffix.
    mark = secrets.token_hex(3)
    for cell in notebook.cells:
        cell.source = re.sub(r"\b(q\d)_modele\b", rf"\1_{mark}", cell.source)
    text = nbformat.writes(clean(notebook)) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        files.create(path, text.encode())
    except FileExistsError:
        raise MecaError(
            f"{path} existe déjà, et reste tel quel. Choisissez un autre nom."
        ) from None
    print(
        f"{path} est créé.",
        f"Pour le modifier : lancez « {_opening(path)} », ouvrez-le, puis cliquez sur Animer.",
        f"Avant de le distribuer : meca refresh {_quoted(path)}",
        sep="\n",
    )
    return 0


def _destination(given: str) -> Path:
    name = os.path.basename(given)
    stem = unicodedata.normalize("NFC", name).removesuffix(".ipynb")
    if not _NAME.fullmatch(stem) or _RESERVED.fullmatch(stem):
        raise MecaError(
            f"« {given} » ne peut pas nommer un exercice. Donnez au plus 80 lettres, chiffres, "
            "espaces ou tirets, comme pendule ou td3_grue."
        )
    shipped = {french.unaccented(file.stem) for file in working_folder.source().rglob("*.ipynb")}
    if french.unaccented(stem) in shipped:
        raise MecaError(f"{stem} est le nom d’un notebook du cours. Choisissez-en un autre.")
    course = Path(working_folder.DEFAULT_FOLDER)
    folder = course if name == given and course.is_dir() else Path(given).expanduser().parent
    return folder / f"{stem}.ipynb"


def _opening(path: Path) -> str:
    """The command that opens a folder in which `path` is."""
    usual = working_folder.student_folder().resolve()
    return "meca" if path.resolve().is_relative_to(usual) else f"meca {_quoted(path.parent)}"


def _quoted(path: Path) -> str:
    return f'"{path}"' if re.search(r"[\s'’]", str(path)) else str(path)
