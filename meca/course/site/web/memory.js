// A browser frees memory late, and a tab keeps the most that it ever took.

/** Give back now the memory of a file, with the rest of its pack. */
export const release = (bytes) => bytes.buffer.transfer?.(0);

/** Bring the collector, by asking for much room. That room is never written to, and so takes no memory. */
export function collect() {
  try {
    release(new Uint8Array(2 ** 27));
  } catch {} // a browser that refuses it has collected first
}
