// Downloads each file of static/ once, and opens the packs that packs.py writes.

export const staticFiles = (root) => caches.open(`meca-static:${root}`);

export async function download(url) {
  const reply = await fetch(url);
  if (!reply.ok) throw new Error(`${url}: ${reply.status}`);
  return reply;
}

/** A file of the site at `root`. Unless `strict`, a browser that keeps nothing gets it all the same. */
export async function keep(url, root, strict = false) {
  const refused = (error) => (strict ? Promise.reject(error) : undefined);
  const cache = globalThis.caches && (await staticFiles(root).catch(refused));
  const kept = await cache?.match(url);
  if (kept) return kept;
  const reply = await download(url);
  const content = await reply.blob(); // a clone of the reply would be held in the page's memory
  await cache?.put(url, new Response(content, reply)).catch(refused);
  return new Response(content, reply);
}

/** The files of a pack, by name. */
export async function unpack(reply) {
  const stream = reply.body.pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let start = bytes.indexOf(10) + 1;
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
  return new Map(index.map(([name, size]) => [name, bytes.subarray(start, (start += size))]));
}

export const scriptAddress = (bytes) => URL.createObjectURL(new Blob([bytes], { type: "text/javascript" }));
