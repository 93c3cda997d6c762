// Show the widgets once the page holds all their models.
//
// Voilà would show them at once, and each would look for its model every 100 ms for 2 s. Models that
// come during the last pause are missed, and every figure then reads "model not found" for good.

// anywidget gives a widget's script 2 s to load, then ignores the kernel's messages for good. A slow
// computer with dozens of widgets needs longer, so no delay is that short while the models are made.
const timeout = AbortSignal.timeout;
AbortSignal.timeout = (delay) => timeout.call(AbortSignal, Math.max(delay, 120_000));

while (!window.jupyterapp) await new Promise((done) => setTimeout(done, 30));
const manager = await window.jupyterapp.widgetManagerPromise.promise;
if (!manager.restoredStatus) await new Promise((done) => manager.restored.connect(done));
AbortSignal.timeout = timeout;

for (const place of document.querySelectorAll(".meca-awaited")) {
  const output = JSON.parse(place.dataset.output);
  const view = manager.rendermime.createRenderer("application/vnd.jupyter.widget-view+json");
  view.addClass("jp-OutputArea-output");
  view.constructor.attach(view, place.parentElement, place);
  place.remove();
  view.renderModel(output);
}
