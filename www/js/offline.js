// The service worker. It keeps this release for visits without a network, and the one before for pages that
// are still open. It removes itself once its address holds something else.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const [id, files] = [RELEASE_ID, RELEASE_FILES];
const { scope } = worker.registration;
const family = `treelab ${scope} `;
const PAGE = "index.html";
/** How long a visit waits to hear from the host, before it gets the kept page. */
const PATIENCE_MS = 1_500;

/** The file of the site that an address stands for. @param {string} url */
function fileAt(url) {
  const path = url.startsWith(scope) ? url.split(/[?#]/)[0].slice(scope.length).replace(/(^|\/)$/, `$1${PAGE}`) : "";
  // Some hosts drop the ending of a page's name.
  return path !== "index" && files.includes(`${path}.html`) ? `${path}.html` : path;
}

/** This release's comes first, and then the others from the latest on. */
async function cacheNames() {
  const others = (await caches.keys()).filter((name) => name.startsWith(family) && name !== family + id);
  return [family + id, ...others.reverse()];
}

/** @param {string} file */
async function kept(file) {
  const found = await Promise.all((await cacheNames()).map((cacheName) => caches.match(file, { cacheName, ignoreVary: true })));
  return found.find(Boolean);
}

/** @param {Response} response */
const isTreelab = async (response) => /<div id="?treelab\b/.test(await response.clone().text());

/** @param {number} count How many releases to keep. */
const keepOnly = async (count) => Promise.all((await cacheNames()).slice(count).map((name) => caches.delete(name)));

/** @param {Cache} cache @param {string} file */
async function keep(cache, file) {
  const response = await fetch(file, { cache: file.includes(id) ? "default" : "no-cache" });
  // A host may answer any address with a page of its own, to sign in for example.
  const isPage = response.headers.get("Content-Type")?.startsWith("text/html");
  if (!response.ok || (file.endsWith(".html") ? !(await isTreelab(response)) : isPage)) throw new Error(`${file} could not be kept`);
  // Many hosts redirect index.html to its folder, and a browser refuses a page that remembers a redirect.
  await cache.put(file, new Response(await response.blob(), { headers: response.headers }));
}

/** The host's own answer to a visit, unless that is Treelab or a fault. @param {Request} request */
async function otherAnswer(request) {
  const response = await fetch(request);
  const final = response.type === "opaqueredirect" ? await fetch(request.url) : response;
  if (final.status >= 500 || (await isTreelab(final))) return undefined;
  // A redirect or a call to sign in does not mean that Treelab has gone.
  if (response.ok || response.status === 404) await Promise.all([worker.registration.unregister(), keepOnly(0)]);
  return response;
}

/** @param {FetchEvent} event @param {string} file */
async function visit(event, file) {
  const asking = otherAnswer(event.request).catch(() => undefined);
  event.waitUntil(asking);
  /** @type {Promise<undefined>} */
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  return (await Promise.race([asking, patience])) ?? (await kept(file)) ?? fetch(event.request);
}

/** Another page in the same folder may have its own `main.js`. @param {FetchEvent} event @param {string} file */
async function part({ request, clientId }, file) {
  const client = await worker.clients.get(clientId);
  const isOurs = !client || (client.url.startsWith(scope) && (await kept(fileAt(client.url))));
  return (isOurs && (await kept(file))) || fetch(request);
}

worker.addEventListener("install", (event) => {
  const keeping = caches.open(family + id).then((cache) => Promise.all(files.map((file) => keep(cache, file))));
  event.waitUntil(keeping.then(() => worker.skipWaiting()));
});

worker.addEventListener("activate", (event) => {
  event.waitUntil(keepOnly(2).then(() => worker.clients.claim()));
});

worker.addEventListener("fetch", (event) => {
  const [file, isVisit] = [fileAt(event.request.url), event.request.mode === "navigate"];
  if (event.request.method !== "GET") return;
  if (!isVisit && (files.includes(file) || /\.(js|css|wasm|bin)$/.test(file))) event.respondWith(part(event, file));
  else if (files.includes(file) && file.endsWith(".html")) event.respondWith(visit(event, file));
});
