// The pickers. Each writes its answer as French phrases, and reads back what it has written.
// A phrase that it cannot read, as from an earlier form of the question, is kept as it is.

const phrasesOf = (entry) => `${entry ?? ""}`.split(";").map((phrase) => phrase.trim()).filter(Boolean);
const announce = (node) => node.dispatchEvent(new Event("input", { bubbles: true }));
const longestFirst = (texts) => [...texts].sort((one, other) => other.length - one.length);

// A list of items, each some `solids`, a `kind` and the `values` of its slots, with the menus that
// edit the current one. `head` writes the solids, and `redraw` is called after each change.
function itemEditor({ kinds, options }, { noun, kindTitle, head, solidsOf, redraw }) {
  const list = make("ol", { class: "meca-items" });
  const menus = make("div", { class: "meca-menus" });
  const editor = { list, menus, items: [], current: null, changed, refresh, get, set };
  const slotsOf = (item) => kinds.find(({ name }) => name === item?.kind)?.slots ?? [];

  function written(item) {
    const clauses = slotsOf(item).filter(({ role }) => item.values[role])
      .map(({ word, role }) => ` ${word} ${item.values[role]}`);
    return item.raw ?? `${head(item.solids)}${item.kind ? ` : ${item.kind}` : ""}${clauses.join("")}`;
  }

  function parsed(phrase) {
    const [start, said = ""] = phrase.split(" : ");
    const kind = longestFirst(kinds.map(({ name }) => name)).find((name) => said.startsWith(name)) ?? "";
    const item = { solids: solidsOf(start), kind, values: {} };
    for (const { word, role, options: from } of slotsOf(item)) {
      const values = longestFirst(options[from].map(([value]) => value));
      item.values[role] = values.find((value) => `${said} `.includes(` ${word} ${value} `));
    }
    return item.solids && written(item) === phrase ? item : { raw: phrase, solids: [], values: {} };
  }

  function menu(title, choices, value, choose) {
    const select = make("select", { input: () => choose(select.value) },
      make("option", { value: "" }, "choisir…"),
      ...choices.map(([key, text]) => make("option", { value: key }, indexed(text))));
    select.value = value ?? "";
    return make("label", {}, make("span", {}, title), select);
  }

  // The first menu is not made again when it changes, so that it keeps the focus.
  function showSlots(item) {
    while (menus.children.length > 1) menus.lastChild.remove();
    menus.append(...slotsOf(item).map(({ title, role, options: from }) =>
      menu(title, options[from], item.values[role], (value) => {
        item.values[role] = value;
        showItems();
      })));
  }

  function showMenus() {
    const item = editor.current;
    menus.replaceChildren();
    if (!item || item.raw) return;
    menus.append(menu(kindTitle, kinds.map(({ name, title }) => [name, title]), item.kind, (kind) => {
      item.kind = kind;
      showSlots(item);
      showItems();
    }));
    showSlots(item);
  }

  function showItems() {
    list.replaceChildren(...editor.items.map((item, rank) => {
      const focus = () => list.children[Math.min(rank, editor.items.length - 1)]?.firstChild.focus();
      const open = button(isEmpty(item) ? "à choisir" : indexed(written(item)), () => {
        editor.current = item;
        refresh();
        focus();
      }, { "aria-current": item === editor.current, title: `Modifier ${noun} ${rank + 1}` });
      const remove = button("✕", () => {
        editor.items.splice(rank, 1);
        if (item === editor.current) editor.current = editor.items.at(-1);
        changed();
        (editor.items.length ? focus : editor.emptied)();
      }, { class: "meca-quiet", "aria-label": `Retirer ${noun} ${rank + 1}` });
      return make("li", {}, open, remove);
    }));
    redraw();
  }

  function isEmpty(item) {
    return !(item.raw || item.kind || item.solids.length);
  }

  function refresh() {
    showItems();
    showMenus();
  }

  function changed() {
    refresh();
    announce(list);
  }

  function get() {
    const last = editor.items.findLastIndex((item) => !isEmpty(item));
    return editor.items.slice(0, last + 1).map(written).join(" ; ");
  }

  function set(entry) {
    if (editor.items.length && (entry ?? "") === get()) return;
    editor.items = phrasesOf(entry).map(parsed);
    editor.current = editor.items.at(-1);
    refresh();
  }

  return editor;
}

const newItem = (solids = []) => ({ solids, kind: "", values: {} });

