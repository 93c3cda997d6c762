// Pointing at a plot's curve reads its value.

const NEAR = 22; // pixels of the figure

/** The point of a stroke that is nearest to (x, y), and its distance. */
function nearestOn(stroke, phase, [x, y]) {
  const points = pointsAt(stroke, phase);
  const step = stroke.kind === "dot" ? 0 : 2;
  let best = { distance: Infinity };
  for (let k = 0; k + step < points.length; k += 2) {
    const [a, b] = [points[k], points[k + 1]];
    const [u, v] = [points[k + step] - a, points[k + step + 1] - b];
    const share = Math.min(Math.max(((x - a) * u + (y - b) * v) / (u * u + v * v) || 0, 0), 1);
    const point = [a + share * u, b + share * v];
    const distance = Math.hypot(point[0] - x, point[1] - y);
    if (distance < best.distance) best = { distance, point, stroke };
  }
  return best;
}

/** "θ = 90°" from the label "θ (°)", to the precision of a fraction of a pixel. */
function valueText(label, [low, high], share) {
  const notch = 10 ** Math.floor(Math.log10((high - low) / 500));
  const value = PRECISE.format(Math.round((low + share * (high - low)) / notch) * notch + 0);
  const [, name, unit = ""] = label.match(/^(.*?)(?: \(([^()]*)\))?$/);
  return `${name && `${name} = `}${value.replace("-", "−")}${unit === "°" ? "" : " "}${unit}`.trim();
}

const PRECISE = new Intl.NumberFormat("fr-FR", { maximumSignificantDigits: 10, useGrouping: false });

class Reader {
  constructor(figure) {
    this.figure = figure;
    this.words = element("span");
    this.root = element("div", { className: "meca-reading", hidden: true }, this.words);
    const { overlay } = figure;
    overlay.append(this.root);
    overlay.onpointermove = overlay.onpointerdown = (event) => {
      const free = event.target === overlay || (!event.buttons && event.target.matches(".meca-cursor"));
      this.pointer = free ? figure.pointOf(event) : null;
      this.update();
    };
    overlay.onpointerleave = (event) => {
      if (event.pointerType !== "touch") this.pointer = null; // a finger would hide what it reads
      this.update();
    };
  }

  update() {
    if (!this.pointer && this.root.hidden) return;
    const { frame, phase, setup, traces } = this.figure;
    const within = ({ point, stroke }) => {
      const box = frame.views[stroke.view].box;
      return point.every((pixel, k) => pixel > box[k] - 2 && pixel < box[k] + box[k + 2] + 2);
    };
    const [found] = (this.pointer && frame ? [...frame.strokes, ...traces] : [])
      .filter((stroke) => "reading" in stroke)
      .map((stroke) => nearestOn(stroke, phase, this.pointer))
      .filter((near) => near.distance < NEAR && within(near))
      .sort((a, b) => a.distance - b.distance);
    this.root.hidden = !found;
    if (!found) return;
    const { stroke, point } = found;
    const { box, xlim, ylim } = frame.views[stroke.view];
    const [across, up] = setup.panels[stroke.view].labels;
    const x = valueText(across, xlim, (point[0] - box[0]) / box[2]);
    const y = valueText(up, ylim, 1 - (point[1] - box[1]) / box[3]);
    this.words.textContent = [stroke.reading, x, y].filter(Boolean).join("\n");
    cover(this.root, [point[0] - 4, point[1] - 4, 8, 8]);
    this.root.style.color = this.figure.tint(stroke.colour);
    this.root.classList.toggle("meca-left", point[0] > box[0] + box[2] / 2);
    this.root.classList.toggle("meca-above", point[1] > box[1] + box[3] / 2);
  }
}
