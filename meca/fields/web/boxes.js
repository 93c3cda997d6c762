// The boxes of each shape of answer. Each gives its node, get(), set(entry) and at(path).

function line(label, placeholder = "") {
  const node = make("input", {
    type: "text", "aria-label": label, placeholder, autocomplete: "off", autocapitalize: "off",
    autocorrect: "off", spellcheck: "false", enterkeyhint: "done", maxlength: 4000,
  });
  const set = (entry) => (node.value = [entry ?? ""].flat(3).filter(Boolean).join(" ; "));
  return { node, get: () => node.value, set, at: () => node };
}

const composite = (node, parts) => ({
  node,
  get: () => parts.map((part) => part.get()),
  set: (entry) => parts.forEach((part, k) => part.set([entry ?? []].flat()[k])),
  at: ([k = 0, ...rest]) => parts[k]?.at(rest),
});
const nodes = (parts) => parts.map((part) => part.node);
const times = (count, item) => Array.from({ length: count }, (_, k) => item(k));

function brace(flipped) {
  const node = make("span", { class: "meca-brace", "aria-hidden": "true" });
  node.innerHTML = `<svg viewBox="0 0 10 100" preserveAspectRatio="none"><path d="M10 1Q5 1 5 10V42Q5 50 0
    50Q5 50 5 58V90Q5 99 10 99" ${flipped ? 'transform="rotate(180 5 50)"' : ""}/></svg>`;
  return node;
}

const SHAPES = {
  line({ nature, unit }, label) {
    const wanted = {
      scalar: "expression", vector: "vecteur", number: "nombre", condition: "inégalité",
      joint: "nom de la liaison, puis son centre, son axe ou sa normale",
    }[nature];
    return line(label, unit ? `${wanted}, en ${unit} ou avec son unité` : wanted);
  },

  torsor({ point }, label) {
    const parts = ["résultante", "moment"].map((name) => line(`${label}, ${name}`, name));
    const where = line(`${label}, point de réduction`, point || "point");
    const rows = make("div", { class: "meca-rows" }, ...nodes(parts));
    const node = make("div", { class: "meca-torsor" }, brace(), rows, brace(true), where.node);
    return composite(node, [...parts, where]);
  },

  columns({ point, basis }, label) {
    const table = times(3, (i) => {
      const row = ["résultante", "moment"].map((name) => line(`${label}, ${name}, composante ${i + 1}`));
      return composite(make("div", {}, ...nodes(row)), row);
    });
    const where = line(`${label}, point de réduction`, point);
    const rows = make("div", { class: "meca-rows meca-columns" }, ...nodes(table));
    const node = make("div", { class: "meca-torsor" },
      brace(), rows, brace(true), where.node, make("span", { class: "meca-basis" }, `base ${basis}`));
    return composite(node, [...table, where]);
  },

  grid({ rows, columns }, label) {
    const table = times(rows, (i) => {
      const row = times(columns, (j) => line(`${label}, ligne ${i + 1}, colonne ${j + 1}`));
      return composite(make("div", {}, ...nodes(row)), row);
    });
    return composite(make("div", { class: "meca-rows meca-grid" }, ...nodes(table)), table);
  },

  lines({ count, most }, label) {
    const parts = [];
    const rows = make("div", { class: "meca-rows" });
    const add = () => {
      parts.push(line(`${label}, équation ${parts.length + 1}`, "équation"));
      rows.append(parts.at(-1).node);
      more.hidden = parts.length >= most;
      return parts.at(-1).node;
    };
    const more = button("+ Ajouter une ligne", () => add().focus(), { class: "meca-quiet" });
    times(count, add);
    const whole = composite(make("div", {}, rows, more), parts);
    const set = (entry) => {
      while (parts.length < [entry].flat().length) add();
      whole.set(entry);
    };
    return { ...whole, set };
  },

  choices({ choices, several }, label, show) {
    const name = `meca-${Math.random()}`;
    const node = make("fieldset", {}, make("legend", {}, several
      ? "Cochez toutes les bonnes réponses." : "Choisissez une réponse."));
    const inputs = choices.map((text, k) => {
      const value = String.fromCharCode(97 + k);
      const input = make("input", { type: several ? "checkbox" : "radio", name, value });
      const words = make("div");
      node.append(make("label", {}, input, make("b", {}, `${value}.`), words));
      queueMicrotask(() => show(words, text));
      return input;
    });
    return {
      node,
      get: () => inputs.filter((input) => input.checked).map((input) => input.value).join(""),
      set: (entry) => inputs.forEach((input) => (input.checked = `${entry ?? ""}`.includes(input.value))),
      at: () => null,
    };
  },

  prose(_, label, show, longest) {
    const node = make("textarea", {
      rows: 4, "aria-label": label, maxlength: longest,
      placeholder: "Rédigez ici, puis comparez au corrigé (Ctrl + Entrée).",
    });
    return { node, get: () => node.value, set: (entry) => (node.value = entry ?? ""), at: () => null };
  },
};
