"""The `meca` command: open the course, and project, export or refresh its notebooks."""

import argparse
import difflib
import io
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from meca.course import working_folder
from meca.course.server import serve
from meca.course.working_folder import DEFAULT_FOLDER, WELCOME
from meca.errors import MecaError, MecaWarning
from meca.teaching.field.location import root_of

_OTHER_COMMANDS = """\
autres commandes (meca COMMANDE --help pour leurs options) :
  meca present NOTEBOOK       projeter un notebook, code caché, figures animées
  meca export [NOTEBOOK ...]  faire des sujets ou des corrigés à distribuer
  meca refresh [NOTEBOOK ...] réexécuter des notebooks et enregistrer leurs résultats
"""
_ARGPARSE_ERRORS = {
    r"unrecognized arguments: (.*)": r"argument inconnu : \1",
    r"the following arguments are required: (.*)": r"il manque \1",
    r"argument (\S+): expected one argument": r"\1 attend une valeur",
    r"argument (\S+): invalid int value: (.*)": r"\1 attend un nombre entier, et non \2",
    r"argument (\S+): invalid choice: (.*) \(choose from (.*)\)": r"\1 accepte \3, et non \2",
    r"argument (\S+): ignored explicit argument .*": r"\1 ne prend pas de valeur",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command; return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot take every character
    try:
        if words and words[0] in _COMMANDS:
            return _COMMANDS[words[0]](words[1:])
        return _open(words)
    except (MecaError, OSError) as error:
        _report(error)
        return 1
    except KeyboardInterrupt:
        print("Interrompu.", file=sys.stderr)
        return 130


def _open(words: list[str]) -> int:
    parser = _Parser(
        "meca",
        "Ouvre le cours de mécanique du solide dans JupyterLab. Les notebooks qui manquent\n"
        "dans le dossier de travail y sont copiés, et les autres mis à jour ; un fichier\n"
        "que vous avez modifié n’est jamais remplacé.",
        _OTHER_COMMANDS,
    )
    parser.add(
        "folder",
        nargs="?",
        metavar="DOSSIER",
        help=f"dossier de travail (par défaut {DEFAULT_FOLDER})",
    )
    parser.add_server_options()
    parser.add("--version", action="version", version=version("meca"), help="afficher la version")
    options = parser.parse_args(words)
    if options.folder:
        folder = Path(options.folder).expanduser()
        _refuse_slip(options.folder)
    else:
        folder = working_folder.student_folder()
    if not working_folder.is_source(folder):
        _update(folder)
    print(f"Votre travail est enregistré dans {folder.resolve()}")
    serve(
        folder,
        f"lab/tree/{WELCOME}",
        port=options.port,
        browser=not options.no_browser,
    )
    return 0


def _update(folder: Path) -> None:
    from meca.course.updates import update

    earlier = folder.resolve().with_name("notebooks")
    in_clone = folder.resolve().name == DEFAULT_FOLDER and working_folder.is_checkout(earlier)
    for line in update(folder, earlier=earlier if in_clone else None).lines(folder):
        print(line)


def _refuse_slip(name: str) -> None:
    """Do not make a working folder out of a mistyped command or of a notebook's name."""
    if name.endswith(".ipynb"):
        raise MecaError(f"{name} est un notebook. Donnez un dossier, ou lancez « meca » seul.")
    close = difflib.get_close_matches(name, _COMMANDS, n=1, cutoff=0.8)
    if close and name.isalpha() and not Path(name).exists():
        raise MecaError(
            f"« {name} » n’est pas une commande. Vouliez-vous « meca {close[0]} » ? "
            f"Pour créer un dossier de ce nom, écrivez « meca ./{name} »."
        )


def _present(words: list[str]) -> int:
    from meca.course.notebook import find_notebooks, read

    parser = _Parser("meca present", "Projette un notebook : code caché, figures animées.")
    parser.add("notebook", type=Path, metavar="NOTEBOOK", help="le fichier .ipynb à projeter")
    parser.add_server_options()
    options = parser.parse_args(words)
    if options.notebook.is_dir():
        raise MecaError(f"{options.notebook} est un dossier. Donnez l’un de ses fichiers .ipynb.")
    (path,) = find_notebooks([options.notebook])
    read(path)  # refuse here what Voilà would refuse with a blank page
    root = root_of(path)
    page = f"voila/render/{path.resolve().relative_to(root).as_posix()}"
    serve(root, page, port=options.port, browser=not options.no_browser)
    return 0


def _export(words: list[str]) -> int:
    from meca.course.handouts import destinations, export

    parser = _Parser(
        "meca export", "Fait de chaque notebook un sujet sans réponses, ou un corrigé."
    )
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
    targets = destinations(_chosen(options), options.output, ending, overwrite=options.force)

    def work(path: Path) -> str:
        export(path, targets[path], solutions=options.solutions, code=not options.no_code)
        return f"{path} → {targets[path]}"

    return _for_each(targets, work)


def _refresh(words: list[str]) -> int:
    from meca.course.notebook import find_notebooks
    from meca.course.refresh import refresh

    parser = _Parser(
        "meca refresh",
        "Réexécute des notebooks et y enregistre des résultats reproductibles.\n"
        "Un notebook dont une cellule échoue reste tel qu’il était.",
    )
    parser.add_notebooks()
    paths = find_notebooks(_chosen(parser.parse_args(words)))
    return _for_each(
        paths, lambda path: f"{path} : {'mis à jour' if refresh(path) else 'inchangé'}"
    )


_COMMANDS = {"present": _present, "export": _export, "refresh": _refresh}


def _chosen(options: argparse.Namespace) -> list[Path]:
    if options.notebooks:
        return options.notebooks
    folder = working_folder.default_folder()
    if not folder.is_dir():
        raise MecaError(
            "Il n’y a pas de cours ici. Nommez un notebook, ou lancez d’abord « meca »."
        )
    return [folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder]


def _for_each(paths: Iterable[Path], work: Callable[[Path], str]) -> int:
    """Treat every notebook, even if one fails."""
    status = 0
    for path in paths:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", MecaWarning)
            try:
                print(work(path), flush=True)
            except (MecaError, OSError) as error:
                _report(error)
                status = 1
        for warning in caught:
            print(f"Attention : {warning.message}", file=sys.stderr)
    return status


def _report(error: MecaError | OSError) -> None:
    message = str(error)
    if isinstance(error, OSError):
        message = (
            f"Impossible d’accéder à {error.filename or 'un fichier'} ({error.strerror}). "
            "Vérifiez le chemin, vos droits et la place sur le disque."
        )
    print(f"Erreur : {message}", file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    """argparse, speaking French."""

    def __init__(self, prog: str, description: str, epilog: str | None = None) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            add_help=False,
            allow_abbrev=False,
        )
        self.add = self.add_argument_group("arguments ").add_argument
        self.add("-h", "--help", action="help", help="afficher cette aide")

    def add_server_options(self) -> None:
        self.add("--no-browser", action="store_true", help="donner l’adresse sans l’ouvrir")
        self.add("--port", type=int, help="port du serveur (par défaut, le premier libre dès 8888)")

    def add_notebooks(self) -> None:
        self.add(
            "notebooks",
            nargs="*",
            type=Path,
            metavar="NOTEBOOK",
            help="fichiers .ipynb ou dossiers (par défaut, tout le cours)",
        )

    def format_help(self) -> str:
        return super().format_help().replace("usage: ", "usage : ", 1)

    def error(self, message: str) -> NoReturn:
        for english, french in _ARGPARSE_ERRORS.items():
            message = re.sub(english, french, message)
        self.exit(2, f"Erreur : {message}. Voyez « {self.prog} --help ».\n")
