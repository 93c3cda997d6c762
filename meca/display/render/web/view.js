// A live figure: two canvases, a player, the controls, and the exchange with the kernel.

const PATIENCE = 2000; // milliseconds before the reader is told that the kernel is silent
const SLOW = 0.2;

const isDark = () => document.body.dataset.jpThemeLight === "false";

async function backgroundImage(compressed, tint) {
  const stream = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const svg = (await new Response(stream).text()).replace(/#[0-9a-f]{6}\b/g, tint);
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
    this.queue = []; // what the reader did that the kernel has not been told yet
    this.awaited = null;
    this.arrivals = 0;
    this.visible = true;
    this.build(host);

    this.receive = this.receive.bind(this);
    model.on("change:frame", this.receive);
    const sight = new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).isIntersecting;
      this.schedule();
    });
    const size = new ResizeObserver(() => this.fit());
    const theme = new MutationObserver(this.receive);
    sight.observe(this.stage);
    size.observe(this.stage);
    theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    this.observers = [sight, size, theme];
    this.receive();
  }

  dispose() {
    this.model.off("change:frame", this.receive);
    this.observers.forEach((observer) => observer.disconnect());
    cancelAnimationFrame(this.request);
    clearTimeout(this.timer);
    this.arrivals += 1;
  }

  build(host) {
    const { setup } = this;
    this.back = element("canvas");
    this.front = element("canvas", { className: "meca-marks" });
    const stage = { className: "meca-stage", role: "img", ariaLabel: setup.alt };
    this.stage = element("div", stage, this.back, this.front);
    this.error = element("div", { className: "meca-error", role: "alert" });
    this.controls = new Map(
      setup.controls.map((spec) => {
        const set = (value) => this.act({ set: { [spec.name]: value } });
        const make = spec.options ? choiceControl : sliderControl;
        return [spec.name, make(spec, set, (text) => (this.error.textContent = text))];
      }),
    );
    const presets = setup.presets.map((preset) => button(preset, () => this.act({ preset })));
    this.freezer = button("Figer les courbes", () => this.freeze(), "meca-freeze");
    this.screen = button("Plein écran", () => this.toggleFullScreen(), "meca-screen");
    const reset = button("Réinitialiser", () => this.act({ reset: true }), "meca-reset");
    this.root = element(
      "div",
      { className: "meca-figure" },
      this.stage,
      this.error,
      element("div", { className: "meca-bar" }, this.player(), this.freezer, reset, this.screen),
      element("div", { className: "meca-controls" }, ...[...this.controls.values()].map((c) => c.root)),
      element("div", { className: "meca-presets" }, ...presets),
    );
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
    player.append(this.play, slow, this.scrubber);
    return player;
  }

  setPlaying(playing) {
    this.playing = playing;
    this.play.textContent = playing ? "❚❚ Pause" : "► Lecture";
    this.schedule();
  }

  freeze() {
    const curves = this.strokes.filter((stroke) => stroke.curve);
    this.frozen = this.frozen ? null : { curves, views: this.frame.views };
    this.freezer.textContent = this.frozen ? "Effacer la trace" : "Figer les courbes";
    this.retrace();
    this.schedule();
  }

  retrace() {
    const { frozen, frame } = this;
    const moved = (curve) => rescaled(curve, frozen.views[curve.view], frame.views[curve.view]);
    this.traces = frozen ? frozen.curves.map(moved) : [];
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

  // One request is in flight at a time and later moves are merged, so the last value always wins
  // and a slow network never builds up a backlog.
  act(action) {
    const last = this.queue.at(-1);
    if (last?.set && action.set) Object.assign(last.set, action.set);
    else this.queue.push(action);
    if (!this.awaited || this.overdue) this.send();
  }

  send() {
    // An unanswered request may have been lost, so it is repeated ahead of the new one.
    const actions = [...(this.awaited?.actions ?? []), ...this.queue.splice(0)];
    this.awaited = { id: Math.random().toString(36).slice(2), actions };
    this.overdue = false;
    this.root.dataset.busy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.overdue = true;
      if (this.queue.length) this.send();
      this.error.textContent =
        "Le noyau ne répond pas encore. S’il a été arrêté ou relancé, réexécutez le notebook.";
    }, PATIENCE);
    this.model.send(this.awaited);
  }

  async receive() {
    const { model, setup } = this;
    const frame = model.get("frame");
    const glyphs = model.get("glyphs");
    if (frame.request === this.awaited?.id) {
      clearTimeout(this.timer);
      this.awaited = null;
      if (this.queue.length) this.send();
    }
    if (!this.awaited) this.controls.forEach((control, name) => control.show(frame.values[name]));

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

    if (glyphs !== this.glyphSource) {
      const shaped = ([label, { d, width }]) => [label, { path: new Path2D(d), width }];
      this.glyphs = new Map(Object.entries(glyphs).map(shaped));
      this.glyphSource = glyphs;
    }
    Object.assign(this, { frame, tint, strokes: decode(frame, setup.plain) });
    this.retrace();
    this.error.textContent = frame.error;
    this.stage.classList.toggle("meca-stale", Boolean(frame.error));
    this.freezer.hidden = !(this.frozen || this.strokes.some((s) => s.curve)) || !this.controls.size;
    if (image !== this.image) {
      this.image = image;
      this.stage.style.aspectRatio = `${setup.width} / ${frame.height}`;
      this.fit();
    } else if (this.visible && !this.playing) {
      this.paint();
    }
    if (!this.awaited) this.root.dataset.busy = "false";
    this.schedule(false);
  }

  fit() {
    if (!this.image || !this.stage.clientWidth) return;
    const [width, height] = [this.setup.width, this.frame.height];
    const zoom = Math.min(this.stage.clientWidth / width, this.stage.clientHeight / height);
    this.density = window.devicePixelRatio;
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
    if (this.request || !this.visible || !(repaint || this.playing)) return;
    this.request = requestAnimationFrame((now) => {
      this.request = 0;
      const running = this.playing && this.visible;
      if (running && this.clock) {
        const seconds = (Math.min(now - this.clock, 100) / 1000) * (this.slow ? SLOW : 1);
        this.scrubber.value = this.phase = (this.phase + seconds / this.setup.period) % 1;
      }
      this.clock = running ? now : 0;
      this.paint();
      this.schedule(false);
    });
  }

  paint() {
    if (!this.density) return;
    if (this.density !== window.devicePixelRatio) return this.fit(); // moved to another screen
    const { front, frame, tint, glyphs } = this;
    const context = front.getContext("2d");
    context.setTransform(front.width / this.setup.width, 0, 0, front.height / frame.height, 0, 0);
    context.clearRect(0, 0, this.setup.width, frame.height);
    const painter = new Painter(context, { tint, glyphs, paper: this.setup.paper });
    painter.paint([...this.traces, ...this.strokes], frame.views, this.phase);
  }
}

export default {
  render({ model, el }) {
    const view = new FigureView(model, el);
    return () => view.dispose();
  },
};
