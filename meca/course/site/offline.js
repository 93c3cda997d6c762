// The service worker, which keeps the whole site for when there is no network.
// The build puts `BUILD` and web/packs.js before it, so a newer site has another worker.

const ROOT = registration.scope;
const PAGES = `meca-pages:${ROOT}:`;
const CURRENT = PAGES + BUILD.pages;
const PATIENCE = 3000; // milliseconds given to the network, when a copy is at hand
const address = (name) => new URL(name.split("/").map(encodeURIComponent).join("/"), ROOT).href;

// One spelling for each page, whatever its query and however a link escapes it.
function keyOf(url) {
  const path = decodeURIComponent(new URL(url).pathname).slice(decodeURIComponent(new URL(ROOT).pathname).length);
  return address(path.replace(/(^|\/)$/, "$1index.html"));
}

async function install() {
  const cache = await caches.open(CURRENT);
  const headers = { "Content-Type": "text/html; charset=utf-8" };
  for (const [name, page] of await unpack(await download(address(BUILD.pages)))) {
    await cache.put(address(name), new Response(page, { headers }));
  }
  await Promise.all(BUILD.files.map((name) => keep(address(name), ROOT, true)));
  await skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) {
    if (name.startsWith(PAGES) && name !== CURRENT) await caches.delete(name);
  }
  const [cache, used] = [await staticFiles(ROOT), new Set([...BUILD.files, ...BUILD.pictures].map(address))];
  for (const request of await cache.keys()) if (!used.has(request.url)) await cache.delete(request);
  await clients.claim();
}

// The host's page if it comes, so that a correction shows at once; else this build's.
async function freshest(request) {
  const [cache, key] = [await caches.open(CURRENT), keyOf(request.url)];
  const kept = (await cache.match(key)) ?? (await cache.match(`${key}.html`)); // some hosts drop the suffix
  if (!kept) return fetch(request);
  const late = new Promise((done) => setTimeout(done, PATIENCE));
  const reply = await Promise.race([fetch(request, { cache: "no-cache" }).catch(() => null), late]);
  return reply && reply.status < 500 ? reply : kept;
}

async function unchanging(request) {
  return (await (await staticFiles(ROOT)).match(request.url)) ?? fetch(request);
}

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(ROOT)) return;
  event.respondWith(request.url.startsWith(`${ROOT}static/`) ? unchanging(request) : freshest(request));
});
