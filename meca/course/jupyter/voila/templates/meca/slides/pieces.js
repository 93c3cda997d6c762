// From a slide's blocks to pieces: the smallest things that are shown, or sent to the next screen.
//
// A piece is { nodes, cut, step }. `cut` is the harm of starting a screen with it, and `step` tells
// that it waits for a key. It may also be a `figure`, a `diagram`, or a field's `solution`.

const CUT = { forced: -1, free: 0, paragraph: 1, comment: 2, item: 6, sequel: 9, row: 12, never: 100 };

const isPicture = (output) => Boolean(output.querySelector(".meca-diagram, .jp-RenderedImage img"));
const heightOf = (node) => node.getBoundingClientRect().height;

/** The rows of a formula that is aligned on several lines. A matrix or a system has none. */
function rowsOf(node) {
  const tables = [...node.querySelectorAll("mjx-mtable")].filter(
    (table) => !table.parentElement.closest("mjx-mtable, mjx-mfrac, mjx-menclose") && !table.parentElement.querySelector(":scope > mjx-mo"),
  );
  const alone = tables.length === 1 && node.querySelectorAll("mjx-container").length === 1;
  return alone && isFormula(node) ? [...tables[0].querySelector("mjx-itable").children] : [];
}

function isFormula(node) {
  const parts = [...node.childNodes].filter((part) => part.tagName || part.textContent.trim());
  return parts.length > 0 && parts.every((part) => part.tagName === "MJX-CONTAINER");
}

const endsWithFormula = (node) => node.lastChild?.tagName === "MJX-CONTAINER";

/** Give a paragraph of its own to the formula of several rows that ends a sentence, and return it. */
function partedFormula(node) {
  if (!node.matches("p") || isFormula(node) || !endsWithFormula(node)) return null;
  const own = make("p");
  own.append(node.lastChild);
  if (rowsOf(own).length > 1) return node.insertAdjacentElement("afterend", own);
  node.append(own.firstChild);
  return null;
}

/** Wrap each sentence of a paragraph, or each line of a listing, and return the wrappers. */
function sentencesOf(node) {
  if (!node.querySelector(":scope > .meca-sentence")) {
    const end = node.matches("pre, pre > code") ? /(?<=\n)/ : /(?<=[.!?;…]\s)/;
    const parts = [...node.childNodes].flatMap((part) => (part.nodeType === Node.TEXT_NODE ? part.data.split(end) : part));
    node.replaceChildren();
    let sentence;
    for (const part of parts) {
      const block = part.matches?.("p, ul, ol, div, table, pre, blockquote");
      if (block) node.append(part);
      else (sentence ??= node.appendChild(make("span", { className: "meca-sentence" }))).append(part);
      if (block || part.tagName === "BR" || (!part.nodeType && `${part}.`.split(end).length > 1)) sentence = null;
    }
  }
  return [...node.children].filter((part) => part.children.length || part.textContent.trim());
}

/** The harm of parting a block from the one before it. */
function cutBefore(node, before) {
  if (!before || isHeading(node)) return CUT.free;
  if (isHeading(before)) return CUT.never;
  const isOutput = (block) => block.matches(".jp-OutputArea-child") || isFormula(block);
  if (isOutput(node) && isOutput(before)) return isPicture(node) ? CUT.comment : CUT.sequel;
  if (isOutput(node) || node.matches("ul, ol") || /:\s*$/.test(before.textContent)) return CUT.sequel;
  if (node.matches("details, table") || /^\s*\p{Ll}/u.test(node.textContent)) return CUT.item;
  if (leadOf(node) && !node.matches(".meca-fragment")) return CUT.free;
  return isOutput(before) || node.matches("blockquote") ? CUT.comment : CUT.paragraph;
}

/** The pieces of blocks that are all laid out, for screens `room` pixels high. */
function piecesOf(blocks, room) {
  const pieces = [];
  let next = {}; // what is already known of the coming piece
  const add = (nodes, more) => {
    pieces.push({ nodes, cut: CUT.free, step: false, ...more, ...next });
    next = {};
  };
  const alone = (visit) => {
    next.cut = CUT.forced;
    visit();
    next = { cut: CUT.forced };
  };
  const unfolded = (visit) => {
    next.step = true;
    visit();
    next.step = true;
  };

  function run(nodes, unfolds, cut) {
    nodes.forEach((node, index) => {
      const before = nodes[index - 1];
      if (before) next.cut ??= cut ?? cutBefore(node, before);
      // A sentence comes with the first line of the formula that it announces.
      const announced = before && isFormula(node) && !endsWithFormula(before);
      if (node.matches(".meca-fragment") || (unfolds && before && !announced)) next.step = true;
      visit(node, unfolds);
    });
  }

  function visitField(field) {
    const text = field.querySelector(".meca-solution-text");
    add([...field.children].filter((part) => part !== text), { field });
    const written = text.querySelector(":scope > .jp-RenderedHTMLCommon");
    const first = pieces.length;
    alone(() => (written ? run(blocksIn(written), true) : add([text])));
    pieces.slice(first).forEach((piece) => (piece.solution = field));
  }

  function visitOutput(output, unfolds) {
    const [figure, field] = [".meca-figure", ".meca-answer"].map((kind) => output.querySelector(kind));
    const content = output.querySelector(":scope > .jp-OutputArea-output");
    if (isPicture(output)) add([output], { diagram: true });
    else if (figure) alone(() => add([output], { figure }));
    else if (field) visitField(field);
    else if (content?.matches(".jp-RenderedMarkdown") && content.querySelector("mjx-container")) unfolded(() => run(blocksIn(content), true));
    else if (content?.matches(".jp-RenderedMarkdown, .jp-RenderedHTML, .jp-RenderedText, .jp-RenderedLatex") && heightOf(output) > room) visit(content, unfolds);
    else add([output]);
  }

  function visit(node, unfolds) {
    const tall = heightOf(node) > room;
    const rows = unfolds || tall ? rowsOf(node) : [];
    const formula = unfolds || tall ? partedFormula(node) : null;
    if (formula) {
      run([node, formula], unfolds);
    } else if (node.matches(".jp-OutputArea-child")) {
      visitOutput(node, unfolds);
    } else if (node.matches("details")) {
      unfolded(() => run(node.matches(".meca-solution") ? blocksOfCell(node) : blocksIn(node), true));
    } else if (node.matches("ol, ul")) {
      if (node.matches("ol")) [...node.children].forEach((item, index) => (item.value = node.start + index));
      run([...node.children], unfolds, CUT.item);
    } else if (rows.length > 1) {
      run(rows, unfolds, CUT.row);
    } else if (!tall || node.matches("mjx-container, mjx-mtr, tr, img, svg, .meca-sentence")) {
      add([node]);
    } else if (node.matches("table")) {
      run([...node.querySelectorAll(":scope > tbody > tr")], unfolds, CUT.row);
    } else if (node.matches("pre") && node.firstElementChild?.matches("code")) {
      visit(node.firstElementChild, unfolds);
    } else if (node.matches("p, li, pre, code")) {
      run(sentencesOf(node), false, CUT.row);
    } else if (node.matches("div, blockquote, section, center, dl") && blocksIn(node).length) {
      run(blocksIn(node), unfolds);
    } else {
      add([node]);
    }
  }

  run(blocks, false);
  return pieces;
}
