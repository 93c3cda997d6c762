// The scratch pad under a field: lines of working, each with its preview and its mark.
// Its boxes are made when it is first unfolded. `answer(rank, entry)` fills a block of the field.

function renderPad(model, el, answer) {
  const { name, pad: { place, most } } = model.get("setup");
  const root = container(el, "meca-pad", `${name} : brouillon`);
  const show = typesetter(model);
  const rows = [];
  let box = null, told = 0;

  const toggle = button("", () => unfold(body.hidden, true), { class: "meca-fold", "aria-expanded": "false" });
  const list = make("div", { class: "meca-lines" });
  const palette = make("div", { class: "meca-palette", role: "toolbar", "aria-label": "Symboles du brouillon" });
  const next = button("Et ensuite ?", nextTier);
  const earlier = make("select", { "aria-label": "Reprendre d’anciennes lignes", change: takeBack });
  const check = button("Vérifier les lignes", () => link.edited(true), { class: "meca-main" });
  const trouble = make("div", { class: "meca-trouble", role: "alert" });
  const help = make("div", { class: "meca-hints", "aria-live": "polite" });
  const body = make("div", { hidden: "" }, list, palette, make("div", { class: "meca-actions" }, check, next, earlier), trouble, help);
  root.append(toggle, body);

  function addRow(rank = rows.length) {
    const input = line("", "une égalité, puis Entrée").node;
    const row = { input, mark: make("b", { class: "meca-mark" }), preview: make("div", { class: "meca-preview" }) };
    row.message = make("div", { class: "meca-remark", role: "status" });
    row.send = button("Reporter dans la réponse", () => answer(...row.answer), { class: "meca-send", hidden: "" });
    row.node = make("div", { class: "meca-line" }, make("div", { class: "meca-boxes" }, input, row.mark), row.preview, row.message, row.send);
    list.insertBefore(row.node, rows[rank]?.node ?? null);
    rows.splice(rank, 0, row);
    rows.forEach(({ input }, k) => input.setAttribute("aria-label", `${name}, brouillon, ligne ${k + 1}`));
    return row;
  }

  function read() {
    const texts = rows.map(({ input }) => input.value);
    return texts.slice(0, texts.findLastIndex(Boolean) + 1);
  }

  function write(entry) {
    if (body.hidden && !rows.length) return;
    const texts = [entry ?? []].flat(3);
    while (rows.length < Math.max(texts.length, Math.min(most, texts.length + 1))) addRow();
    rows.forEach(({ input }, k) => (input.value = texts[k] ?? ""));
  }

  function unfold(open, withCaret) {
    body.hidden = !open;
    toggle.setAttribute("aria-expanded", open);
    if (!open) return;
    if (!rows.length) write(link.held);
    if (withCaret) rows.at(-1).input.focus();
    link.ask("recall");
  }

  function takeBack() {
    const lines = read();
    write([...lines, ...JSON.parse(earlier.value).filter((text) => !lines.includes(text))].slice(0, most));
    link.edited(true);
  }

  // First the idea of the next step, then its formula, then its result.
  function nextTier() {
    if (told) return showTier();
    help.replaceChildren();
    link.ask("next");
  }

  function showTier() {
    const tiers = model.get("pad").next ?? [];
    if (told < tiers.length) show(help.appendChild(make("div")), tiers[told++]);
    next.disabled = told > 0 && told >= tiers.length;
  }

  // A mark shows only beside the text that it judged.
  function showLines() {
    const { lines } = model.get("pad");
    const count = [link.held ?? []].flat().filter(Boolean).length;
    toggle.textContent = count ? `Brouillon (${count} ligne${count > 1 ? "s" : ""})` : "Brouillon";
    return Promise.all(rows.flatMap((row, k) => {
      const said = (row.input.value && !link.silent && lines?.[k]) || {};
      const { mark = "", message = "", answer } = said.text === row.input.value ? said : {};
      row.node.dataset.mark = row.mark.textContent = mark;
      row.answer = answer;
      row.send.hidden = !answer;
      row.preview.classList.toggle("meca-unread", Boolean(said.error));
      return [show(row.preview, said.error ?? said.latex ?? "", said.error ? "text" : "latex"), show(row.message, message)];
    }));
  }

  // After Enter, go back to a line that could not be read, unless the next one has been started.
  function pointAt({ lines }) {
    const rank = rows.findIndex(({ input }) => input === document.activeElement);
    if (rank > 0 && !rows[rank].input.value && lines[rank - 1]?.span) selectSpan(rows[rank - 1].input, lines[rank - 1].span);
  }

  async function update() {
    const state = model.get("pad");
    const done = link.follow();
    if (!body.hidden && !state.lines && !link.waiting) link.ask("recall");
    if (state.palette && !palette.childNodes.length) fillPalette(palette, state.palette, () => box ?? rows.at(-1).input);
    if (done?.wants.includes("next")) showTier();
    if (done?.wants.includes("check") && state.lines && same(state.entry, link.held)) pointAt(state);
    trouble.textContent = link.trouble();
    offerEarlier(earlier, "Anciennes lignes", state.earlier.map((entry) => ({ entry, label: brief(entry.at(-1)) })));
    await showLines();
    if (!link.waiting && state === model.get("pad")) root.dataset.busy = false;
  }

  function retyped() {
    if (rows.length && rows.at(-1).input.value && rows.length < most) addRow();
    showLines();
  }

  function keydown(event) {
    const rank = rows.findIndex(({ input }) => input === event.target);
    if (rank < 0 || event.isComposing) return;
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const removes = event.key === "Backspace" && !event.target.value && rank > 0 && rank < rows.length - 1;
    if (!step && !removes) return;
    event.preventDefault();
    if (event.key === "Enter" && event.shiftKey && rows.length < most) addRow(rank + 1);
    rows[rank + (step ?? -1)]?.input.focus();
    if (removes) rows.splice(rank, 1)[0].node.remove();
    if (event.key !== "Enter" && !removes) return;
    [told, next.disabled] = [0, false];
    help.replaceChildren();
    link.edited(true);
  }

  const stalled = () => ((trouble.textContent = link.trouble()), showLines());
  const link = keeper({ model, trait: "pad", root, place, read, write, retyped, stalled, update, reached: () => unfold(true) });
  root.addEventListener("keydown", keydown);
  root.addEventListener("focusin", ({ target }) => target.type === "text" && (box = target));
  root.addEventListener("input", ({ target }) => {
    if (target === earlier) return;
    next.disabled = false;
    told = 0; // what was told stays in view while the line is typed
    link.edited();
  });
  link.adopt();
  return link.close;
}
