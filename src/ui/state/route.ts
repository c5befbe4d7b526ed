import { useSyncExternalStore } from "react";

// Routes live in the fragment, so the page works as static files from any path.

export function hrefOf(panel: string): string {
  return `#/${panel}`;
}

function subscribe(changed: () => void): () => void {
  window.addEventListener("hashchange", changed);
  return () => window.removeEventListener("hashchange", changed);
}

export function useRoute(): string {
  return useSyncExternalStore(subscribe, () => location.hash.replace(/^#\/?/, ""));
}