SHAPES.plan = (block, label) => {
  const names = block.solids.map(({ name }) => name);
  const status = make("div", { class: "meca-status", role: "status" });
  const graph = graphView(block.solids, toggle, `${label} : solides à isoler`);
  const editor = itemEditor(block, {
    noun: "l’équation", kindTitle: "Équation", redraw,
    head: (solids) => `{${solids.join(" + ")}}`,
    solidsOf(text) {
      const listed = text.slice(1, -1).split(" + ").filter(Boolean);
      return listed.every((name) => names.includes(name)) ? listed : null;
    },
  });
  editor.emptied = graph.focus;

  function start(solids) {
    editor.items.push((editor.current = newItem(solids)));
  }

  function toggle(name) {
    if (name === names[0]) {
      status.textContent = "On n’isole jamais le bâti : on ne connaît pas tout ce qu’il subit.";
      return;
    }
    if (!editor.current || editor.current.raw) start();
    const { solids } = editor.current;
    editor.current.solids = names.filter((other) => solids.includes(other) !== (other === name));
    editor.changed();
  }

  function redraw() {
    const pressed = editor.current?.solids ?? [];
    const links = block.links.map((link) => {
      const inside = link.ends.filter((name) => pressed.includes(name)).length;
      return { ...link, state: ["", "cut", "inner"][inside] };
    });
    graph.draw({ links, pressed, surround: true });
    const cut = links.filter(({ state }) => state === "cut")
      .map(({ text, ends }) => (ends.length === 1 ? `${text} sur ${ends[0]}` : indexed(text)));
    status.textContent = pressed.length ? `La frontière coupe : ${cut.join(" ; ") || "rien"}.`
      : "Choisissez sur le graphe le ou les solides à isoler.";
    more.hidden = !editor.items.length;
  }

  const more = button("+ Ajouter une équation", () => {
    start();
    editor.changed();
    graph.focus();
  }, { class: "meca-quiet" });
  const body = make("div", {}, graph.node, status, editor.menus, editor.list, more);
  const unfold = button("Afficher le graphe des liaisons, pour y choisir", () => {
    unfold.replaceWith(body);
    graph.focus();
  });
  editor.refresh();
  return {
    node: make("div", { class: "meca-picker" }, block.folded ? unfold : body),
    get: editor.get,
    set(entry) {
      editor.set(entry);
      if (entry) unfold.replaceWith(body);
    },
    at: () => null,
  };
};

SHAPES.graph = (block, label) => {
  const names = block.solids.map(({ name }) => name);
  const status = make("div", { class: "meca-status", role: "status" });
  const graph = graphView(block.solids, join, `${label} : solides à relier`);
  let first = null; // the solid that waits for another
  const editor = itemEditor(block, {
    noun: "la liaison", kindTitle: "Liaison", redraw,
    head: (solids) => solids.join(" – "),
    solidsOf: (text) => names.flatMap((one) => names.filter((other) => other !== one).map((other) => [one, other]))
      .find((pair) => pair.join(" – ") === text),
  });
  editor.emptied = graph.focus;

  function join(name) {
    const ends = names.filter((other) => other === first || other === name);
    first = first === null ? name : null;
    if (ends.length < 2) return redraw();
    editor.items.push((editor.current = newItem(ends)));
    editor.changed();
    editor.menus.querySelector("select").focus();
  }

  function redraw() {
    const links = editor.items.filter(({ raw }) => !raw).map((item) => {
      const slots = block.kinds.find(({ name }) => name === item.kind)?.slots ?? [];
      const details = slots.map(({ role }) => item.values[role] || "?").join(", ");
      const text = (item.kind || "?") + (details && ` (${details})`);
      const short = `n° ${editor.items.indexOf(item) + 1}`;
      return { ends: item.solids, text, short, state: item === editor.current ? "cut" : "" };
    });
    graph.draw({ links, pressed: first === null ? [] : [first] });
    status.textContent = first === null ? "Pour ajouter une liaison, choisissez ses deux solides, l’un après l’autre."
      : `Choisissez le solide à relier à ${first}.`;
  }

  editor.refresh();
  const node = make("div", { class: "meca-picker" }, graph.node, status, editor.menus, editor.list);
  return { node, get: editor.get, set: editor.set, at: () => null };
};

SHAPES.actions = ({ groups }) => {
  const boxes = [];
  const option = (name) => {
    boxes.push(make("input", { type: "checkbox", value: name, "aria-label": name.replace("→", "sur") }));
    return make("label", {}, boxes.at(-1), name);
  };
  const strays = make("fieldset");
  const node = make("div", { class: "meca-picker meca-offers" },
    make("div", { class: "meca-status" }, "Cochez les actions extérieures. La flèche se lit « sur »."),
    ...groups.map(([title, names]) => make("fieldset", {}, make("legend", {}, title), ...names.map(option))), strays);
  return {
    node,
    get: () => boxes.filter((box) => box.checked).map((box) => box.value).join(" ; "),
    set(entry) {
      const phrases = phrasesOf(entry);
      strays.append(...phrases.filter((phrase) => !boxes.some((box) => box.value === phrase)).map(option));
      for (const box of boxes) box.checked = phrases.includes(box.value);
    },
    at: () => null,
  };
};
