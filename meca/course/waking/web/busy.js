// Tells of a long computation. JupyterLab's own signs, which `meca` hides, blink at every slider move.

const NOTICEABLE = 700; // milliseconds
const WORDS = {
  busy: "Calcul en cours…",
  connecting: "Connexion au noyau…",
  disconnected: "Connexion perdue : voir le menu Noyau.",
};

export function tellWhenBusy({ node, sessionContext }) {
  const sign = Object.assign(document.createElement("div"), { className: "meca-busy", role: "status" });
  node.append(sign);
  let timer;
  function look() {
    const words = WORDS[sessionContext.session ? sessionContext.kernelDisplayStatus : ""];
    clearTimeout(timer);
    if (words) timer = setTimeout(() => (sign.textContent = words), NOTICEABLE);
    else if (sign.textContent) sign.textContent = "";
  }
  sessionContext.statusChanged.connect(look);
  sessionContext.connectionStatusChanged.connect(look);
  sessionContext.kernelChanged.connect(look);
}
