// A field is replaced whenever its cell runs, as after a restart. If the student is typing in it,
// the next keys would be lost, or taken for Jupyter's shortcuts. So the old field stays on screen,
// above the notebook, until the new one is there to take the caret.

// Returns what to call when the view closes. Before `root` takes the caret from an older field,
// `adopt` gets that field's `unheard` draft: the browser's storage may have lost it, since tabs
// change it without a lock. `gone` is called once `root` has left the page.
function handOver(root, { scope, notebook, key }, { adopt, unheard, gone }) {
  const place = JSON.stringify([scope, notebook, key]);
  const controls = (field) => [...field.querySelectorAll("input, textarea, .meca-picker :is(select, button)")];
  let focused = null, rectangle = null, panel = null;

  function note({ target }) {
    focused = target;
    if (root.matches(".meca-leaving")) return;
    rectangle = root.getBoundingClientRect();
    panel = root.closest(".jp-NotebookPanel");
  }
  root.addEventListener("focusin", note);
  root.addEventListener("keydown", note);
  root.addEventListener("focusout", async ({ target }) => {
    await null; // a field that is being removed loses the focus too, and is gone by then
    if (!root.isConnected || root.contains(document.activeElement)) return;
    if (focused === target) focused = null;
    if (root.matches(".meca-leaving")) remove();
  });

  const departure = new ResizeObserver(() => panel.offsetWidth || remove()); // the notebook is closed
  function remove() {
    departure.disconnect();
    root.remove();
    gone();
  }

  function takeCaret() {
    const old = document.activeElement, leaving = old?.closest(".meca-leaving");
    if (leaving?.dataset.place !== place || !root.offsetWidth) return;
    adopt(leaving.unheard());
    const box = controls(root)[controls(leaving).indexOf(old)] ?? controls(root)[0];
    box.focus({ preventScroll: true });
    if (old.selectionStart != null && box.selectionStart != null) {
      box.setSelectionRange(old.selectionStart, old.selectionEnd);
    }
  }
  const arrival = new ResizeObserver(takeCaret);
  arrival.observe(root);

  return () => {
    arrival.disconnect();
    const hasCaret = focused && [focused, document.body].includes(document.activeElement);
    if (!scope || !hasCaret || !panel?.offsetWidth) return gone();
    departure.observe(panel);
    const box = focused, { left, top, width } = rectangle;
    Object.assign(root.style, { left: `${left}px`, top: `${top}px`, width: `${width}px` });
    root.dataset.place = place;
    root.unheard = unheard;
    document.body.append(root);
    root.classList.add("meca-leaving");
    box.focus({ preventScroll: true });
  };
}
