// One pass over some cells of a notebook, in order.

import { send, sourceOf } from "./cells.js";

const AHEAD = 12; // cells sent in advance: the kernel is kept busy, yet soon free once hidden

export class Run {
  /**
   * A job is `{ cell, source, own, needy }`. An `own` cell is not the course's: it may be long or
   * ask for input, so its outputs show as they come. A `needy` one follows a cell that was left
   * out: if it fails, it keeps what it showed, and is put in `held`. The others go to `shown`, or
   * to `unsent` once `goesOn()` is false.
   */
  constructor(kernel, jobs, { goesOn, progress }) {
    Object.assign(this, { kernel, goesOn, progress });
    this.waiting = [...jobs];
    this.sent = new Set();
    this.total = jobs.length;
    this.held = [];
    this.shown = [];
    this.unsent = [];
    this.drawings = [];
    this.done = new Promise((resolve) => (this.resolve = resolve));
    this.advance();
  }

  advance() {
    if (!this.goesOn()) {
      this.unsent.push(...this.waiting.map((job) => job.cell));
      this.drop((job) => !this.sent.has(job));
    }
    while (this.waiting.length && this.sent.size < AHEAD) this.sendNext();
    const left = this.waiting.length + this.sent.size;
    if (left) this.progress(this.total - left, this.total);
    else this.resolve();
  }

  sendNext() {
    const job = this.waiting.shift();
    const { cell, source, own } = job;
    if (cell.isDisposed || sourceOf(cell) !== source) return;
    const { future, show } = send(this.kernel, cell, source, own);
    this.sent.add(job);
    if (own) this.drawings.push(show());
    future.done
      .then(({ content }) => {
        if (job.dropped || cell.isDisposed) return;
        const isShown = own || content.status === "ok" || (content.status === "error" && !job.needy);
        if (isShown && !own) this.drawings.push(show());
        (isShown ? this.shown : this.held).push(cell);
      })
      .catch(() => {}) // the kernel has gone, or the reader has run the cell again
      .finally(() => {
        if (this.sent.delete(job)) this.advance();
      });
  }

  /** The reader runs a cell: it leaves this pass, and those above it go first. */
  giveWay(cell, cells) {
    const isAbove = (job) => cells.indexOf(job.cell) < cells.indexOf(cell);
    while (this.waiting.length && isAbove(this.waiting[0])) this.sendNext();
    this.drop((job) => job.cell === cell);
    queueMicrotask(() => this.advance());
  }

  cancel() {
    this.drop(() => true);
    this.sent.clear();
    this.resolve();
  }

  drop(chosen) {
    for (const job of [...this.waiting, ...this.sent].filter(chosen)) job.dropped = true;
    this.waiting = this.waiting.filter((job) => !job.dropped);
  }
}
