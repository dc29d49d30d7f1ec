// @ts-check
// The service worker, which keeps the whole site for use offline. It is written to the site's root.

/** @type {{ id: string, lab: string, pages: string[], assets: string[] }} Filled in when the site is built. */
const build = JSON.parse("BUILD");
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const ROOT = new URL("./", location.href);
const PATIENCE_MS = 2500; // for the network, before a page is taken from the cache
const SETTLING_MS = 1000; // for a page to take the place of the one before
// Sites may share an origin, so each cache has the site's path in its name. worker.js fills them too.
const PREFIX = `kaczmarz-lab ${ROOT.pathname} `;
const PAGES = `${PREFIX}pages-${build.id}`;
const ASSET = /^(lab|python)-[0-9a-f]{12}\//;

/** Name the cache of an asset's folder. @param {string} path */
const cacheOf = (path) => PREFIX + path.split("/")[0];

/** @param {number} ms @returns {Promise<undefined>} */
const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @param {string} cacheName @param {string} path */
const kept = (cacheName, path) => caches.match(new URL(path, ROOT), { cacheName, ignoreVary: true }).catch(() => undefined);

/** @param {string} cacheName @param {string} path @param {RequestCache} mode */
async function keep(cacheName, path, mode) {
  const url = new URL(path, ROOT);
  const response = await fetch(url, { cache: mode });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  const type = response.headers.get("Content-Type") ?? "";
  if (type.includes("html") && !path.endsWith(".html")) throw new Error(`${path}: the host gave a page instead`);
  // A new response, because one that was redirected may not answer a navigation.
  const headers = { "Content-Type": type };
  await (await caches.open(cacheName)).put(url, new Response(await response.blob(), { headers }));
}

/** An asset never changes, so whatever copy the browser has will do. @param {string} path */
async function keepAsset(path) {
  if (await kept(cacheOf(path), path)) return;
  await keep(cacheOf(path), path, "force-cache").catch(() => keep(cacheOf(path), path, "reload"));
}

async function install() {
  await Promise.all(build.assets.map(keepAsset));
  await caches.delete(PAGES); // so that it is the newest cache, even if an earlier build has come back
  await Promise.all(build.pages.map((path) => keep(PAGES, path, "reload")));
  const home = await (await kept(PAGES, "index.html"))?.text();
  if (!home?.includes(build.lab)) throw new Error("The host still serves the pages of another build.");
  await worker.skipWaiting();
}

/** Delete the caches of earlier builds, unless another tab may be using them. */
async function tidy() {
  await wait(SETTLING_MS);
  if ((await worker.clients.matchAll({ type: "window" })).length > 1) return;
  const names = await caches.keys(); // oldest first
  const needed = new Set(build.assets.map(cacheOf));
  const older = names.slice(0, Math.max(0, names.indexOf(PAGES)));
  await Promise.all(older.filter((name) => name.startsWith(PREFIX) && !needed.has(name)).map((name) => caches.delete(name)));
}

/** Return a page from the network, which may have a newer build, or else from the cache. @param {Request} request @param {string} path */
async function page(request, path) {
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  const response = await Promise.race([fresh.catch(() => undefined), wait(PATIENCE_MS)]);
  return response && response.status < 400 ? response : ((await kept(PAGES, path)) ?? fresh);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || !url.href.startsWith(ROOT.href)) return;
  const path = url.pathname.slice(ROOT.pathname.length);
  const file = [path, `${path}index.html`].find((name) => build.pages.includes(name));
  if (ASSET.test(path)) {
    event.respondWith(kept(cacheOf(path), path).then((response) => response ?? fetch(request)));
  } else if (file) {
    const response = page(request, file);
    event.respondWith(response);
    if (request.mode === "navigate") event.waitUntil(response.then(tidy));
  } else if (build.pages.includes(`${path}/index.html`)) {
    url.pathname += "/";
    event.respondWith(Response.redirect(url.href));
  }
});
