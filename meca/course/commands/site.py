"""`meca site`: write the course as a static site."""

from pathlib import Path

from meca.course.commands._common import Parser, for_each
from meca.course.site.build import build


def run(words: list[str]) -> int:
    parser = Parser(
        "meca site",
        "Fait du cours un site à publier : un lien suffit alors pour l’ouvrir, même sur un\n"
        "téléphone. La construction demande Node.js, et Internet la première fois.",
    )
    parser.add(
        "folder",
        nargs="?",
        type=Path,
        metavar="DOSSIER",
        help="un dossier dont les notebooks s’ajoutent au cours",
    )
    parser.add(
        "--output",
        type=Path,
        required=True,
        metavar="SITE",
        help="où écrire le site : un dossier nouveau, vide, ou écrit par cette commande",
    )
    options = parser.parse_args(words)

    def work(output: Path) -> str:
        folder = options.folder and options.folder.expanduser()
        build(folder, output, lambda line: print(line, flush=True))
        return (
            f"Le site est dans {output}. Déposez ce dossier chez un hébergeur de pages. Pour "
            f"l’essayer ici, lancez\n    python -m http.server --bind 127.0.0.1 --directory "
            f'"{output}"\npuis ouvrez http://127.0.0.1:8000/'
        )

    return for_each([options.output.expanduser()], work, lambda: "Site en construction")
