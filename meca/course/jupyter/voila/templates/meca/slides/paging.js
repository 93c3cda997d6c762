// From a slide's pieces to screens. What is too high is split; only what cannot be split is shrunk.

const SCREEN = 4; // the harm of one more screen, on the scale of CUT

/** Keep a formula on one line with the punctuation or the unit that touches it. */
function glue(block) {
  const take = (text, pattern) => {
    const [found = ""] = text?.data?.match(pattern) ?? [];
    if (found) text.data = text.data.replace(pattern, "");
    return found;
  };
  for (const formula of block.querySelectorAll(":not(.meca-glued) > mjx-container:not([display])")) {
    const head = take(formula.previousSibling, /[\S\u00a0\u202f]+$/);
    const tail = take(formula.nextSibling, /^[\S\u00a0\u202f]+/);
    if (!head && !tail) continue;
    const glued = make("span", { className: "meca-glued" });
    formula.replaceWith(glued);
    glued.append(head, formula, tail);
  }
}

/** Tell diagrams and pictures their own height, as it would be on a slide of 1280 × 720. */
function sizePictures(block) {
  for (const node of block.querySelectorAll(".meca-stage, .jp-RenderedImage img")) {
    const natural = node.matches("img") ? [node.naturalWidth || 1, node.naturalHeight] : (node.style.aspectRatio || "960 / 400").split("/");
    const width = Math.min(Number(node.getAttribute("width")) || natural[0], 960);
    node.style.setProperty("--height", `${(width * natural[1]) / natural[0] / 28}rem`);
  }
}

/** Make formulas and tables that are too wide just small enough. */
function narrow(blocks, right) {
  const all = (selector) => blocks.flatMap((block) => (block.matches(selector) ? block : [...block.querySelectorAll(selector)]));
  for (const node of [...all("table"), ...all("mjx-math")]) {
    node.style.removeProperty("--narrowed");
    for (let tries = 0, scale = 1; tries < 4; tries += 1) {
      const box = node.getBoundingClientRect();
      if (box.right <= right + 1 || box.left >= right) break;
      scale *= (0.995 * (right - box.left)) / box.width;
      node.style.setProperty("--narrowed", scale);
    }
  }
}

/** Where a piece starts and ends, and the height of what is repeated above it on a new screen. */
function extentOf({ nodes, solution }) {
  const boxes = nodes.map((node) => node.getBoundingClientRect()).filter((box) => box.height);
  if (!boxes.length) return null;
  const titles = [nodes[0].closest("table")?.tHead, nodes[0].closest("details")?.querySelector("summary")];
  const heights = titles.map((title) => (title && !nodes[0].contains(title) ? heightOf(title) : 0));
  if (solution) heights.push(parseFloat(getComputedStyle(document.body).lineHeight));
  const above = 1.25 * heights.reduce((sum, height) => sum + height);
  return { top: Math.min(...boxes.map((box) => box.top)) - above, bottom: Math.max(...boxes.map((box) => box.bottom)) };
}

/** The index of each screen's first piece: few screens, evenly filled, cut where it harms least. */
function paginate(pieces, room) {
  const extents = pieces.map(extentOf);
  const best = [{ harm: 0, starts: [] }];
  for (let end = 1; end <= pieces.length; end += 1) {
    let [top, bottom] = [Infinity, -Infinity];
    for (let start = end - 1; start >= 0; start -= 1) {
      top = Math.min(top, extents[start]?.top ?? top);
      bottom = Math.max(bottom, extents[start]?.bottom ?? bottom);
      const filled = Math.max(bottom - top, 0) / room;
      if (filled > 1 && start < end - 1) break;
      const harm = best[start].harm + SCREEN + Math.max(pieces[start].cut, 0) + 4 * (1 - Math.min(filled, 1)) ** 2;
      if (!(best[end]?.harm <= harm)) best[end] = { harm, starts: [...best[start].starts, start] };
      if (pieces[start].cut === CUT.forced) break;
    }
  }
  return best.at(-1).starts;
}

/** Set `name` on the nodes of the pieces that are not `kept`, and on what holds only such nodes. */
function withhold(root, pieces, kept, name) {
  root.querySelectorAll(`.${name}`).forEach((node) => node.classList.remove(name));
  const lineage = (node) => (node && node !== root ? [node, ...lineage(node.parentElement)] : []);
  const holders = (some) => new Set(some.flatMap((piece) => piece.nodes.flatMap(lineage)));
  const shown = holders(kept);
  for (const node of holders(pieces)) if (!shown.has(node)) node.classList.add(name);
}
