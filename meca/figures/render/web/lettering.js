// Words and formulas on a canvas, each in a halo of the paper's colour.

const FONT = '"DejaVu Sans", Verdana, sans-serif';
const EM = 1000; // the height of text, in the units of a letter's outline
const HALO = 3;

/** For one canvas at one size: `gain` of its pixels make one of the figure's. */
class Lettering {
  constructor(context, glyphs, gain) {
    Object.assign(this, { context, glyphs, gain, formulas: new Map() });
  }

  /** Its `width`, and `paint(x, baseline, gliding)`. */
  word(text, style) {
    if (!Object.hasOwn(this.glyphs, text)) return this.plain(text, style);
    const key = `${style.size} ${style.ink} ${text}`;
    if (!this.formulas.has(key)) this.formulas.set(key, this.formula(this.glyphs[text], style));
    return this.formulas.get(key);
  }

  plain(text, { size, ink, halo }) {
    const { context } = this;
    context.font = `${size}px ${FONT}`;
    const paint = (x, y) => {
      Object.assign(context, { fillStyle: ink, strokeStyle: halo, lineWidth: HALO }).setLineDash([]);
      context.strokeText(text, x, y);
      context.fillText(text, x, y);
    };
    return { width: context.measureText(text).width, paint };
  }

  /** An outline is slow to trace, so it is traced once and copied: to a whole pixel unless it glides. */
  formula({ letters, width, top, bottom }, { size, ink, halo }) {
    const { context, gain } = this;
    const pixels = (ems) => Math.ceil((Math.max(ems, 0) * size + HALO) * gain);
    const [left, above] = [pixels(0.3), pixels(top)];
    const stamp = new OffscreenCanvas(left + pixels(width), above + pixels(-bottom));
    const style = { fillStyle: ink, strokeStyle: halo, lineJoin: "round", lineWidth: (HALO * EM) / size };
    const [pen, path] = [Object.assign(stamp.getContext("2d"), style), new Path2D()];
    for (const [d, x, y, scale] of letters) {
      path.addPath(new Path2D(d), { a: scale, d: scale, e: x * EM, f: y * EM });
    }
    pen.setTransform((gain * size) / EM, 0, 0, (gain * size) / EM, left, above);
    pen.stroke(path);
    pen.fill(path);
    const paint = (x, y, gliding) => {
      const place = (at, offset) => ((gliding ? at * gain : Math.round(at * gain)) - offset) / gain;
      context.drawImage(stamp, place(x, left), place(y, above), stamp.width / gain, stamp.height / gain);
    };
    return { width: width * size, paint };
  }
}
