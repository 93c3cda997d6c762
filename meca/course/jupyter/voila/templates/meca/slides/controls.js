// What moves the slides: keys, a remote, the bar, the outline and the address.

function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A copy of a heading's words and formulas. */
function titleOf(heading) {
  const copy = make("span", {}, ...(heading?.cloneNode(true).childNodes ?? []));
  copy.querySelectorAll(".anchor-link, .jp-InternalAnchorLink").forEach((link) => link.remove());
  return copy;
}

/** Whether the element that has the focus needs a key. None needs those of a remote. */
function keeps(element, key) {
  if (["PageDown", "PageUp", "Escape"].includes(key)) return false;
  if (element.matches("input[type=range], [role=slider]")) return /^(Arrow|Home|End)/.test(key);
  if (element.matches("button, summary, input[type=checkbox]")) return key === " ";
  return element.matches("input, textarea, select") || element.isContentEditable;
}

function outlineOf(deck) {
  const dialog = make("dialog", { className: "meca-outline", ariaLabel: "Plan" });
  dialog.onclick = () => dialog.close();
  const open = () => {
    const entries = deck.slides.flatMap(({ blocks }, slide) =>
      blocks.filter((block) => block.matches("h1, h2, h3") || isQuestion(block)).map((block) => {
        const title = isQuestion(block) ? leadOf(block).replace(/\.\s*$/, "") : titleOf(block);
        const entry = make("button", { className: `meca-${block.localName}`, onclick: () => deck.go(slide) }, title);
        return { entry, slide };
      }),
    );
    dialog.replaceChildren(make("nav", {}, ...entries.map(({ entry }) => entry)));
    dialog.showModal();
    dialog.style.fontSize = "";
    for (let scale = 0.95; dialog.scrollHeight > dialog.clientHeight && scale > 0.5; scale -= 0.05) dialog.style.fontSize = `${scale}em`;
    entries.findLast(({ slide }) => slide <= deck.slide)?.entry.focus();
  };
  const walk = (by) => (by > 0 ? document.activeElement.nextElementSibling : document.activeElement.previousElementSibling)?.focus();
  return { dialog, walk, toggle: () => (dialog.open ? dialog.close() : open()) };
}

function listen(deck, outline, fullScreen) {
  const [next, previous] = [() => deck.next(), () => deck.previous()];
  const blank = () => document.body.classList.toggle("meca-blank");
  const actions = {
    ArrowRight: next, PageDown: next, " ": next, ArrowDown: () => deck.nextScreen(),
    ArrowLeft: previous, PageUp: previous, ArrowUp: previous,
    Home: () => deck.go(0), End: () => deck.go(Infinity),
    p: outline.toggle, f: fullScreen, b: blank, ".": blank, Escape: () => {},
  };
  const inOutline = { p: outline.toggle };
  for (const key of ["ArrowRight", "ArrowDown", "PageDown"]) inOutline[key] = () => outline.walk(1);
  for (const key of ["ArrowLeft", "ArrowUp", "PageUp"]) inOutline[key] = () => outline.walk(-1);

  // While capturing: figures and fields keep their keys from the rest of the page.
  window.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = (outline.dialog.open ? inOutline : actions)[key];
    if (!action || event.ctrlKey || event.altKey || event.metaKey || keeps(event.target, key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!outline.dialog.open) document.activeElement.blur();
    if (document.body.matches(".meca-blank")) blank();
    else (key === " " && event.shiftKey ? previous : action)();
  }, true);

  deck.root.addEventListener("click", (event) => {
    if (event.target.closest("details > summary")) event.preventDefault();
    if (!event.isTrusted || !event.target.matches(".meca-answer .meca-actions [aria-expanded]")) return;
    event.stopPropagation();
    deck.showSolution(event.target.closest(".meca-answer"));
  }, true);
}

/** Show the cells of `root` as slides, in a page of class `meca-slides`. */
function present(root) {
  const [section, count] = [make("span", { className: "meca-section" }), make("span", { className: "meca-count" })];
  const bar = make("footer", { className: "meca-slide-bar" });
  const deck = new Deck(root, ({ slides, slide, piece, screen, starts, stops }) => {
    const more = stops.some((stop) => stop > piece && !(stop >= starts[screen + 1]));
    section.replaceChildren(titleOf(slides[slide].heading));
    count.textContent = `${more ? "… " : ""}${slide + 1}${starts.length > 1 ? `.${screen + 1}` : ""} / ${slides.length}`;
    bar.style.setProperty("--progress", (slide + (screen + 1) / (starts.length || 1)) / slides.length);
    const address = `#${slide + 1}${piece ? `-${piece}` : ""}`;
    if (address !== location.hash) history.replaceState(null, "", address);
  });
  const outline = outlineOf(deck);
  const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  const button = (text, title, onclick) => make("button", { title, onclick, onmousedown: (event) => event.preventDefault() }, text);
  bar.append(
    button("Plan", "Plan (P)", outline.toggle), section, count,
    button("‹", "Revenir (←)", () => deck.previous()), button("›", "Avancer (→)", () => deck.next()),
    button("Plein écran", "Plein écran (F)", fullScreen),
  );
  document.body.append(bar, outline.dialog);
  listen(deck, outline, fullScreen);

  const follow = () => {
    const [, slide, piece] = location.hash.match(/^#(\d+)(?:-(\d+))?$/) ?? [];
    const target = slide ? null : document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const linked = deck.slides.findIndex(({ blocks }) => blocks.some((block) => block.contains(target)));
    deck.go(slide ? slide - 1 : linked >= 0 ? linked : (deck.slide ?? 0), Number(piece ?? 0));
  };
  window.addEventListener("hashchange", follow);
  follow();
  root.classList.add("meca-ready");
}
