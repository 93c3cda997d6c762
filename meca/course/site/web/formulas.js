// Typesets a page's formulas: first those in sight, then the others while the page has nothing to do.

import { glue } from "./slides.js";

export const loaded = new Promise((done) => {
  if (window.MathJax.startup.promise) done();
  else document.querySelector("script[src$='tex-chtml-full.js']").addEventListener("load", done);
}).then(() => window.MathJax.startup.promise);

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

/** Resolves when all of `main` is typeset, or has left the page. */
export async function typesetPage(main) {
  const waiting = new Set(main.querySelectorAll(".jp-RenderedMarkdown, .jp-RenderedLatex, .jp-RenderedHTML, .meca-more"));
  const near = new Set();
  sizes.disconnect(); // from the last page
  const sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
  }, { rootMargin: "50%" });
  waiting.forEach((node) => sight.observe(node));
  await loaded;
  while (waiting.size && main.isConnected) {
    const seen = [...near].filter((node) => waiting.has(node));
    for (const node of seen.length ? seen : [...waiting].slice(0, 4)) {
      waiting.delete(node);
      if (!node.isConnected) continue;
      await typeset(node);
      glue(node);
    }
    await pause();
  }
  sight.disconnect();
}
