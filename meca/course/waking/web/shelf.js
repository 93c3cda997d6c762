// Puts away the page of a notebook whose kernel has been stopped. Its tab stays, and opens it again.
//
// JupyterLab keeps the whole page of every open notebook: tens of thousands of nodes for each.

const COMMAND = "meca:shelved";

/** Gives `shelve(panel)`. `notebooks` is JupyterLab's tracker of them. */
export function createShelf({ app, notebooks, restorer, Widget, WidgetTracker, icon }) {
  const tabs = new WidgetTracker({ namespace: "meca-shelf" });
  const tabOf = (path) => tabs.find((tab) => tab.path === path);
  let count = 0;

  class Tab extends Widget {
    set path(path) {
      this.title.caption = path;
      this.title.label = path.split("/").at(-1);
    }

    get path() {
      return this.title.caption;
    }

    onAfterShow() {
      setTimeout(() => this.reopen()); // not if it shows in passing, as when all tabs are closed
    }

    onAfterAttach() {
      this.onAfterShow();
    }

    onCloseRequest() {
      this.dispose();
    }

    async reopen() {
      await app.restored;
      if (this.isDisposed || !this.isVisible) return;
      await app.commands.execute("docmanager:open", { path: this.path, options: beside(this) });
      this.dispose();
    }
  }

  function addTab(path, options) {
    const tab = Object.assign(new Tab(), { id: `meca-shelved-${(count += 1)}`, path });
    Object.assign(tab.title, { icon, closable: true });
    app.shell.add(tab, "main", { ...options, activate: false });
    return tabs.add(tab);
  }

  app.commands.addCommand(COMMAND, {
    describedBy: { args: {} },
    execute: ({ path }) => addTab(path),
  });
  restorer?.restore(tabs, { command: COMMAND, args: ({ path }) => ({ path }), name: ({ path }) => path });
  notebooks.widgetAdded.connect((_, { context }) => setTimeout(() => tabOf(context.path)?.dispose()));
  app.serviceManager.contents.fileChanged.connect((_, { oldValue, newValue }) => {
    tabs.forEach((tab) => {
      if (!oldValue?.path || !`${tab.path}/`.startsWith(`${oldValue.path}/`)) return;
      if (!newValue) return tab.dispose();
      tab.path = newValue.path + tab.path.slice(oldValue.path.length);
      tabs.save(tab);
    });
  });

  return function shelve(panel) {
    const { context } = panel;
    if (panel.isDisposed || panel.isVisible || context.model.dirty) return;
    if (panel.sessionContext.session || notebooks.filter((other) => other.context === context).length > 1) return;
    addTab(context.path, beside(panel));
    const nodes = panel.node.querySelectorAll("*");
    panel.dispose();
    // JupyterLab and the widgets hold on to a few of a closed page's nodes, and each to the whole tree.
    for (const node of nodes) node.remove();
  };
}

const beside = ({ id }) => ({ ref: id, mode: "tab-after" });
