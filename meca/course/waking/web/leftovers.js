// Frees a notebook once it is closed.
//
// anywidget keeps each widget until it is closed, and JupyterLab keeps each notebook's widget manager
// and renderers for good. They lead to its page, its outputs and its file, unless these links are cut.

const LARGE = 256 * 2 ** 20; // bytes
const SETTLE = 1000; // milliseconds for which a closed page's timers still hold it

/** `widgets` is the module of the widget manager, or null where it is not installed. */
export function freeWhenClosed({ context, content: { rendermime } }, { widgets, Signal }) {
  // The manager is given only to what renders widgets. Asking too early would make a second one.
  const renderer = {};
  let registration;
  function askForManager() {
    if (context.isDisposed || !context.sessionContext.session?.kernel) return;
    registration = widgets?.registerWidgetManager(context, rendermime, [renderer]);
  }
  context.sessionContext.ready.then(() => setTimeout(askForManager));

  async function free() {
    rendermime.resolver = null;
    const { manager } = renderer;
    if (manager?.context !== context) return; // it serves a console, or another notebook
    const { state } = await manager.get_state();
    const models = await Promise.all(Object.keys(state).map((id) => manager.get_model(id)));
    for (const model of models) model.close(true); // in this page only: the kernel may live on
    await manager.clear_state();
    registration.dispose();
    Signal.clearData(manager);
    setTimeout(promptCollection, SETTLE);
  }
  context.disposed.connect(() => free().catch((error) => console.warn("meca: a notebook was not freed", error)));
}

/**
 * Chromium gives memory back when a page is idle after a collection, and a page cannot ask for one.
 * A large allocation brings it about, and takes no real memory as long as nothing is written.
 */
function promptCollection() {
  try {
    new ArrayBuffer(LARGE);
  } catch {
    // A browser that is this short of memory collects of its own accord.
  }
}
