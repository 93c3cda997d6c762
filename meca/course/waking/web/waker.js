// Decides when a notebook wakes, and which of its cells run.

import { restore, results, sourceOf } from "./cells.js";
import { ask } from "./notes.js";
import { returnToPlace } from "./place.js";
import { Run } from "./run.js";
import { Sign } from "./sign.js";
import { Unchanged } from "./unchanged.js";

const SETTLE = 300; // milliseconds given to "Restart and Run All", or to the reader's next cell
const LIVE_TAGS = ["figure", "answer"];
const HELD =
  "Des cellules attendent celles que vous avez modifiées. " +
  "Cliquez sur « Animer », dans la barre d’outils, pour tout exécuter.";
const FAILED = "Le notebook n’a pas pu s’animer. Cliquez sur « Animer » pour réessayer.";

/** What the page knows of one life of a kernel. */
class Life {
  ran = new WeakSet(); // cells
  held = new Set();
  noted = new WeakMap(); // cell → the execution count whose results the kernel has
  recalled = false;
  uploaded = false;
}

export class Waker {
  isCourse = false;
  isShown = false;
  shipped = new Set(); // the texts of its cells that are the course's own
  life = new Life();

  constructor(panel, lab) {
    Object.assign(this, { panel, lab, sign: new Sign(panel) });
    const { context, sessionContext } = panel;
    this.turn = context.ready.then(() => this.prepare());
    // A tab is hidden by its class or its style, and shown as well by being attached.
    const look = () => this.look();
    const sights = [new MutationObserver(look), new IntersectionObserver(look)];
    sights[0].observe(panel.node, { attributeFilter: ["class", "style"] });
    sights[1].observe(panel.node);
    panel.disposed.connect(() => {
      sights.forEach((sight) => sight.disconnect());
      this.run?.cancel();
    });
    sessionContext.statusChanged.connect((_, status) => this.onStatus(status));
    sessionContext.kernelChanged.connect(() => this.onKernel());
    sessionContext.sessionChanged.connect(() => this.kernel || this.forget());
    this.kernel?.anyMessage.connect(this.onMessage, this);
  }

  get kernel() {
    return this.panel.sessionContext.session?.kernel;
  }

  get cells() {
    return this.panel.content.widgets.filter((c) => c.model.type === "code" && sourceOf(c).trim());
  }

  prepare() {
    const { panel, lab } = this;
    if (panel.isDisposed) return;
    const looksAfter = () => this.wasAsked || (this.isCourse && lab.automatic());
    this.unchanged = new Unchanged(panel.model, looksAfter);
    panel.model.cells.changed.connect((_, { type }) => type === "add" && this.wakeSoon());
    // Restoring twenty tabs would start twenty kernels.
    const preference = panel.sessionContext.kernelPreference;
    if (lab.automatic() && !(lab.restored && panel.isVisible) && preference.shouldStart !== false) {
      panel.sessionContext.kernelPreference = { ...preference, shouldStart: false };
      this.postponed = true;
    }
  }

  look() {
    const shown = this.lab.restored && this.panel.isVisible && !document.hidden;
    if (shown === this.isShown) return;
    this.isShown = shown;
    if (this.isCourse) this.lab.housekeeper.tidy();
    if (!shown) return;
    // Another window may have stopped the kernel while this one was out of sight.
    const checked = this.isCourse && this.panel.sessionContext.sessionManager.refreshRunning();
    const resume = () => (this.run?.advance(), this.wake({ start: true }));
    checked ? checked.then(resume, resume) : resume();
  }

  onKernel() {
    this.restarting = this.crashed = false;
    this.forget();
    this.kernel?.anyMessage.connect(this.onMessage, this);
    if (this.kernel) this.wake();
  }

  onStatus(status) {
    if (status.endsWith("restarting")) {
      // If waking is what killed the kernel, waking again would never end.
      if (status === "autorestarting" && this.run) this.crashed = true;
      else if (!this.restarting) this.crashed = false;
      this.restarting = true;
      this.forget();
    } else if (status === "idle" && this.restarting) {
      this.restarting = false;
      this.wakeSoon();
    }
  }

  /** A widget that sends bytes to the kernel is an upload. */
  onMessage(kernel, { direction, msg }) {
    if (direction !== "send" || !msg.buffers?.length || !this.isCourse || this.life.uploaded) return;
    this.life.uploaded = true;
    queueMicrotask(() => ask(kernel, { uploaded: true }).then(() => this.wakeSoon(), () => {}));
  }

  forget() {
    this.life = new Life();
    this.run?.cancel();
    this.sign.set("asleep");
  }

  beforeReaderRuns(cell) {
    if (cell.model.type !== "code" || !sourceOf(cell).trim()) return;
    this.run?.giveWay(cell, this.panel.content.widgets);
    this.life.ran.add(cell);
    this.life.held.delete(cell);
    if (!this.shipped.has(sourceOf(cell))) this.unchanged?.forget();
  }

  /** What waited for this cell is tried again, and so is what Run All gave up after an error. */
  afterReaderRan(cell) {
    if (cell.isDisposed || cell.model.type !== "code") return;
    const { ran, held } = this.life;
    if (cell.model.executionCount == null) ran.delete(cell);
    held.forEach((waiting) => ran.delete(waiting));
    held.clear();
    this.wakeSoon();
  }

  wakeSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.wake(), SETTLE);
  }

  /** Passes take turns. `asked` runs every cell; `start` starts a kernel if there is none. */
  wake(options = {}) {
    if (options.asked) this.run?.cancel();
    this.turn = this.turn
      .then(() => this.pass(options))
      .catch((error) => {
        if (this.panel.isDisposed || this.restarting || !this.kernel) return;
        console.warn("meca: the notebook did not wake", error);
        if (this.isCourse || options.asked) this.sign.set("asleep", FAILED);
      });
    return this.turn;
  }

  async pass({ asked = false, start = asked }) {
    const { panel, lab } = this;
    if (panel.isDisposed || !this.isShown || (this.restarting && !asked)) return;
    const { course, impostor } = await this.recognise();
    if (asked) Object.assign(this, { wasAsked: true, crashed: false });
    const due = asked || (this.isCourse && lab.automatic() && !impostor && !this.crashed);
    if (due && start && !this.life.recalled) this.sign.progress(0, 1);
    if (this.isCourse && start) returnToPlace(panel).catch(() => {});
    this.unchanged.check();
    if (start && (due || this.postponed)) await this.startKernel();
    const { kernel, life } = this;
    if (this.isCourse && !life.recalled) lab.housekeeper.tidy();
    if (!due || !kernel || (!asked && (await kernel.spec)?.language !== "python")) {
      return this.sign.set("asleep", this.excuse(impostor));
    }
    if (this.isCourse && !life.recalled) await this.recall(kernel, life);
    if (life !== this.life) return;

    const jobs = this.jobs(course, asked);
    if (jobs.length) {
      const progress = (done, total) => this.sign.progress(done, total);
      const run = (this.run = new Run(kernel, jobs, { isShown: () => this.isShown, progress }));
      await run.done;
      this.run = null;
      if (life !== this.life || panel.isDisposed) return;
      run.held.forEach((cell) => life.held.add(cell));
      if (this.isCourse) lab.housekeeper.tidy();
    }
    for (const cell of this.cells) cell.toggleClass("meca-left-out", !life.ran.has(cell));
    this.sign.set("awake", life.held.size ? HELD : "");
    if (this.isCourse) await this.note(kernel, life);
  }

  excuse(impostor) {
    if (!this.lab.automatic()) return "";
    if (this.crashed && this.isCourse) return FAILED;
    if (!impostor) return "";
    return (
      `Rien n’a été exécuté : « ${impostor} », dans ce dossier, porte le nom d’une bibliothèque ` +
      "et la remplacerait. Renommez-le, puis rouvrez ce notebook."
    );
  }

  /** Have the server tell which cells are the course's own, each with the text that it saw. */
  async recognise() {
    const { cells } = this;
    const request = { path: this.panel.context.localPath, sources: cells.map(sourceOf) };
    const key = JSON.stringify(request);
    if (key !== this.verdict?.key) this.verdict = { key, ...(await this.lab.post("cells", request)) };
    const { shipped, impostor } = this.verdict;
    const course = new Map(shipped.map((rank) => [cells[rank], request.sources[rank]]));
    course.forEach((source) => this.shipped.add(source));
    this.isCourse = course.size > 0;
    this.panel.toggleClass("meca-course", this.isCourse);
    return { course, impostor };
  }

  async startKernel() {
    const { sessionContext } = this.panel;
    await Promise.all([sessionContext.ready, this.lab.housekeeper.stopping]);
    if (this.postponed) {
      sessionContext.kernelPreference = { ...sessionContext.kernelPreference, shouldStart: true };
      this.postponed = false;
    }
    if (this.kernel || sessionContext.kernelPreference.canStart === false) return;
    if (await sessionContext.startKernel()) await this.lab.dialogs.selectKernel(sessionContext);
  }

  /**
   * Running the course again would overwrite the variables of a kernel that the student has used.
   * Its cells get back what they showed instead: their widgets are still alive in it.
   */
  async recall(kernel, life) {
    const notes = await ask(kernel, { shipped: [...this.shipped], recall: true });
    life.recalled = true;
    if (!notes?.used || life !== this.life) return;
    for (const cell of this.cells.filter((cell) => !life.ran.has(cell))) {
      const kept = notes.results[cell.model.id];
      const isLive = LIVE_TAGS.some((tag) => cell.model.getMetadata("tags")?.includes(tag));
      if (kept?.source === sourceOf(cell)) restore(cell, kept);
      else if (isLive || !notes.history.includes(sourceOf(cell).trim())) continue;
      life.ran.add(cell);
      life.noted.set(cell, cell.model.executionCount);
    }
  }

  /** Give a kernel that the student has used what `recall` will need. */
  async note(kernel, life) {
    if (!(await ask(kernel))?.used || life !== this.life) return;
    const fresh = this.cells
      .filter((cell) => life.ran.has(cell) && !life.held.has(cell))
      .filter((cell) => life.noted.get(cell) !== cell.model.executionCount);
    fresh.forEach((cell) => life.noted.set(cell, cell.model.executionCount));
    const kept = fresh.map((cell) => [cell.model.id, results(cell)]);
    if (kept.length) await ask(kernel, { results: Object.fromEntries(kept) });
  }

  jobs(course, asked) {
    const { ran, held } = this.life;
    if (asked) held.clear();
    const jobs = [];
    let needy = false;
    for (const cell of this.cells) {
      const source = sourceOf(cell);
      const own = course.get(cell) !== source;
      if (!asked && own && !ran.has(cell)) needy = true;
      else if (asked || !ran.has(cell)) {
        jobs.push({ cell, source, own, needy });
        ran.add(cell);
      }
    }
    return jobs;
  }
}
