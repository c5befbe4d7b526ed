import type { IDBPDatabase } from "idb";
import { openDatabase } from "../../provisioning/ledger/browser-store.ts";
import type { Roster } from "../../provisioning/roster/roster.ts";
import type { LineMembership, Settings } from "./api.ts";

const VERSION = 1;

/** How the keys start under which rosters are cached, beside the parts. */
export const ROSTER_CACHES = { setup: "roster-cache/setup/", ledger: "roster-cache/ledger/" };

export const STAMPED_PARTS = ["profile", "roster", "files"] as const;
export type StampedPart = (typeof STAMPED_PARTS)[number];

/** What outlasts a reload. It holds no secret: no secret column, no private key, and no password that was typed into the profile. */
export interface StoredSetup {
  settings: Partial<Settings>;
  profile: string;
  roster: Roster;
  files: [name: string, bytes: Uint8Array][];
  /** Each changes with its part, so that a tab can tell what another one has stored. */
  stamps: Partial<Record<StampedPart, string>>;
  line: Omit<LineMembership, "admin">;
  /** The PIN's scrypt hash. */
  lock: { version: 1; salt: string; hash: string };
  /** How many the fixture had when they were last taught. */
  sockets: number;
  /** Of the running copy. */
  copyFolder: FileSystemDirectoryHandle;
  /** A person has chosen to run real units without a running copy. */
  declinedCopy: boolean;
}

export async function usingSetup<Result>(work: (database: IDBPDatabase) => Promise<Result>): Promise<Result> {
  const database = await openDatabase("wgm-station-setup", VERSION, (fresh) => fresh.createObjectStore("parts"));
  return work(database).finally(() => database.close());
}

/** As they were at one moment. */
export function loadParts<Name extends keyof StoredSetup>(...names: Name[]): Promise<Partial<Pick<StoredSetup, Name>>> {
  return usingSetup(async (database) => {
    const { store } = database.transaction("parts");
    return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await store.get(name)])));
  });
}

export function loadPart<Name extends keyof StoredSetup>(name: Name): Promise<StoredSetup[Name] | undefined> {
  return usingSetup((database) => database.get("parts", name));
}

/** Settings and stamps are added to the stored ones, since another tab may have changed the others. */
export function saveSetup(changes: Partial<StoredSetup>): Promise<void> {
  return usingSetup(async (database) => {
    const { store, done } = database.transaction("parts", "readwrite");
    async function put([name, part]: [string, unknown]): Promise<void> {
      const isAdded = name === "settings" || name === "stamps";
      await store.put(isAdded ? { ...(await store.get(name)), ...(part as object) } : part, name);
    }
    // The cache of the roster before may have a column that is a secret now.
    const outdated = IDBKeyRange.bound(ROSTER_CACHES.setup, `${ROSTER_CACHES.setup}\uffff`);
    await Promise.all([...Object.entries(changes).map(put), "roster" in changes && store.delete(outdated), done]);
  });
}
