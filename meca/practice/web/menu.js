// The choice of a skill and a level, or of a number.

const SILENCE = 8000; // milliseconds without a reply before the student is warned

function render({ model, el }) {
  const { skills, place } = model.get("setup");
  const root = container(el, "meca-practice", "Choix de l’exercice");
  const option = (value, text) => make("option", { value }, text);
  let flight = null, timer = 0, shown = null;

  const level = make("select", { "aria-label": "Niveau" });
  const skill = make("select", { "aria-label": "Thème", change: () => nameLevels(level.value) },
    ...skills.map(({ id, title }) => option(id, title)));
  const number = make("input", {
    type: "text", inputmode: "numeric", "aria-label": "Numéro de l’exercice", style: "width: 6em",
    keydown: ({ key }) => key === "Enter" && ask({ number: number.value }),
  });
  const earlier = make("select", {
    "aria-label": "Reprendre un exercice", style: "width: 14.5em",
    change: () => ask({ number: earlier.value }),
  });
  const reason = make("span");
  const advice = make("div", { class: "meca-actions meca-news meca-advice" }, reason,
    button("Suivre ce conseil", () => {
      const { skill, level } = model.get("state").advice;
      ask({ skill, level });
    }));
  const trouble = make("div", { class: "meca-trouble", role: "alert" });
  root.append(
    make("div", { class: "meca-actions" }, skill, level,
      button("Nouvel exercice", () => ask({ skill: +skill.value, level: +level.value }), { class: "meca-main" })),
    make("div", { class: "meca-actions meca-news" }, "Exercice n°", number,
      button("Ouvrir", () => ask({ number: number.value })), earlier),
    advice, trouble);

  function nameLevels(chosen) {
    const { levels } = skills.find(({ id }) => id === +skill.value);
    level.replaceChildren(...levels.map((text, k) => option(k + 1, `Niveau ${k + 1} : ${text}`)));
    level.value = chosen;
  }

  function ask(request) {
    if (flight) return;
    flight = `${Math.random()}`;
    root.dataset.busy = true;
    root.style.cursor = "progress";
    timer = setTimeout(() => {
      flight = null;
      trouble.textContent = "Le calcul ne répond pas encore. Si cela dure, rechargez la page.";
    }, SILENCE);
    send(model, { id: flight, ...request });
  }

  function update() {
    const state = model.get("state");
    if (state.request === flight) {
      flight = null;
      clearTimeout(timer);
    }
    if (state.number !== shown) {
      number.value = root.dataset.number = shown = state.number;
      skill.value = `${shown}`.slice(0, -5);
      nameLevels(`${shown}`.at(-5));
    }
    earlier.hidden = !state.earlier.length;
    earlier.replaceChildren(make("option", { hidden: "" }, "Exercices précédents"),
      ...state.earlier.map(([value, title]) => option(value, `${value} · ${title}`)));
    advice.hidden = !state.advice;
    reason.textContent = state.advice?.text ?? "";
    trouble.textContent = state.trouble ?? "";
    root.dataset.busy = Boolean(flight);
    if (!flight) root.style.cursor = "";
  }

  model.on("change:state", update);
  update();
  // The kernel starts on the last draw that it knows of, and may not have heard of this one.
  const unsaved = drafts.all(place.scope).findLast(({ notebook }) => notebook === place.notebook);
  const [, resumed] = unsaved?.key.match(/^(\d+)\.\d+$/) ?? [];
  if (resumed && +resumed !== shown && !model.get("state").request) ask({ number: resumed });
  return () => clearTimeout(timer);
}

export default { render };
