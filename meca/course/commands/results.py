"""`meca results`: tell how a class did, from the answer files that it handed in."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from meca import files
from meca.course.commands._common import Parser, progress
from meca.course.paper import formats
from meca.course.results.files import Copy, Note, read_all
from meca.course.results.marking import mark
from meca.course.results.notebooks import Shelf
from meca.course.results.page import page
from meca.course.results.report import Report, shown
from meca.course.results.spreadsheet import workbook
from meca.course.results.students import gather
from meca.errors import MecaError


def run(words: list[str]) -> int:
    parser = Parser(
        "meca results",
        "Fait le bilan d’une classe, en une page et un classeur : qui a fait quoi, la réussite\n"
        "de chaque question, les erreurs les plus fréquentes. Les réponses sont jugées de\n"
        "nouveau, et rien de ce qui a été rendu n’est exécuté.",
        "Le nom d’un élève est celui qu’il a écrit avant de télécharger ses réponses, ou à\n"
        "défaut celui de son sous-dossier ou de son fichier.",
    )
    parser.add("folder", type=Path, metavar="DOSSIER", help="les fichiers rendus, ou leur .zip")
    for flag, kind, takes, does in (
        ("--notebook", Path, "NOTEBOOK", "vos exercices, s’ils sont hors du dossier de travail"),
        ("--only", str, "MOT", "ne garder que les sujets dont le nom de fichier contient ce mot"),
    ):
        parser.add(
            flag, type=kind, nargs="+", action="extend", default=[], metavar=takes, help=does
        )
    where = "où écrire le bilan (par défaut, ici)"
    parser.add("--output", type=Path, default=Path(), metavar="DOSSIER", help=where)
    parser.add("--force", action="store_true", help="remplacer le bilan qui existe déjà")
    options = parser.parse_args(words)

    folder = options.folder.expanduser()
    name = folder.resolve().name if folder.is_dir() else folder.stem
    targets = [options.output / f"bilan_{name}.{ending}" for ending in ("html", "xlsx")]
    _check(targets, options.force)
    stages = ["lecture des fichiers"]
    with progress(lambda: stages[-1]):
        report = _report(name, folder, options, targets, stages.append)
        stages.append("mise en page du bilan")
        contents = [page(report).encode(), workbook(report)]
    _check(targets, options.force)
    options.output.mkdir(parents=True, exist_ok=True)
    for target, content in zip(targets, contents, strict=True):
        try:
            files.write(target, content)
        except PermissionError:
            raise MecaError(
                f"Impossible d’écrire {target}. Fermez-le s’il est ouvert, ou changez --output."
            ) from None
    count = report.counted
    print(f"Bilan de {count} élève{'s' * (count > 1)} : {targets[0]} et {targets[1]}")
    return 0


def _check(targets: list[Path], force: bool) -> None:
    for target in targets:
        formats.check_folder(target.parent)
        formats.check(target, overwrite=force)


def _report(
    name: str, folder: Path, options: Namespace, targets: list[Path], tell: Callable[[str], None]
) -> Report:
    only = options.only
    shelf, ours = Shelf(folder, options.notebook), {target.name for target in targets}
    found = list(read_all(folder))
    students, assumed = gather([item for item in found if isinstance(item, Copy)])
    notes = [item for item in found if isinstance(item, Note) and item.subject not in ours]
    _warn(notes + assumed)
    if not students:
        raise MecaError(
            f"{folder} ne contient aucun fichier de réponses. Chaque élève obtient le sien avec "
            "« Télécharger mes réponses », en bas d’un notebook."
        )
    sheets, remarks = mark(students, shelf, only, tell)
    remarks = list(dict.fromkeys(remarks))
    _warn(remarks)
    if only and not sheets:
        raise MecaError(
            f"Aucune réponse jugée ne correspond à « {' '.join(only)} ». Donnez à --only un "
            "morceau du nom d’un notebook, comme drone, ou un numéro d’exercice."
        )
    return Report(name, students, sheets, notes + assumed + remarks)


def _warn(notes: list[Note]) -> None:
    for subject, text in notes:
        print(f"Attention : {shown(subject)} : {shown(text)}", file=sys.stderr, flush=True)
