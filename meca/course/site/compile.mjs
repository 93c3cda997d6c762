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
import ast, importlib.util, marshal, pathlib
WITHOUT_DOCSTRINGS = {"networkx", "numpy", "mpmath", "prompt_toolkit", "sympy"}  # long, and never read
HEADER = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # no source to check
for file in list(pathlib.Path("/sources").rglob("*.py")):
    name = file.relative_to("/sources")
    level = 2 if name.parts[0] in WITHOUT_DOCSTRINGS else 0
    # In two steps, so that assertions stay: sympy catches some of its own.
    tree = compile(file.read_bytes(), name, "exec", ast.PyCF_OPTIMIZED_AST, optimize=level)
    code = compile(tree, name, "exec", optimize=0)
    file.with_suffix(".pyc").write_bytes(HEADER + marshal.dumps(code))
`);
