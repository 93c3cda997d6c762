// Runs one cell, or gives it back its results, without moving the page.

const WIDGETS = '.jp-OutputArea-output[data-mime-type*="widget-view"]';
const DRAWING = 5000; // milliseconds that a widget is given to appear

export const sourceOf = (cell) => cell.model.sharedModel.getSource();

/** Send a cell's code. What the cell shows stays until `show()`; `future.done` gives the reply. */
export function send(kernel, cell, code, interactive) {
  const request = { code, stop_on_error: false, allow_stdin: interactive };
  const future = kernel.requestExecute(request, false, { cellId: cell.model.id });
  const messages = [];
  future.onIOPub = (message) => void messages.push(message);
  function show() {
    const drawn = replace(cell, () => {
      cell.outputArea.future = future;
      messages.forEach(future.onIOPub);
    });
    future.done.then(
      ({ content }) => {
        if (!cell.isDisposed) cell.model.executionCount = content.execution_count ?? null;
      },
      () => {},
    );
    return drawn;
  }
  return { future, show };
}

export function results(cell) {
  const { outputs, executionCount } = cell.model;
  return { source: sourceOf(cell), outputs: outputs.toJSON(), count: executionCount };
}

export function restore(cell, { outputs, count }) {
  cell.model.executionCount = count;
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
  const empty = (output) => !output.querySelector(":scope > * > *");
  const deadline = performance.now() + DRAWING;
  do await new Promise((done) => setTimeout(done, 50));
  while ([...node.querySelectorAll(WIDGETS)].some(empty) && performance.now() < deadline);
}
