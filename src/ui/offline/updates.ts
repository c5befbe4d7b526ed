import { create } from "zustand";
import { HOUR_MS } from "../../protocol/units.ts";
import { longWritesIn, runningWork } from "../state/running.ts";

const CHECK_EVERY_MS = HOUR_MS;

/** The service worker of a newer version than this page's, once it has all its files. */
export const useUpdate = create<{ newer?: ServiceWorker }>(() => ({}));

function offerWhenInstalled(worker: ServiceWorker | null): void {
  const offer = (): void => {
    if (worker?.state === "installed") useUpdate.setState({ newer: worker });
  };
  worker?.addEventListener("statechange", offer);
  offer();
}

/** Has the browser keep every file, and watches for a newer version. `entryScript` tells which version this page is. */
export async function keepForOffline(entryScript: string): Promise<void> {
  // An insecure origin has no service workers, and a browser may refuse them. The page then works while it is online.
  if (!("serviceWorker" in navigator)) return;
  navigator.locks.request(entryScript, { mode: "shared" }, () => new Promise(() => {})).catch(() => {});
  const registration = await navigator.serviceWorker.register("service-worker.js").catch(() => undefined);
  if (!registration) return;
  // With none active, the one that comes is the first, and brings the version that is already running.
  const follow = (): void => {
    if (registration.active)
      for (const worker of [registration.waiting, registration.installing]) offerWhenInstalled(worker);
  };
  registration.addEventListener("updatefound", follow);
  follow();
  const check = (): unknown => registration.update().catch(() => {});
  setInterval(check, CHECK_EVERY_MS);
  window.addEventListener("online", check);
}

export function whyNotReload(): string | undefined {
  const work = runningWork();
  const write = longWritesIn(work);
  if (write) return `It has to wait until this has ended: ${write}.`;
  return work.length > 0 ? "It has to wait until the work under way has ended." : undefined;
}

/** Reloads this tab, and no other. Another may have let the newer version take over already. */
export async function reloadInto(newer: ServiceWorker): Promise<void> {
  newer.postMessage("take over");
  while (newer.state === "installed" || newer.state === "activating") {
    await new Promise((resolve) => newer.addEventListener("statechange", resolve, { once: true }));
  }
  // Work may have begun meanwhile.
  if (!whyNotReload()) location.reload();
}
