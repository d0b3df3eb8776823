// Keeps one whole build of the site, for when there is no network. scripts/seal-site fills in the
// two values below. The page and the manual have the same names in every build; the code has its own.
const BUILD = "WORKERS_FOLDER";
const FILES = ["ALL_FILES"];

/** How long a poor network may keep the page waiting before the kept one is shown. */
const PATIENCE_MS = 3000;
const PAGE = new URL("index.html", self.registration.scope).href;
/** Several copies of the site may share one origin. */
const PREFIX = `gridless ${self.registration.scope} `;

const isCode = (address) => /\.(js|wasm)$/.test(address);
const ADDRESSES = FILES.map((file) => new URL(file, self.registration.scope).href);

/** Our caches, oldest first. */
const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

/** Keeps every file or none. A host that is between two releases fails this, and is tried again on the next visit. */
async function keepBuild() {
  const cache = await caches.open(PREFIX + BUILD);
  try {
    await cache.addAll(ADDRESSES.map((address) => new Request(address, { cache: isCode(address) ? "default" : "reload" })));
    for (const address of ADDRESSES.filter((address) => address.endsWith(".html"))) {
      const page = await (await cache.match(address)).text();
      if (address === PAGE && !page.includes(BUILD)) throw new Error("the page is of another build");
      // Some hosts redirect pages, and a browser will not open one from such a response.
      await cache.put(address, new Response(page, { headers: { "content-type": "text/html; charset=utf-8" } }));
    }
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

/** The host's file if it answers, so that a new release shows at once. Else the one kept at `address`. */
async function newest(request, address) {
  const fresh = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), late]);
  if (response && response.status < 500) return response;
  return (await caches.match(address, { ignoreVary: true, cacheName: PREFIX + BUILD })) ?? fresh;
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
  // Some hosts drop "index.html" or ".html" from the address.
  const kept = ["", "index.html", ".html"].map((ending) => address + ending).find((whole) => ADDRESSES.includes(whole));
  if (isCode(address)) event.respondWith(file(request));
  else if (kept) event.respondWith(newest(request, kept));
});
