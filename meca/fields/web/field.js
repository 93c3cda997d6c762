// The field. Its boxes show the latest draft or, if there is none, the kernel's entry.
// One request is in flight at a time; what is typed meanwhile goes in the next.

const SILENCE = 4000; // milliseconds without a reply before the student is warned

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const brief = (entry) => [entry].flat(4).filter(Boolean).join(" ; ").replace(/^(.{70}).+/su, "$1…");

function render({ model, el }) {
  const { name, blocks, hints, longest, place } = model.get("setup");
  const root = container(el, "meca-answer", `${name} : votre réponse`);
  const show = typesetter(model);
  const wants = new Set();
  let draft = null; // typed here, and not yet heard by the kernel
  let unsaved = null; // heard, and not yet on the disk
  let held; // the entry that the boxes hold
  let mistake = null; // the last wrong entry and its message, which helps to mend it
  let flight = null, timer = 0, orphan = 0, silent = false, closed = false, box = null, told = 0;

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

  function fill(kept) {
    if (!same(kept, held)) rows.forEach(({ boxes }, k) => boxes.set(kept?.[k]));
    held = kept;
  }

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
    if (!solution.hidden) ask("solution");
  }, { "aria-expanded": "false" });
  const check = button(blocks[0].shape === "prose" ? "Terminer" : "Vérifier", () => edited(true), { class: "meca-main" });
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
    fill(JSON.parse(earlier.value));
    edited();
  }

  // Make a draft of the boxes; with `check`, one to be judged.
  function edited(check = false) {
    const state = model.get("state");
    const last = latestDraft();
    held = entry();
    const at = timeAfter(last?.at ?? state.at);
    draft = { ...place, id: `${Math.random()}`, entry: held, at, seen: last?.seen ?? state.at, check };
    drafts.put(draft);
    showVerdict();
    ask();
  }

  function latestDraft() {
    const stored = drafts.get(place);
    return draft ?? (stored?.at > model.get("state").at ? stored : null);
  }

  // Another view has typed, or its draft has been saved.
  function heardElsewhere(stored) {
    if (!stored) return draft || same(model.get("state").entry, held) || ask("follow");
    if (stored.id === draft?.id || stored.at < draft?.at) return;
    draft = null;
    fill(stored.entry);
    showVerdict();
    clearTimeout(orphan);
    orphan = setTimeout(() => latestDraft() && adopt(), SILENCE / 2); // its kernel may have gone
  }

  // Take over a draft from a page that was closed, or from a field whose kernel has gone.
  function adopt(handed) {
    if (closed) return;
    draft ??= drafts.get(place);
    if (handed && !(draft?.at >= handed.at)) drafts.put((draft = handed));
    update();
  }

  function ask(want) {
    if (want) wants.add(want);
    if (flight || closed || !(draft || wants.size)) return;
    flight = { id: `${Math.random()}`, draft, wants: [...wants, ...(draft?.check ? ["check"] : [])] };
    wants.clear();
    root.dataset.busy = true;
    insist(SILENCE);
  }

  // A request may be lost with the connection. Repeating it changes nothing, and is no new try.
  function insist(patience) {
    send(model, flight);
    timer = setTimeout(() => {
      silent = true;
      showTrouble();
      showPreviews();
      insist(2 * patience);
    }, patience);
  }

  function showTrouble() {
    const advice = same(drafts.get(place)?.entry, held)
      ? "Ce que vous tapez est gardé par ce navigateur. Si cela dure, rechargez la page."
      : "Si cela dure, copiez votre réponse, puis rechargez la page.";
    trouble.textContent = silent ? `Le calcul ne répond pas encore. ${advice}` : model.get("state").trouble;
  }

  function showPreviews() {
    const previews = silent ? [] : model.get("state").previews;
    return Promise.all(rows.map(({ preview }, k) => {
      const { latex = "", error } = previews?.[k] ?? {};
      preview.classList.toggle("meca-unread", Boolean(error));
      return show(preview, error ?? latex, error ? "text" : "latex");
    }));
  }

  // A verdict shows only beside the entry that it judged.
  async function showVerdict() {
    const state = model.get("state");
    const said = same(state.entry, held) ? state.verdict : null;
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
      const offset = (count) => [...input.value].slice(0, count).join("").length;
      input?.focus();
      input?.setSelectionRange(...previews[faulty].span.map(offset));
    } else if (verdict?.kind === "incomplete") {
      const empty = [...root.querySelectorAll("input[type=text]")].filter((input) => !input.value);
      empty.find((input) => input.parentNode.className !== "meca-torsor")?.focus();
    }
  }

  // Take note of the reply to the request in flight, if this is it, and return that request.
  function landed(state) {
    if (!flight || flight.id !== state.request) return null;
    const done = flight;
    [flight, silent] = [null, false];
    clearTimeout(timer);
    if (done.draft) {
      unsaved = done.draft;
      if (draft === done.draft) draft = null;
      else if (draft && same(state.entry, done.draft.entry)) drafts.put(Object.assign(draft, { seen: state.at }));
    }
    return done;
  }

  // A kept entry is typeset and judged again only when it is in view.
  function recall() {
    const { entry, previews } = model.get("state");
    if (sight.seen && entry && !previews && !flight) ask("recall");
  }

  async function update() {
    const state = model.get("state");
    const done = landed(state);
    if (unsaved && state.saved) {
      drafts.release(unsaved);
      unsaved = null;
    }
    fill((latestDraft() ?? state).entry);
    ask();
    recall();
    if (state.palette && !palette.childNodes.length) fillPalette(palette, state.palette, () => box);
    showTrouble();
    tries.textContent = state.tries ? `${state.tries} essai${state.tries > 1 ? "s" : ""}` : "";
    earlier.hidden = !state.earlier.length;
    earlier.replaceChildren(make("option", { hidden: "" }, "Essais précédents"), ...state.earlier.map(
      ({ entry, mark }) => make("option", { value: JSON.stringify(entry) }, `${mark} ${brief(entry)}`)).reverse());
    await Promise.all([showPreviews(), showVerdict(), state.solution && show(solution, state.solution)]);
    if (flight) return; // overtaken while it was typeset
    const isStillHere = root.contains(document.activeElement) && same(state.entry, held);
    if (done?.wants.includes("check") && state.previews && isStillHere) pointAt(state);
    if (state === model.get("state")) root.dataset.busy = false;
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
    edited(true);
  });
  const sight = watchSight(root, recall);
  const unwatch = drafts.watch(place, heardElsewhere);
  const leave = handOver(root, place, { adopt, unheard: () => draft, gone: unwatch });
  model.on("change:state", update);
  nameHint();
  adopt();
  return () => {
    closed = silent = true;
    showPreviews(); // the field may stay a moment, and they would no longer follow its text
    sight.stop();
    [timer, orphan].forEach(clearTimeout);
    leave();
  };
}

export default { render };
