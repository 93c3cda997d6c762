// What the hand does on the picture: it holds handles, and turns scenes in space.
// Each is an element over the canvas, so that a finger anywhere else still scrolls the page.

const TURN = 0.45; // degrees for a pixel of the figure

/** Place an element by a box in the figure's pixels. */
function cover(item, [left, top, width, height]) {
  const size = (pixels) => `calc(${pixels} * var(--pixel))`;
  Object.assign(item.style, { left: size(left), top: size(top), width: size(width), height: size(height) });
}

/** Follow a pointer that `item` has taken. `start(point)` returns the gesture's { move(point), end(), cancel() }. */
function follow(down, item, figure, start) {
  if (down.button || item.onpointermove) return;
  const box = figure.overlay.getBoundingClientRect();
  const gesture = start(figure.pointOf(down, box));
  const ours = (event) => event.pointerId === down.pointerId;
  item.setPointerCapture(down.pointerId);
  item.classList.add("meca-held");
  item.onpointermove = (event) => ours(event) && gesture.move(figure.pointOf(event, box));
  item.onpointercancel = (event) => ours(event) && gesture.cancel?.();
  item.onlostpointercapture = (event) => {
    if (!ours(event)) return;
    item.onpointermove = null;
    item.classList.remove("meca-held");
    gesture.end?.();
  };
}

const keepFromNotebook = (event) => event.preventDefault(); // or it would select, or drag the cell

/** Of the handles under the pointer, the one whose centre is nearest: a large ring can cover a small one. */
function nearestHandle(figure, pressed, { clientX, clientY }) {
  const under = pressed.root.getRootNode().elementsFromPoint(clientX, clientY);
  const distance = ({ root }) => {
    const { x, y, width, height } = root.getBoundingClientRect();
    return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
  };
  const rivals = [...figure.handles.values()].filter(({ root }) => under.includes(root));
  return rivals.reduce((best, rival) => (distance(rival) < distance(best) ? rival : best), pressed);
}

/** The phase at which a moving handle is nearest to a point; of two such, the nearer in time. */
function phaseAt({ points: { values, count }, box }, [x, y], now) {
  let [best, least] = [now, Infinity];
  for (let k = 0; k < count - 1; k += 1) {
    const [a, b, c, d] = values.subarray(2 * k, 2 * k + 4);
    const [u, v, dx, dy] = [c - a, d - b, x - a, box ? 0 : y - b];
    const share = Math.min(Math.max((dx * u + dy * v) / (u * u + v * v) || 0, 0), 1);
    const phase = (k + share) / (count - 1);
    const cost = Math.hypot(dx - share * u, dy - share * v) + 2 * Math.abs(phase - now);
    if (cost < least) [best, least] = [phase, cost];
  }
  return best;
}

class Handle {
  constructor(figure) {
    this.figure = figure;
    this.root = element("div", { className: "meca-handle", title: "Faites glisser" });
    this.root.onmousedown = keepFromNotebook;
    this.root.onpointerdown = (down) => {
      const taken = nearestHandle(figure, this, down);
      follow(down, taken.root, figure, (point) => taken.grab(point));
    };
    figure.overlay.append(this.root);
  }

  update(spec) {
    const { root, figure } = this;
    const size = spec.box ? 12 : 2 * Math.max(spec.radius ?? 0, 5) + 12;
    this.spec = spec;
    if (size !== this.size) root.style.setProperty("--size", (this.size = size));
    const look = `${spec.box} ${figure.tint(spec.colour)}`;
    if (look === this.look) return;
    this.look = look;
    root.dataset.drag = spec.controls.join(" ") || "phase";
    root.classList.toggle("meca-cursor", Boolean(spec.box));
    root.style.color = figure.tint(spec.colour);
    root.style.setProperty("--length", spec.box?.[3] ?? 0);
  }

  /** While it is held, it is under the pointer: it waits for no kernel. */
  place() {
    const [x, y] = this.hand ?? rowAt(this.spec.points, this.figure.phase);
    const { zoom, frame } = this.figure;
    const lost = !this.hand && !(x >= 0 && x <= frame.width && y >= 0 && y <= frame.height);
    const transform = lost ? "scale(0)" : `translate(${x * zoom}px,${y * zoom}px)`;
    if (transform !== this.transform) this.root.style.transform = this.transform = transform;
  }

  grab([x, y]) {
    const { figure } = this;
    const { name, controls, points, box } = this.spec;
    const inTime = !controls.some((control) => figure.controls.has(control));
    if (inTime) figure.setPlaying(false);
    else if (points.count > 1) figure.hold(Math.round(figure.phase * (points.count - 1)) / (points.count - 1));
    const [left, top] = rowAt(points, figure.phase);
    const move = (point) => {
      const to = [point[0] + left - x, box ? top : point[1] + top - y];
      if (inTime) return figure.seek(phaseAt(this.spec, to, figure.phase));
      figure.exchange.act({ drag: name, to, phase: figure.phase });
      this.hand = box ? [Math.min(Math.max(to[0], box[0]), box[0] + box[2]), top] : to;
      this.place();
    };
    const end = () => {
      if (this.hand) figure.exchange.act({ release: true });
      this.hand = null;
      figure.hold(null);
      this.place();
    };
    return { move, end };
  }
}

/** The surface that turns scene number `index`, with its buttons. */
function turntable(figure, index, axes) {
  let wanted; // ahead of the picture, while the kernel has yet to answer
  const now = () => (figure.exchange.awaited && wanted) || figure.frame.views[index].camera;
  const turn = (to) => figure.exchange.act({ turn: index, to: (wanted = to) });
  const along = axes.map(([name, [azimuth, elevation]]) => {
    const there = () => `${now()}` === `${[azimuth, elevation]}`;
    const behind = elevation ? [azimuth, -elevation] : [azimuth + 180, 0];
    const item = button(name, () => turn(there() ? behind : [azimuth, elevation]));
    item.title = item.ariaLabel = `Vue selon l’axe ${name}`;
    return item;
  });
  const home = button("↺", () => turn(null));
  home.title = home.ariaLabel = "Vue de départ";
  const buttons = element("div", { className: "meca-views" }, ...along, home);
  const root = element("div", { className: "meca-turn", tabIndex: -1 }, buttons);
  // Buttons wide enough for a finger would hide a small view, so they wait until it is touched.
  root.addEventListener("pointerup", ({ pointerType }) => pointerType === "touch" && root.focus({ preventScroll: true }));
  root.ondblclick = (event) => event.target === root && turn(null);
  const start = ([x, y]) => {
    const [azimuth, elevation] = now();
    const tilted = (degrees) => Math.min(Math.max(degrees, -90), 90);
    const move = ([u, v]) => turn([azimuth - TURN * (u - x), tilted(elevation + TURN * (v - y))]);
    // A finger that starts upwards or downwards scrolls the page, and the view must not have turned.
    const cancel = () => `${now()}` === `${[azimuth, elevation]}` || turn([azimuth, elevation]);
    return { move, cancel };
  };
  root.onmousedown = keepFromNotebook;
  root.onpointerdown = (down) => down.target === root && follow(down, root, figure, start);
  figure.overlay.prepend(root);
  return root;
}
