// From the page to slides. A slide is a run of blocks: the paragraphs of text cells, and the outputs
// of code cells. Blocks stay where they are, so widgets stay live.

const isHeading = (node) => /^H[1-6]$/.test(node?.tagName);

/** The bold words that open a paragraph, such as "Prévoir." or "Question 2." */
function leadOf(node) {
  let first = node?.tagName === "P" ? node.firstChild : null;
  if (first?.tagName === "SPAN") first = first.firstChild;
  return /^(STRONG|B)$/.test(first?.tagName) ? first.textContent : "";
}

const isQuestion = (node) => /^Question\b/.test(leadOf(node));

/** The children of a container, once its loose text and inline elements are put in paragraphs. */
function blocksIn(container) {
  let paragraph;
  for (const node of [...container.childNodes]) {
    const isText = node.nodeType === Node.TEXT_NODE;
    if (isText || node.matches?.("a, b, br, code, em, i, img, span, strong, sub, sup, mjx-container")) {
      if (!paragraph && isText && !node.data.trim()) continue;
      paragraph ??= container.insertBefore(document.createElement("p"), node);
      paragraph.append(node);
    } else if (node.nodeType === Node.ELEMENT_NODE) {
      paragraph = null;
    }
  }
  return [...container.children].filter((node) => !node.matches("script, style, summary"));
}

function blocksOfCell(cell) {
  const folded = cell.querySelector("details.meca-solution");
  if (folded) return [folded];
  const text = cell.querySelector(".jp-MarkdownCell .jp-RenderedMarkdown");
  return text ? blocksIn(text) : [...cell.querySelectorAll(".jp-Cell-outputArea > .jp-OutputArea-child")];
}

/** What to try on a figure is said before it, since the figure then takes the whole screen. */
function instructionsFirst(cells) {
  cells.forEach(({ cell, blocks }, index) => {
    const [figure, before] = [cells[index - 1], cells[index - 2]];
    if (!/^Observer\b/.test(leadOf(blocks[0])) || !before?.blocks.at(-1).matches("p, ol, ul")) return;
    if (!figure.cell.querySelector(".celltag_figure") || cell.dataset.slide === "slide") return;
    before.blocks.at(-1).after(blocks[0]);
    blocks[0].classList.add("meca-fragment");
    before.blocks.push(blocks.shift());
  });
}

/** Each slide is { blocks, heading }, where `heading` is that of its section. */
function readSlides(root) {
  const cells = [...root.querySelectorAll(".meca-cell")]
    .filter((cell) => !["skip", "notes"].includes(cell.dataset.slide))
    .map((cell) => ({ cell, blocks: blocksOfCell(cell) }));
  const opens = ({ cell }) => ["slide", "subslide"].includes(cell.dataset.slide);
  const marked = cells.some(opens);
  instructionsFirst(cells.filter(({ blocks }) => blocks.length));

  const slides = [];
  let [fresh, fragment, heading] = [true, false, null];
  for (const { cell, blocks } of cells) {
    fresh ||= opens({ cell }); // a cell that shows nothing hands its mark to the next
    fragment ||= cell.dataset.slide === "fragment";
    for (const block of blocks) {
      // Marks cannot reach inside a cell, so there the text decides, as it does with no marks.
      const decided = marked && block === blocks[0];
      const open = slides.at(-1)?.blocks ?? [];
      const introduced = opens({ cell }) && blocks.includes(open[0]) && !open.some(isQuestion);
      const starts = block.matches("h1, h2") || (isQuestion(block) && !introduced) || (!decided && block.matches("h3, hr"));
      const bare = open.length && open.every((other) => isHeading(other) && other.tagName !== "H1");
      if (block.matches("h1, h2, h3")) heading = block;
      fresh ||= starts && !fragment && !bare;
      if (block.matches("hr")) continue;
      if (fresh) slides.push({ blocks: [], heading });
      if (fragment) block.classList.add("meca-fragment");
      slides.at(-1).blocks.push(block);
      fresh = fragment = false;
    }
  }
  return slides;
}
