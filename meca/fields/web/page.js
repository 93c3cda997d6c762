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

// A container whose keys are not Jupyter's shortcuts, apart from Ctrl+S.
function container(host, name, label) {
  function keydown(event) {
    event.stopPropagation();
    if (event.key?.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    host.dispatchEvent(new KeyboardEvent("keydown", event));
  }
  const root = make("div", {
    class: `meca-panel ${name}`, role: "group", lang: "fr", "aria-label": label,
    "data-lm-suppress-shortcuts": "true", keydown,
  });
  host.append(root);
  return root;
}

// Send a request. With no kernel it is dropped, and the caller sees that no reply comes.
function send(model, request, buffers) {
  try {
    model.send(request, undefined, buffers);
  } catch (error) {
    console.warn("meca: a request was not sent", error);
  }
}

// show(element, source, kind) replaces what an element shows, once the new content is typeset.
function typesetter(model) {
  const registry = model.widget_manager?.rendermime;
  async function draw(element, source, kind) {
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
  }
  return (element, source, kind = "markdown") => {
    if (element.source !== kind + source) {
      element.source = kind + source;
      element.drawn = draw(element, source, kind);
    }
    return element.drawn;
  };
}

// `seen` tells whether an element is in view; `callback` is called each time that changes.
function watchSight(element, callback) {
  const sight = { seen: false, stop: () => observer.disconnect() };
  const observer = new IntersectionObserver((found) => {
    sight.seen = found.at(-1).isIntersecting;
    callback();
  });
  observer.observe(element);
  return sight;
}
