// The page's side of the upload button. A file's name only ever enters the page as text.
const PIECE = 2 ** 20;
const PATIENCE = 10_000; // milliseconds

function render({ model, el }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const input = make("input", { type: "file", hidden: true });
  const button = make("button", {
    className: "jupyter-widgets jupyter-button widget-button",
    textContent: model.get("description"),
    onclick: () => input.click(),
  });
  const status = make("span", { role: "status" });
  status.style.marginLeft = "0.6em";
  el.style.color = "var(--jp-ui-font-color1)";
  el.append(button, input, status);
  let file, transfer, timer;

  function say(text, failed = false) {
    clearTimeout(timer);
    status.textContent = text;
    status.style.color = failed ? "var(--jp-error-color1, #c00)" : "";
  }

  function send(share, pieces) {
    say(`Envoi de « ${file.name} » : ${Math.floor(100 * share)} %`);
    const silence = "Le noyau ne répond pas. Attendez la fin du calcul en cours, ou exécutez de "
      + "nouveau cette cellule puis déposez le fichier.";
    timer = setTimeout(() => say(silence, true), PATIENCE);
    model.send({ transfer, name: file.name, size: file.size }, undefined, pieces);
  }

  input.onchange = () => {
    if (!input.files.length) return;
    [file, transfer] = [input.files[0], String(Math.random())];
    input.value = ""; // so that the same file, once corrected, can be chosen again
    send(0, []);
  };

  async function answer(reply) {
    if (reply.transfer !== transfer) return;
    if (reply.refusal) return say(reply.refusal, true);
    if (reply.received >= file.size) return say(`Fichier reçu : ${file.name}`);
    try {
      const piece = await file.slice(reply.received, reply.received + PIECE).arrayBuffer();
      if (reply.transfer === transfer) send(reply.received / file.size, [piece]);
    } catch {
      say(`« ${file.name} » ne se lit plus. Fermez-le ailleurs, puis déposez-le de nouveau.`, true);
    }
  }

  model.on("msg:custom", answer);
  return () => {
    clearTimeout(timer);
    model.off("msg:custom", answer);
  };
}

export default { render };
