// Runs one cell, or gives it back its results, without moving the page.

const WIDGETS = ".lm-Panel.jp-OutputArea-output:not(.lm-mod-hidden)";
const SILENT = ["status", "execute_input"];
const DRAWING = 5000; // milliseconds that a widget is given to appear

export const sourceOf = (cell) => cell.model.sharedModel.getSource();

/** Send a cell's code. What the cell shows stays until `show()`; `future.done` gives the reply. */
export function send(kernel, cell, code, interactive) {
  const request = { code, stop_on_error: false, allow_stdin: interactive };
  const future = kernel.requestExecute(request, false, { cellId: cell.model.id });
  const messages = [];
  future.onIOPub = (message) => void messages.push(message);
  function show() {
    future.done.then(
      ({ content }) => {
        if (!cell.isDisposed) cell.model.executionCount = content.execution_count ?? null;
      },
      () => {},
    );
    const given = messages.filter(({ header }) => !SILENT.includes(header.msg_type));
    if (!interactive && isShownAlready(cell, given.map(({ content }) => content))) return null;
    return replace(cell, () => {
      cell.outputArea.future = future;
      messages.forEach(future.onIOPub);
    });
  }
  return { future, show };
}

/** Most cells give the formulas that the file stored, and typesetting is the page's main work. */
function isShownAlready(cell, given) {
  const { outputs } = cell.model;
  const isSame = ({ data, transient }, rank) => {
    const stored = outputs.get(rank).data;
    return (
      data &&
      !transient?.display_id &&
      Object.keys(data).length === Object.keys(stored).length &&
      Object.entries(data).every(([type, value]) => value === stored[type] && isInert(type, value))
    );
  };
  return given.length === outputs.length && given.every(isSame);
}

/** Whether an output looks the same in a notebook that Jupyter does not trust. */
const isInert = (type, value) =>
  ["text/plain", "text/latex", "image/png"].includes(type) ||
  (type === "text/markdown" && !/<[a-z]+\s/i.test(value));

export function results(cell) {
  const { outputs, executionCount } = cell.model;
  return { source: sourceOf(cell), outputs: outputs.toJSON(), count: executionCount };
}

export function restore(cell, { outputs, count }) {
  cell.model.executionCount = count;
  if (isShownAlready(cell, outputs)) return null;
  return replace(cell, () => cell.model.outputs.fromJSON(outputs));
}

/** Change the outputs. Their place keeps its height until the new ones are drawn. */
function replace(cell, fill) {
  const { node } = cell.outputArea;
  if (node.querySelector("img, .jupyter-widgets, .meca-figure, .meca-answer") && inSight(cell)) {
    node.style.minHeight = `${node.offsetHeight}px`;
  }
  cell.model.outputs.clear(); // first: what came with the file must not be trusted
  cell.model.trusted = true;
  fill();
  return drawn(node).then(() => node.style.removeProperty("min-height"));
}

// Measuring a cell that is out of sight would have the browser lay it out for nothing.
const inSight = (cell) => cell.outputArea.node.checkVisibility?.({ contentVisibilityAuto: true }) ?? true;

async function drawn(node) {
  const empty = (output) => !output.firstElementChild;
  const deadline = performance.now() + DRAWING;
  do await new Promise((done) => setTimeout(done, 50));
  while ([...node.querySelectorAll(WIDGETS)].some(empty) && performance.now() < deadline);
}
