// A visit. A link to another page only replaces <main>, so that one Python serves them all.

import { firstScreen, typesetPage } from "./formulas.js";
import { Notebook } from "./notebook.js";
import { keep } from "./packs.js";
import { ASSETS, PROJECTED, ROOT, element, isOfThisBuild } from "./site.js";
import { present } from "./slides.js";

// Fields read Jupyter's address there, and keep their drafts apart from another site's with it.
const config = JSON.stringify({ baseUrl: new URL(ROOT).pathname });
document.head.append(element("script", { id: "jupyter-config-data", type: "application/json", textContent: config }));

document.documentElement.classList.toggle("meca-slides", PROJECTED);
const typesetting = typesetPage(document.querySelector("main"));
await firstScreen; // Python and the widgets would hold it back
const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
let notebook, failure, shown = location.pathname;

worker.postMessage({ type: "start", root: ROOT, assets: ASSETS });
worker.onerror = (event) => notebook.fail((failure = event.message ?? "no worker"));
worker.onmessage = ({ data: { visit, messages, error } }) => {
  if (error) notebook.fail((failure = error));
  else if (visit === notebook.visit) messages.forEach((message) => notebook.hear(message));
};

/** Done last, so that it takes nothing from the page that is read. It needs HTTPS. */
async function keepOffline(pictures) {
  if (!(await navigator.serviceWorker?.register(`${ROOT}offline.js`))) return;
  await Promise.all(pictures.filter((address) => address.startsWith(`${ROOT}static/`)).map((address) => keep(address, ROOT)));
}

function enter(main) {
  notebook = new Notebook(main, worker);
  if (failure) notebook.fail(failure);
  const pictures = [...main.querySelectorAll("img")].map(({ src }) => src);
  notebook.awake.then(() => keepOffline(pictures)).catch(console.warn);
  main.querySelector(".meca-all-code").onclick = ({ target }) => {
    const open = target.getAttribute("aria-pressed") !== "true";
    target.setAttribute("aria-pressed", open);
    main.querySelectorAll(".meca-code").forEach((code) => (code.open = open));
  };
}

let latest = 0;

/** Show the page at `url`. Whatever is not a page of this build is left to the browser. */
async function visit(url, isNew) {
  const turn = (latest += 1);
  const text = await fetch(url).then((reply) => (reply.ok ? reply.text() : ""), () => "");
  if (turn !== latest) return;
  const page = new DOMParser().parseFromString(text, "text/html");
  const main = page.querySelector("main:has(.meca-facts)");
  if (!main || !isOfThisBuild(main) || failure) return isNew ? location.assign(url) : location.reload();
  await notebook.close().catch(console.error);
  if (turn !== latest) return;
  if (isNew) {
    history.replaceState({ top: scrollY }, "");
    history.pushState(null, "", url);
  }
  shown = location.pathname;
  document.title = page.title;
  main.querySelector("noscript").remove();
  const last = document.querySelector("main");
  last.replaceWith(main);
  // MathJax and the widgets remember a few nodes, and each would keep the whole page in memory.
  last.querySelectorAll("*").forEach((node) => node.remove());
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (target && !history.state) target.scrollIntoView();
  else scrollTo(0, history.state?.top ?? 0);
  enter(main);
  typesetPage(main);
}

function follow(event) {
  const link = event.target.closest?.("a[href]");
  const isPlain = !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (!link || !isPlain || link.hasAttribute("download") || link.target === "_blank") return;
  const isPage = link.href.startsWith(ROOT) && link.pathname.endsWith(".html") && !link.search;
  if (!isPage || (link.pathname === location.pathname && link.hash)) return;
  event.preventDefault();
  if (link.pathname === location.pathname) scrollTo(0, 0);
  else visit(link.href, true);
}

enter(document.querySelector("main"));
if (PROJECTED) {
  await typesetting;
  present(document.getElementById("rendered_cells"));
} else {
  addEventListener("click", follow);
  addEventListener("popstate", () => location.pathname !== shown && visit(location.href, false));
}
