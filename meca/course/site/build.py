"""Assemble the files of a site."""

import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

from meca import french
from meca.course.running import CELL_TIMEOUT
from meca.course.site import destination, downloads, libraries, runtime, sources
from meca.course.site.packs import STATIC, Files, digest, named, pack
from meca.course.site.pages import Pages
from meca.course.site.sources import HOME, Source
from meca.errors import MecaError, MecaWarning

_HERE = Path(__file__).parent
Say = Callable[[str], object]


def build(folder: Path | None, output: Path, say: Say = print) -> None:
    """Write the course, with the notebooks of `folder`, as a site in `output`."""
    notebooks = sources.notebooks(folder)
    for source in notebooks:
        source.notebook  # noqa: B018  # one that cannot be read is refused before any work
    destination.check(output)
    downloads.require_node()
    live = libraries.live_part()
    versions = libraries.versions(live)
    packs, rehearsals = _prepare(notebooks, live, versions, say)
    data = sources.course_files()
    for source in sorted(notebooks, key=lambda source: source.own):  # a teacher's files win
        needed = sources.needed_files(source, rehearsals[source]["read"])
        data |= needed
        if source.own:
            say(f"À vous : {source.name}" + (f", avec {french.listing(needed)}" if needed else ""))
    modules = runtime.modules(versions)
    for source in notebooks:
        _warn(source, rehearsals[source]["failed"], modules, data)
    packs["course"] = pack(data | {source.name: _bare(source) for source in notebooks})
    say("Écriture des pages…")
    site = _site(notebooks, rehearsals, packs)
    for name in data.keys() & {*site, destination.MANIFEST}:
        raise MecaError(f"Le fichier {name} porte le nom d’un fichier du site. Renommez-le.")
    destination.write(output, data | site)


def _prepare(
    notebooks: list[Source], live: Files, versions: dict[str, str], say: Say
) -> tuple[Files, dict[Source, dict[str, Any]]]:
    """The long steps, side by side: the packs of Python, and a run of each notebook."""
    version = digest(live | {"rehearsal": (_HERE / "rehearsal.py").read_bytes()})
    say("Préparation de Python et des notebooks. La première fois, comptez quelques minutes.")
    downloads.npm_package("pyodide")  # once, for all that follows
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        packs = {
            "libraries": pool.submit(runtime.wheels, versions),
            "python": pool.submit(runtime.python),
            "meca": pool.submit(runtime.package, live),
        }
        runs = {source: pool.submit(_rehearsed, source, version) for source in notebooks}
        steps = {"Python": packs["python"], "meca": packs["meca"]}
        steps |= {source.name: run for source, run in runs.items()}
        steps["Bibliothèques"] = packs["libraries"]
        for rank, (name, step) in enumerate(steps.items(), 1):
            step.result()
            say(f"  {rank}/{len(steps)} {name}")
    finally:
        pool.shutdown(cancel_futures=True)
    return (
        {name: made.result() for name, made in packs.items()},
        {source: json.loads(run.result()) for source, run in runs.items()},
    )


def _rehearsed(source: Source, version: str) -> bytes:
    def rehearse() -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            learnt = Path(folder, "rehearsal.json")
            command = [sys.executable, "-B", "-m", "meca.course.site.rehearsal"]
            command += [str(source.path), source.name, str(learnt)]
            cause = f"Python s’est arrêté en exécutant {source.path}."
            remedy = "Exécutez ce notebook dans JupyterLab, et corrigez-le."
            try:
                downloads.run(command, cause, remedy, timeout=CELL_TIMEOUT)
            except subprocess.TimeoutExpired:
                raise MecaError(
                    f"{source.path} calcule depuis {CELL_TIMEOUT} s : c’est trop pour un "
                    "navigateur. Allégez-le, ou sortez-le du dossier."
                ) from None
            return learnt.read_bytes()

    if source.own:  # it may read any file
        return rehearse()
    name = digest({source.name: source.path.read_bytes(), "version": version.encode()})
    return downloads.cached(f"notebook-{name}.json", rehearse)


def _warn(source: Source, failed: list[int], modules: set[str], data: Files) -> None:
    """Tell what will not work on a notebook's page."""
    folder = source.name.removesuffix(source.path.name)
    beside = (name.removeprefix(folder) for name in data if name.startswith(folder))
    own = {name.partition("/")[0].removesuffix(".py") for name in beside}
    remarks = []
    if missing := libraries.imported_by(source.code) - modules - own:
        remarks.append(
            f"il importe {french.listing(sorted(missing))}, que le site n’a pas. Les cellules qui "
            "s’en servent garderont leur résultat enregistré."
        )
    if failed:
        remarks.append(
            f"la cellule {failed[0] + 1} échoue, et sa page montrera l’erreur. Corrigez-la dans "
            "JupyterLab, puis relancez la commande."
        )
    for remark in remarks:
        warnings.warn(f"{source.name} : {remark}", MecaWarning, stacklevel=2)


def _bare(source: Source) -> bytes:
    """All that Python reads of a notebook."""
    cells = [{"cell_type": c.cell_type, "source": c.source} for c in source.notebook.cells]
    return json.dumps({"cells": cells}, ensure_ascii=False).encode()


def _site(notebooks: list[Source], rehearsals: dict[Source, dict[str, Any]], packs: Files) -> Files:
    """In the order in which to write them: no file comes before one that it names."""
    writer = Pages()
    widgets, icons = runtime.widgets()
    static: Files = {}
    assets = {}
    for name, content in (packs | {"widgets": widgets}).items():
        assets[name] = named(name, content)
        static[assets[name]] = content
    folders = {"scripts": writer.scripts(), "mathjax": runtime.mathjax(), "icons": icons}
    for name, files in folders.items():
        assets[name] = f"{STATIC}/{name}-{digest(files)}/"
        static |= {assets[name] + file: content for file, content in files.items()}

    course = {source.name for source in sources.notebooks(None)}
    added = [source for source in notebooks if source.name not in course]
    pages = {
        source.page: writer.page(source, rehearsals[source], assets, added * (source.page == HOME))
        for source in notebooks
    }
    copies = {source.name: f"{nbformat.writes(source.notebook)}\n".encode() for source in notebooks}
    all_pages = pack(pages)
    offline = {
        "pages": named("pages", all_pages),
        "files": [name for name in static if not name.startswith(assets["icons"])],
        "pictures": list(writer.pictures),
    }
    static |= writer.pictures | {named("pages", all_pages): all_pages}
    worker = b"\n".join(
        [
            f"const BUILD = {json.dumps(offline)};".encode(),
            folders["scripts"]["packs.js"].replace(b"export ", b""),
            (_HERE / "offline.js").read_bytes(),
        ]
    )
    return static | copies | pages | {"offline.js": worker}
