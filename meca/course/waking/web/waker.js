// Decides when a notebook wakes, and which of its cells run.

import { sourceOf } from "./cells.js";
import { ensureKernel, inTurn, postpone } from "./kernel.js";
import { Life } from "./life.js";
import { ask, isNews } from "./notes.js";
import { returnToPlace } from "./place.js";
import { Run } from "./run.js";
import { Sign } from "./sign.js";
import { saveAsStored } from "./stored.js";
import { Unchanged } from "./unchanged.js";

const SETTLE = 300; // milliseconds given to "Restart and Run All", or to the reader's next cell
const HELD =
  "Des cellules attendent celles que vous avez modifiées. " +
  "Cliquez sur « Animer », dans la barre d’outils, pour tout exécuter.";
const FAILED = "Le notebook n’a pas pu s’animer. Cliquez sur « Animer » pour réessayer.";

export class Waker {
  isCourse = false;
  isShown = false;
  shipped = new Set(); // the texts of its cells that are the course's own
  lesson = new Set(); // its Markdown cells that are the course's own
  life = new Life(new Set());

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
    sessionContext.iopubMessage.connect((_, message) => this.onBroadcast(message));
    sessionContext.kernelChanged.connect(() => this.onKernel());
    sessionContext.sessionChanged.connect(() => this.kernel || this.forget());
    this.kernel?.anyMessage.connect(this.onMessage, this);
    panel.node.addEventListener("dblclick", (event) => this.onDoubleClick(event), true);
  }

  get kernel() {
    return this.panel.sessionContext.session?.kernel;
  }

  get cells() {
    return this.panel.content.widgets.filter((c) => c.model.type === "code" && sourceOf(c).trim());
  }

  get isLookedAfter() {
    return this.wasAsked || (this.isCourse && this.lab.automatic());
  }

  prepare() {
    const { panel, lab } = this;
    if (panel.isDisposed) return;
    this.unchanged = new Unchanged(panel.model, () => this.isLookedAfter);
    const isCourses = ({ id, source }) => this.shipped.has(source) && !this.life.personal.has(id);
    saveAsStored(panel.context, lab.contents, () => this.isCourse, isCourses);
    panel.model.cells.changed.connect((_, { type }) => type === "add" && this.wakeSoon());
    // Restoring twenty tabs would start twenty kernels.
    if (lab.automatic() && !(lab.restored && panel.isVisible)) this.release = postpone(panel.sessionContext);
  }

  look() {
    const shown = this.lab.restored && this.panel.isVisible && !document.hidden;
    if (shown === this.isShown) return;
    this.isShown = shown;
    if (this.isCourse) this.lab.housekeeper.tidy();
    if (!shown) return;
    this.lab.housekeeper.stopping.then(this.release);
    // Another window may have stopped the kernel while this one was out of sight.
    const checked = this.isCourse && this.panel.sessionContext.sessionManager.refreshRunning();
    const resume = () => this.wake({ start: true });
    checked ? checked.then(resume, resume) : resume();
  }

  /** In the lesson's text, it selects a word. JupyterLab would show the Markdown behind it. */
  onDoubleClick(event) {
    const isHit = (cell) => cell.rendered && cell.node.contains(event.target);
    if ([...this.lesson].some(isHit)) event.stopPropagation();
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
      this.restarting = true;
      this.forget();
    } else if (status === "idle" && this.restarting) {
      this.restarting = false;
      this.wakeSoon();
    }
  }

  /** Another page may have run cells, or restarted the kernel, which then signs with a new name. */
  onBroadcast(message) {
    if (isNews(message, this.kernel)) this.wakeSoon();
    if (message.content.execution_state !== "idle") return;
    const { session } = message.header;
    if (this.life.session && this.life.session !== session) {
      this.forget();
      this.wakeSoon();
    }
    this.life.session = session;
  }

  /** A widget that sends bytes to the kernel is an upload. */
  onMessage(kernel, { direction, msg }) {
    if (direction !== "send" || !msg.buffers?.length || !this.isCourse || this.life.uploaded) return;
    this.life.uploaded = this.life.used = true;
    queueMicrotask(() => ask(kernel, { uploaded: true }).then(() => this.wakeSoon(), () => {}));
  }

  forget() {
    this.life.isOver = true;
    this.life = new Life(this.life.personal);
    this.run?.cancel();
    this.sign.set("asleep");
  }

  beforeReaderRuns(cell) {
    if (cell.model.type !== "code" || !sourceOf(cell).trim()) return;
    this.run?.giveWay(cell, this.panel.content.widgets);
    this.life.ran.add(cell);
    this.life.held.delete(cell);
    if (this.shipped.has(sourceOf(cell))) return;
    this.life.used = true;
    this.unchanged?.forget();
  }

  /** What waited for this cell is tried again, and so is what Run All gave up after an error. */
  afterReaderRan(cell) {
    if (cell.isDisposed || cell.model.type !== "code") return;
    const { ran, held } = this.life;
    if (cell.model.executionCount == null) ran.delete(cell);
    else if (this.isCourse || this.wasAsked) this.life.share(this.kernel, [cell]).catch(() => {});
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
    if (this.isCourse && !this.hasOpened) lab.makeRoom(panel);
    this.hasOpened = true;
    if (this.isCourse && start) returnToPlace(panel).catch(() => {});
    this.unchanged.check();
    if (start && due) {
      await lab.housekeeper.stopping;
      await ensureKernel(panel.sessionContext, lab.dialogs);
    }
    const { kernel, life } = this;
    if (this.isCourse && !life.recalled) lab.housekeeper.tidy();
    const isPython = (await kernel?.spec)?.language === "python";
    const recall = () => (isPython && !life.isOver ? life.recall(kernel, this.cells, this.shipped) : []);
    if (this.wasAsked && !due) await recall();
    if (!due || !kernel || !(asked || isPython)) return this.sign.set("asleep", this.excuse(impostor));

    const drawings = await inTurn(kernel.id, async () => {
      const recalled = await recall();
      return life.isOver ? [] : [...recalled, ...(await this.runJobs(course, asked))];
    });
    await Promise.all(drawings);
    if (life.isOver || panel.isDisposed || !(asked || this.isShown)) return;
    for (const cell of this.cells) cell.toggleClass("meca-left-out", !life.ran.has(cell));
    this.sign.set("awake", life.held.size ? HELD : "");
  }

  /** Run what has not run. Gives a promise for each result being drawn. */
  async runJobs(course, asked) {
    const { kernel, life } = this;
    const jobs = this.jobs(course, asked);
    if (!jobs.length) return [];
    life.used ||= jobs.some((job) => job.own);
    const progress = (done, total) => this.sign.progress(done, total);
    const run = (this.run = new Run(kernel, jobs, { goesOn: () => asked || this.isShown, progress }));
    await run.done;
    this.run = null;
    if (life.isOver || this.panel.isDisposed) return [];
    run.held.forEach((cell) => life.held.add(cell));
    run.unsent.forEach((cell) => life.ran.delete(cell));
    await life.share(kernel, run.shown);
    if (this.isCourse) this.lab.housekeeper.tidy();
    return run.drawings;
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
    const prose = this.panel.content.widgets.filter((cell) => cell.model.type === "markdown");
    const path = this.panel.context.localPath;
    const request = { path, sources: cells.map(sourceOf), texts: prose.map(sourceOf) };
    const key = JSON.stringify(request);
    if (key !== this.verdict?.key) this.verdict = { key, ...(await this.lab.post("cells", request)) };
    const { shipped, lesson, impostor } = this.verdict;
    this.lesson = new Set(lesson.map((rank) => prose[rank]));
    const course = new Map(shipped.map((rank) => [cells[rank], request.sources[rank]]));
    course.forEach((source) => this.shipped.add(source));
    this.isCourse = course.size > 0;
    this.panel.toggleClass("meca-course", this.isCourse);
    return { course, impostor };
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
