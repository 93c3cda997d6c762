// The JupyterLab plugin: one Waker for each notebook, the button, and the setting.

import { tellWhenBusy } from "./busy.js";
import { Housekeeper } from "./housekeeper.js";
import { freeWhenClosed } from "./leftovers.js";
import { rememberPlace } from "./place.js";
import { shareScripts } from "./scripts.js";
import { createShelf } from "./shelf.js";
import { stillsFactory } from "./stills.js";
import { Waker } from "./waker.js";

const ID = "meca:waking";
const CRAMPED = 900; // pixels: a notebook that opens narrower than this closes the list of files

/** `library(name)` gives one of the modules that JupyterLab shares with its extensions. */
export async function createPlugin(library) {
  const names = ["application", "apputils", "notebook", "services", "settingregistry", "ui-components"];
  const [{ ILayoutRestorer }, apputils, notebook, { ServerConnection }, { ISettingRegistry }, icons] =
    await Promise.all(names.map((name) => library(`@jupyterlab/${name}`)));
  const { Widget } = await library("@lumino/widgets");
  const { MessageLoop } = await library("@lumino/messaging");
  const { Signal } = await library("@lumino/signaling");
  const rendermime = await library("@jupyterlab/rendermime");
  const href = new URL("style.css", import.meta.url).href;
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));

  // anywidget gives a widget's script 2 s to load, then ignores the kernel for good. A slow
  // computer with dozens of fields needs longer, and there is no setting for it.
  const { timeout } = AbortSignal;
  AbortSignal.timeout = (delay) => timeout.call(AbortSignal, delay === 2000 ? 120_000 : delay);

  async function activate(app, tracker, registry, dialogs, renderers, restorer) {
    renderers.addFactory(stillsFactory(rendermime));
    const parts = { Widget, WidgetTracker: apputils.WidgetTracker, icon: icons.notebookIcon };
    const shelve = createShelf({ app, notebooks: tracker, restorer, ...parts });
    const settings = await registry.load(ID);
    const widgets = await library("@jupyter-widgets/jupyterlab-manager").catch(() => null);
    if (widgets) shareScripts(widgets.WidgetManager);
    const server = app.serviceManager.serverSettings;
    const wakers = new Map();
    const lab = {
      restored: false,
      dialogs,
      shelve,
      contents: app.serviceManager.contents,
      automatic: () => settings.composite.automatic,
      makeRoom: (panel) => panel.node.clientWidth < CRAMPED && app.shell.collapseLeft?.(),
      async post(route, body) {
        const url = `${server.baseUrl}meca/${route}?no_track_activity=1`;
        const init = { method: "POST", body: JSON.stringify(body), keepalive: route === "kernels" };
        const response = await ServerConnection.makeRequest(url, init, server);
        if (!response.ok) throw new Error(`meca/${route}: ${response.status}`);
        return response.json();
      },
    };
    lab.housekeeper = new Housekeeper(lab, app.serviceManager, wakers);

    function adopt(panel) {
      const { content } = panel;
      wakers.set(content, new Waker(panel, lab));
      tellWhenBusy(panel);
      freeWhenClosed(panel, { widgets, Signal });
      MessageLoop.installMessageHook(panel, (_, { type }) => {
        if (type === "before-hide" && wakers.get(content)?.isCourse) rememberPlace(panel);
        return true;
      });
      panel.disposed.connect(() => {
        wakers.delete(content);
        lab.housekeeper.tidy();
      });
    }
    tracker.forEach(adopt);
    tracker.widgetAdded.connect((_, panel) => wakers.has(panel.content) || adopt(panel));

    const { executionScheduled, executed } = notebook.NotebookActions;
    executionScheduled.connect((_, run) => wakers.get(run.notebook)?.beforeReaderRuns(run.cell));
    executed.connect((_, run) => wakers.get(run.notebook)?.afterReaderRan(run.cell));

    const look = () => wakers.forEach((waker) => waker.look());
    document.addEventListener("visibilitychange", look);
    addEventListener("pagehide", () =>
      wakers.forEach(({ isCourse, panel }) => isCourse && panel.isVisible && rememberPlace(panel)),
    );
    settings.changed.connect(() => wakers.forEach((waker) => waker.wake()));
    app.restored.then(() => {
      lab.restored = true;
      look();
    });

    app.commands.addCommand("meca:wake", {
      label: "Animer",
      caption: "Exécuter toutes les cellules, sans quitter cet endroit ni s’arrêter à une erreur",
      describedBy: { args: {} },
      execute: () => wakers.get(tracker.currentWidget?.content)?.wake({ asked: true }),
    });
    app.commands.addCommand("meca:edit-text", {
      label: "Modifier le texte",
      describedBy: { args: {} },
      execute: () => app.commands.execute("notebook:enter-edit-mode"),
    });
    app.commands.addCommand("meca:toggle-waking", {
      label: "Animer le cours à l’ouverture",
      describedBy: { args: {} },
      isToggled: lab.automatic,
      execute: () => settings.set("automatic", !lab.automatic()),
    });
  }

  const requires = [
    notebook.INotebookTracker,
    ISettingRegistry,
    apputils.ISessionContextDialogs,
    rendermime.IRenderMimeRegistry,
  ];
  const description = "Wakes the course's notebooks.";
  return { id: ID, description, autoStart: true, requires, optional: [ILayoutRestorer], activate };
}
