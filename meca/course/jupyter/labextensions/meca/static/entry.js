// `init` and `get` are all that JupyterLab asks of an extension, so this one has no build step.
// pip copies this file, even for an editable install. The code itself is served from the package
// (meca/course/waking/web/), and so always matches it.
(() => {
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  let shared;

  async function library(name) {
    const versions = Object.values(shared[name]);
    return (await (versions.find((version) => version.loaded) ?? versions[0]).get())();
  }

  async function plugins() {
    if (!config.mecaWaking || config.appUrl === "voila/") return [];
    const { createPlugin } = await import(`${config.baseUrl}meca/web/plugin.js`);
    return [await createPlugin(library)];
  }

  (window._JUPYTERLAB ??= {}).meca = {
    init: (scope) => void (shared = scope),
    async get() {
      const loaded = await plugins();
      return () => ({ __esModule: true, default: loaded });
    },
  };
})();
