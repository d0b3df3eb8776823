// Keeps one whole build of the site, for when there is no network. scripts/seal-site fills in the
// two values below. Only the page's own name is the same in every build.
const BUILD = "WORKERS_FOLDER";
const FILES = ["ALL_FILES"];

/** How long a poor network may keep the page waiting before the kept one is shown. */
const PATIENCE_MS = 3000;
const PAGE = new URL("index.html", self.registration.scope).href;
/** Several copies of the site may share one origin. */
const PREFIX = `gridless ${self.registration.scope} `;

/** Our caches, oldest first. */
const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

/** Keeps every file or none. A host that is between two releases fails this, and is tried again on the next visit. */
async function keepBuild() {
  const cache = await caches.open(PREFIX + BUILD);
  try {
    await cache.addAll(FILES.map((file) => new Request(file, { cache: file === "index.html" ? "reload" : "default" })));
    const page = await (await cache.match(PAGE)).text();
    if (!page.includes(BUILD)) throw new Error("the page is of another build");
    // Some hosts redirect index.html, and a browser will not open a page from such a response.
    await cache.put(PAGE, new Response(page, { headers: { "content-type": "text/html; charset=utf-8" } }));
  } catch (error) {
    await caches.delete(PREFIX + BUILD);
    throw error;
  }
  await self.skipWaiting();
}

/** The build before this one stays, for pages that are still open and have yet to load a worker. */
async function dropOldBuilds() {
  const others = (await ownCaches()).filter((name) => name !== PREFIX + BUILD);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** The host's page if it answers, so that a new release shows at once. */
async function page(request) {
  const fresh = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), late]);
  if (response && response.status < 500) return response;
  return (await caches.match(PAGE, { cacheName: PREFIX + BUILD })) ?? fresh;
}

async function file(request) {
  for (const cacheName of await ownCaches()) {
    const kept = await caches.match(request, { cacheName, ignoreVary: true });
    if (kept) return kept;
  }
  return fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(keepBuild()));
self.addEventListener("activate", (event) => event.waitUntil(dropOldBuilds()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.split(/[?#]/)[0];
  if (request.method !== "GET" || !address.startsWith(self.registration.scope)) return;
  if (address === self.registration.scope || address === PAGE) event.respondWith(page(request));
  else if (/\.(js|wasm)$/.test(address)) event.respondWith(file(request));
});
