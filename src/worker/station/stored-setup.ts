import type { IDBPDatabase } from "idb";
import { openDatabase } from "../../provisioning/ledger/browser-store.ts";
import type { Roster } from "../../provisioning/roster/roster.ts";
import type { LineMembership, Settings } from "./api.ts";

const VERSION = 1;

/** What outlasts a reload. It holds no secret: no secret column, no private key, and no profile that was refused. */
export interface StoredSetup {
  settings: Settings;
  profile: string;
  roster: Roster;
  files: [name: string, bytes: Uint8Array][];
  line: Omit<LineMembership, "admin">;
  /** The PIN's scrypt hash. */
  lock: { version: 1; salt: string; hash: string };
  /** How many the fixture had when they were last taught. */
  sockets: number;
  /** Of the running copy. */
  copyFolder: FileSystemDirectoryHandle;
}

async function using<Result>(work: (database: IDBPDatabase) => Promise<Result>): Promise<Result> {
  const database = await openDatabase("wgm-station-setup", VERSION, (fresh) => fresh.createObjectStore("parts"));
  return work(database).finally(() => database.close());
}

export function loadSetup(): Promise<Partial<StoredSetup>> {
  return using(async (database) => {
    const { store } = database.transaction("parts");
    const [names, parts] = await Promise.all([store.getAllKeys(), store.getAll()]);
    return Object.fromEntries(names.map((name, index) => [name, parts[index]]));
  });
}

export function loadPart<Name extends keyof StoredSetup>(name: Name): Promise<StoredSetup[Name] | undefined> {
  return using((database) => database.get("parts", name));
}

export function saveSetup(parts: Partial<StoredSetup>): Promise<void> {
  return using(async (database) => {
    const { store, done } = database.transaction("parts", "readwrite");
    await Promise.all([...Object.entries(parts).map(([name, part]) => store.put(part, name)), done]);
  });
}
