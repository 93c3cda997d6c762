# coding: utf-8
"""Open the course, or run its tests, in a virtual environment that is made when needed.

    python3 start.py [options of meca]
    python3 start.py test [options of pytest]

Only the standard library is used, in a syntax that any Python reads, so that an old one gets as
far as saying that it is too old. There is no shebang line: older `py` launchers on Windows would
follow it to the Microsoft Store's stub.
"""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
WINDOWS = os.name == "nt"
OLDEST = (3, 11)
LONGEST_PATH = 259  # Windows' MAX_PATH, less the closing null
DEEPEST_FILE = 175  # room for a library's file under the environment; JupyterLab has one of 155

# What an installer prints, and what it means. The first match counts: pip may warn about the
# network, recover, and then fail for another reason.
FAILURES = [
    (
        r"Errno 28|os error (28|112)|WinError 112|No space left",
        "Le disque est plein. Libérez environ 1 Go",
    ),
    (
        r"enable-long-paths|Long Path|WinError 206|os error 206|name too long",
        "Un chemin dépasse la longueur permise. Placez le cours dans un dossier au chemin plus "
        "court (sous Windows, C:\\meca par exemple)",
    ),
    (
        r"Errno (13|30)\b|WinError (5|32)\b|os error (5|13|32)\b|Permission denied",
        "Un fichier est protégé ou déjà ouvert. Fermez meca s’il tourne encore, vérifiez que vous "
        "pouvez écrire dans ce dossier",
    ),
    (
        r"Failed (to build|building wheel)|metadata-generation-failed",
        "Une bibliothèque n’a pas pu être construite pour ce Python, peut-être trop récent. "
        "Supprimez le dossier {venv}, prenez une autre version de Python",
    ),
    (
        r"(?s)(Retrying \(Retry|Could not fetch URL).*No matching distribution"
        r"|Max retries exceeded|Read timed out|Connection broken|Failed to (fetch|download)",
        "Les bibliothèques n’ont pas pu être téléchargées. Vérifiez la connexion à Internet et le "
        "proxy",
    ),
]


def long_paths_allowed():
    """Tell whether this Windows has had its limit on paths lifted."""
    try:
        import winreg

        name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] == 1
    except (ImportError, OSError):
        return False


def fits(folder):
    """Tell whether the libraries' files can be written in an environment at this place."""
    length = len(folder.encode("utf-16-le", "surrogatepass")) // 2  # as Windows counts
    return not WINDOWS or length + 1 + DEEPEST_FILE <= LONGEST_PATH or long_paths_allowed()


def environment_folder(root):
    """.venv, or else a short folder of the user's own, one for each copy of the course."""
    usual = os.path.join(root, ".venv")
    if fits(usual):
        return usual
    name = hashlib.sha256(root.lower().encode("utf-8", "surrogatepass")).hexdigest()[:8]
    # Not under AppData, where the Store's Python has its writes sent to a longer, private path.
    short = os.path.join(os.path.expanduser("~"), ".meca", name)
    return short if fits(short) else usual


VENV = environment_folder(ROOT)
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if WINDOWS else ["bin", "python"]))
STAMP = os.path.join(VENV, "meca-installed")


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
    """Make the environment, unless it holds a recent Python that runs."""
    if not fits(VENV):
        sys.exit(
            "Erreur : le chemin de ce dossier est trop long pour Windows. Placez le cours dans un "
            "dossier au chemin plus court, C:\\meca par exemple, puis relancez la commande."
        )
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
    """The command that installs there. The environment has no pip if uv or Debian made it."""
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


def run_aloud(command):
    """Run a command in the course's folder, showing what it prints; give its status and that."""
    lines = []
    pipe = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=ROOT, **pipe) as process:
        for line in process.stdout:
            sys.stderr.buffer.write(line)
            sys.stderr.flush()
            lines.append(line.decode("ascii", "replace"))
    return process.returncode, "".join(lines)


def explain(output):
    """Say why an installation failed, naming only a cause that its output shows."""
    advice = "Si la cause n’y est pas claire, supprimez le dossier {venv}"
    advice = next((text for sign, text in FAILURES if re.search(sign, output)), advice)
    message = "Erreur : l’installation a échoué (voir ci-dessus). %s, puis relancez la commande."
    return message % advice.format(venv=VENV)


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
    status, output = run_aloud(installer() + ["--editable", target])
    if status != 0:
        sys.exit(explain(output))
    with open(STAMP, "w") as stream:
        stream.write(state + target)


def hand_over(arguments):
    """Give the terminal, and Ctrl+C with it, to the environment's Python."""
    command = [PYTHON, "-m"] + arguments
    # pip leaves meca itself uncompiled. Under this setting, every kernel would compile it again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not WINDOWS:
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
