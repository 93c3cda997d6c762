// Which screen is shown, and how much of it. A place is a slide and one of its pieces: unlike the
// number of a screen, it means the same in a window of any size.

class Deck {
  constructor(root, onMove) {
    Object.assign(this, { root, onMove, slides: readSlides(root), flow: root.firstElementChild });
    this.cells = [...root.querySelectorAll(".meca-cell")];
    if (!this.slides.length) this.slides.push({ blocks: [] });
    for (const cell of this.cells) {
      cell.querySelectorAll("details:not(.meca-save)").forEach((details) => (details.open = true));
      // What belongs to no slide, such as a rule, never shows.
      cell.querySelectorAll(".jp-MarkdownCell .jp-RenderedMarkdown > hr").forEach((rule) => rule.remove());
    }
    // Formulas, pictures and widgets arrive in their own time, and a field grows with its hints.
    this.changes = new MutationObserver((records) => records.some((record) => this.concerns(record)) && this.refresh());
    this.changes.observe(this.flow, { childList: true, subtree: true });
    new ResizeObserver(() => this.flow.offsetHeight !== this.height && this.refresh()).observe(this.flow);
    root.addEventListener("load", () => this.refresh(), true);
    document.fonts.addEventListener("loadingdone", () => this.refresh());
    window.addEventListener("resize", () => this.refresh());
  }

  concerns({ target }) {
    const inSlide = this.slides[this.slide]?.blocks.some((block) => block.contains(target));
    return inSlide && !target.closest(".meca-figure, .meca-block, .meca-actions, .meca-palette, .meca-verdict");
  }

  refresh() {
    this.pending ||= requestAnimationFrame(() => this.go(this.slide, this.wanted));
  }

  get room() {
    const style = getComputedStyle(this.root);
    return this.root.clientHeight - parseFloat(style.paddingTop) - parseFloat(style.paddingBottom);
  }

  /** Lay out the whole slide, to find its pieces and its screens. */
  measure() {
    const { root, flow, room } = this;
    const { blocks } = this.slides[this.slide];
    const whole = (nodes) => nodes.map((node) => ({ nodes: [node] }));
    withhold(root, whole([...this.cells, ...this.slides.flatMap((slide) => slide.blocks)]), whole(blocks), "meca-elsewhere");
    withhold(root, [], [], "meca-off");
    flow.style.cssText = "";
    blocks.forEach(sizePictures);
    blocks.forEach(glue);
    narrow(blocks, flow.getBoundingClientRect().right);
    this.pieces = piecesOf(blocks, room);
    this.starts = paginate(this.pieces, room);
    this.stops = this.pieces.flatMap((piece, index) => (piece.step || this.starts.includes(index) ? index : []));
  }

  /** Give diagrams the height that is left, or shrink a screen that could not be split. */
  fit(screen) {
    const { flow } = this;
    const room = this.room + 0.5 * parseFloat(getComputedStyle(flow).fontSize); // the last margin is blank
    const diagrams = screen.filter((piece) => piece.diagram).length;
    if (diagrams) flow.style.setProperty("--spare", `${Math.max(this.room - flow.offsetHeight, 0) / diagrams}px`);
    for (let scale = 0.98; flow.offsetHeight > room + 1 && scale > 0.3; scale -= 0.03) flow.style.fontSize = `${scale}em`;
    this.height = flow.offsetHeight;
  }

  /** Show a slide up to one of its pieces. Infinity stands for the last. */
  go(slide, piece = 0) {
    cancelAnimationFrame(this.pending);
    this.pending = 0;
    this.slide = Math.min(Math.max(slide, 0), this.slides.length - 1);
    this.wanted = piece;
    this.measure();
    const { root, pieces, starts, stops } = this;
    this.piece = stops.findLast((stop) => stop <= piece) ?? 0;
    this.screen = starts.findLastIndex((start) => start <= this.piece);
    const [first, end] = [starts[this.screen], starts[this.screen + 1]];
    const screen = pieces.slice(first, end);
    withhold(root, pieces, screen, "meca-off");
    withhold(root, screen, pieces.slice(first, stops.find((stop) => stop > this.piece)), "meca-later");
    root.classList.toggle("meca-filled", Boolean(screen[0]?.figure));
    this.fit(screen);
    const { solution } = screen[0] ?? {};
    if (solution?.querySelector(".meca-solution-text").hidden) solution.querySelector("[aria-expanded]").click();
    this.changes.takeRecords();
    this.onMove(this);
  }

  next() {
    const stop = this.stops.find((other) => other > this.piece);
    const awaited = this.pieces[this.piece]?.nodes[0].matches(".meca-solution-text");
    if (awaited && !this.insisted) return (this.insisted = true); // a quick second key would skip it
    this.insisted = false;
    if (stop !== undefined) this.go(this.slide, stop);
    else if (this.slide < this.slides.length - 1) this.go(this.slide + 1);
  }

  previous() {
    if (this.piece) this.go(this.slide, this.piece - 1);
    else if (this.slide) this.go(this.slide - 1, Infinity);
  }

  /** To the end of this screen, or else of the next, without unfolding. */
  nextScreen() {
    const last = (screen) => (this.starts[screen + 1] ?? this.pieces.length) - 1;
    if (!this.stops.some((stop) => stop > this.piece && stop <= last(this.screen))) this.next();
    this.go(this.slide, Math.max(last(this.screen), 0));
  }

  showSolution(field) {
    this.go(this.slide, this.pieces.findIndex((piece) => piece.solution === field));
  }
}
