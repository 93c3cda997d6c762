"""The `meca` command: open the course, or run one of `meca.course.commands`."""

import difflib
import importlib
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from meca.course import workers, working_folder
from meca.course.commands._common import Parser, report
from meca.course.server import serve
from meca.course.working_folder import DEFAULT_FOLDER, WELCOME
from meca.errors import MecaError

_COMMANDS = {
    "present": ("NOTEBOOK", "projeter un notebook, en page ou en diapositives"),
    "export": ("[NOTEBOOK ...]", "faire des sujets ou des corrigés à distribuer"),
    "draws": ("COMPÉTENCE", "imprimer un exercice d’entraînement par élève"),
    "results": ("DOSSIER", "faire le bilan des réponses d’une classe"),
    "site": ("[DOSSIER]", "faire du cours un site, qui s’ouvre sans rien installer"),
    "new": ("NOM", "créer votre propre exercice"),
    "refresh": ("[NOTEBOOK ...]", "réexécuter des notebooks et enregistrer leurs résultats"),
}
_WORKERS = {
    "export": "watcher",
    "refresh": "watcher",
    "draws": "paper.draws",
    "results": "results.worker",
}
_OTHER_COMMANDS = "autres commandes (meca COMMANDE --help pour leurs options) :\n" + "".join(
    f"  {f'meca {name} {takes}':<28}{does}\n" for name, (takes, does) in _COMMANDS.items()
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command; return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot take every character
    try:
        if words and words[0] in _COMMANDS:
            if module := _WORKERS.get(words[0]):
                workers.prepare(f"meca.course.{module}")  # while the command's own imports go on
            return importlib.import_module(f"meca.course.commands.{words[0]}").run(words[1:])
        return _open(words)
    except (MecaError, OSError) as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        print("Interrompu.", file=sys.stderr)
        return 130


def _open(words: list[str]) -> int:
    parser = Parser(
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

    for line in update(folder).lines(folder):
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
