// A code cell's outputs. Their boxes stay in place, since the slides are made of them.

import { element } from "./site.js";
import { WIDGET } from "./widgets.js";

export class Cell {
  /** `digests` are those of the stored outputs. */
  constructor(node, digests, widgets) {
    Object.assign(this, { node, widgets });
    const boxes = [...node.querySelectorAll(".jp-Cell-outputArea > .jp-OutputArea-child")];
    this.slots = boxes.map((box, rank) => ({ box, shows: digests[rank] }));
  }

  slot(rank) {
    while (this.slots.length <= rank) {
      const host = this.node.querySelector(".jp-Cell-outputArea") ?? this.node.querySelector(".jp-Cell") ?? this.node;
      this.slots.push({ box: host.appendChild(element("div", { className: "jp-OutputArea-child" })) });
    }
    return this.slots[rank];
  }

  /** Show an output, unless it is there: most are the stored formulas, which are long to typeset. */
  async put(rank, output) {
    const slot = this.slot(rank);
    const { box } = slot;
    const shows = this.widgets.channels.get(output?.data?.[WIDGET]?.model_id) ?? output?.digest;
    if (shows === slot.shows) return;
    box.style.minHeight = `${box.offsetHeight}px`; // the page must not jump while a widget loads
    slot.remove?.();
    box.replaceChildren();
    slot.shows = shows;
    slot.remove = output && (await this.widgets.draw(output, box));
    setTimeout(() => box.style.removeProperty("min-height"), output?.data?.[WIDGET] ? 500 : 0);
  }

  async show(outputs) {
    const count = Math.max(outputs.length, this.slots.length);
    for (let rank = 0; rank < count; rank += 1) {
      await this.put(rank, outputs[rank]);
      this.slots[rank].box.classList.remove("meca-early");
    }
  }

  /** Keep the stored outputs, and say why. */
  keep(missing) {
    if (this.node.querySelector(".meca-notice") || !this.slots.length) return;
    const textContent = `Ce résultat est celui de l’auteur : il demande ${missing.join(", ")}, qui manque dans un `
      + "navigateur. Pour l’animer, téléchargez le notebook et ouvrez-le avec meca.";
    this.slots.forEach(({ box }) => box.classList.remove("meca-early"));
    this.slots.at(-1).box.append(element("p", { className: "meca-notice", textContent }));
  }

  close() {
    this.slots.forEach((slot) => slot.remove?.());
  }
}
