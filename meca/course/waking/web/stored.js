// Saves the course's cells as the file had them, unless they hold something of the student's.
//
// Running changes counts, widget ids and pictures. git would take that for the student's work, and
// a pull would then keep cells that the teacher has removed.

import { lasting } from "./unchanged.js";

const text = ({ metadata }) => JSON.stringify(lasting(metadata));
const hasSameMetadata = (one, other) => text(one) === text(other);

/** While `applies()`, each cell for which `isCourses(cell)` is saved with its stored results. */
export function saveAsStored(context, contents, applies, isCourses) {
  const { model } = context;
  const asShown = model.toJSON.bind(model);
  let stored = asShown();
  context.fileChanged.connect(async () => {
    if (applies()) stored = (await contents.get(context.path, { type: "notebook" })).content;
  });

  let isSaving = false;
  context.saveState.connect((_, state) => (isSaving = state === "started"));
  model.toJSON = () => (isSaving && applies() ? merged(asShown(), stored, isCourses) : asShown());
}

function merged(shown, stored, isCourses) {
  const storedCells = new Map(stored.cells.map((cell) => [cell.id, cell]));
  const cells = shown.cells.map((cell) => {
    const before = storedCells.get(cell.id);
    const hasRun = before?.execution_count && cell.execution_count; // a cleared cell has no count
    const isUnedited = hasRun && before.source === cell.source && hasSameMetadata(before, cell);
    return isUnedited && isCourses(cell) ? before : cell;
  });
  const last = cells.at(-1);
  if (!last.source && !storedCells.has(last.id)) cells.pop(); // Shift+Enter on the last cell adds it
  return { ...shown, cells, metadata: (hasSameMetadata(shown, stored) ? stored : shown).metadata };
}
