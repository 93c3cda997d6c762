// What the page says beside the notebook: how far Python has come, and that answers are not kept.

import { element } from "./site.js";

const sign = element("div", { className: "meca-sign" });
const unkept = element("p", {
  className: "meca-notice meca-unkept",
  role: "alert",
  textContent: "Ce navigateur ne garde pas vos réponses. Téléchargez-les, en bas de la page, avant de la fermer.",
});

function say(role, text, share) {
  Object.assign(sign, { role, textContent: text });
  sign.style.setProperty("--progress", `${100 * share}%`);
  if (!sign.isConnected) document.body.append(sign);
}

export const showProgress = (text, share) => say("status", text, share);
export const showFailure = (text) => say("alert", text, 0);
export const hideSign = () => sign.remove();
export const showKept = (isKept) => (isKept ? unkept.remove() : document.body.prepend(unkept));
