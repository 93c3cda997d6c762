// Typesets a page's formulas: first those in sight, then the others while the page has nothing to do.

import { collect } from "./memory.js";
import { glue } from "./slides.js";

const loaded = new Promise((done) => {
  if (window.MathJax.startup.promise) done();
  else document.querySelector("script[src$='tex-chtml-full.js']").addEventListener("load", done);
}).then(() => window.MathJax.startup.promise);

// MathJax would make a document for each formula's spoken form, and a document is heavy: one serves all.
loaded.then(() => {
  const scratch = document.implementation.createHTMLDocument();
  window.MathJax.startup.adaptor.parse = (html) => ((scratch.body.innerHTML = html), scratch);
});

const pause = () => new Promise((done) => setTimeout(done));

export async function typeset(node) {
  await loaded;
  window.MathJax.typeset([node]);
  window.MathJax.typesetClear(); // or each call would go through all earlier formulas
  node.querySelectorAll("mjx-container:not([display])").forEach((formula) => sizes.observe(formula));
}

// One look at a formula's width, once it is laid out. The words that touch it need room too.
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const room = target.closest(".jp-RenderedMarkdown :is(p, li)")?.clientWidth;
    if (target.isConnected && !target.offsetWidth) continue;
    sizes.unobserve(target);
    if (target.offsetWidth > 0.85 * room) target.classList.add("meca-wide");
  }
});

let showFirstScreen;
/** Resolves once the visit's first screen can be read. */
export const firstScreen = new Promise((done) => (showFirstScreen = done));

/** page.css spares a block that is far from sight its layout and its pixels. It keeps the height that it has now. */
function spare(blocks) {
  const heights = blocks.map((block) => block.offsetHeight);
  blocks.forEach((block, rank) => {
    block.style.containIntrinsicHeight = `auto ${heights[rank]}px`;
    block.classList.add("meca-spared");
  });
}

// A block that leaves sight would keep its layout, about 0.15 MB a formula. What is put back in place has none.
addEventListener("contentvisibilityautostatechange", ({ target, skipped }) => {
  for (const formula of skipped ? target.querySelectorAll("mjx-container") : []) {
    formula.replaceChildren(...formula.childNodes);
    collect();
  }
}, true);

/** Resolves when all of `main` is typeset, or has left the page. */
export async function typesetPage(main) {
  const waiting = new Set(main.querySelectorAll(".jp-RenderedMarkdown, .jp-RenderedLatex, .jp-RenderedHTML, .meca-more"));
  spare([...waiting, ...main.querySelectorAll(".jp-RenderedImage")]);
  const near = new Set();
  sizes.disconnect(); // from the last page
  const sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
  }, { rootMargin: "50%" });
  waiting.forEach((node) => sight.observe(node));
  await loaded;
  const nextInSight = () => [...waiting].find((node) => near.has(node));
  while (waiting.size && main.isConnected) {
    const node = nextInSight() ?? [...waiting][0];
    waiting.delete(node);
    if (!node.isConnected) continue;
    await typeset(node);
    glue(node);
    collect();
    await pause(); // each block shows as soon as it is done
    if (!nextInSight()) showFirstScreen();
  }
  showFirstScreen();
  sight.disconnect();
}
