import { utf8 } from "../../protocol/text.ts";

/** What has been worked out about one roster, kept for the next start. All in it can be made again. */
export interface RosterCache {
  /** Undefined if it is missing or damaged, or if another release has stored it. */
  get(topic: string): Promise<Uint8Array | undefined>;
  /** It never fails, since the next start only takes longer without it. */
  set(topic: string, bytes: Uint8Array): Promise<void>;
}

/** The cache of the roster that is made from these things, and from nothing else. */
export type CacheFor = (...source: (string | Uint8Array)[]) => RosterCache;

export const NO_CACHE: RosterCache = { get: async () => undefined, set: async () => {} };

export async function getJson<Value>(cache: RosterCache, topic: string): Promise<Value | undefined> {
  const bytes = await cache.get(topic);
  return bytes && JSON.parse(new TextDecoder().decode(bytes));
}

export function setJson(cache: RosterCache, topic: string, value: unknown): Promise<void> {
  return cache.set(topic, utf8(JSON.stringify(value)));
}

/** `topic` must name all that the value depends on, beside the roster. */
export async function cachedJson<Value>(cache: RosterCache, topic: string, make: () => Value): Promise<Value> {
  const kept = await getJson<Value>(cache, topic);
  if (kept !== undefined) return kept;
  const value = make();
  await setJson(cache, topic, value);
  return value;
}
