// A statement or a prompt.

function render({ model, el }) {
  const root = make("div", { class: "meca-passage", lang: "fr", "data-busy": "true" });
  el.append(root);
  typesetter(model)(root, model.get("setup").text).then(() => (root.dataset.busy = false));
}

export default { render };
