// A live figure: two canvases, a player and the controls, fitted to the room that the page leaves.

const SLOW = 0.2;

const isDark = () => document.body.dataset.jpThemeLight === "false";

/** The nearest element that scrolls the figure, if it is not the page itself. */
function scrollerOf(item) {
  const outer = item.closest(".jp-Cell") ?? item;
  for (let parent = outer.parentElement; parent; parent = parent.parentElement) {
    const scrolls = /auto|scroll/.test(getComputedStyle(parent).overflowY);
    if (scrolls && parent.scrollHeight > parent.clientHeight + 1) return parent;
  }
}

async function backgroundImage(compressed, tint) {
  const stream = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return imageOf((await new Response(stream).text()).replace(/#[0-9a-f]{6}\b/g, tint));
}

async function imageOf(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  return image;
}

class FigureView {
  constructor(model, host) {
    this.model = model;
    this.setup = model.get("setup");
    this.phase = this.setup.start;
    this.handles = new Map();
    this.arrivals = 0;
    this.visible = true;
    this.build(host);

    this.receive = this.receive.bind(this);
    model.on("change:frame", this.receive);
    const sight = new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).isIntersecting;
      if (this.visible) this.fit();
      this.schedule(false);
    });
    this.fit = this.fit.bind(this);
    window.addEventListener("resize", this.fit);
    // Where the page lets a stage be skipped out of sight, as the site does, its pixels are given back.
    const isSkippable = () => getComputedStyle(this.stage).contentVisibility === "auto";
    const near = new IntersectionObserver((entries) => this.setSkipped(!entries.at(-1).isIntersecting && isSkippable()), { rootMargin: "20%" });
    near.observe(this.stage);
    this.beforePrint = () => this.setSkipped(false);
    window.addEventListener("beforeprint", this.beforePrint);
    const size = new ResizeObserver(this.fit);
    const theme = new MutationObserver(this.receive);
    sight.observe(this.stage);
    size.observe(this.stage);
    size.observe(this.error);
    theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    this.observers = [sight, near, size, theme];
    this.receive();
  }

  dispose() {
    this.model.off("change:frame", this.receive);
    this.observers.forEach((observer) => observer.disconnect());
    cancelAnimationFrame(this.request);
    clearTimeout(this.exchange.timer);
    window.removeEventListener("resize", this.fit);
    window.removeEventListener("beforeprint", this.beforePrint);
    this.menu.dispose();
    this.arrivals += 1;
  }

  build(host) {
    const { setup } = this;
    const act = (action) => this.exchange.act(action);
    this.warn = (text) => text !== this.error.textContent && (this.error.textContent = text);
    this.back = element("canvas");
    this.front = element("canvas", { className: "meca-marks", role: "img", ariaLabel: setup.alt });
    this.overlay = element("div", { className: "meca-overlay" });
    this.stage = element("div", { className: "meca-stage" }, this.back, this.front, this.overlay);
    this.error = element("div", { className: "meca-error", role: "alert" });
    this.controls = new Map(
      setup.controls.map((spec) => {
        const set = (value) => act({ set: { [spec.name]: value } });
        return [spec.name, (spec.options ? choiceControl : sliderControl)(spec, set, this.warn)];
      }),
    );
    this.turntables = setup.panels.map(({ axes }, index) => axes && turntable(this, index, axes));
    this.reader = new Reader(this);
    this.menu = new SaveMenu(this);
    const presets = setup.presets.map((preset) => button(preset, () => act({ preset })));
    this.freezer = button("Figer les courbes", () => this.freeze(), "meca-freeze");
    this.screen = button("Plein écran", () => this.toggleFullScreen(), "meca-screen");
    const reset = button("Réinitialiser", () => act({ reset: true }), "meca-reset");
    const tools = element("div", { className: "meca-tools" }, this.freezer, reset, this.menu.root, this.screen);
    const roots = [...this.controls.values()].map((control) => control.root);
    const [long, inputs] = [true, false].map((is) => roots.filter((root) => root.matches(".meca-long") === is));
    this.root = element(
      "div",
      { className: `meca-figure${setup.diagram ? " meca-diagram" : ""}` },
      this.stage,
      this.error,
      ...long,
      element("div", { className: "meca-controls", style: `--rows:${Math.ceil(inputs.length / 3)}` }, ...inputs),
      element("div", { className: "meca-bar" }, element("div", { className: "meca-presets" }, ...presets), this.player(), tools),
    );
    this.exchange = new Exchange(this.model, this.root, this.warn);
    reset.hidden = !setup.controls.length;
    // Keys belong to the controls: the notebook would swallow the arrows and Enter.
    this.root.dataset.lmSuppressShortcuts = "true";
    this.root.onkeydown = (event) => event.stopPropagation();
    this.root.onfullscreenchange = () => this.setFull(document.fullscreenElement === this.root);
    host.append(this.root);
  }

  player() {
    const player = element("div", { className: "meca-player" });
    if (!this.setup.period) return player;
    this.play = button("", () => this.setPlaying(!this.playing), "meca-play");
    const slow = button("Ralenti", () => (slow.ariaPressed = this.slow = !this.slow), "meca-slow");
    const range = { type: "range", min: 0, max: 1, step: "any", ariaLabel: "Temps" };
    this.scrubber = element("input", range);
    this.scrubber.value = this.phase;
    this.scrubber.oninput = () => {
      this.phase = this.scrubber.valueAsNumber;
      this.setPlaying(false);
    };
    this.setPlaying(false);
    player.append(this.play, this.scrubber, slow);
    return player;
  }

  setPlaying(playing) {
    this.playing = playing;
    this.play.textContent = playing ? "❚❚ Pause" : "► Lecture";
    this.schedule();
  }

  seek(phase) {
    this.scrubber.value = this.phase = phase;
    this.schedule();
  }

  /** Time stands still at a phase while a moving handle is held; null lets it go on. */
  hold(phase) {
    this.held = phase !== null;
    if (this.held) this.seek(phase);
  }

  /** Where a pointer is, in the figure's pixels. */
  pointOf({ clientX, clientY }, box = this.overlay.getBoundingClientRect()) {
    return [clientX - box.left, clientY - box.top].map((pixels) => (pixels * this.frame.width) / box.width);
  }

  freeze() {
    const curves = this.frame.strokes.filter((stroke) => stroke.curve);
    this.frozen = this.frozen ? null : { curves, views: this.frame.views };
    this.model.send({ freeze: Boolean(this.frozen) });
    this.freezer.textContent = this.frozen ? "Effacer la trace" : "Figer les courbes";
    this.retrace();
    this.schedule();
  }

  retrace() {
    const { frozen, frame } = this;
    const moved = (curve) => rescaled(curve, frozen.views[curve.view], frame.views[curve.view]);
    const unturned = ({ view }) => `${frozen.views[view].camera}` === `${frame.views[view].camera}`;
    this.traces = frozen ? frozen.curves.filter(unturned).map(moved) : [];
  }

  async toggleFullScreen() {
    if (document.fullscreenElement === this.root) return document.exitFullscreen();
    if (this.root.classList.contains("meca-full")) return this.setFull(false);
    try {
      await this.root.requestFullscreen();
    } catch {
      this.setFull(true); // refused, as in some frames and on phones: fill what can be filled
    }
  }

  setFull(full) {
    this.root.classList.toggle("meca-full", full);
    this.screen.textContent = full ? "Quitter le plein écran" : "Plein écran";
  }

  async receive() {
    const { model, setup, exchange } = this;
    const frame = decode(model.get("frame"), setup.plain);
    const glyphs = model.get("glyphs");
    exchange.answered(frame.request);

    // The picture and its background change together, or curves would flash on the wrong scale.
    const arrival = ++this.arrivals;
    const [source, dark] = [model.get("background"), isDark()];
    if (source !== this.loading?.source || dark !== this.loading.dark) {
      const tint = (colour) => (dark && setup.dark[colour]) || colour;
      this.loading = { source, dark, tint, image: backgroundImage(source, tint) };
    }
    const { tint } = this.loading;
    const image = await this.loading.image;
    if (arrival !== this.arrivals) return;

    Object.assign(this, { frame, tint, glyphs, outdated: true });
    this.retrace();
    if (image !== this.image) {
      this.image = image;
      this.stage.style.aspectRatio = `${frame.width} / ${frame.height}`;
      this.zoom = 0; // so that the canvases are painted anew, now or when the figure is next laid out
      this.fit();
    } else if (this.visible && !this.playing) {
      this.paint(); // first: once the page is touched, setting a font has it styled anew
    }
    this.arrange();
    // A slider that the reader is moving is ahead of the kernel; those of a handle follow it.
    const moving = (name) => [...exchange.queue, ...(exchange.awaited?.actions ?? [])].some((a) => name in (a.set ?? {}));
    this.controls.forEach((control, name) => moving(name) || control.show(frame.values[name]));
    if (!exchange.awaited) this.root.dataset.busy = "false";
    this.schedule(false);
  }

  /** Bring what lies over the canvas up to date with the frame. */
  arrange() {
    const { frame, handles } = this;
    this.warn(frame.error);
    this.stage.classList.toggle("meca-stale", Boolean(frame.error));
    this.freezer.hidden = !(this.frozen || frame.strokes.some((s) => s.curve)) || !this.controls.size;
    this.turntables.forEach((table, index) => table && cover(table, frame.views[index].box));
    for (const [name, handle] of handles) {
      if (frame.handles.some((spec) => spec.name === name) || handle.hand) continue;
      handle.root.remove();
      handles.delete(name);
    }
    for (const spec of frame.handles) {
      if (!handles.has(spec.name)) handles.set(spec.name, new Handle(this));
      handles.get(spec.name).update(spec);
      if (this.zoom) handles.get(spec.name).place();
    }
    this.menu.update(frame);
  }

  /** The picture shrinks only so far: then its panels are laid out anew, or it outgrows the screen. */
  keepLegible() {
    const { root, stage, frame } = this;
    const least = Number(getComputedStyle(root).getPropertyValue("--least-zoom"));
    const width = Math.min(10 * Math.floor(stage.clientWidth / least / 10), this.setup.width);
    // Only a change is told, or two windows on one figure would take it from each other for ever.
    if (width !== (this.wanted ?? frame.width)) this.exchange.act({ width });
    this.wanted = width;
    const shortest = Math.ceil(frame.height * Math.min(least, stage.clientWidth / frame.width));
    stage.style.minHeight = `${shortest}px`;
    const screen = Math.min(scrollerOf(root)?.clientHeight ?? Infinity, window.innerHeight);
    const controls = root.scrollHeight - stage.offsetHeight;
    const room = Math.max(screen - 10, controls + shortest + 4);
    // Those heights are rounded: following a change of one pixel could undo it at each frame.
    if (Math.abs(room - (this.room ?? 0)) > 1) root.style.setProperty("--room", `${(this.room = room)}px`);
  }

  setSkipped(skipped) {
    this.skipped = skipped;
    if (!skipped) return this.fit();
    Object.assign(this, { zoom: 0, lettering: null });
    for (const canvas of [this.back, this.front]) canvas.width = canvas.height = 1;
  }

  fit() {
    if (!this.image || !this.stage.clientWidth) return;
    const { width, height } = this.frame;
    this.keepLegible();
    if (this.skipped) return;
    const zoom = Math.min(this.stage.clientWidth / width, this.stage.clientHeight / height);
    if (zoom === this.zoom && this.density === window.devicePixelRatio) return;
    Object.assign(this, { zoom, density: window.devicePixelRatio, lettering: null });
    this.overlay.style.cssText = `--pixel:${zoom}px;width:${width * zoom}px;height:${height * zoom}px`;
    for (const canvas of [this.back, this.front]) {
      canvas.width = Math.round(width * zoom * this.density);
      canvas.height = Math.round(height * zoom * this.density);
      canvas.style.width = `${canvas.width / this.density}px`;
    }
    this.back.getContext("2d").drawImage(this.image, 0, 0, this.back.width, this.back.height);
    this.paint();
  }

  /** Ask for an animation frame: to play, or to repaint once. Nothing runs off screen. */
  schedule(repaint = true) {
    this.outdated ||= repaint;
    if (this.request || !this.visible || !(this.outdated || this.playing)) return;
    this.request = requestAnimationFrame((now) => {
      this.request = 0;
      const running = this.playing && this.visible;
      if (running && this.clock && !this.held) {
        const seconds = (Math.min(now - this.clock, 100) / 1000) * (this.slow ? SLOW : 1);
        this.scrubber.value = this.phase = (this.phase + seconds / this.setup.period) % 1;
      }
      this.clock = running ? now : 0;
      if (this.outdated || running) this.paint();
      if (this.playing) this.schedule(false);
    });
  }

  paint() {
    if (!this.zoom) return;
    if (this.density !== window.devicePixelRatio) return this.fit(); // moved to another screen
    this.outdated = false;
    const { front, frame, setup, tint, glyphs, playing } = this;
    const [context, gain] = [front.getContext("2d"), front.width / frame.width];
    if (glyphs !== this.lettering?.glyphs) this.lettering = new Lettering(context, glyphs, gain);
    context.setTransform(gain, 0, 0, gain, 0, 0);
    context.clearRect(0, 0, frame.width + 1, front.height / gain + 1);
    const painter = new Painter(context, { tint, playing, lettering: this.lettering, paper: setup.paper });
    painter.paint([...this.traces, ...frame.strokes], frame.views, this.phase);
    this.handles.forEach((handle) => handle.place());
    this.reader.update();
  }
}

export default {
  render({ model, el }) {
    const view = new FigureView(model, el);
    return () => view.dispose();
  },
};
