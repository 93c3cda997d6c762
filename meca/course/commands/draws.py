"""`meca draws`: print a practice exercise for each student, and the key."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from meca.course.commands._common import Parser, for_each
from meca.course.commands.export import add_sheet_options
from meca.course.paper import draws, formats
from meca.errors import MecaError
from meca.practice.draws import LEVELS, SKILLS

_SUFFIXES = (".txt", ".csv", ".tsv", ".xls", ".xlsx", ".ods")


def run(words: list[str]) -> int:
    parser = Parser(
        "meca draws",
        "Tire un exercice d’entraînement par élève, et écrit les sujets et leur corrigé.",
        "compétences :" + "".join(f"\n  {k}  {skill.title}" for k, skill in SKILLS.items()),
    )
    parser.add(
        "skill",
        metavar="COMPÉTENCE",
        help="son chiffre, un mot de son titre, ou le numéro du premier exercice (230417)",
    )
    parser.add("--level", type=int, choices=LEVELS, help="le niveau (par défaut, 1)")
    parser.add("--count", type=int, metavar="NOMBRE", help="le nombre d’élèves")
    parser.add(
        "--names",
        nargs="+",
        metavar="NOM",
        help="les noms des élèves, ou leur liste, un par ligne (texte, CSV ou classeur)",
    )
    add_sheet_options(parser, notebook=False)
    options = parser.parse_args(words)
    first = draws.first_number(options.skill, options.level)
    names = _names(options.names or [])
    count = len(names) if options.count is None else options.count
    if not 1 <= count <= draws.MOST or len(names) not in (0, count):
        raise MecaError(
            f"Donnez soit le nombre d’élèves, de 1 à {draws.MOST} (--count 24), "
            "soit leur liste (--names classe.csv)."
        )
    sheet, key = (
        options.output / f"tirages_{first}_{kind}.{options.format}" for kind in ("sujet", "corrige")
    )
    formats.check_folder(options.output)
    for target in (sheet, key):
        formats.check(target, overwrite=options.force)
    series = draws.series(first, count)
    print(f"{draws.title(series[0])} : n° {series[0].number} à {series[-1].number}.", flush=True)
    different = len(set(map(draws.exercise, series)))
    if different < count:
        print(
            f"Attention : il n’y a que {different} exercices différents pour {count} élèves. "
            "Un niveau plus élevé en offre davantage.",
            file=sys.stderr,
        )

    stages = ["préparation des exercices"]

    def work(_: Path) -> str:
        parts = draws.derived(series, lambda done: stages.append(f"exercice {done} sur {count}"))
        stages.append("mise en page des sujets et du corrigé")
        pages = [(draws.key(parts, names), key, "Corrigé")]
        pages.append((draws.sheets(parts, names), sheet, "Sujet"))
        with ThreadPoolExecutor(2) as pool:  # two browsers print side by side
            for saving in [pool.submit(formats.save, *page, page[1].stem) for page in pages]:
                saving.result()
        return f"Sujet → {sheet}\nCorrigé → {key}"

    return for_each([options.output], work, lambda: stages[-1])


def _names(given: list[str]) -> list[str]:
    """A single word that ends like a file's name is one, even if it is missing."""
    path = Path(given[0]) if len(given) == 1 else None
    if not path or not (path.exists() or path.suffix.lower() in _SUFFIXES):
        return given
    names = draws.read_names(path)
    print(f"Noms lus dans {path} :")
    for rank, name in enumerate(names, 1):
        print(f"{rank:>4}  {name}")
    return names
