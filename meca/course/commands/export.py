"""`meca export`: make handouts."""

from pathlib import Path

from meca.course.commands._common import Parser, chosen, for_each
from meca.course.handouts import destinations, export
from meca.course.paper.formats import PRINTED


def run(words: list[str]) -> int:
    parser = Parser("meca export", "Fait de chaque notebook un sujet sans réponses, ou un corrigé.")
    parser.add_notebooks()
    parser.add("--solutions", action="store_true", help="faire le corrigé plutôt que le sujet")
    add_sheet_options(parser, notebook=True)
    parser.add(
        "--code", action="store_true", default=None, help="imprimer aussi le code non replié"
    )
    parser.add(
        "--no-code",
        action="store_false",
        dest="code",
        help="ne garder du code que ses résultats (par défaut, sauf dans un notebook)",
    )
    parser.add("--room", action="store_true", help="laisser un cadre pour chaque réponse")
    options = parser.parse_args(words)
    ending = f"_{'corrige' if options.solutions else 'sujet'}.{options.format}"
    targets = destinations(chosen(options), options.output, ending, overwrite=options.force)
    code = options.format == "ipynb" if options.code is None else options.code

    def work(path: Path) -> str:
        export(path, targets[path], solutions=options.solutions, code=code, room=options.room)
        return f"{path} → {targets[path]}"

    return for_each(targets, work)


def add_sheet_options(parser: Parser, *, notebook: bool) -> None:
    """The format and the place of what a command prints."""
    parser.add(
        "--format",
        choices=[*PRINTED, "ipynb"] if notebook else PRINTED,
        default="html",
        help="une page à imprimer, lisible sans réseau (par défaut) ; un PDF ; une source LaTeX"
        + " ; un notebook" * notebook,
    )
    parser.add(
        "--output",
        type=Path,
        default=Path("fiches"),
        metavar="DOSSIER",
        help="où écrire les fiches (par défaut, fiches)",
    )
    parser.add("--force", action="store_true", help="remplacer les fiches qui existent déjà")
