"""start.py, on a stand-in project that a real pip installs in a real environment, offline."""

import ast
import importlib.metadata
import importlib.util
import ntpath
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

START = Path(__file__).resolve().parents[1] / "start.py"
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """\
import os, zipfile

def build_editable(folder, config_settings=None, metadata_directory=None):
    assert not os.path.exists("broken")
    echo = "import sys; print(__file__[-9:], sys.prefix, sys.argv[1:]); sys.exit(7)"
    files = {
        "meca.py": echo,
        "pytest.py": echo,
        "fake-1.dist-info/METADATA": "Metadata-Version: 2.1\\nName: fake\\nVersion: 1\\n",
        "fake-1.dist-info/WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n",
    }
    record = "fake-1.dist-info/RECORD"
    files[record] = "".join(name + ",,\\n" for name in [*files, record])
    with zipfile.ZipFile(os.path.join(folder, "fake-1-py3-none-any.whl"), "w") as wheel:
        for name, text in files.items():
            wheel.writestr(name, text)
    return "fake-1-py3-none-any.whl"
"""


@pytest.fixture
def start():
    spec = importlib.util.spec_from_file_location("start", START)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.slow
def test_it_installs_when_needed_and_only_then(tmp_path):
    root = tmp_path / "mon cours"
    root.mkdir()
    shutil.copy(START, root)
    (root / "pyproject.toml").write_text(PYPROJECT)
    (root / "backend.py").write_text(BACKEND)
    (root / ".venv").mkdir()  # as an interruption leaves it

    def run(*arguments):
        command = [sys.executable, root / "start.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, "Installation de meca" in done.stderr, done.stdout

    status, installed, output = run("--port", "9000")
    assert (status, installed) == (7, True)
    assert f"meca.py {root / '.venv'} ['--port', '9000']" in output
    assert run()[:2] == (7, False)

    status, installed, output = run("test", "-k", "a or b")
    assert (status, installed) == (7, True)
    assert (
        f"pytest.py {root / '.venv'} ['-n', 'auto', '--maxprocesses', '4', '-k', 'a or b']"
        in output
    )
    assert run("test")[:2] == run()[:2] == (7, False)

    (root / "pyproject.toml").write_text(PYPROJECT + "# changed\n")
    (root / "broken").touch()
    assert run()[:2] == (1, True)
    (root / "pyproject.toml").write_text(PYPROJECT)  # the failure is remembered all the same
    (root / "broken").unlink()
    assert run()[:2] == (7, True)


def test_an_old_python_is_told_so(start, monkeypatch):
    tree = ast.parse(START.read_text(encoding="utf-8"), feature_version=(3, 5))
    assert not any(isinstance(node, ast.JoinedStr | ast.AnnAssign) for node in ast.walk(tree))
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11.*Python 3\.8"):
        patch.setattr(sys, "version_info", (3, 8, 10))
        start.main([])


def test_an_environment_without_pip_borrows_an_installer(start, monkeypatch):
    monkeypatch.setattr(start, "works", lambda *command: "--python" in command)
    assert start.installer()[:5] == [sys.executable, "-m", "pip", "--python", start.PYTHON]
    monkeypatch.setattr(start, "works", lambda *command: False)
    monkeypatch.setattr(shutil, "which", lambda name: name)
    assert start.installer() == ["uv", "pip", "install", "--python", start.PYTHON]
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(SystemExit, match="python3-venv"):
        start.installer()


def test_an_environment_that_cannot_be_made_is_explained(start, monkeypatch):
    monkeypatch.setattr(start, "works", lambda *command: False)
    with pytest.raises(SystemExit, match="droit d’écrire"):
        start.make_environment()


def test_there_is_no_shebang_for_the_windows_launcher_to_follow():
    assert not START.read_bytes().lstrip(b"\xef\xbb\xbf").startswith(b"#!")


@pytest.fixture
def windows(start, monkeypatch):
    """start.py with Windows' paths, and a registry whose `lifted` is LongPathsEnabled."""
    registry = SimpleNamespace(HKEY_LOCAL_MACHINE=0, OpenKey=lambda *_: nullcontext(), lifted=0)
    registry.QueryValueEx = lambda key, name: ({"LongPathsEnabled": registry.lifted}[name], 4)
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setenv("USERPROFILE", r"C:\Users\Élève")
    monkeypatch.setattr(start, "os", SimpleNamespace(path=ntpath))
    monkeypatch.setattr(start, "WINDOWS", True)
    return registry


def test_a_deep_folder_gets_its_environment_in_a_short_one(start, windows):
    assert start.environment_folder(r"C:\meca") == r"C:\meca\.venv"
    deep = ["C:\\" + "d" * length for length in range(95, 200)]
    folders = set(map(start.environment_folder, deep))
    assert len(folders) == len(deep)
    assert set(map(ntpath.dirname, folders)) == {r"C:\Users\Élève\.meca"}
    assert start.environment_folder(deep[0].upper()) == start.environment_folder(deep[0])
    windows.lifted = 1
    assert start.environment_folder(deep[0]) == deep[0] + r"\.venv"


def test_with_no_short_folder_nothing_is_installed(start, windows, monkeypatch):
    monkeypatch.setenv("USERPROFILE", "C:\\" + "u" * 100)
    monkeypatch.setattr(start, "VENV", start.environment_folder("C:\\" + "d" * 100))
    monkeypatch.setattr(start, "works", lambda *command: pytest.fail("too late"))
    with pytest.raises(SystemExit, match="trop long pour Windows"):
        start.main([])


@pytest.mark.slow
def test_the_room_left_holds_every_installed_file(start):
    names = (str(name) for one in importlib.metadata.distributions() for name in one.files or [])
    assert 100 < len("Lib/site-packages/") + max(map(len, names)) <= start.DEEPEST_FILE


RETRY = "WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError'\n"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (RETRY + "ERROR: No matching distribution found for hatchling", "Internet"),
        ("error: Failed to fetch: `https://example.org/simple/lark/`", "Internet"),
        (RETRY + "HINT: this system does not have Windows Long Path support", "plus court"),
        ("OSError: [WinError 206] Nom de fichier ou extension trop long", "plus court"),
        (RETRY + "OSError: [Errno 28] No space left on device", "disque est plein"),
        ("OSError: [WinError 32] Le processus ne peut pas", "déjà ouvert"),
        ("ERROR: Failed building wheel for scipy", "autre version de Python"),
        ("ERROR: No matching distribution found for scipy", "supprimez le dossier"),
        (RETRY + "ERROR: something else", "supprimez le dossier"),
    ],
)
def test_a_failure_is_given_the_cause_that_it_shows(start, tmp_path, monkeypatch, output, cause):
    monkeypatch.setattr(start, "STAMP", str(tmp_path / "stamp"))
    failing = [sys.executable, "-c", f"raise SystemExit({output!a})"]
    monkeypatch.setattr(start, "installer", lambda: failing)
    with pytest.raises(SystemExit, match=cause) as stop:
        start.install(".")
    assert ("Internet" in str(stop.value)) == (cause == "Internet")
