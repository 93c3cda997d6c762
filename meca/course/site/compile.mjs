// compile.mjs FOLDER: compile the Python under FOLDER/sources with the Pyodide of FOLDER/pyodide.
// Bytecode belongs to one version of Python, and a browser takes far longer to make it than to read it.

import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, optimize] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide", "pyodide.mjs")));
const python = await loadPyodide();
python.mountNodeFS("/sources", join(folder, "sources"));
python.runPython(`
import pathlib, py_compile
for file in list(pathlib.Path("/sources").rglob("*.py")):
    py_compile.compile(
        file, f"{file}c", str(file.relative_to("/sources")), doraise=True, optimize=${Number(optimize)},
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
    )
    file.unlink()
`);
