// The service worker. It keeps one whole release, so that the page and its engine always match.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { id, files } = RELEASE;
const family = `treelab ${worker.registration.scope} `;

worker.addEventListener("install", (event) => {
  const requests = files.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(family + id).then((cache) => cache.addAll(requests)).then(() => worker.skipWaiting()));
});

worker.addEventListener("activate", (event) => {
  const outdated = async () => (await caches.keys()).filter((name) => name.startsWith(family) && name !== family + id);
  event.waitUntil(outdated().then((names) => Promise.all(names.map((name) => caches.delete(name)))).then(() => worker.clients.claim()));
});

worker.addEventListener("fetch", (event) => {
  const path = event.request.url.split(/[?#]/)[0].slice(worker.registration.scope.length) || "index.html";
  if (event.request.url.startsWith(worker.registration.scope) && files.includes(path)) {
    event.respondWith(caches.match(path, { cacheName: family + id, ignoreVary: true }).then((kept) => kept ?? fetch(event.request)));
  }
});
