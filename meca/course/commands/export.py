"""`meca export`: make handouts."""

from pathlib import Path

from meca.course.commands._common import Parser, chosen, for_each
from meca.course.handouts import destinations, export


def run(words: list[str]) -> int:

    parser = Parser("meca export", "Fait de chaque notebook un sujet sans réponses, ou un corrigé.")
    parser.add_notebooks()
    parser.add("--solutions", action="store_true", help="faire le corrigé plutôt que le sujet")
    parser.add(
        "--format",
        choices=["html", "ipynb"],
        default="html",
        help="une page à imprimer, lisible sans réseau (par défaut), ou un notebook",
    )
    parser.add("--no-code", action="store_true", help="ne garder du code que ses résultats")
    parser.add(
        "--output",
        type=Path,
        default=Path("fiches"),
        metavar="DOSSIER",
        help="où écrire les fiches (par défaut, fiches)",
    )
    parser.add("--force", action="store_true", help="remplacer les fiches qui existent déjà")
    options = parser.parse_args(words)
    ending = f"_{'corrige' if options.solutions else 'sujet'}.{options.format}"
    targets = destinations(chosen(options), options.output, ending, overwrite=options.force)

    def work(path: Path) -> str:
        export(path, targets[path], solutions=options.solutions, code=not options.no_code)
        return f"{path} → {targets[path]}"

    return for_each(targets, work)
