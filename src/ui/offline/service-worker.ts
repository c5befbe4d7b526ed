// Built apart from the page, as a classic script: it can import nothing.
declare const self: ServiceWorkerGlobalScope;
/** Written in by the build. The version is a hash of all the files. */
declare const BUILD: { version: string; files: string[] };

const { scope } = self.registration;
/** Caches belong to the origin, which consoles under other paths may share. */
const FAMILY = `wgm-console ${scope} `;
const OWN = FAMILY + BUILD.version;

/** One missing file fails the installation, and the version before stays in use. */
async function keepFiles(): Promise<void> {
  const fetched = await Promise.all(
    BUILD.files.map(async (file) => {
      const response = await fetch(scope + file, { cache: "no-cache" });
      // Some hosts answer for a missing file with their front page.
      const isStandIn = !file.endsWith(".html") && response.headers.get("Content-Type")?.startsWith("text/html");
      if (!response.ok || isStandIn) throw new Error(`${file} is missing.`);
      // A copy forgets that a host redirected index.html, which would make it unfit to answer a navigation.
      return { file, copy: new Response(await response.blob(), response) };
    }),
  );
  const cache = await caches.open(OWN);
  await Promise.all(fetched.map(({ file, copy }) => cache.put(scope + file, copy)));
}

/** Every open page holds a lock that is named for its entry script. An older version stays while it has such a page. */
async function dropUnusedVersions(): Promise<void> {
  const { held = [] } = await navigator.locks.query();
  const inUse = new Set(held.map(({ name }) => name));
  const names = await caches.keys();
  // They are listed oldest first, and one after ours is being installed.
  for (const name of names.slice(0, names.indexOf(OWN)).filter((name) => name.startsWith(FAMILY))) {
    const files = await (await caches.open(name)).keys();
    if (!files.some(({ url }) => inUse.has(url))) await caches.delete(name);
  }
}

/** An asset's name holds its hash, so whichever version has one of that name has the right one. */
async function answer(request: Request, file: string): Promise<Response> {
  const cacheName = file.startsWith("assets/") ? undefined : OWN;
  return (await caches.match(scope + file, { cacheName, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(keepFiles()));
self.addEventListener("activate", (event) =>
  event.waitUntil(Promise.all([self.clients.claim(), dropUnusedVersions()])),
);
self.addEventListener("message", (event) => event.data === "take over" && self.skipWaiting());

// All else goes to the network untouched, such as the calls to a service that also serves the page.
self.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method !== "GET" || !url.startsWith(scope)) return;
  const file = url.slice(scope.length).replace(/[?#].*/, "") || "index.html";
  if (file.startsWith("assets/") || BUILD.files.includes(file)) event.respondWith(answer(event.request, file));
});
