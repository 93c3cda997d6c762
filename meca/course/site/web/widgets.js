// Jupyter's own widget manager and renderers, joined to the worker instead of a kernel.

import { firstScreen, typeset } from "./formulas.js";
import { release } from "./memory.js";
import { keep, scriptAddress, unpack } from "./packs.js";
import { ASSETS, ROOT, element } from "./site.js";

export const WIDGET = "application/vnd.jupyter.widget-view+json";
const PROTOCOL = { version: "2.1.0" };

// anywidget gives a widget's script 2 s to load, then ignores its messages for good. A phone needs longer,
// and a longer timer would keep the widget, with its whole page, in memory: so there is none.
const timeout = AbortSignal.timeout.bind(AbortSignal);
AbortSignal.timeout = (delay) => (delay > 2000 ? timeout(delay) : new AbortController().signal);

const required = (name) => new Promise((done, fail) => window.requirejs([name], done, fail));

/** As pages.py does for the stored text. */
function linkToPage(token) {
  if (token.type !== "link" || token.href.includes(":")) return;
  token.href = token.href.replace(/00_bienvenue\.ipynb(?=#|$)/, "index.html").replace(/\.ipynb(?=#|$)/, ".html");
}

async function load() {
  await firstScreen;
  const files = await unpack(await keep(ASSETS.widgets, ROOT));
  window.__jupyter_widgets_assets_path__ = ASSETS.icons;
  await new Promise((onload, onerror) =>
    document.head.append(element("script", { src: scriptAddress(files.get("widgets.js")), onload, onerror })));
  const { Marked } = await import(scriptAddress(files.get("marked.js")));
  release(files.get("marked.js"));
  const marked = new Marked({ walkTokens: linkToPage });
  const { HTMLManager } = await required("@jupyter-widgets/html-manager");
  // The labels of ipywidgets call MathJax as its version 2 was called.
  window.MathJax.Hub = { Queue: ([, , node]) => typeset(node) };
  return { HTMLManager, markdownParser: { render: async (text) => marked.parse(text) } };
}

/** A widget's line to Python. Until Python has made the widget, what it sends waits. */
class Channel {
  constructor(id, post) {
    Object.assign(this, { comm_id: id, target_name: "jupyter.widget", post });
    this.unsent = [];
    this.callbacks = new Map();
    this.listener = new Promise((done) => (this.on_msg = done));
  }

  send(data, callbacks, _metadata, buffers = []) {
    const request = `${Math.random()}`;
    this.callbacks.set(request, callbacks);
    const message = { type: "message", text: JSON.stringify({ id: this.comm_id, request, data }), buffers };
    if (this.unsent) this.unsent.push(message);
    else this.post(message);
    return request;
  }

  connect() {
    this.unsent?.forEach(this.post);
    this.unsent = null;
  }

  async hear({ data, request, buffers }) {
    (await this.listener)({ content: { data }, parent_header: { msg_id: request }, buffers });
  }

  // A model holds its next changes back until it hears that Python is done with the last.
  served(request) {
    this.callbacks.get(request)?.iopub?.status?.({ content: { execution_state: "idle" } });
    this.callbacks.delete(request);
  }

  on_close() {}

  close() {}
}

/** What a widget is, apart from the state that changes. */
function identityOf({ _model_name, _anywidget_id, setup }) {
  const inOrder = (_, value) => (value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1))) : value);
  return JSON.stringify([_model_name, _anywidget_id, setup], inOrder);
}

const scripts = new Map();

/** A browser never frees a module, and anywidget loads one for each widget: meca's share theirs. */
function shareScript(state) {
  if (!state._anywidget_id?.startsWith("meca.")) return;
  if (!scripts.has(state._esm)) scripts.set(state._esm, scriptAddress(state._esm));
  state._esm = `export { default } from "${scripts.get(state._esm)}";`;
}

const library = load();

/** The widgets of one notebook. */
export class Widgets {
  static async start(post) {
    return new Widgets(await library, post);
  }

  constructor({ HTMLManager, markdownParser }, post) {
    Object.assign(this, { post, channels: new Map() });
    const loader = (name) => (name === "anywidget" ? required(name) : Promise.reject(new Error(`${name} manque à ce site`)));
    const manager = (this.manager = new HTMLManager({ loader }));
    const renderers = manager.renderMime.clone({ markdownParser, latexTypesetter: { typeset } });
    manager.renderMime = manager.rendermime = this.renderers = renderers;
    renderers.addFactory({ safe: false, mimeTypes: ["application/javascript"], createRenderer: () => this.scriptRunner() }, 0);
  }

  scriptRunner() {
    const renderer = this.renderers.createRenderer("text/html");
    renderer.renderModel = async ({ data }) => new Function("element", data["application/javascript"])(renderer.node);
    return renderer;
  }

  /** Make a model. What it sends waits until its channel is connected. */
  open(id, data, buffers = []) {
    shareScript(data.state);
    const channel = new Channel(id, this.post);
    channel.identity = identityOf(data.state);
    this.channels.set(id, channel);
    channel.model = this.manager.handle_comm_open(channel, { content: { data }, metadata: PROTOCOL, buffers });
    channel.model.catch(console.error);
    return channel;
  }

  /** A field that the page has shown since it opened stays as it is, caret and all, if Python's is the same. */
  async opened({ id, data, buffers }) {
    let channel = this.channels.get(id);
    if (channel?.identity === identityOf(data.state)) {
      shareScript(data.state);
      channel.hear({ data: { ...data, method: "update" }, buffers });
    } else {
      if (channel) await this.closed(id);
      channel = this.open(id, data, buffers);
    }
    channel.connect();
  }

  async closed(id) {
    const channel = this.channels.get(id);
    this.channels.delete(id);
    const model = await channel?.model.catch(() => null);
    await model?.close(true);
    model?.trigger("comm:close"); // for the manager to forget it
  }

  async hear(message) {
    const { type, id, request } = message;
    if (type === "comm_open") await this.opened(message);
    else if (type === "comm_close") await this.closed(id);
    else if (type === "comm_msg") this.channels.get(id)?.hear(message);
    else this.channels.get(id)?.served(request);
  }

  /** Draw an output at the end of `place`. Returns the way to remove it. */
  async draw(output, place) {
    const data = bundleOf(output);
    const channel = this.channels.get(data[WIDGET]?.model_id);
    if (channel) return this.drawWidget(await channel.model, place);
    const type = this.renderers.preferredMimeType(data, "any");
    if (!type) return () => {};
    const renderer = this.renderers.createRenderer(type);
    renderer.addClass("jp-OutputArea-output");
    renderer.node.dataset.mimeType = type;
    renderer.constructor.attach(renderer, place);
    await renderer.renderModel(this.renderers.createModel({ data, metadata: output.metadata ?? {}, trusted: true }));
    return () => renderer.dispose();
  }

  async drawWidget(model, place) {
    const view = await this.manager.create_view(model);
    await this.manager.display_view(view, place.appendChild(element("div", { className: "jp-OutputArea-output" })));
    return () => view.remove();
  }

  close() {
    return Promise.all([...this.channels.keys()].map((id) => this.closed(id)));
  }
}

function bundleOf({ data, name, text, traceback }) {
  if (name) return { [`application/vnd.jupyter.${name}`]: text };
  return data ?? { "application/vnd.jupyter.stderr": traceback.join("\n") };
}
