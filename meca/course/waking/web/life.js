// What the page knows of one life of a kernel, and shares with the other pages through it.
//
// Running a cell again closes its widgets in every page, and may overwrite the student's variables.
// So a cell runs in one page, which leaves its results with the kernel for the others.

import { restore, results, sourceOf } from "./cells.js";
import { ask } from "./notes.js";

const LIVE_TAGS = ["figure", "answer"];

export class Life {
  ran = new WeakSet(); // cells
  held = new Set();
  counts = {}; // cell id → the execution count of the latest results that this page has heard of
  session = null; // the name that the kernel signs its messages with
  recalled = false;
  uploaded = false;
  used = false; // by the student: a cell of theirs has run, or they have sent a file
  isOver = false;

  /** `personal` collects the ids of the cells that have run in a kernel that the student has used. */
  constructor(personal) {
    this.personal = personal;
  }

  /** Leave with the kernel what these cells, which have just run, show. */
  async share(kernel, cells) {
    const counted = cells.filter((cell) => !cell.isDisposed && cell.model.executionCount);
    const fresh = counted.map((cell) => [cell.model.id, { ...results(cell), personal: this.used }]);
    for (const [id, result] of fresh) this.note(id, result);
    if (fresh.length) await ask(kernel, { results: Object.fromEntries(fresh) });
  }

  /** Show the results that other pages have left. Gives a promise for each one being drawn. */
  async recall(kernel, cells, shipped) {
    const isFirst = !this.recalled;
    const notes = await ask(kernel, { shipped: isFirst ? [...shipped] : [], known: this.counts });
    this.recalled = true;
    if (!notes || this.isOver) return [];
    this.used ||= notes.used;
    const drawings = [];
    for (const cell of cells) {
      if (cell.isDisposed || (isFirst && this.ran.has(cell))) continue; // the reader was quicker
      const kept = notes.results[cell.model.id];
      if (kept) this.note(cell.model.id, kept);
      if (kept?.source === sourceOf(cell)) {
        drawings.push(restore(cell, kept));
        this.ran.add(cell);
        this.held.delete(cell);
      } else if (isFirst && hasLeftVariables(cell, notes)) this.ran.add(cell);
    }
    return drawings;
  }

  note(id, { count, personal }) {
    this.counts[id] = count;
    if (personal) this.personal.add(id);
  }
}

/** Whether a cell ran, though no page left its results, in a kernel that the student has used. */
function hasLeftVariables(cell, { history }) {
  const isLive = LIVE_TAGS.some((tag) => cell.model.getMetadata("tags")?.includes(tag));
  return !isLive && history.includes(sourceOf(cell).trim());
}
