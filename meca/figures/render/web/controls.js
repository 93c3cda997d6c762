// Sliders, choices and buttons. An author's words only ever enter the page as text.

const BRIEF = 60; // milliseconds

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, onclick, className = "") {
  return element("button", { type: "button", onclick, className }, text);
}

function symbolOf(glyph) {
  const svg = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const width = glyph.width + 0.1;
  const box = { viewBox: `0 ${-EM} ${EM * width} ${1.3 * EM}`, width: `${width}em`, height: "1.3em" };
  const picture = svg("svg", { ...box, "aria-hidden": true });
  for (const [d, x, y, scale] of glyph.letters) {
    const transform = `translate(${x * EM} ${y * EM}) scale(${scale})`;
    picture.append(svg("path", { d, transform, fill: "currentColor" }));
  }
  return picture;
}

const FRENCH = new Intl.NumberFormat("fr-FR", { maximumSignificantDigits: 5, useGrouping: false });
const inFrench = (value) => FRENCH.format(value + 0).replace("-", "−");

/** Each control is { root, show(value) }, and calls `set(value)` when the reader moves it. */
function sliderControl({ name, label, glyph, unit, minimum, maximum, step }, set, warn) {
  const ariaLabel = `${label || name}${unit ? ` (${unit})` : ""}`;
  const range = element("input", { type: "range", min: minimum, max: maximum, step, ariaLabel });
  const field = element("input", { type: "text", inputMode: "decimal", ariaLabel });
  let current;
  let timer = 0;
  let typing = false;
  const show = (value) => {
    if (value !== current) current = range.value = value;
    if (!typing && field.value !== inFrench(value)) field.value = inFrench(value);
  };
  range.oninput = () => {
    set((current = range.valueAsNumber));
    // Writing in a field lays the page out, so the number comes with the picture unless that is late.
    timer ||= setTimeout(() => {
      timer = 0;
      show(current);
    }, BRIEF);
  };
  field.oninput = () => (typing = true);
  field.onkeydown = (event) => event.key === "Enter" && field.onblur();
  field.onblur = () => {
    if (!typing) return;
    typing = false;
    const text = field.value.replace(/\s/g, "").replace(",", ".").replace("−", "-");
    const typed = text ? Number(text) : NaN;
    if (typed >= minimum && typed <= maximum) {
      show(typed);
      set(typed);
    } else {
      const bounds = `${inFrench(minimum)} et ${inFrench(maximum)} ${unit}`.trim();
      warn(`« ${field.value} » ne convient pas. Tapez un nombre entre ${bounds}.`);
      show(current);
    }
  };
  const title = element("span", { className: "meca-name" }, label, " ", glyph ? symbolOf(glyph) : "");
  const units = element("span", { className: "meca-unit" }, unit);
  const root = element("div", { className: "meca-slider" }, title, range, field, units);
  root.dataset.name = name;
  return { root, show };
}

function choiceControl({ name, label, options }, set) {
  const show = (value) => buttons.forEach((item, k) => (item.ariaPressed = options[k] === value));
  const buttons = options.map((option) =>
    button(option, () => {
      show(option);
      set(option);
    }),
  );
  const title = element("span", { className: "meca-name" }, label);
  const group = element("span", { role: "group", ariaLabel: label }, ...buttons);
  const root = element("div", { className: "meca-choice" }, title, group);
  root.dataset.name = name;
  root.classList.toggle("meca-long", options.length > 5);
  return { root, show };
}
