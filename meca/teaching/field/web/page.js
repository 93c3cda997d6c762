// Elements, and Jupyter's own Markdown and MathJax. Text only ever enters a page as text.

function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

const button = (text, click, more) => make("button", { type: "button", click, ...more }, text);

// A container whose keys are not Jupyter's shortcuts.
function container(host, name, label) {
  const root = make("div", {
    class: `meca-panel ${name}`, role: "group", lang: "fr", "aria-label": label,
    "data-lm-suppress-shortcuts": "true", keydown: (event) => event.stopPropagation(),
  });
  host.append(root);
  return root;
}

// show(element, source, kind) replaces what an element shows, once the new content is typeset.
function typesetter(model) {
  const registry = model.widget_manager?.rendermime;
  return async (element, source, kind = "markdown") => {
    if (element.source === kind + source) return;
    element.source = kind + source;
    let node = make("div", {}, kind === "latex" && source ? `$\\displaystyle ${source}$` : source);
    if (kind === "markdown" && source && registry) {
      const renderer = registry.createRenderer("text/markdown");
      const data = { "text/markdown": source };
      await renderer.renderModel(registry.createModel({ data, trusted: true }));
      node = renderer.node;
    }
    if (kind !== "text" && node.textContent.includes("$")) {
      const draft = make("div", { class: "meca-draft" }, node);
      element.append(draft);
      await registry?.latexTypesetter?.typeset(node);
      draft.remove();
    }
    if (element.source === kind + source) element.replaceChildren(...(source ? [node] : []));
  };
}

// Call back each time an element comes into view.
function whenSeen(element, callback) {
  const observer = new IntersectionObserver((found) => found.at(-1).isIntersecting && callback());
  observer.observe(element);
  return () => observer.disconnect();
}
