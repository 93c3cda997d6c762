"""The packs that make a browser run meca: Python, the libraries, and the widgets' scripts."""

import io
import json
import lzma
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib import resources
from pathlib import Path

from meca.course.site import libraries
from meca.course.site.downloads import NPM, cached, npm_package, run, wheel
from meca.course.site.packs import Files, digest, joined, pack, unpack

_HERE = Path(__file__).parent
_MANAGER = "@jupyter-widgets/html-manager"
_COMPILER = _HERE / "compile.mjs"


def python() -> bytes:
    """Pyodide, with its standard library as bytecode."""
    pyodide = npm_package("pyodide")
    with zipfile.ZipFile(io.BytesIO(pyodide["python_stdlib.zip"])) as archive:
        sources = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
    with zipfile.ZipFile(library := io.BytesIO(), "w") as archive:  # a browser keeps it whole
        for name, content in sorted(_compiled(libraries.useful(sources)).items()):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9)
    lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}
    files = {f"pyodide{end}": pyodide[f"pyodide{end}"] for end in (".mjs", ".asm.mjs")}
    files |= {"wasm": pyodide["pyodide.asm.wasm"], "stdlib": library.getvalue()}
    files["lock"] = json.dumps(lock).encode()
    return cached(f"gzip-{digest(files)}", lambda: pack(files))


def wheels(versions: dict[str, str]) -> bytes:
    """The libraries, laid out as in site-packages, in a pack of xz."""
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(wheel, versions, versions.values()))
    whole = {name: content for files in found for name, content in files.items()}
    files = _compiled(libraries.useful(whole))
    # xz is a quarter smaller than gzip here. Python undoes it, since browsers cannot.
    return cached(f"xz-{digest(files)}", lambda: lzma.compress(joined(files)))


def modules(versions: dict[str, str]) -> set[str]:
    """What a notebook can import from the libraries."""
    names = (name for library in versions.items() for name in wheel(*library))
    return {name.partition("/")[0].removesuffix(".py") for name in names}


def package(live: Files) -> bytes:
    """meca itself, which changes more often than the libraries do."""
    return pack(_compiled(live))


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


def _compiled(files: Files) -> Files:
    """The same files, with each module's bytecode in place of its source."""
    sources = {name: files[name] for name in files if name.endswith(".py")}
    key = digest(sources | {"compiler": _COMPILER.read_bytes()})
    made = cached(f"bytecode-{NPM['pyodide']}-{key}", lambda: pack(_bytecode(sources), level=1))
    return {name: files[name] for name in files if name not in sources} | unpack(made)


def _bytecode(sources: Files) -> Files:
    with tempfile.TemporaryDirectory() as folder:
        for part, files in (("sources", sources), ("pyodide", npm_package("pyodide"))):
            for name, content in files.items():
                Path(folder, part, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, part, name).write_bytes(content)
        cause = "Node.js n’a pas pu préparer Python pour le navigateur."
        run(["node", _COMPILER, folder], cause, "Mettez-le à jour.")
        return {f"{name}c": Path(folder, "sources", f"{name}c").read_bytes() for name in sources}
