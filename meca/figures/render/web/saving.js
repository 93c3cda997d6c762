// The menu that saves the picture or the curves, which the kernel writes as SVG or CSV.

const FILES = {
  png: ["Image (PNG)", "image/png"],
  svg: ["Dessin vectoriel (SVG)", "image/svg+xml"],
  csv: ["Courbes, pour un tableur (CSV)", "text/csv"],
};

async function asPng(svg) {
  const image = await imageOf(await svg.text());
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

class SaveMenu {
  constructor(figure) {
    this.figure = figure;
    this.asked = new Map();
    this.items = Object.entries(FILES).map(([kind, [text]]) => button(text, () => this.ask(kind)));
    const title = element("summary", {}, "Enregistrer");
    this.root = element("details", { className: "meca-save" }, title, element("div", {}, ...this.items));
    this.root.onkeydown = (event) => event.key === "Escape" && (this.root.open = false);
    this.receive = this.receive.bind(this);
    this.dismiss = (event) => this.root.contains(event.target) || (this.root.open = false);
    figure.model.on("msg:custom", this.receive);
    document.addEventListener("pointerdown", this.dismiss);
  }

  dispose() {
    this.figure.model.off("msg:custom", this.receive);
    document.removeEventListener("pointerdown", this.dismiss);
  }

  update({ strokes }) {
    this.items[2].hidden = !strokes.some((stroke) => stroke.curve || "reading" in stroke);
  }

  ask(kind) {
    const { figure } = this;
    const id = newId();
    this.root.open = false;
    this.asked.set(id, [kind, setTimeout(() => figure.warn(SILENT), 2 * PATIENCE)]);
    figure.model.send({ id, save: kind, phase: figure.phase });
  }

  async receive({ saved }, [content]) {
    if (!this.asked.has(saved)) return; // for another view of the same figure
    const [kind, timer] = this.asked.get(saved);
    this.asked.delete(saved);
    clearTimeout(timer);
    this.figure.warn(this.figure.frame.error);
    const file = new Blob([content], { type: FILES[kind][1] });
    const href = URL.createObjectURL(kind === "png" ? await asPng(file) : file);
    element("a", { href, download: `${kind === "csv" ? "courbes" : "figure"}.${kind}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
}
