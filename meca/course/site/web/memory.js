// A browser frees memory late, and a tab keeps the most that it ever took.

/** Give back now the memory of a file, with the rest of its pack. */
export const release = (bytes) => bytes.buffer.transfer?.(0);

let isDue = false;

/** Bring the collector within a second, by asking for much room. Never written to, that room takes no memory. */
export function collect() {
  if (isDue) return;
  isDue = true;
  setTimeout(() => {
    isDue = false;
    try {
      new ArrayBuffer(2 ** 27);
    } catch {} // a browser that refuses it has collected first
  }, 700);
}
