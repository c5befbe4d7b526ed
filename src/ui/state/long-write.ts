import { create } from "zustand";
import { onAbort } from "../../link/time.ts";
import { confirm } from "../controls/confirm.tsx";

/** Names the writes that are under way and must not be cut short, if there are any. */
export const useLongWrite = create<{ label?: string }>(() => ({}));

const writes = new Map<AbortController, string>();

function publish(): void {
  useLongWrite.setState({ label: [...new Set(writes.values())].join(" and ") || undefined });
}

/** Asks first, if `action` would cut a write short. */
export async function mayCutWrites(action: string): Promise<boolean> {
  const { label } = useLongWrite.getState();
  return !label || confirm({ title: `${action} now?`, body: `This cuts the running ${label} short.`, action });
}

/** For as long as the work lasts, keeps the screen awake and has the browser ask before the page closes. */
export async function asLongWrite<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
  const running = new AbortController();
  // The browser may refuse a wake lock, and takes it back whenever the tab is hidden. The write goes on either way.
  async function stayAwake(): Promise<void> {
    const lock = await navigator.wakeLock?.request("screen").catch(() => undefined);
    onAbort(running.signal, () => lock?.release());
  }
  window.addEventListener("beforeunload", (event) => event.preventDefault(), running);
  document.addEventListener("visibilitychange", () => document.hidden || stayAwake(), running);
  stayAwake();
  writes.set(running, label);
  publish();
  try {
    return await work();
  } finally {
    running.abort();
    writes.delete(running);
    publish();
  }
}
