// compile.mjs FOLDER: compile the Python under FOLDER/sources with the Pyodide of FOLDER/pyodide.
// Bytecode belongs to one version of Python, and a browser takes far longer to make it than to read it.

import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide", "pyodide.mjs")));
// The columns of each instruction are a quarter of the weight. Errors keep their lines.
const python = await loadPyodide({ env: { PYTHONNODEBUGRANGES: "1" } });
python.mountNodeFS("/sources", join(folder, "sources"));
python.runPython(`
import pathlib, py_compile
WITHOUT_DOCSTRINGS = {"networkx", "numpy", "mpmath", "prompt_toolkit"}  # long, and never read
for file in list(pathlib.Path("/sources").rglob("*.py")):
    name = file.relative_to("/sources")
    py_compile.compile(
        file, f"{file}c", str(name), doraise=True,
        optimize=2 if name.parts[0] in WITHOUT_DOCSTRINGS else 0,
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
    )
`);
