// What some boxes hold, on its way to the disk. They show the latest draft or, if there is none,
// the kernel's entry. One request is in flight at a time; what is typed meanwhile goes in the next.

const SILENCE = 4000; // milliseconds without a reply before the student is warned

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const brief = (entry) => [entry].flat(4).filter(Boolean).join(" ; ").replace(/^(.{70}).+/su, "$1…");

// The kernel replies in the model's `trait`. `read` and `write` reach the boxes. `retyped` is
// called when their text changes, `stalled` when no reply comes, and `update` to show the state;
// `reached` when they are about to take the caret from an older view.
function keeper({ model, trait, root, place, read, write, retyped, stalled, update, reached }) {
  const wants = new Set();
  let draft = null; // typed here, and not yet heard by the kernel
  let unsaved = null; // heard, and not yet on the disk
  let held; // the entry that the boxes hold
  let flight = null, timer = 0, orphan = 0, silent = false, closed = false;

  function fill(kept) {
    if (!same(kept, held)) write(kept);
    held = kept;
  }

  // Make a draft of the boxes; with `check`, one to be judged.
  function edited(check = false) {
    const state = model.get(trait);
    const last = latestDraft();
    held = read();
    const at = timeAfter(last?.at ?? state.at);
    draft = { ...place, id: `${Math.random()}`, entry: held, at, seen: last?.seen ?? state.at, check };
    drafts.put(draft);
    retyped();
    ask();
  }

  function latestDraft() {
    const stored = drafts.get(place);
    return draft ?? (stored?.at > model.get(trait).at ? stored : null);
  }

  // Another view has typed, or its draft has been saved.
  function heardElsewhere(stored) {
    if (!stored) return draft || same(model.get(trait).entry, held) || ask("follow");
    if (stored.id === draft?.id || stored.at < draft?.at) return;
    draft = null;
    fill(stored.entry);
    retyped();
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
    flight = { id: `${Math.random()}`, to: trait, draft, wants: [...wants, ...(draft?.check ? ["check"] : [])] };
    wants.clear();
    root.dataset.busy = true;
    insist(SILENCE);
  }

  // A request may be lost with the connection. Repeating it changes nothing, and is no new try.
  function insist(patience) {
    send(model, flight);
    timer = setTimeout(() => {
      silent = true;
      stalled();
      insist(2 * patience);
    }, patience);
  }

  function trouble() {
    const advice = same(drafts.get(place)?.entry, held)
      ? "Ce que vous tapez est gardé par ce navigateur. Si cela dure, rechargez la page."
      : "Si cela dure, copiez votre réponse, puis rechargez la page.";
    return silent ? `Le calcul ne répond pas encore. ${advice}` : model.get(trait).trouble;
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

  // Bring the boxes up to date with the state. Returns the request that it answers, if any.
  function follow() {
    const state = model.get(trait);
    const done = landed(state);
    if (unsaved && state.saved) {
      drafts.release(unsaved);
      unsaved = null;
    }
    fill((latestDraft() ?? state).entry);
    ask();
    return done;
  }

  const unwatch = drafts.watch(place, heardElsewhere);
  const takeOver = (handed) => (reached?.(), adopt(handed));
  const leave = handOver(root, place, { adopt: takeOver, unheard: () => draft, gone: unwatch });
  model.on(`change:${trait}`, update);

  function close() {
    closed = silent = true;
    [timer, orphan].forEach(clearTimeout);
    leave();
  }

  return {
    fill, edited, adopt, ask, follow, trouble, close,
    get held() { return held; },
    get silent() { return silent; },
    get waiting() { return Boolean(flight); },
  };
}

// Select the characters of a box that the kernel could not read. It counts them as Python does.
function selectSpan(input, span) {
  const offset = (count) => [...input.value].slice(0, count).join("").length;
  input.focus();
  input.setSelectionRange(...span.map(offset));
}

// Fill a menu with earlier entries, the latest first.
function offerEarlier(menu, title, items) {
  const options = items.map(({ entry, label }) => make("option", { value: JSON.stringify(entry) }, label));
  menu.hidden = !items.length;
  menu.replaceChildren(make("option", { hidden: "" }, title), ...options.reverse());
}
