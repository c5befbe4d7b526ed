import CRC32 from "crc-32";
import manifest from "../../../package.json" with { type: "json" };
import { PASSED_CHECKS } from "../../provisioning/profile/row-checks.ts";
import type { CacheFor, RosterCache } from "../../provisioning/roster/cache.ts";
import { CACHED_FROM, keepRoster, rosterIn } from "../../provisioning/roster/cached-roster.ts";
import { indexed } from "../../provisioning/roster/find-rows.ts";
import type { Roster } from "../../provisioning/roster/roster.ts";
import { loadParts, ROSTER_CACHES, usingSetup } from "./stored-setup.ts";

const VERSION = 1;
/** The name of the worker's file has a hash of its code. The browser brings the rules of Unicode. */
const RELEASE = JSON.stringify([manifest.version, import.meta.url, globalThis.navigator?.userAgent]);

interface Entry {
  version: number;
  release: string;
  crc: number;
  /** The browser reads a large blob four times as fast as a large array. */
  bytes: Blob;
}

/** The page keeps one roster of each kind, beside its setup. Neither has a secret column. */
function storedCache(kind: keyof typeof ROSTER_CACHES, id: string): RosterCache {
  const ofKind = ROSTER_CACHES[kind];
  const prefix = `${ofKind}${id}/`;

  async function read(topic: string): Promise<Uint8Array | undefined> {
    const entry: Entry | undefined = await usingSetup((database) => database.get("parts", prefix + topic));
    if (entry?.version !== VERSION || entry.release !== RELEASE) return undefined;
    const bytes = new Uint8Array(await entry.bytes.arrayBuffer());
    return CRC32.buf(bytes) === entry.crc ? bytes : undefined;
  }

  async function write(topic: string, bytes: Uint8Array): Promise<void> {
    const entry: Entry = {
      version: VERSION,
      release: RELEASE,
      crc: CRC32.buf(bytes),
      bytes: new Blob([bytes as BlobPart]),
    };
    await usingSetup(async (database) => {
      const { store, done } = database.transaction("parts", "readwrite");
      const before = IDBKeyRange.bound(ofKind, prefix);
      const after = IDBKeyRange.bound(`${prefix}\uffff`, `${ofKind}\uffff`);
      await Promise.all([store.delete(before), store.delete(after), store.put(entry, prefix + topic), done]);
    });
  }

  return {
    get: (topic) => read(topic).catch(() => undefined),
    set: (topic, bytes) => write(topic, bytes).catch(() => {}),
  };
}

export const ledgerRosterCaches: CacheFor = (...source) => storedCache("ledger", source.join(" "));

/** The cache of a roster that the page has been given. It is in memory until the roster is stored. */
class SetupCache implements RosterCache {
  #kept: RosterCache;

  constructor(stamp?: string) {
    const entries = new Map<string, Uint8Array>();
    this.#kept = stamp
      ? storedCache("setup", stamp)
      : { get: async (topic) => entries.get(topic), set: async (topic, bytes) => void entries.set(topic, bytes) };
  }

  get(topic: string): Promise<Uint8Array | undefined> {
    return this.#kept.get(topic);
  }

  set(topic: string, bytes: Uint8Array): Promise<void> {
    return this.#kept.set(topic, bytes);
  }

  /** Only the passed checks go along, since the rest may be about a column that has become a secret. */
  async moveTo(stamp: string): Promise<void> {
    const passed = await this.get(PASSED_CHECKS);
    this.#kept = storedCache("setup", stamp);
    if (passed) await this.set(PASSED_CHECKS, passed);
  }
}

/** So that a change elsewhere in the setup does not have its rows checked again. */
export function withCache(roster: Roster): Roster {
  if (roster.rows.length < CACHED_FROM) return roster;
  return { ...roster, rows: { ...indexed(roster.rows), cache: new SetupCache() } };
}

/** `roster` has just been stored under this stamp, and so has no secret column. */
export async function cacheStored(stamp: string, roster: Roster): Promise<void> {
  const { cache } = roster.rows;
  if (!(cache instanceof SetupCache)) return;
  await cache.moveTo(stamp);
  await keepRoster(cache, roster);
}

/** The setup's roster, from its cache if that has it. */
export async function loadStoredRoster(): Promise<{ stamp?: string; roster?: Roster }> {
  const stamp = (await loadParts("stamps")).stamps?.roster;
  const cached = await rosterIn(new SetupCache(stamp));
  if (cached) return { stamp, roster: cached };
  const { stamps, roster } = await loadParts("stamps", "roster");
  return { stamp: stamps?.roster, roster: roster && (await keepRoster(new SetupCache(stamps?.roster), roster)) };
}
