// Keys that type into the box last used. One stop for Tab; the arrows move inside.

const ACCENTS = { "\u0307": ["˙", "'"], "\u0308": ["¨", "''"] };

function keyLabel(text) {
  if (ACCENTS[text]) return [make("span", { class: "meca-accent" }, "x", make("span", {}, ACCENTS[text][0]))];
  const [, head, arrow, index] = text.match(/^(\p{L})(\u20d7?)(?:_|(?=\d)|(?<=\u20d7))(.+)$/u) ?? [];
  if (!head) return [text.trim()];
  const letter = arrow ? make("span", { class: "meca-accent meca-arrow" }, head, make("span", {}, "→")) : head;
  const [below, ...above] = index.split("^");
  return [letter, make("sub", {}, below), ...above.map((exponent) => make("sup", {}, exponent))];
}

function typeInto(input, text) {
  const before = input.value.slice(0, input.selectionStart);
  const selected = input.value.slice(input.selectionStart, input.selectionEnd);
  const wraps = text.endsWith("()") || text === "||";
  const opensBars = before.endsWith("|") && before.split("|").length % 2 === 0;
  const apart = /^[\p{L}∧=<≤>≥]/u.test(text) && /[^\s(/^√]$/.test(before) && !opensBars ? " " : "";
  const typed = ACCENTS[text]?.[1] ?? apart + (wraps ? `${text.slice(0, -1)}${selected}${text.at(-1)}` : text);
  input.focus();
  input.setRangeText(typed, input.selectionStart, input.selectionEnd, "end");
  if (wraps && !selected) input.setSelectionRange(input.selectionEnd - 1, input.selectionEnd - 1);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function fillPalette(toolbar, groups, target) {
  for (const group of groups.filter((keys) => keys.length)) {
    toolbar.append(make("span", {}, ...group.map(({ text, title }) => {
      const name = title && title !== "unité" ? title : text.replace(/(.)\u20d7/, "vecteur $1");
      const key = button("", () => typeInto(target(), text), {
        tabindex: -1, title: name, "aria-label": name, mousedown: (event) => event.preventDefault(),
      });
      key.append(...keyLabel(text));
      return key;
    })));
  }
  const keys = [...toolbar.querySelectorAll("button")];
  if (keys.length) keys[0].tabIndex = 0;
  toolbar.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    keys.at((keys.indexOf(event.target) + step) % keys.length).focus();
  });
}
