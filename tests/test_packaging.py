"""The wheel, the declared libraries, and Binder's pins."""

import ast
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]


def dependencies(*extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    optional = (line for extra in extras for line in project["optional-dependencies"][extra])
    wanted = map(Requirement, [*project["dependencies"], *optional])
    return {canonicalize_name(one.name): one.specifier for one in wanted}


def files(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        name for name in names if not any(p[0] == "." or p == "__pycache__" for p in name.parts)
    }


def test_the_wheel_carries_the_course_and_hands_it_out(tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    for name in ("meca", "notebooks"):
        shutil.copytree(ROOT / name, project / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, project)
    checkpoint = project / "notebooks/exercices/.ipynb_checkpoints/a.ipynb"
    checkpoint.parent.mkdir(parents=True, exist_ok=True)
    checkpoint.touch()
    (project / "notebooks/mesure.csv").touch()

    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=project, check=True
    )
    with zipfile.ZipFile(next((project / "dist").glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if "checkpoints" in name]
        wheel.extractall(site)
    assert files(project / "meca") <= files(site / "meca")

    script = "from meca.course import updates as u; u.update(u.working_folder.student_folder())"
    subprocess.run([sys.executable, "-c", script], cwd=site, check=True)
    assert files(site / "cours-meca") == files(project / "notebooks")


def test_binder_pins_every_dependency_within_its_range():
    lines = (ROOT / "binder/requirements.txt").read_text().splitlines()
    pins = {
        canonicalize_name(line.split("==")[0]): line.split("==")[1]
        for line in lines
        if "==" in line
    }
    assert "." in lines
    for name, versions in dependencies().items():
        assert pins[name] in versions, name


def test_every_imported_library_is_declared_with_a_minimum():
    imported = set()
    for path in (ROOT / "meca").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    declared, providers = dependencies("tex"), packages_distributions()
    for module in imported - sys.stdlib_module_names - {"meca"}:
        assert declared.keys() & map(canonicalize_name, providers[module]), module
    for name, versions in declared.items():
        assert any(bound.operator == ">=" for bound in versions), name
