import { create } from "zustand";
import { onAbort } from "../../link/time.ts";

/** Names the write that is under way and must not be cut short, if there is one. */
export const useLongWrite = create<{ label?: string }>(() => ({}));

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
  useLongWrite.setState({ label });
  try {
    return await work();
  } finally {
    running.abort();
    useLongWrite.setState({ label: undefined });
  }
}
