"""Stock JupyterLite with the course in it, on the same Pyodide and the same wheels as the site."""

import hashlib
import json
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata

from meca.course.site import downloads, libraries

# What JupyterLite's kernel loads from Pyodide's own host, which the benchmark does without.
KERNEL_NEEDS = {"micropip": "0.11.0"}
KERNEL_NEEDS |= {name: metadata.version(name) for name in ("jedi", "parso", "matplotlib-inline")}
SETTINGS = {
    "exposeAppInBrowser": True,
    "disabledExtensions": ["meca"],
    "settingsOverrides": {"@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"}},
}


def _meca():
    about = {
        "METADATA": "Metadata-Version: 2.1\nName: meca\nVersion: 0\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    return libraries.live_part() | {f"meca-0.dist-info/{n}": text for n, text in about.items()}


def _add(folder, name, version, files, depends):
    """Write a wheel, and return its entry in Pyodide's list of packages."""
    path = folder / f"{name.replace('-', '_')}-{version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file, content in files.items():
            archive.writestr(file, content)
    modules = {file.split("/")[0].removesuffix(".py") for file in files}
    return {
        "name": name,
        "version": version,
        "file_name": path.name,
        "install_dir": "site",
        "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
        "package_type": "package",
        "imports": sorted(filter(str.isidentifier, modules)),
        "depends": depends,
        "unvendored_tests": False,
    }


def build(notebooks, work, output):
    folder = work / "static" / "pyodide"
    folder.mkdir(parents=True)
    for name, content in downloads.npm_package("pyodide").items():
        (folder / name).write_bytes(content)
    versions = libraries.versions(libraries.live_part())
    depends = {
        "ipython": [*libraries.required(["ipython"]), "matplotlib-inline"],
        "jedi": ["parso"],
    }
    depends["ipython"].remove("ipython")
    packages = {"meca": _add(folder, "meca", "0", _meca(), list(versions))}
    for name, version in (versions | KERNEL_NEEDS).items():
        files = downloads.wheel(name, version)
        packages[name] = _add(folder, name, version, files, depends.get(name, []))
    lock = folder / "pyodide-lock.json"
    lock.write_text(json.dumps(json.loads(lock.read_text()) | {"packages": packages}))
    (work / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": SETTINGS}))
    hidden = shutil.ignore_patterns(".*")  # JupyterLite refuses them
    contents = shutil.copytree(notebooks, work / "course", ignore=hidden)
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--no-sourcemaps"]
    command += ["--contents", contents, "--output-dir", output, "--apps", "lab"]
    subprocess.run(command, cwd=work, check=True, capture_output=True)
