// Keeps a notebook from being marked as modified while the reader has changed nothing.

// Metadata that running, folding or scrolling writes.
const INCIDENTAL = ["collapsed", "execution", "jupyter", "language_info", "scrolled", "trusted"];

export const lasting = (metadata) =>
  Object.entries(metadata)
    .filter(([key]) => !INCIDENTAL.includes(key))
    .map(([key, value]) => [key, key === "kernelspec" ? value.name : value])
    .sort();

export class Unchanged {
  /** `applies()` tells whether this notebook is looked after at all. */
  constructor(model, applies) {
    Object.assign(this, { model, applies });
    this.saved = this.content();
    model.stateChanged.connect((_, { name, newValue }) => {
      if (name !== "dirty") return;
      if (newValue) queueMicrotask(() => this.check());
      else this.saved = this.content();
    });
  }

  content() {
    const cells = [...this.model.cells]
      .map((cell) => [cell.type, cell.sharedModel.getSource(), lasting(cell.metadata)])
      .filter(([, source]) => source); // Shift+Enter on the last cell adds an empty one
    return JSON.stringify([cells, lasting(this.model.metadata)]);
  }

  check() {
    const { model } = this;
    if (model.isDisposed || model.collaborative || !model.dirty || !this.applies()) return;
    if (this.content() === this.saved) model.dirty = false;
  }

  /** The reader has made results that are worth saving. */
  forget() {
    this.saved = null;
  }
}
