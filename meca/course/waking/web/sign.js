// The discreet sign of progress. It floats over the notebook, so nothing moves when it comes.

export class Sign {
  constructor(panel) {
    this.panel = panel;
    this.node = Object.assign(document.createElement("div"), { className: "meca-sign" });
    this.node.onclick = () => (this.node.hidden = true);
    panel.node.append(this.node);
    this.set("asleep");
  }

  /** `state` is "asleep", "waking" or "awake"; tests read it from `data-meca-state`. */
  set(state, text = "") {
    this.panel.node.dataset.mecaState = state;
    this.node.role = state === "waking" ? "progressbar" : "status";
    this.node.hidden = !text;
    this.node.textContent = this.node.ariaLabel = text;
    this.node.title = "Cliquez pour masquer";
  }

  progress(done, total) {
    this.set("waking", "Le notebook s’anime…");
    const percent = Math.round((100 * done) / total);
    this.node.ariaValueNow = percent;
    this.node.style.setProperty("--meca-progress", `${percent}%`);
  }
}
