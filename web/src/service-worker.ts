// Keeps one whole version of the site, and serves it when the host does not answer.
// The host comes first, so a new version needs only a reload.

declare const SITE: { version: string; files: string[] }; // from offline.js, which the build writes
declare function importScripts(address: string): void;

interface WorkerEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
  waitUntil(done: Promise<unknown>): void;
}

const worker = self as unknown as {
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
};

importScripts("offline.js");
const FOLDER = new URL(".", location.href).pathname;
const PREFIX = `bs2lab ${FOLDER} `; // One host may have several copies.

async function keepSite(): Promise<void> {
  const cache = await caches.open(PREFIX + SITE.version);
  await cache.addAll(SITE.files.map((name) => new Request(name, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function dropOlderSites(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== PREFIX + SITE.version) await caches.delete(name);
  }
  await worker.clients.claim();
}

async function fetched(request: Request, name: string): Promise<Response> {
  const response = await fetch(request).catch(() => Response.error());
  if (response.type !== "error" && response.status < 400) return response;
  return (await caches.match(name, { cacheName: PREFIX + SITE.version })) ?? response;
}

/** Python's worker may ask nothing of another host, and a static host sends no policy to say so. */
async function confined(fetching: Promise<Response>): Promise<Response> {
  const response = await fetching;
  if (!response.ok) return response;
  const policy = "default-src 'self' 'wasm-unsafe-eval'";
  const headers = { "Content-Type": "text/javascript", "Content-Security-Policy": policy };
  return new Response(response.body, { headers });
}

worker.addEventListener("install", (event) => event.waitUntil(keepSite()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOlderSites()));
worker.addEventListener("fetch", (event) => {
  const name = new URL(event.request.url).pathname.slice(FOLDER.length) || "index.html";
  if (name === "worker.js") event.respondWith(confined(fetched(event.request, name)));
  else if (SITE.files.includes(name)) event.respondWith(fetched(event.request, name));
});
