"""What a site takes from npm and PyPI, and the cache that spares a second download."""

import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from platformdirs import user_cache_path

from meca import files
from meca.course.site.packs import Files
from meca.errors import MecaError

NPM = {"pyodide": "314.0.8", "@jupyter-widgets/html-manager": "1.0.15"}
NPM |= {"marked": "18.4.5", "requirejs": "2.3.8"}
# The Python inside that Pyodide, and the wheels that it loads.
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
_OLDEST_NODE = 18
_NETWORK = "Vérifiez la connexion à Internet, puis relancez la commande."


def cached(name: str, make: Callable[[], bytes]) -> bytes:
    """The content kept under `name`, which says all that it depends on; made if need be."""
    path = user_cache_path("meca", appauthor=False) / "site" / name
    if not path.is_file():
        content = make()
        path.parent.mkdir(parents=True, exist_ok=True)
        files.write(path, content)
    return path.read_bytes()


def require_node() -> None:
    """Guard: Node.js and npm are installed, and recent enough."""
    advice = (
        f"Installez Node.js {_OLDEST_NODE} ou plus récent, avec npm (https://nodejs.org), puis "
        "relancez la commande dans un nouveau terminal."
    )
    if not (shutil.which("node") and shutil.which("npm")):
        raise MecaError(f"Construire le site demande Node.js, qui est introuvable. {advice}")
    version = run(["node", "--version"], "Node.js ne démarre pas.", advice).strip()
    if int(version.lstrip("v").partition(".")[0]) < _OLDEST_NODE:
        raise MecaError(f"Node.js {version} est trop ancien pour construire le site. {advice}")


def run(
    command: Sequence[str | Path],
    cause: str,
    remedy: str,
    cwd: str | None = None,
    timeout: float | None = None,
) -> str:
    """What a program prints. If it fails, an error that ends with its last words."""
    program, *words = map(str, command)
    done = subprocess.run(
        [shutil.which(program) or program, *words],
        cwd=cwd,
        timeout=timeout,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise MecaError(f"{cause} {remedy}\n{done.stderr.strip()[-1500:]}")
    return done.stdout


def npm_package(name: str) -> Files:
    """The files of a package. It is not installed, and none of its scripts is run."""
    wanted = f"{name}@{NPM[name]}"

    def download(folder: str) -> None:
        cause = f"npm n’a pas pu télécharger {wanted}."
        run(["npm", "pack", "--ignore-scripts", wanted], cause, _NETWORK, cwd=folder)

    with tarfile.open(fileobj=_downloaded(f"{wanted.replace('/', '-')}.tgz", download)) as archive:
        streams = ((member.name, archive.extractfile(member)) for member in archive)
        return {path.partition("/")[2]: stream.read() for path, stream in streams if stream}


def wheel(name: str, version: str) -> Files:
    """The files of a library's wheel for the browser."""

    def download(folder: str) -> None:
        command = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
        command += ["--disable-pip-version-check", "--python-version", PYTHON]
        command += ["--platform", PLATFORM, "--dest", folder, f"{name}=={version}"]
        run(command, f"pip n’a pas pu télécharger {name} {version}.", _NETWORK)

    with zipfile.ZipFile(_downloaded(f"{name}-{version}-{PLATFORM}.whl", download)) as archive:
        return {path: archive.read(path) for path in archive.namelist() if path[-1] != "/"}


def _downloaded(name: str, download: Callable[[str], None]) -> io.BytesIO:
    def fetch() -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            download(folder)
            return next(Path(folder).iterdir()).read_bytes()

    return io.BytesIO(cached(name, fetch))
