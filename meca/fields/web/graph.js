// A joint graph whose solids are buttons. The first solid is the ground.

const NARROW = 520; // pixels; under this width, a wide graph stands upright
const MARGIN = { x: 44, y: 56 };

function svg(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// A name as it is printed: the digits of z0 or of G2 are an index.
const indexed = (text) => text.replace(/(?<=\p{L})\d+/gu, (digits) =>
  [...digits].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join(""));

// Where each solid goes in a box of this width, and the height that they need.
function fitted(solids, width) {
  const extent = (axis) => Math.max(...solids.map((solid) => solid[axis]));
  const upright = width < NARROW && extent("x") > 1.3 * extent("y") && solids.length > 2;
  const [across, down] = upright ? ["y", "x"] : ["x", "y"];
  const wide = Math.min(width - 2 * MARGIN.x, extent(across));
  const levels = new Set(solids.map((solid) => Math.round(solid[down] / 40))).size;
  const high = Math.min(extent(down), upright ? 130 * (levels - 1) : 48 * solids.length);
  const share = (solid, axis) => (extent(axis) ? solid[axis] / extent(axis) : 0);
  const places = new Map(solids.map((solid) => [solid.name, {
    x: (width - wide) / 2 + wide * share(solid, across),
    y: MARGIN.y + high * share(solid, down),
  }]));
  return { places, height: high + 2 * MARGIN.y, isColumn: !wide };
}

// The line from one place to another, bowed by some pixels, and the spots where its caption may go.
function bowed(start, end, bow) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const at = (share, off) => ({
    x: start.x + share * dx - (off * dy) / Math.hypot(dx, dy),
    y: start.y + share * dy + (off * dx) / Math.hypot(dx, dy),
  });
  const control = at(0.5, 2 * bow);
  const spots = [0.5, 0.33, 0.67].map((share) => at(share, 4 * bow * share * (1 - share)));
  return { d: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`, spots };
}

// `pick` is told the name of a solid that is pressed. draw() takes the `links`, each with its
// `ends`, its `text`, its `state`, and maybe a `short` text for a narrow screen; the solids that are
// `pressed`; and whether to `surround` them.
function graphView(solids, pick, title) {
  const lines = svg("svg", { "aria-hidden": "true" });
  const captions = make("div", { "aria-hidden": "true" });
  const buttons = new Map(solids.map(({ name }, rank) => [name, button(name, () => pick(name), {
    class: rank ? "meca-solid" : "meca-solid meca-ground", "aria-label": `${rank ? "Solide" : "Bâti"} ${name}`,
  })]));
  const node = make("div", { class: "meca-graph", role: "group", "aria-label": title },
    lines, captions, ...buttons.values());
  let scene = { links: [], pressed: [] }, width = 0;

  function put(element, { x, y }) {
    Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
    return element;
  }

  function caption({ text, action, state }, place, side = "") {
    const words = make("span", { class: `meca-caption ${side}`, "data-state": state ?? "" },
      indexed(text).replace(" (", "\n("));
    words.classList.toggle("meca-load", Boolean(action));
    captions.append(put(words, place));
  }

  // A wide stroke under a narrower one leaves the outline of all that is isolated.
  function surround(places, inner) {
    const dots = scene.pressed.map((name) => `M${places.get(name).x} ${places.get(name).y}h0`);
    const d = [...dots, ...inner].join("");
    lines.prepend(svg("path", { d, class: "meca-boundary" }), svg("path", { d, class: "meca-inside" }));
  }

  function paint() {
    for (const [name, solid] of buttons) solid.setAttribute("aria-pressed", scene.pressed.includes(name));
    if (!width) return;
    const { places, height, isColumn } = fitted(solids, width);
    node.style.height = `${height}px`;
    lines.replaceChildren();
    captions.replaceChildren();
    const inner = [], taken = [], between = scene.links.filter(({ ends }) => ends.length === 2);
    for (const link of between) {
      const twins = between.filter(({ ends }) => ends.every((name) => link.ends.includes(name)));
      const [start, end] = [...link.ends].sort().map((name) => places.get(name));
      const gap = Math.abs(end.y - start.y) > Math.abs(end.x - start.x) ? 84 : 44;
      const { d, spots } = bowed(start, end, gap * (twins.indexOf(link) - (twins.length - 1) / 2));
      lines.append(svg("path", { d, class: link.action ? "meca-load" : "", "data-state": link.state ?? "" }));
      if (link.state === "inner") inner.push(d, bowed(start, end, 0).d);
      const isFree = (spot) => taken.every(({ x, y }) => Math.abs(x - spot.x) > 56 || Math.abs(y - spot.y) > 28);
      taken.push(spots.find(isFree) ?? spots[0]);
      caption({ ...link, text: (width < NARROW && link.short) || link.text }, taken.at(-1));
    }
    for (const [name, place] of places) {
      put(buttons.get(name), place);
      const own = scene.links.filter(({ ends }) => ends.length === 1 && ends[0] === name);
      const side = isColumn ? "meca-beside" : place.y > height / 2 + 1 ? "meca-below" : "meca-above";
      const text = [...new Set(own.map((link) => link.text))].join(", ");
      if (own.length) caption({ ...own[0], text }, place, side);
    }
    if (scene.surround) surround(places, inner);
  }

  new ResizeObserver(() => {
    if (node.clientWidth === width) return;
    width = node.clientWidth;
    requestAnimationFrame(paint);
  }).observe(node);
  return {
    node,
    focus: () => [...buttons.values()][1].focus(),
    draw(next) {
      scene = next;
      paint();
    },
  };
}
