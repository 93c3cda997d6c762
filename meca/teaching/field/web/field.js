// The field. One request is in flight at a time; what is typed meanwhile goes in the next.

const SILENCE = 4000; // milliseconds without a reply before the student is warned

function render({ model, el }) {
  const { name, blocks, hints, longest } = model.get("setup");
  const root = container(el, "meca-answer", `${name} : votre réponse`);
  const show = typesetter(model);
  const wants = new Set();
  let flight = null, timer = 0, restored = null, recalled = false, box = null, told = 0;

  const rows = blocks.map((block) => {
    const boxes = SHAPES[block.shape](block, `${name}, ${block.spoken || "réponse"}`, show, longest);
    const label = make("div", { class: "meca-label", "aria-hidden": "true" });
    const preview = make("div", { class: "meca-preview", role: "status", "aria-label": "Ce que j’ai lu" });
    const hasPreview = !["choices", "prose"].includes(block.shape);
    root.append(make("div", { class: "meca-block", "data-shape": block.shape },
      ...(block.label ? [label] : []), make("div", { class: "meca-boxes" }, boxes.node),
      ...(hasPreview ? [preview] : [])));
    const link = ["condition", "joint"].includes(block.nature) ? ":" : "=";
    show(label, block.label && `${block.label} ${link}`, "latex");
    return { boxes, preview };
  });
  const entry = () => rows.map(({ boxes }) => boxes.get());
  const fill = (kept) => rows.forEach(({ boxes }, k) => boxes.set(kept?.[k]));

  const palette = make("div", { class: "meca-palette", role: "toolbar", "aria-label": "Symboles" });
  const verdict = make("div", { class: "meca-verdict", role: "status" });
  const trouble = make("div", { class: "meca-trouble", role: "alert" });
  const help = make("div", { class: "meca-hints", "aria-live": "polite" });
  const solution = make("div", { class: "meca-solution-text", hidden: "" });
  const tries = make("span", { class: "meca-tries" });
  const earlier = make("select", { "aria-label": "Reprendre un essai précédent", change: takeBack });
  const hint = button("", nextHint);
  const unfold = button("Corrigé", () => {
    solution.hidden = !solution.hidden;
    unfold.setAttribute("aria-expanded", !solution.hidden);
    if (!solution.hidden) ask("solution");
  }, { "aria-expanded": "false" });
  const check = button(blocks[0].shape === "prose" ? "Terminer" : "Vérifier", () => ask("check"), { class: "meca-main" });
  const actions = make("div", { class: "meca-actions" }, check, hint, unfold, tries, earlier);
  root.append(palette, actions, trouble, verdict, help, solution);

  function nameHint() {
    hint.textContent = hints.length > 1 ? `Indice ${told + 1} sur ${hints.length}` : "Indice";
    hint.hidden = told >= hints.length;
  }

  function nextHint() {
    const node = help.appendChild(make("div"));
    show(node, `**Indice${hints.length > 1 ? ` ${told + 1}` : ""}.** ${hints[told++]}`);
    if (told === hints.length) unfold.focus();
    nameHint();
  }

  function takeBack() {
    fill(JSON.parse(earlier.value));
    edited();
  }

  function edited() {
    delete root.dataset.verdict;
    ask("type");
  }

  function ask(want) {
    if (want) wants.add(want);
    if (flight || !wants.size) return;
    flight = { id: `${Math.random()}`, entry: entry(), wants: [...wants] };
    wants.clear();
    root.dataset.busy = true;
    timer = setTimeout(() => {
      model.send(flight); // in case it was lost: a repeated check is not another try
      trouble.textContent = "Le calcul ne répond pas encore : ce que vous tapez n’est pas enregistré. "
        + "Si cela dure, copiez votre réponse, puis rechargez la page.";
    }, SILENCE);
    model.send(flight);
  }

  // After a check, put the caret where there is something to do.
  function pointAt({ previews, verdict }) {
    const faulty = previews.findIndex((preview) => preview.span);
    if (faulty >= 0) {
      const input = rows[faulty].boxes.at(previews[faulty].box);
      const place = (count) => [...input.value].slice(0, count).join("").length;
      input?.focus();
      input?.setSelectionRange(...previews[faulty].span.map(place));
    } else if (verdict?.kind === "incomplete") {
      const empty = [...root.querySelectorAll("input[type=text]")].filter((input) => !input.value);
      empty.find((input) => input.parentNode.className !== "meca-torsor")?.focus();
    }
  }

  async function update() {
    const state = model.get("state");
    const done = flight?.id === state.request ? flight : null;
    if (done) {
      flight = null;
      clearTimeout(timer);
    }
    if (state.restored !== restored) {
      [restored, recalled] = [state.restored, false];
      fill(state.entry);
    }
    ask();
    if (state.palette && !palette.childNodes.length) fillPalette(palette, state.palette, () => box);
    trouble.textContent = state.trouble;
    tries.textContent = state.tries ? `${state.tries} essai${state.tries > 1 ? "s" : ""}` : "";
    earlier.hidden = !state.earlier.length;
    earlier.replaceChildren(make("option", { hidden: "" }, "Essais précédents"), ...state.earlier.map(
      ({ entry, mark }) => make("option", { value: JSON.stringify(entry) },
        `${mark} ${[entry].flat(3).filter(Boolean).join(" ; ").slice(0, 70)}`)).reverse());
    const drawn = rows.map(({ preview }, k) => {
      const { latex = "", error } = state.previews?.[k] ?? {};
      preview.classList.toggle("meca-unread", Boolean(error));
      return show(preview, error ?? latex, error ? "text" : "latex");
    });
    const said = state.verdict;
    if (said || !state.tries) drawn.push(show(verdict, said ? `**${said.mark}** ${said.message}` : ""));
    if (state.solution) drawn.push(show(solution, state.solution));
    await Promise.all(drawn);
    if (flight || state !== model.get("state")) return; // overtaken while it was typeset
    if (said) root.dataset.verdict = said.kind;
    else delete root.dataset.verdict;
    if (done?.wants.includes("check") && state.previews) pointAt(state);
    root.dataset.busy = false;
  }

  root.addEventListener("input", ({ target }) => target !== earlier && edited());
  root.addEventListener("focusin", ({ target }) => {
    if (target.type !== "text") return;
    if (!box) ask("palette");
    box = target;
  });
  root.addEventListener("keydown", (event) => {
    const { key, target, ctrlKey, metaKey, isComposing } = event;
    const sends = target.tagName === "INPUT" || (target.tagName === "TEXTAREA" && (ctrlKey || metaKey));
    if (key !== "Enter" || !sends || isComposing) return;
    event.preventDefault();
    ask("check");
  });
  // A kept answer is typeset and judged again only when it comes into view.
  const unwatch = whenSeen(root, () => {
    const state = model.get("state");
    if (!recalled && state.entry && !state.previews) ask(state.verdict ? "recall" : "preview");
    recalled = true;
  });
  model.on("change:state", update);
  nameHint();
  update();
  return () => {
    unwatch();
    clearTimeout(timer);
  };
}

export default { render };
