// Paints a picture's strokes at one instant. The twin of layers.py, which paints the still.

const JUMP = 120; // pixels between two frames; beyond that a stroke jumps rather than glides
const FAINT = 0.35; // the opacity of an arrow or a dot behind a surface

/** A frame, in which each stroke has its style, and each series its slice of the buffer. */
function decode({ json, data: { buffer, byteOffset, byteLength }, ...state }, plain) {
  const frame = { ...JSON.parse(json), ...state };
  const data = buffer.slice(byteOffset, byteOffset + byteLength);
  let used = 0;
  frame.strokes = frame.strokes.map((stroke) => ({ ...plain, ...stroke }));
  for (const item of [...frame.strokes, ...frame.handles]) {
    for (const [name, [count, size, bytes]] of Object.entries(item.series)) {
      const stored = new (bytes === 2 ? Int16Array : Float32Array)(data, used, size);
      const values = bytes === 2 ? unpacked(stored) : stored;
      item[name] = { count, values };
      used += size * bytes;
    }
  }
  return frame;
}

function unpacked(sixteenths) {
  const values = new Float32Array(sixteenths);
  for (let k = 0; k < values.length; k += 1) values[k] = values[k] > -32768 ? values[k] / 16 : NaN;
  return values;
}

/** One row of a series of `count` rows, between two frames unless they are far apart. */
function rowAt({ values: series, count }, phase, jump = () => JUMP) {
  if (count === 1) return series;
  const size = series.length / count;
  const place = phase * (count - 1);
  const first = Math.min(Math.floor(place), count - 2);
  const share = place - first;
  const before = series.subarray(first * size, (first + 1) * size);
  const after = series.subarray((first + 1) * size, (first + 2) * size);
  if (before.some((value, k) => Math.abs(after[k] - value) > jump(k))) {
    return share < 0.5 ? before : after;
  }
  return before.map((value, k) => {
    const between = value + share * (after[k] - value);
    return Number.isNaN(between) ? (share < 0.5 ? value : after[k]) : between;
  });
}

function pointsAt(stroke, phase) {
  let points = rowAt(stroke.points, phase);
  if (stroke.motion) {
    const [x, y, angle] = rowAt(stroke.motion, phase, (k) => (k < 2 ? JUMP : 2));
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    points = points.map((value, k, all) =>
      k % 2 ? y + sin * all[k - 1] + cos * value : x + cos * value - sin * all[k + 1],
    );
  }
  if (stroke.trail) points = points.subarray(0, 2 * Math.round(phase * (points.length / 2 - 1)) + 2);
  return points;
}

/** The strokes as they are painted at that phase: those in space by their depth. */
function inOrder(strokes, phase) {
  const deep = strokes.filter((s) => s.depth).map((s) => [s, rowAt(s.depth, phase, () => 0)[0]]);
  const ranked = deep.sort(([a, near], [b, other]) => a.view - b.view || near - other).values();
  return strokes.map((stroke) => (stroke.depth ? ranked.next().value[0] : stroke));
}

/** The pieces between the gaps. Only the piece that reaches an arrow's tip has a head. */
function* inSight(stroke, points, gaps) {
  if (stroke.closed) points = Float32Array.of(...points, points[0], points[1]);
  const last = points.length / 2 - (stroke.kind !== "dot");
  const ends = [0, ...gaps, last].map((rank) => Math.min(rank, last));
  const at = (rank) =>
    [0, 1].map((k) => {
      const below = points[2 * Math.floor(rank) + k];
      return below + (rank % 1) * (points[2 * Math.ceil(rank) + k] - below);
    });
  for (let k = 0; k < ends.length; k += 2) {
    const [start, end] = [ends[k], ends[k + 1]];
    if (end - start < 1e-3) continue;
    if (stroke.kind === "dot") {
      yield [stroke, points.subarray(2 * Math.round(start), 2 * Math.round(end))];
    } else {
      const inner = points.subarray(2 * Math.floor(start) + 2, 2 * Math.ceil(end));
      const part = { ...stroke, kind: end === last ? stroke.kind : "path", closed: false };
      yield [part, Float32Array.from([...at(start), ...inner, ...at(end)])];
    }
  }
}

/** A frozen curve, moved from the scales it was drawn on to today's. */
function rescaled(stroke, then, now) {
  const values = stroke.points.values.map((pixel, k) => {
    const axis = k % 2;
    const ends = (view) => (axis ? [view.ylim[1], view.ylim[0]] : view.xlim);
    const [[a, b], [c, d]] = [ends(then), ends(now)];
    const value = a + ((pixel - then.box[axis]) / then.box[axis + 2]) * (b - a);
    return now.box[axis] + ((value - c) / (d - c)) * now.box[axis + 2];
  });
  return { ...stroke, points: { ...stroke.points, values }, opacity: 0.3, trail: false, depth: null };
}

