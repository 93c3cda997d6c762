// Brings a page to life: its fields at once, then each cell as the worker runs it.

import { Cell } from "./cells.js";
import { collect } from "./memory.js";
import { readFiles } from "./shelf.js";
import { hideSign, showFailure, showKept, showProgress } from "./signs.js";
import { PROJECTED, ROOT, element, factsOf } from "./site.js";
import { WIDGET, Widgets } from "./widgets.js";

const FAILED = "Python n’a pas pu démarrer, ou s’est arrêté. Vérifiez la connexion, puis rechargez la page. "
  + "Si cela se répète, mettez le navigateur à jour.";
let visits = 0;

// Made apart from a Notebook: the window keeps each widget manager, which must not keep its page.
const poster = (worker, visit) => (message) => worker.postMessage({ ...message, visit });

/** Where a field keeps its answer, and its other parts their text, with the trait that shows each. */
function placesOf({ setup = {} }) {
  const parts = Object.entries({ ...setup, state: setup });
  return parts.filter(([, part]) => part?.place).map(([trait, { place }]) => [trait, place]);
}

/** What the browser keeps for a field, until Python reads it. */
function kept(files, { notebook, key }) {
  try {
    const { entry, at } = Object.values(JSON.parse(files[`${notebook}.json`]).notebooks)[0][key];
    return { entry, at, previews: [] };
  } catch {
    return {};
  }
}

function save({ name, content }) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export class Notebook {
  constructor(main, worker) {
    Object.assign(this, { main, facts: factsOf(main), visit: (visits += 1) });
    this.post = poster(worker, this.visit);
    this.post({ type: "open", notebook: this.facts.notebook, projected: PROJECTED });
    this.waking(this.visit === 1 ? "Python démarre…" : "La page s’anime…", 0);
    this.awake = new Promise((done) => (this.woken = done));
    this.queue = this.start().catch((error) => this.fail(error));
    main.querySelector("[data-command='meca:wake']").onclick = () => {
      if (main.dataset.mecaState === "failed") return location.reload();
      this.waking("La page s’anime…", 0);
      this.post({ type: "again" });
    };
  }

  async start() {
    const stored = PROJECTED ? {} : readFiles(ROOT).catch(() => showKept(false));
    this.widgets = await Widgets.start(this.post);
    const nodes = this.main.querySelectorAll(".meca-cell");
    const cells = Object.entries(this.facts.digests);
    this.cells = new Map(cells.map(([rank, digests]) => [Number(rank), new Cell(nodes[rank], digests, this.widgets)]));
    if (!this.isClosed) await this.showFields((await stored) ?? {});
  }

  /** The fields as they were when the site was built. They hold what is typed until Python makes them. */
  async showFields(files) {
    const { models, texts, fields } = this.facts;
    for (const [id, { state, shared }] of Object.entries(models)) {
      for (const [name, rank] of Object.entries(shared)) state[name] = texts[rank];
      for (const [trait, place] of placesOf(state)) {
        if (PROJECTED) place.scope = "";
        Object.assign(state[trait], kept(files, place));
      }
      this.widgets.open(id, { state });
    }
    for (const { cell, rank, id } of fields) {
      this.cells.get(cell).slot(rank).box.classList.add("meca-early");
      await this.cells.get(cell).put(rank, { data: { [WIDGET]: { model_id: id } } });
    }
  }

  /** Messages are taken in order: a widget is made before it is shown. */
  hear(message) {
    const take = () => !this.isClosed && this.cells && this.take(message);
    this.queue = this.queue.then(take).catch(console.error);
  }

  async take(message) {
    if (message.type === "kept") return showKept(message.isKept);
    if (message.type === "progress") return this.waking("Python démarre…", message.share / 2);
    if (message.type === "file") return save(message);
    if (message.type === "awake") return this.finish();
    if (message.type !== "cell") return this.widgets.hear(message);
    const cell = this.cells.get(message.cell);
    this.waking("La page s’anime…", 1 - message.left / this.cells.size / 2);
    if (message.missing.length) cell.keep(message.missing);
    else await cell.show(message.outputs);
    collect();
  }

  waking(text, share) {
    if (this.main.dataset.mecaState === "failed") return;
    this.main.dataset.mecaState = "waking";
    showProgress(text, share);
  }

  finish() {
    this.main.dataset.mecaState = "awake";
    hideSign();
    this.woken();
  }

  fail(error) {
    console.error(error);
    this.main.dataset.mecaState = "failed";
    showFailure(FAILED);
  }

  /** To be awaited before `main` leaves the page: a widget cannot be released elsewhere. */
  async close() {
    this.isClosed = true;
    await this.queue;
    const canvases = this.main.querySelectorAll("canvas");
    this.cells?.forEach((cell) => cell.close());
    canvases.forEach((canvas) => (canvas.width = 0)); // their pixels would wait for the collector
    await this.widgets?.close();
  }
}
