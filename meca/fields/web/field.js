// The field: its boxes, what was read in them, and the verdict. Its scratch pad stands under it.

function render({ model, el }) {
  const { name, blocks, hints, longest, place } = model.get("setup");
  const root = container(el, "meca-answer", `${name} : votre réponse`);
  const show = typesetter(model);
  let mistake = null; // the last wrong entry and its message, which helps to mend it
  let box = null, told = 0;

  const rows = blocks.map((block) => {
    const boxes = SHAPES[block.shape](block, `${name}, ${block.spoken || "réponse"}`, show, longest);
    const label = make("div", { class: "meca-label", "aria-hidden": "true" });
    const preview = make("div", { class: "meca-preview", role: "status", "aria-label": "Ce que j’ai lu" });
    const hasPreview = !["choices", "prose"].includes(block.shape);
    root.append(make("div", { class: "meca-block", "data-shape": block.shape },
      ...(block.label ? [label] : []), make("div", { class: "meca-boxes" }, boxes.node),
      ...(hasPreview ? [preview] : [])));
    const sign = ["condition", "joint"].includes(block.nature) ? ":" : "=";
    show(label, block.label && `${block.label} ${sign}`, "latex");
    return { boxes, preview };
  });
  const read = () => rows.map(({ boxes }) => boxes.get());
  const write = (kept) => rows.forEach(({ boxes }, k) => boxes.set(kept?.[k]));

  const palette = make("div", { class: "meca-palette", role: "toolbar", "aria-label": "Symboles" });
  const verdict = make("div", { class: "meca-verdict", role: "status" });
  const former = make("div", { class: "meca-former", hidden: "" });
  const formerEntry = former.appendChild(make("i"));
  const formerMessage = former.appendChild(make("div"));
  const trouble = make("div", { class: "meca-trouble", role: "alert" });
  const help = make("div", { class: "meca-hints", "aria-live": "polite" });
  const solution = make("div", { class: "meca-solution-text", hidden: "" });
  const tries = make("span", { class: "meca-tries" });
  const earlier = make("select", { "aria-label": "Reprendre un essai précédent", change: takeBack });
  const hint = button("", nextHint);
  const unfold = button("Corrigé", () => {
    solution.hidden = !solution.hidden;
    unfold.setAttribute("aria-expanded", !solution.hidden);
    if (!solution.hidden) link.ask("solution");
  }, { "aria-expanded": "false" });
  const check = button(blocks[0].shape === "prose" ? "Terminer" : "Vérifier", () => link.edited(true), { class: "meca-main" });
  const actions = make("div", { class: "meca-actions" }, check, hint, unfold, tries, earlier);
  root.append(palette, actions, trouble, verdict, former, help, solution);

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
    link.fill(JSON.parse(earlier.value));
    link.edited();
  }

  // A line of the pad becomes one block of the answer, which is judged once no block is empty.
  function takeLine(rank, entry) {
    rows[rank].boxes.set(entry);
    link.edited(read().every((block) => brief(block)));
    root.scrollIntoView({ block: "nearest" });
  }

  function stalled() {
    trouble.textContent = link.trouble();
    showPreviews();
  }

  function showPreviews() {
    const previews = link.silent ? [] : model.get("state").previews;
    return Promise.all(rows.map(({ preview }, k) => {
      const { latex = "", error } = previews?.[k] ?? {};
      preview.classList.toggle("meca-unread", Boolean(error));
      return show(preview, error ?? latex, error ? "text" : "latex");
    }));
  }

  // A verdict shows only beside the entry that it judged.
  async function showVerdict() {
    const state = model.get("state");
    const said = same(state.entry, link.held) ? state.verdict : null;
    if (state.verdict?.message) mistake = state.verdict.mark === "✗" ? state : null;
    if (!state.tries) mistake = null;
    const text = said ? `**${said.mark}** ${said.message}` : "";
    if (text !== verdict.text) {
      verdict.text = text;
      delete root.dataset.verdict;
      verdict.replaceChildren();
    }
    if (!said) showMistake();
    await show(verdict, text);
    if (!said || text !== verdict.text) return;
    former.hidden = true;
    root.dataset.verdict = said.kind;
  }

  function showMistake() {
    former.hidden = !mistake;
    if (!mistake) return;
    const { entry, verdict } = mistake;
    formerEntry.textContent = `Votre essai précédent, « ${brief(entry)} » :`;
    if (verdict.message !== former.message) formerMessage.replaceChildren();
    former.message = verdict.message;
    show(formerMessage, verdict.message);
  }

  // After a check, put the caret where there is something to do.
  function pointAt({ previews, verdict }) {
    const faulty = previews.findIndex((preview) => preview.span);
    if (faulty >= 0) {
      const input = rows[faulty].boxes.at(previews[faulty].box);
      if (input) selectSpan(input, previews[faulty].span);
    } else if (verdict?.kind === "incomplete") {
      const empty = [...root.querySelectorAll("input[type=text]")].filter((input) => !input.value);
      empty.find((input) => input.parentNode.className !== "meca-torsor")?.focus();
    }
  }

  // A kept entry is typeset and judged again only when it is in view.
  function recall() {
    const { entry, previews } = model.get("state");
    if (sight.seen && entry && !previews && !link.waiting) link.ask("recall");
  }

  async function update() {
    const state = model.get("state");
    const done = link.follow();
    recall();
    if (state.palette && !palette.childNodes.length) fillPalette(palette, state.palette, () => box);
    trouble.textContent = link.trouble();
    tries.textContent = state.tries ? `${state.tries} essai${state.tries > 1 ? "s" : ""}` : "";
    offerEarlier(earlier, "Essais précédents", state.earlier.map(({ entry, mark }) => ({ entry, label: `${mark} ${brief(entry)}` })));
    await Promise.all([showPreviews(), showVerdict(), state.solution && show(solution, state.solution)]);
    if (link.waiting) return; // overtaken while it was typeset
    const isStillHere = root.contains(document.activeElement) && same(state.entry, link.held);
    if (done?.wants.includes("check") && state.previews && isStillHere) pointAt(state);
    if (state === model.get("state")) root.dataset.busy = false;
  }

  root.addEventListener("input", ({ target }) => target !== earlier && link.edited());
  root.addEventListener("focusin", ({ target }) => {
    if (target.type !== "text") return;
    if (!box) link.ask("palette");
    box = target;
  });
  root.addEventListener("keydown", (event) => {
    const { key, target, ctrlKey, metaKey, isComposing } = event;
    const sends = target.tagName === "INPUT" || (target.tagName === "TEXTAREA" && (ctrlKey || metaKey));
    if (key !== "Enter" || !sends || isComposing) return;
    event.preventDefault();
    link.edited(true);
  });
  const sight = watchSight(root, recall);
  const link = keeper({ model, trait: "state", root, place, read, write, retyped: showVerdict, stalled, update });
  nameHint();
  link.adopt();
  const closePad = renderPad(model, el, takeLine);
  return () => {
    link.close();
    showPreviews(); // the field may stay a moment, and they would no longer follow its text
    sight.stop();
    closePad();
  };
}

export default { render };