/** Two colours written #rrggbb, mixed. */
function blend(under, over, share) {
  const part = (colour, k) => parseInt(colour.slice(k, k + 2), 16);
  return `rgb(${[1, 3, 5].map((k) => Math.round((1 - share) * part(under, k) + share * part(over, k)))})`;
}

class Painter {
  constructor(context, { tint, paper, lettering, playing }) {
    Object.assign(this, { context, tint, paper: tint(paper), lettering, playing });
    context.lineCap = context.lineJoin = "round";
  }

  paint(strokes, views, phase) {
    const { context } = this;
    const gain = context.getTransform().a;
    let clipped;
    context.save();
    for (const stroke of inOrder(strokes, phase)) {
      if (stroke.view !== clipped) {
        context.restore();
        context.save();
        clipped = stroke.view;
        if (clipped !== undefined) {
          const [left, top, width, height] = views[clipped].box;
          const whole = (length) => Math.round(length * gain) / gain; // a soft edge is slow to clip to
          context.beginPath();
          context.rect(...[left - 2, top - 2, width + 4, height + 4].map(whole));
          context.clip();
        }
      }
      const points = pointsAt(stroke, phase);
      const jump = () => (stroke.kind === "dot" ? 0 : 0.3);
      const gaps = stroke.gaps ? rowAt(stroke.gaps, phase, jump).filter((rank) => rank >= 0) : [];
      if (!gaps.length) this[stroke.kind](stroke, points, phase);
      else this.partly(stroke, points, gaps);
    }
    context.restore();
  }

  partly(stroke, points, gaps) {
    if (stroke.kind !== "path") this[stroke.kind]({ ...stroke, opacity: FAINT * stroke.opacity }, points);
    for (const [part, piece] of inSight(stroke, points, gaps)) this[part.kind](part, piece);
  }

  trace(points, closed) {
    const { context } = this;
    context.beginPath();
    let drawing = false;
    for (let k = 0; k < points.length; k += 2) {
      const gap = Number.isNaN(points[k] + points[k + 1]);
      if (!gap) context[drawing ? "lineTo" : "moveTo"](points[k], points[k + 1]);
      drawing = !gap;
    }
    if (closed) context.closePath();
  }

  area(colour, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity }).fill();
  }

  line(stroke, lineWidth) {
    const style = { strokeStyle: this.tint(stroke.colour), globalAlpha: stroke.opacity, lineWidth };
    Object.assign(this.context, style).setLineDash(stroke.dash ?? []);
    this.context.stroke();
  }

  path(stroke, points) {
    this.trace(points, stroke.closed);
    if (stroke.opaque) this.area(blend(this.paper, this.tint(stroke.colour), stroke.fill));
    else if (stroke.fill) this.area(this.tint(stroke.colour), stroke.fill);
    if (stroke.width) this.line(stroke, stroke.width);
  }

  dot(stroke, points) {
    this.context.beginPath();
    for (let k = 0; k < points.length; k += 2) {
      this.context.moveTo(points[k] + stroke.width, points[k + 1]);
      this.context.arc(points[k], points[k + 1], stroke.width, 0, 2 * Math.PI);
    }
    this.area(stroke.fill ? this.tint(stroke.colour) : this.paper, stroke.opacity);
    if (!stroke.fill) this.line(stroke, 2);
  }

  arrow(stroke, points) {
    const last = points.length - 2;
    const apart = (j, k) => Math.hypot(points[j] - points[k], points[j + 1] - points[k + 1]);
    let length = 0;
    for (let k = 0; k < last; k += 2) length += apart(k, k + 2);
    if (!(length > 0.5)) return;
    const head = Math.min(7 + 2.2 * stroke.width, length);
    let clear = last - 2;
    while (clear > 0 && apart(clear, last) < 0.8 * head) clear -= 2;
    const [x, y] = points.subarray(last);
    const gain = head / Math.max(apart(clear, last), 1e-9);
    const [u, v] = [gain * (x - points[clear]), gain * (y - points[clear + 1])];
    this.trace([...points.subarray(0, clear + 2), x - 0.8 * u, y - 0.8 * v]);
    this.line(stroke, Math.min(stroke.width, length / 3));
    this.trace([x, y, x - u - 0.38 * v, y - v + 0.38 * u, x - u + 0.38 * v, y - v - 0.38 * u], true);
    this.area(this.tint(stroke.colour), stroke.opacity);
  }

  text(stroke, [x, y], phase) {
    if (Number.isNaN(x + y)) return;
    const value = stroke.texts[Math.round(phase * (stroke.texts.length - 1))];
    const style = { size: stroke.width, ink: this.tint(stroke.colour), halo: this.paper };
    const words = [stroke.label, value].filter(Boolean).map((word) => this.lettering.word(word, style));
    const space = 0.35 * stroke.width;
    let left = x - stroke.align * words.reduce((sum, { width }) => sum + width + space, -space);
    this.context.globalAlpha = 1;
    for (const word of words) {
      word.paint(left, y + space, this.playing && stroke.points.count > 1);
      left += word.width + space;
    }
  }
}
