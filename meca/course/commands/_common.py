"""What the commands share: a French parser, the notebooks to treat, and error reports."""

import argparse
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NoReturn

from meca.course import working_folder
from meca.errors import MecaError, MecaWarning

PATIENCE = 5  # seconds of silence, after which a command says where it stands
_ARGPARSE_ERRORS = {
    r"unrecognized arguments: (.*)": r"argument inconnu : \1",
    r"the following arguments are required: (.*)": r"il manque \1",
    r"argument (\S+): expected one argument": r"\1 attend une valeur",
    r"argument (\S+): invalid int value: (.*)": r"\1 attend un nombre entier, et non \2",
    r"argument (\S+): invalid choice: (.*) \(choose from (.*)\)": r"\1 accepte \3, et non \2",
    r"argument (\S+): ignored explicit argument .*": r"\1 ne prend pas de valeur",
}


class Parser(argparse.ArgumentParser):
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


def chosen(options: argparse.Namespace) -> list[Path]:
    if options.notebooks:
        return options.notebooks
    folder = working_folder.default_folder()
    if not folder.is_dir():
        raise MecaError(
            "Il n’y a pas de cours ici. Nommez un notebook, ou lancez d’abord « meca »."
        )
    return [folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder]


@contextmanager
def progress(stage: Callable[[], str]) -> Iterator[None]:
    """While the block runs, print its `stage` every few seconds."""
    start, done = time.monotonic(), threading.Event()

    def tell() -> None:
        while not done.wait(PATIENCE):
            print(f"… {stage()} ({time.monotonic() - start:.0f} s)", file=sys.stderr, flush=True)

    teller = threading.Thread(target=tell, daemon=True)
    teller.start()
    try:
        yield
    finally:
        done.set()
        teller.join()


def for_each(
    paths: Iterable[Path], work: Callable[[Path], str], stage: Callable[[], str] | None = None
) -> int:
    """Treat every notebook, even if one fails. A long wait shows its `stage`, or else its path."""
    status, listed = 0, list(paths)
    for rank, path in enumerate(listed, 1):
        place = f"{path} : en cours" + f", {rank} sur {len(listed)}" * (len(listed) > 1)
        with warnings.catch_warnings(record=True) as caught, progress(stage or partial(str, place)):
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", MecaWarning)
            try:
                print(work(path), flush=True)
            except (MecaError, OSError) as error:
                report(error)
                status = 1
        for warning in caught:
            print(f"Attention : {warning.message}", file=sys.stderr)
    return status


def report(error: MecaError | OSError) -> None:
    message = str(error)
    if isinstance(error, OSError):
        message = (
            f"Impossible d’accéder à {error.filename or 'un fichier'} ({error.strerror}). "
            "Vérifiez le chemin, vos droits et la place sur le disque."
        )
    print(f"Erreur : {message}", file=sys.stderr)
