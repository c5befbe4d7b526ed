import pLimit from "p-limit";
import { formatCount } from "../../protocol/units.ts";
import { identityIn } from "../ledger/identity.ts";
import { change, type Store } from "../ledger/store.ts";
import { OPEN } from "../ledger/stored-ledger.ts";
import { randomId } from "../run/tag.ts";

const VERSION = 1;
/** A random value that a store gets once, and that one which was made anew in its place lacks. */
const STORE_ID = "store-id";
const WIPED = "wgm-station-wiped";
const keyOf = (name: string): string => `wgm-station-marker ${name}`;

/** Small texts that are kept apart from the stores, and so outlast them. */
export interface MarkerStorage {
  getItem(key: string): Promise<string | null>;
  setItem(key: string, text: string): Promise<void>;
  removeItem(key: string): Promise<void>;
}

/** What a store is known to have held. */
interface Marker {
  version: number;
  /** Null if no store counts as this one until a person has decided. */
  store: string | null;
  ledger?: string;
  records: number;
  /** The records, and the attempts that had not finished. Left out if it is not known. */
  attempts?: number;
  lastSerial?: string;
}

export interface Loss extends Pick<Marker, "ledger" | "attempts" | "lastSerial"> {
  /** How many attempts the store has now. */
  attemptsLeft: number;
}

/** `isCopy` says that the store was a station's copy of a shared ledger. */
export function describeLoss({ attempts, attemptsLeft, lastSerial }: Loss, isCopy: boolean): string {
  const what = isCopy ? "this station's copy of the shared ledger" : "this station's ledger";
  if (attempts === undefined)
    return `The browser found its stored data damaged and wiped it, with ${what} if it had one.`;
  const last = lastSerial ? ` The last unit that it is known to have had is ${lastSerial}.` : "";
  return `Data has been lost from ${what}. Attempts that it had: ${formatCount(attempts)}. Attempts that it has now: ${formatCount(attemptsLeft)}.${last}`;
}

const UNKNOWN: Marker = { version: VERSION, store: null, records: 0 };

/** The store must number its records from 1, as IndexedDB does. */
async function markerOf(store: Store): Promise<Marker & { attempts: number }> {
  const [id, identity] = await change(
    store,
    async (draft) => [await draft.get<string>(STORE_ID), await identityIn(draft)] as const,
  );
  // The records come first, so that an attempt which finishes in between is never counted twice.
  const [records = 0, last] = (await store.records(Number.MAX_SAFE_INTEGER, 1))[0] ?? [];
  const attempts = records + (await store.list(OPEN)).length;
  const lastSerial = last?.unit.serial ?? undefined;
  return { version: VERSION, store: id ?? null, ledger: identity?.id, records, attempts, lastSerial };
}

/** Finds out when a store has been wiped or has lost records, by a marker that is kept outside it. */
export class LossWatch {
  readonly #storage: MarkerStorage;
  readonly #inTurn = pLimit(1);

  constructor(storage: MarkerStorage) {
    this.#storage = storage;
  }

  /** The browser has said that it wiped a store. That is all there is to know of one that had no marker yet. */
  noteWipe(): Promise<void> {
    return this.#inTurn(() => this.#storage.setItem(WIPED, String(VERSION)));
  }

  /** Gives the store's loss, which stands until it is settled. Without one, it brings the marker up to date. */
  check(name: string, store: Store): Promise<Loss | undefined> {
    return this.#inTurn(async () => {
      const [marker, now] = [await this.#read(name), await markerOf(store)];
      const known = marker ?? (now.attempts === 0 && (await this.#storage.getItem(WIPED)) ? UNKNOWN : undefined);
      if (known && (known.store === null || known.store !== now.store || now.records < known.records)) {
        // Records that are added from now on do not make up for the lost ones.
        if (marker?.store !== null) await this.#write(name, { ...known, store: null });
        const { ledger, attempts, lastSerial } = known;
        return { ledger, attempts, lastSerial, attemptsLeft: now.attempts };
      }
      if (now.attempts > 0) await this.#mark(name, store, marker?.lastSerial);
      return undefined;
    });
  }

  /** Counts the store as lost until it is settled, so that a restore that is broken off is not taken for the ledger. */
  beginRestore(name: string, attempts: number): Promise<void> {
    return this.#inTurn(async () => {
      const marker = (await this.#read(name)) ?? UNKNOWN;
      await this.#write(name, { ...marker, store: null, attempts: Math.max(attempts, marker.attempts ?? 0) });
    });
  }

  /** Takes the store, as it is now, to be whole. */
  settle(name: string, store: Store): Promise<void> {
    return this.#inTurn(async () => {
      await this.#mark(name, store);
      await this.#storage.removeItem(WIPED);
    });
  }

  async #mark(name: string, store: Store, lastSerial?: string): Promise<void> {
    await change(store, async (draft) => {
      if (!(await draft.get(STORE_ID))) draft.set(STORE_ID, randomId());
    });
    const now = await markerOf(store);
    await this.#write(name, { ...now, lastSerial: now.lastSerial ?? lastSerial });
  }

  async #read(name: string): Promise<Marker | undefined> {
    const text = await this.#storage.getItem(keyOf(name));
    try {
      return text === null ? undefined : { ...UNKNOWN, ...JSON.parse(text) };
    } catch {
      return UNKNOWN;
    }
  }

  #write(name: string, marker: Marker): Promise<void> {
    return this.#storage.setItem(keyOf(name), JSON.stringify(marker));
  }
}
