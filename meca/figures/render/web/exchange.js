// The exchange with the kernel. One request is in flight at a time and later moves are merged,
// so the last value always wins and a slow network never builds up a backlog.

const PATIENCE = 2000; // milliseconds before the reader is told that the kernel is silent
const SILENT = "Le noyau ne répond pas encore. S’il a été arrêté ou relancé, réexécutez le notebook.";

const newId = () => Math.random().toString(36).slice(2);

function merge(queue, action) {
  const last = queue.at(-1);
  const again = (key) => key in action && last?.[key] === action[key];
  if (last?.set && action.set) Object.assign(last.set, action.set);
  else if (again("drag") || again("turn") || (last?.width && action.width)) Object.assign(last, action);
  else queue.push(action);
}

class Exchange {
  constructor(model, root, warn) {
    Object.assign(this, { model, root, warn });
    this.queue = []; // what the reader did that the kernel has not been told yet
    this.awaited = null;
  }

  act(action) {
    merge(this.queue, action);
    if (!this.awaited || this.overdue) this.send();
  }

  send() {
    // An unanswered request may have been lost, so it is repeated ahead of the new one.
    const actions = this.awaited?.actions ?? [];
    for (const action of this.queue.splice(0)) merge(actions, action);
    this.awaited = { id: newId(), actions };
    try {
      this.model.send(this.awaited);
    } catch {
      // The kernel has been stopped, which the timer below tells the reader.
    }
    this.overdue = false;
    this.root.dataset.busy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.overdue = true;
      if (this.queue.length) this.send();
      if (actions.some((action) => !action.width)) this.warn(SILENT); // a width is not the reader's doing
    }, PATIENCE);
  }

  answered(id) {
    if (id !== this.awaited?.id) return;
    clearTimeout(this.timer);
    this.awaited = null;
    if (this.queue.length) this.send();
  }
}
