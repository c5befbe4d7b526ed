import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { oneAtATime, Values } from "../../provisioning/ledger/memory-store.ts";
import { isEmpty, type Store, type View } from "../../provisioning/ledger/store.ts";
import type { AttemptRecord } from "../../provisioning/records/record.ts";
import { makeFolder, syncFolder, writeDurably } from "./durable-file.ts";
import { Journal, type Place } from "./journal.ts";

const JOURNAL = "journal.jsonl";

export function holdsLedger(folder: string): boolean {
  return existsSync(join(folder, JOURNAL));
}

/** A store in a folder on a local disk. Several processes may use it at once. Records stay on the disk. */
export async function openFolderStore(folder: string, { readOnly = false } = {}): Promise<Store> {
  const values = new Values();
  const places: Place[] = [];
  const placeById = new Map<string, Place>();
  if (!readOnly) await makeFolder(folder);
  const journal = await Journal.open(join(folder, JOURNAL), readOnly, (entry, place) => {
    values.apply(entry);
    if (!entry.record) return;
    places.push(place);
    placeById.set(entry.record.id, place);
  });
  try {
    if (!readOnly) await syncFolder(folder);
    await journal.catchUp();
  } catch (error) {
    await journal.close();
    throw error;
  }

  const inTurn = oneAtATime();
  const upToDate = <Result>(work: () => Promise<Result>): Promise<Result> => inTurn(() => journal.catchUp().then(work));
  const recordAt = async (place: Place): Promise<AttemptRecord> =>
    (await journal.entryAt(place)).record as AttemptRecord;
  const view: View = {
    get: async (key) => values.get(key),
    record: async (id) => (placeById.has(id) ? recordAt(placeById.get(id) as Place) : undefined),
  };
  return {
    transact: (work) =>
      upToDate(async () => {
        for (;;) {
          const [result, changes] = await work(view);
          if (isEmpty(changes) || (await journal.append(changes))) return result;
        }
      }),
    list: (prefix) => upToDate(async () => values.under(prefix)),
    records: (before, count) =>
      upToDate(async () => {
        const end = Math.min(before, places.length);
        const records = await Promise.all(
          places
            .slice(Math.max(0, end - count), end)
            .reverse()
            .map(recordAt),
        );
        return records.map((record, index) => [end - 1 - index, record]);
      }),
    async addFile(name, bytes) {
      if (!existsSync(join(folder, name))) await writeDurably(join(folder, name), bytes);
    },
    file: async (name) => (existsSync(join(folder, name)) ? readFile(join(folder, name)) : undefined),
    files: async (name) => (existsSync(join(folder, name)) ? readdir(join(folder, name)) : []),
    close: () => inTurn(() => journal.close()),
  };
}
