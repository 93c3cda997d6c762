// Stops the kernels of course notebooks that nobody sees and that hold nothing of the student's.

import { ask } from "./notes.js";

const SPARE = 1; // unseen kernels that may stay, so that going back to the last notebook is immediate
const PERIOD = 30_000; // milliseconds between two reports; the server forgets a page after three
const PATIENCE = 3000; // milliseconds for a kernel to answer; a busy one is asked again later

export class Housekeeper {
  constructor(lab, services, wakers) {
    Object.assign(this, { lab, services, wakers });
    this.page = `${Date.now()}-${Math.random()}`;
    this.working = this.stopping = Promise.resolve();
    setInterval(() => this.kernels(true).length && this.tidy(), PERIOD);
    addEventListener("pagehide", () => this.report([]).catch(() => {}));
  }

  kernels(shown) {
    return [...this.wakers.values()]
      .filter((waker) => waker.isCourse && waker.kernel && waker.isShown === shown)
      .map((waker) => waker.kernel.id);
  }

  async report(shown = this.kernels(true)) {
    const hidden = this.kernels(false);
    return (await this.lab.post("kernels", { page: this.page, shown, hidden })).unseen;
  }

  tidy() {
    if (!this.lab.automatic()) return;
    // At once, for the other windows' sake: a sweep may be waiting for a kernel.
    this.report().catch(() => {});
    if (this.planned) return;
    this.planned = true;
    this.working = this.working
      .then(() => this.sweep())
      .catch((error) => console.warn("meca: kernels were not tidied", error));
  }

  async sweep() {
    this.planned = false;
    const unseen = await this.report();
    if (unseen.length <= SPARE) return;
    const { sessions } = this.services;
    await sessions.refreshRunning();
    const idle = await Promise.all(unseen.map((id) => this.idleSession(id)));
    // The kernels that must stay take the spare places first.
    const room = Math.max(0, SPARE - idle.filter((session) => !session).length);
    const stillUnseen = await this.report();
    const doomed = idle
      .filter(Boolean)
      .slice(room)
      .filter(({ kernel }) => stillUnseen.includes(kernel.id))
      .filter(({ kernel }) => !this.kernels(true).includes(kernel.id));
    this.stopping = Promise.allSettled(doomed.map((session) => this.stop(session)));
    await this.stopping;
  }

  /** A kernel's session, if it serves one notebook and could stop with no loss. */
  async idleSession(id) {
    const { sessions, kernels } = this.services;
    const [session, ...others] = [...sessions.running()].filter(({ kernel }) => kernel?.id === id);
    if (!session || others.some(({ path }) => path !== session.path)) return null;
    const open = this.wakerOf(id)?.kernel;
    const kernel = open ?? kernels.connectTo({ model: session.kernel, handleComms: false });
    const silence = new Promise((done) => setTimeout(done, PATIENCE));
    const notes = await Promise.race([ask(kernel).catch(() => null), silence]);
    if (!open) kernel.dispose();
    return notes?.used === false ? session : null;
  }

  async stop(session) {
    const panel = this.wakerOf(session.kernel.id)?.panel;
    if (!panel) return this.services.sessions.shutdown(session.id);
    await panel.sessionContext.shutdown();
    this.lab.shelve(panel);
  }

  wakerOf(id) {
    return [...this.wakers.values()].find((waker) => waker.kernel?.id === id);
  }
}
