// Starts Pyodide from the site's packs, and asks nothing of any other address.

import { release } from "./memory.js";
import { keep, scriptAddress, unpack } from "./packs.js";

export const COURSE = "/cours"; // rehearsal.py says the same

const unread = new Map(); // the content of each file of the libraries, by its path

async function boot(files) {
  const { loadPyodide } = await import(scriptAddress(files.get("pyodide.mjs")));
  const { default: createPyodideModule } = await import(scriptAddress(files.get("pyodide.asm.mjs")));
  // Pyodide fetches its two large files itself, and has no setting for one of them.
  const indexURL = new URL("pyodide/", import.meta.url).href;
  const held = { [`${indexURL}pyodide.asm.wasm`]: "wasm", [`${indexURL}python_stdlib.zip`]: "stdlib" };
  const usual = fetch;
  globalThis.fetch = async (url, ...rest) =>
    url in held ? new Response(files.get(held[url]), { headers: { "Content-Type": "application/wasm" } }) : usual(url, ...rest);
  try {
    const lockFileContents = new TextDecoder().decode(files.get("lock"));
    return await loadPyodide({ indexURL, lockFileContents, packageBaseUrl: indexURL, createPyodideModule, env: { PYTHONHASHSEED: "0" } });
  } finally {
    globalThis.fetch = usual;
    release(files.get("wasm"));
    files.clear();
  }
}

/** The files of a pack of xz, one by one: the memory that Python once takes is never given back. */
function* fromXz(python, compressed) {
  python.FS.writeFile("/tmp/xz", compressed, { canOwn: true });
  const stream = python.runPython("import lzma; lzma.open('/tmp/xz')");
  const copied = (bytes) => {
    const copy = bytes.toJs();
    bytes.destroy();
    return copy;
  };
  const index = JSON.parse(new TextDecoder().decode(copied(stream.readline())));
  for (const [name, size] of index) yield [name, copied(stream.read(size))];
  stream.close();
  stream.destroy();
  python.FS.unlink("/tmp/xz");
  release(compressed);
}

function install({ FS }, folder, files, written = new Map()) {
  for (const [name, content] of files) {
    const path = `${folder}/${name}`;
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, content, { canOwn: true });
    written.set(path, content);
  }
}

/** Files are in memory too, and Python never reads again that of a library's module that it has imported. */
export function dropImported(python) {
  const paths = python.runPython(`"\\n".join(
    str(inspect.getattr_static(module, "__file__", "")) for module in list(sys.modules.values()))`);
  for (const path of paths.split("\n")) {
    if (!unread.has(path)) continue;
    python.FS.unlink(path);
    release(unread.get(path));
    unread.delete(path);
  }
}

/** Pyodide, with meca and the course. `progress` is told the share of the work that is done. */
export async function startPython(root, assets, progress) {
  let steps = 0;
  const counted = (result) => (progress((steps += 1) / 6), result);
  const open = (name) => keep(assets[name], root).then(unpack).then(counted);
  const [python, libraries, meca, course] = await Promise.all([
    open("python").then(boot).then(counted),
    keep(assets.libraries, root).then((reply) => reply.arrayBuffer()).then(counted),
    open("meca"),
    open("course"),
  ]);
  const packages = python.runPython("import site; site.getsitepackages()[0]");
  install(python, packages, fromXz(python, new Uint8Array(libraries)), unread);
  install(python, packages, meca);
  install(python, COURSE, course);
  // At its default pace, the collector takes a good part of the time of importing.
  python.runPython("import gc, importlib, inspect, sys; gc.set_threshold(50_000); importlib.invalidate_caches()");
  return python;
}

/** When each file of the course was last written, by its path. Answers have their own way out. */
export function writingTimes({ FS }, folder = COURSE, times = new Map()) {
  for (const name of FS.readdir(folder)) {
    if (name.startsWith(".") || ["reponses", "__pycache__"].includes(name)) continue;
    const path = `${folder}/${name}`, { mode, mtime } = FS.lstat(path);
    if (FS.isDir(mode)) writingTimes({ FS }, path, times);
    else if (FS.isFile(mode)) times.set(path, mtime.getTime());
  }
  return times;
}
