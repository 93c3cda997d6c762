// A summary, and the buttons that download, load and clear kept answers.

const SILENCE = 6000; // milliseconds without a reply before the student is warned

function render({ model, el }) {
  const { scope, most } = model.get("setup");
  const root = container(el, "meca-progress", "Votre avancement");
  const show = typesetter(model);
  const page = make("div");
  const news = make("div", { role: "status" });
  const say = (text, failed) => {
    news.textContent = text ?? "";
    news.className = failed ? "meca-trouble" : "meca-news";
  };
  let flight = null, timer = 0, downloading = false, heard = null;

  function ask(request, buffers) {
    flight = { id: `${Math.random()}`, ...request };
    clearTimeout(timer);
    timer = setTimeout(() => say("Le calcul ne répond pas encore. Si cela dure, rechargez la page.", true), SILENCE);
    send(model, flight, buffers);
  }

  const picker = make("input", { type: "file", accept: ".json", hidden: "", change: async () => {
    const [file] = picker.files;
    if (file?.size > most) say(`Ce fichier dépasse ${most / 1e6} Mo : ce ne sont pas des réponses.`, true);
    else if (file) ask({ action: "load" }, [await file.arrayBuffer()]);
    picker.value = "";
  } });
  const notebooks = make("select", { "aria-label": "Notebook dont les réponses seront effacées" });
  const asking = (open) => {
    [confirm.hidden, actions.hidden] = [!open, open];
    (open ? cancel : clear).focus();
  };
  const clear = button("Effacer…", () => asking(true), { class: "meca-quiet" });
  const cancel = button("Annuler", () => asking(false));
  const confirm = make("div", { class: "meca-actions", hidden: "" },
    "Effacer pour de bon les réponses de", notebooks, "?",
    button("Oui, effacer", () => {
      ask({ action: "clear", notebook: notebooks.value });
      asking(false);
    }), cancel);
  const who = make("input", {
    type: "text", class: "meca-who", placeholder: "Nom et prénom", maxlength: 60,
    "aria-label": "Nom et prénom, pour rendre vos réponses",
  });
  const actions = make("div", { class: "meca-actions" }, who,
    button("Télécharger mes réponses", () => {
      downloading = true;
      ask({ action: "download", name: who.value, drafts: drafts.all(scope) });
    }),
    button("Charger des réponses", () => picker.click()), clear, picker);
  root.append(page, ...(scope ? [actions, confirm, news] : []));

  function update() {
    const state = model.get("state");
    const chosen = notebooks.value;
    show(page, state.page);
    if (flight && flight.id === state.request) {
      const cleared = flight.action === "clear" && !state.failed && flight.notebook;
      drafts.all(scope).filter(({ notebook }) => notebook === cleared).forEach(drafts.release);
      flight = null;
      clearTimeout(timer);
    }
    if (state.request !== heard) say(state.news, state.failed);
    heard = state.request;
    who.defaultValue = state.name; // shown until the student types
    notebooks.replaceChildren(
      ...Object.entries(state.titles).map(([value, title]) => make("option", { value }, title)));
    if (chosen in state.titles) notebooks.value = chosen;
    clear.hidden = !notebooks.length;
  }

  model.on("msg:custom", ({ name, text }) => {
    if (!downloading) return;
    downloading = false;
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    const signed = who.value.replace(/[\\/:*?"<>|.]/g, " ").trim();
    make("a", { href, download: signed ? name.replace(".json", () => ` ${signed}.json`) : name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  model.on("change:state", update);
  update();
  const sight = watchSight(root, () => sight.seen && send(model, { action: "refresh" }));
  return () => {
    sight.stop();
    clearTimeout(timer);
  };
}

export default { render };
