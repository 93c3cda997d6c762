"""The packs that make a browser run meca: Python, the libraries, and the widgets' scripts."""

import io
import json
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib import resources
from pathlib import Path

from meca.course.site import libraries
from meca.course.site.downloads import NPM, cached, npm_package, run, wheel
from meca.course.site.packs import Files, digest, pack

_HERE = Path(__file__).parent
_MANAGER = "@jupyter-widgets/html-manager"
# Their docstrings are a third of their weight, and they run without them.
_UNDOCUMENTED = ("sympy/", "networkx/", "mpmath/", "numpy/", "prompt_toolkit/")


def python() -> bytes:
    """Pyodide, with its standard library as bytecode."""

    def make() -> bytes:
        pyodide = npm_package("pyodide")
        with zipfile.ZipFile(io.BytesIO(pyodide["python_stdlib.zip"])) as archive:
            sources = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
        with zipfile.ZipFile(library := io.BytesIO(), "w") as archive:  # the pack compresses it
            for name, content in sorted(_compiled(sources).items()):
                archive.writestr(zipfile.ZipInfo(name), content)
        lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}
        files = {f"pyodide{end}": pyodide[f"pyodide{end}"] for end in (".mjs", ".asm.mjs")}
        files |= {"wasm": pyodide["pyodide.asm.wasm"], "stdlib": library.getvalue()}
        return pack(files | {"lock": json.dumps(lock).encode()})

    return cached(_key("python", {}), make)


def wheels(versions: dict[str, str]) -> bytes:
    """The libraries, laid out as in site-packages."""

    def make() -> bytes:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(wheel, versions, versions.values()))
        whole = {name: content for files in found for name, content in files.items()}
        read = {name: whole[name] for name in whole if not libraries.UNREAD.match(name)}
        large = {name: read.pop(name) for name in list(read) if name.startswith(_UNDOCUMENTED)}
        return pack(_compiled(large, optimize=2) | _compiled(read))

    facts = json.dumps([versions, libraries.UNREAD.pattern]).encode()
    return cached(_key("libraries", {"versions": facts}), make)


def package(live: Files) -> bytes:
    """meca itself, which changes more often than the libraries do."""
    return cached(_key("meca", live), lambda: pack(_compiled(live)))


def widgets() -> tuple[bytes, Files]:
    """A pack of Jupyter's widget manager, anywidget and a Markdown parser; and their icons."""
    manager, marked = npm_package(_MANAGER), npm_package("marked")
    anywidget = (resources.files("anywidget") / "nbextension" / "index.js").read_bytes()
    scripts = [
        npm_package("requirejs")["require.js"],
        manager["dist/libembed-amd.js"],
        b'((define) => {\n%s\n})(define.bind(null, "anywidget"))' % anywidget,
    ]
    files = {"widgets.js": b"\n;\n".join(scripts), "marked.js": marked["lib/marked.esm.js"]}
    icons = {Path(name).name: manager[name] for name in manager if name.endswith(".woff2")}
    return pack(files), icons


def mathjax() -> Files:
    """The script that typesets as JupyterLab does, and its fonts."""
    folder = resources.files("mathjax") / "static" / "mathjax" / "es5"
    fonts = "output/chtml/fonts/woff-v2"
    names = ["tex-chtml-full.js", *(f"{fonts}/{font.name}" for font in (folder / fonts).iterdir())]
    return {name: (folder / name).read_bytes() for name in names}


def _key(name: str, inputs: Files) -> str:
    recipe = {file: (_HERE / file).read_bytes() for file in ("runtime.py", "compile.mjs")}
    return f"{name}-{NPM['pyodide']}-{digest(inputs | recipe)}.pack"


def _compiled(files: Files, optimize: int = 0) -> Files:
    """The same files, with each module's bytecode in place of its source."""
    sources = {f"sources/{name}": files[name] for name in files if name.endswith(".py")}
    pyodide = {f"pyodide/{name}": content for name, content in npm_package("pyodide").items()}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (sources | pyodide).items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        cause = "Node.js n’a pas pu préparer Python pour le navigateur."
        run(["node", _HERE / "compile.mjs", folder, str(optimize)], cause, "Mettez-le à jour.")
        made = {f"{name}c": Path(folder, f"{name}c").read_bytes() for name in sources}
    others = {name: files[name] for name in files if not name.endswith(".py")}
    return others | {name.removeprefix("sources/"): made[name] for name in made}
