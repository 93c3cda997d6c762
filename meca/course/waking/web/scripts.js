// anywidget loads a module for each widget, and a browser never frees one: the course has hundreds.

/** Have the widgets of meca that have the same script import it from one module. */
export function shareScripts({ prototype }) {
  const addresses = new Map();
  function shared(script) {
    if (!addresses.has(script)) {
      addresses.set(script, URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
    }
    return `export { default } from "${addresses.get(script)}";`;
  }

  const newModel = prototype.new_model;
  prototype.new_model = function (options, state) {
    const isOurs = state?._anywidget_id?.startsWith("meca.");
    return newModel.call(this, options, isOurs ? { ...state, _esm: shared(state._esm) } : state);
  };
}
