#!/usr/bin/env python3
# coding: utf-8
"""Open the course, or run its tests, in a virtual environment that is made when needed.

    python3 start.py [options of meca]
    python3 start.py test [options of pytest]

Only the standard library is used, in a syntax that any Python reads, so that an old one gets as
far as saying that it is too old.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(ROOT, ".venv")
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"]))
STAMP = os.path.join(VENV, "meca-installed")
OLDEST = (3, 11)


def say(message):
    sys.stderr.write(message + "\n")
    sys.stderr.flush()


def works(*command):
    """Tell whether a command runs and succeeds, hiding what it prints."""
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment():
    """Make .venv, unless it holds a recent Python that runs."""
    check = "import sys; sys.exit(sys.version_info < %r or sys.prefix == sys.base_prefix)"
    if works(PYTHON, "-c", check % (OLDEST,)):
        return
    say("Création de l’environnement Python dans " + VENV)
    if not works(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV):
        sys.exit(
            "Erreur : impossible de créer cet environnement. "
            "Placez le cours dans un dossier où vous avez le droit d’écrire."
        )


def installer():
    """The command that installs into .venv, which has no pip if uv or Debian's Python made it."""
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check"]
    if works(PYTHON, "-m", "pip", "--version") or works(PYTHON, "-m", "ensurepip"):
        return pip
    if works(sys.executable, "-m", "pip", "--python", PYTHON, "--version"):
        return [sys.executable, "-m", "pip", "--python", PYTHON] + pip[3:]
    if shutil.which("uv"):
        return ["uv", "pip", "install", "--python", PYTHON]
    sys.exit(
        "Erreur : pip est introuvable. Installez-le (sous Debian ou Ubuntu : "
        "sudo apt install python3-venv), puis relancez la commande."
    )


def install(target):
    """Install `target`, unless that was done, to the end, for this pyproject.toml in this place."""
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as stream:
        state = hashlib.sha256(stream.read() + os.fsencode(ROOT)).hexdigest()
    if os.path.exists(STAMP):
        with open(STAMP) as stream:
            if stream.read() in (state + target, state + ".[test]"):
                return
        os.remove(STAMP)
    say("Installation de meca et de ses bibliothèques : quelques minutes, la première fois…")
    if subprocess.call(installer() + ["--editable", target], cwd=ROOT) != 0:
        sys.exit(
            "Erreur : l’installation a échoué (voir ci-dessus). Vérifiez la connexion à Internet, "
            "puis relancez la commande. Si l’erreur persiste, supprimez le dossier .venv."
        )
    with open(STAMP, "w") as stream:
        stream.write(state + target)


def hand_over(arguments):
    """Give the terminal, and Ctrl+C with it, to the environment's Python."""
    command = [PYTHON, "-m"] + arguments
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call(command)


def main(arguments):
    if sys.version_info < OLDEST:
        sys.exit(
            "Erreur : meca demande Python %d.%d ou plus récent, et celui-ci est Python %d.%d. "
            "Installez-en un depuis https://www.python.org/downloads/, puis relancez la commande."
            % (OLDEST + tuple(sys.version_info[:2]))
        )
    testing = arguments[:1] == ["test"]
    try:
        make_environment()
        install(".[test]" if testing else ".")
    except KeyboardInterrupt:
        sys.exit("Installation interrompue. Relancez la commande pour la reprendre.")
    if testing:
        os.chdir(ROOT)
        return hand_over(["pytest", "-n", "auto", "--maxprocesses", "4"] + arguments[1:])
    return hand_over(["meca"] + arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
